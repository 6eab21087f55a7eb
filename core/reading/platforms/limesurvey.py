"""LimeSurvey, whose answers may be exported as their codes: AO01, AO02, ... or A1, A2, ..."""

import re

from core.reading.platforms.base import Platform, assign, has
from core.reading.proposing.roles import ID, RECORD, TIME
from core.reading.table import Grid, Table

_CODE = re.compile(r"(?:AO|A|L)(\d{1,3})")
_ROLES = {
    ID: r"(id|token)(\. .*)?|response id",
    TIME: r"(submitdate|startdate|datestamp|interviewtime|grouptime\d+|\w+\dtime)(\. .*)?|(group|question) time: .*",
    RECORD: r"(lastpage|startlanguage|seed|refurl)(\. .*)?|.*\[(other|\w*comment)\]",
}


def _recognises(rows: Grid) -> bool:
    signatures = (has(r"(lastpage|startlanguage)(\. .*)?"), has("Last page", "Start language"), has(r"\w+\[SQ\d+\].*"))
    return any(signature(rows) for signature in signatures) or has(r"G\d\dQ\d\d")(rows)


def _tidy(table: Table) -> str:
    assign(table, _ROLES)
    said = ""
    for place, column in enumerate(table.columns):
        codes = {word: float(found[1]) for word in column.words if (found := _CODE.fullmatch(word))}
        if codes and not column.role and codes.keys() >= set(column.words) - {"-oth-"}:
            table.columns[place] = column.replacing(codes)
            said = f"An answer code scores its number: “{min(codes)}” is {codes[min(codes)]:g}."
    return said


SURVEY = Platform("limesurvey", "a LimeSurvey export", _recognises, _tidy)
