"""A table from `core` made ready for people: named first, then formatted."""

from collections.abc import Callable
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from dashboard.words import numbers
from dashboard.words.terms import term

Label = Callable[[str], str]
# Only these columns hold our own keys. All other text is the user's, and is never looked up.
_KEYED = {"coefficient", "test", "quantity", "statistic", "split", "search", "figure"}
_ITEMS = {"item", "other_item", "passes_up_to", "items", "first_half"}
_WHOLE = {"answers", "n", "df", "length", "count", "critical_size"}


def brief(label: str, most: int = 28) -> str:
    """For tight places. Long names often differ only at the end, so the middle goes if the end is still there."""
    if len(label) <= most:
        return label
    return f"{label[: most - 1]}…" if label.endswith("…") else f"{label[: most - 11]}…{label[-10:]}"


def _spelled(table: pd.DataFrame, label: Label) -> pd.DataFrame:
    table = table.reset_index(drop=table.index.names == [None])
    for column in table.columns:
        if column in _KEYED:
            table[column] = [term(key) for key in table[column]]
        elif column in _ITEMS:
            table[column] = [
                label(cell) if isinstance(cell, str) else ", ".join(map(label, cell)) for cell in table[column]
            ]
    return table


def named(table: pd.DataFrame, label: Label = str) -> pd.DataFrame:
    """Headings and rows in words, with the numbers at full precision."""
    return _spelled(table, label).rename(columns=term)


def formatted(table: pd.DataFrame, level: float, label: Label = str) -> pd.DataFrame:
    """Every cell as text, with each pair of limits as one column. Columns with nothing in them are left out."""
    table = _spelled(table, label)
    columns = []
    for column in table.columns:
        stem = column.removesuffix("low")
        cells = table[column]
        signed = "change" in column or (column.endswith("low") and f"{stem}change" in table and "baseline" not in table)
        is_text = any(isinstance(cell, str) for cell in cells)  # as a codebook's low and high are, which are no limits
        if (column.endswith("high") and not is_text) or cells.isna().all():
            continue
        if column.endswith("low") and not is_text:
            heading = f"{numbers.percent(0.9 if stem == 'rmsea_' else level)} CI"
            text = [numbers.limits(low, high, signed) for low, high in zip(cells, table[f"{stem}high"], strict=True)]
        else:
            heading = term(column)
            text = [_cell(column, cell, signed) for cell in cells]
        columns.append(pd.Series(text, name=heading, dtype=object))
    return pd.concat(columns, axis=1) if columns else pd.DataFrame()


def _cell(column: str, value: Any, signed: bool) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if pd.isna(value):
        return numbers.MISSING
    if isinstance(value, Integral) or column in _WHOLE:
        return f"{value:,.0f}"
    if column.startswith("rescaled_error"):  # these shrink with the square of the number of items
        return f"{value:.5f}"
    return numbers.p_value(value) if column in ("p", "scaled_p") else numbers.number(value, signed)


def is_numeric(cells: pd.Series) -> bool:
    """Whether a formatted column should be set flush right."""
    return all(cell and not cell.strip("0123456789.,+−–<[] %") for cell in cells)


def by_item(parameters: pd.DataFrame) -> pd.DataFrame:
    """A table with a row for each item and quantity, as one row of estimates for each item."""
    wide = parameters.pivot(index="item", columns="quantity", values="estimate").rename_axis(columns=None)
    return wide.loc[parameters["item"].unique(), parameters["quantity"].unique()]
