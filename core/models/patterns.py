"""Equal rows of answers, counted once."""

from typing import NamedTuple

import numpy as np

from core.errors import Unavailable

MAX_CATEGORIES = 25
GAP = -1


class Patterns(NamedTuple):
    codes: np.ndarray  # patterns × items: the rank of the score among the item's own, or GAP
    counts: np.ndarray  # people with each pattern
    of_person: np.ndarray  # each person's pattern
    levels: tuple[np.ndarray, ...]  # each item's distinct scores, ascending


def collapse(scores: np.ndarray, names: list[str]) -> Patterns:
    codes = np.empty(scores.shape, dtype=np.int8)
    levels = []
    for item, column in enumerate(np.ascontiguousarray(scores.T)):
        gaps = np.isnan(column)
        distinct = np.unique(column[~gaps])
        if len(distinct) > MAX_CATEGORIES:
            raise Unavailable(
                f"“{names[item]}” has {len(distinct)} different scores, so it counts as continuous; IRT takes up to "
                f"{MAX_CATEGORIES}. Use omega, or switch the item off."
            )
        codes[:, item] = np.where(gaps, GAP, np.searchsorted(distinct, column))
        levels.append(distinct)
    rows = codes.view(f"V{len(levels)}").ravel()
    _, first, of_person, counts = np.unique(rows, return_index=True, return_inverse=True, return_counts=True)
    return Patterns(codes[first], counts.astype(float), of_person, tuple(levels))
