"""SurveyMonkey, whose second header row names the parts of each question; `layout` joins the two."""

from core.reading.platforms.base import Platform, assign, has
from core.reading.proposing.roles import ID, RECORD
from core.reading.table import Grid, Table


def _recognises(rows: Grid) -> bool:
    return has("Respondent ?ID")(rows) and (has("Collector ?ID")(rows) or (not rows[1][0] and "Response" in rows[1]))


def _tidy(table: Table) -> str:
    assign(table, {ID: "respondent ?id", RECORD: r"collector ?id|custom data( \d+)?|.*\[other \(please specify\)\]"})
    return ""


SURVEY = Platform("surveymonkey", "a SurveyMonkey export", _recognises, _tidy, None)
