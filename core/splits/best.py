"""The best split, and an honest figure for how good it is on other people."""

from typing import NamedTuple

import numpy as np

from core.data.moments import Parts, ScoreMoments
from core.data.sampling import Sampling
from core.splits import exact
from core.splits.search import long_tabu, tabu

QUICK_PROOF_UP_TO = 28


class Split(NamedTuple):
    signs: np.ndarray
    value: float
    proven: bool


class CrossFit(NamedTuple):
    value: float
    influence: np.ndarray
    splits: np.ndarray  # a row for each fold


def split_value(matrix: np.ndarray, signs: np.ndarray) -> np.ndarray:
    return 1 - exact.quadratic(signs, matrix) / matrix.sum()


def split_gradient(matrix: np.ndarray, signs: np.ndarray) -> np.ndarray:
    total = matrix.sum()
    return (exact.quadratic(signs, matrix) / total - np.outer(signs, signs)) / total


def search(matrices: np.ndarray, equal_halves: bool, seed: int, starts: int = 64) -> np.ndarray:
    """The best split of each matrix in a stack: certain up to 20 items, and nearly always beyond."""
    matrices = _penalised(matrices) if equal_halves else matrices
    if matrices.shape[-1] <= exact.PLAIN_UP_TO:
        return np.array([exact.enumerate_best(matrix) for matrix in matrices])
    return tabu(matrices, starts, seed)


def best_split(matrix: np.ndarray, equal_halves: bool = False, seed: int = 0) -> Split:
    k = len(matrix)
    if exact.PLAIN_UP_TO < k <= QUICK_PROOF_UP_TO:  # the proof finds the best split from any fair one
        signs = tabu((_penalised(matrix) if equal_halves else matrix)[None], 32, seed, turns=k)[0]
    else:
        signs = search(matrix[None], equal_halves, seed)[0]
    proven = k <= exact.PLAIN_UP_TO
    if not proven and k <= exact.TRIED_UP_TO:
        certain = exact.prove_best(_penalised(matrix) if equal_halves else matrix, signs)
        signs, proven = (signs, False) if certain is None else (certain, True)
    return Split(signs * signs[0], float(split_value(matrix, signs)), proven)


def improved(matrix: np.ndarray, first: Split, equal_halves: bool, seed: int) -> Split:
    """The better of a split and what a long search finds."""
    signs = long_tabu(_penalised(matrix) if equal_halves else matrix, seed)
    value = float(split_value(matrix, signs))
    return Split(signs * signs[0], value, False) if value > first.value + 1e-12 else first


def _penalised(matrices: np.ndarray) -> np.ndarray:
    """Adding c to every cell adds c (Σs)² to s'Ss; this c outweighs all that unequal halves could gain."""
    return matrices + np.abs(matrices).sum(axis=(-2, -1), keepdims=True) / 2


def cross_fitted(people: ScoreMoments, sampling: Sampling, parts: Parts, equal_halves: bool, seed: int) -> CrossFit:
    """Choose a split without each fold and score it on that fold.

    The value is 1 − Σ (n_f / n) s_f' S_f s_f / 1'S1. S_f is centred on everyone's means and weighted by everyone's
    pair counts, so a fold in which some pair of items never meets is no obstacle.
    """
    n = len(people.scores)
    matrix = parts.matrix
    held_out = sampling.folds(seed)
    weights = people.weighted(np.ones(n))
    training = [people.covariance_without(rows) for rows in held_out]
    stack = np.array([Parts(covariance, parts.weights, parts.standardized).matrix for covariance in training])
    contributions = np.empty(n)
    splits = search(stack, equal_halves, seed, starts=12)
    for rows, signs in zip(held_out, splits, strict=True):
        own = people.influence(parts.item_gradient(np.outer(signs, signs)), rows)
        contributions[rows] = weights[rows] * exact.quadratic(signs, matrix) / n + own
    total = matrix.sum()
    share = contributions.sum() / matrix.sum()
    on_total = people.influence(parts.item_gradient(np.ones_like(matrix)))
    influence = (share * on_total - contributions + weights * contributions.mean()) / total
    return CrossFit(float(1 - share), influence, splits)
