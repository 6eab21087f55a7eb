"""Guttman's λ6."""

import numpy as np

from core.coefficients.base import Coefficient, covariance_influence, kind_of_scores, need_full_rank, with_interval
from core.coefficients.l4 import GUTTMAN
from core.coefficients.sample import Sample
from core.data.moments import correlation
from core.data.scores import remembered
from core.inference.estimate import Estimate


@remembered
def error_form(sample: Sample) -> np.ndarray:
    """X, such that tr(XS) adds up the variances that are left when each item is regressed on the others."""
    matrix = sample.parts("λ6").matrix
    need_full_rank(sample, matrix, "λ6")
    sd = np.sqrt(np.diag(matrix))
    precision = np.linalg.inv(correlation(matrix)) / np.outer(sd, sd)
    residuals = precision / np.diag(precision)  # each column has the weights that give one item's residual
    return residuals @ residuals.T


def value(sample: Sample) -> float:
    matrix = sample.parts("λ6").matrix
    return float(1 - np.vdot(error_form(sample), matrix) / matrix.sum())


def estimate(sample: Sample) -> Estimate:
    """λ6 = 1 − Σ e_j² / 1'S1, where e_j² is the variance of item j that the other items do not predict.

    It is a lower bound on reliability if the errors are uncorrelated. Guttman (1945).
    """
    parts = sample.parts("λ6")
    found = value(sample)
    gradient = (1 - found - error_form(sample)) / parts.matrix.sum()
    return with_interval(sample, found, covariance_influence(sample, parts, gradient), kind_of_scores(sample))


LAMBDA6 = Coefficient(
    "lambda6",
    "Guttman's λ6",
    "λ6",
    value,
    estimate,
    optional=True,
    about="A lower bound from how well the other items predict each item. It runs low for short scales, and high when "
    "there are few people for each item.",
    sources=(GUTTMAN,),
    place=42,
)
