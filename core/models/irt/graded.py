"""The graded response model (Samejima, 1969) by marginal maximum likelihood. The 2PL is its two-category case."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate, pairwise
from typing import cast

import numpy as np
from scipy.special import logit

from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.data.sampling import Sampling
from core.models.irt.graded_likelihood import REACH, GradedPoint, Grid, Likelihood, expit, normal_grid
from core.models.irt.patterns import Patterns
from core.models.newton import Maximum, invert, maximize, solve
from core.runtime.progress import chunks

MODEL = "IRT model"
NORMAL_METRIC = 1.702
FLAT_SLOPE, RUNAWAY_SLOPE = 1e-4, 8.0
MAX_SLOPE = 15.0
MAX_PARAMETERS = 2500
# Newton's steps need only a rough information matrix; standard errors get one that is exact to this share.
STEP_PRECISION, FINAL_PRECISION = 0.05, 1e-5
COSTLY_INFORMATION = 5e6  # patterns × parameters²


@dataclass(frozen=True)
class ItemCurves:
    """Items whose thresholds are passed with chance expit(slope θ + intercept)."""

    slopes: np.ndarray  # one an item
    intercepts: tuple[np.ndarray, ...]  # descending, one for each step between an item's scores
    levels: tuple[np.ndarray, ...]  # each item's scores, ascending

    @lazy
    def item_of(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.slopes)), [len(steps) for steps in self.intercepts])

    @lazy
    def _first_thresholds(self) -> np.ndarray:
        return np.searchsorted(self.item_of, np.arange(len(self.slopes)))

    def by_item(self, per_threshold: np.ndarray) -> np.ndarray:
        """Add up each item's thresholds, along the first axis."""
        items, sizes = len(self.slopes), {len(steps) for steps in self.intercepts}
        if len(sizes) == 1:  # several times as quick
            return per_threshold.reshape(items, -1, *per_threshold.shape[1:]).sum(axis=1)
        return np.add.reduceat(per_threshold, self._first_thresholds)

    def passing(self, trait: np.ndarray) -> np.ndarray:
        return expit(np.outer(self.slopes[self.item_of], trait) + np.concatenate(self.intercepts)[:, None])

    @lazy
    def steps(self) -> tuple[np.ndarray, np.ndarray]:
        """What passing each threshold adds to the score and to its square, counting from the item's lowest score."""
        upper = np.concatenate([levels[1:] - levels[0] for levels in self.levels])
        lower = np.concatenate([levels[:-1] - levels[0] for levels in self.levels])
        return upper - lower, upper**2 - lower**2

    def score_moments(self, trait: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each item's expected score above its lowest, and the variance around it, at each trait value."""
        passing, (step, square_step) = self.passing(trait), self.steps
        means = self.by_item(step[:, None] * passing)
        return means, np.maximum(self.by_item(square_step[:, None] * passing) - means**2, 0)

    def covariances(self, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
        """The covariance matrix of the items' true scores, and each item's error variance."""
        known = self._covariances.get(asked := grid.nodes.tobytes() + grid.weights.tobytes())
        if known is None:
            means, spreads = self.score_moments(grid.nodes)
            centred = means - (means @ grid.weights)[:, None]
            known = self._covariances[asked] = (centred * grid.weights) @ centred.T, spreads @ grid.weights
        return known[0].copy(), known[1].copy()

    @lazy
    def _covariances(self) -> dict[bytes, tuple[np.ndarray, np.ndarray]]:
        return {}

    def information(self, trait: np.ndarray) -> np.ndarray:
        """Each item's Fisher information: slope² Σ P(category) (1 − P_below − P_above)²."""
        passing = self.passing(trait)
        above = np.vstack([passing[1:] * (np.diff(self.item_of) == 0)[:, None], np.zeros(len(trait))])
        lowest = passing[self._first_thresholds]
        total = self.by_item((passing - above) * (1 - passing - above) ** 2) + (1 - lowest) * lowest**2
        return self.slopes[:, None] ** 2 * total

    def grid(self) -> Grid:
        """Nodes close enough for the narrowest posterior and for the steepest curve."""
        peak = self.information(np.linspace(-4, 4, 33)).sum(axis=0).max()
        spacing = min(0.4, 1.3 / math.sqrt(1 + peak), 1.2 / max(np.abs(self.slopes).max(), 1))
        return normal_grid(4 * math.ceil(REACH / spacing / 2))

    def subset(self, items: Sequence[int]) -> "ItemCurves":
        intercepts, levels = (tuple(values[item] for item in items) for values in (self.intercepts, self.levels))
        return ItemCurves(self.slopes[list(items)], intercepts, levels)


@dataclass(frozen=True, eq=False)
class GradedFit:
    """A fitted model with a standard normal trait. A gradient lists the slopes (one for a 1PL), then the intercepts."""

    curves: ItemCurves
    patterns: Patterns
    likelihood: Likelihood
    grid: Grid
    maximum: Maximum
    guide: np.ndarray | None = None  # roughly `covariance`, if the fit coasted all the way on a neighbour's
    _influences: dict[bytes, np.ndarray] = field(default_factory=dict, init=False)

    @property
    def _point(self) -> GradedPoint:
        return cast(GradedPoint, self.maximum.point)

    @property
    def loglik(self) -> float:
        return self.maximum.point.loglik

    @property
    def is_binary(self) -> bool:
        return len(self.curves.item_of) == len(self.curves.slopes)

    @lazy
    def covariance(self) -> np.ndarray:
        """The inverse of the observed information."""
        point = self._point
        information = point.information if self.likelihood.all_asked else point.information_to(FINAL_PRECISION)
        return invert(information, self.maximum.free, MODEL)

    def guide_for(self, items: Sequence[int]) -> np.ndarray:
        """Roughly the covariance of these items' parameters, for a fit to them alone."""
        s, item_of = self.likelihood.slope_count, self.curves.item_of
        kept = np.concatenate([[0] if s == 1 else items, s + np.flatnonzero(np.isin(item_of, items))])
        return self.covariance.take(kept, axis=0).take(kept, axis=1)

    def robust_covariance(self, sampling: Sampling) -> np.ndarray:
        scores = np.concatenate(list(self.likelihood.scores(self.maximum.parameters, self.grid)))
        of_person, weights = self.patterns.of_person, self.patterns.weights
        outer = sampling.covariance(scores[of_person[rows]] * weights[rows, None] for rows in chunks(len(weights)))
        return self.covariance @ outer @ self.covariance

    def gradient(self, by_slope: np.ndarray, by_intercept: np.ndarray) -> np.ndarray:
        """Join derivatives in each item's slope and each threshold's intercept, along the first axis."""
        one_slope = self.likelihood.slope_count == 1
        return np.concatenate([by_slope.sum(axis=0, keepdims=True) if one_slope else by_slope, by_intercept])

    def influence(self, gradient: np.ndarray) -> np.ndarray:
        """With a guide, a few products with the information take the place of forming and inverting it."""
        if np.abs(self.curves.slopes).max() < FLAT_SLOPE:  # the gradient is then rounding error, not a tiny SE
            return np.zeros(len(self.patterns.of_person))
        if (known := self._influences.get(asked := gradient.tobytes())) is None:
            direction = None if self.guide is None else solve(self._point.times, gradient, self.guide, FINAL_PRECISION)
            direction = self.covariance @ gradient if direction is None else direction
            self._influences.clear()  # the last is kept, as a toggle asks for what its preview did
            known = self._influences[asked] = self.likelihood.scores_along(
                direction, self.maximum.parameters, self.grid
            )
        return self.patterns.for_people(known)


def fit_graded(
    patterns: Patterns, start: ItemCurves, one_slope: bool = False, guide: np.ndarray | None = None
) -> GradedFit:
    """Newton's method, on a finer grid whenever the solution turns out to need one. `maximize` explains `guide`."""
    size = len(start.slopes) + len(start.item_of)
    if size > MAX_PARAMETERS:
        raise Unavailable(f"The IRT model would have {size:,} parameters; we fit up to {MAX_PARAMETERS:,}.")
    likelihood = Likelihood(patterns, one_slope)
    s = likelihood.slope_count
    parameters = np.concatenate([[np.abs(start.slopes).mean()] if one_slope else start.slopes, *start.intercepts])
    bound = np.where(np.arange(len(parameters)) < s, MAX_SLOPE, np.inf)
    cuts = list(pairwise(accumulate(map(len, start.intercepts), initial=s)))

    def curves_at(parameters: np.ndarray) -> ItemCurves:
        slopes = np.broadcast_to(parameters[:s], start.slopes.shape)
        return ItemCurves(slopes, tuple(parameters[first:last] for first, last in cuts), patterns.levels)

    def too_steep(parameters: np.ndarray) -> bool:
        """A curve that rises between two nodes leaves its slope undetermined, and the climb would never end."""
        return bool(np.abs(parameters[:s]).max() * (grid.nodes[1] - grid.nodes[0]) > 1.6)

    grid, given = start.grid(), guide
    while True:
        evaluate = partial(likelihood.point, grid, STEP_PRECISION)
        maximum = maximize(
            evaluate, parameters, -bound, bound, MODEL, 3.0, too_steep, coast=not likelihood.all_asked, guide=guide
        )
        parameters, guide = maximum.parameters.copy(), maximum.guide
        needed = (curves := curves_at(parameters)).grid()
        if len(needed.nodes) > len(grid.nodes):
            grid = needed
        elif parameters[:s].sum() < 0:
            guide = None
            parameters[:s] *= -1  # the trait's direction is arbitrary: let it point the way of most items
        else:
            costly = not likelihood.all_asked and len(patterns.counts) * len(parameters) ** 2 > COSTLY_INFORMATION
            return GradedFit(curves, patterns, likelihood, grid, maximum, guide if costly and guide is given else None)


def cold_start(patterns: Patterns, loadings: np.ndarray) -> ItemCurves:
    """Rough parameters from standardised loadings and the share of people past each threshold."""
    slopes, intercepts = np.empty(len(loadings)), []
    for item, codes in enumerate(patterns.codes.T):
        tally = np.bincount(codes + 1, patterns.counts)[1:]
        passing = 1 - np.cumsum(tally[:-1]) / tally.sum()
        # Few categories weaken a correlation, and the more so the more lopsided they are.
        weakening = 0.95 if len(passing) > 1 else 1.05 * (passing[0] * (1 - passing[0])) ** 0.2
        latent = min(max(loadings[item] / weakening, -0.9), 0.9)
        slopes[item] = NORMAL_METRIC * latent / math.sqrt(1 - latent**2)
        intercepts.append(logit(passing) / math.sqrt(1 - latent**2))
    return ItemCurves(slopes, tuple(intercepts), patterns.levels)
