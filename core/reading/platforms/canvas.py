"""Canvas: a quiz's student analysis, and the gradebook."""

import re

import numpy as np

from core.reading.cells import to_number
from core.reading.platforms.base import BY_POINTS, Platform, assign, drop_rows, has, marks, plain_text, rebuild
from core.reading.proposing.roles import ID, RECORD, TOTAL
from core.reading.table import Grid, Table

_QUESTION = re.compile(r"\d+: (.*)")
_NEW_QUIZ_RECORD = re.compile(r"(ItemID|ItemType|Status)(\.\d+)?")


def _is_quiz(rows: Grid) -> bool:
    classic = has("id", r"\d+: .*")(rows) and (has("n correct")(rows) or has("section_id", "attempt")(rows))
    return classic or has("ItemID", "ItemType", "EarnedPoints")(rows)


def _quiz(table: Table) -> str:
    """A question's column holds the answers. The next holds the points, in a classic quiz under their maximum."""
    columns, rest = [], table.columns[::-1]
    while rest:
        column = rest.pop()
        if rest and (question := _QUESTION.fullmatch(column.header)):
            points = rest.pop()
            # pandas calls a second "1.0" "1.0.1".
            most = to_number(".".join(points.header.split(".")[:2]))
            if most != 0:
                columns.append(marks(plain_text(question[1]) or column.header, points, most, column))
        elif rest and rest[-1].header.startswith("EarnedPoints"):
            columns.append(marks(plain_text(column.header), rest.pop(), None, column))
        elif not _NEW_QUIZ_RECORD.fullmatch(column.header):
            columns.append(column)
    rebuild(table, columns)
    assign(table, {TOTAL: "n (in)?correct|(overall)?score|numberof.*", ID: "id|sis_?id", RECORD: "attempt"})
    return BY_POINTS


def _gradebook(table: Table) -> str:
    """Rows for the posting policy and the points possible come before the students, who each have an ID."""
    names, ids = (column.texts() for column in table.columns[:2])
    possible = [row for row in np.flatnonzero(ids == "") if names[row]]
    for place, column in enumerate(table.columns):
        if re.fullmatch(r".+ \(\d+\)", column.header):
            most = float(np.nan_to_num(column.numbers[possible[0]])) if possible else None
            table.columns[place] = marks(column.header, column, most or None)
    assign(table, {TOTAL: ".*(current|final) (points|score|grade)", ID: ".*id"})
    leading = (ids == "") & (np.arange(len(ids)) < 3)
    drop_rows(
        table, leading | np.isin(names, ("Student, Test", "Test Student")), "Canvas's own, such as “Points Possible”"
    )
    return "Each assignment is an item."


QUIZ = Platform("canvas", "a Canvas student analysis", _is_quiz, _quiz)
GRADEBOOK = Platform(
    "canvas",
    "a Canvas gradebook",
    lambda rows: rows[0][:2] == ["Student", "ID"] and has("Section|SIS .*", r".+ \(\d+\)")(rows),
    _gradebook,
)
