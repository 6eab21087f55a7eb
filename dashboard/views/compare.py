"""The Compare tab: the plot, a test against a threshold, and the settings."""

from collections.abc import Callable
from typing import Any

import param

import core
from core.coefficients import COEFFICIENTS
from core.results.bootstrap import extended
from dashboard import markup
from dashboard.plots.comparison import ComparisonPlot
from dashboard.state.tasks import Task
from dashboard.ui.fragment import Fragment
from dashboard.ui.hosts import push
from dashboard.ui.layout import column, dim, plot_pane
from dashboard.views.base import Computed, Context, View
from dashboard.views.containers import folded
from dashboard.views.pages import has_scores, page
from dashboard.words.terms import term
from dashboard.words.verdict import minimum_effect

PAINTING_SECONDS = 0.05  # the browser paints the cards sooner if the plot, which is slow, comes this much later


class Comparison(View):
    follows = ("work", "results", "is_late")
    height = 290

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._painting = Task(self.state.host, "Painting the cards")
        self.state.soon(self._add_plot)  # it is half the work of a page load, and the cards come first

    def build(self) -> Any:
        self._legend, self._drawn = Fragment(), tuple[Any, ...]()
        self._plot: ComparisonPlot | None = None
        return column(self._legend, gap=0, min_height=f"{self.height + 19}px")

    def _add_plot(self) -> None:
        self._plot = ComparisonPlot(self.height)
        self._pane = plot_pane(self._plot.plot)
        self._draw_plot()
        self.layout.append(self._pane)

    def draw(self) -> None:
        state = self.state
        dim(self.layout, state.is_late or not state.results)
        if self._plot and (state.results, state.work.level) != self._drawn:
            self._painting.start_after(PAINTING_SECONDS, self._draw_plot)

    def _draw_plot(self) -> None:
        state, level = self.state, self.state.work.level
        if self._plot and state.results and (state.results, level) != self._drawn:
            self._drawn = (state.results, level)
            self._legend.fill(markup.part("legend", state.results.analysis.baseline is not None, level))
            self._plot.show(state.results.analysis, level, state.truth)
            push(self._pane)


class Threshold(Computed):
    about = "threshold"

    coefficient = param.Selector(objects={term(key): key for key in COEFFICIENTS})

    def controls(self) -> list[Any]:
        return [self.form(self.field("coefficient", width=240), "above", "loss_under", "thresholds_reported")]

    def key(self) -> tuple[Any, ...]:
        return *super().key(), self.coefficient, self.state.work.thresholds

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        key, work = self.coefficient, self.state.work
        above, loss, level = work.thresholds.above, work.thresholds.loss_under, work.level

        def answers() -> list[Any]:
            result = extended(analysis, [key])
            lines = [
                minimum_effect(result.coefficients[key], above, level, term(key)),
                "Revise the scale to test a loss.",
            ]
            if result.baseline:
                lines[1] = minimum_effect(result.change[key], -loss, level, f"the change in {term(key)}")
            return [markup.part("notes", lines)]

        return answers


class Settings(View):
    follows = ()

    def build(self) -> Any:
        return self.form(
            self.field("missing", enabled=self._has_scores),
            self.field("interval", enabled=self._has_scores, read=self._interval, width=220),
            self.field("bootstrap_limits", shown=self._is_bootstrap, width=130),
            self.field("resamples", shown=self._is_bootstrap),
            self.field("seed", width=100),
        )

    def _has_scores(self) -> bool:
        return has_scores(self.context)

    def _interval(self) -> str:
        """A matrix has no people for the other kinds."""
        return self.state.work.options.interval if self._has_scores() else "model"

    def _is_bootstrap(self) -> bool:
        return self._interval() == "bootstrap"


@page("revise", "compare", "Compare")
class CompareTab(View):
    follows = ()

    def build(self) -> Any:
        folds = (folded("Missing answers, intervals and seed", Settings), folded("Test against a threshold", Threshold))
        return column(self.adopt(Comparison), Fragment(markup.explanation("compare")), *map(self.adopt, folds), gap=2)
