"""ZipGrade: the full format, with answer, key, points and mark for each question, and the standard one of points."""

import re

from core.reading.notices import doubt
from core.reading.platforms.base import BY_POINTS, Platform, has, marks, rebuild
from core.reading.table import Grid, Table


def _recognises(rows: Grid) -> bool:
    return has("Stu1", "PriKey1", "Points1")(rows) or has("ZipGrade ?Id", "Num Correct", "Q1")(rows)


def _tidy(table: Table) -> str:
    by_header = {column.header: column for column in table.columns}
    columns = []
    versions = False
    for column in table.columns:
        if found := re.fullmatch(r"(?:Points|Q)(\d+)", column.header):
            chosen, key = (by_header.get(name + found[1]) for name in ("Stu", "PriKey"))
            versions |= bool(key and key.variety > 1)
            question = marks(f"Q{found[1]}", column, None, chosen)
            if key and key.variety == 1 and not question.right:
                question = marks(question.header, column, None, chosen, key.categories()[1])
            columns.append(question)
        elif not re.fullmatch(r"(Stu|PriKey|Mark)\d+", column.header):
            columns.append(column)
    rebuild(table, columns)
    if versions:
        text = "The key differs between students. If its versions order the questions differently, read one at a time."
        table.notices.append(doubt("several_versions", text, "--where"))
    return BY_POINTS


QUIZ = Platform("zipgrade", "a ZipGrade export", _recognises, _tidy)
