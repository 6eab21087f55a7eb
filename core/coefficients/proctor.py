"""Proctor's scale reliability and flat reliability of a Guttman scale."""

import numpy as np

from core.coefficients.base import Coefficient, model_wald, with_interval
from core.coefficients.sample import Sample
from core.inference.estimate import Estimate
from core.models.proctor import RATE_FLOOR, guttman_scale
from core.runtime.progress import checkpoint, chunks

MOST_CELLS = 100_000  # of the walks that are followed at once, so that they stay in the processor's cache


def type_by_score(proportions: np.ndarray, rate: float) -> np.ndarray:
    """P(true type, assigned type) when every pattern is assigned its most probable type."""
    return _types_by_scores(proportions[:, None], np.array([rate]))[:, :, 0]


def _types_by_scores(proportions: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """`type_by_score` of several models, which run along the last axis. No pattern is listed.

    Going from one type to the next changes the log posterior by ±log((1 − rate) / rate), as the item between them
    is passed or failed. So type m wins when a random walk on either side of m stays under a barrier. The two walks
    use different items and are independent. Each tends upward until it has passed the true type, then downward.
    """
    heights = np.log(np.maximum(proportions, 1e-300)) / np.log((1 - rates) / rates)
    # The walks to the left are those to the right with the types in reverse. A tie goes to the lower type.
    slack = np.repeat([1e-9, -1e-9], len(rates))
    stays_under = _staying_under(np.hstack([heights, heights[::-1]]), slack, np.tile(rates, 2))
    right, left = np.split(stays_under, 2, axis=2)
    types = np.arange(len(proportions))
    offset = types[:, None] - types
    return proportions[:, None] * right[np.maximum(offset, 0), types] * left[np.maximum(-offset, 0), types[::-1]]


def _staying_under(heights: np.ndarray, slack: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """[s, m]: the chance that the walk from type m to the last stays under its barrier, if it turns after s steps.

    After s steps, an array's axes are the number of those that went up, the walks that long, and the models.
    """
    k = len(heights) - 1
    allowed = []
    for steps in range(1, k + 1):
        positions = 2 * np.arange(steps + 1) - steps
        allowed.append(positions[:, None, None] <= heights[:-steps] - heights[steps:] + slack)

    survives = [np.ones((steps + 1, k + 1 - steps, len(rates))) for steps in range(k + 1)]  # from here on, downward
    for steps in reversed(range(k)):
        after = survives[steps + 1] * allowed[steps]
        survives[steps][:, :-1] = after[:-1] + rates * (after[1:] - after[:-1])

    found = np.zeros((k + 1, k + 1, len(rates)))
    arrived = np.ones((1, k + 1, len(rates)))  # until here, upward
    for steps in range(k + 1):
        found[steps, : k + 1 - steps] = np.einsum("uwm,uwm->wm", arrived, survives[steps])
        if steps < k:
            down = rates * arrived[:, :-1]
            onward = np.zeros(allowed[steps].shape)
            onward[1:] = arrived[:, :-1] - down
            onward[:-1] += down
            arrived = onward * allowed[steps]
    return found


def scale_reliability(proportions: np.ndarray, rate: float) -> float:
    return float(_scale_reliabilities(np.append(proportions, rate)[:, None])[0])


def _scale_reliabilities(parameters: np.ndarray) -> np.ndarray:
    """Each column holds a model's proportions and then its error rate."""
    types = np.arange(len(parameters) - 1)[:, None]
    found = []
    for some in chunks(parameters.shape[1], max(3 * MOST_CELLS // len(types) ** 3, 1)):
        checkpoint()
        proportions = parameters[:-1, some]
        rates = parameters[-1, some]
        joint = _types_by_scores(proportions / proportions.sum(axis=0), np.clip(rates, RATE_FLOOR, 0.5 - 1e-9))
        of_type = joint.sum(axis=1)
        of_score = joint.sum(axis=0)
        true = types - (types * of_type).sum(axis=0)
        score = types - (types * of_score).sum(axis=0)
        covariance = np.einsum("tm,tsm,sm->m", true, joint, score)
        spread = (true**2 * of_type).sum(axis=0) * (score**2 * of_score).sum(axis=0)
        found.append(covariance**2 / np.where(spread > 1e-15, spread, np.inf))
    return np.concatenate(found)


def flat_reliability(k: int, rate: float) -> tuple[float, float]:
    """Equation 9, and its derivative in the error rate (Equation 10)."""
    denominator = 1 - 4 * rate * (1 - rate) * (k - 1) / (k + 2)
    return (1 - 2 * rate) ** 2 / denominator, -12 * (1 - 2 * rate) / ((k + 2) * denominator**2)


def _from_fit(sample: Sample, value: float, gradient: np.ndarray, variant: str) -> Estimate:
    fit = guttman_scale(sample)
    published = model_wald(sample, value, gradient, fit.covariance)
    details = {"error_rate": fit.error_rate, "loglik": fit.loglik, "order": [sample.items[item] for item in fit.order]}
    return with_interval(sample, value, fit.influence(gradient), variant, published, share=True, details=details)


def sr_value(sample: Sample) -> float:
    return scale_reliability(guttman_scale(sample).proportions, guttman_scale(sample).error_rate)


def sr_estimate(sample: Sample) -> Estimate:
    """SR = the squared correlation of the assigned type with the true type, under Proctor's fitted model.

    It assumes ordered true types and one error rate for all items, and it is not about the sum score. SR jumps whenever
    a pattern gets another type, and its slope at a single point misses those jumps. So the slope is measured between
    two points, √3 standard errors either side of the estimates.
    Proctor, "Reliability of a Guttman scale score".
    """
    fit = guttman_scale(sample)
    centre = np.append(fit.proportions, fit.error_rate)[:, None]
    variances, axes = np.linalg.eigh(fit.covariance)
    varying = (variances > 1e-10 * variances[-1]) & (variances > 0)
    reaches = np.sqrt(3 * variances[varying])
    moves = axes[:, varying] * reaches
    values = _scale_reliabilities(np.maximum(np.hstack([centre, centre + moves, centre - moves]), 0))
    up, down = np.split(values[1:], 2)
    gradient = axes[:, varying] @ ((up - down) / (2 * reaches))
    return _from_fit(sample, float(values[0]), gradient, "most probable type")


def fr_value(sample: Sample) -> float:
    return flat_reliability(len(sample.items), guttman_scale(sample).error_rate)[0]


def fr_estimate(sample: Sample) -> Estimate:
    """FR = (1 − 2α)² / (1 − 4α(1 − α)(K − 1) / (K + 2)), for K items with error rate α.

    It is the squared correlation that the number right would have with the true type if all types were equally
    common. Proctor, "Reliability of a Guttman scale score", Equations 9 and 10.
    """
    k = len(sample.items)
    flat, slope = flat_reliability(k, guttman_scale(sample).error_rate)
    return _from_fit(sample, flat, np.append(np.zeros(k + 1), slope), "equally common types")


PROCTOR_SR = Coefficient(
    "proctor_sr", "Proctor's scale reliability", "SR", sr_value, sr_estimate, headline=False, place=60
)
PROCTOR_FR = Coefficient(
    "proctor_fr", "Proctor's flat reliability", "FR", fr_value, fr_estimate, headline=False, place=70
)
