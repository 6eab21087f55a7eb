"""The reliability of a total from those of its subscales, and stratified alpha."""

import numpy as np

from core.coefficients.base import Coefficient, Source, covariance_influence, with_interval
from core.coefficients.sample import Sample
from core.inference.estimate import Estimate
from core.models.factor.total import membership, need_pairs_of_items


def stratified(matrix: np.ndarray, errors: np.ndarray) -> tuple[float, np.ndarray]:
    """1 − error variance / variance, and its gradient in S, where the error variance is the sum of `errors` × S."""
    lost = float(np.vdot(errors, matrix) / matrix.sum())
    return 1 - lost, (lost - errors) / matrix.sum()


def _solve(sample: Sample) -> tuple[float, np.ndarray]:
    matrix = sample.parts("Stratified alpha").matrix
    need_pairs_of_items(sample)
    # var (1 − α) of k items is (k tr S − 1'S1) / (k − 1). Items that have no subscales are one stratum.
    strata = list(membership(sample).values()) or [np.ones(len(matrix), bool)]
    errors = sum((np.diag(own) * own.sum() - np.outer(own, own)) / (own.sum() - 1) for own in strata)
    return stratified(matrix, np.asarray(errors))


def value(sample: Sample) -> float:
    return _solve(sample)[0]


def estimate(sample: Sample) -> Estimate:
    """α = 1 − Σ var_s (1 − α_s) / var, over the subscales s of a total.

    It equals the total's reliability if the items are essentially tau-equivalent within each subscale and all errors
    are uncorrelated, however the subscales correlate. Cronbach, Schönemann and McKie (1965).
    """
    alpha, gradient = _solve(sample)
    influence = covariance_influence(sample, sample.parts("Stratified alpha"), gradient)
    variant = "by subscale" if sample.scale.subscales else "no subscales, so plain α"
    if sample.options.z_scores:
        variant += ", standardised items"
    return with_interval(sample, alpha, influence, variant)


ALPHA_STRATIFIED = Coefficient(
    "alpha_stratified",
    "Stratified α",
    "α strat.",
    value,
    estimate,
    optional=True,
    brought_by=lambda scale: bool(scale.subscales),
    about="α for a total, built from each subscale's own α. Plain α counts what sets the subscales apart as error.",
    sources=(
        Source(
            "Cronbach et al., 1965",
            "Cronbach, L. J., Schönemann, P., & McKie, D. (1965). Alpha coefficients for stratified-parallel tests. "
            "*Educational and Psychological Measurement, 25*(2), 291–312.",
        ),
    ),
    place=15,
)
