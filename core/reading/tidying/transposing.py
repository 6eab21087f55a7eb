"""Tables with an item in each row and a person in each column."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from core.common.notice import Notice
from core.common.phrases import counted
from core.reading.names import find_blocks
from core.reading.notices import reread
from core.reading.proposing.roles import ID, TIME, certain_role, identity_rank, is_name, names_people
from core.reading.table import Column, Table, check_size, to_column

_ITEM = re.compile(
    r"(q|i|it|qn|item|question|task|problem|statement|variable|var)s?([ _]?(no|number|name|id|text))?", re.I
)
_KEY = re.compile(r"(answer )?key|correct( answers?| responses?)?", re.I)
_TOP_ROWS = 8


def transpose(table: Table) -> None:
    """The first column names the items, if it holds names; the headers say who the people are."""
    columns = table.columns
    check_size(len(columns), len(columns[0].numbers))
    first = columns[0]
    numbered = any(column.header for column in columns) and first.variety == first.filled.sum()
    labelled = int(_holds_names(first) or (numbered and (_is_item(first.header) or not first.header)))
    names = columns[0].texts() if labelled else [""] * len(columns[0].numbers)
    people = columns[labelled:]
    cells = np.array([column.texts() if column.words else column.numbers for column in people], dtype=object)
    headers = [(name or f"V{place}", "") for place, name in enumerate(names, start=1)]
    turned = [to_column(pd.Series(row).infer_objects()) for row in cells.reshape(len(people), len(names)).T]
    if any(column.header for column in people):
        names_of_people = ["KEY" if _KEY.fullmatch(column.name) else column.name for column in people]
        headers.insert(0, ("person", ""))
        turned.insert(0, to_column(pd.Series(names_of_people)))
    table.set_columns(headers, turned)


def people_in_columns(columns: Sequence[Column], items: Sequence[str]) -> Notice | None:
    """A notice if the columns are named like people or the rows like items, or if rows are absurdly few."""
    first = columns[0]
    rows = len(columns[0].numbers)
    if len(items) < 5:
        return None
    counted_items = set(items)
    blocks = _blocks(items)
    by_columns = any(names_people(stem) and 2 * len(names) > len(items) for stem, names in blocks.items())
    by_rows = first.variety == rows and first.name not in items and _is_item(first.header)
    if not identity_rank(first) and len(first.words) == rows <= 2000:
        by_rows |= any(_is_item(stem) and 2 * len(names) > rows for stem, names in _blocks(first.words).items())
    named_items = any(map(_is_item, blocks))
    by_rows |= bool(_KEY.fullmatch(first.header)) and len(items) > rows
    if not any(map(identity_rank, columns[:_TOP_ROWS])) and rows <= 10 * len(items):
        by_rows |= any(len(column.words) > 2 and _is_item(column.header) for column in columns[:_TOP_ROWS])
    by_rows |= _has_row_of_ids([column for column in columns if column.name in counted_items])
    # A survey's own record of the time, or questions in the headers, show that the rows are people.
    is_survey = certain_role(first) in (TIME, ID) or np.median([item.count(" ") for item in items]) >= 3
    unnamed = blocks.keys() <= {"V"} and not identity_rank(first) and not is_survey
    by_shape = unnamed and len(items) >= max(20, 3 * rows)
    if not (by_columns or (by_rows and not named_items) or by_shape):
        return None
    text = (
        f"The people seem to be in the columns, but were read as {counted(len(items), 'item')} answered by "
        f"{counted(rows, 'person', 'people')}. If so, swap the rows and the columns."
    )
    cure = reread("Swap rows and columns", transpose=True, items=None)
    return Notice(
        "people_in_columns",
        "problem" if by_columns or by_rows else "caution",
        text,
        (),
        cure,
        "--transpose",
        "people in columns?",
        statement="People and items appear to have been interchanged.",
    )


def _has_row_of_ids(columns: Sequence[Column]) -> bool:
    """Whether one of the first rows has a number in each column, all different and far above that column's others."""
    top = np.column_stack([column.numbers[:_TOP_ROWS] for column in columns[:50]])
    if len(top) < _TOP_ROWS:
        return False
    row = np.nan_to_num(top[:, -1], nan=-np.inf).argmax()
    others = np.nan_to_num(np.delete(top, row, axis=0)).max(axis=0)
    return len(set(top[row])) > 0.9 * top.shape[1] and (top[row] > 10 * np.maximum(others, 1)).mean() > 0.9


def _blocks(names: Sequence[str]) -> dict[str, tuple[str, ...]]:
    return find_blocks(dict.fromkeys(names, ""))


def _is_item(name: str) -> bool:
    return bool(_ITEM.fullmatch(name)) or is_name(name, "item")


def _holds_names(column: Column) -> bool:
    return len(column.words) == column.filled.sum() > 0
