"""Covariance and correlation matrices, full or as a triangle, with or without names."""

import re
from dataclasses import dataclass

import numpy as np

from core.common import limits
from core.common.errors import InputError
from core.common.notice import Notice
from core.reading.cells import is_blank, is_number, number_text, to_number
from core.reading.names import unique
from core.reading.notices import note
from core.reading.table import Grid, Table

_SHAPE = (
    "A matrix needs one row for each item, with the diagonal: either all its values or one triangle. "
    "If the rows are people, do not give an N."
)


@dataclass(frozen=True)
class Matrix:
    """`evident` says that the names or a triangle mark this as a matrix, whatever its values."""

    names: list[str]
    values: np.ndarray
    evident: bool


def looks_like_matrix(table: Table) -> bool:
    try:
        matrix = _parse(table)
    except InputError:
        return False
    values = matrix.values
    if matrix.evident or not (np.diag(values) > 0).all():
        return matrix.evident
    whole_numbers = (values == values.round()).all()
    if whole_numbers:
        return len(values) > 2 and (values == values.T).all() and np.linalg.eigvalsh(values)[0] > 1e-9
    return bool(np.allclose(values, values.T, rtol=0.01) or (np.diag(values) == 1).all())


def read_matrix(table: Table) -> tuple[list[str], np.ndarray, list[Notice]]:
    """The items' names, their covariances, and notices."""
    matrix = _parse(table)
    names = matrix.names
    values = matrix.values
    limits.check_items(len(names))
    variances = np.diag(values)
    if (variances <= 0).any():
        position = int(variances.argmin())
        raise InputError(
            f"The variance of “{names[position]}”, on the diagonal, is {number_text(variances[position])}. "
            "It must be above zero: correct it or remove the item."
        )
    scale = np.outer(np.sqrt(variances), np.sqrt(variances))
    asymmetry = np.abs(values - values.T) / scale
    if asymmetry.max() > 1e-3:
        row, column = divmod(int(asymmetry.argmax()), len(names))
        raise InputError(
            f"The matrix is not symmetric: “{names[row]}” with “{names[column]}” is {number_text(values[row, column])} "
            f"on one side and {number_text(values[column, row])} on the other. "
            "Correct it, or give only the lower triangle."
        )
    values = (values + values.T) / 2
    correlations = values / scale
    if np.abs(correlations).max() > 1 + 1e-6 or np.linalg.eigvalsh(correlations)[0] < -1e-6:
        raise InputError(
            "The matrix is not positive semi-definite, so no data can have these covariances. "
            "Look for a typing error or a missing diagonal, or give more decimals."
        )
    text = "This is a correlation matrix, so every estimate is for the sum of standardised items."
    return names, values, [note("correlations", text)] if np.allclose(variances, 1) else []


def _parse(table: Table) -> Matrix:
    rows = (
        [cells for row in table.head if (cells := [cell for cell in row if not is_blank(cell)])] if table.whole else []
    )
    if abs(len(rows) - max(map(len, rows), default=0)) > 20:
        raise InputError(f"This is not a square matrix. {_SHAPE}")
    # Papers mark significant correlations with stars.
    rows = [[cell.rstrip("*") if is_number(cell.rstrip("*")) else cell for cell in row] for row in rows]
    numeric = [position for position, row in enumerate(rows) if is_number(row[-1])]
    for first in numeric[: 2 if numeric and _may_be_heading(rows[numeric[0]]) else 1]:
        header = rows[first - 1] if first else []
        if matrix := _assemble(header, rows[first : numeric[-1] + 1], table.decimal):
            return matrix
    raise InputError(f"This is not a square matrix. {_SHAPE}")


def _may_be_heading(row: list[str]) -> bool:
    """A header of item numbers, or a title such as "Table 1", looks like one more row of numbers."""
    numbers = [cell.rstrip(".") for cell in row if is_number(cell)]
    counting = any(numbers == [str(start + step) for step in range(len(numbers))] for start in (0, 1))
    return counting or (len(numbers) == 1 < len(row) and numbers[0].isdecimal())


def _assemble(header: list[str], rows: Grid, decimal: str) -> Matrix | None:
    size = len(rows)
    numbered = [row[0] for row in rows] == header[-size:]
    labels = []
    numbers = []
    for row in rows:
        start = max((position + 1 for position, cell in enumerate(row) if not is_number(cell)), default=int(numbered))
        labels.append(" ".join(row[:start]))
        numbers.append([to_number(cell, decimal) for cell in row[start:]])
    lengths = [len(row) for row in numbers]
    flat = [number for row in numbers for number in row]
    if size < 2 or None in flat:
        return None
    values = np.zeros((size, size))
    if triangle := lengths in (list(range(1, size + 1)), list(range(size, 0, -1))):
        cells = np.tril_indices(size) if lengths[0] == 1 else np.triu_indices(size)
        values[cells] = values[cells[::-1]] = flat
    elif lengths == [size] * size:
        values[:] = numbers
        # Some programs fill the unused triangle with zeros.
        if not np.triu(values, 1).any() and (values != values.round()).any():
            values += np.tril(values, -1).T
    else:
        return None

    columns = header[-size:] if len(header) in (size, size + 1) else []
    if columns and all(labels) and columns != labels and sorted(columns) == sorted(labels):
        raise InputError("The matrix has its rows and its columns in different orders. Put them in the same order.")
    names = labels if all(labels) else columns or [f"V{position + 1}" for position in range(size)]
    names = [re.sub(r"^\d+\. ", "", name) for name in names]
    evident = columns == labels or (triangle and (size > 3 or bool((values != values.round()).any())))
    return Matrix(unique(names), values, evident)
