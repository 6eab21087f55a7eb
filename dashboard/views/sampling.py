"""Repeated sampling, for the lessons and the simulator."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import param

from core import InputError
from core.coefficients import COEFFICIENTS, HEADLINE, USUAL
from core.data.scale import Options, Scale
from core.simulation.repeated import RepeatedSamples, batches
from dashboard import markup
from dashboard.learn.setup import Setup
from dashboard.plots.sampling import SamplingPlot
from dashboard.state.tasks import Task
from dashboard.ui.fragment import Fragment
from dashboard.ui.hosts import push
from dashboard.ui.layout import column, plot_pane, row
from dashboard.views.base import Context, View, busy
from dashboard.words.numbers import percent
from dashboard.words.terms import term
from dashboard.work.work import Work

SAMPLES = 100
# On a phone the table keeps the columns that are about the truth.
_NARROW = "@media (max-width: 600px) { :is(th, td):is(:nth-child(2), :nth-child(4), :nth-child(6)) { display: none; } }"


class Study(NamedTuple):
    """Each sample is scored and analysed as the one on the screen is."""

    setup: Setup
    scale: Scale
    options: Options
    level: float
    keys: tuple[str, ...] = USUAL
    watch: str | None = None  # the coefficient to show first

    @classmethod
    def of(cls, setup: Setup, work: Work, watch: str) -> "Study":
        """A bootstrap of each sample would take too long, and these people have no clusters or weights."""
        interval = "robust" if work.options.interval == "bootstrap" else work.options.interval
        options = replace(work.options, interval=interval, cluster="", people_weights="")
        scale = replace(work.history.scale, factors=None)
        unseen = [key for key in USUAL if key not in HEADLINE]  # which have no card to be chosen by
        keys = tuple(dict.fromkeys([*work.coefficients_for(scale), *unseen, watch]))
        return cls(setup, scale, options, work.level, keys, watch)

    def batches(self) -> Iterator[list[list[Any]]]:
        settings = self.scale.to_dict() | self.options.to_dict()
        settings["seed"] = self.setup.seed
        population = self.setup.population
        return batches(
            population, self.setup.n, samples=SAMPLES, only=self.keys, confidence_level=self.level, **settings
        )


class Sampling(View):
    """A hundred samples of whatever `study` gives at the moment."""

    follows = ("work", "dataset", "simulator")
    coefficient = param.Parameter(label="Intervals of")

    def __init__(self, context: Context, study: Callable[[], Study | None]) -> None:
        self._study = study
        self._rows: list[Any] = []
        self._runs = 0
        self._asked: Study | None = None
        super().__init__(context)

    def build(self) -> Any:
        self._task = Task(self.state.host, "Sampling")
        self._plot = SamplingPlot(SAMPLES, with_legend=False)
        menu = self.field("coefficient", choices=self._drawn_coefficients, shown=lambda: self._rows, width=250)
        self._about = Fragment()
        self._count = Fragment()
        self._pane = plot_pane(self._plot.plot)
        self._summary = Fragment(stylesheets=[_NARROW])
        self._results = column(self._about, self._count, self._pane, self._summary, gap=2)
        self._results.visible = False
        start = self.button(f"Draw {SAMPLES} samples", self._start, primary=True)
        return column(row(start, menu), busy(self._task), self._results)

    def draw(self) -> None:
        study = self._study()
        if study and study != self._asked:
            self._asked = study
            self._rows = []
            self._results.visible = False
            self._task.clear()
            self.refresh()

    def _drawn_coefficients(self) -> dict[str, str]:
        drawn = {each[1] for each in self._rows}
        return {term(key): key for key in COEFFICIENTS if key in drawn}

    def set_shown(self, shown: bool) -> None:
        if not shown:
            self._task.cancel()
        super().set_shown(shown)

    def _start(self) -> None:
        if self._asked is None or len(self._asked.scale.items) < 2:
            raise InputError("Samples need at least two items. Switch more on.")
        if self._asked.scale.has_estimated_weights:
            raise InputError("Weights from the factor model give each sample another truth. Use fixed weights.")
        self._task.start(self._asked.batches, self._add)

    def _add(self, rows: list[Any]) -> None:
        first = rows[0][0]
        if first == 1:
            is_first_run = not self._rows
            self._rows = []
            self._runs += 1
            if is_first_run and self._asked and self._asked.watch:
                self.coefficient = self._asked.watch
            self._about.fill(markup.part("revealed", self._runs) + markup.explanation("sampling"))
        self._rows += rows
        self.refresh()
        self._show()

    @param.depends("coefficient", watch=True)
    def _show(self) -> None:
        if self._asked is None or self.coefficient not in self._drawn_coefficients().values():
            return
        study = self._asked
        key = self.coefficient
        level = study.level
        found = RepeatedSamples.of(self._rows)
        intervals = found.intervals
        summary = found.summary.droplevel("figure")
        keys = intervals["coefficient"]
        # Proctor's coefficients are not about the sum score, so their truth is their own.
        truths = intervals["target"].where(
            keys.str.startswith("proctor"), study.setup.truth(study.scale, study.options)
        )
        holds = ((intervals["low"] <= truths) & (truths <= intervals["high"])).groupby(keys).sum()
        self._plot.show(intervals[keys == key], key, truths[keys == key].iloc[0])
        count = {"held": holds[key], "drawn": summary.loc[key, "intervals"], "with_target": self._plot.has_target}
        self._count.fill(markup.render("lesson_samples", key=key, **count))
        table = summary[["target", "mean", "bias"]].assign(
            against_truth=summary["mean"] - truths.groupby(keys).first(),
            covers_own=summary["coverage"],
            covers_truth=holds / summary["intervals"].where(summary["intervals"] > 0),
        )
        drawn = f"{intervals['sample'].max()} samples of {study.setup.n:,} people, on {len(study.scale.items)} items"
        self._summary.fill(markup.table(table, f"Estimates and {percent(level)} intervals in {drawn}", level))
        self._results.visible = True
        push(self._pane)
