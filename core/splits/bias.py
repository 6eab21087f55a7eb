"""Verhelst's (2000) correction of L4 for capitalising on chance, as Benton (2013) applies it."""

from typing import NamedTuple

import numpy as np

from core.common.errors import Unavailable
from core.data.moments import Parts, ScoreMoments
from core.data.sampling import Sampling
from core.runtime.progress import steps
from core.splits.best import search, split_value

NEGLIGIBLE = 0.01
FEWEST = 60
LARGEST_SUBSAMPLE = 5000


class BiasCurve(NamedTuple):
    """Mean L4 at each size, and the line `corrected + slope / √size` through those means."""

    sizes: np.ndarray
    means: np.ndarray
    corrected: float
    slope: float

    @property
    def critical_size(self) -> int:
        """The number of people at which the fitted bias falls to .01."""
        return int(np.ceil((max(self.slope, 0) / NEGLIGIBLE) ** 2))


def verhelst(people: ScoreMoments, sampling: Sampling, parts: Parts, equal_halves: bool, seed: int) -> BiasCurve:
    """Draw subsamples at seven sizes, regress their mean L4 on 1 / √size, and take the intercept."""
    n, k = people.scores.shape
    if n < FEWEST:
        raise Unavailable(f"Verhelst's correction needs at least {FEWEST} people to draw subsamples from.")
    largest = min(n, LARGEST_SUBSAMPLE)
    rng = np.random.default_rng(seed)
    sizes = np.geomspace(max(min(100, largest // 4), 25), largest, 7).round().astype(int)
    means = []
    for size in steps(sizes.tolist()):
        draws = [sampling.subsample(size, rng) for _ in range(1 if size == n else 40 if k <= 20 else 10)]
        covariances = [people.covariance_of(rows) for rows in draws]
        stack = np.array([Parts(each, parts.weights, parts.standardized).matrix for each in covariances])
        stack = stack[stack.sum(axis=(1, 2)) > 1e-10 * np.einsum("mjj->m", stack)]
        if not len(stack):
            raise Unavailable("Verhelst's correction needs a sum score that varies within subsamples.")
        means.append(np.mean(list(map(split_value, stack, search(stack, equal_halves, seed, starts=16)))))
    slope, corrected = np.polyfit(1 / np.sqrt(sizes), means, 1)
    return BiasCurve(sizes, np.array(means), float(corrected), float(slope))
