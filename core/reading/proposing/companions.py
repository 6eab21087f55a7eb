"""The columns that go along with the items: IDs, and what can group or cluster people."""

from collections.abc import Sequence

import numpy as np

from core.reading.cells import fold, number_text
from core.reading.proposing.roles import ID, TIME, certain_role, likely_role
from core.reading.record import Reading, Repeats
from core.reading.scoring.word_sets import MOST_LABELS
from core.reading.table import Column
from core.reading.tidying.repeats import person_column

_MOST_GROUPS = 30


def can_group(column: Column) -> bool:
    return 2 <= column.variety <= _MOST_GROUPS and not (
        certain_role(column) == ID and column.variety == column.filled.sum()
    )


def find_identifiers(columns: Sequence[Column], reading: Reading, repeats: Repeats | None) -> dict[str, np.ndarray]:
    """IDs and names, and words that recur but are too many for groups, as the names of schools are."""
    identifiers = {
        column.name: column.texts()
        for column in columns
        if ID in (certain_role(column), likely_role(column))
        or (repeats and column.name in repeats.columns)
        or (
            column.words
            and _MOST_GROUPS < column.variety <= 0.8 * column.filled.sum()
            and reading.left_out.get(column.name) != TIME
        )
    }
    if repeats and len(repeats.columns) > 1:
        parts = zip(*(identifiers[name] for name in repeats.columns), strict=True)
        identifiers[person_column(repeats)] = np.array([" ".join(filter(None, part)) for part in parts], dtype=object)
    return identifiers


def markable_options(columns: Sequence[Column]) -> dict[str, tuple[str, ...]]:
    """The answers in each column that could be a multiple-choice question."""
    options = {}
    for column in columns:
        if 0 < column.variety <= MOST_LABELS and not certain_role(column) and not likely_role(column):
            options[column.name] = (*map(number_text, column.values.tolist()), *sorted(column.words, key=fold))
    return options
