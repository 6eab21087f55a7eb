"""Gradescope: one assignment's marks by question, or a course's marks by assignment."""

import re

from core.reading.platforms.base import Platform, assign, has, marks, usual
from core.reading.proposing.ranges import stated_maximum
from core.reading.proposing.roles import RECORD, TOTAL
from core.reading.table import Grid, Table

_QUESTION = r"\d[\d.]*:.*\([\d.]+ pts?\)"


def _recognises(rows: Grid) -> bool:
    return has("Max Points", _QUESTION)(rows) or has(".+ - Max Points", ".+ - Submission Time")(rows)


def _tidy(table: Table) -> str:
    by_header = {column.header: column for column in table.columns}
    for place, column in enumerate(table.columns):
        most = by_header.get(f"{column.header} - Max Points")
        if most or re.fullmatch(_QUESTION, column.header):
            table.columns[place] = marks(column.header, column, usual(most) or stated_maximum(column.header))
    assign(
        table, {TOTAL: "total score|(.+ - )?max points", RECORD: r"(view|submission) count|submission id|.*lateness.*"}
    )
    return ""


GRADES = Platform("gradescope", "a Gradescope export", _recognises, _tidy)
