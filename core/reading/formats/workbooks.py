"""Excel and ODS workbooks."""

import io
from typing import Any

import pandas as pd

from core.common.errors import InputError
from core.common.phrases import quoted
from core.reading.cells import cell_text, fold, guess_decimal
from core.reading.choices import Choices
from core.reading.formats.layout import find_layout
from core.reading.formats.sparse_sheets import without_strays
from core.reading.notices import note
from core.reading.record import Guess
from core.reading.table import HEAD_ROWS, Table, check_size, to_column
from core.runtime.progress import checkpoint


def read_workbook(data: bytes, choices: Choices) -> Table:
    sheets, sheet, rows = _open(data, choices.sheet)
    rows, strays = without_strays(rows)
    head = [[cell_text(value) for value in row] for row in rows[:HEAD_ROWS]]
    table = Table(head=head, whole=len(rows) <= HEAD_ROWS, sheets=sheets, notices=strays)
    if sheet is None:
        table.problem = f"There is no sheet “{choices.sheet}”. The sheets are {quoted(sheets, 20)}."
        table.guesses = [Guess("sheet", "Sheet", sheets[0], sheets)]
        return table
    layout = find_layout(head, choices)
    table.start = layout.top
    table.guesses = [Guess("sheet", "Sheet", sheet, sheets), *layout.guesses]
    if len(sheets) > 1 and choices.sheet is None:
        table.notices.append(note("sheet", f"Read the sheet “{sheet}”. The workbook has {quoted(sheets)}."))
    table.notices += layout.notices
    if not rows:
        table.problem = f"The sheet “{sheet}” is empty. Choose a sheet with data."
        return table

    # Only numbers that were stored as text can have a decimal comma.
    texts = {value.strip() for row in rows[layout.start : HEAD_ROWS] for value in row if isinstance(value, str)}
    table.decimal = choices.decimal or guess_decimal(texts, ".")[0]
    frame = pd.DataFrame(rows[layout.start :], columns=range(len(layout.headers)), dtype=object)
    columns = []
    for position, cells in frame.items():
        checkpoint(0.5 + 0.3 * position / frame.shape[1])
        columns.append(to_column(cells, table.decimal))
    table.set_columns(layout.headers, columns)
    return table


def _open(data: bytes, wanted: str | None) -> tuple[tuple[str, ...], str | None, list[list[Any]]]:
    """The names of the sheets, and the name and rows of the one to read."""
    import python_calamine as calamine

    checkpoint(0.1)
    try:
        workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        listed = [sheet for sheet in workbook.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet]
        names = tuple(sheet.name for sheet in listed)
        if wanted is None:
            offered = [sheet.name for sheet in listed if sheet.visible == calamine.SheetVisibleEnum.Visible] or names
        else:
            offered = [wanted] if wanted in names else [name for name in names if fold(name) == fold(wanted)]
        if names and not offered:
            return names, None, []
        # Notes and codebooks often come first, and are much smaller than the data.
        sheet = workbook.get_sheet_by_name(offered[0])
        for other in map(workbook.get_sheet_by_name, offered[1:]):
            if other.height * other.width > 2 * sheet.height * sheet.width:
                sheet = other
        check_size(sheet.total_height, sheet.total_width + 1)
        return names, sheet.name, sheet.to_python(skip_empty_area=False) if sheet.height else []
    except calamine.PasswordError:
        raise InputError("The workbook has a password. Save a copy without one.") from None
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # The library's panics on damaged files are not Exceptions.
        raise InputError("The file is damaged, or is not a workbook. Save it again as .xlsx or CSV.") from None
