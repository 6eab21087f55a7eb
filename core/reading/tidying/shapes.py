"""Tables whose rows are not one person each: long format and pattern counts."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np
import pandas as pd

from core.common import limits
from core.common.errors import InputError
from core.common.phrases import counted
from core.reading.notices import note
from core.reading.proposing.roles import identity_rank
from core.reading.record import Repeats
from core.reading.table import Column, Table, check_size, find

_MOST_SEARCHED = 60
# A log has at least these many items, and as many people.
_FEWEST_IN_A_LOG = 5


def widen(table: Table, names: Sequence[str], repeats: str | None) -> tuple[list[str], Repeats | None]:
    """Turn one row for each answer into one for each person. Returns the items, and who answered one twice."""
    person, item, score = (find(table.columns, name) for name in names)
    if len({person.name, item.name, score.name}) < 3:
        raise InputError("Long format needs three different columns: person, item and score.")
    rows = np.flatnonzero(person.filled & item.filled)
    if lost := int(score.filled.sum() - score.filled[rows].sum()):
        table.notices.append(note("rows_left_out", f"Left out {counted(lost, 'answer')} with no person or no item."))
    people, distinct_people = pd.factorize(person.categories()[0][rows])
    codes, labels = item.categories()
    items, distinct_items = pd.factorize(codes[rows])
    check_size(len(distinct_people), len(distinct_items))

    cells = pd.Series(people * len(distinct_items) + items)
    answered = score.filled[rows]
    surplus = cells[answered].duplicated(keep=repeats or "first")
    twice = None
    if surplus.any():
        twice = Repeats(columns=(person.name,), people=len(set(people[answered][surplus])), rows=int(surplus.sum()))
    source = np.full((len(distinct_people), len(distinct_items)), -1, dtype=np.int32)
    source.flat[cells[answered][~surplus].to_numpy()] = rows[answered][~surplus]

    # What never changes within a person, such as a group, goes along.
    first = rows[np.unique(people, return_index=True)[1]]
    personal = [
        column
        for column in table.columns
        if column not in (item, score) and ((own := column.categories()[0])[rows] == own[first][people]).all()
    ]
    table.set_columns(
        [(labels[code], "") for code in distinct_items] + [(column.name, column.description) for column in personal],
        [score.take(answers) for answers in source.T] + [column.take(first) for column in personal],
    )
    return [column.name for column in table.columns[: len(distinct_items)]], twice


def long_columns(columns: Sequence[Column], items: Sequence[str]) -> tuple[str, ...]:
    """The person and item columns, if the rows look like single answers; the person alone, if they are a log."""
    rows = len(columns[0].numbers)
    if rows < 6 or len(columns) < 3:
        return ()
    repeating = [c for c in columns[:_MOST_SEARCHED] if 1 < c.variety <= rows / 2 and c.filled.mean() > 0.99]
    # A column that is named like a person is tried first.
    repeating.sort(key=lambda column: not identity_rank(column))
    for person, item in permutations(repeating, 2):
        # Two items' answers cannot be this varied and still never repeat as a pair.
        plausible = person.name not in items or item.name not in items or rows >= 30
        # Three conditions with several scores each are repeated people, not single answers.
        single_answers = len(items) <= 3 or min(person.variety, item.variety) >= _FEWEST_IN_A_LOG
        if plausible and single_answers and rows <= person.variety * item.variety <= 1.5 * rows:
            pairs = person.categories()[0] * (item.variety + 1) + item.categories()[0]
            if len(pd.unique(pairs)) == rows:
                return person.name, item.name
    logged = (c for c in repeating if identity_rank(c) == "id" and 2 * _FEWEST_IN_A_LOG * c.variety <= rows)
    return tuple(column.name for column in logged)[:1]


def counted_rows(counts: Column, width: int) -> np.ndarray:
    """Each row's number, as often as its count says."""
    numbers = np.nan_to_num(counts.numbers)
    wrong = np.flatnonzero((numbers < 0) | (numbers != numbers.round()))
    if counts.words or len(wrong):
        found = counts.words[0] if counts.words else counts.cell(wrong[0])
        raise InputError(
            f"The counts in “{counts.name}” must be whole numbers of people, and one is “{found}”. "
            "Correct it, or choose another column."
        )
    limits.check_shape(int(numbers.sum()), width)
    return np.repeat(np.arange(len(numbers)), numbers.astype(int))
