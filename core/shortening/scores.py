"""Quick ratings of many sets of items at once, to steer a search. The figures that we report come from real fits."""

import numpy as np

from core.coefficients.sample import Sample
from core.data.moments import correlation
from core.factors.counting import chosen_solution
from core.models.factor.total import correlated_factors, membership, subscale_scores
from core.models.irt.item_response import item_response
from core.shortening.search import Score, like_full
from core.splits.exact import quadratic

FACTOR_TURNS = 14
# A refit would move the factors' correlations, so items of other subscales say little: enough to share out a pair's.
ACROSS_SUBSCALES = 0.05


def _reliability(true: np.ndarray, error: np.ndarray) -> np.ndarray:
    return true / np.maximum(true + error, 1e-300)


def alpha_score(sample: Sample) -> Score:
    """Rises with alpha among sets of one length."""
    matrix = sample.parts("Alpha").matrix
    return lambda sets: quadratic(sets, matrix) / np.maximum(sets @ np.diag(matrix), 1e-300)


def with_full(sample: Sample, full: Sample) -> np.ndarray:
    """The covariance of each weighted item with the sum of the full form, on the same people."""
    covariances = dict(zip(full.items, full.parts("A short form").covariance @ full.weights, strict=True))
    return sample.weights * [covariances[item] for item in sample.items]


def full_score(sample: Sample, full: Sample) -> Score:
    """Rises with the correlation with the full form."""
    matrix = sample.parts("A short form").matrix
    covariances = with_full(sample, full)
    return lambda sets: like_full(quadratic(sets, matrix), sets @ covariances)


def _known_errors_score(sample: Sample, shares: np.ndarray) -> Score:
    """Reliability if each item's error keeps the share of its variance that it has in the fit of all the items."""
    matrix = sample.parts("A short form").matrix
    return lambda sets: 1 - sets @ (shares * np.diag(matrix)) / np.maximum(quadratic(sets, matrix), 1e-300)


def omega_score(sample: Sample) -> Score:
    if sample.scale.subscales:
        return _total_score(sample)
    if sample.scale.factors:
        return _known_errors_score(sample, chosen_solution(sample).fit.uniquenesses)
    return _one_factor_score(sample)


def _refitted(sets: np.ndarray, start: np.ndarray, between: np.ndarray, counted: np.ndarray) -> np.ndarray:
    """A few turns of the fixed-point iteration for the ML loadings, run on all the sets together.

    `between` has the items' correlations, each times the part that it plays, and `counted` has those parts.
    """
    loadings = sets * start
    for _ in range(FACTOR_TURNS):
        pull = loadings / (1 - loadings**2)
        target = (pull @ between) / ((pull * loadings) @ counted + 1e-12)
        # Going only part of the way damps the swing between too large and too small.
        loadings = np.clip(0.4 * loadings + 0.6 * target, -0.995, 0.995) * sets
    return loadings


def _one_factor_score(sample: Sample) -> Score:
    covariance = sample.moments.covariance
    correlations = correlation(covariance)
    scale = sample.weights * np.sqrt(np.diag(covariance))
    others = 1 - np.eye(len(scale))
    direction = np.where(np.linalg.eigh(correlations)[1][:, -1] < 0, -0.5, 0.5)
    between = correlations * others

    def score(sets: np.ndarray) -> np.ndarray:
        loadings = _refitted(sets, direction, between, others)
        return _reliability((loadings @ scale) ** 2, (sets - loadings**2) @ scale**2)

    return score


def _total_score(sample: Sample) -> Score:
    """The factors' correlations stay those of all the items."""
    fit = correlated_factors(sample)
    matrix = sample.parts("A short form").matrix
    pattern = fit.layout.pattern
    start = fit.solution.loadings.sum(axis=1).clip(-0.9, 0.9)
    phi = pattern @ fit.solution.phi @ pattern.T
    parts = np.where(pattern @ pattern.T, 1, ACROSS_SUBSCALES) - np.eye(len(phi))
    between = correlation(sample.moments.covariance) * phi * parts
    counted = phi**2 * parts

    def score(sets: np.ndarray) -> np.ndarray:
        errors = (sets - _refitted(sets, start, between, counted) ** 2) @ np.diag(matrix)
        return 1 - errors / np.maximum(quadratic(sets, matrix), 1e-300)

    return score


def irt_score(sample: Sample) -> Score:
    """Reliability under the fit of all the items, plus what refitting does to omega as a guess at its effect here."""
    if sample.scale.subscales:
        shares = np.zeros(len(sample.items))
        for members, part in zip(membership(sample).values(), subscale_scores(sample).values(), strict=True):
            true, errors = item_response(part).curves.covariances(item_response(part).grid)
            shares[members] = errors / (np.diag(true) + errors)
        return _known_errors_score(sample, shares)
    fit = item_response(sample)
    weights = sample.weights
    refitted = _one_factor_score(sample)
    true, errors = fit.curves.covariances(fit.grid)
    true = true * np.outer(weights, weights)
    errors = errors * weights**2
    # The nearest one-factor model to the IRT fit; the data's own might follow another cluster of items.
    values, vectors = np.linalg.eigh(true)
    loadings = vectors[:, -1] * np.sqrt(values[-1])
    uniques = np.diag(true) + errors - loadings**2

    def score(sets: np.ndarray) -> np.ndarray:
        common = _reliability(quadratic(sets, true), sets @ errors)
        return common + refitted(sets) - _reliability((sets @ loadings) ** 2, sets @ uniques)

    return score
