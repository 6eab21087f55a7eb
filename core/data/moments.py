"""Covariances, and the influence of each person on any function of them."""

import math
from dataclasses import dataclass

import numpy as np

from core.common.lazy import lazy

EVERYONE = slice(None)
TINY = 1e-12  # in place of the weight of nobody


class ScoreMoments:
    """Covariances of raw scores. With gaps each pair has its own people, means and count − 1, as in R and pandas.

    People's `weights` have a mean of 1. `counts` still counts rows; `masses` adds up their weights.
    """

    def __init__(self, scores: np.ndarray, weights: np.ndarray | None = None) -> None:
        self.scores = scores
        self.weights = weights
        gaps = np.isnan(scores)
        each = np.ones(len(scores)) if weights is None else weights
        self.has_gaps = bool(gaps.any())
        self.n = int((~gaps.all(axis=1)).sum()) if self.has_gaps else len(scores)
        # Centring first keeps the precision of scores with a large offset.
        if self.has_gaps:
            self.answered = (~gaps).astype(float)
            self.means = each @ np.where(gaps, 0.0, scores) / np.maximum(each @ self.answered, TINY)
            self.centred = np.where(gaps, 0.0, scores - self.means)
        else:
            self.answered = np.broadcast_to(1.0, scores.shape)
            self.means = each @ scores / max(each.sum(), TINY)
            self.centred = scores - self.means
        self._sums = self._sum(EVERYONE)
        self.counts, self.masses, self.divisors = self._sums[0], np.maximum(self._sums[1], TINY), _divisors(self._sums)
        self.pair_means = self._sums[2] / self.masses
        self.covariance = _covariance(self._sums)

    def weighted(self, values: np.ndarray, rows: np.ndarray | slice = EVERYONE) -> np.ndarray:
        """These people's values, or rows of values, times their weights."""
        return values if self.weights is None else (values.T * self.weights[rows]).T

    def _sum(self, rows: np.ndarray | slice) -> np.ndarray:
        """For each pair of items: its people, their weight, their sum on the first item, and their sum of products."""
        centred = self.centred[rows]
        sums = np.empty((4, centred.shape[1], centred.shape[1]))
        weighted = self.weighted(centred, rows)
        if self.has_gaps:
            answered = self.answered[rows]
            sums[0] = answered.T @ answered
            sums[2] = weighted.T @ answered
            sums[1] = sums[0] if self.weights is None else self.weighted(answered, rows).T @ answered
        else:
            ones = np.ones(len(centred))
            sums[0] = len(centred)
            sums[1] = self.weighted(ones, rows).sum()
            sums[2] = (ones @ weighted)[:, None]
        sums[3] = weighted.T @ centred
        return sums

    def covariance_of(self, rows: np.ndarray) -> np.ndarray:
        return _covariance(self._sum(rows))

    def covariance_without(self, rows: np.ndarray) -> np.ndarray:
        return _covariance(self._sums - self._sum(rows))

    def influence(self, gradient: np.ndarray, rows: np.ndarray | slice = EVERYONE) -> np.ndarray:
        """Each person's part in the sampling error of a function whose symmetric gradient in S is given."""
        scaled = gradient / self.divisors
        centred = self.centred[rows]
        expected = self.covariance * self.divisors / self.masses
        if not self.has_gaps:
            return self.weighted(np.einsum("ij,ij->i", centred @ scaled, centred) - np.sum(scaled * expected), rows)
        answered = self.answered[rows]
        linear = centred @ scaled - 2 * answered @ (scaled * self.pair_means)
        constant = answered @ (scaled * (self.pair_means * self.pair_means.T - expected))
        return self.weighted(np.einsum("ij,ij->i", linear, centred) + np.einsum("ij,ij->i", constant, answered), rows)

    def combined(self, coefficients: np.ndarray) -> "ScoreMoments":
        """The moments of weighted sums of the items, one a column. A sum that lacks an item is a gap."""
        sums = self.centred @ coefficients
        sums[(1 - self.answered) @ (coefficients != 0) > 0] = np.nan
        return ScoreMoments(sums, self.weights)


def _divisors(sums: np.ndarray) -> np.ndarray:
    counts, masses = sums[:2]
    return np.where(counts > 1, (counts - 1) * (masses / np.maximum(counts, 1)), 1)


def _covariance(sums: np.ndarray) -> np.ndarray:
    """A pair with under two people gets 0 here; `counts` tells the caller so."""
    counts, masses, totals, products = sums
    return (counts > 1) * (products - totals * totals.T / np.maximum(masses, TINY)) / _divisors(sums)


class MatrixMoments:
    """A covariance matrix S = root root' of n people whose scores are unknown."""

    has_gaps = False

    def __init__(self, root: np.ndarray, n: int) -> None:
        self.root = root
        self.n = n
        self.covariance = root @ root.T
        self.counts = np.full(self.covariance.shape, float(n))

    def influence(self, gradient: np.ndarray) -> np.ndarray:
        """A vector whose squared length is the normal-theory variance 2 tr((GS)²) / (n − 1).

        It is linear in G, so it subtracts just as people's influences do.
        """
        return math.sqrt(2 / (self.n - 1)) * (self.root.T @ gradient @ self.root).ravel()

    def combined(self, coefficients: np.ndarray) -> "MatrixMoments":
        return MatrixMoments(coefficients.T @ self.root, self.n)

    def normal_scores(self, seed: int) -> ScoreMoments:
        """Normal scores with exactly this matrix, for the methods that need people. Needs more people than items."""
        noise = np.random.default_rng(seed).standard_normal((self.n, len(self.root)))
        basis, _ = np.linalg.qr(noise - noise.mean(axis=0))
        return ScoreMoments(math.sqrt(self.n - 1) * basis @ matrix_root(self.covariance).T)


Moments = ScoreMoments | MatrixMoments


def matrix_root(covariance: np.ndarray) -> np.ndarray:
    values, vectors = np.linalg.eigh(covariance)
    return vectors * np.sqrt(np.maximum(values, 0))


def correlation(covariance: np.ndarray) -> np.ndarray:
    sd = np.sqrt(np.maximum(np.diag(covariance), np.finfo(float).tiny))
    return covariance / sd / sd[:, None]


@dataclass(frozen=True)
class Parts:
    """The weighted, and perhaps standardised, items that add up to a score."""

    covariance: np.ndarray
    weights: np.ndarray
    standardized: bool = False

    @lazy
    def factors(self) -> np.ndarray:
        if not self.standardized:
            return self.weights
        # An item can be constant within a fold or a subsample; there it counts for nothing.
        variances = np.diag(self.covariance)
        return self.weights / np.sqrt(np.where(variances > 1e-24 * variances.max(), variances, np.inf))

    @lazy
    def matrix(self) -> np.ndarray:
        return self.covariance * self.factors * self.factors[:, None]

    def item_gradient(self, gradient: np.ndarray) -> np.ndarray:
        """Carry a gradient in `matrix` back to one in the items' covariances."""
        back = gradient * self.factors * self.factors[:, None]
        if self.standardized:
            back -= np.diag((gradient * self.matrix).sum(axis=1) / np.diag(self.covariance))
        return back

    def weight_gradient(self, gradient: np.ndarray) -> np.ndarray:
        """Carry a gradient in `matrix` back to one in the weights."""
        unweighted = Parts(self.covariance, np.ones(len(self.weights)), self.standardized)
        return 2 * (gradient * unweighted.matrix) @ self.weights
