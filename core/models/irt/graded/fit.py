"""Fitting the graded response model."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np

from core.common.lazy import lazy
from core.models.irt.fit import MAX_SLOPE, MODEL, IrtFit, need_few_parameters, too_steep
from core.models.irt.graded.curves import ItemCurves
from core.models.irt.graded.likelihood import GradedPoint, Likelihood
from core.models.irt.patterns import Patterns
from core.models.newton import invert, maximize, solve

# Newton's steps need only a rough information matrix; standard errors get one that is exact to this share.
STEP_PRECISION = 0.05
FINAL_PRECISION = 1e-5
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
    def covariance(self) -> np.ndarray:  # type: ignore[override]
        point = self._point
        information = point.information if self.likelihood.all_asked else point.information_to(FINAL_PRECISION)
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
    """Newton's method, on a finer grid whenever the solution turns out to need one."""
    need_few_parameters(start)
    likelihood = Likelihood(patterns, start.one_slope)
    slopes = slice(start.slope_count)
    parameters = start.parameters
    bound = np.full(len(parameters), np.inf)
    bound[slopes] = MAX_SLOPE
    grid = start.grid()
    neighbours_guide = guide

    def needs_finer_grid(parameters: np.ndarray) -> bool:
        return too_steep(parameters[slopes], grid)

    climb = partial(maximize, model=MODEL, longest_step=LONGEST_STEP, give_way=needs_finer_grid)
    while True:
        evaluate = partial(likelihood.point, grid, STEP_PRECISION)
        maximum = climb(evaluate, parameters, -bound, bound, coast=not likelihood.all_asked, guide=guide)
        parameters = maximum.parameters.copy()
        guide = maximum.guide
        curves = start.at(maximum.parameters)
        needed = curves.grid()
        if len(needed.nodes) > len(grid.nodes):
            grid = needed
        elif parameters[slopes].sum() < 0:
            guide = None
            parameters[slopes] *= -1  # the trait's direction is arbitrary: let it point the way of most items
        else:
            break
    costly = not likelihood.all_asked and len(patterns.counts) * len(parameters) ** 2 > COSTLY_INFORMATION
    kept_guide = guide if costly and guide is neighbours_guide else None
    return GradedFit(curves, patterns, grid, maximum, likelihood, kept_guide)
