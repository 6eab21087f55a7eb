"""One factor by weighted least squares. Unlike maximum likelihood, it takes a matrix that is not positive definite."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from core.common.errors import Unavailable
from core.models.factor.structure import Structure
from core.models.newton import Maximum, Point, invert, maximize
from core.models.starts import climb_from_each, start_loadings

MODEL = "one-factor model"
LARGEST_LOADING = 0.9995


@dataclass(frozen=True, eq=False)
class LeastSquaresFit:
    weights: np.ndarray
    maximum: Maximum

    @property
    def loadings(self) -> np.ndarray:
        return self.maximum.parameters

    @property
    def on_bound(self) -> np.ndarray:
        return np.abs(self.loadings) >= LARGEST_LOADING

    def matrix_gradient(self, by_loading: np.ndarray) -> np.ndarray:
        """Carry a gradient in the loadings back to a symmetric one in the correlations, for fixed weights."""
        direction = invert(self.maximum.point.information, self.maximum.free, MODEL) @ by_loading
        crossed = np.outer(direction, self.loadings)
        return self.weights * (crossed + crossed.T) / 2


def fit_least_squares(
    correlations: np.ndarray, weights: np.ndarray, pairs: tuple[tuple[int, int], ...] = ()
) -> LeastSquaresFit:
    """Minimise Σ w (r − λλ')² off the diagonal. `pairs` have correlated errors, so they say nothing of the loadings."""
    k = len(correlations)
    if not Structure(k, pairs).is_identified():
        raise Unavailable("The model is not identified. Remove a correlated error, or add items.")
    weights = weights * (1 - np.eye(k))
    for pair in pairs:
        weights[pair] = weights[pair[::-1]] = 0
    weights *= 1e6 / weights.mean()  # as for a million people, so that the climb stops very near the top
    bound = np.full(k, LARGEST_LOADING)
    climb = partial(
        maximize, partial(_point, correlations, weights), lower=-bound, upper=bound, model=MODEL, longest_step=0.5
    )
    peaks = climb_from_each(climb, [np.clip(start, -0.9, 0.9) for start in start_loadings(correlations)])
    return LeastSquaresFit(weights, max(peaks, key=lambda peak: peak.point.loglik))


def _point(correlations: np.ndarray, weights: np.ndarray, loadings: np.ndarray) -> Point:
    implied = np.outer(loadings, loadings)
    pulls = weights * (correlations - implied)
    expected = np.diag(weights @ loadings**2) + weights * implied
    return Point(-float(np.vdot(pulls, correlations - implied)) / 4, pulls @ loadings, expected - pulls, expected)
