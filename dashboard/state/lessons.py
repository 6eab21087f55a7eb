"""Opening a lesson, and acting in one. A press that was meant for another lesson does nothing."""

from dataclasses import replace
from functools import partial

from dashboard.learn import doing
from dashboard.learn.folder import find_lesson
from dashboard.learn.homework import Homework
from dashboard.learn.lesson import Lesson, Query
from dashboard.state.loader import Loader
from dashboard.state.state import State
from dashboard.work import dataset, links


def start(loader: Loader, key: str) -> None:
    _open(loader, find_lesson(loader.folders.lessons, key))


def _open(loader: Loader, lesson: Lesson) -> None:
    loader.task.clear()
    loader.show(*doing.opened(lesson), lesson)


def _current(state: State, key: str) -> Lesson | None:
    return state.lesson if state.lesson and state.lesson.key == key else None


def predict(state: State, key: str, choice: int) -> None:
    """Once: it is a commitment."""
    lesson = _current(state, key)
    if lesson and lesson.predicted is None and choice in range(len(lesson.choices)):
        state.lesson = replace(lesson, predicted=choice)


def take_step(loader: Loader, key: str, place: int) -> None:
    state = loader.state
    lesson = _current(state, key)
    if lesson is None or place not in range(len(lesson.steps)):
        return
    step = lesson.steps[place]
    loaded, work = doing.changed(state.dataset, state.work, step.change, step.button)
    if loaded is state.dataset:
        state.change(work)
    else:
        loader.show(loaded, work, lesson)


def draw_again(loader: Loader) -> None:
    """New people, and all else as it stands."""
    state = loader.state
    setup = state.dataset.source.setup
    if setup and state.lesson:
        loaded = dataset.simulation(replace(setup, seed=setup.seed + 1))
        loader.show(loaded, replace(state.work, looks=()), state.lesson)


def ask_for_a_name(state: State) -> None:
    lesson = state.lesson
    if lesson and lesson.tasks:
        homework = Homework(lesson.homework.label) if lesson.homework else Homework()
        blank = replace(lesson, homework=homework)
        state.show(*doing.opened(blank), lesson=blank, message=None)


def give_sample(loader: Loader, student: str) -> None:
    lesson = loader.state.lesson
    if lesson and lesson.homework:
        _open(loader, replace(lesson, homework=lesson.homework.of(student)))


def set_up_task(loader: Loader, key: str, place: int) -> None:
    lesson = _current(loader.state, key)
    if lesson and place in range(len(lesson.tasks)):
        loader.state.show(*doing.for_task(lesson, lesson.tasks[place]), lesson=lesson, message=None)


def follow_address(loader: Loader, query: Query) -> None:
    """For Back and Forward, which otherwise only turn the tab. They open a lesson only from the list of lessons."""
    state = loader.state
    if state.lesson and "lesson" not in query:
        state.lesson = None
    elif "lesson" in query and state.tab == "learn" and not state.lesson and not state.simulator:
        link = links.read(query, partial(find_lesson, loader.folders.lessons))
        loader.show(link.dataset, link.work, link.lesson)
