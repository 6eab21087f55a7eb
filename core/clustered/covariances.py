"""The items' covariances within and between clusters, by the analysis of variance.

With G clusters and n rows, W is the pooled within-cluster covariance and B = (M − W) / c, where M is the mean square
between clusters and c = (n − Σ n_g² / n) / (G − 1). Each sum of squares is set against its expectation, which carries
over to people's weights and, pair by pair, to missing answers. Neither matrix need be positive definite.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.data.moments import TINY, MatrixMoments, ScoreMoments
from core.data.sampling import Sampling
from core.data.scores import Scores, remembered
from core.runtime.progress import checkpoint

CELLS_AT_ONCE = 200_000
FEWEST_CLUSTERS = 3


class _Terms(NamedTuple):
    """For each of some clusters, and each pair of items."""

    inside: np.ndarray  # the products of deviations from the cluster's means
    inside_df: np.ndarray  # how many times W they are expected to be
    outside: np.ndarray  # the products of the means' deviations from everyone's
    outside_df: np.ndarray  # how many times W they are expected to be,
    outside_size: np.ndarray  # and how many times B


class Decomposition:
    def __init__(self, moments: ScoreMoments, sampling: Sampling) -> None:
        self._moments = moments
        self._clusters = np.asarray(sampling.clusters)
        self._weights = moments.weighted(np.ones(sampling.n))
        self.sizes = np.bincount(self._clusters)
        totals = [0.0] * len(_Terms._fields)
        for _, terms in self._terms():
            totals = [total + each.sum(axis=0) for total, each in zip(totals, terms, strict=True)]
        self._totals = sums = _Terms(*np.broadcast_arrays(*totals))
        self.is_determined = (sums.inside_df > 1e-9) & (sums.outside_size > 1e-9)
        self.within = sums.inside / np.maximum(sums.inside_df, TINY)
        self.between = (sums.outside - sums.outside_df * self.within) / np.maximum(sums.outside_size, TINY)

    @lazy
    def _batches(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Some clusters of one size, with their rows: such clusters are one stack of small matrices."""
        order = np.argsort(self._clusters, kind="stable")
        starts = np.cumsum(self.sizes) - self.sizes
        k = len(self._moments.covariance)
        batches = []
        for size in np.unique(self.sizes):
            alike = np.flatnonzero(self.sizes == size)
            most = 1 + CELLS_AT_ONCE // (k * max(k, size))
            for clusters in np.split(alike, range(most, len(alike), most)):
                batches.append((clusters, order[starts[clusters, None] + np.arange(size)]))
        return batches

    def _terms(self) -> Iterator[tuple[np.ndarray, _Terms]]:
        moments = self._moments
        for clusters, rows in self._batches:
            checkpoint()
            scores = moments.centred[rows]
            weights = self._weights[rows, None]
            answered = moments.answered[rows] if moments.has_gaps else np.ones_like(weights)
            mass, squares = ((power * answered).mT @ answered for power in (weights, weights**2))
            means = (weights * scores).mT @ answered / np.maximum(mass, TINY)
            spent = squares / np.maximum(mass, TINY)
            apart = means - moments.pair_means
            rest = 1 - mass / moments.masses
            inside = (weights * scores).mT @ scores - mass * means * means.mT
            several = mass - spent > 1e-9 * mass  # a lone row is to have no part in W at all, not a rounding error
            yield (
                clusters,
                _Terms(several * inside, several * (mass - spent), mass * apart * apart.mT, spent * rest, mass * rest),
            )

    @lazy
    def _cluster_weights(self) -> np.ndarray:
        weights = np.bincount(self._clusters, self._weights) / self.sizes
        return weights / weights.sum()

    @lazy
    def inverse_size(self) -> float:
        """1 / ñ, for the harmonic mean size ñ: the share of W that is left in a typical cluster's mean."""
        return float(self._cluster_weights @ (1 / self.sizes))

    def influence(self, by_within: np.ndarray, by_between: np.ndarray | float = 0, by_size: float = 0) -> np.ndarray:
        """On a function with these gradients in W, B and `inverse_size`. A cluster's rows share its part equally."""
        on_outside = by_between / self._totals.outside_size
        on_inside = (by_within - on_outside * self._totals.outside_df) / self._totals.inside_df
        parts = by_size * self._cluster_weights * (1 / self.sizes - self.inverse_size)
        for clusters, terms in self._terms():
            inside = terms.inside - terms.inside_df * self.within
            outside = terms.outside - terms.outside_df * self.within - terms.outside_size * self.between
            parts[clusters] += np.tensordot(inside, on_inside) + np.tensordot(outside, on_outside)
        return (parts / self.sizes)[self._clusters]


class WithinMoments(MatrixMoments):
    """W as a matrix that a model can be fitted to. Its influences are those of the rows behind it."""

    def __init__(self, found: Decomposition) -> None:
        self.covariance = found.within
        self.n = int((found.sizes - 1).sum()) + 1
        self._influence: Callable[[np.ndarray], np.ndarray] = found.influence

    def influence(self, gradient: np.ndarray) -> np.ndarray:
        return self._influence(gradient)


@remembered
def decomposition(scores: Scores) -> Decomposition:
    what = "Reliability within and between clusters"
    sampling = scores.sampling
    scores.need_items(2, what)
    if sampling.units < FEWEST_CLUSTERS:
        raise Unavailable(f"{what} needs at least {FEWEST_CLUSTERS} clusters, and there are {sampling.units}.")
    if sampling.units == sampling.n:
        raise Unavailable(f"{what} needs clusters of more than one row, and these people are all in clusters of one.")
    found = Decomposition(scores.need_scores(what), sampling)
    if not found.is_determined.all():
        first, second = (scores.labels[place] for place in np.argwhere(~found.is_determined)[0])
        asked = f"“{first}”" if first == second else f"both “{first}” and “{second}”"
        raise Unavailable(f"Too few rows of the same cluster have an answer to {asked}. Switch that item off.")
    return found
