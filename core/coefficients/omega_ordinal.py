"""Green and Yang's omega: the reliability of a sum of ordered answers."""

from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from core.coefficients.base import Coefficient, Source, correlated_pairs, with_interval
from core.coefficients.ordinal import polychoric_notices
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.notice import Notice
from core.common.phrases import quoted
from core.data.scores import remembered
from core.inference.estimate import Estimate
from core.models.factor.least_squares import LeastSquaresFit, fit_least_squares
from core.models.ordinal import bivariate_normal as normal
from core.models.ordinal.ordered_answers import Answers
from core.models.ordinal.polychoric import polychorics

WHAT = "Ordinal ω"
ITSELF = 1 - 1e-15  # a variable's correlation with itself, which the formulas cannot quite take


class _Variance(NamedTuple):
    """Of the sum, with its gradients."""

    value: float
    by_correlation: np.ndarray
    by_threshold: np.ndarray
    by_weight: np.ndarray


def _variance(answers: Answers, weights: np.ndarray, correlations: np.ndarray) -> _Variance:
    """A score is a sum of steps, and two steps covary by Φ₂(τ, τ'; ρ) − Φ(τ) Φ(τ')."""
    items = np.nonzero(answers.is_step)[0]
    thresholds = answers.thresholds[answers.is_step]
    steps = answers.steps[answers.is_step]
    h = thresholds[:, None]
    rho = correlations[np.ix_(items, items)]
    gather = (items == np.arange(len(weights))[:, None]) * steps
    covariances = gather @ (normal.below(h, h.T, rho) - ndtr(h) * ndtr(h.T)) @ gather.T
    by_threshold = np.zeros(answers.steps.shape)
    worth = weights @ gather
    by_threshold[answers.is_step] = 2 * worth * ((normal.by_h(h, h.T, rho) - normal.bell(h) * ndtr(h.T)) @ worth)
    by_correlation = np.outer(weights, weights) * (gather @ normal.by_rho(h, h.T, rho) @ gather.T)
    return _Variance(float(weights @ covariances @ weights), by_correlation, by_threshold, 2 * covariances @ weights)


@remembered
def _model(sample: Sample) -> tuple[LeastSquaresFit, np.ndarray, _Variance, _Variance]:
    """The fit, the cells that the factor alone accounts for, and the true and the whole variance of the sum."""
    if sample.scale.subscales or sample.scale.factors:
        raise Unavailable(f"{WHAT} rests on one factor, so it is not offered for a total. See each subscale's own.")
    sample.need_items(3, WHAT)
    found = polychorics(sample)
    pairs = correlated_pairs(sample)
    # A correlation on its bound has no variance of its own: let it count as much as the best of the others.
    variances = found.variances
    variances = np.where(variances > 0, variances, variances[variances > 0].min(initial=1))
    fit = fit_least_squares(found.matrix, found.square(1 / variances), pairs)
    modelled = fit.weights > 0
    common = np.outer(fit.loadings, fit.loadings)
    whole = np.where(modelled, common, np.minimum(found.matrix, ITSELF))
    true, total = (_variance(found.answers, sample.weights, each) for each in (common, whole))
    if total.value < true.value:
        raise Unavailable("The correlated errors leave the sum no error variance. Remove one.")
    return fit, modelled, true, total


def value(sample: Sample) -> float:
    *_, true, total = _model(sample)
    return true.value / total.value


def estimate(sample: Sample) -> Estimate:
    """The correlation of the sum with that of a parallel form, if the answers are normal variables cut at thresholds.

    One factor is fitted to the polychoric correlations by diagonally weighted least squares, and both variances are
    the model's. The errors are uncorrelated, but for the scale's chosen pairs. Green and Yang (2009).
    """
    fit, modelled, true, total = _model(sample)
    omega = value(sample)
    by_loading = 2 * (true.by_correlation - omega * total.by_correlation * modelled) @ fit.loadings
    through_fit = fit.matrix_gradient(by_loading)
    found = polychorics(sample)
    # Where the model misfits, the fit's own weights move it too. Without them the SE is up to a tenth too small.
    direct = found.influence(
        through_fit - omega * total.by_correlation * ~modelled,
        true.by_threshold - omega * total.by_threshold,
        through_fit * (found.matrix - np.outer(fit.loadings, fit.loadings)),
    )
    influence = sample.with_weights(
        direct / total.value, lambda: (true.by_weight - omega * total.by_weight) / total.value
    )
    notices = list(polychoric_notices(sample))
    if held := tuple(compress(sample.items, fit.on_bound)):
        text = (
            f"The loading of {quoted(map(sample.data.label, held))} is on its bound of 1 (a Heywood case), so ordinal "
            "ω and its interval are doubtful."
        )
        notices.insert(0, Notice("on_bound", "caution", text, held, brief="doubtful fit"))
    variant = "one factor of polychorics"
    if correlated_pairs(sample):
        variant += ", correlated errors"
    return with_interval(sample, omega, influence, variant, share=True, notices=tuple(notices))


OMEGA_ORDINAL = Coefficient(
    "omega_ordinal",
    "Ordinal ω",
    "ω ord",
    value,
    estimate,
    optional=True,
    about="Green and Yang's ω for ratings and right/wrong items. Unlike ordinal α, it is the reliability of the sum "
    "that people get.",
    sources=(
        Source(
            "Green & Yang, 2009",
            "Green, S. B., & Yang, Y. (2009). Reliability of summed item scores using structural equation modeling: "
            "An alternative to coefficient alpha. *Psychometrika, 74*(1), 155–167.",
        ),
    ),
    place=46,
)
