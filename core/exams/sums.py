"""The sum score under the item response model: its mean, its error and its whole distribution at each trait value."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from core.common.lazy import lazy
from core.models.irt.curves import Curves
from core.runtime.progress import chunks

MOST_POINTS = 10_000  # possible sums; with more, each item's points are rounded to a 10,000th of the range
MOST_CELLS = 4_000_000  # that the recursion holds at once
HAIR = 1e-9  # lets 0.1 + 0.2 reach 0.3
TRAIT = np.linspace(-6, 6, 481)


def common_step(distances: Iterable[float], span: float) -> float | None:
    """The largest number of which all these are multiples, such as 0.5 for half marks. None if it is tiny."""
    sizes = sorted({abs(float(each)) for each in distances} - {0.0})
    if not sizes:
        return None
    parts = 1
    for size in sizes:
        ratio = Fraction(size / sizes[0]).limit_denominator(MOST_POINTS)
        parts = math.lcm(parts, ratio.denominator)
        if abs(ratio * sizes[0] - size) > HAIR * size or span * parts / sizes[0] > MOST_POINTS:
            return None
    return sizes[0] / parts


@dataclass(frozen=True, eq=False)
class SumModel:
    """The sum is `constant` + Σ weight × score."""

    curves: Curves
    weights: np.ndarray
    constant: float = 0.0

    @lazy
    def _points(self) -> list[np.ndarray]:
        return [weight * levels for weight, levels in zip(self.weights, self.curves.levels, strict=True)]

    @lazy
    def lowest(self) -> float:
        return self.constant + sum(points.min() for points in self._points)

    @lazy
    def step(self) -> float:
        span = sum(np.ptp(points) for points in self._points)
        return common_step(np.concatenate([np.diff(points) for points in self._points]), span) or span / MOST_POINTS

    @lazy
    def _jumps(self) -> list[list[int]]:
        """The steps that each of an item's scores adds to the lowest sum."""
        return [np.rint((points - points.min()) / self.step).astype(int).tolist() for points in self._points]

    @lazy
    def scores(self) -> np.ndarray:
        return self.lowest + self.step * np.arange(sum(map(max, self._jumps)) + 1)

    def true_score(self, trait: np.ndarray) -> np.ndarray:
        start = self.constant + sum(points[0] for points in self._points)
        return start + self.weights @ self.curves.score_moments(trait)[0]

    @lazy
    def error_by_true_score(self) -> tuple[np.ndarray, np.ndarray]:
        """True scores in rising order, and the SEM at each.

        Items that run against the trait can turn the true score back at its far ends; those stretches are left out.
        """
        true = self.true_score(TRAIT)
        sem = np.sqrt(self.weights**2 @ self.curves.score_moments(TRAIT)[1])
        middle = len(TRAIT) // 2
        if true[middle + 1] < true[middle - 1]:
            true = true[::-1]
            sem = sem[::-1]
        turns = np.flatnonzero(np.diff(true) <= 0)
        rising = slice(turns[turns < middle].max(initial=-1) + 1, turns[turns >= middle].min(initial=len(true)) + 1)
        return true[rising], sem[rising]

    def _chances(self, trait: np.ndarray) -> list[np.ndarray]:
        """For each item, its scores × the trait values."""
        passing = np.split(self.curves.passing(trait), np.flatnonzero(np.diff(self.curves.item_of)) + 1)
        return [-np.diff(each, axis=0, prepend=1, append=0) for each in passing]

    def distribution(self, trait: np.ndarray) -> np.ndarray:
        """`scores` × trait values, by Lord and Wingersky's (1984) recursion."""
        sums = np.ones((1, len(trait)))
        for chances, jumps in zip(self._chances(trait), self._jumps, strict=True):
            sums = _with_item(sums, chances, jumps)
        return sums

    def reaching(self, mark: float, trait: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """P(sum ≥ mark) at each trait value, and its derivative in the chance of passing each threshold."""
        size = max(2 * MOST_CELLS // (len(self.scores) * len(self.weights)), 1)
        found = [self._reaching(mark, trait[part]) for part in chunks(len(trait), size)]
        return np.concatenate([chance for chance, _ in found]), np.hstack([slope for _, slope in found])

    def _reaching(self, mark: float, trait: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The recursion runs forward to the sum before each item, then back to the chance of passing from there."""
        items = list(zip(self._chances(trait), self._jumps, strict=True))
        before = [np.ones((1, len(trait)))]
        for chances, jumps in items[:-1]:
            before.append(_with_item(before[-1], chances, jumps))
        onward = np.outer(reaches(self.scores, mark), np.ones(len(trait)))
        derivatives = []
        for (chances, jumps), sums in zip(items[::-1], before[::-1], strict=True):
            given = np.stack([onward[jump : jump + len(sums)] for jump in jumps])
            derivatives.append(np.diff(np.einsum("csq,sq->cq", given, sums), axis=0))
            onward = np.einsum("csq,cq->sq", given, chances)
        return onward[0], np.concatenate(derivatives[::-1])


def reaches(scores: np.ndarray, mark: float) -> np.ndarray:
    return scores >= mark - HAIR * max(abs(mark), 1)


def _with_item(sums: np.ndarray, chances: np.ndarray, jumps: list[int]) -> np.ndarray:
    longer = np.zeros((len(sums) + max(jumps), sums.shape[1]))
    for chance, jump in zip(chances, jumps, strict=True):
        longer[jump : jump + len(sums)] += chance * sums
    return longer
