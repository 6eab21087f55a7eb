"""The Learn tab: lessons, the simulator, and repeated sampling."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, ClassVar

import core
from core.coefficients import COEFFICIENTS, HEADLINE
from core.simulation.repeated import RepeatedSamples, batches
from dashboard import markup
from dashboard.learn.lessons import LESSONS
from dashboard.learn.setup import MODELS, PRESETS, SLIDERS, Setup
from dashboard.plots.comparison import ComparisonPlot
from dashboard.plots.sampling import SamplingPlot
from dashboard.state.tasks import Task
from dashboard.ui.fragment import Fragment
from dashboard.ui.hosts import push
from dashboard.ui.layout import column, dim, plot_pane, row
from dashboard.views.base import Context, View, busy
from dashboard.views.compare import Comparison
from dashboard.views.containers import Tabs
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


class LessonPlot(Comparison):
    height = 220  # so that it fits under the lesson's text on a projector


class Lessons(View):
    follows = ("lesson", "results")

    def build(self) -> Any:
        state, loader = self.state, self.context.loader
        self._text = self.fragment(
            start=lambda key: loader.open_simulation(LESSONS[key].setup, key),
            again=lambda _: loader.open_simulation(replace(self._setup(), seed=self._setup().seed + 1), state.lesson),
            leave=lambda _: setattr(state, "lesson", None),
        )
        self._answer, self._lab = Fragment(), list[View]()
        return column(self._text, gap=2)

    def _setup(self) -> Any:
        return self.state.dataset.source.setup

    def draw(self) -> None:
        state, setup = self.state, self._setup()
        lesson = LESSONS.get(state.lesson or "") if setup else None
        self._text.fill(markup.render("lessons", lesson=lesson, lessons=LESSONS))
        if lesson and state.results:
            explanation = (
                lesson.explain(setup.population, state.results.analysis) if state.results.analysis.items else ""
            )
            self._answer.fill(markup.part("folded", "What happened?", [markup.part("answer", explanation)]))
        if bool(lesson) != bool(self.children):
            self._lab = self._lab or [LessonPlot(self.context), Sampling(self.context, self._setup)]
            self.children = self._lab if lesson else []
            for view in self._lab:
                view.set_shown(bool(lesson))
            plot, sampling = (view.layout for view in self._lab)
            self.layout.objects = [self._text, plot, self._answer, sampling] if lesson else [self._text]


class Simulator(View):
    follows = ("work", "simulator")

    @property
    def _setup(self) -> Setup:
        return self.state.simulator or Setup()

    def build(self) -> Any:
        ui = self.ui
        self._task, self._asked = Task(self.state.host, "Simulating"), tuple[Any, ...]()
        kinds = {title: kind for kind, title in MODELS.items()} | {
            f"Preset: {each.title}": kind for kind, each in PRESETS.items()
        }
        self._kind = ui.select("Population", kinds, self._choose, width=250)
        self._seed = ui.number("Seed", 1, lambda seed: self._change(seed=seed), width=90)
        self._sliders = self.fragment(
            slide=lambda slider, text: self._use(self._setup.slid(slider[0], slider[1], float(text)))
        )
        again = ui.button("Draw again", lambda: self._change(seed=self._setup.seed + 1), primary=True)
        send = ui.button("Send to the workbench", lambda: self.context.loader.open_simulation(self._setup))
        self._plot = ComparisonPlot(240, with_changes=False)
        self._pane = plot_pane(self._plot.plot)
        sampling = self.adopt(lambda context: Sampling(context, lambda: self.state.simulator))
        top = row(self._kind, self._seed, again, send)
        return column(
            Fragment(markup.explanation("simulator")), top, self._sliders, busy(self._task), self._pane, sampling
        )

    def _choose(self, kind: str) -> None:
        self._change(kind=kind, n=PRESETS[kind].n if kind in PRESETS else self._setup.n)

    def _change(self, **changes: Any) -> None:
        self._use(replace(self._setup, **changes))

    def _use(self, setup: Setup) -> None:
        self.state.param.update(simulator=setup, message=None)

    def draw(self) -> None:
        if self.state.simulator is None:  # the tab is about to close
            return
        setup, level = self._setup, self.state.work.level
        self.ui.sync(self._kind, value=setup.kind)
        self.ui.sync(self._seed, value=setup.seed)
        sliders = [(name, each, setup.values(name)) for name, each in SLIDERS.items() if setup.kind in each.kinds]
        self._sliders.fill(markup.render("sliders", sliders=sliders))
        if (setup, level) != self._asked:
            self._asked = (setup, level)
            dim(self._pane, True)
            self._task.start(
                lambda: core.analyze(setup.population.sample(setup.n, setup.seed), only=HEADLINE), self._show
            )

    def _show(self, analysis: core.Analysis) -> None:
        setup, level = self._asked
        self._plot.show(analysis, level, setup.population.reliability())
        dim(self._pane, False)
        push(self._pane)


class LearnTab(Tabs):
    title = "Learn"
    pages: ClassVar = {"lessons": ("Lessons", Lessons), "simulator": ("Simulator", Simulator)}
    follows = ("simulator",)
    _last: Setup | None = None

    def chosen(self) -> str:
        return "simulator" if self.state.simulator else "lessons"

    def open(self, key: str) -> None:
        """The simulator's settings are in the state, and so in the address, only while it is open."""
        self._last = self.state.simulator or self._last
        self.state.simulator = (
            (self._last or self.state.dataset.source.setup or Setup()) if key == "simulator" else None
        )
