"""Searches for a split with a small s'Ss, where no proof is at hand or as a comparison."""

import numpy as np
from scipy.linalg import hadamard

from core.runtime.progress import checkpoint, steps
from core.splits.exact import quadratic

WALKERS = 128
TURNS_AN_ITEM = 20
AGREEING = 12
MOST_WORK = 300_000_000  # moves weighed, which takes about two seconds
BANNED = np.int32(2**30)


def odd_even(k: int) -> np.ndarray:
    return 1.0 - 2.0 * (np.arange(k) % 2)


def random_equal_splits(k: int, count: int, rng: np.random.Generator) -> np.ndarray:
    return rng.permuted(np.tile(odd_even(k), (count, 1)), axis=1)


def hadamard_starts(k: int) -> np.ndarray:
    """Twelve splits as unlike each other as can be. Unlike the paper's listing, they spread items past the twelfth."""
    order = max(16, 1 << (k - 1).bit_length())
    rows = hadamard(order)[np.linspace(1, order - 1, 12).round().astype(int), :k]
    return rows[rows.min(axis=1) < 0].astype(float)


def tabu(matrices: np.ndarray, starts: int, seed: int, turns: int = 0) -> np.ndarray:
    """The best split that a short search finds for each matrix of a stack."""
    ends = _walks(matrices, starts, turns or min(6 * matrices.shape[-1], 400), np.random.default_rng(seed))
    return ends[np.arange(len(ends)), quadratic(ends, matrices).argmin(axis=1)]


def long_tabu(matrix: np.ndarray, seed: int) -> np.ndarray:
    """Rounds of long walks, until so many have ended on the best split that a better one would have been met too."""
    k = len(matrix)
    rng = np.random.default_rng([seed, 1])
    turns = TURNS_AN_ITEM * k
    ends = np.empty((0, k))
    for _ in steps(range(max(MOST_WORK // (WALKERS * turns * k), 1))):
        ends = np.vstack([ends, _walks(matrix[None], WALKERS, turns, rng)[0]])
        best = ends[(values := quadratic(ends, matrix)).argmin()]
        if (values <= values.min() + 1e-14 * np.abs(matrix).sum()).sum() >= AGREEING:
            break
    return best


def _walks(matrices: np.ndarray, starts: int, turns: int, rng: np.random.Generator) -> np.ndarray:
    """For each matrix, the best split that each of its walkers met.

    Many walkers run at once. Each always makes its best single move, even a bad one, and may not undo it for a few
    turns, which carries it out of the local optima where start-then-improve stops.
    """
    count, k, _ = matrices.shape
    # Integers of half the size are quicker than floats, and gather no rounding error along the way.
    scaled = np.rint(matrices * (2**28 / np.abs(matrices).sum(axis=2).max(axis=1).clip(1e-290))[:, None, None])
    first = random_equal_splits(k, count * starts, rng)
    fields = (first.reshape(count, starts, k) @ scaled).reshape(-1, k).astype(np.int32)
    signs = first.astype(np.int32)
    values = np.zeros(len(first), dtype=np.int64)
    owner = np.repeat(np.arange(count), starts)
    offsets = np.arange(len(signs)) * k
    diagonals = np.einsum("mjj->mj", scaled)[owner].astype(np.int32)
    moves = np.concatenate([2 * scaled, -2 * scaled], axis=1).reshape(-1, k).astype(np.int32)
    best_values = values.copy()
    best_signs = signs.copy()
    first_move = owner * 2 * k
    longest = min(k - 1, max(k // 6 + 1, 8))
    bans = rng.integers(min(2, longest), longest, (turns, len(signs)), endpoint=True, dtype=np.int16)
    free_at = np.zeros(signs.shape, dtype=np.int16)
    changes = np.empty_like(signs)
    for turn in range(turns):
        if turn % 32 == 0:
            checkpoint()
        np.subtract(diagonals, np.multiply(signs, fields, out=changes), out=changes)
        changes += (free_at > turn) * BANNED
        moved = changes.argmin(axis=1)
        cells = offsets + moved
        values += changes.take(cells)
        before = signs.take(cells)
        signs.put(cells, -before)
        fields += moves.take(first_move + moved + k * (before > 0), axis=0)
        free_at.put(cells, turn + 1 + bans[turn])
        better = np.flatnonzero(values < best_values)
        if len(better):
            better = better[np.abs(signs[better].sum(axis=1)) < k]  # one half must not be empty
            best_values[better] = values[better]
            best_signs[better] = signs[better]
    return best_signs.reshape(count, starts, k).astype(float)


def start_then_improve(matrix: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Benton's (2013) method 5: from each start, make the best swap or single move until none helps."""
    finishes = np.array([_improve(matrix, start.copy()) for start in starts])
    return finishes[quadratic(finishes, matrix).argmin()]


def _improve(matrix: np.ndarray, signs: np.ndarray) -> np.ndarray:
    least_gain = 1e-12 * np.abs(matrix).sum()
    while True:
        checkpoint()
        single = np.diag(matrix) - signs * (matrix @ signs)
        changes = np.where(np.outer(signs, signs) < 0, single + single[:, None] - 2 * matrix, np.inf)
        last_in_half = signs * signs.sum() == 2 - len(signs)
        np.fill_diagonal(changes, np.where(last_in_half, np.inf, single))
        move = np.unravel_index(changes.argmin(), changes.shape)
        if changes[move] > -least_gain:
            return signs
        signs[list(set(move))] *= -1


def callender_osburn(matrix: np.ndarray) -> np.ndarray:
    """Callender and Osburn (1977): part the pair with the highest covariance, then add the best pair each time."""
    k = len(matrix)
    variances = np.diag(matrix)
    signs = np.zeros(k)
    merit = np.where(np.eye(k, dtype=bool), -np.inf, matrix)
    for _ in range(k // 2):
        first, second = np.unravel_index(merit.argmax(), merit.shape)
        signs[first] = 1
        signs[second] = -1
        used = np.abs(signs)
        apart = matrix @ signs
        together = matrix @ used
        own = variances + variances[:, None]
        difference = signs @ apart + 2 * (apart[:, None] - apart) + own - 2 * matrix
        total = used @ together + 2 * (together[:, None] + together) + own + 2 * matrix
        open_pairs = np.outer(used == 0, used == 0) & ~np.eye(k, dtype=bool)
        merit = np.where(open_pairs, -difference / np.maximum(total, 1e-100), -np.inf)
    for odd_one in np.flatnonzero(signs == 0):
        signs[odd_one] = -1 if matrix[odd_one] @ signs > 0 else 1
    return signs
