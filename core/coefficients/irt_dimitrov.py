"""IRT reliability by the approximate formulas of Raykov, Dimitrov and Asparouhov (2010)."""

from collections.abc import Sequence

import numpy as np

from core.coefficients import irt
from core.coefficients.base import Coefficient
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.inference.estimate import Estimate
from core.models.irt.curves import Curves
from core.models.irt.graded import NORMAL_METRIC, ItemCurves
from core.models.irt.item_response import item_response

STEEPEST = 3.0
_ERF_POLYNOMIAL = (0.078108, 0.000972, 0.230389, 0.278393, 1.0)


def item_variances(slopes: np.ndarray, intercepts: np.ndarray) -> np.ndarray:
    """Equations 6 to 10: a row of true variances above a row of error variances, for items scored 0 and 1."""
    a = slopes / NORMAL_METRIC
    b = -intercepts / slopes
    x = a * b / np.sqrt(2 * (1 + a**2))
    mean = (1 - np.sign(x) * (1 - np.polyval(_ERF_POLYNOMIAL, np.abs(x)) ** -4.0)) / 2
    height = 0.2646 - 0.118 * a + 0.0187 * a**2
    width = 0.7427 + 0.7081 / a + 0.0074 / a**2
    error = height * np.exp(-0.5 * (b / width) ** 2)
    return np.array([mean * (1 - mean) - error, error])


def item_derivatives(slopes: np.ndarray, intercepts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The derivatives of `item_variances` in each item's own slope and own intercept."""
    h = 1e-6
    return (
        (item_variances(slopes + h, intercepts) - item_variances(slopes - h, intercepts)) / (2 * h),
        (item_variances(slopes, intercepts + h) - item_variances(slopes, intercepts - h)) / (2 * h),
    )


def objection(slope: float, intercept: float) -> str | None:
    """Why the paper's curve fit (Equations 8 and 9) breaks down for an item, if it does."""
    if slope <= 0:
        return "has a negative slope, for which the paper's formulas make no sense"
    if slope / NORMAL_METRIC > STEEPEST:
        return f"has a = {slope / NORMAL_METRIC:.2f}, and the paper's formulas fall apart above {STEEPEST:g}"
    if item_variances(np.array(slope), np.array(intercept))[0] <= 0:
        return "gets a negative true variance from the paper's formulas, as flat or extreme items do"
    return None


def plain_logistic(curves: Curves) -> ItemCurves | None:
    """The curves, if they are the ones that the paper's formulas were fitted to. Any other model's are not."""
    return curves if type(curves) is ItemCurves else None


def reliability(curves: ItemCurves, weights: np.ndarray, labels: Sequence[str]) -> tuple[float, np.ndarray]:
    """Equation 12, and a row each of its derivatives in the slopes, the intercepts and the weights."""
    used = np.flatnonzero(weights)
    slopes = curves.slopes[used]
    intercepts = np.concatenate(curves.intercepts)[used]
    for item, slope, intercept in zip(used.tolist(), slopes, intercepts, strict=True):
        if fault := objection(slope, intercept):
            raise Unavailable(f"“{labels[item]}” {fault}. Use the exact IRT reliability.")
    steps = (weights * curves.steps[0])[used]
    true, error = item_variances(slopes, intercepts)
    signal = steps @ np.sqrt(true)
    noise = steps**2 @ error
    total = signal**2 + noise
    pulls = np.array([noise * signal * steps / np.sqrt(true), -(signal**2) * steps**2]) / total**2
    derivatives = np.zeros((3, len(weights)))
    derivatives[:2, used] = [(pulls * change).sum(axis=0) for change in item_derivatives(slopes, intercepts)]
    # A weight scales both of its item's variances by its square.
    derivatives[2, used] = 2 * (pulls * [true, error]).sum(axis=0) / weights[used]
    return float(signal**2 / total), derivatives


def _solve(sample: Sample) -> tuple[Sample, ItemCurves, float, np.ndarray]:
    if sample.scale.subscales:
        raise Unavailable(
            "The 2010 approximation is for one dimension, not for a total. Use the exact IRT reliability."
        )
    (sample.calibration or sample).need_binary("The 2010 approximation")
    source, weights = irt.calibrated(sample)
    fit = item_response(source)
    curves = plain_logistic(fit.curves)
    if curves is None:
        raise Unavailable(
            f"The 2010 approximation holds only for the 2PL and the 1PL, and this model is the {fit.name}. "
            "Use the exact IRT reliability, or choose the 2PL."
        )
    return source, curves, *reliability(curves, weights, source.labels)


def value(sample: Sample) -> float:
    return _solve(sample)[2]


def estimate(sample: Sample) -> Estimate:
    """ρ = (Σ σ(τ))² / ((Σ σ(τ))² + Σ σ²(e)), with each binary item's variances from Dimitrov's (2003) curve fit.

    Beyond the 2PL it assumes that the items' true scores correlate perfectly, which overstates reliability.
    Raykov, Dimitrov and Asparouhov (2010), Equations 6 to 12.
    """
    source, curves, rho, (by_slope, by_intercept, by_weight) = _solve(sample)
    gradient = curves.gradient(by_slope, by_intercept)
    return irt.from_fit(sample, source, rho, gradient, lambda: by_weight, "Dimitrov's approximation")


IRT_DIMITROV = Coefficient(
    "irt_dimitrov",
    "IRT reliability, 2010 formulas",
    "IRT 2010",
    value,
    estimate,
    headline=False,
    sources=(irt.RAYKOV_ET_AL,),
    place=50,
)
