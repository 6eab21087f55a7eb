"""Equal rows of answers, counted once."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from core.common.errors import Unavailable
from core.data.scores import Scores, remembered

MAX_CATEGORIES = 25
GAP = -1


class Patterns(NamedTuple):
    codes: np.ndarray  # patterns × items: the rank of the score among the item's own, or GAP
    counts: np.ndarray  # people with each pattern, or the sum of their weights
    of_person: np.ndarray  # each person's pattern
    levels: tuple[np.ndarray, ...]  # each item's distinct scores, ascending
    weights: np.ndarray  # each person's

    def for_people(self, by_pattern: np.ndarray) -> np.ndarray:
        """Each person's influence, from that of one person with each pattern."""
        return by_pattern[self.of_person] * self.weights


@remembered
def patterns_of(scores: Scores) -> Patterns:
    moments = scores.need_scores("IRT reliability")
    near = scores.near
    if near and near.scale.answers == scores.scale.answers and near.scale.reverse == scores.scale.reverse:
        with suppress(Unavailable):
            if set(scores.items) <= set(near.items) and np.array_equal(near.rows, scores.rows):
                whole = patterns_of(near)
                places = [near.items.index(item) for item in scores.items]
                codes = whole.codes.T[places].take(whole.of_person, axis=1)
                return _counted(codes, [whole.levels[place] for place in places], moments.weights)
    return collapse(moments.scores, scores.labels, moments.weights)


def collapse(scores: np.ndarray, names: list[str], weights: np.ndarray | None = None) -> Patterns:
    columns = np.ascontiguousarray(scores.T)
    ends = np.column_stack([np.fmin.reduce(columns, axis=1), np.fmax.reduce(columns, axis=1)])
    gaps = np.isnan(columns)
    highest = columns == ends[:, 1:]
    codes = highest.astype(np.int8)
    levels = list(ends)
    # That is all there is to an item with two scores; only the others need sorting.
    for item in np.flatnonzero(~(highest | gaps | (columns == ends[:, :1])).all(axis=1)).tolist():
        levels[item] = np.unique(columns[item][~gaps[item]])
        if len(levels[item]) > MAX_CATEGORIES:
            raise Unavailable(
                f"IRT takes items with up to {MAX_CATEGORIES} different scores, and “{names[item]}” has "
                f"{len(levels[item]):,}. For continuous items, use omega."
            )
        codes[item] = (columns[item] > levels[item][:-1, None]).sum(axis=0, dtype=np.int8)
    codes[gaps] = GAP
    return _counted(codes, levels, weights)


def _counted(codes: np.ndarray, levels: list[np.ndarray], weights: np.ndarray | None) -> Patterns:
    """`codes` are items × people."""
    of_person = _number_rows(codes, max(map(len, levels)) + 1)
    one_of_each = np.empty(of_person.max() + 1, dtype=int)
    one_of_each[of_person] = np.arange(len(of_person))
    weights = np.ones(len(of_person)) if weights is None else weights
    return Patterns(codes.T[one_of_each], np.bincount(of_person, weights), of_person, tuple(levels), weights)


def _number_rows(codes: np.ndarray, base: int) -> np.ndarray:
    """Give equal people equal numbers, reading their codes as digits, as many at a time as fit in an integer."""
    numbers = np.zeros(codes.shape[1], dtype=np.int64)
    width = int(math.log(2**62 / codes.shape[1], base))
    for first in range(0, len(codes), width):
        digits = codes[first : first + width] - GAP
        numbers = np.unique(
            numbers * base ** len(digits) + base ** np.arange(len(digits)) @ digits, return_inverse=True
        )[1]
    return numbers
