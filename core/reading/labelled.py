"""SPSS and Stata files, with their labels and their declared missing values."""

import io
import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from core import limits
from core.errors import InputError
from core.progress import checkpoint
from core.reading.cells import cell_text, counted, number_text
from core.reading.choices import Choices
from core.reading.frames import read_frame
from core.reading.table import Column, Table, check_size


def read_labelled(data: bytes, program: str, choices: Choices) -> Table:
    """`program` is "SPSS" or "Stata"."""
    _, about = _load(data, program, choices, metadataonly=True)
    declared, width = about.number_rows or 0, max(about.number_columns, 1)
    check_size(declared, width)
    # The number of rows may be undeclared, and compressed text may be far larger than the file.
    text_bytes = sum(size for size in about.variable_storage_width.values() if size > 8)
    most = min(limits.MAX_PEOPLE, limits.MAX_CELLS // width, limits.MAX_BYTES // max(text_bytes, 1))
    limits.check_bytes(declared * text_bytes, "Unpacked, the file")
    checkpoint(0.1)
    frame, about = _load(data, program, choices, row_limit=most + 1, user_missing=program == "SPSS")
    check_size(*frame.shape)
    limits.check_bytes(len(frame) * text_bytes, "Unpacked, the file")
    checkpoint(0.6)

    table = read_frame(frame, choices)
    codes: set[str] = set()
    gaps = 0
    for position, before in enumerate(table.columns):
        column = _labelled(before, about)
        if column.variety < before.variety:
            gaps += int(before.filled.sum() - column.filled.sum())
            codes.update(
                map(number_text, np.setdiff1d(before.values, column.values)), {*before.words} - {*column.words}
            )
        table.columns[position] = column
    if gaps:
        listed = ", ".join(sorted(codes, key=lambda code: (len(code), code))[:12])
        table.warnings.append(f"The file declares {listed} as missing in some columns: {counted(gaps, 'gap')}.")
    return table


def _labelled(column: Column, about: Any) -> Column:
    declared = about.missing_ranges.get(column.name, [])
    spans = [(span["lo"], span["hi"]) for span in declared if not isinstance(span["lo"], str)]
    column = column.replacing({cell_text(span["lo"]): np.nan for span in declared if isinstance(span["lo"], str)})
    numbers = column.numbers
    for low, high in spans:
        numbers = np.where((numbers >= low) & (numbers <= high), np.nan, numbers)
    value_labels = {
        float(value): cell_text(label)
        for value, label in about.variable_value_labels.get(column.name, {}).items()
        if isinstance(value, int | float)
        and np.isfinite(value)
        and not any(low <= value <= high for low, high in spans)
    }
    description = cell_text(about.column_names_to_labels.get(column.name)) or column.description
    return replace(column, numbers=numbers, value_labels=value_labels, description=description)


def _load(data: bytes, program: str, choices: Choices, **options: Any) -> tuple[Any, Any]:
    import pyreadstat

    load: Any = pyreadstat.read_sav if program == "SPSS" else pyreadstat.read_dta
    try:
        with warnings.catch_warnings(action="ignore"):
            return load(io.BytesIO(data), encoding=choices.encoding, **options)
    except Exception as error:  # A damaged file can fail in any way inside the library.
        raise InputError(
            f"The {program} file cannot be read ({str(error)[:100]}). Save it again, or export it as CSV."
        ) from None
