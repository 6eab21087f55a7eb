"""A teacher's own lessons. A faulty file is named with its line, and does not keep the others out."""

import os
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from core import InputError
from dashboard.learn import doing
from dashboard.learn.lesson import Lesson
from dashboard.learn.lessons import LESSONS, our_lesson
from dashboard.learn.reading import key_of, read_lesson
from dashboard.learn.toml_file import Fault, Table
from dashboard.serving.data_folder import is_plain_file, read_file
from dashboard.work import links
from dashboard.work.settings import SETTINGS

_SETTINGS = ("scale", "items", "drop", "baseline", *SETTINGS)


class OwnLessons(NamedTuple):
    """Both by the lessons' keys."""

    lessons: dict[str, Lesson]
    faults: dict[str, str]


def own_lessons(folder: Path | None) -> OwnLessons:
    """As the folder is now, so that a teacher sees an edit at the next reload."""
    return _read_folder(folder, _listing(folder)) if folder else OwnLessons({}, {})


def find_lesson(folder: Path | None, key: str) -> Lesson:
    if key in LESSONS:
        return LESSONS[key]
    own = own_lessons(folder)
    if key in own.faults and key not in own.lessons:
        raise InputError(own.faults[key])
    return own.lessons.get(key) or our_lesson(key)


def lesson_in(folder: Path, name: str) -> Lesson:
    """Raises `InputError` with the line of the file's first fault."""
    top = Table.parse(name, _read_beside(folder, name))
    lesson = read_lesson(top, partial(_read_beside, folder))
    _try_settings(top, lesson)
    loaded, work = doing.opened(lesson)
    return replace(lesson, start=links.pairs_of(work, loaded.responses))  # in a link's own words, it stays out of links


def _listing(folder: Path) -> tuple[tuple[str, int, int], ...]:
    try:
        with os.scandir(folder) as entries:
            files = [(entry.name, entry.stat()) for entry in entries if is_plain_file(entry)]
    except OSError:  # a drive that has gone away must not take our own lessons with it
        return ()
    return tuple(sorted((name, status.st_mtime_ns, status.st_size) for name, status in files))


@lru_cache(maxsize=2)
def _read_folder(folder: Path, listing: tuple[tuple[str, int, int], ...]) -> OwnLessons:
    own = OwnLessons({}, {})
    for name, _, _ in listing:
        if not name.lower().endswith(".toml"):
            continue
        key = key_of(name)
        try:
            if key in LESSONS or key in own.lessons:
                raise Fault(f"{name}: another lesson is called “{key}” in links. Give the file another name.")
            own.lessons[key] = lesson_in(folder, name)
        except InputError as fault:
            own.faults[key] = f"{own.faults.get(key, '')} {fault}".strip()
    return own


def _read_beside(folder: Path, name: str) -> bytes:
    """The name is only ever looked up in our own listing, so it cannot lead out of the folder, and nor can a link."""
    if name not in [listed for listed, _, _ in _listing(folder)]:
        raise InputError(f"There is no file “{name}” in the lessons' folder. Put it there, and give its name alone.")
    return read_file(folder / name, name)


def _try_settings(top: Table, lesson: Lesson) -> None:
    """Whether a setting fits the data shows only when it is applied."""
    start = top.table("start")
    start.allow(_SETTINGS)
    loaded = lesson.dataset()
    try:
        loaded, work = doing.opened(lesson)
    except InputError:
        so_far: dict[str, str] = {}
        for key, text in lesson.start.items():
            so_far[key] = text
            with start.blaming(key):
                doing.work_in(so_far, loaded)
        raise
    changes = [step.change for step in lesson.steps] + [task.change for task in lesson.tasks]
    for table, change in zip([*top.tables("steps"), *top.tables("homework")], changes, strict=True):
        table.table("set").allow(_SETTINGS)
        with table.blaming("set" if change.settings else "data"):
            doing.changed(loaded, work, change, "A step")
