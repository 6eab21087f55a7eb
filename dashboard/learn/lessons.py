"""Our own lessons, in the order of the course."""

from pathlib import Path

from core import InputError
from dashboard.learn.lesson import Lesson
from dashboard.learn.reading import read_lesson
from dashboard.learn.toml_file import Table

FOLDER = Path(__file__).parent / "course"


def _read(path: Path) -> Lesson:
    return read_lesson(Table.parse(path.name, path.read_bytes()), lambda name: (FOLDER / name).read_bytes())


LESSONS = {lesson.key: lesson for lesson in map(_read, sorted(FOLDER.glob("*.toml")))}


def our_lesson(key: str) -> Lesson:
    if key not in LESSONS:
        raise InputError(f"There is no lesson “{key}”.")
    return LESSONS[key]
