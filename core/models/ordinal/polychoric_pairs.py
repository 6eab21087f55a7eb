"""The correlation of the normal variables behind a table of two items' answers, for a stack of tables at once.

`h` holds the edges of each table's rows and `k` those of its columns: the thresholds, between −∞ and ∞.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from core.models.ordinal import bivariate_normal as normal
from core.runtime.progress import checkpoint

LARGEST = 0.999
LEAST_CHANCE = 1e-14  # of a cell: anything smaller is rounding error


class Effects(NamedTuple):
    """On one figure of each table."""

    by_cell: np.ndarray  # of one more person there, with the thresholds fixed
    by_row_threshold: np.ndarray
    by_column_threshold: np.ndarray


def on_correlation(tables: np.ndarray, h: np.ndarray, k: np.ndarray, found: np.ndarray, observed: bool) -> Effects:
    """From the `observed` information, which is exact for any table, or from the outer products of the scores."""
    rho = found[:, None, None]
    chances, scores, bends = _terms(tables, h, k, rho)
    information = (tables * (scores**2 - observed * bends)).sum(axis=(1, 2))
    ratios = tables / chances
    # A correlation on its bound stays there, whoever is added.
    per_score = np.where((np.abs(found) < LARGEST) & (information > 0), 1 / np.maximum(information, 1e-12), 0)[:, None]
    return Effects(
        scores * per_score[:, :, None],
        _by_threshold(ratios * scores, observed * ratios, h, k, rho) * per_score,
        _by_threshold((ratios * scores).mT, observed * ratios.mT, k.mT, h.mT, rho) * per_score,
    )


def on_precision(tables: np.ndarray, h: np.ndarray, k: np.ndarray, found: np.ndarray) -> Effects:
    """On the logarithm of the sum of squared scores, which is nearly all of 1 / the correlation's variance."""
    rho = found[:, None, None]
    chances, scores, bends = _terms(tables, h, k, rho)
    total = np.maximum((tables * scores**2).sum(axis=(1, 2), keepdims=True), 1e-12)
    twice = 2 * tables * scores / total
    by_rho = (twice * (bends - scores**2)).sum(axis=(1, 2))[:, None]
    ratios = twice / chances
    through = on_correlation(tables, h, k, found, observed=True)
    return Effects(
        scores**2 / total + by_rho[:, None] * through.by_cell,
        _by_threshold(ratios * scores, ratios, h, k, rho) + by_rho * through.by_row_threshold,
        _by_threshold((ratios * scores).mT, ratios.mT, k.mT, h.mT, rho) + by_rho * through.by_column_threshold,
    )


def _cells(corners: np.ndarray) -> np.ndarray:
    return np.diff(np.diff(corners, axis=1), axis=2)


def _terms(tables: np.ndarray, h: np.ndarray, k: np.ndarray, rho: np.ndarray) -> tuple[np.ndarray, ...]:
    """Each cell's chance, and its first and second derivatives in ρ as shares of that."""
    corners = np.minimum(ndtr(h), ndtr(k))
    corners[:, 1:-1, 1:-1] = normal.below(h[:, 1:-1], k[:, :, 1:-1], rho)
    chances = _cells(corners)
    possible = chances > LEAST_CHANCE
    chances = np.maximum(chances, LEAST_CHANCE)
    scores, bends = (possible * _cells(each(h, k, rho)) / chances for each in (normal.by_rho, normal.by_rho_twice))
    # An answer in a cell that ρ rules out calls for a weaker correlation.
    scores -= ~possible * (tables > 0) * 30 * rho / (1 - rho**2)
    return chances, scores, bends


def most_likely(tables: np.ndarray, h: np.ndarray, k: np.ndarray, start: np.ndarray) -> np.ndarray:
    """By Newton's steps, or by bisection where a step would leave the range that is known to hold the peak."""
    rho = np.clip(start, -0.9, 0.9)
    going = np.arange(len(start))
    low = np.full(len(rho), -1.0)
    high = np.full(len(rho), 1.0)
    for _ in range(80):
        checkpoint()
        now = rho[going]
        _, scores, bends = _terms(tables[going], h[going], k[going], now[:, None, None])
        slope, information = ((tables[going] * each).sum(axis=(1, 2)) for each in (scores, scores**2 - bends))
        rising = np.where(slope == 0, now >= 0, slope > 0)  # it is flat only on the way to ±1
        low[going[rising]], high[going[~rising]] = now[rising], now[~rising]
        trial = now + slope / np.maximum(information, 1e-100)
        sound = (information > 0) & (low[going] <= trial) & (trial <= high[going])
        rho[going] = np.clip(np.where(sound, trial, (low[going] + high[going]) / 2), -LARGEST, LARGEST)
        going = going[np.abs(rho[going] - now) > 1e-7]
        if not len(going):
            break
    return rho


def _by_threshold(pulls: np.ndarray, ratios: np.ndarray, h: np.ndarray, k: np.ndarray, rho: np.ndarray) -> np.ndarray:
    """How the log-likelihood's slope moves with each row threshold, which passes chance from one row to the next."""
    passed, its_slope = (np.diff(each(h[:, 1:-1], k, rho), axis=2) for each in (normal.by_h, normal.by_rho_and_h))
    return (np.diff(pulls, axis=1) * passed - np.diff(ratios, axis=1) * its_slope).sum(axis=2)
