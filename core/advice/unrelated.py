"""Items that share nothing."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from core.advice.fixed_sum import has_fixed_sum
from core.coefficients.sample import Sample
from core.common.notice import Notice
from core.data.moments import correlation
from core.data.scores import remembered

FEWEST_PEOPLE = 5
CHANCE = 0.01
USELESS = 0.4  # a standardised α; above it, too few people is the likelier reason for finding nothing


def pair_sizes(sample: Sample) -> np.ndarray:
    """The people behind each correlation; with people's weights, Kish's effective number."""
    weights = sample.sampling.weights
    return sample.moments.counts / (1 if weights is None else np.mean(weights**2))


def share_something(correlations: np.ndarray, sizes: np.ndarray) -> bool:
    """Whether the correlations are beyond chance: in size whatever their signs, or else on average."""
    pairs = np.triu(sizes > 2, 1)
    z = np.clip(correlations[pairs], -1, 1) * np.sqrt(sizes[pairs] - 1)
    return bool(len(z) and (special.chdtrc(len(z), z @ z) < CHANCE or z.sum() > 2 * np.sqrt(len(z))))


@remembered
def are_unrelated(sample: Sample) -> bool:
    k = len(sample.items)
    sizes = pair_sizes(sample)
    if k < 2 or sample.n < FEWEST_PEOPLE or not np.triu(sizes > 2, 1).any() or has_fixed_sum(sample):
        return False
    matrix = correlation(sample.moments.covariance)
    return not share_something(matrix, sizes) and matrix.sum() * (1 - USELESS * (k - 1) / k) < k


def notices(sample: Sample) -> Iterator[Notice]:
    if are_unrelated(sample):
        few = " With so few people, a weak link could be missed." if sample.n < 50 else ""
        yield Notice(
            "unrelated_items",
            "problem",
            "These items share nothing: they correlate no more than chance would give, and reversing some will not "
            f"help. Check that they belong to one scale, and that each row holds one person's answers.{few}",
            brief="unrelated items",
            statement="The items correlated no more than would be expected by chance.",
        )
