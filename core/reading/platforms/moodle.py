"""Moodle: a quiz's grades report and its responses report, which has no marks but may have the right answers."""

import re
from dataclasses import replace

import numpy as np

from core.common.phrases import counted, quoted
from core.reading.cells import fold, tidy
from core.reading.notices import doubt
from core.reading.platforms.base import Platform, assign, drop_rows, has, marks, named, rebuild
from core.reading.platforms.rounded_marks import unrounded
from core.reading.proposing.ranges import stated_maximum
from core.reading.proposing.roles import ANSWERS, TOTAL
from core.reading.table import Column, Table

_GRADE = r"[^\d/]+/ ?[\d.,]+"
_MARK = r"\w{1,8}\.? ?\d+ ?/ ?[\d.,]+"
_RESPONSE = (
    r"(?:response|respuesta|resposta|réponse|antwort|risposta(?: data)?|antwoord|yanıt|jawaban|ответ"
    r"|解答|回答|الاستجابة) ?(\d+)"
)
# The Italian language pack leaves the number out. pandas calls the second such column "Risposta giusta.1".
_UNNUMBERED_RIGHT = r"risposta giusta(\.\d+)?"
_SKIPPED = "-"


def _grades(table: Table) -> str:
    places = [place for place, column in enumerate(table.columns) if re.fullmatch(_MARK, column.header)]
    _drop_averages(table, places)
    said = []
    graded = _is_graded(table)
    skipped = 0
    for place in places:
        column = table.columns[place]
        dashes = graded & (column.cells() == _SKIPPED)
        skipped += int(dashes.sum())
        points = replace(column, numbers=np.where(dashes, 0.0, column.numbers))
        table.columns[place] = marks(column.header, points, stated_maximum(column.header))
    if skipped:
        table.skip_mark = _SKIPPED
        said.append(f"A skipped question (“-”, {counted(skipped, 'time')}) scores 0, as it does in the grade.")
        said.append("Listwise deletion leaves out whoever skipped one.")

    grade = named(table, _GRADE)
    if grade and (exact := unrounded([table.columns[place] for place in places], grade, stated_maximum(grade.header))):
        for place, column in zip(places, exact, strict=True):
            table.columns[place] = column
        said.append(
            f"Its marks are rounded. They were given their full digits, so that they add up to “{grade.label}”."
        )
    assign(table, {TOTAL: _GRADE})
    return " ".join(said)


def _is_graded(table: Table) -> np.ndarray:
    """An attempt that was never handed in has a dash for its grade too."""
    grade = named(table, _GRADE)
    return grade.filled if grade else np.zeros(len(table.columns[0].numbers), dtype=bool)


def _drop_averages(table: Table, questions: list[int]) -> None:
    """In any language, the group's and the overall average close the table, with only a label in place of a person."""
    label = table.columns[0]
    personal = [
        column
        for place, column in enumerate(table.columns)
        if place not in (0, *questions) and not re.fullmatch(_GRADE, column.header)
    ]
    if not personal:
        return
    is_person = np.any([column.filled for column in personal], axis=0)
    last = np.flatnonzero(is_person).max(initial=-1)
    averages = (np.arange(len(is_person)) > last) & label.filled
    # Unless everyone above has these details, those below may be people who lack them.
    if averages.sum() <= 2 and is_person[: last + 1].all():
        drop_rows(table, averages, f"the averages {quoted(label.texts()[averages])}")


def _responses(table: Table) -> str:
    """Each question has up to three columns with its number: its text, the response, and the right answer."""
    columns = list(table.columns)
    graded = _is_graded(table)
    for place, response in enumerate(table.columns):
        if response in columns and (found := re.fullmatch(_RESPONSE, response.header, re.I)):
            numbered = rf"\D*{found[1]}"
            text = _at(table, place - 1, numbered)
            right = _at(table, place + 1, f"{numbered}|{_UNNUMBERED_RIGHT}")
            name = text.words[0] if text and text.variety == len(text.words) == 1 else f"Question {found[1]}"
            columns[columns.index(response)] = (
                _marked(name, response, right, graded) if right else replace(response, role=ANSWERS)
            )
            columns = [column for column in columns if column not in (text, right)]
    rebuild(table, columns)
    assign(table, {TOTAL: _GRADE})
    scored = [column.numbers for column in table.columns if column.most]
    if not scored:
        return "It has no marks and no right answers."
    table.skip_mark = _SKIPPED
    _compare_with_grade(table, np.nansum(scored, axis=0))
    return "A response scores 1 if it is the right answer, and 0 if it is another or was skipped."


def _at(table: Table, place: int, header: str) -> Column | None:
    if 0 <= place < len(table.columns) and re.fullmatch(header, table.columns[place].header, re.I):
        return table.columns[place]
    return None


def _marked(name: str, response: Column, right: Column, graded: np.ndarray) -> Column:
    """Random questions have another right answer in each row, and the parts of an answer come in any order."""
    given = np.array([tidy(text) for text in response.cells()], dtype=object)
    wanted = np.array([tidy(text) for text in right.cells()], dtype=object)
    parts = {text: sorted(fold(text).split("; ")) for text in {*given, *wanted}}
    correct = np.array([parts[one] == parts[other] for one, other in zip(given, wanted, strict=True)])
    is_answered = ~np.isin(given, ("", _SKIPPED))
    has_key = ~np.isin(wanted, ("", _SKIPPED))
    numbers = np.where((is_answered | graded) & has_key, correct, np.nan)
    points = Column(numbers=numbers, source=np.where(is_answered, numbers.astype(object), _SKIPPED))
    if len(set(wanted[has_key])) != 1:
        return marks(name, points, 1.0)
    # Where nobody was right, the points cannot show the right answer.
    return marks(name, points, 1.0, response, () if (correct & has_key).any() else wanted[has_key][:1].tolist())


def _compare_with_grade(table: Table, sums: np.ndarray) -> None:
    grade = named(table, _GRADE)
    if grade is None:
        return
    rows = ~np.isnan(grade.numbers) & (sums > 0)
    ratios = grade.numbers[rows] / sums[rows]
    if rows.any() and np.ptp(ratios) > 0.05 * ratios.max():
        text = (
            f"The right answers do not add up to “{grade.label}”, so some questions have weights, partial credit or "
            "several right answers. Moodle's grades report has the marks themselves."
        )
        table.notices.append(doubt("marks_differ", text))


GRADES = Platform("moodle", "a Moodle grades report", has(_GRADE, _MARK), _grades)
RESPONSES = Platform("moodle", "a Moodle responses report", has(_GRADE, _RESPONSE), _responses)
