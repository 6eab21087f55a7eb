"""Canvas: a quiz's student analysis, and the gradebook."""

import re
from dataclasses import replace

import numpy as np

from core.reading.cells import to_number
from core.reading.platforms.base import (
    BY_POINTS,
    NO_POINTS,
    Platform,
    assign,
    drop_rows,
    has,
    marks,
    named,
    plain_text,
    rebuild,
)
from core.reading.proposing.roles import ID, RECORD, TOTAL
from core.reading.table import Column, Grid, Table

_QUESTION = re.compile(r"\d+: (.*)")
_ASSIGNMENT = r".+ \(\d+\)"
# A grading period, such as "(2025)", may follow.
_TOTALS = r".*(current|final|override) (points|score|grade)( \((?!\d{5}).*\))?"
_NEW_QUIZ_RECORD = re.compile(r"(ItemID|ItemType|Status)(\.\d+)?")


def _is_quiz(rows: Grid) -> bool:
    classic = has(r"\d+: .*")(rows) and (has("n correct")(rows) or has("section_id", "attempt|submitted")(rows))
    return classic or has("ItemID", "ItemType", "EarnedPoints")(rows)


def _quiz(table: Table) -> str:
    """A question's column holds the answers. The next holds the points, in a classic quiz under their maximum."""
    columns: list[Column] = []
    points: dict[int, tuple[Column, float | None]] = {}
    rest = table.columns[::-1]
    while rest:
        column = rest.pop()
        if rest and (question := _QUESTION.fullmatch(column.header)):
            # pandas calls a second "1.0" "1.0.1".
            most = to_number(".".join(rest[-1].header.split(".")[:2]))
            points[len(columns)] = (rest.pop(), most)
            columns.append(replace(column, header=plain_text(question[1]) or column.header))
        elif rest and rest[-1].header.startswith("EarnedPoints"):
            points[len(columns)] = (rest.pop(), None)
            columns.append(replace(column, header=plain_text(column.header)))
        elif not _NEW_QUIZ_RECORD.fullmatch(column.header):
            columns.append(column)

    # Only a survey can be anonymous, and its points say nothing about its answers.
    is_anonymous = named(table, "section_id") and not named(table, "id|name")
    is_survey = is_anonymous or not any(most != 0 and own.values.any() for own, most in points.values())
    for place, (own, most) in ({} if is_survey else points).items():
        answers = columns[place]
        columns[place] = replace(answers, role=NO_POINTS) if most == 0 else marks(answers.header, own, most, answers)
    rebuild(table, columns)
    records = "attempt|section_(sis_)?id|root_account"
    assign(table, {TOTAL: "n (in)?correct|(overall)?score|numberof.*", ID: "id|sis_?id", RECORD: records})
    return "It is a survey, so the answers count and not the points." if is_survey else BY_POINTS


def _is_gradebook(rows: Grid) -> bool:
    begins = rows[0][:2] == ["Student", "ID"] or rows[0][:3] == ["LastName", "FirstName", "ID"]
    return begins and has("Section|SIS .*", _ASSIGNMENT)(rows)


def _gradebook(table: Table) -> str:
    """Rows for the posting policy and the points possible come before the students, who each have an ID."""
    id_place = [column.header for column in table.columns].index("ID")
    ids = table.columns[id_place].texts()
    parts = zip(*(column.texts() for column in table.columns[:id_place]), strict=True)
    names = np.array([", ".join(filter(None, name)) for name in parts], dtype=object)
    possible = np.flatnonzero((ids == "") & (names != ""))
    maxima = {
        place: float(column.numbers[possible[0]]) if len(possible) else np.nan
        for place, column in enumerate(table.columns)
        if re.fullmatch(_ASSIGNMENT, column.header) and not re.fullmatch(_TOTALS, column.header, re.I)
    }
    some_count = any(most > 0 for most in maxima.values())
    for place, most in maxima.items():
        column = table.columns[place]
        if most == 0 and some_count:
            table.columns[place] = replace(column, role=NO_POINTS)
        else:
            table.columns[place] = marks(column.header, column, most if most > 0 else None)
    assign(table, {TOTAL: _TOTALS, ID: ".*id"})
    leading = (ids == "") & (np.arange(len(ids)) < 3)
    drop_rows(
        table, leading | np.isin(names, ("Student, Test", "Test Student")), "Canvas's own, such as “Points Possible”"
    )
    return "Each assignment is an item."


QUIZ = Platform("canvas", "a Canvas student analysis", _is_quiz, _quiz)
GRADEBOOK = Platform("canvas", "a Canvas gradebook", _is_gradebook, _gradebook)
