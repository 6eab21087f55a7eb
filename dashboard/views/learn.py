"""The Learn tab, and its lessons."""

import shlex
from collections.abc import Mapping
from functools import partial
from typing import Any

import param
from markupsafe import Markup

from dashboard import markup
from dashboard.learn import prose
from dashboard.learn.folder import own_lessons
from dashboard.learn.homework import FIRST_SET
from dashboard.learn.lesson import Lesson
from dashboard.learn.lessons import LESSONS
from dashboard.learn.quotes import Screen
from dashboard.learn.setup import Setup
from dashboard.state import lessons
from dashboard.state.tasks import Task
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import column, dim
from dashboard.views.base import View, busy
from dashboard.views.compare import Comparison
from dashboard.views.containers import Maker, Tabs
from dashboard.views.pages import pages_of
from dashboard.views.sampling import Sampling, Study
from dashboard.views.simulator import Simulator
from dashboard.views.sittings import Outcome, Twice

LOCKED = Markup('<p class="lesson-locked">Choose your prediction above, and the answer opens here.</p>')


class LessonPlot(Comparison):
    height = 200  # so that it fits under the lesson's text on a projector


class LessonText(View):
    """The question and the steps. They stand above the cards, so that on a phone too a lesson starts at the top."""

    follows = ("lesson", "tab", "simulator")

    def build(self) -> Any:
        state = self.state
        loader = self.context.loader
        return self.fragment(
            predict=lambda chosen: lessons.predict(state, *chosen),
            step=lambda chosen: lessons.take_step(loader, *chosen),
            task=lambda chosen: lessons.set_up_task(loader, *chosen),
            again=lambda _: lessons.draw_again(loader),
            homework=lambda _: lessons.ask_for_a_name(state),
            leave=lambda _: setattr(state, "lesson", None),
        )

    def draw(self) -> None:
        state = self.state
        if state.lesson and state.tab == "learn" and not state.simulator:
            is_served = self.context.browser.query is not None
            self.layout.fill(markup.render("lesson", lesson=state.lesson, line=prose.line, is_served=is_served))
        else:
            self.layout.fill("")


class Answer(View):
    """It is not sent to the browser before the prediction is made."""

    follows = ("lesson", "results", "work")

    def build(self) -> Any:
        self._text = Fragment()
        self._task = Task(self.state.host, "Explaining")
        self._drawn: tuple[Any, ...] = ()
        return column(self._text, busy(self._task), gap=0)

    def draw(self) -> None:
        state = self.state
        lesson = state.lesson
        subject = (lesson, state.results, state.work)
        if lesson is None or subject == self._drawn:
            return
        is_another = self._drawn[:1] != (lesson,)
        self._drawn = subject
        self._task.clear()
        if lesson.choices and lesson.predicted is None:
            self._show(LOCKED)
            return
        if is_another:
            self._text.fill("")
        dim(self._text, True)
        if state.results and state.is_current:
            screen = Screen(state.results.analysis, state.work, state.dataset.source.setup)
            self._task.start(partial(_explained, lesson, screen), self._show)

    def _show(self, html: Markup) -> None:
        self._text.fill(html)
        dim(self._text, False)


def _explained(lesson: Lesson, screen: Screen) -> Markup:
    explanation = prose.paragraphs(screen.fill(lesson.explanation))
    return markup.render("lesson_answer", lesson=lesson, explanation=explanation, reasons=screen.reasons)


class NameForm(View):
    follows = ("lesson",)
    student = param.String(label="Name or student number")

    def build(self) -> Any:
        self._about = Fragment()
        name = self.field("student", write=self._enter_name, width=260)
        # Leaving the box enters the name, so this is pressed while still shown only if the box is empty.
        start = self.button("Get my sample", partial(self._enter_name, ""), primary=True, shown=self._is_waiting)
        return column(self.form(name, start), self._about)

    def _is_waiting(self) -> bool:
        return self.state.lesson is not None and self.state.lesson.awaits_a_name

    def _enter_name(self, student: str) -> None:
        if self._is_waiting():
            lessons.give_sample(self.context.loader, student)

    def draw(self) -> None:
        lesson = self.state.lesson
        if lesson and lesson.homework:
            words = ["reliascope", "homework", lesson.key, "class.txt", "--output", "answers.csv"]
            if lesson.key not in LESSONS:
                words += ["--lessons", "FOLDER"]
            if lesson.homework.label != FIRST_SET:
                words.append(f"--set={lesson.homework.label}")
            self._about.fill(markup.render("lesson_homework", command=shlex.join(words)))


class Lessons(View):
    follows = ("lesson",)

    def build(self) -> Any:
        self._list = self.fragment(start=lambda key: lessons.start(self.context.loader, key))
        self._built: dict[Maker, View] = {}
        return column(self._list, gap=2)

    def _study(self) -> Study | None:
        state = self.state
        setup = state.dataset.source.setup
        return Study.of(setup, state.work, state.lesson.watch) if state.lesson and setup else None

    def _sampling(self, context: Any) -> View:
        return Sampling(context, self._study)

    def draw(self) -> None:
        lesson = self.state.lesson
        if lesson:
            self._list.fill("")
        else:
            own = own_lessons(self.context.loader.folders.lessons)
            self._list.fill(markup.render("lessons", lessons=LESSONS, own=own, line=prose.line))
        wanted = [self._view(make) for make in self._parts(lesson)] if lesson else []
        if wanted != self.children:
            before = self.children
            self.children = wanted
            for view in (*before, *wanted):
                view.set_shown(view in wanted)
            self.layout.objects = [self._list, *(view.layout for view in wanted)]

    def _view(self, make: Maker) -> View:
        if make not in self._built:
            self._built[make] = make(self.context)
        return self._built[make]

    def _parts(self, lesson: Lesson) -> list[Maker]:
        """The answer stands below the first of them."""
        if lesson.awaits_a_name:
            return [NameForm]
        plots: dict[str, list[Maker]] = {
            "coefficients": [LessonPlot, self._sampling] if lesson.setup else [LessonPlot],
            "samples": [self._sampling, LessonPlot],
            "twice": [Twice],
            "outcome": [Outcome],
        }
        first, *others = [pages_of(lesson.page[0])[lesson.page[1]].make] if lesson.page else plots[lesson.plot]
        return [first, *others] if lesson.homework else [first, Answer, *others]


class LearnTab(Tabs):
    title = "Learn"
    follows = ("simulator", "lesson")
    _last: Setup | None = None

    @property
    def pages(self) -> Mapping[str, tuple[str, Maker]]:
        return {"lessons": ("Lessons", Lessons), "simulator": ("Simulator", Simulator)}

    def draw_bar(self, titles: Mapping[str, str], key: str) -> None:
        in_a_lesson = key == "lessons" and self.state.lesson  # which has its own way back
        super().draw_bar({} if in_a_lesson else titles, key)

    def chosen(self) -> str:
        return "simulator" if self.state.simulator else "lessons"

    def open(self, key: str) -> None:
        """The simulator's settings are in the state, and so in the address, only while it is open."""
        self._last = self.state.simulator or self._last
        self.state.simulator = (
            (self._last or self.state.dataset.source.setup or Setup()) if key == "simulator" else None
        )
