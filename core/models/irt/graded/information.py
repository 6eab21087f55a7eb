"""The information that the graded model loses by not knowing the trait: the posterior covariance of the scores.

`posterior` is nodes × patterns, `curves` thresholds × nodes, and `to_slopes` says which slope each threshold has.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike


def single(values: ArrayLike) -> np.ndarray:
    """Single precision is ample for a standard error, and twice as fast."""
    return np.ascontiguousarray(values, dtype=np.float32)


def missing_when_all_asked(
    passed: np.ndarray,
    counts: np.ndarray,
    posterior: np.ndarray,
    curves: np.ndarray,
    nodes: np.ndarray,
    to_slopes: np.ndarray,
) -> np.ndarray:
    """A score at a node is θ (passed, 0) − (θ P, P), whose second part is the same for everyone."""
    s = to_slopes.shape[1]
    root = np.sqrt(counts)
    common = np.hstack([(curves * nodes).T @ to_slopes, curves.T])
    own = passed.astype(float) if s > 1 else passed.sum(axis=1, keepdims=True, dtype=float)
    weighted = posterior * root
    mean = nodes @ posterior
    total = common.T @ (np.diag(weighted @ root) - weighted @ weighted.T) @ common
    variance = nodes**2 @ posterior - mean**2
    counted = own * counts[:, None]
    cross = (nodes[:, None] * (posterior @ counted) - posterior @ (counted * mean[:, None])).T @ common
    total[:s] -= cross
    total[:, :s] -= cross.T
    total[:s, :s] += (counted * variance[:, None]).T @ own
    return total


def projections(posterior: np.ndarray, counts: np.ndarray, nodes: np.ndarray) -> Iterator[np.ndarray]:
    """For each degree from 1 up, the weights (nodes × patterns) that give a function's coefficient on that polynomial
    which is orthonormal under the pattern's posterior, times the root of its count."""
    nodes = single(nodes)
    current = np.sqrt(single(posterior))  # the polynomial, times the root of the density
    weighted = current * single(np.sqrt(counts))
    previous = current
    norm = np.zeros(len(counts), dtype=np.float32)
    for _ in range(1, len(nodes)):
        following = (nodes[:, None] - nodes @ (current * current)) * current - norm * previous
        norm = np.sqrt(np.einsum("qi,qi->i", following, following)) + 1e-15
        previous = current
        current = following / norm
        yield weighted * current


def missing_by_expansion(
    answers: tuple[np.ndarray, np.ndarray],
    counts: np.ndarray,
    posterior: np.ndarray,
    curves: np.ndarray,
    nodes: np.ndarray,
    to_slopes: np.ndarray,
    small: np.ndarray,
) -> np.ndarray:
    """Expand each person's scores in the polynomials that are orthonormal under their posterior.

    The covariance is the sum of the squared coefficients. Terms shrink fast, so a few replace a sum over all nodes:
    we stop at one whose diagonal is `small`.
    """
    slopes = to_slopes.shape[1]
    passed, met = map(single, answers)
    for_slopes = single(curves * nodes)
    for_intercepts = single(curves)
    total = np.zeros((slopes + len(curves), slopes + len(curves)))
    small = np.concatenate([small @ to_slopes, small])
    term = np.empty((len(total), len(counts)), dtype=np.float32)
    by_slope = np.empty_like(met)
    for degree, projection in enumerate(projections(posterior, counts, nodes), start=1):
        np.matmul(for_slopes, projection, out=by_slope)
        by_slope *= met
        if degree == 1:  # passing adds θ to a slope's score, and θ has no terms of a higher degree
            by_slope -= passed * (single(nodes) @ projection)
        np.matmul(to_slopes.T, by_slope, out=term[:slopes])
        np.matmul(for_intercepts, projection, out=term[slopes:])
        term[slopes:] *= met
        added = term @ term.T
        total += added
        if degree > 1 and (np.diag(added) <= small).all():
            break
    return total
