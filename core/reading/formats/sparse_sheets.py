"""Sheets with a stray cell far from the table. The spreadsheet library would build every cell in between."""

import re
from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate, pairwise
from typing import Any

from core.common.notice import Notice
from core.common.phrases import counted, quoted
from core.reading.cells import cell_text
from core.reading.notices import note

# More empty rows than this are no people without answers.
GAP = 50
XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*\s)?r\s*=\s*["']([A-Za-z]+)(\d+)[^<>]*(?<!/)>""")
_ADDRESS = re.compile(rb"""(<(?:\w+:)?(?:c|row)\s(?:[^<>]*?\s)?r\s*=\s*["'])([A-Za-z]*)(\d+)""")
_DIMENSION = re.compile(rb"<(?:\w+:)?dimension\s[^<>]*/>")
_ODS_ROW = re.compile(rb"<table:table-row\b(?:[^<>]*/>|.*?</table:table-row>)", re.S)
_ODS_EMPTY_CELLS = re.compile(rb"""(<table:table-cell\s[^<>]*?columns-repeated=["'])(\d{4,})([^<>]*/>)""")


def column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters[:8].upper())))


def _letters(number: int) -> bytes:
    return _letters((number - 1) // 26) + bytes([ord("A") + (number - 1) % 26]) if number > 0 else b""


def closed_xlsx(xml: bytes, rows: set[int], columns: set[int]) -> tuple[bytes, int, int]:
    """The sheet with its used rows and columns moved together to just over `GAP`, and its new height and width."""
    row = closing(rows)
    column = closing(columns)

    def moved(found: re.Match[bytes]) -> bytes:
        return found[1] + _letters(column(column_number(found[2]))) + b"%d" % row(int(found[3]))

    return _ADDRESS.sub(moved, _DIMENSION.sub(b"", xml)), row(max(rows)), column(max(columns))


def closing(used: set[int]) -> Callable[[int], int]:
    """The new number, from 1, of each row or column when the gaps between the `used` ones are closed."""
    old = [0, *sorted(used)]
    new = list(accumulate((min(after - before, GAP + 2) for before, after in pairwise(old)), initial=0))
    return lambda number: new[(place := bisect_right(old, number) - 1)] + min(number - old[place], GAP + 1)


def closed_ods(xml: bytes) -> bytes:
    """As `closed_xlsx`. Here a gap is one empty row or cell with a number of repeats."""
    if not re.search(rb"""-repeated=["']\d{3}""", xml):
        return xml

    def shorter(row: re.Match[bytes]) -> bytes:
        if b"office:value" in row[0] or b"<text:p" in row[0]:
            return row[0]
        return re.sub(rb"""(rows-repeated=["'])\d{3,}""", rb"\g<1>%d" % (GAP + 1), row[0])

    # Cells inside a table must keep their places, so only gaps wider than its fullest row are closed.
    widest = max(1000, *(row.count(b"<table:table-cell") for row in xml.split(b"<table:table-row")))
    xml = _ODS_EMPTY_CELLS.sub(lambda cell: cell[1] + b"%d" % min(int(cell[2]), widest) + cell[3], xml)
    return _ODS_ROW.sub(shorter, xml)


def without_strays(rows: list[list[Any]]) -> tuple[list[list[Any]], list[Notice]]:
    """The rows without the long gaps between them, and without a few lone cells beyond the last of those."""
    filled = [len(row) - row.count("") for row in rows]
    used = [
        place for place, count in enumerate(filled) if count > 2 or any(map(cell_text, rows[place] if count else ()))
    ]
    starts = [after for before, after in pairwise([*used, len(rows)]) if after - before > GAP]
    if not starts:
        return rows, []
    few = max(1, max(filled) // 4)
    end = next((start for start in starts if max(filled[start:], default=0) <= few), len(rows))
    strays = [text for place in used if place >= end for text in map(cell_text, rows[place]) if text]
    text = f"Left out {counted(len(strays), 'stray cell')} far below the table: {quoted(strays, 3)}."
    kept = rows[: used[0]] + [rows[place] for place in used if place < end]
    return kept, [note("rows_left_out", text)] if strays else []
