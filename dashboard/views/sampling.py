"""Repeated sampling, for the lessons and the simulator."""

from collections.abc import Callable
from typing import Any

from core.coefficients import COEFFICIENTS, HEADLINE
from core.simulation.repeated import RepeatedSamples, batches
from dashboard import markup
from dashboard.learn.lessons import LESSONS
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


class Sampling(View):
    """A hundred samples from whatever population `setup` gives."""

    follows = ("work", "dataset", "simulator")

    def __init__(self, context: Context, setup: Callable[[], Setup | None]) -> None:
        self._setup, self._rows, self._asked = setup, list[Any](), tuple[Any, ...]()
        super().__init__(context)

    def build(self) -> Any:
        self._task, self._plot, self._summary = Task(self.state.host, "Sampling"), SamplingPlot(SAMPLES), Fragment()
        self._key, self._pane = (
            self.ui.select("Intervals of", {}, lambda _: self._show(), width=250),
            plot_pane(self._plot.plot),
        )
        self._results = column(Fragment(markup.explanation("sampling")), self._pane, self._summary)
        start = self.ui.button(f"Draw {SAMPLES} samples", self._start, primary=True)
        return column(row(start, self._key), busy(self._task), self._results)

    def draw(self) -> None:
        setup = self._setup()
        if setup and (setup, self.state.work.level) != self._asked:
            keys = (
                {term(key): key for key in COEFFICIENTS if key in setup.population.coefficients()}
                if (setup,) != self._asked[:1]
                else self._key.options
            )
            lesson = LESSONS.get(self.state.lesson or "")
            wanted = lesson.watch if lesson and setup is self.state.dataset.source.setup else self._key.value
            self.ui.sync(self._key, options=keys, value=wanted if wanted in keys.values() else HEADLINE[0])
            self._asked, self._rows, self._results.visible = (setup, self.state.work.level), [], False
            self._task.clear()

    def set_shown(self, shown: bool) -> None:
        if not shown:
            self._task.cancel()
        super().set_shown(shown)

    def _start(self) -> None:
        (setup, level), self._rows = self._asked, []
        settings = {"samples": SAMPLES, "seed": setup.seed, "confidence_level": level}
        self._task.start(lambda: batches(setup.population, setup.n, **settings), self._add)

    def _add(self, rows: list[Any]) -> None:
        self._rows = [
            row for row in self._rows if row[0] < rows[0][0]
        ] + rows  # a run that starts again replaces the last
        self._show()

    def _show(self) -> None:
        if not self._rows:
            return
        (setup, level), key = self._asked, self._key.value
        found, truth = RepeatedSamples.of(self._rows), setup.population.reliability()
        intervals = found.intervals
        # Proctor's coefficients are not about the sum score, so their truth is their own.
        truths = intervals["target"].where(intervals["coefficient"].str.startswith("proctor"), truth)
        holds = ((intervals["low"] <= truths) & (truths <= intervals["high"])).groupby(intervals["coefficient"]).sum()
        own = intervals["coefficient"] == key
        self._plot.show(intervals[own], key, truths[own].iloc[0])
        summary = found.summary.droplevel("figure")
        table = summary[["target", "mean", "bias"]].assign(
            against_truth=summary["mean"] - truths.groupby(intervals["coefficient"]).first(),
            covers_own=summary["coverage"],
            covers_truth=holds / summary["intervals"].where(summary["intervals"] > 0),
        )
        caption = (
            f"Bias and coverage of {percent(level)} intervals in {intervals['sample'].max()} samples of {setup.n:,}"
        )
        caption += f" people, on all {len(setup.population.items)} items"
        self._summary.fill(markup.table(table, caption, level))
        self._results.visible = True
        push(self._pane)
