"""Tables for spreadsheets, at full precision. A user's text never becomes a formula."""

import io
import re
import textwrap
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from core import InputError
from core.runtime.progress import steps
from dashboard.report.content import Report
from dashboard.words.tables import named

_ROWS_AT_A_TIME = 5000
EXCEL_ROWS = 1_048_576
EXCEL_COLUMNS = 16_384


def tables(report: Report) -> Iterator[tuple[str, pd.DataFrame]]:
    """Of every section. Captions such as "Fit" recur, and a sheet has no heading above it, so "Notes" lists them."""
    about = [("Data", report.data.name), ("People", report.analysis.n), ("Confidence level", report.level)]
    number = 0
    for heading, section in steps(report.chosen(everything=True)):
        for caption, table in section.tables().items():
            about.append((heading, f"Table {(number := number + 1):02}: {caption}"))
            yield caption, named(table)
        about += [(heading, note) for note in section.notes()]
    yield "Notes", pd.DataFrame(about, columns=["About", "Note"])


def as_csv(table: pd.DataFrame) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8."""
    safe = table.copy()
    for place in range(safe.shape[1]):
        if not pd.api.types.is_numeric_dtype(safe.iloc[:, place]):
            safe.isetitem(place, safe.iloc[:, place].map(_as_text))
    safe.columns = [_as_text(heading) for heading in safe.columns]
    starts = steps(range(0, len(safe) or 1, _ROWS_AT_A_TIME))
    parts = (
        safe.iloc[start : start + _ROWS_AT_A_TIME].to_csv(index=False, header=not start, float_format="%.15g")
        for start in starts
    )
    return "".join(parts).encode("utf-8-sig")


def _as_text(cell: Any) -> Any:
    """A leading apostrophe is how a CSV file tells a spreadsheet that a cell is text."""
    risky = (
        isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r]", cell) and not re.fullmatch(r"-+|-\d+([.,]\d+)?", cell)
    )
    return f"'{cell}" if risky else cell


def as_csv_archive(report: Report) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, (caption, table) in enumerate(tables(report), start=1):
            archive.writestr(f"{_title(number, caption)}.csv", as_csv(table))
    return packed.getvalue()


def as_excel(report: Report) -> bytes:
    numbered = enumerate(tables(report), start=1)
    return as_workbook((_title(number, caption), table) for number, (caption, table) in numbered)


def as_workbook(sheets: Iterable[tuple[str, pd.DataFrame]]) -> bytes:
    import xlsxwriter

    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        decimals = book.add_format({"num_format": "0.000"})
        for title, table in sheets:
            if len(table) >= EXCEL_ROWS or len(table.columns) > EXCEL_COLUMNS:
                raise InputError(f"The table “{title}” is too large for a sheet of Excel. Take it as CSV.")
            sheet = book.add_worksheet(title)
            for column, (heading, cells) in enumerate(table.items()):
                sheet.write_string(0, column, heading, bold)
                for row, cell in enumerate(cells.tolist(), start=1):
                    if cell is None or cell == "":
                        continue
                    if isinstance(cell, str):
                        sheet.write_string(row, column, cell)
                    elif np.isfinite(cell):
                        sheet.write(row, column, cell, decimals if cell % 1 else None)
            sheet.freeze_panes(1, 0)
            sheet.autofit(500)
    return packed.getvalue()


def _title(number: int, caption: str) -> str:
    """Fit for a file's name and for a sheet's, which may have 31 characters."""
    words = re.sub(r"[^\w -]", "", re.split(r" \(|, ", caption)[0])
    return textwrap.shorten(f"{number:02} {words}", 31, placeholder="")
