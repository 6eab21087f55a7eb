"""The split-half coefficient of Spearman and Brown."""

import math

import numpy as np

from core.coefficients.base import Coefficient, Source, covariance_influence, need_possible, with_interval
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.data.scores import remembered
from core.inference.estimate import Estimate

WHAT = "The Spearman-Brown coefficient"


@remembered
def _halves_correlate(sample: Sample) -> tuple[float, np.ndarray]:
    """The correlation of the odd items' sum with the even items', and its gradient."""
    matrix = sample.parts(WHAT).matrix
    even = np.arange(len(matrix)) % 2.0
    odd = 1 - even
    first = odd @ matrix @ odd
    second = even @ matrix @ even
    if min(first, second) <= 1e-10 * np.trace(matrix):
        raise Unavailable("One half's sum does not vary: its items cancel out. Check which items need reversing.")
    spread = math.sqrt(first * second)
    r = float(odd @ matrix @ even / spread)
    if r <= -1 + 1e-9:
        raise Unavailable("The two halves are opposites. Check which items need reversing.")
    crossed = np.outer(odd, even) / spread
    return r, (crossed + crossed.T - r * (np.outer(odd, odd) / first + np.outer(even, even) / second)) / 2


def value(sample: Sample) -> float:
    r = _halves_correlate(sample)[0]
    return need_possible(2 * r / (1 + r), "the Spearman-Brown coefficient")


def estimate(sample: Sample) -> Estimate:
    """2r / (1 + r), where r is the correlation of the odd items' sum with the even items', in file order.

    It equals the reliability of the sum if the two halves are parallel. Spearman (1910); Brown (1910).
    """
    r, gradient = _halves_correlate(sample)
    influence = covariance_influence(sample, sample.parts(WHAT), 2 / (1 + r) ** 2 * gradient)
    variant = "two items" if len(sample.items) == 2 else "odd and even items"
    return with_interval(sample, value(sample), influence, variant, details={"correlation": r})


SPEARMAN_BROWN = Coefficient(
    "spearman_brown",
    "Spearman-Brown split-half",
    "SB",
    value,
    estimate,
    optional=True,
    about="From the correlation of the odd items with the even ones. It is the one to report for a scale of two items.",
    sources=(
        Source(
            "Brown, 1910",
            "Brown, W. (1910). Some experimental results in the correlation of mental abilities. *British Journal of "
            "Psychology, 3*(3), 296–322.",
        ),
        Source(
            "Spearman, 1910",
            "Spearman, C. (1910). Correlation calculated from faulty data. *British Journal of Psychology, 3*(3), "
            "271–295.",
        ),
    ),
    place=44,
)
