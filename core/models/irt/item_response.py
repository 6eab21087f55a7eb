"""The item response model of a scale's items."""

from contextlib import suppress
from functools import partial

import numpy as np

from core.common.errors import Unavailable
from core.data.moments import correlation
from core.data.scores import Scores, remembered
from core.models.factor.identification import need_linked_items
from core.models.factor.one_factor import plain_peaks
from core.models.factor.one_factor_fit import distinct_loadings
from core.models.irt.graded import RUNAWAY_SLOPE, GradedFit, ItemCurves, cold_start, fit_graded
from core.models.irt.patterns import patterns_of
from core.models.starts import climb_from_each, start_loadings

EVERY_START_UP_TO = 12  # items; past that, IRT starts only from the peaks that the factor model finds


@remembered
def item_response(scores: Scores) -> GradedFit:
    n = scores.need_scores("IRT reliability").n
    scores.need_items(3, "IRT reliability")
    need_linked_items(scores)
    if n <= len(scores.items):
        raise Unavailable(f"IRT reliability needs more people than items; here are {n} and {len(scores.items)}.")
    correlations, patterns = correlation(scores.moments.covariance), patterns_of(scores)
    loadings = start_loadings(correlations)
    if len(loadings) > 1 and len(scores.items) > EVERY_START_UP_TO:
        loadings = distinct_loadings(plain_peaks(scores))
    climb = partial(fit_graded, patterns, one_slope=scores.options.irt_model == "1pl")
    if len(loadings) == 1 and (warm := _warm_start(scores)):
        return climb(warm[0], guide=warm[1])
    return max(climb_from_each(climb, [cold_start(patterns, each) for each in loadings]), key=lambda fit: fit.loglik)


def _warm_start(scores: Scores) -> tuple[ItemCurves, np.ndarray | None] | None:
    """The neighbour's solution and its covariance, if it differs by so few items that it measures the same trait."""
    near = scores.near
    if near is None or not set(scores.items) <= set(near.items) or len(scores.items) < 0.75 * len(near.items):
        return None
    try:
        whole = item_response(near)
    except Unavailable:
        return None
    places = [near.items.index(item) for item in scores.items]
    curves = whole.curves.subset(places)
    same_scores = list(map(len, curves.levels)) == list(map(len, patterns_of(scores).levels))
    if not same_scores or np.abs(whole.curves.slopes).max() >= RUNAWAY_SLOPE:
        return None
    with suppress(Unavailable):
        if whole.maximum.free.all() and places == sorted(places):
            return curves, whole.guide_for(places)
    return curves, None
