"""The Compare tab: the plot, a test against a threshold, and the settings."""

from collections.abc import Callable
from typing import Any

import param
from markupsafe import Markup

import core
from core.coefficients import COEFFICIENTS
from core.results.bootstrap import extended
from dashboard import markup
from dashboard.plots.comparison import ALLOWANCE, ComparisonPlot, allows_for_choice
from dashboard.state.results import Results
from dashboard.state.tasks import Task
from dashboard.ui.fragment import Fragment
from dashboard.ui.hosts import push
from dashboard.ui.layout import column, dim, plot_pane
from dashboard.views.base import Computed, View
from dashboard.views.containers import folded
from dashboard.views.item_table import chart_of
from dashboard.views.pages import has_scores, page
from dashboard.words.terms import term
from dashboard.words.verdict import minimum_effect

PAINTING_SECONDS = 0.05  # the browser paints the cards sooner if the plot, which is slow, comes this much later


class Comparison(View):
    """Before any revision the plot would only repeat the cards, so the items' chart says where to start instead."""

    follows = ("work", "results", "is_late")
    height = 290

    def build(self) -> Any:
        self._above = self.fragment(find=self._find)  # the plot's legend, or the chart in its place
        self._above.stylesheets = [f".item-chart .frame.frame {{ height: {self.height - 60}px; }}"]
        self._painting = Task(self.state.host, "Painting the cards")
        self._plot: ComparisonPlot | None = None
        self._frame = column(gap=0)  # of the plot: a Bokeh pane that is hidden before it is on a page stays hidden
        self._drawn: tuple[Any, ...] = ()
        return column(self._above, self._frame, gap=0, min_height=f"{self.height + 19}px")

    def _find(self, item: str) -> None:
        self.context.focus.item = item
        self.state.open("items", "table")

    def _subject(self) -> tuple[Any, ...]:
        return self.state.results, self.state.work.level, self.state.history.planned

    def draw(self) -> None:
        state = self.state
        dim(self.layout, state.is_late or not state.results)
        if not state.results or self._subject() == self._drawn:
            return
        chart = self._starting_chart(state.results)
        if chart:
            self._drawn = self._subject()
            self._above.fill(chart)
            self._frame.visible = False
            if self._plot is None:
                self._painting.start_after(PAINTING_SECONDS, self._make_plot)
        else:
            self._painting.start_after(PAINTING_SECONDS, self._draw_plot)

    def _starting_chart(self, results: Results) -> Markup | None:
        if results.analysis.baseline or self.state.truth is not None:
            return None
        data = results.analysis.data
        chart = chart_of(results.statistics, data)
        if not chart.dots:  # a matrix has no means
            return None
        title = "Where to start: the lowest items agree least with the rest"
        names = {"label": data.label, "wordings": data.descriptions}
        return markup.render("item_chart", chart=chart, title=title, found="", stale=False, **names)

    def _draw_plot(self) -> None:
        results, level, planned = subject = self._subject()
        if not (results and self.shown) or subject == self._drawn:
            return
        self._drawn = subject
        analysis = results.analysis
        remark = ALLOWANCE if allows_for_choice(analysis, level, planned) else ""
        self._above.fill(markup.part("legend", analysis.baseline is not None, level, remark))
        self._make_plot().show(analysis, level, self.state.truth, planned)
        self._frame.visible = True
        push(self._pane)

    def _make_plot(self) -> ComparisonPlot:
        """Made after the first cards, as it is slow; but before the first click, which a whole class makes at once."""
        if self._plot is None:
            self._plot = ComparisonPlot(self.height)
            self._pane = plot_pane(self._plot.plot)
            self._frame.append(self._pane)
        return self._plot


class Threshold(Computed):
    about = "threshold"

    coefficient: Any = param.Selector(objects={term(key): key for key in COEFFICIENTS})

    def controls(self) -> list[Any]:
        return [self.form(self.field("coefficient", width=240), "above", "loss_under", "thresholds_reported")]

    def key(self) -> tuple[Any, ...]:
        return *super().key(), self.coefficient, self.state.work.thresholds

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        key = self.coefficient
        work = self.state.work
        above = work.thresholds.above
        loss = work.thresholds.loss_under
        level = work.level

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
