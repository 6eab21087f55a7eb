"""Microsoft Forms. In a quiz, "Points - Question" and "Feedback - Question" follow each question, in any language."""

import re

from core.reading.platforms.base import BY_POINTS, Platform, assign, has, marks, rebuild
from core.reading.proposing.roles import RECORD, TIME, TOTAL, is_name
from core.reading.table import Grid, Table


def _is_survey(rows: Grid) -> bool:
    header = rows[0]
    times = header[1:3] == ["Start time", "Completion time"] or all(is_name(cell, "time") for cell in header[1:3])
    return len(header) > 3 and header[0].lower() == "id" and times


def _belongs(header: str, question: str) -> bool:
    return (
        bool(question) and header.endswith(question) and bool(re.fullmatch(r"\w+ ?[-–:] ?", header[: -len(question)]))
    )


def _is_quiz(rows: Grid) -> bool:
    pairs = [header for question, header in zip(rows[0], rows[0][1:], strict=False) if _belongs(header, question)]
    return bool(pairs) and (_is_survey(rows) or has("Total points")(rows))


def _quiz(table: Table) -> str:
    columns = []
    rest = table.columns[::-1]
    while rest:
        column = rest.pop()
        own = []
        while rest and _belongs(rest[-1].header, column.header):
            own.append(rest.pop())
        points = next((part for part in own if len(part.values)), None)
        columns.append(marks(column.header, points, None, column) if points else column)
    rebuild(table, columns)
    return _survey(table) + BY_POINTS


def _survey(table: Table) -> str:
    assign(table, {TOTAL: "total points", TIME: "(last modified|grade posted) time", RECORD: "quiz feedback"})
    return ""


QUIZ = Platform("microsoft-forms", "a Microsoft Forms quiz", _is_quiz, _quiz)
SURVEY = Platform("microsoft-forms", "a Microsoft Forms survey", _is_survey, _survey)
