"""People with several rows, known by a column that says who is who."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from core.common.errors import InputError
from core.common.notice import Cure, Notice
from core.common.phrases import counted, quoted
from core.reading.notices import flag
from core.reading.proposing.roles import identity_rank, is_part_of_name
from core.reading.record import Repeats
from core.reading.table import Column

# Below this share of surplus rows, an interval is short by less than a twentieth.
_MANY = 0.05
_MOST_WAVES = 3  # with more rows a person, a diary is likelier than a retest
_FEWEST_RETESTED = 10  # with fewer, some right/wrong item may tell each person's two rows apart by chance
# Ten values that each occur twice are no accident.
_FEWEST_PAIRS = 10


def find_repeats(
    columns: Sequence[Column], answered: np.ndarray, keep: str | None, person: str | None
) -> tuple[Repeats | None, np.ndarray]:
    """Who appears more than once, and the rows that remain when each keeps one. An empty attempt is kept last."""
    everyone = np.arange(len(answered))
    identity = [column for column in columns if column.name == person] or _identity(columns) or _paired(columns)
    if not identity:
        if keep:
            raise InputError("No column says who is who, so repeats cannot be found. Name one “id”, or keep all rows.")
        return None, everyone
    codes = pd.DataFrame({column.name: column.categories()[0] for column in identity})
    order = everyone[::-1] if keep == "last" else everyone
    order = order[np.argsort(~answered[order], kind="stable")]
    known = codes.iloc[order].loc[lambda frame: (frame >= 0).any(axis=1)]
    surplus = known[known.duplicated()]
    if surplus.empty:
        return None, everyone
    repeats = Repeats(columns=tuple(codes), people=len(surplus.drop_duplicates()), rows=len(surplus))
    return repeats, np.setdiff1d(everyone, surplus.index)


def person_column(repeats: Repeats) -> str:
    """The name under which `Responses.identifiers` says who is who, though that may take several columns."""
    return " + ".join(repeats.columns)


def find_occasion(columns: Sequence[Column], repeats: Repeats) -> Column | None:
    """A column of two or three values that tells nearly every person's rows apart, if a third of the people recur."""
    who = {column.name: column.categories()[0] for column in columns if column.name in repeats.columns}
    people = pd.DataFrame(who).loc[lambda frame: (frame >= 0).any(axis=1)]
    if repeats.people < max(_FEWEST_RETESTED, (len(people) - repeats.rows) / 3):
        return None
    for column in columns:
        if column.name not in who and 2 <= column.variety <= _MOST_WAVES and column.filled.mean() > 1 - _MANY:
            with_values = np.column_stack([people, column.categories()[0][people.index]])
            if pd.DataFrame(with_values).duplicated().sum() <= _MANY * repeats.rows:
                return column
    return None


def describe_repeats(repeats: Repeats, keep: str | None, rows: int, occasion: Column | None = None) -> Notice:
    people = counted(repeats.people, "person appears", "people appear")
    who = f"Going by {quoted(repeats.columns)}, {people} more than once"
    if keep:
        left_out = f"{keep} of each, which left out {counted(repeats.rows, 'row')}."
        statement = f"{counted(repeats.people, 'person', 'people')} had several rows; we took the {left_out}"
        return Notice("one_row_kept", "note", f"{who}. Kept the {left_out}", statement=statement)
    notice = Notice(
        "repeated_people",
        "problem" if repeats.rows > _MANY * rows else "caution",
        f"{who} ({counted(repeats.rows, 'repeated row')}). Every row counts as a new person, so the intervals are too "
        "short. Keep the first or the last row of each, or allow for the repeats.",
        cure=Cure("Allow for repeated people", "options", {"cluster": person_column(repeats)}),
        flag=flag("cluster", person_column(repeats)),
        brief="repeated people",
        statement=f"{counted(repeats.people, 'person', 'people')} had several rows, which were treated as independent.",
    )
    if occasion is None:
        return notice
    person = person_column(repeats)
    return replace(
        notice,
        text=f"Is this a retest? {who}, once for each “{occasion.label}”. For now every row counts as a new person, so "
        f"the intervals are too short. If it is a diary, take “{person}” as the cluster instead.",
        cure=Cure("Treat it as a retest", "retest", {"id": person, "occasion": occasion.name}),
        flag=f"{flag('id', person)} {flag('occasion', occasion.name)}; for a diary, {notice.flag}",
    )


def _identity(columns: Sequence[Column]) -> list[Column]:
    ranked: dict[str, list[Column]] = {}
    for column in columns:
        # A column that is mostly empty or constant identifies nobody.
        rank = identity_rank(column)
        if rank and column.variety > 1 and column.filled.mean() > 0.5:
            ranked.setdefault(rank, []).append(column)
    if found := ranked.get("email", [])[:1] or ranked.get("id", [])[:1]:
        return found
    # Some pupils share a first name. Alone, it marks repeats only if most names recur.
    names = ranked.get("name", [])
    return (
        [] if len(names) == 1 and is_part_of_name(names[0]) and 2 * names[0].variety > names[0].filled.sum() else names
    )


def _paired(columns: Sequence[Column]) -> list[Column]:
    """A column of any name in which nearly every value stands on exactly two rows, as a code does in two conditions."""
    for column in columns:
        if column.variety >= _FEWEST_PAIRS and 1.8 * column.variety <= column.filled.sum() <= 2.1 * column.variety:
            codes = column.categories()[0]
            if column.filled.mean() > 0.9 and (np.bincount(codes[codes >= 0]) == 2).mean() >= 0.85:
                return [column]
    return []
