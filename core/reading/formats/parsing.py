"""The rows of delimited text below its header, with each cell's own spelling, at about the speed of plain numbers."""

import io
import re
import warnings
from contextlib import suppress
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from core.common import limits
from core.common.errors import InputError
from core.reading.formats.ragged import too_long
from core.reading.proposing.roles import ID, certain_role, likely_role
from core.reading.table import Column, Grid
from core.runtime.progress import checkpoint

_CHUNK_CELLS = 1_000_000
# Short cells are parsed as eight bytes, which compare as quickly as a number. A longer cell would be cut.
_SHORT_BYTES = 8
_SHORT = f"S{_SHORT_BYTES}"
_TEXT = "object"
_MEASURED = "measured"
# Text costs time and memory for each distinct cell. Past this many, measurements are read straight as numbers.
_MOST_DISTINCT_CELLS = 200_000
# More distinct values in the first rows than any rating has.
_VARIED = 101
# One or two such columns may well be codes, and cost little.
_FEW_COLUMNS = 2
# A line for each number. Zeros in front and very many digits are the marks of a code.
_MEASUREMENTS = re.compile(r"(?:[-+]?(?:0|[1-9]\d{0,11})?(?:[.,]\d+)?(?:[eE][-+]?\d+)?\n)*+")
# The blank markers that do not turn a column of measurements into text.
_COMMON_BLANKS = ["", "NA", "N/A", "NaN", "nan", ".", "-"]


def parse(body: str, separator: str, decimal: str, names: list[str], top: Grid, lines_above: int) -> pd.DataFrame:
    """A column for each of the `names`, by its place. `top` is the first rows of the `body`."""
    data = body.encode()
    kinds = _kinds(top, names, data.count(b"\n"))
    frame = _read(data, separator, decimal, kinds, lines_above)
    columns = {place: _unpacked(cells) if kinds[place] == _SHORT else cells for place, cells in frame.items()}
    if cut := [place for place, cells in columns.items() if cells is None]:
        kinds = [_TEXT if place in cut else kind for place, kind in enumerate(kinds)]
        frame = _read(data, separator, decimal, kinds, lines_above)
        columns |= {place: frame[place] for place in cut}
    return pd.DataFrame(columns, copy=False)


def _kinds(top: Grid, names: list[str], lines: int) -> list[str]:
    """How to parse each column. Only a large file's many measurements lose their spelling: 0.50 becomes 0.5."""
    kinds = [_SHORT] * len(names)
    measured = []
    for place, cells in enumerate(zip_longest(*top, fillvalue="")):
        distinct = set(cells).difference(_COMMON_BLANKS)
        if any(len(cell.encode()) >= _SHORT_BYTES for cell in distinct):
            kinds[place] = _TEXT
        if len(distinct) > _VARIED and _MEASUREMENTS.fullmatch("\n".join([*distinct, ""])):
            column = Column(name=names[place], numbers=np.empty(0))
            if ID not in (certain_role(column), likely_role(column)):
                measured.append(place)
    if len(measured) > _FEW_COLUMNS and len(measured) * lines > _MOST_DISTINCT_CELLS:
        for place in measured:
            kinds[place] = _MEASURED
    return kinds


def _read(data: bytes, separator: str, decimal: str, kinds: list[str], lines_above: int) -> pd.DataFrame:
    source = io.BytesIO(data)
    width = len(kinds)
    types: Any = {place: np.dtype(kind) for place, kind in enumerate(kinds) if kind != _MEASURED}
    blanks = {place: _COMMON_BLANKS if kind == _MEASURED else [""] for place, kind in enumerate(kinds)}
    rows = 0
    chunks = []
    try:
        with warnings.catch_warnings(action="ignore"):
            for chunk in pd.read_csv(
                source,
                sep=r"\s+" if separator == " " else separator,
                decimal="." if decimal == separator else decimal,
                header=None,
                names=range(width),
                skipinitialspace=True,
                keep_default_na=False,
                dtype=types,
                na_values=blanks,
                low_memory=False,
                chunksize=max(1, _CHUNK_CELLS // width),
            ):
                rows += len(chunk)
                limits.check_shape(rows, width)
                checkpoint(0.7 * source.tell() / max(len(data), 1))
                chunks.append(chunk)
    except pd.errors.EmptyDataError:
        pass
    except pd.errors.ParserError as error:
        if found := re.search(r"in line (\d+), saw (\d+)", str(error)):
            raise InputError(too_long(int(found[1]) + lines_above, int(found[2]), width)) from None
        raise InputError("A quotation mark opens a cell and is never closed. Close or remove it.") from None
    return pd.concat(chunks, ignore_index=True) if chunks else pd.DataFrame(columns=range(width))


def _unpacked(cells: pd.Series) -> pd.Series | None:
    """Short cells as numbers if they are plain whole numbers, and otherwise as text. None if one may have been cut."""
    positions, packed = pd.factorize(np.ascontiguousarray(cells.to_numpy(), dtype=_SHORT).view(np.uint64))
    distinct = packed.view(_SHORT)
    if (np.char.str_len(distinct) == _SHORT_BYTES).any():
        return None
    empty = distinct == b""
    with suppress(ValueError):
        numbers = np.where(empty, b"0", distinct).astype(np.int64)
        if (empty | (numbers.astype(_SHORT) == distinct)).all():
            return pd.Series(np.where(empty, np.nan, numbers)[positions], copy=False)
    texts = pd.Index([text.decode() for text in distinct[~empty].tolist()], dtype=object)
    codes = np.where(empty, -1, np.cumsum(~empty) - 1)
    return pd.Series(pd.Categorical.from_codes(codes[positions], texts), copy=False)
