"""Qualtrics, with three header rows, or with two in its legacy format, whose own columns are V1 to V10."""

import re
from dataclasses import replace

import numpy as np

from core.reading.platforms.base import Platform, assign, drop_rows, has, named, rebuild
from core.reading.proposing.roles import ID, RECORD, TIME, TOTAL
from core.reading.table import Grid, Table

# The status as a code or in words: previews, generated tests, and both of them as spam or offline.
_TRIALS = ("1", "2", "9", "17", "Survey Preview", "Survey Test", "Survey Preview Spam", "Offline Survey Preview")
_ROLES = {
    ID: "response_?id|ipaddress|externaldatareference|externalreference",
    TIME: r"(start|end|recorded)date|duration.{1,3}in.seconds.?",
    RECORD: r"status|progress|finished|responseset|location(latitude|longitude|accuracy)|"
    r"q_(total_?duration|recaptcha|relevantid|url|lang|ballotbox|datapolicy|populate|terminate|unanswered|straightlin"
    r"|ambiguous|duplicate|quality).*|q_(chl|dl|eed)|.+_do(_.+)?|.+_text",
}
_SCORE = r"SC\d+(_\d)?"


def is_legacy(rows: Grid) -> bool:
    return rows[0][:2] == ["V1", "V2"] and rows[1][:1] == ["ResponseID"]


def _assign_scores(table: Table) -> None:
    """Items too may be called SC1, SC2, ... A score's ImportId begins with SC_, and scores are numbered from 0."""
    rows = table.head[table.start : table.start + 3]
    imported = dict(zip(rows[0], rows[-1], strict=False))
    from_zero = named(table, r"SC0(_\d)?") is not None
    for place, column in enumerate(table.columns):
        origin = imported.get(column.header, "")
        if re.fullmatch(_SCORE, column.header, re.I) and ("SC_" in origin or (from_zero and "QID" not in origin)):
            table.columns[place] = replace(column, role=TOTAL)


def _tidy(table: Table) -> str:
    _assign_scores(table)
    assign(table, _ROLES)
    status = named(table, "status")
    channel = named(table, "distributionchannel")
    trials = np.zeros(len(table.columns[0].numbers), dtype=bool)
    if status:
        trials |= np.isin(replace(status, value_labels={}).texts(), _TRIALS)
    if channel:
        trials |= np.isin(channel.texts(), ("preview", "test"))
    drop_rows(table, trials, "previews and test responses")
    return "Every response is a preview or a test." if trials.all() else ""


def _legacy(table: Table) -> str:
    own = [column for column in table.columns[:10] if re.fullmatch(r"V\d+", column.header) and column.description]
    rebuild(table, [replace(c, header=c.description, description="") if c in own else c for c in table.columns])
    return _tidy(table)


SURVEY = Platform("qualtrics", "a Qualtrics export", has("StartDate", "Response_?Id|RecordedDate"), _tidy, None)
LEGACY = Platform("qualtrics", "a Qualtrics export in the legacy format", is_legacy, _legacy, 2)
