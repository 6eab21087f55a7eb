"""Sums over each person's answers, and over the people who gave each answer.

An answer *passes* the threshold below it, and *meets* both that one and the one above; a gap does neither. So the
answers are a matrix of noughts and ones, patterns × (thresholds passed, thresholds met), and these are its products.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array

from core.models.irt.patterns import GAP

DENSE_UP_TO = 40_000  # patterns × thresholds


def answers(codes: np.ndarray, sizes: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Thresholds × patterns: which were passed, and which were met. `sizes` counts each item's thresholds."""
    item_of = np.repeat(np.arange(len(sizes)), sizes)
    rank = (np.arange(len(item_of)) - np.searchsorted(item_of, item_of)).astype(np.int8)
    above = np.ascontiguousarray(codes.T)[item_of] - rank[:, None]
    passed = above == 1
    return passed, passed | (above == 0)


class DenseSums:
    """For few answers, and for right/wrong items without gaps, where everyone meets every threshold."""

    def __init__(self, codes: np.ndarray, sizes: tuple[int, ...]) -> None:
        passed, met = answers(codes, sizes)
        self._all_met = bool(met.all())
        self._matrix = np.concatenate([passed, met[:1] if self._all_met else met], dtype=float)

    def of_patterns(self, if_passed: np.ndarray, if_met: np.ndarray) -> np.ndarray:
        """Nodes × patterns, from two arrays of thresholds × nodes."""
        if_met = if_met.sum(axis=0, keepdims=True) if self._all_met else if_met
        return np.concatenate([if_passed, if_met]).T @ self._matrix

    def of_thresholds(self, by_pattern: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The reverse. If all thresholds are met by everyone, one row stands for them all."""
        sums = self._matrix @ by_pattern.T
        cut = -1 if self._all_met else len(sums) // 2
        return sums[:cut], sums[cut:]


class _Blocks(NamedTuple):
    digits: np.ndarray  # items × blocks: what a step in the item's answer adds to the number of its block's combination
    firsts: np.ndarray  # the number of each block's first combination
    terms: csr_array  # combinations × terms: 1 for each threshold passed, then for each threshold met
    transposed: csc_array


@lru_cache(maxsize=32)
def _blocks(sizes: tuple[int, ...], lowest: int, most: int) -> _Blocks:
    """For items with these numbers of thresholds, and codes from `lowest` up, in blocks of `most` combinations."""
    size = np.array(sizes)
    bases = np.array(sizes) + 1 - lowest
    block_of = []
    digit = []
    counts = [1]
    for base in bases.tolist():
        if counts[-1] > 1 and counts[-1] * base > most:
            counts.append(1)
        block_of.append(len(counts) - 1)
        digit.append(counts[-1])
        counts[-1] *= base
    firsts = np.cumsum([0, *counts[:-1]])
    spans = np.array(counts)[block_of]
    # One entry for each item in each combination of its block.
    item = np.repeat(np.arange(len(sizes)), spans)
    within = np.arange(len(item)) - (np.cumsum(spans) - spans)[item]
    row = firsts[block_of][item] + within
    code = within // np.array(digit)[item] % bases[item] + lowest
    above = (np.cumsum(size) - size)[item] + code
    passed = code > 0
    failed = (code >= 0) & (code < size[item])
    total = sum(sizes)
    rows = np.concatenate([row[passed], row[passed], row[failed]])
    columns = np.concatenate([above[passed] - 1, total + above[passed] - 1, total + above[failed]])
    terms = csr_array((np.ones(len(rows), dtype=np.float32), (rows, columns)), shape=(sum(counts), 2 * total))
    digits = np.zeros((len(sizes), len(counts)), dtype=np.float32)
    digits[np.arange(len(sizes)), block_of] = digit
    return _Blocks(digits, firsts, terms, terms.T)


class SparseSums:
    """Neighbouring items form a block, and each combination of a block's answers is added up once for everyone.

    A person then costs one look-up a block, where a dense product would cost two for each threshold of each item.
    """

    def __init__(self, codes: np.ndarray, sizes: tuple[int, ...]) -> None:
        lowest = GAP if codes.min() == GAP else 0
        self._blocks = blocks = _blocks(sizes, lowest, 64)
        numbers = ((codes - lowest).astype(np.float32) @ blocks.digits + blocks.firsts).astype(np.int32)
        ends = np.arange(len(codes) + 1, dtype=np.int32) * numbers.shape[1]
        shape = len(codes), blocks.terms.shape[0]
        self._chosen = csr_array((np.ones(numbers.size, dtype=np.float32), numbers.ravel(), ends), shape=shape)
        self._transposed = self._chosen.T

    def of_patterns(self, if_passed: np.ndarray, if_met: np.ndarray) -> np.ndarray:
        return (self._chosen @ (self._blocks.terms @ np.concatenate([if_passed, if_met]))).T

    def of_thresholds(self, by_pattern: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        sums = self._blocks.transposed @ (self._transposed @ by_pattern.T)
        return sums[: len(sums) // 2], sums[len(sums) // 2 :]


def sums_of(codes: np.ndarray, sizes: tuple[int, ...]) -> DenseSums | SparseSums:
    all_met = max(sizes) == 1 and codes.min() > GAP
    dense = len(codes) * sum(sizes) <= DENSE_UP_TO or all_met
    return DenseSums(codes, sizes) if dense else SparseSums(codes, sizes)
