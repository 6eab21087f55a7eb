"""ω total and ω hierarchical from an exploratory factor analysis, for a scale with `factors`."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from core.coefficients.base import wants_published, with_interval
from core.coefficients.sample import Sample
from core.coefficients.weak_general import WEAK_GENERAL, bracketed, independent_people, is_weak
from core.common.errors import Unavailable
from core.common.notice import Notice
from core.common.phrases import counted
from core.data.moments import MatrixMoments, Parts, matrix_root
from core.data.scores import remembered
from core.factors.counting import chosen_solution
from core.factors.extraction import Extraction, extract, not_identified
from core.factors.solution import Solution
from core.inference import intervals
from core.inference.estimate import Estimate

GENERAL_ON_BOUND = Notice(
    "on_bound",
    "caution",
    "The general factor coincides with one of the factors (a Heywood case), so ω hierarchical is doubtful. "
    "The factors may share no general factor.",
    brief="doubtful fit",
    statement="The general factor coincided with one first-order factor (a Heywood case).",
)
ERRS_LOW = Notice(
    "omega_h_low",
    "caution",
    "With this few people for so many exploratory factors, ω hierarchical errs low, and the true value may lie above "
    "its interval. If you know which items form which scale, use their total instead.",
    brief="errs low",
    statement="In samples of this size, ω hierarchical from exploratory factors tends to be too low.",
)
PEOPLE_FOR_A_FACTOR = 200  # a rule of thumb: noise in the loadings makes the rotation understate the factors' overlap


@dataclass(frozen=True)
class _Sum:
    """The score as a sum of standardised items with `weights`, and the model's two parts of its variance."""

    found: Solution
    weights: np.ndarray
    common: float
    error: float

    @property
    def variance(self) -> float:
        return self.common + self.error


@remembered
def _sum(sample: Sample) -> _Sum:
    if sample.scale.parcels or sample.scale.correlate or sample.options.equal_loadings:
        raise Unavailable(
            "Omega from exploratory factors is not offered with parcels, correlated errors or equal loadings. "
            "Clear those."
        )
    found = chosen_solution(sample)
    weights = sample.weights * np.sqrt(np.diag(sample.moments.covariance))
    return _Sum(found, weights, float(weights @ found.fit.common @ weights), float(weights**2 @ found.fit.uniquenesses))


def omega_value(sample: Sample) -> float:
    return _sum(sample).common / _sum(sample).variance


def omega_estimate(sample: Sample) -> Estimate:
    """ω = 1 − w'Ψw / w'Σ̂w, from M factors fitted by maximum likelihood. No rotation changes it.

    It counts all that the factors explain as true score, and assumes uncorrelated errors. McDonald (1999).
    """
    total = _sum(sample)
    signal = total.weights @ total.found.fit.loadings
    by_loading = 2 * np.outer(total.weights, signal)
    by_weight = 2 * total.found.fit.loadings @ signal
    variant = f"exploratory ML, {counted(total.found.count, 'factor')}"
    return _share(sample, omega_value(sample), by_loading, by_weight, variant, total.found.notices)


@remembered
def _second_order(sample: Sample) -> tuple[np.ndarray, Extraction | None]:
    """The factors' loadings on a general one, and their fit if there are three or more."""
    correlations = _sum(sample).found.rotation.correlations
    if len(correlations) == 1:
        return np.ones(1), None
    try:
        if len(correlations) > 2:
            return (fit := extract(correlations, 1)).loadings[:, 0], fit
        between = correlations[0, 1]
        if abs(between) > 1e-6:
            return np.sqrt(abs(between)) * np.array([1, np.sign(between)]), None
    except Unavailable:
        pass
    raise not_identified("ω hierarchical is not identified: the factors correlate too little to define a general one.")


def hierarchical_value(sample: Sample) -> float:
    total = _sum(sample)
    return float(total.weights @ total.found.rotation.pattern @ _second_order(sample)[0]) ** 2 / total.variance


def hierarchical_estimate(sample: Sample) -> Estimate:
    """ω_h = (w'Λγ)² / w'Σ̂w, with Λ the oblimin pattern and γ one factor fitted to the factors' correlations.

    It assumes that the general factor reaches the items only through their factors. Two factors get equal loadings
    on it, and with one factor ω_h is ω. Schmid and Leiman (1957); Zinbarg et al. (2005).
    """
    total = _sum(sample)
    general, fit = _second_order(sample)
    rotation = total.found.rotation
    count = total.found.count
    on_factors = total.weights @ rotation.pattern
    signal = float(on_factors @ general)
    by_correlation = np.zeros((count, count))
    if fit:
        by_correlation = fit.gradient(2 * signal * on_factors[:, None])
    elif count == 2:
        by_correlation[0, 1] = signal**2 / rotation.correlations[0, 1]
    by_loading = rotation.gradient(2 * signal * np.outer(total.weights, general), by_correlation)
    special_case = {1: ", so equal to ω", 2: " with equal loadings"}.get(count, "")
    variant = f"Schmid-Leiman, {counted(count, 'factor')}{special_case}"
    doubts = [GENERAL_ON_BOUND] if fit and fit.on_bound.any() else []
    if is_weak(rotation.correlations, independent_people(sample)):
        doubts.append(WEAK_GENERAL)
    notices = (*total.found.notices, *doubts)
    if count > 2 and sample.n < PEOPLE_FOR_A_FACTOR * count:
        notices += (ERRS_LOW,)
    by_weight = 2 * signal * rotation.pattern @ general
    found = _share(sample, hierarchical_value(sample), by_loading, by_weight, variant, notices)
    if count == 1 or not found.value or not found.se or found.influence is None:
        return found
    df = np.inf if sample.preview else sample.everyone.degrees_of_freedom(found.influence)
    found = replace(found, _limits=partial(_limits_of_a_square, found.value, found.se, df))
    return bracketed(found, _alpha_of_factors(sample)) if doubts else found


def _alpha_of_factors(sample: Sample) -> Estimate:
    """α with the factors' parts in the sum as its items: m / (m − 1) times the share of their covariances."""
    total = _sum(sample)
    rotation = total.found.rotation
    count = total.found.count
    apart = (1 - np.eye(count)) * count / (count - 1)
    on_factors = total.weights @ rotation.pattern
    with_others = (apart * rotation.correlations) @ on_factors
    by_correlation = apart * np.outer(on_factors, on_factors)
    by_loading = rotation.gradient(2 * np.outer(total.weights, with_others), by_correlation)
    share = float(on_factors @ with_others) / total.variance
    return _share(sample, share, by_loading, 2 * rotation.pattern @ with_others, "", ())


def _limits_of_a_square(value: float, se: float, df: float, level: float) -> tuple[float, float]:
    """ω_h is a square, so its standard error vanishes with it, while that of its root does not.

    These limits also reach higher than those of the logit, which suits an estimate that errs low in small samples.
    """
    low, high = intervals.wald(np.sqrt(value), se / (2 * np.sqrt(value)), df, level)
    return float(max(low, 0) ** 2), float(min(high, 1) ** 2)


def _share(
    sample: Sample,
    share: float,
    by_loading: np.ndarray,
    by_weight: np.ndarray,
    variant: str,
    notices: tuple[Notice, ...],
) -> Estimate:
    """A share of the model's variance of the sum, from its numerator's gradients in the loadings and the weights."""
    total = _sum(sample)
    moments = sample.moments
    fit = total.found.fit
    weights = total.weights
    variances = np.diag(moments.covariance)
    by_loading = (by_loading - 2 * share * np.outer(weights, weights @ fit.loadings)) / total.variance
    by_weight = (by_weight - 2 * share * (fit.common @ weights + fit.uniquenesses * weights)) / total.variance
    by_correlation = fit.gradient(by_loading, -share * weights**2 / total.variance)
    gradient = Parts(moments.covariance, np.ones(len(weights)), standardized=True).item_gradient(by_correlation)
    gradient += np.diag(by_weight * weights / (2 * variances))
    influence = sample.with_weights(moments.influence(gradient), lambda: by_weight * np.sqrt(variances))
    published = None
    if wants_published(sample) and not sample.is_matrix and not sample.scale.has_estimated_weights:
        normal = MatrixMoments(matrix_root(moments.covariance), round(1 / np.mean(1 / moments.counts)))
        se = float(np.linalg.norm(normal.influence(gradient)))
        published = ("normal-theory interval", se, partial(intervals.below_one, share, se, np.inf))
    if moments.has_gaps:
        variant += ", pairwise covariances"
    return with_interval(sample, share, influence, variant, published, notices=notices, share=True)
