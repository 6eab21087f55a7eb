"""One coefficient from several studies, summed up by a random-effects model."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from core.inference.intervals import wald

LEAST_FOR_PREDICTION = 3  # two studies say next to nothing about the spread between studies
_GRID_POINTS = 200  # the likelihood can have two peaks, so it is scanned before one is climbed


class Pooled(NamedTuple):
    """The first five are reliabilities; `tau` is on the scale −log(1 − reliability)."""

    estimate: float
    low: float
    high: float
    predicted_low: float  # for the true value in a further study; NaN with two studies
    predicted_high: float
    tau: float
    i_squared: float
    q: float
    p: float


def pool(values: Sequence[float], standard_errors: Sequence[float], level: float = 0.95) -> Pooled:
    """The typical reliability of two or more independent studies, whose true values may differ.

    Each value ρ < 1 becomes y = −log(1 − ρ), with variance v = (SE / (1 − ρ))² (Bonett, 2002). The true y's are taken
    to be normal with variance τ², which is estimated by REML. Their mean is the average of the y's with the weights
    w = 1 / (v + τ²). Its variance, 1 / Σw, is multiplied by Σw(y − mean)² / (k − 1) if that is above 1, and its
    interval uses t with k − 1 degrees of freedom (Knapp & Hartung, 2003). The prediction adds τ² to that variance.
    Q is Cochran's test that all true values are equal, and I² the share of the variance that lies between studies.
    """
    unreliability = 1 - np.asarray(values, dtype=float)
    effects = -np.log(unreliability)
    variances = (np.asarray(standard_errors) / unreliability) ** 2
    df = len(effects) - 1

    between = _variance_between(effects, variances)
    weights = 1 / (variances + between)
    mean = float(np.average(effects, weights=weights))
    variance = max(1.0, _weighted_squares(effects, weights) / df) / weights.sum()
    limits = wald(mean, math.sqrt(variance), df, level)
    predicted = (math.nan, math.nan)
    if len(effects) >= LEAST_FOR_PREDICTION:
        predicted = wald(mean, math.sqrt(variance + between), df, level)

    precisions = 1 / variances
    q = _weighted_squares(effects, precisions)
    typical_within = df * precisions.sum() / (precisions.sum() ** 2 - precisions @ precisions)
    reliabilities = [_as_reliability(effect) for effect in (mean, *limits, *predicted)]
    i_squared = float(between / (between + typical_within))
    return Pooled._make([*reliabilities, math.sqrt(between), i_squared, q, float(special.chdtrc(df, q))])


def _as_reliability(effect: float) -> float:
    return float(-np.expm1(-np.maximum(effect, -700)))  # beyond that, the exponential overflows


def _weighted_squares(effects: np.ndarray, weights: np.ndarray) -> float:
    return float(weights @ (effects - np.average(effects, weights=weights)) ** 2)


def _variance_between(effects: np.ndarray, variances: np.ndarray) -> float:
    """The τ² ≥ 0 with the highest restricted likelihood."""

    def deviance(tau: float) -> float:
        weights = 1 / (variances + tau**2)
        return float(np.log(weights.sum()) - np.log(weights).sum() + _weighted_squares(effects, weights))

    grid = np.linspace(0, np.ptp(effects), _GRID_POINTS)  # τ cannot exceed the range of the effects
    best = int(np.argmin([deviance(tau) for tau in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, _GRID_POINTS - 1)]
    peak = optimize.minimize_scalar(deviance, bounds=bounds, method="bounded", options={"xatol": 1e-10})
    is_above_zero = peak.fun < deviance(0) - 1e-12  # by more than rounding
    return float(peak.x**2) if is_above_zero else 0.0
