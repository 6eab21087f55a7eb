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
from core.data.moments import Moments, ScoreMoments
from core.models.factor.incomplete import Incomplete
from core.models.factor.one_factor_fit import ERROR_FLOOR
from core.models.factor.several_factors import Correlated, Layout, SecondOrder, Solution, matrix_point
from core.models.newton import Maximum, Point, invert, maximize, quasi_newton, solve
from core.models.starts import climb_from_each

# A parameter with less than this share of the information that complete data would give it is not identified.
LEAST_INFORMATION = 1e-9
# From this many parameters, the information matrix costs more than all the gradients that can take its place.
MANY_PARAMETERS = 100
PRECISION = 1e-5  # of an influence that is found without that matrix
NUDGE = 1e-6  # the step in the parameters over which the gradient's change stands for a product with it


@dataclass(frozen=True, eq=False)
class Problem:
    """What is to be fitted. With missing answers, the pairwise `correlations` only start the fit."""

    moments: Moments
    correlations: np.ndarray
    incomplete: Incomplete | None

    def point(self, layout: Layout, parameters: np.ndarray) -> Point | None:
        if self.incomplete:
            return self.incomplete.point(layout, parameters)
        return matrix_point(layout, self.correlations, self.moments.n, parameters)


@dataclass(frozen=True, eq=False)
class SeveralFactors:
    """A fit to standardised items. A gradient lists the parameters of the `layout`."""

    problem: Problem
    layout: Layout
    parameters: np.ndarray
    loglik: float
    free_count: int  # less the means
    known_covariance: np.ndarray | None = None
    guide: np.ndarray | None = None  # roughly `covariance`, if the fit came from a neighbour's and never formed its own

    def _point(self, parameters: np.ndarray) -> Point:
        point = self.problem.point(self.layout, parameters)
        if point is None:
            raise not_identified("The factor model is not identified in these data: no one solution fits best.")
        return point

    @lazy
    def covariance(self) -> np.ndarray:
        """Of the parameters, from the observed information."""
        if self.known_covariance is not None:
            return self.known_covariance
        return invert(self._point(self.parameters).information, np.ones(len(self.parameters), bool), "factor model")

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
        layout = self.layout
        links = self.solution.links
        signs = self.directions(weights)
        if isinstance(layout, Correlated):  # two factors with equal loadings
            return signs * np.sqrt(max(signs.prod() * links[0], 0))
        gammas = layout.gammas(links) if isinstance(layout, SecondOrder) else np.eye(len(signs))[0]
        return -gammas if (weights * self.sd) @ self.solution.loadings @ gammas < 0 else gammas

    def _direction(self, gradient: np.ndarray) -> np.ndarray:
        """The covariance times a gradient."""
        target = np.append(gradient, np.zeros(len(self.parameters) - len(gradient)))
        if self.guide is None or not target.any():
            return self.covariance @ target
        at_peak = self._point(self.parameters).gradient

        def times_information(step: np.ndarray) -> np.ndarray:
            length = NUDGE / np.abs(step).max()
            return (at_peak - self._point(self.parameters + length * step).gradient) / length

        direction = solve(times_information, target, self.guide, PRECISION)
        return self.covariance @ target if direction is None else direction

    def model_se(self, gradient: np.ndarray) -> float:
        return float(np.sqrt(max(gradient @ self._direction(gradient)[: len(gradient)], 0)))

    def gradients(self, directions: np.ndarray | None = None) -> np.ndarray:
        """Each person's weighted gradient of the log-likelihood: all of it, or along each column of `directions`."""
        moments = self.problem.moments
        assert isinstance(moments, ScoreMoments)
        people = self.problem.incomplete or Incomplete(moments)
        absent_means = self.layout.size + len(self.sd) - len(self.parameters)
        parameters = np.pad(self.parameters, (0, absent_means))
        if directions is None:
            return people.gradients(self.layout, parameters)
        return people.gradients(self.layout, parameters, np.pad(directions, ((0, absent_means), (0, 0))))

    def influences(self, gradients: np.ndarray) -> Iterable[np.ndarray]:
        """On several figures, from a column of `gradients` for each."""
        if isinstance(self.problem.moments, ScoreMoments):
            return self.gradients(self.covariance[:, : len(gradients)] @ gradients).T
        return map(self.influence, gradients.T)

    def influence(self, gradient: np.ndarray) -> np.ndarray:
        direction = self._direction(gradient)
        moments = self.problem.moments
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
    k = len(layout.pattern)
    lower, upper = layout.bounds
    if ties is not None:
        starts = [np.linalg.lstsq(ties, start)[0] for start in starts]
        lower = lower[ties.argmax(axis=0)]
        upper = upper[ties.argmax(axis=0)]
    free_count = len(lower)

    def climb(
        evaluate: Callable[[np.ndarray], Point | None], start: np.ndarray, guide: np.ndarray | None = None
    ) -> Maximum:
        unbounded = np.full(len(start) - free_count, np.inf)  # the means
        evaluate = evaluate if ties is None else partial(_tied_point, evaluate, ties)
        limits = np.append(lower, -unbounded), np.append(upper, unbounded)
        return maximize(evaluate, start, *limits, model, 0.5, coast=free_count >= MANY_PARAMETERS, guide=guide)

    with suppress(Unavailable):
        of_matrix = partial(matrix_point, layout, problem.correlations, problem.moments.n)
        peak = max(climb_from_each(partial(climb, of_matrix), starts), key=lambda each: each.point.loglik)
        if problem.incomplete:
            # With few gaps, the parameters and the means vary much as they would with none.
            guide = None if peak.guide is None else block_diag(peak.guide, problem.correlations / problem.moments.n)
            ties = None if ties is None else block_diag(ties, np.eye(k))
            peak = climb(partial(problem.point, layout), np.append(peak.parameters, np.zeros(k)), guide)
        invert(peak.point.fallback, peak.free, model)  # a ridge is exactly flat only in the expected information
        parameters = peak.parameters
        covariance = invert(peak.point.information, peak.free, model)
        if (np.diag(covariance) * np.diag(peak.point.fallback)).max() < 1 / LEAST_INFORMATION:
            if ties is not None:
                parameters = ties @ parameters
                covariance = ties @ covariance @ ties.T
            return SeveralFactors(problem, layout, parameters, peak.point.loglik, free_count, covariance)
    raise not_identified(f"The {model} is not identified in these data: no one solution fits best. {cure}")


def refit(whole: SeveralFactors, kept: np.ndarray, problem: Problem, layout: Layout) -> SeveralFactors | None:
    """The same model on the `kept` items, reached from the fit to all without any information matrix.

    Each item must have one loading, and no correlated error. None if the peak is on a bound or not close by.
    """
    links = np.ones(len(layout.link_limits), bool)
    means = kept if problem.incomplete else np.empty(0, bool)
    places = np.flatnonzero(np.concatenate([kept, links, kept, means]))
    if not np.diag(whole.covariance).all():  # it is on a bound
        return None
    guide = whole.covariance[np.ix_(places, places)]
    lower, upper = layout.bounds

    def inside(parameters: np.ndarray) -> Point | None:
        own = parameters[: layout.size]
        return problem.point(layout, parameters) if ((lower < own) & (own < upper)).all() else None

    start = whole.parameters[places]
    first = inside(start)
    if first is None:
        return None
    parameters, point, arrived = quasi_newton(inside, start, first, guide)
    return SeveralFactors(problem, layout, parameters, point.loglik, layout.size, guide=guide) if arrived else None


def _tied_point(evaluate: Callable[[np.ndarray], Point | None], ties: np.ndarray, free: np.ndarray) -> Point | None:
    point = evaluate(ties @ free)
    if point is None:
        return None
    return Point(point.loglik, point.gradient @ ties, ties.T @ point.information @ ties, ties.T @ point.fallback @ ties)
