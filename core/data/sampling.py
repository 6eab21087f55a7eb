"""How the people were sampled. Nothing else turns influences into a variance, or draws people at random."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from core.common.checks import suggestion
from core.common.errors import InputError, Unavailable
from core.common.lazy import lazy
from core.common.phrases import counted
from core.data.responses import Responses

FOLDS = 5
FEWEST_FOR_FOLDS = 20
FEWEST_EFFECTIVE = 1.5  # people of equal weight; fewer round to one

_known: WeakKeyDictionary[Responses, dict[tuple[str, str], "Sampling"]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Sampling:
    """`n` rows, drawn independently or in whole clusters, with equal or unequal weights.

    A *unit* is what was drawn independently: a cluster, or else a row. An influence already includes its row's weight.
    For a matrix the rows are unknown, and influences are those of `MatrixMoments`.
    """

    n: int
    clusters: np.ndarray | None = None  # each row's cluster, numbered from 0
    weights: np.ndarray | None = None  # with a mean of 1
    is_matrix: bool = False
    unnamed: np.ndarray | None = None  # which rows are a cluster of their own for want of a value

    @classmethod
    def of(cls, data: Responses, cluster: str = "", weights: str = "") -> "Sampling":
        """From the columns with these names, if any."""
        if data.scores is None and (cluster or weights):
            raise InputError("Clusters and people's weights need raw data, and this is a matrix. Load the item scores.")
        known = _known.setdefault(data, {})
        if (cluster, weights) not in known:
            clusters, unnamed = _clusters(data, cluster) if cluster else (None, None)
            given = _weights(data, weights) if weights else None
            known[cluster, weights] = cls(data.n, clusters, given, data.scores is None, unnamed)
        return known[cluster, weights]

    def take(self, rows: np.ndarray) -> "Sampling":
        if self.is_matrix:
            return self
        clusters = None if self.clusters is None else np.unique(self.clusters[rows], return_inverse=True)[1]
        weights = None if self.weights is None or not len(rows) else self.weights[rows] / self.weights[rows].mean()
        return Sampling(len(rows), clusters, weights, unnamed=None if self.unnamed is None else self.unnamed[rows])

    @property
    def is_simple(self) -> bool:
        return self.clusters is None and self.weights is None

    @property
    def effective_n(self) -> float:
        """Kish's: so many rows of equal weight would give as exact a mean."""
        return self.n if self.weights is None else float(self.n**2 / (self.weights @ self.weights))

    @property
    def is_one_person(self) -> bool:
        """Whether one weight so outweighs the rest that there is nobody to compare that person with."""
        return self.n >= 2 and self.effective_n < FEWEST_EFFECTIVE

    def need_people(self, what: str) -> None:
        if self.is_one_person:
            raise Unavailable(
                f"{what} needs at least 2 people, and one weight is so large that these {self.n:,} count as about one. "
                "Check the weights, or trim the largest."
            )

    @property
    def without_cluster(self) -> int:
        return 0 if self.unnamed is None else int(self.unnamed.sum())

    @lazy
    def units(self) -> int:
        return self.n if self.clusters is None else int(self.clusters.max(initial=-1)) + 1

    @property
    def interval_name(self) -> str:
        return "normal-theory" if self.is_matrix else "robust" if self.clusters is None else "cluster-robust"

    def by_unit(self, influence: np.ndarray) -> np.ndarray:
        """The independent parts of a figure's error, or of one figure a column. Their squares sum to its variance."""
        if self.clusters is None:
            return influence
        totals = np.zeros((self.units, *influence.shape[1:]))
        np.add.at(totals, self.clusters, influence)
        return _unbiased(totals)

    def se(self, influence: np.ndarray) -> float:
        return float(np.linalg.norm(self.by_unit(influence)))

    def covariance(self, blocks: Iterable[np.ndarray]) -> np.ndarray:
        """Of several figures, from their influences: a column each, and a block of rows at a time."""
        if self.clusters is not None:
            blocks = [self.by_unit(np.concatenate(list(blocks)))]
        return np.asarray(sum(block.T @ block for block in blocks))

    def degrees_of_freedom(self, influence: np.ndarray) -> float:
        """Satterthwaite's, for the variance Σu²: few when a handful of units make most of it."""
        if self.is_matrix:
            return math.inf
        parts = self.by_unit(influence)
        parts = parts[parts != 0]
        squares = (parts / np.abs(parts).max(initial=0)) ** 2  # scaled, as huge influences would overflow
        if len(squares) < 2:
            return 1.0
        spread = len(squares) * squares.var()
        return float(min(len(squares) - 1, 2 * squares.sum() ** 2 / spread if spread > 0 else math.inf))

    def rows_of(self, units: np.ndarray) -> np.ndarray:
        """The rows of these units, as often as each is listed."""
        return units if self.clusters is None else np.concatenate([self._members[unit] for unit in units])

    @lazy
    def _members(self) -> list[np.ndarray]:
        clusters = np.asarray(self.clusters)
        return np.split(np.argsort(clusters, kind="stable"), np.cumsum(np.bincount(clusters))[:-1])

    def folds(self, seed: int) -> list[np.ndarray]:
        """Units shuffled into folds, since files are often sorted."""
        if self.n < FEWEST_FOR_FOLDS:
            raise Unavailable(f"Checking a choice on held-out people needs at least {FEWEST_FOR_FOLDS} people.")
        if self.units < FOLDS:
            raise Unavailable(f"Checking a choice on held-out people needs at least {FOLDS} clusters.")
        shuffled = np.random.default_rng(seed).permutation(self.units)
        return [self.rows_of(units) for units in np.array_split(shuffled, FOLDS)]

    def resample(self, seed: int, number: int) -> np.ndarray:
        """The rows of one bootstrap resample."""
        return self.rows_of(np.random.default_rng([seed, number]).integers(self.units, size=self.units))

    def subsample(self, size: int, rng: np.random.Generator) -> np.ndarray:
        """About `size` rows, without replacement."""
        return self.rows_of(rng.choice(self.units, max(round(size * self.units / self.n), 1), replace=False))

    def held_out(self, share: float, seed: int) -> np.ndarray:
        # Saved work names its held-out people by seed alone, and only this generator's stream is fixed for good.
        units = np.random.RandomState(seed).permutation(self.units)[: round(self.units * share)]
        return np.sort(self.rows_of(units)) if len(units) else units


def _unbiased(totals: np.ndarray) -> np.ndarray:
    """The totals of G clusters sum to zero, so only G − 1 of them are free."""
    count = int(totals.reshape(len(totals), -1).any(axis=1).sum())
    return totals * math.sqrt(count / max(count - 1, 1))


def _clusters(data: Responses, column: str) -> tuple[np.ndarray, np.ndarray]:
    """Numbered in order of appearance; and the rows without a value, each of which is a cluster of its own."""
    numbers = dict[object, int]()
    texts = data.texts(column)
    clusters = np.array([numbers.setdefault(text or row, len(numbers)) for row, text in enumerate(texts)])
    if len(numbers) == 1:
        raise InputError(f"“{column}” has one value, so there is only one cluster. Choose a column with several.")
    return clusters, texts == ""


def _weights(data: Responses, column: str) -> np.ndarray:
    if data.scores is None or column not in data.columns:
        raise InputError(f"There is no column of numbers “{column}” for weights. {suggestion(column, data.columns)}")
    weights = data.scores[:, data.positions([column])[0]]
    for faulty, fault in ((np.isnan(weights), "missing"), (weights < 0, "negative")):
        if faulty.any():
            raise InputError(
                f"The weight in “{column}” is {fault} in {counted(int(faulty.sum()), 'row')}, first for person "
                f"{faulty.argmax() + 1:,}. Give everyone a weight of 0 or more; 0 leaves a person out."
            )
    if not weights.any():
        raise InputError(f"The weights in “{column}” are all zero, so nobody would count. Choose another column.")
    return (scaled := weights / weights.max()) / scaled.mean()
