"""Fitting the graded response model."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from typing import TypeVar, cast

import numpy as np

from core.common.lazy import lazy
from core.models.irt.fit import MAX_SLOPE, MODEL, IrtFit, need_few_parameters, too_steep
from core.models.irt.graded.curves import ItemCurves
from core.models.irt.graded.likelihood import GradedPoint, Likelihood
from core.models.irt.grid import Grid
from core.models.irt.patterns import Patterns
from core.models.newton import Maximum, invert, maximize, solve

C = TypeVar("C", bound=ItemCurves)

FINAL_PRECISION = 1e-5  # of the information matrix behind standard errors, as a share
# A longer climb is along a ridge, as with unrelated items. A rough matrix would take hundreds of tiny steps there.
ROUGH_EVALUATIONS = 10
COSTLY_INFORMATION = 5e6  # patterns × parameters²
LONGEST_STEP = 3.0  # in any parameter


@dataclass(frozen=True, eq=False)
class GradedFit(IrtFit):
    curves: ItemCurves
    likelihood: Likelihood
    guide: np.ndarray | None = None  # roughly `covariance`, if the fit was steered all the way by a neighbour's

    @property
    def name(self) -> str:
        if self.curves.is_binary:
            return "1PL" if self.curves.one_slope else "2PL"
        return "graded model with one slope" if self.curves.one_slope else "graded model"

    @property
    def _point(self) -> GradedPoint:
        return cast(GradedPoint, self.maximum.point)

    @lazy
    def covariance(self) -> np.ndarray:
        point = self._point
        is_exact = self.likelihood.is_information_cheap
        information = point.information if is_exact else point.information_to(FINAL_PRECISION)
        return invert(information, self.maximum.free, MODEL)

    def logliks(self) -> np.ndarray:
        return self.likelihood.logliks(self.maximum.parameters, self.grid)

    def scores(self) -> Iterator[np.ndarray]:
        return self.likelihood.scores(self.maximum.parameters, self.grid)

    def scores_along(self, direction: np.ndarray) -> np.ndarray:
        return self.likelihood.scores_along(direction, self.maximum.parameters, self.grid)

    def solve(self, gradient: np.ndarray) -> np.ndarray:
        """With a guide, a few products with the information take the place of forming and inverting it."""
        if self.guide is not None and self._point.times:
            solution = solve(self._point.times, gradient, self.guide, FINAL_PRECISION)
            if solution is not None:
                return solution
        return self.covariance @ gradient


def fit_graded(patterns: Patterns, start: ItemCurves, guide: np.ndarray | None = None) -> GradedFit:
    need_few_parameters(start)
    likelihood = Likelihood(patterns, start.one_slope)
    curves, grid, maximum = climb(likelihood, start, *slope_bounds(start), guide)
    if curves.slopes.sum() < 0:  # the trait's direction is arbitrary: let it point the way of most items
        turned = replace(curves, slopes=-curves.slopes)
        curves, grid, maximum = climb(likelihood, turned, *slope_bounds(start), None)
    is_costly = not likelihood.all_asked and len(patterns.counts) * len(curves.parameters) ** 2 > COSTLY_INFORMATION
    kept_guide = guide if is_costly and maximum.guide is guide else None
    return GradedFit(curves, patterns, grid, maximum, likelihood, kept_guide)


def slope_bounds(curves: ItemCurves) -> tuple[np.ndarray, np.ndarray]:
    """The lower and the upper bound of each parameter."""
    upper = np.full(len(curves.parameters), np.inf)
    upper[: curves.slope_count] = MAX_SLOPE
    return -upper, upper


def climb(
    likelihood: Likelihood, curves: C, lower: np.ndarray, upper: np.ndarray, guide: np.ndarray | None
) -> tuple[C, Grid, Maximum]:
    """Newton's method, on a finer grid whenever the solution turns out to need one."""
    grid = curves.grid()
    evaluations = count()

    def evaluate(parameters: np.ndarray) -> GradedPoint | None:
        precision = likelihood.step_precision if next(evaluations) < ROUGH_EVALUATIONS else FINAL_PRECISION
        return likelihood.point(grid, precision, parameters)

    def needs_finer_grid(parameters: np.ndarray) -> bool:
        return too_steep(parameters[: curves.slope_count], grid)

    coast = not likelihood.is_information_cheap
    while True:
        maximum = maximize(
            evaluate, curves.parameters, lower, upper, MODEL, LONGEST_STEP, needs_finer_grid, coast=coast, guide=guide
        )
        curves = curves.at(maximum.parameters)
        needed = curves.grid()
        if len(needed.nodes) <= len(grid.nodes):
            return curves, grid, maximum
        grid = needed
        guide = maximum.guide
