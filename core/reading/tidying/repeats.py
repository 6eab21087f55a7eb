"""People with several rows, known by a column that says who is who."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from core.common.errors import InputError
from core.common.notice import Cure, Notice
from core.common.phrases import counted, quoted
from core.reading.notices import flag, note
from core.reading.proposing.roles import identity_rank, is_part_of_name
from core.reading.record import Repeats
from core.reading.table import Column

# Below this share of surplus rows, an interval is short by less than a twentieth.
_MANY = 0.05


def find_repeats(
    columns: Sequence[Column], answered: np.ndarray, keep: str | None, person: str | None
) -> tuple[Repeats | None, np.ndarray]:
    """Who appears more than once, and the rows that remain when each keeps one. An empty attempt is kept last."""
    everyone = np.arange(len(answered))
    identity = [column for column in columns if column.name == person] or _identity(columns)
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


def describe_repeats(repeats: Repeats, keep: str | None, rows: int) -> Notice:
    people = counted(repeats.people, "person appears", "people appear")
    who = f"Going by {quoted(repeats.columns)}, {people} more than once"
    if keep:
        return note("one_row_kept", f"{who}. Kept the {keep} of each, which left out {counted(repeats.rows, 'row')}.")
    return Notice(
        "repeated_people",
        "problem" if repeats.rows > _MANY * rows else "caution",
        f"{who} ({counted(repeats.rows, 'repeated row')}). Every row counts as a new person, so the intervals are too "
        "short. Keep the first or the last row of each, or allow for the repeats.",
        cure=Cure("Allow for repeated people", "options", {"cluster": person_column(repeats)}),
        flag=flag("cluster", person_column(repeats)),
        brief="repeated people",
        statement=f"{counted(repeats.people, 'person', 'people')} had several rows, which were treated as independent.",
    )


def _identity(columns: Sequence[Column]) -> list[Column]:
    ranked: dict[str, list[Column]] = {}
    for column in columns:
        # A column that is mostly empty or constant identifies nobody.
        if (rank := identity_rank(column)) and column.variety > 1 and column.filled.mean() > 0.5:
            ranked.setdefault(rank, []).append(column)
    if found := ranked.get("email", [])[:1] or ranked.get("id", [])[:1]:
        return found
    # Some pupils share a first name. Alone, it marks repeats only if most names recur.
    names = ranked.get("name", [])
    return (
        [] if len(names) == 1 and is_part_of_name(names[0]) and 2 * names[0].variety > names[0].filled.sum() else names
    )
