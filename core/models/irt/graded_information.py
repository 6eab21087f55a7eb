"""The information that the graded model loses by not knowing the trait: the posterior covariance of the scores.

`posterior` is nodes × patterns, `curves` thresholds × nodes, and `to_slopes` says which slope each threshold has.
"""

from functools import partial

import numpy as np


def missing_when_all_asked(
    passed: np.ndarray,
    counts: np.ndarray,
    posterior: np.ndarray,
    curves: np.ndarray,
    nodes: np.ndarray,
    to_slopes: np.ndarray,
) -> np.ndarray:
    """A score at a node is θ (passed, 0) − (θ P, P), whose second part is the same for everyone."""
    s, root = to_slopes.shape[1], np.sqrt(counts)
    common = np.hstack([(curves * nodes).T @ to_slopes, curves.T])
    own = passed.astype(float) if s > 1 else passed.sum(axis=1, keepdims=True, dtype=float)
    weighted, mean = posterior * root, nodes @ posterior
    total = common.T @ (np.diag(weighted @ root) - weighted @ weighted.T) @ common
    variance, counted = nodes**2 @ posterior - mean**2, own * counts[:, None]
    cross = (nodes[:, None] * (posterior @ counted) - posterior @ (counted * mean[:, None])).T @ common
    total[:s] -= cross
    total[:, :s] -= cross.T
    total[:s, :s] += (counted * variance[:, None]).T @ own
    return total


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
    we stop at one whose diagonal is `small`. Single precision is ample for a standard error, and twice as fast.
    """
    s, single = to_slopes.shape[1], partial(np.ascontiguousarray, dtype=np.float32)
    (passed, asked), root, density = map(single, answers), single(np.sqrt(counts)), np.sqrt(single(posterior))
    for_slopes, for_intercepts, nodes = single(curves * nodes), single(curves), single(nodes)
    previous, current, norm, weighted = density, density, np.zeros_like(root), density * root
    total, small = np.zeros((s + len(curves),) * 2), np.concatenate([small @ to_slopes, small])
    term, slope = np.empty((len(total), len(root)), dtype=np.float32), np.empty_like(asked)
    for degree in range(1, len(nodes)):
        following = (nodes[:, None] - nodes @ (current * current)) * current - norm * previous
        norm = np.sqrt(np.einsum("qi,qi->i", following, following)) + 1e-15
        previous, current = current, following / norm
        projection = weighted * current
        np.multiply(np.matmul(for_slopes, projection, out=slope), asked, out=slope)
        if degree == 1:
            slope -= passed * (norm * root)
        np.matmul(to_slopes.T, slope, out=term[:s])
        np.multiply(np.matmul(for_intercepts, projection, out=term[s:]), asked, out=term[s:])
        added = term @ term.T
        total += added
        if degree > 1 and (np.diag(added) <= small).all():
            break
    return total
