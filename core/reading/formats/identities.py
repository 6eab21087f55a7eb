"""Codes that look like numbers, and would be confused as numbers: classes 1.1 and 1.10, or IDs of 17 digits."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from core.data.cells import as_text
from core.reading.cells import tidy
from core.reading.proposing.roles import ID, certain_role, likely_role
from core.reading.table import Column

# From here on, the 15 digits with which numbers are shown no longer tell two whole numbers apart.
_LONG = 1e15
# Two whole numbers with a point between them. Measurements would also have 1.05 or 2.0.
_TWO_PARTS = re.compile(r"\d+\.[1-9]\d*")
# No answer has so many digits, so one absurd cell among answers does not make them codes.
_SHORTEST_LONG_CODE = 6
# Nearly every column shows in its first rows that it holds no codes.
_ROWS_TO_JUDGE = 50


def told_apart(column: Column, named_as_ids: Collection[str] = ()) -> Column:
    """The column as words, one for each code, if reading it as numbers would merge or garble its codes."""
    numeric = ~np.isnan(column.numbers)
    is_long = np.abs(column.numbers).max(initial=0, where=numeric) >= _LONG
    source = column.as_it_stood()
    if not is_long and (source.dtype.kind in "iuf" or not numeric.any()):
        return column
    if is_long:
        source = np.array([_in_full(cell) for cell in source.tolist()], dtype=object)
    is_id = column.name in named_as_ids or ID in (certain_role(column), likely_role(column))
    first = as_text(source[numeric][:_ROWS_TO_JUDGE])
    if not is_id and not all(_looks_like_code(text, is_long) for text in first):
        return column

    cells = as_text(source)
    spellings = {tidy(text) for text in pd.unique(cells[numeric])}
    if not is_id and not all(_looks_like_code(text, is_long) for text in spellings):
        return column
    if not is_long and len(spellings) == len(column.values):
        return column
    labels = column.texts()
    labels[numeric] = [tidy(text) for text in cells[numeric]]
    labels[~column.filled] = None
    codes, words = pd.factorize(labels)
    return replace(column, numbers=np.full(len(codes), np.nan), codes=codes, words=tuple(words), source=cells)


def _in_full(cell: object) -> object:
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def _looks_like_code(text: str, is_long: bool) -> bool:
    if is_long:
        return text.isdecimal() and len(text) >= _SHORTEST_LONG_CODE
    return bool(_TWO_PARTS.fullmatch(text))
