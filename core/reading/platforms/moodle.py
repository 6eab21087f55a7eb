"""Moodle: a quiz's grades report and its responses report, which has no marks but may have the right answers."""

import re
from dataclasses import replace

import numpy as np

from core.reading.cells import fold
from core.reading.notices import doubt
from core.reading.platforms.base import Platform, assign, has, marks, named, rebuild
from core.reading.proposing.ranges import stated_maximum
from core.reading.proposing.roles import ANSWERS, TOTAL
from core.reading.table import Column, Table

_GRADE = r"[^\d/]+/ ?[\d.,]+"
_MARK = r"\w{1,8}\.? ?\d+ ?/ ?[\d.,]+"
_RESPONSE = r"(?:response|respuesta|resposta|réponse|antwort|risposta|antwoord|yanıt|jawaban|ответ|解答) (\d+)"


def _grades(table: Table) -> str:
    for place, column in enumerate(table.columns):
        if re.fullmatch(_MARK, column.header):
            table.columns[place] = marks(column.header, column, stated_maximum(column.header))
    assign(table, {TOTAL: _GRADE})
    return ""


def _responses(table: Table) -> str:
    """Each question has up to three columns with its number: its text, the response, and the right answer."""
    columns = list(table.columns)
    for place, response in enumerate(table.columns):
        if response in columns and (found := re.fullmatch(_RESPONSE, response.header, re.I)):
            text, right = (_beside(table, place + step, found[1]) for step in (-1, 1))
            name = text.words[0] if text and text.variety == len(text.words) == 1 else f"Question {found[1]}"
            columns[columns.index(response)] = (
                _marked(name, response, right) if right else replace(response, role=ANSWERS)
            )
            columns = [column for column in columns if column not in (text, right)]
    rebuild(table, columns)
    assign(table, {TOTAL: _GRADE})
    scored = [column.numbers for column in table.columns if column.most]
    if not scored:
        return "It has no marks and no right answers."
    _compare_with_grade(table, np.nansum(scored, axis=0))
    return "A response scores 1 if it is the right answer, and 0 if not."


def _beside(table: Table, place: int, number: str) -> Column | None:
    return next(
        (column for column in table.columns[max(place, 0) : place + 1] if column.header.endswith(f" {number}")), None
    )


def _marked(name: str, response: Column, right: Column) -> Column:
    """Random questions have another right answer in each row, and the parts of an answer come in any order."""
    given, wanted = response.texts(), right.texts()
    parts = {text: sorted(fold(text).split("; ")) for text in {*given, *wanted}}
    correct = np.array([parts[one] == parts[other] for one, other in zip(given, wanted, strict=True)])
    points = Column(numbers=np.where(response.filled & right.filled, correct, np.nan))
    if right.variety != 1:
        return marks(name, points, 1.0)
    return marks(
        name, points, 1.0, response, tuple(dict.fromkeys(given[correct & right.filled])) or right.categories()[1]
    )


def _compare_with_grade(table: Table, sums: np.ndarray) -> None:
    grade = named(table, _GRADE)
    rows = ~np.isnan(grade.numbers) & (sums > 0) if grade else np.array([])
    if grade and rows.any() and np.ptp(ratios := grade.numbers[rows] / sums[rows]) > 0.05 * ratios.max():
        text = (
            f"The right answers do not add up to “{grade.label}”, so some questions have weights, partial credit or "
            "several right answers. Moodle's grades report has the marks themselves."
        )
        table.notices.append(doubt("marks_differ", text))


GRADES = Platform("moodle", "a Moodle grades report", has(_GRADE, _MARK), _grades)
RESPONSES = Platform("moodle", "a Moodle responses report", has(_GRADE, _RESPONSE), _responses)
