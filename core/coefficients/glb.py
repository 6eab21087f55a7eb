"""The greatest lower bound."""

from dataclasses import replace
from functools import partial

import numpy as np

from core.coefficients import lambda2
from core.coefficients.base import (
    Coefficient,
    Source,
    covariance_influence,
    kind_of_scores,
    need_full_rank,
    with_interval,
)
from core.coefficients.l4 import FOLD_DEPENDENCE, people
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.notice import Notice
from core.data.moments import Parts
from core.data.scores import remembered
from core.inference import intervals
from core.inference.estimate import Estimate, Method
from core.models.factor.minimum_trace import error_form

WHAT = "The greatest lower bound"
FOLD_PRECISION = 1e-5
NOTABLE_GAP = 0.02


@remembered
def _form(sample: Sample) -> np.ndarray:
    matrix = sample.parts(WHAT).matrix
    need_full_rank(sample, matrix, WHAT)
    return error_form(matrix)


def value(sample: Sample) -> float:
    matrix = sample.parts(WHAT).matrix
    return max(float(1 - np.vdot(_form(sample), matrix) / matrix.sum()), 0.0)


def _cross_fitted(sample: Sample, parts: Parts) -> tuple[float, np.ndarray]:
    """Solve without each fold and score the solution on that fold; the value and each person's influence on it."""
    scores = sample.once(people)
    total = parts.matrix.sum()
    shares = scores.weighted(np.ones(len(scores.scores))) / len(scores.scores)
    errors = np.empty(len(shares))
    for rows in sample.sampling.folds(sample.options.seed):
        form = error_form(Parts(scores.covariance_without(rows), parts.weights).matrix, FOLD_PRECISION)
        errors[rows] = shares[rows] * np.vdot(form, parts.matrix) + scores.influence(parts.item_gradient(form), rows)
    on_total = scores.influence(parts.item_gradient(np.ones_like(parts.matrix)))
    return float(1 - errors.sum() / total), (errors.sum() * (on_total / total + shares) - errors) / total


def estimate(sample: Sample) -> Estimate:
    """glb = 1 − max tr Θ / 1'S1, over diagonal Θ ≥ 0 that leave S − Θ positive semi-definite.

    It is the highest reliability that uncorrelated errors alone can vouch for (Jackson and Agunwamba, 1977). In a
    sample it capitalises on chance (ten Berge and Sočan, 2004), so its interval is a bracket, as that of L4 is.
    """
    parts = sample.parts(WHAT)
    found = value(sample)
    variant = kind_of_scores(sample)
    gradient = (1 - found - _form(sample)) / parts.matrix.sum()
    influence = covariance_influence(sample, parts, gradient)
    note = ", with the solutions held fixed"
    in_sample = with_interval(sample, found, influence, variant, share=True, _difference_note=note)
    if sample.preview or in_sample.se is None or in_sample._limits is None:
        return in_sample
    try:
        honest, influence = _cross_fitted(sample, parts)
    except Unavailable as error:
        return Estimate(value=found, how=Method(variant), reason=f"No interval. {error}")
    sampling = sample.sampling
    se = FOLD_DEPENDENCE * sampling.se(influence)
    if sample.scale.has_estimated_weights or sample.options.z_scores:  # they change both sides' SEs alike
        se *= in_sample.se / sampling.se(sample.moments.influence(parts.item_gradient(gradient)))
    lower = partial(intervals.below_one, honest, se, sampling.degrees_of_freedom(influence))
    floor = sample.once(lambda2.estimate)  # the population's glb is never below its λ2
    limits = partial(intervals.bracket, lower, in_sample._limits)
    if floor._limits:
        limits = partial(intervals.raised, limits, floor._limits, 1.0)
    text = (
        "The greatest lower bound profits from chance, and is probably too high: on people who had no part in finding "
        f"it, it is {honest:.3f}."
    )
    inflated = Notice("glb_inflated", "caution", text, brief="likely too high")
    return replace(
        in_sample,
        how=Method(variant, "bracket interval"),
        details={"cross_fitted": honest},
        notices=(inflated,) if found - max(honest, float(floor)) > NOTABLE_GAP else (),
        _limits=partial(intervals.within_unit, limits),
    )


GLB = Coefficient(
    "glb",
    "Greatest lower bound",
    "glb",
    value,
    estimate,
    bootstrap=False,
    optional=True,
    about="The highest of all lower bounds. It needs no model, but runs high unless there are thousands of people.",
    sources=(
        Source(
            "Jackson & Agunwamba, 1977",
            "Jackson, P. H., & Agunwamba, C. C. (1977). Lower bounds for the reliability of the total score on a test "
            "composed of non-homogeneous items: I: Algebraic lower bounds. *Psychometrika, 42*, 567–578.",
        ),
    ),
    place=43,
)
