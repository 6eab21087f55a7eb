"""A model of several factors by maximum likelihood, from a matrix or from scores with or without missing answers."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.linalg import block_diag

from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.common.notice import Notice
from core.data.moments import Moments
from core.models.factor.incomplete import Incomplete
from core.models.factor.one_factor_fit import ERROR_FLOOR
from core.models.factor.several_factors import Correlated, Layout, SecondOrder, Solution, matrix_point
from core.models.newton import Maximum, Point, invert, maximize
from core.models.starts import climb_from_each

# A parameter with less than this share of the information that complete data would give it is not identified.
LEAST_INFORMATION = 1e-9


@dataclass(frozen=True, eq=False)
class Problem:
    """What is to be fitted. With missing answers, the pairwise `correlations` only start the fit."""

    moments: Moments
    correlations: np.ndarray
    incomplete: Incomplete | None


@dataclass(frozen=True, eq=False)
class SeveralFactors:
    """A fit to standardised items. A gradient lists the parameters of the `layout`."""

    problem: Problem
    layout: Layout
    parameters: np.ndarray
    loglik: float
    free_count: int  # less the means
    covariance: np.ndarray  # of the parameters, from the observed information

    @lazy
    def solution(self) -> Solution:
        return self.layout.at(self.parameters)

    @lazy
    def sd(self) -> np.ndarray:
        return np.sqrt(np.diag(self.problem.moments.covariance))

    @property
    def without_error(self) -> np.ndarray:
        """Which items' error variances are held at zero."""
        return np.diag(self.solution.errors) <= 2 * ERROR_FLOOR

    def directions(self, weights: np.ndarray) -> np.ndarray:
        """A factor's sign is arbitrary: 1 for each that rises with the weighted sum of its items, else −1."""
        return np.where((weights * self.sd) @ self.solution.loadings < 0, -1.0, 1.0)

    def on_general(self, weights: np.ndarray) -> np.ndarray:
        """Each factor's loading on the general factor, which points the way of the weighted sum."""
        layout, links, signs = self.layout, self.solution.links, self.directions(weights)
        if isinstance(layout, Correlated):  # two factors with equal loadings
            return signs * np.sqrt(max(signs.prod() * links[0], 0))
        gammas = layout.gammas(links) if isinstance(layout, SecondOrder) else np.eye(len(signs))[0]
        return -gammas if (weights * self.sd) @ self.solution.loadings @ gammas < 0 else gammas

    def _direction(self, gradient: np.ndarray) -> np.ndarray:
        return self.covariance[:, : len(gradient)] @ gradient

    def model_se(self, gradient: np.ndarray) -> float:
        return float(np.sqrt(max(gradient @ self._direction(gradient)[: len(gradient)], 0)))

    def influence(self, gradient: np.ndarray) -> np.ndarray:
        direction, moments = self._direction(gradient), self.problem.moments
        if self.problem.incomplete:
            return self.problem.incomplete.scores_along(self.layout, self.parameters, direction)
        precision = np.linalg.inv(self.solution.implied) / self.sd
        return moments.influence(moments.n / 2 * precision.T @ self.solution.change(direction) @ precision)


def not_identified(text: str, items: Iterable[str] = ()) -> Unavailable:
    return Unavailable(Notice("not_identified", "caution", text, tuple(items), brief="not identified"))


def fit_several(
    problem: Problem, layout: Layout, starts: list[np.ndarray], model: str, cure: str, ties: np.ndarray | None = None
) -> SeveralFactors:
    """The highest peak reached from the starts. With `ties`, the parameters are that matrix times the free ones."""
    k, n, (lower, upper) = len(layout.pattern), problem.moments.n, layout.bounds
    if ties is not None:
        starts = [np.linalg.lstsq(ties, start)[0] for start in starts]
        lower, upper = lower[ties.argmax(axis=0)], upper[ties.argmax(axis=0)]
    free_count = len(lower)

    def climb(evaluate: Callable[[np.ndarray], Point | None], start: np.ndarray) -> Maximum:
        unbounded = np.full(len(start) - free_count, np.inf)  # the means
        evaluate = evaluate if ties is None else partial(_tied_point, evaluate, ties)
        return maximize(evaluate, start, np.append(lower, -unbounded), np.append(upper, unbounded), model, 0.5)

    with suppress(Unavailable):
        peaks = climb_from_each(partial(climb, partial(matrix_point, layout, problem.correlations, n)), starts)
        peak = max(peaks, key=lambda each: each.point.loglik)
        if problem.incomplete:
            ties = None if ties is None else block_diag(ties, np.eye(k))
            peak = climb(partial(problem.incomplete.point, layout), np.append(peak.parameters, np.zeros(k)))
        invert(peak.point.fallback, peak.free, model)  # a ridge is exactly flat only in the expected information
        parameters, covariance = peak.parameters, invert(peak.point.information, peak.free, model)
        if (np.diag(covariance) * np.diag(peak.point.fallback)).max() < 1 / LEAST_INFORMATION:
            if ties is not None:
                parameters, covariance = ties @ parameters, ties @ covariance @ ties.T
            return SeveralFactors(problem, layout, parameters, peak.point.loglik, free_count, covariance)
    raise not_identified(f"The {model} is not identified in these data: no one solution fits best. {cure}")


def _tied_point(evaluate: Callable[[np.ndarray], Point | None], ties: np.ndarray, free: np.ndarray) -> Point | None:
    if (point := evaluate(ties @ free)) is None:
        return None
    return Point(point.loglik, point.gradient @ ties, ties.T @ point.information @ ties, ties.T @ point.fallback @ ties)
