"""Where to start a one-dimensional fit. With two clusters of items, its likelihood may peak at either."""

from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np

from core.common.errors import Unavailable

S = TypeVar("S")
T = TypeVar("T")
RIVAL_SHARE = 0.15


def start_loadings(correlations: np.ndarray) -> list[np.ndarray]:
    """The first principal component and, if the second is a rival to it, that one and both mixtures of the two."""
    values, vectors = np.linalg.eigh(correlations)
    second, first = (vectors[:, -2:] * np.sqrt(np.maximum(values[-2:] - values[:-1].mean(), 0.1))).T
    starts = [first]
    if values[-2] - 1 >= RIVAL_SHARE * (values[-1] - 1):
        starts += [(first + second) / np.sqrt(2), (first - second) / np.sqrt(2), second]
    return [start if start.sum() >= 0 else -start for start in starts]


def climb_from_each(climb: Callable[[S], T], starts: Iterable[S]) -> list[T]:
    """The fits that succeed. If none does, the last one's reason."""
    found = []
    reason = ""
    for start in starts:
        try:
            found.append(climb(start))
        except Unavailable as error:
            reason = str(error)
    if not found:
        raise Unavailable(reason)
    return found
