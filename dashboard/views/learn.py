"""The Learn tab, and its lessons."""

from dataclasses import replace
from typing import Any, ClassVar

from dashboard import markup
from dashboard.learn.lessons import LESSONS
from dashboard.learn.setup import Setup
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import column
from dashboard.views.base import View
from dashboard.views.compare import Comparison
from dashboard.views.containers import Tabs
from dashboard.views.sampling import Sampling, Study
from dashboard.views.simulator import Simulator


class LessonPlot(Comparison):
    height = 220  # so that it fits under the lesson's text on a projector


class Lessons(View):
    follows = ("lesson", "results")

    def build(self) -> Any:
        state = self.state
        self._text = self.fragment(
            start=self._start,
            correlate=lambda pairs: state.rescore("Correlate the errors", correlate=tuple(map(tuple, pairs))),
            again=self._draw_again,
            leave=lambda _: setattr(state, "lesson", None),
        )
        self._answer, self._lab = Fragment(), list[View]()
        return column(self._text, gap=2)

    def _setup(self) -> Any:
        return self.state.dataset.source.setup

    def _start(self, key: str) -> None:
        self.state.set(level=0.95)  # the lessons' texts take it for granted
        self.context.loader.open_simulation(LESSONS[key].setup, key)

    def _draw_again(self, _: None) -> None:
        if setup := self._setup():  # the click may come just after other data were chosen
            self.context.loader.open_simulation(replace(setup, seed=setup.seed + 1), self.state.lesson)

    def _study(self) -> Study | None:
        state, lesson = self.state, LESSONS.get(self.state.lesson or "")
        return (
            Study(self._setup(), state.history.scale.items, state.work.level, lesson.watch)
            if lesson and self._setup()
            else None
        )

    def draw(self) -> None:
        state, setup = self.state, self._setup()
        lesson = LESSONS.get(state.lesson or "") if setup else None
        self._text.fill(markup.render("lessons", lesson=lesson, lessons=LESSONS))
        if lesson and state.results:
            explanation = (
                lesson.explain(setup.population, state.results.analysis) if state.results.analysis.items else ""
            )
            self._answer.fill(
                markup.part("folded", "What happened?", [markup.part("answer", explanation)], state.lesson)
            )
        if bool(lesson) != bool(self.children):
            self._lab = self._lab or [LessonPlot(self.context), Sampling(self.context, self._study)]
            self.children = self._lab if lesson else []
            for view in self._lab:
                view.set_shown(bool(lesson))
        below = [self._lab[0].layout, self._answer, self._lab[1].layout] if lesson else []
        self.layout.objects = [self._text, *(below[::-1] if lesson and lesson.sampling_first else below)]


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
