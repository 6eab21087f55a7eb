"""Quadrature over a standard normal trait."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

REACH = 5.5  # standard deviations; four people in a hundred million lie beyond


class Grid(NamedTuple):
    nodes: np.ndarray
    weights: np.ndarray


@lru_cache(maxsize=64)
def normal_grid(intervals: int) -> Grid:
    """Equally spaced nodes on ±REACH. For smooth curves this rule's error falls exponentially with their number."""
    nodes = np.linspace(-REACH, REACH, intervals + 1)
    weights = np.exp(-(nodes**2) / 2)
    return Grid(nodes, weights / weights.sum())
