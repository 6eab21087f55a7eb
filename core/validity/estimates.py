"""What the figures of this package share: their intervals, and how a revision changes them."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from core.coefficients.base import ONE_CLUSTER
from core.coefficients.sample import Sample
from core.inference.estimate import NO_SPREAD, Estimate, Method
from core.results.analysis import NO_CHANGE_INTERVAL, Analysis, _choices

# From a figure, its standard error, the degrees of freedom and the confidence level to its limits.
Form = Callable[[float, float, float, float], tuple[float, float]]


class Compared(NamedTuple):
    """A figure of the kept items and, after a revision, that of the baseline and the paired change."""

    estimate: Estimate
    baseline: Estimate | None = None
    change: Estimate | None = None

    @property
    def sign(self) -> int:
        """−1 for a correlation that was negative, so that a change times this is positive if it grew stronger."""
        return -1 if float(self.baseline or self.estimate) < 0 else 1

    def to_row(self, confidence_level: float) -> dict[str, float]:
        row = self.estimate.to_row(confidence_level)
        if self.baseline is not None and self.change is not None:
            change = self.change.to_row(confidence_level)
            row["baseline"] = float(self.baseline)
            row |= {"change": change["estimate"], "change_low": change["low"], "change_high": change["high"]}
        return row


def compared(analysis: Analysis, figure: Callable[[Sample], Estimate]) -> Compared:
    after = figure(analysis.sample)
    if not analysis.baseline:
        return Compared(after)
    before = figure(analysis.baseline.sample)
    choices = _choices(analysis.scale, analysis.baseline.scale)
    return Compared(after, before, (after - before).picked_from(choices))


def estimate_of(sample: Sample, key: str, value: float, influence: np.ndarray, form: Form, variant: str) -> Estimate:
    """`influence` has a number for every row of the data: 0 for those who had no part in the figure."""
    sampling = sample.everyone
    se = sampling.se(influence)
    if not se > 1e-12:
        in_one_cluster = sampling.clusters is not None and np.abs(influence).max() > 1e-12
        return Estimate(value=float(value), how=Method(variant), reason=ONE_CLUSTER if in_one_cluster else NO_SPREAD)
    df = math.inf if sample.preview else sampling.degrees_of_freedom(influence)
    return Estimate(
        value=float(value),
        se=se,
        how=Method(variant, f"{sampling.interval_name} interval"),
        influence=influence,
        _key=key,
        _data=sample.data,
        _sampling=sampling,
        _limits=partial(form, float(value), se, df),
        _no_change_interval=NO_CHANGE_INTERVAL if sample.scale.has_estimated_weights else "",
    )


def for_every_row(sample: Sample, rows: np.ndarray, influence: np.ndarray) -> np.ndarray:
    """The influences of these rows, among zeros for the others. A matrix has no rows, and keeps its own."""
    if sample.is_matrix:
        return influence
    spread = np.zeros((sample.data.n, *influence.shape[1:]))
    spread[rows] = influence
    return spread


def pool_for(sample: Sample) -> Sample:
    """Its baseline, if that has all its items and the same people; else itself.

    A revision's covariances are then among the baseline's, which are worked out once for every revision.
    """
    near = sample.near
    is_within = near is not None and set(sample.scale.items) <= set(near.scale.items)
    return near if near and is_within and np.array_equal(near.rows, sample.rows) else sample
