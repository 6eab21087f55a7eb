"""Whether one general dimension runs through some items, whichever way each of them is scored."""

import numpy as np

# Both limits let a scale's two wordings pass (the state anxiety scale's correlate about .4), and stop unrelated scales.
LEAST_MEAN_CORRELATION = 0.24
LEAST_BETWEEN_SIDES = 0.25


def has_general_dimension(correlations: np.ndarray) -> bool:
    """Turn each item the way of the first principal component. They must then correlate well on average, and no cut
    along the second component may part them into two sides that have little to do with each other."""
    k = len(correlations)
    if k < 3:
        return False
    vectors = np.linalg.eigh(correlations)[1]
    first = vectors[:, -1]
    second = vectors[:, -2]
    signs = np.where(first < 0, -1.0, 1.0)
    oriented = correlations * np.outer(signs, signs)
    if (oriented.sum() - k) / (k * (k - 1)) < LEAST_MEAN_CORRELATION:
        return False

    order = np.argsort(np.arctan2(signs * second, signs * first))
    running = oriented[np.ix_(order, order)].cumsum(axis=0).cumsum(axis=1)
    fewest = max(2, k // 4)
    last = np.arange(fewest - 1, k - fewest)  # the last item of the first side, at each cut
    first_variance = running[last, last]
    covariance = running[last, -1] - first_variance
    second_variance = running[-1, -1] - first_variance - 2 * covariance
    return bool((covariance >= LEAST_BETWEEN_SIDES * np.sqrt(np.abs(first_variance * second_variance))).all())
