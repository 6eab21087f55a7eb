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
from dashboard.views.sampling import Sampling
from dashboard.views.simulator import Simulator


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
