"""Searches over sets of items. A set is a row of 0s and 1s; a `Score` rates many sets at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from core.runtime.progress import checkpoint
from core.splits.exact import all_signs, quadratic

Score = Callable[[np.ndarray], np.ndarray]
Forms = dict[int, np.ndarray]
SWAP_CANDIDATES = 4


class Quota(NamedTuple):
    """A set needs `least` items from each subscale. `members` is items × subscales."""

    members: np.ndarray
    least: np.ndarray

    def applied(self, score: Score) -> Score:
        """The score, and −inf for a set that falls short."""

        def limited(sets: np.ndarray) -> np.ndarray:
            allowed = (sets @ self.members >= self.least).all(axis=1)
            values = np.full(len(sets), -np.inf)
            values[allowed] = score(sets[allowed])
            return values

        return limited

    def strike(self, values: np.ndarray, left: np.ndarray, right: np.ndarray) -> None:
        """Put −inf where a left and a right set together fall short."""
        for wanted, given in zip((self.least - left @ self.members).T, (right @ self.members).T, strict=True):
            if wanted.max() > given.min():
                values[wanted[:, None] > given] = -np.inf


def every_set(locked: np.ndarray) -> np.ndarray:
    """Every set that holds the locked items."""
    sets = np.ones((2 ** int((~locked).sum()), len(locked)))
    sets[:, ~locked] = all_signs(int((~locked).sum())) < 0
    return sets


def try_all(score: Score, locked: np.ndarray, shortest: int) -> Forms:
    sets = every_set(locked)
    sets = sets[sets.sum(axis=1) >= shortest]
    sizes = sets.sum(axis=1).astype(int)
    values = score(sets)
    possible = np.unique(sizes[values > -np.inf])
    return {int(size): sets[sizes == size][values[sizes == size].argmax()] for size in possible}


def best_alpha(matrix: np.ndarray, locked: np.ndarray, quota: Quota | None = None) -> Forms:
    """At one length, the highest alpha has the highest 1'S1 / tr S."""
    return _best_of_all(matrix, np.diag(matrix), np.divide, locked, quota)


def best_correlation(matrix: np.ndarray, with_full: np.ndarray, locked: np.ndarray, quota: Quota) -> Forms:
    """`with_full` is each item's covariance with the full form, whose variance is the same for every set."""
    return _best_of_all(matrix, with_full, like_full, locked, quota)


def like_full(variances: np.ndarray, with_full: np.ndarray) -> np.ndarray:
    """Rises with a sum's correlation with the full form."""
    return with_full / np.sqrt(np.maximum(variances, 1e-300))


def _best_of_all(
    matrix: np.ndarray,
    addends: np.ndarray,
    rate: Callable[[np.ndarray, np.ndarray], np.ndarray],
    locked: np.ndarray,
    quota: Quota | None,
) -> Forms:
    """Try every set, for a `rate` of its sum's variance and of its sum of `addends`.

    A set is a head from one half of the items and a tail from the other, so one product gives many sets' variances.
    """
    free = np.flatnonzero(~locked)
    in_tail = np.isin(np.arange(len(locked)), free[: len(free) // 2])
    heads = every_set(locked | in_tail) * ~in_tail
    tails = every_set(~in_tail) * in_tail
    tail_groups = [(group, quadratic(group, matrix), group @ addends) for group in _by_size(tails)]
    best: dict[int, tuple[float, np.ndarray]] = {}
    for left in _by_size(heads):
        checkpoint()
        crossing = np.column_stack([2 * left @ matrix, quadratic(left, matrix), np.ones(len(left))])
        for right, right_variances, right_sums in tail_groups:
            size = int(left[0].sum() + right[0].sum())
            if size < 2:
                continue
            variances = crossing @ np.column_stack([right, np.ones(len(right)), right_variances]).T
            ratings = rate(variances, (left @ addends)[:, None] + right_sums)
            if quota:
                quota.strike(ratings, left, right)
            head, tail = np.unravel_index(ratings.argmax(), ratings.shape)
            if ratings[head, tail] > (best[size][0] if size in best else -np.inf):
                best[size] = (ratings[head, tail], left[head] + right[tail])
    return {size: form for size, (_, form) in sorted(best.items())}


def _by_size(sets: np.ndarray) -> list[np.ndarray]:
    return [sets[sets.sum(axis=1) == size] for size in np.unique(sets.sum(axis=1))]


def stepwise(score: Score, locked: np.ndarray, shortest: int, seeds: np.ndarray) -> Forms:
    """Shrink from all the items, grow from the best of the `seeds`, and shrink again, with swaps at each length."""
    k = len(locked)
    shortest = max(shortest, int(locked.sum()))
    best: dict[int, tuple[float, np.ndarray]] = {}
    rated: dict[bytes, np.ndarray] = {}

    def offer(sets: np.ndarray, values: np.ndarray) -> None:
        size = int(sets[0].sum())
        winner = values.argmax()
        if values[winner] > (best[size][0] + 1e-9 if size in best else -np.inf):
            best[size] = (values[winner], sets[winner])

    def flips(form: np.ndarray) -> np.ndarray:
        """The score after switching each item, −inf where that is not allowed."""
        if form.tobytes() not in rated:
            checkpoint()
            sets = np.abs(form - np.eye(k))
            rated[form.tobytes()] = values = np.where(locked, -np.inf, score(sets))
            for side in (form == 1) & ~locked, form == 0:
                if side.any() and sets[side][0].sum() >= shortest:
                    offer(sets[side], values[side])
        return rated[form.tobytes()]

    def polish(size: int) -> None:
        while size in best and best[size][1].tobytes() not in rated:
            form = best[size][1]
            ranked = np.argsort(-flips(form))
            leaving = [item for item in ranked if form[item] and not locked[item]][:SWAP_CANDIDATES]
            joining = [item for item in ranked if not form[item]][:SWAP_CANDIDATES]
            if leaving and joining:
                swaps = form + (np.eye(k)[joining][:, None] - np.eye(k)[leaving]).reshape(-1, k)
                offer(swaps, score(swaps))

    offer(np.ones((1, k)), score(np.ones((1, k))))
    for size in range(k, shortest - 1, -1):
        polish(size)
    for group in _by_size(np.maximum(seeds, locked)):
        if group[0].sum() >= shortest:
            offer(group, score(group))
    for size in [*range(shortest, k), *range(k, shortest - 1, -1)]:
        polish(size)
    return {size: form for size, (_, form) in sorted(best.items())}


def clusters(correlations: np.ndarray, sizes: range) -> np.ndarray:
    """Each item with its closest neighbours: starts that let a tight cluster win over the items' common core."""
    ranks = np.argsort(np.argsort(-correlations, axis=1), axis=1)
    return np.unique(np.concatenate([ranks < size for size in sizes]), axis=0).astype(float)
