"""REDCap, as raw data or with labels. A record has a row for each event, and its first column says whose it is."""

from dataclasses import replace

from core.reading.platforms.base import Platform, assign, has
from core.reading.proposing.roles import ID, RECORD, TICK_BOX, TIME
from core.reading.table import Grid, Table

_ROLES = {
    RECORD: r"redcap_\w+|\w+_complete|event name|repeat (instrument|instance)|complete\?.*|survey identifier",
    TIME: r"\w+_timestamp|survey timestamp",
    TICK_BOX: r"\w+___\w+|.*\(choice=.*\)",
}


def _recognises(rows: Grid) -> bool:
    return has(r"redcap_\w+")(rows) or has("record_id", r"\w+_complete")(rows) or has(r"Complete\?", ".* ID")(rows)


def _tidy(table: Table) -> str:
    assign(table, _ROLES)
    if not table.columns[0].role:
        table.columns[0] = replace(table.columns[0], role=ID)
        table.person = table.columns[0].name
    return ""


RECORDS = Platform("redcap", "a REDCap export", _recognises, _tidy)
