"""The interval of ω hierarchical where the data do not pin the general factor down.

If the parts of a sum are unrelated, a "general" factor that is just one of them fits as well as none at all. The fit
then ends on or near a bound, with an estimate far above 0 and a small standard error. But α with the parts as its items
is a lower bound on ω hierarchical, and is steady in any data. So its low limit becomes that of the interval.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from core.coefficients.sample import Sample
from core.common.notice import Notice
from core.inference import intervals
from core.inference.estimate import Estimate, Method

BRACKET = "bracket interval"
BY_CHANCE = 0.005  # how often some three unrelated parts may all seem to correlate
WEAK_GENERAL = Notice(
    "weak_general_factor",
    "caution",
    "No three parts of this score clearly correlate with each other, so they may share no general factor. "
    "Go by the interval of ω hierarchical, not by its estimate.",
    brief="no clear general factor",
    statement="No three parts of the score clearly correlated with each other, so a general factor is in doubt.",
)


def independent_people(sample: Sample) -> float:
    """So many independent people with complete answers would give the items' correlations as exactly."""
    moments = sample.moments
    sampling = sample.sampling
    people = float(np.median(moments.counts))
    if sampling.is_simple:
        return people
    sd = np.sqrt(np.diag(moments.covariance))
    influence = moments.influence((1 - np.eye(len(sd))) / np.outer(sd, sd))
    as_if_simple = influence**2 / (1 if sampling.weights is None else sampling.weights)
    return people / max(sampling.se(influence) ** 2 / float(as_if_simple.sum()), 1.0)


def is_weak(correlations: np.ndarray, people: float) -> bool:
    """It takes three parts that all correlate to determine a factor. Two get equal loadings instead."""
    if len(correlations) < 3:
        return False
    for_each_pair = (BY_CHANCE / math.comb(len(correlations), 3)) ** (1 / 3)
    tied = (np.abs(correlations) > intervals.quantile(1 - for_each_pair) / np.sqrt(people)).astype(float)
    np.fill_diagonal(tied, 0)
    return not (tied @ tied * tied).any()


def bracketed(estimate: Estimate, floor: Estimate, whole: float = 1.0) -> Estimate:
    """The estimate with limits from the low one of `floor`, as a share of `whole`, to its own high one."""
    if estimate._limits is None:
        return estimate
    if floor._limits is None:
        reason = "No interval: the data do not pin the factor down."
        return Estimate(value=estimate.value, how=Method(estimate.how.variant), reason=reason, notices=estimate.notices)
    lower = partial(_divided, floor._limits, whole)
    limits = partial(intervals.within_unit, partial(intervals.bracket, lower, estimate._limits))
    return replace(estimate, how=Method(estimate.how.variant, BRACKET), _limits=limits)


def _divided(limits: intervals.Limits, whole: float, level: float) -> tuple[float, float]:
    low, high = limits(level)
    return low / whole, high / whole
