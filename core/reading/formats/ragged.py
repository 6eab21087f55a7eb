"""Rows of delimited text with too many or too few cells, whose answers may stand under the wrong items."""

import csv
import io

import pandas as pd

from core.common.errors import InputError
from core.common.notice import Notice
from core.common.phrases import counted
from core.reading.notices import doubt


def too_long(line: int, cells: int, expected: int) -> str:
    return (
        f"Line {line:,} has {cells} cells where {expected} are expected. Check the separator and the header rows, "
        "or put quotation marks around the cell that holds the separator."
    )


def may_be_ragged(text: str, offset: int, separator: str, frame: pd.DataFrame) -> bool:
    """A cheap test that spares most files a second pass. `frame` was parsed from `offset` on."""
    if separator != " " and text.find('"', offset) < 0:
        return text.count(separator, offset) != len(frame) * (frame.shape[1] - 1)
    return bool(frame.iloc[:, -1].isna().any()) or text.count("\n", offset) > len(frame)


def check_row_lengths(text: str, offset: int, separator: str, named: int) -> list[Notice]:
    """Refuse rows longer than the header's `named` cells, and warn of short ones and of stray quotation marks."""
    above = text.count("\n", 0, offset)
    source = io.TextIOWrapper(io.BytesIO(text[offset:].encode()), encoding="utf-8", newline="")
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True)
    first_lines: dict[int, int] = {}
    lengths: dict[int, int] = {}
    swallowed = []
    line = above + 1
    try:
        for row in reader:
            used = next((len(row) - back for back, cell in enumerate(reversed(row)) if cell.strip()), 0)
            if named and used > named:
                raise InputError(too_long(line, used, named))
            if used:
                length = used if separator == " " else len(row)
                first_lines.setdefault(length, line)
                lengths[length] = lengths.get(length, 0) + 1
            if reader.line_num + above > line and any(_holds_rows(cell, separator, len(row)) for cell in row):
                swallowed.append(line)
            line = reader.line_num + above + 1
    except csv.Error:
        raise InputError(f"A cell on line {line:,} never ends. Close its quotation mark, or shorten it.") from None

    notices = []
    # A row of one cell is a remark, which is dealt with later.
    if short := [length for length in lengths if 1 < length < (named or max(lengths))]:
        text = (
            f"Too few cells in {counted(sum(map(lengths.__getitem__, short)), 'row')}, first on line "
            f"{min(map(first_lines.__getitem__, short)):,}. The last columns were read as missing; "
            "if the missing answer belongs elsewhere, mark it in the file."
        )
        notices.append(doubt("short_rows", text))
    if swallowed:
        text = (
            f"A cell on line {swallowed[0]:,} seems to hold whole rows, which were not read as people. "
            "Look for a stray quotation mark there."
        )
        notices.append(doubt("swallowed_rows", text))
    return notices


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    # In prose, a space follows the comma.
    return (
        "\n" in cell and cell.count(separator) - cell.count(separator + " ") >= max(width - 1, 2) and separator != " "
    )
