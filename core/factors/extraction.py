"""The unrotated factor model R = L L' + Ψ by maximum likelihood, and how it moves with R.

For a given Ψ the best loadings come from the leading eigenvalues of A = Ψ^-½ R Ψ^-½ (Jöreskog, 1967), so Newton's
method needs to search only over log Ψ.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.common.notice import Notice
from core.common.phrases import counted
from core.models.newton import Maximum, Point, invert, maximize

FLOOR = 0.005  # the least share of an item's variance that is its own, as in R's factanal
NOMINAL_PEOPLE = 1e4  # scales the likelihood, and so sets how closely the peak is found
MOST_ITEMS_FOR_RESTARTS = 100


def most_factors(k: int) -> int:
    """Ledermann's bound: with more factors, k items have fewer correlations than the model has parameters."""
    return int((2 * k + 1 - np.sqrt(8 * k + 1)) / 2 + 1e-9)


def not_identified(text: str) -> Unavailable:
    return Unavailable(Notice("not_identified", "caution", text, brief="factors not identified"))


class _Spectrum:
    """A at some log Ψ. Its `top` eigenvalues go to the factors, and the `rest` would all be 1 in a perfect fit."""

    def __init__(self, correlations: np.ndarray, count: int, logs: np.ndarray) -> None:
        self.scale = np.exp(np.add.outer(logs, logs) / 2)
        self.matrix = correlations / self.scale
        values, vectors = np.linalg.eigh(self.matrix)
        cut = len(values) - int((values[-count:] > 1).sum())
        self.top = values[cut:][::-1]
        self.top_vectors = vectors[:, cut:][:, ::-1]
        self.rest = values[:cut]
        self.rest_vectors = vectors[:, :cut]
        # Divided differences of the misfit, between each other eigenvalue (rows) and each leading one.
        self.slopes = (1 - self.rest[:, None]) / np.maximum(self.top - self.rest[:, None], 1e-12)

    def misfit_change(self, change: np.ndarray) -> np.ndarray:
        """The derivative, along a change in A, of the part of A − I that the factors leave. It is its own adjoint."""
        rest = self.rest_vectors
        top = self.top_vectors
        across = rest @ (self.slopes * (rest.T @ change @ top)) @ top.T
        return rest @ (rest.T @ change @ rest) @ rest.T + across + across.T


def _point(correlations: np.ndarray, count: int, logs: np.ndarray) -> Point:
    at = _Spectrum(correlations, count, logs)
    half = NOMINAL_PEOPLE / 2
    rest = at.rest_vectors
    projector = rest @ rest.T
    observed = (rest * at.rest) @ rest.T * projector
    for value, vector, slopes in zip(at.top, at.top_vectors.T, at.slopes.T, strict=True):
        observed += (rest * (slopes * (at.rest + value))) @ rest.T * vector * vector[:, None]
    loglik = -float(logs.sum() + (np.log(at.top) + 1).sum() + at.rest.sum())
    return Point(half * loglik, half * rest**2 @ (at.rest - 1), half * observed, half * projector**2)


@dataclass(frozen=True, eq=False)
class Extraction:
    """A fit to correlations, with uncorrelated factors of variance 1."""

    correlations: np.ndarray
    count: int
    peak: Maximum

    @lazy
    def _spectrum(self) -> _Spectrum:
        return _Spectrum(self.correlations, self.count, self.peak.parameters)

    @lazy
    def uniquenesses(self) -> np.ndarray:
        return np.exp(self.peak.parameters)

    @lazy
    def loadings(self) -> np.ndarray:
        at = self._spectrum
        return np.sqrt(self.uniquenesses)[:, None] * at.top_vectors * np.sqrt(at.top - 1)

    @lazy
    def common(self) -> np.ndarray:
        return self.loadings @ self.loadings.T

    @property
    def on_bound(self) -> np.ndarray:
        """Which unique variances are held at their floor (Heywood cases)."""
        return self.uniquenesses <= FLOOR * (1 + 1e-6)

    @lazy
    def _inverse_curvature(self) -> np.ndarray:
        return invert(self.peak.point.information, self.peak.free, "factors") * NOMINAL_PEOPLE / 2

    @property
    def is_identified(self) -> bool:
        """Whether the likelihood falls away from its peak in every direction."""
        curvature = self.peak.point.information[np.ix_(self.peak.free, self.peak.free)] * 2 / NOMINAL_PEOPLE
        return self.loadings.shape[1] == self.count and bool((np.linalg.eigvalsh(curvature) > 1e-8).all())

    def gradient(self, by_loading: np.ndarray, by_uniqueness: np.ndarray | float = 0.0) -> np.ndarray:
        """Carry the gradient of a figure that no orthogonal rotation changes back to one in the correlations."""
        at = self._spectrum
        inverse = np.linalg.pinv(self.loadings)
        by_common = (by_loading - inverse.T @ (self.loadings.T @ by_loading) / 2) @ inverse
        by_common = (by_common + by_common.T) / 2
        by_matrix = by_common * at.scale - at.misfit_change(by_common * at.scale)
        by_log = (by_common * self.common - by_matrix * at.matrix).sum(axis=1) + by_uniqueness * self.uniquenesses
        # Ψ follows R so as to keep the likelihood at its peak.
        return (by_matrix + at.misfit_change(np.diag(self._inverse_curvature @ by_log))) / at.scale


def extract(correlations: np.ndarray, count: int) -> Extraction:
    """The highest peak from up to three starts."""
    k = len(correlations)
    values, vectors = np.linalg.eigh(correlations)
    unexplained = 1 / (vectors**2 @ (1 / np.maximum(values, 0.02)))
    starts = [(1 - count / (2 * k)) * unexplained, 1 - vectors[:, -count:] ** 2 @ values[-count:], np.full(k, 0.9)]
    # A uniqueness cannot pass 1 at a peak, so it needs no upper bound.
    lower = np.full(k, np.log(FLOOR))
    upper = np.full(k, np.inf)
    peaks = []
    for start in starts[: 3 if k <= MOST_ITEMS_FOR_RESTARTS else 1]:
        logs = np.log(np.clip(start, 0.05, 1))
        try:
            peaks.append(maximize(partial(_point, correlations, count), logs, lower, upper, "factor model", 1.5))
        except Unavailable:
            continue
    if peaks and (fit := Extraction(correlations, count, max(peaks, key=lambda peak: peak.point.loglik))).is_identified:
        return fit
    raise not_identified(
        f"The data do not pin down {counted(count, 'factor')}: many solutions fit equally well. "
        + ("Ask for fewer factors." if count > 1 else "Look for items that are unrelated to the rest.")
    )
