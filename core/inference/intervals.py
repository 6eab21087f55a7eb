"""Ways to turn an estimate and its uncertainty into limits. Each takes the confidence level last."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

Limits = Callable[[float], tuple[float, float]]


def quantile(level: float, df: float = math.inf) -> float:
    """The multiple of a standard error that a two-sided interval spans on each side."""
    tail = (1 + level) / 2
    return float(special.ndtri(tail) if math.isinf(df) else special.stdtrit(df, tail))


def wald(value: float, se: float, df: float, level: float) -> tuple[float, float]:
    margin = quantile(level, df) * se
    return value - margin, value + margin


def below_one(value: float, se: float, df: float, level: float) -> tuple[float, float]:
    """Wald limits on the logit scale; on log(1 − value) for a value so near 0 that the logit would blow them up."""
    margin = quantile(level, df) * se
    if value >= 1:
        return value - margin, value
    if value > 4 * se:
        return logit_limits(value, se, df, level)
    stretch = math.exp(min(margin / (1 - value), 50))
    return 1 - (1 - value) * stretch, 1 - (1 - value) / stretch


def stretched(value: float, se: float, knee: float, level: float) -> tuple[float, float]:
    """Wald limits on the scale asinh(value / knee): like the log for a large slope, whose errors skew upward."""
    low, high = wald(math.asinh(value / knee), se / math.hypot(value, knee), math.inf, level)
    return knee * math.sinh(max(low, -50)), knee * math.sinh(min(high, 50))


def logit_limits(value: float, se: float, df: float, level: float) -> tuple[float, float]:
    low, high = wald(special.logit(value), se / (value * (1 - value)), df, level)
    return float(special.expit(low)), float(special.expit(high))


def fisher(value: float, se: float, df: float, level: float, occasions: int = 2) -> tuple[float, float]:
    """Wald limits on Fisher's z = ½ log((1 + (k − 1) ρ) / (1 − ρ)), for a correlation among k occasions."""
    above = 1 + (occasions - 1) * value
    below = 1 - value
    if min(above, below) <= 0:
        return wald(value, se, df, level)
    low, high = wald(math.log(above / below), se * occasions / (above * below), df, level)
    odds = np.exp(np.clip([low, high], -50, 50))
    low, high = (odds - 1) / (odds + occasions - 1)
    return float(low), float(high)


def positive(value: float, se: float, df: float, level: float) -> tuple[float, float]:
    """Wald limits on the log scale, for a standard deviation."""
    stretch = math.exp(min(quantile(level, df) * se / value, 50))
    return value / stretch, value * stretch


def feldt(alpha: float, people: float, items: int, level: float) -> tuple[float, float]:
    """Feldt (1965): (1 − α) / (1 − sample α) has an F distribution if the items are parallel and normal."""
    ratios = special.fdtri(people - 1, (people - 1) * (items - 1), [(1 + level) / 2, (1 - level) / 2])
    low, high = 1 - (1 - alpha) * ratios
    return float(low), float(high)


def inverted(value: float, se: float, level: float) -> tuple[float, float]:
    """Raykov (2004), Equation 14: Wald limits for V = 1 / ρ − 1, turned back into reliabilities."""
    low, high = wald(1 / value - 1, se / value**2, math.inf, level)
    return 1 / (1 + high), 1 / (1 + max(low, 0))


def bracket(lower: Limits, upper: Limits, level: float) -> tuple[float, float]:
    """From the low limit of an estimate that errs downward to the high limit of one that errs upward."""
    low, _ = lower(level)
    other_low, high = upper(level)
    return min(low, other_low), min(high, 1.0)


def raised(limits: Limits, floor: Limits, share: float, level: float) -> tuple[float, float]:
    """The limits of a figure that is known to be at least this share of another."""
    low, high = limits(level)
    return max(low, share * floor(level)[0]), high


def after_selection(
    value: float, limits: tuple[float, float], choices: int, df: float, level: float
) -> tuple[float, float]:
    """Limits widened to Bonferroni's bound on the upper point of the largest of so many standardised changes.

    The changes from toggling different items are nearly uncorrelated, so for one toggle the bound is all but exact.
    """
    stretch = -float(special.stdtrit(df, (1 - level) / 2 / min(choices, 10**150))) / quantile(level, df)
    return value - stretch * max(value - limits[0], 0), value + stretch * max(limits[1] - value, 0)


def within_unit(limits: Limits, level: float) -> tuple[float, float]:
    low, high = limits(level)
    return max(low, 0.0), min(high, 1.0)


def percentile(replicates: np.ndarray, level: float) -> tuple[float, float]:
    low, high = np.quantile(replicates, [(1 - level) / 2, (1 + level) / 2], method="weibull")
    return float(low), float(high)


def bca(value: float, replicates: np.ndarray, influence: np.ndarray, level: float) -> tuple[float, float]:
    """Efron (1987): percentiles moved for median bias and for skew, which the influences give without a jackknife."""
    below = (np.sum(replicates < value) + np.sum(replicates == value) / 2 + 0.5) / (len(replicates) + 1)
    bias = special.ndtri(below)
    acceleration = np.sum(influence**3) / (6 * np.linalg.norm(influence) ** 3)
    shifted = bias + quantile(level) * np.array([-1, 1])
    shares = special.ndtr(bias + shifted / np.maximum(1 - acceleration * shifted, 1e-6))
    low, high = np.quantile(replicates, shares, method="weibull")
    return float(low), float(high)
