"""Whether each of several scales holds together, and whether they differ from each other."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.data.moments import MatrixMoments, Moments, Parts, ScoreMoments
from core.inference import intervals
from core.models.factor.total import correlated_factors, membership
from core.runtime.progress import checkpoint


class Figure(NamedTuple):
    """A value with what its limits need."""

    value: float = np.nan
    se: float = np.nan
    df: float = np.inf


class _Pair(NamedTuple):
    """The items of two scales: their `places` in the sample, their moments alone, and which of them are `first`."""

    places: np.ndarray
    moments: Moments
    first: np.ndarray


def _figure(sample: Sample, value: float, influence: np.ndarray) -> Figure:
    return Figure(float(value), sample.sampling.se(influence), sample.sampling.degrees_of_freedom(influence))


def _columns(name: str, value: float, limits: Any) -> dict[str, float]:
    return {name: value, f"{name}_low": float(limits[0]), f"{name}_high": float(limits[1])}


def variance_extracted(sample: Sample, level: float) -> dict[str, dict[str, float]]:
    """Each scale's AVE = Σλ² / (Σλ² + Σθ), in the items' own units, from the fit of all the scales together.

    It is the share of the items' variance that their factor explains. Fornell and Larcker (1981).
    """
    members = membership(sample)
    try:
        fit = correlated_factors(sample)
    except Unavailable:
        return {name: _columns("ave", np.nan, (np.nan, np.nan)) for name in members}
    pattern = fit.layout.pattern
    loadings = fit.solution.loadings
    variances = pattern * fit.sd[:, None] ** 2
    totals = np.diag(fit.solution.implied) @ variances
    shares = (variances * loadings**2).sum(axis=0) / totals

    of_loadings, _, of_errors = fit.layout.slices
    gradients = np.zeros((fit.layout.size, len(members)))
    gradients[of_loadings] = 2 * (1 - shares) * loadings * variances / totals
    gradients[of_errors][: len(pattern)] = -shares * variances / totals
    rows = {}
    for name, share, influence in zip(members, shares, fit.influences(gradients), strict=True):
        limits = partial(intervals.below_one, *_figure(sample, share, influence))
        rows[name] = _columns("ave", float(share), intervals.within_unit(limits, level))
    return rows


def correlations(sample: Sample, level: float) -> Iterator[dict[str, Any]]:
    """A row for each pair of scales: the correlation of their sums, that of their factors, and their HTMT."""
    members = membership(sample)
    for (first, second), of_factors in zip(combinations(members, 2), factor_correlations(sample), strict=True):
        checkpoint()
        pair = _pair(sample, members[first], members[second])
        observed = Figure()
        with suppress(Unavailable):
            observed = _observed(sample, pair)
        # Fisher's z suits an observed correlation. A corrected one can reach 1, where z has no limits.
        yield {
            "subscale": first,
            "other_subscale": second,
            **_columns("observed", observed.value, _fisher_limits(observed, level)),
            **_columns("disattenuated", of_factors.value, intervals.wald(*of_factors, level)),
            **_htmt_columns(sample, pair, level),
        }


def pair_matrix(pairs: pd.DataFrame, names: list[str], below: str, above: str) -> pd.DataFrame:
    """Two columns of a table of `correlations`, on either side of a matrix's diagonal."""
    matrix = pd.DataFrame(np.nan, names, names)
    for pair in pairs.to_dict("records"):
        matrix.loc[pair["other_subscale"], pair["subscale"]] = pair[below]
        matrix.loc[pair["subscale"], pair["other_subscale"]] = pair[above]
    return matrix


def _pair(sample: Sample, first: np.ndarray, second: np.ndarray) -> _Pair:
    places = np.flatnonzero(first | second)
    whole = sample.moments
    if isinstance(whole, ScoreMoments):
        return _Pair(places, ScoreMoments(whole.scores[:, places], whole.weights), first[places])
    return _Pair(places, MatrixMoments(whole.root[places], whole.n), first[places])


def _fisher_limits(found: Figure, level: float) -> Any:
    r, se, df = found
    if not abs(r) < 1:
        return intervals.wald(r, se, df, level)
    return np.tanh(intervals.wald(np.arctanh(r), se / (1 - r**2), df, level))


def _observed(sample: Sample, pair: _Pair) -> Figure:
    """Of the two sums, from the covariances of their items."""
    if pair.moments.counts.min() < 2:
        raise Unavailable("Two of the items have no covariance.")
    parts = Parts(pair.moments.covariance, sample.weights[pair.places])
    a = pair.first
    b = ~pair.first
    first = a @ parts.matrix @ a
    second = b @ parts.matrix @ b
    if min(first, second) <= 0:
        raise Unavailable("A subscale's score does not vary.")
    crossed = np.outer(a, b) / np.sqrt(first * second)
    r = np.vdot(crossed, parts.matrix)
    gradient = (crossed + crossed.T - r * np.outer(a, a) / first - r * np.outer(b, b) / second) / 2
    by_weight = np.zeros(len(sample.items))
    by_weight[pair.places] = parts.weight_gradient(gradient)
    direct = pair.moments.influence(parts.item_gradient(gradient))
    return _figure(sample, r, sample.with_weights(direct, lambda: by_weight))


def factor_correlations(sample: Sample) -> list[Figure]:
    """Of each two factors, each pointing the way of its subscale's score."""
    count = len(membership(sample))
    try:
        fit = correlated_factors(sample)
        signs = np.array([a * b for a, b in combinations(fit.directions(sample.weights), 2)])
    except Unavailable:
        return [Figure()] * (count * (count - 1) // 2)
    gradients = np.zeros((fit.layout.size, len(signs)))
    gradients[fit.layout.slices[1]] = np.diag(signs)
    found = zip(signs * fit.solution.links, fit.influences(gradients), strict=True)
    return [_figure(sample, value, influence) for value, influence in found]


def _htmt_columns(sample: Sample, pair: _Pair, level: float) -> dict[str, float]:
    """HTMT: the mean absolute correlation between two scales' items, over the geometric mean of those within each.

    Henseler, Ringle and Sarstedt (2015). Absolute values turn noise into size, so the estimate errs high for scales
    that hardly correlate. The ratio with signed correlations between the scales cannot be larger, and has no such
    bias; so the interval reaches down to its low limit.
    """
    if min(pair.first.sum(), (~pair.first).sum()) < 2 or pair.moments.counts.min() < 2:
        return _columns("htmt", np.nan, (np.nan, np.nan))
    parts = Parts(pair.moments.covariance, np.sign(sample.given_weights[pair.places]), standardized=True)
    signs = np.sign(parts.matrix)
    between = np.not_equal.outer(pair.first, pair.first)
    absolute = _ratio(sample, pair, parts, signs)
    low = _low_limit(absolute, level)
    high = intervals.wald(*absolute, level)[1]
    one_way = np.where(between, np.sign(parts.matrix[between].sum()), signs)
    if (one_way != signs).any():
        low = min(low, _low_limit(_ratio(sample, pair, parts, one_way), level))
    return _columns("htmt", absolute.value, (np.maximum(low, 0), high))


def _low_limit(ratio: Figure, level: float) -> float:
    """A lower ratio has a larger standard error, by about 1% for each .01, so the margin grows as it goes."""
    return ratio.value - float(np.expm1(min(intervals.quantile(level, ratio.df) * ratio.se, 50)))


def _ratio(sample: Sample, pair: _Pair, parts: Parts, signs: np.ndarray) -> Figure:
    """The heterotrait-monotrait ratio, with each correlation times its sign."""
    a = pair.first
    b = ~pair.first
    apart = 1 - np.eye(len(a))
    cells = (np.not_equal.outer(a, a), np.outer(a, a) * apart, np.outer(b, b) * apart)
    by_between, by_first, by_second = (signs * each / each.sum() for each in cells)
    between, first, second = (np.vdot(each, parts.matrix) for each in (by_between, by_first, by_second))
    if min(first, second) <= 0:
        return Figure()
    within = np.sqrt(first * second)
    ratio = between / within
    gradient = by_between / within - ratio / 2 * (by_first / first + by_second / second)
    return _figure(sample, ratio, pair.moments.influence(parts.item_gradient(gradient)))
