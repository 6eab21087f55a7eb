"""Google Forms. In a quiz, "Question [Score]" holds "1.00 / 1". The linked sheet has only the total, as "4 / 6"."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from core.reading.cells import to_number
from core.reading.platforms.base import BY_POINTS, Platform, assign, marks, rebuild
from core.reading.proposing.roles import ANSWERS, MARKS, TOTAL, certain_role, is_name, likely_role
from core.reading.scoring.word_sets import MOST_LABELS
from core.reading.table import Column, Grid, Table

_OUT_OF = re.compile(r"(-?[\d.,]+|-+) / ([\d.,]+|null)")
_SCORE = " [Score]"
_PART = re.compile(r"(.+) \[[^\[\]]+\]")


def _is_survey(rows: Grid) -> bool:
    first = rows[0][0]
    return (first == "Timestamp" or is_name(first, "time")) and bool(
        re.match(r"[\d/.-]{8,10},? .*\d:\d\d:\d\d", rows[1][0])
    )


def _is_quiz(rows: Grid) -> bool:
    if any(after == header + _SCORE for header, after in pairwise(rows[0])):
        return True
    totals = [cells[1:] for cells in zip(*rows, strict=True)][1:4]
    return any(all(map(_OUT_OF.fullmatch, filter(None, cells))) and any(cells) for cells in totals)


def _points(column: Column) -> tuple[Column, float | None] | None:
    """The points and their maximum, if the column holds points. In an edited file they may be plain numbers."""
    found = [match for word in column.words if (match := _OUT_OF.fullmatch(word))]
    if not column.words and column.header.endswith(_SCORE):
        return column, None if column.values.any() else 0
    if not found or len(found) < len(column.words):
        return None
    numbers = {match[0]: np.nan if (number := to_number(match[1])) is None else number for match in found}
    return column.replacing(numbers), max(to_number(match[2]) or 0 for match in found)


def _quiz(table: Table) -> str:
    columns: list[Column] = []
    question = None
    total_has_points = False
    for column in table.columns:
        part = _PART.fullmatch(column.header)
        points = _points(column)
        if part and points and columns and columns[-1].header == part[1]:
            question = part[1]
            if points[1] != 0:
                columns[-1] = marks(question, *points, columns[-1])
        elif part and part[1] == question:
            question = None  # Its feedback.
        elif points:
            total_has_points |= points[1] != 0
            columns.append(replace(points[0], role=TOTAL))
        else:
            columns.append(column)
    rebuild(table, columns)
    assign(table, {TOTAL: "total score"})
    if any(column.role == MARKS for column in columns):
        return BY_POINTS
    if not total_has_points:
        return "No question has points, so it is read as a survey."
    for place, column in enumerate(table.columns):
        if 0 < column.variety <= MOST_LABELS and not certain_role(column) and not likely_role(column):
            table.columns[place] = replace(column, role=ANSWERS)
    return "It has only the total; the form's own download has each question's points."


QUIZ = Platform("google-forms", "a Google Forms quiz", _is_quiz, _quiz)
SURVEY = Platform("google-forms", "a Google Forms survey", _is_survey, lambda _: "", None)
