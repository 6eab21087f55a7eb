"""Guttman's λ2."""

import math

import numpy as np

from core.coefficients.base import Coefficient, covariance_influence, kind_of_scores, need_possible, with_interval
from core.coefficients.l4 import GUTTMAN
from core.coefficients.sample import Sample
from core.inference.estimate import Estimate


def _true_variance(matrix: np.ndarray) -> tuple[float, np.ndarray]:
    """Guttman's bound on it, and the gradient of that."""
    k = len(matrix)
    between = matrix * (apart := 1 - np.eye(k))
    root = math.sqrt(k / (k - 1) * np.vdot(between, between))
    return between.sum() + root, apart + k / (k - 1) * between / (root or 1)


def lambda2_of(matrix: np.ndarray) -> float:
    return float(_true_variance(matrix)[0] / matrix.sum())


def value(sample: Sample) -> float:
    return need_possible(lambda2_of(sample.parts("λ2").matrix), "λ2")


def estimate(sample: Sample) -> Estimate:
    """λ2 = (Σ s_jl + √(k / (k − 1) Σ s_jl²)) / 1'S1, with both sums over the covariances of different items.

    It is a lower bound on reliability if the errors are uncorrelated, and is never below α. Guttman (1945).
    """
    parts = sample.parts("λ2")
    found = value(sample)
    gradient = (_true_variance(parts.matrix)[1] - found) / parts.matrix.sum()
    return with_interval(sample, found, covariance_influence(sample, parts, gradient), kind_of_scores(sample))


LAMBDA2 = Coefficient(
    "lambda2",
    "Guttman's λ2",
    "λ2",
    value,
    estimate,
    optional=True,
    about="A lower bound like α, and always at least as high. It needs no model, and is steady in small samples.",
    sources=(GUTTMAN,),
    place=41,
)
