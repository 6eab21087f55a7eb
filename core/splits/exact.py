"""The split with the smallest s'Ss, by proof."""

from functools import cache

import numpy as np

from core.models.factor.structure import inverse_and_logdet
from core.runtime.progress import checkpoint, chunks

PLAIN_UP_TO = 20  # listing every split is quicker than working out a bound
ALWAYS_UP_TO = 32
TRIED_UP_TO = 40
_SHORT_TAIL = 8
_LONG_TAIL = 12
_BLOCK_CELLS = 2**16
_SINGLE_ERROR = 4e-6  # twice the worst rounding of 21 single-precision terms whose sizes add up to 1


@cache
def all_signs(count: int) -> np.ndarray:
    """Every vector of `count` signs, all plus first."""
    return 1.0 - 2.0 * (np.arange(2**count)[:, None] >> np.arange(count) & 1)


def quadratic(signs: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    return np.einsum("...j,...j->...", signs @ matrix, signs)


def enumerate_best(matrix: np.ndarray) -> np.ndarray:
    """Try every split."""
    heads = all_signs((len(matrix) + 1) // 2)[::2]  # a split and its mirror image are the same, so fix the first sign
    return _best_completion(matrix, heads)


def prove_best(matrix: np.ndarray, incumbent: np.ndarray) -> np.ndarray | None:
    """Try every split that a bound cannot show to be worse than `incumbent`; None if too many are left.

    For any diagonal D with S − D = U'U and U lower triangular, s'Ss = tr D + ‖Us‖², and the first p terms of that
    sum depend on the first p signs alone. So a head whose terms already pass the incumbent's total can go.
    """
    k = len(matrix)
    order = np.argsort(-np.diag(matrix), kind="stable")
    matrix = matrix[np.ix_(order, order)] / np.diag(matrix).mean()
    incumbent = incumbent[order]
    shift = _largest_diagonal(matrix)
    rows = np.linalg.cholesky((matrix - np.diag(shift))[::-1, ::-1]).T[::-1, ::-1]
    allowance = quadratic(incumbent, matrix) - shift.sum() + 1e-7 * k
    most_heads = 2 ** (ALWAYS_UP_TO - _LONG_TAIL - 1) if k <= ALWAYS_UP_TO else 2**16

    heads = np.ones((1, 1), dtype=np.int8)
    spent = rows[:1, 0] ** 2
    for item in range(1, k - _SHORT_TAIL):
        checkpoint()
        partial = heads @ rows[item, :item]
        costs = spent + (partial + np.array([[1], [-1]]) * rows[item, item]) ** 2
        side, parent = np.nonzero(costs <= allowance)
        if len(parent) > most_heads:
            if k > ALWAYS_UP_TO:
                return None
            break
        heads = np.column_stack([heads[parent], (1 - 2 * side).astype(np.int8)])
        spent = costs[side, parent]
    return _best_completion(matrix, heads)[np.argsort(order)]


def _best_completion(matrix: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """Join each head to every tail of signs, as blocked matrix products, and keep the best real split.

    Single precision is twice as fast, so it goes first; only the heads that it cannot rule out get double.
    """
    cut = heads.shape[1]
    matrix = matrix / np.abs(matrix).sum()
    tails = all_signs(len(matrix) - cut)
    # The row of ones under the heads lets one product add each tail's own term to the cross term.
    right = np.vstack([2 * matrix[:cut, cut:] @ tails.T, quadratic(tails, matrix[cut:, cut:])])

    def lowest(heads: np.ndarray, precision: type[np.floating]) -> np.ndarray:
        left = np.column_stack([heads, np.ones(len(heads))])
        own = quadratic(left[:, :cut], matrix[:cut, :cut])
        all_plus = heads.sum(axis=1) == cut
        rough_left = left.astype(precision)
        rough_right = right.astype(precision)
        size = _BLOCK_CELLS // len(tails)
        found = [(rough_left[rows] @ rough_right).min(axis=1) for rows in chunks(len(heads), size)]
        values = own + np.concatenate(found)
        # With the first tail, all plus, that head would leave one half empty.
        values[all_plus] = own[all_plus] + (left[all_plus] @ right[:, 1:]).min(axis=1)
        return values

    rough = lowest(heads, np.float32)
    heads = heads[rough <= rough.min() + _SINGLE_ERROR]
    head = heads[lowest(heads, np.float64).argmin()]
    first = int(head.sum() == cut)
    return np.concatenate([head, tails[first + (np.append(head, 1) @ right[:, first:]).argmin()]])


def _largest_diagonal(matrix: np.ndarray) -> np.ndarray:
    """A diagonal with nearly the largest trace that leaves the matrix positive definite, by a barrier method."""
    shift = np.full(len(matrix), np.linalg.eigvalsh(matrix)[0] - 0.1)
    for barrier in (0.1, 0.1, 0.03, 0.03, 0.01, 0.01, 0.003, 0.003, 0.001, 0.001, 0.001):
        inverse = np.linalg.inv(matrix - np.diag(shift))
        step = np.linalg.solve(inverse**2, 1 / barrier - np.diag(inverse))
        while inverse_and_logdet(matrix - np.diag(shift + 1.2 * step)) is None:
            step /= 2
        shift += step
    return shift
