"""SoSci Survey. A second header row may describe the variables; −9 is no answer, and −1 an evasive one."""

from dataclasses import replace

import numpy as np

from core.reading.platforms.base import Platform, assign, has
from core.reading.proposing.roles import ID, RECORD, TIME
from core.reading.table import Grid, Table

_ROLES = {
    ID: "case|serial",
    TIME: r"started|lastdata|mailsent|time\d{3}|time_sum",
    RECORD: r"ref|questnnr|mode|finished|status|q_viewer|lastpage|maxpage|missing|missrel|time_rsi|deg_\w+|degrade"
    r"|\w{4}_c[pn]",
}


def _recognises(rows: Grid) -> bool:
    return has("case", "questnnr")(rows) or has("lastpage", "maxpage", "missrel|time_sum")(rows)


def _tidy(table: Table) -> str:
    assign(table, _ROLES)
    used = set()
    for place, column in enumerate(table.columns):
        answers = column.values[~np.isin(column.values, (-9, -1))]
        # Beside 0 or −2, −1 may be a rating.
        lowest = answers.min(initial=1)
        codes = [code for code, is_code in ((-9, lowest >= 0), (-1, lowest >= 1)) if is_code and code in column.values]
        if codes and not column.role:
            used.update(codes)
            numbers = np.where(np.isin(column.numbers, codes), np.nan, column.numbers)
            table.columns[place] = replace(column, numbers=numbers)
    listed = " and ".join(f"−{-code}" for code in sorted(used))
    return f"Read {listed} as no answer." if used else ""


SURVEY = Platform("sosci", "a SoSci Survey export", _recognises, _tidy, None)
