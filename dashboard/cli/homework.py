"""`reliascope homework`: every student's right answers."""

import argparse
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from core import InputError
from dashboard.cli import output
from dashboard.learn import doing
from dashboard.learn.folder import find_lesson, own_lessons
from dashboard.learn.homework import FIRST_SET, Homework
from dashboard.learn.lesson import Lesson, Task
from dashboard.learn.quotes import Screen
from dashboard.report.sheets import as_csv, as_workbook
from dashboard.state.memory import Memory
from dashboard.state.results import Question, answer, finish


def run(arguments: Sequence[str]) -> None:
    parser = argparse.ArgumentParser("reliascope homework", description="Write each student's right answers, as CSV.")
    add = parser.add_argument
    add("lesson", metavar="LESSON", help="its name in the link, such as best-split")
    add("students", type=Path, metavar="NAMES", help="a text file with a name or a number on each line")
    add("--lessons", type=Path, metavar="FOLDER", help="where your own lessons are")
    add("--set", default=FIRST_SET, metavar="LABEL", help="what follows homework= in the link (default: %(default)s)")
    add("--output", type=Path, metavar="PATH", help="a .csv or .xlsx file to write")
    args = parser.parse_args(arguments)
    if args.lessons and not args.lessons.is_dir():
        raise InputError(f"There is no folder {args.lessons}. Give --lessons the folder of the lessons' files.")
    output.check_path(args.output, args.students)
    table = answers(find_lesson(args.lessons, args.lesson), _students(args.students, Homework(args.set)))
    for _, alike in table[table.duplicated("sample", keep=False)].groupby("sample"):
        names = " and ".join(f"“{name}”" for name in alike["student"])
        print(f"reliascope: {names} get the same sample. Use student numbers to tell them apart.", file=sys.stderr)
    is_excel = args.output and args.output.suffix.lower() == ".xlsx"
    output.write(as_workbook([("Answers", table)]) if is_excel else as_csv(table), args.output)


def say_faults(folder: Path | None) -> None:
    """For the teacher who starts a server."""
    for fault in own_lessons(folder).faults.values():
        print(f"reliascope: a lesson is left out. {fault}", file=sys.stderr)


def _students(path: Path, homework: Homework) -> list[Homework]:
    try:
        content = path.read_bytes()
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError:  # a guess could change a name, and with it the sample
        raise InputError(f"{path.name} is not plain text in UTF-8. Save it so, with a name on each line.") from None
    students = []
    for number, line in enumerate(text.splitlines(), 1):
        try:
            students += [homework.of(line)] if line.strip() else []
        except InputError:
            raise InputError(f"{path.name}, line {number}: this is neither a name nor a number.") from None
    if not students:
        raise InputError(f"{path.name} is empty. Put a name or a number on each line.")
    return students


def answers(lesson: Lesson, students: Iterable[Homework]) -> pd.DataFrame:
    """A row for each student and a column for each task, with the digits that their screen shows."""
    if not lesson.tasks:
        raise InputError(f"The lesson “{lesson.key}” has no homework. Add a [[homework]] to its file.")
    rows = []
    for student in students:
        own = replace(lesson, homework=student)
        rows.append([student.student, student.sample, *(_answer(own, task) for task in lesson.tasks)])
    asked = [f"{number}. {task.ask.strip()}" for number, task in enumerate(lesson.tasks, 1)]
    return pd.DataFrame(rows, columns=["student", "sample", *asked])


def _answer(lesson: Lesson, task: Task) -> str:
    loaded, work = doing.for_task(lesson, task)
    people, _ = work.parts(loaded.responses)
    memory = Memory()
    results = finish(answer(Question.of(work, people), None, memory), memory)
    screen = Screen(results.analysis, work, loaded.source.setup)
    text = screen.fill(task.answer).strip()
    if screen.reasons:
        return f"{text} ({' '.join(screen.reasons)})"
    return text.removeprefix("+").replace("−", "-")  # so that a spreadsheet takes a lone figure as a number
