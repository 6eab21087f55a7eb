"""Proctor's scale reliability and flat reliability of a Guttman scale."""

import math

import numpy as np

from core.coefficients.base import Coefficient, model_wald, with_interval
from core.coefficients.sample import Sample
from core.inference.estimate import Estimate
from core.models.proctor import RATE_FLOOR, guttman_scale
from core.runtime.progress import checkpoint


def type_by_score(proportions: np.ndarray, rate: float) -> np.ndarray:
    """P(true type, assigned type) when every pattern is assigned its most probable type, without listing patterns.

    Going from one type to the next changes the log posterior by ±log((1 − rate) / rate), as the item between them
    is passed or failed. So type m wins when a random walk on either side of m stays under a barrier. The two walks
    use different items and are independent. Each tends upward until it has passed the true type, then downward.
    """
    types = len(proportions)
    k, index = types - 1, np.arange(types)
    height = np.log(np.maximum(proportions, 1e-300)) / math.log((1 - rate) / rate)
    padded = np.concatenate([np.full(k, -np.inf), height, np.full(k, -np.inf)])
    distance, position = np.arange(1, k + 1)[:, None], np.arange(-k - 1, k + 2)
    # A tie goes to the lower type.
    right, left = height - padded[k + index + distance] + 1e-9, height - padded[k + index - distance] - 1e-9
    allowed = position <= np.hstack([right, left])[:, :, None]

    survives = np.ones((types, 2 * types, len(position)))
    for step in range(k - 1, -1, -1):
        after = survives[step + 1] * allowed[step]
        survives[step, :, 1:-1] = rate * after[:, 2:] + (1 - rate) * after[:, :-2]
    walk, wins = np.tile((position == 0).astype(float), (2 * types, 1)), np.empty((types, 2 * types))
    for step in range(types):
        wins[step] = np.einsum("ij,ij->i", walk, survives[step])
        if step < k:
            walk[:, 1:-1] = ((1 - rate) * walk[:, :-2] + rate * walk[:, 2:]) * allowed[step, :, 1:-1]
    offset = index[:, None] - index
    return proportions[:, None] * wins[np.maximum(offset, 0), index] * wins[np.maximum(-offset, 0), types + index]


def scale_reliability(proportions: np.ndarray, rate: float) -> float:
    joint = type_by_score(proportions / proportions.sum(), min(max(rate, RATE_FLOOR), 0.5 - 1e-9))
    index, of_type, of_score = np.arange(len(joint)), joint.sum(axis=1), joint.sum(axis=0)
    true, score = index - index @ of_type, index - index @ of_score
    spread = (true**2 @ of_type) * (score**2 @ of_score)
    return float((true @ joint @ score) ** 2 / spread) if spread > 1e-15 else 0.0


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

    It assumes ordered true types and one error rate for all items, and it is not about the sum score. SR jumps when
    a pattern changes type, so its gradient is taken across the range in which the estimates vary, jumps included.
    Proctor, "Reliability of a Guttman scale score".
    """
    fit = guttman_scale(sample)
    centre, gradient = np.append(fit.proportions, fit.error_rate), np.zeros(len(fit.covariance))
    variances, axes = np.linalg.eigh(fit.covariance)
    for variance, axis in zip(variances, axes.T, strict=True):
        checkpoint()
        if variance > 1e-10 * variances[-1] > 0:
            reach = math.sqrt(3 * variance)
            ends = (np.maximum(centre + sign * reach * axis, 0) for sign in (1, -1))
            up, down = (scale_reliability(end[:-1], end[-1]) for end in ends)
            gradient += axis * (up - down) / (2 * reach)
    return _from_fit(sample, sr_value(sample), gradient, "most probable type")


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
