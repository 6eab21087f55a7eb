"""Repeated sampling, for the lessons and the simulator."""

from collections.abc import Callable
from typing import Any, NamedTuple

import param

from core import InputError
from core.coefficients import COEFFICIENTS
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

SAMPLES = 100


class Study(NamedTuple):
    setup: Setup
    items: tuple[str, ...]
    level: float
    watch: str | None = None  # the coefficient to show first


class Sampling(View):
    """A hundred samples of whatever `study` gives at the moment."""

    follows = ("work", "dataset", "simulator")
    coefficient = param.Parameter(label="Intervals of")

    def __init__(self, context: Context, study: Callable[[], Study | None]) -> None:
        self._study, self._rows, self._runs = study, list[Any](), 0
        self._asked: Study | None = None
        super().__init__(context)

    def build(self) -> Any:
        self._task, self._plot = Task(self.state.host, "Sampling"), SamplingPlot(SAMPLES)
        menu = self.field("coefficient", choices=self._drawn_coefficients, shown=lambda: self._rows, width=250)
        self._about, self._pane, self._summary = Fragment(), plot_pane(self._plot.plot), Fragment()
        self._results = column(self._about, self._pane, self._summary)
        self._results.visible = False
        start = self.button(f"Draw {SAMPLES} samples", self._start, primary=True)
        return column(row(start, menu), busy(self._task), self._results)

    def draw(self) -> None:
        if (study := self._study()) and study != self._asked:
            self._asked, self._rows = study, []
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
        if self._asked is None or len(self._asked.items) < 2:
            raise InputError("Samples need at least two items. Switch more on.")
        setup, items, level, _ = self._asked
        settings: dict[str, Any] = {"samples": SAMPLES, "seed": setup.seed, "items": items, "confidence_level": level}
        self._task.start(lambda: batches(setup.population, setup.n, **settings), self._add)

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
        (setup, items, level, _), key = self._asked, self.coefficient
        found = RepeatedSamples.of(self._rows)
        intervals, summary = found.intervals, found.summary.droplevel("figure")
        keys = intervals["coefficient"]
        # Proctor's coefficients are not about the sum score, so their truth is their own.
        truths = intervals["target"].where(keys.str.startswith("proctor"), setup.population.reliability(items))
        holds = ((intervals["low"] <= truths) & (truths <= intervals["high"])).groupby(keys).sum()
        self._plot.show(intervals[keys == key], key, truths[keys == key].iloc[0])
        table = summary[["target", "mean", "bias"]].assign(
            against_truth=summary["mean"] - truths.groupby(keys).first(),
            covers_own=summary["coverage"],
            covers_truth=holds / summary["intervals"].where(summary["intervals"] > 0),
        )
        drawn = f"{intervals['sample'].max()} samples of {setup.n:,} people, on {len(items)} items"
        self._summary.fill(markup.table(table, f"Bias and coverage of {percent(level)} intervals in {drawn}", level))
        self._results.visible = True
        push(self._pane)
