"""The marginal likelihood of the graded response model, with its exact derivatives.

With P_t = expit(slope θ + intercept_t) for the thresholds of an item, the chance of the category between
thresholds t and t + 1 is P_t (1 − P_{t+1}) (1 − exp(intercept_{t+1} − intercept_t)). So an answer acts as two
binary items, one passed and one failed, times a term free of θ, and one set of matrix products serves binary,
ordered and mixed tests with or without gaps. The parameters are the slopes, then the intercepts.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from core.common.lazy import lazy
from core.models.irt.curves import expit
from core.models.irt.graded.answer_sums import DenseSums, SparseSums, answers, sums_of
from core.models.irt.graded.information import missing_by_expansion, missing_when_all_asked
from core.models.irt.grid import Grid
from core.models.irt.patterns import GAP, Patterns
from core.models.newton import Matrix, Point
from core.runtime.progress import checkpoint, chunks

CHUNK = 4096  # patterns
# Numbers near the least that a float can hold are very slow to multiply, so these floors keep them out.
LEAST_LOG_CHANCE = -600.0
NEGLIGIBLE = 1e-22  # in a posterior


class _Part(NamedTuple):
    counts: np.ndarray
    codes: np.ndarray
    sums: DenseSums | SparseSums


class _Chunk:
    """Some patterns, with the chance of each at each node, from the logs of those chances (nodes × patterns)."""

    def __init__(self, part: _Part, grid: Grid, log_chances: np.ndarray) -> None:
        self.counts, self.codes, self.sums = part
        # Finding each pattern's own peak takes several passes. Only very long tests need it.
        shift = 0.0
        if log_chances[len(grid.nodes) // 2].min() < LEAST_LOG_CHANCE / 2:
            shift = log_chances.max(axis=0)
            log_chances -= shift
        chances = np.exp(np.maximum(log_chances, LEAST_LOG_CHANCE, out=log_chances), out=log_chances)
        totals = grid.weights @ chances
        self.logliks = np.log(totals) + shift
        # The posterior is the product of these three. Most steps of a climb never need it multiplied out.
        self._factors: tuple[np.ndarray, Any, Any] = (chances, grid.weights[:, None], 1 / totals)

    def expected_counts(self) -> tuple[np.ndarray, np.ndarray]:
        """How many of these people at each node passed, and met, each threshold."""
        chances, by_node, by_pattern = self._factors
        passed, met = self.sums.of_thresholds(chances * (self.counts * by_pattern))
        return passed * np.transpose(by_node), met * np.transpose(by_node)

    @lazy
    def posterior(self) -> np.ndarray:
        """Nodes run down the rows, so that sums over them are passes along memory."""
        chances, by_node, by_pattern = self._factors
        posterior = np.multiply(chances, by_pattern, order="C")
        posterior *= by_node
        np.maximum(posterior, NEGLIGIBLE, out=posterior)
        self._factors = (posterior, 1.0, 1.0)  # a fit that is kept then holds one large array, not two
        return posterior


class GradedPoint(Point):
    """`information_to` gives the information to another precision. `times` multiplies it by a direction, in single
    precision, for the price of a gradient.
    """

    def __init__(
        self,
        loglik: float,
        gradient: np.ndarray,
        precision: float,
        information_to: Callable[[float], np.ndarray],
        fallback: Matrix,
        times: Callable[[np.ndarray], np.ndarray] | None = None,
    ) -> None:
        super().__init__(loglik, gradient, partial(information_to, precision), fallback)
        self.information_to = information_to
        self.times = times


class Likelihood:
    step_precision = 0.05  # Newton's steps need only a rough information matrix

    def __init__(self, patterns: Patterns, one_slope: bool) -> None:
        self._sizes = sizes = tuple(len(levels) - 1 for levels in patterns.levels)
        self.item_of = np.repeat(np.arange(len(sizes)), sizes)
        self.slope_of = np.zeros_like(self.item_of) if one_slope else self.item_of
        self.slope_count = int(self.slope_of[-1]) + 1
        self.inner = np.flatnonzero(self.item_of[:-1] == self.item_of[1:])  # thresholds with another above them
        self.all_asked = max(sizes) == 1 and patterns.codes.min() > GAP  # everyone met every threshold
        self._to_slopes = np.eye(self.slope_count, dtype=np.float32)[self.slope_of]
        self._parts = [
            _Part(patterns.counts[rows], patterns.codes[rows], sums_of(patterns.codes[rows], sizes))
            for rows in chunks(len(patterns.counts), CHUNK)
        ]
        self._last: tuple[object, _Chunk] | None = None

    @property
    def is_information_cheap(self) -> bool:
        """If so, it is exact whatever the precision."""
        return self.all_asked

    def unpack(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The slope and the intercept of each threshold."""
        return parameters[self.slope_of], parameters[self.slope_count :][: len(self.slope_of)]

    def by_slope(self, per_threshold: np.ndarray) -> np.ndarray:
        """Add up the thresholds that share a slope, along the last axis."""
        return per_threshold if self.slope_count == len(self.slope_of) else per_threshold @ self._to_slopes

    def logits(self, parameters: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        slopes, intercepts = self.unpack(parameters)
        return np.outer(slopes, nodes) + intercepts[:, None]

    def _widths(self, parameters: np.ndarray) -> np.ndarray:
        intercepts = parameters[self.slope_count :]
        return intercepts[self.inner] - intercepts[self.inner + 1]

    def _log_terms(self, parameters: np.ndarray, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """At a known trait, what passing and what meeting each threshold add to the log-likelihood."""
        if_passed = self.logits(parameters, nodes)
        if_met = -np.maximum(if_passed, 0) - np.log1p(np.exp(-np.abs(if_passed)))
        if_passed[self.inner] += np.log(-np.expm1(-self._widths(parameters)))[:, None]
        return if_passed, if_met

    def _posteriors(self, parameters: np.ndarray, grid: Grid) -> Iterator[_Chunk]:
        """If there is only one chunk, it is kept: the information and the influences ask for it again."""
        asked = parameters.tobytes(), len(grid.nodes)
        last = self._last
        if last and last[0] == asked:
            yield last[1]
            return
        if_passed, if_met = self._log_terms(parameters, grid.nodes)
        for part in self._parts:
            checkpoint()
            chunk = _Chunk(part, grid, part.sums.of_patterns(if_passed, if_met))
            if len(self._parts) == 1:
                self._last = asked, chunk
            yield chunk

    def logliks(self, parameters: np.ndarray, grid: Grid) -> np.ndarray:
        return np.concatenate([chunk.logliks for chunk in self._posteriors(parameters, grid)])

    def scores(self, parameters: np.ndarray, grid: Grid) -> Iterator[np.ndarray]:
        """The gradient of each pattern's log-likelihood, a chunk at a time."""
        curves = expit(self.logits(parameters, grid.nodes))
        by_width = 1 / np.expm1(self._widths(parameters))
        for chunk in self._posteriors(parameters, grid):
            passed, asked = (each.T for each in answers(chunk.codes, self._sizes))
            mean = grid.nodes @ chunk.posterior
            slope = passed * mean[:, None] - asked * (chunk.posterior.T @ (curves * grid.nodes).T)
            intercept = passed - asked * (chunk.posterior.T @ curves.T)
            between = passed[:, self.inner] * by_width
            intercept[:, self.inner] += between
            intercept[:, self.inner + 1] -= between
            yield np.hstack([self.by_slope(slope), intercept])

    def _along(self, direction: np.ndarray, parameters: np.ndarray, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
        """At a known trait, what passing and what meeting each threshold add to the score in this direction."""
        if_passed = self.logits(direction, grid.nodes)
        if_met = -expit(self.logits(parameters, grid.nodes)) * if_passed
        if_passed[self.inner] += (self._widths(direction) / np.expm1(self._widths(parameters)))[:, None]
        return if_passed, if_met

    def scores_along(self, direction: np.ndarray, parameters: np.ndarray, grid: Grid) -> np.ndarray:
        """`scores` times one direction, without forming them."""
        terms = self._along(direction, parameters, grid)
        posteriors = self._posteriors(parameters, grid)
        return np.concatenate([np.einsum("qi,qi->i", at.posterior, at.sums.of_patterns(*terms)) for at in posteriors])

    def _gradient(self, surplus: np.ndarray, by_width: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        """From derivatives in each threshold's logit at each node, and in the widths between thresholds."""
        by_intercept = surplus.sum(axis=1)
        by_intercept[self.inner] += by_width
        by_intercept[self.inner + 1] -= by_width
        return np.concatenate([self.by_slope(surplus @ nodes), by_intercept])

    def _expected_counts(self, parameters: np.ndarray, grid: Grid) -> tuple[float, np.ndarray, np.ndarray]:
        """The log-likelihood, and how many people at each node passed and met each threshold."""
        loglik = 0.0
        passed = np.zeros((len(self.item_of), len(grid.nodes)))
        met = np.zeros_like(passed)
        for chunk in self._posteriors(parameters, grid):
            loglik += float(chunk.counts @ chunk.logliks)
            sums = chunk.expected_counts()
            passed += sums[0]
            met += sums[1]
        return loglik, passed, met

    def point(self, grid: Grid, precision: float, parameters: np.ndarray) -> GradedPoint | None:
        """The information, which costs several times the rest, is worked out only if it is asked for."""
        widths = self._widths(parameters)
        nodes = grid.nodes
        if (widths <= 0).any():
            return None
        curves = expit(self.logits(parameters, nodes))
        loglik, passing, met = self._expected_counts(parameters, grid)
        by_width = passing[self.inner].sum(axis=1) / np.expm1(widths)
        spread = met * curves * (1 - curves)
        width_information = by_width / -np.expm1(-widths)
        known = partial(self._with_known_traits, nodes, spread, width_information)

        def information(precision: float) -> np.ndarray:
            """Louis's identity: that of known traits, less the posterior covariance of the scores."""
            total = known()
            small = precision * spread.sum(axis=1) / len(self._parts) + 1e-9
            for chunk in self._posteriors(parameters, grid):
                shared = chunk.counts, chunk.posterior, curves, nodes, self._to_slopes
                if self.all_asked:
                    total -= missing_when_all_asked(chunk.codes, *shared)
                else:
                    total -= missing_by_expansion(answers(chunk.codes, self._sizes), *shared, small)
            return total

        def times(direction: np.ndarray) -> np.ndarray:
            """The same identity along one direction."""
            surplus = spread * self.logits(direction, nodes)
            by_width = width_information * self._widths(direction)
            terms = self._along(direction, parameters, grid)
            for chunk in self._posteriors(parameters, grid):
                scores = chunk.sums.of_patterns(*(each.astype(np.float32) for each in terms))
                posterior = np.empty_like(scores)  # laid out alike, which makes the passes quick
                posterior[:] = chunk.posterior
                scores -= np.einsum("qi,qi->i", posterior, scores)
                scores *= posterior
                scores *= chunk.counts.astype(np.float32)
                passing, met = chunk.sums.of_thresholds(scores)
                surplus -= passing - met * curves
                by_width -= passing[self.inner].sum(axis=1) / np.expm1(widths)
            return self._gradient(surplus, by_width, nodes)

        gradient = self._gradient(passing - met * curves, by_width, nodes)
        return GradedPoint(loglik, gradient, precision, information, known, times)

    def _with_known_traits(self, nodes: np.ndarray, spread: np.ndarray, width_information: np.ndarray) -> np.ndarray:
        s = self.slope_count
        below = self.slope_count + self.inner
        above = self.slope_count + self.inner + 1
        known = np.diag(np.concatenate([self.by_slope(spread @ nodes**2), spread.sum(axis=1)]))
        known[s:, :s] = self._to_slopes * (spread @ nodes)[:, None]
        known[:s, s:] = known[s:, :s].T
        for one, other in ((below, above), (above, below)):
            known[one, one] += width_information
            known[one, other] -= width_information
        return known
