"""Direct oblimin (quartimin, without Kaiser's normalisation), by gradient projection (Jennrich, 2002)."""

from dataclasses import dataclass

import numpy as np

from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.runtime.progress import checkpoint

STARTS = 10
MOST_STEPS = 3000
TOLERANCE = 1e-7  # on the projected gradient, as a share of the loadings' sum of squares


def _others(values: np.ndarray) -> np.ndarray:
    """For each entry, the sum of the others in its row."""
    return values.sum(axis=-1, keepdims=True) - values


@dataclass(frozen=True, eq=False)
class Rotation:
    """The `pattern` Λ and the factors' `correlations` Φ, with Λ Φ Λ' = L L'. Each of the `axes` is a factor."""

    unrotated: np.ndarray
    axes: np.ndarray

    @lazy
    def pattern(self) -> np.ndarray:
        return np.linalg.solve(self.axes, self.unrotated.T).T

    @lazy
    def correlations(self) -> np.ndarray:
        return self.axes.T @ self.axes

    def gradient(self, by_pattern: np.ndarray, by_correlation: np.ndarray) -> np.ndarray:
        """Carry a gradient in Λ and Φ back to one in L, as the axes turn to stay at the criterion's minimum."""
        count = len(self.axes)
        in_pattern, in_correlation = self._conditions(np.eye(count**2).reshape(-1, count, count))
        jacobian = self._by_turn(in_pattern, in_correlation).reshape(count**2, -1)
        multipliers = np.linalg.lstsq(jacobian.T, self._by_turn(by_pattern, by_correlation).ravel())[0]
        return (by_pattern - np.tensordot(multipliers, in_pattern, 1)) @ np.linalg.inv(self.axes)

    def _by_turn(self, by_pattern: np.ndarray, by_correlation: np.ndarray) -> np.ndarray:
        """The gradient in a small turn E, under which dΛ = Λ E and dΦ = −E Φ − Φ E'."""
        return self.pattern.T @ by_pattern - (by_correlation + by_correlation.mT) @ self.correlations

    def _conditions(self, picks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The gradients in Λ and Φ of the picked conditions for a minimum.

        With Q the criterion's gradient and B = Λ'Q, they are B − diag(B) Φ = 0 off the diagonal and Φ = 1 on it.
        """
        pattern = self.pattern
        identity = np.eye(len(self.axes))
        spread = _others(pattern**2)
        off = picks * (1 - identity)
        by_b = off - identity * (off * self.correlations).sum(axis=-1, keepdims=True)
        by_q = pattern @ by_b
        by_pattern = (pattern * spread) @ by_b.mT + by_q * spread + 2 * pattern * _others(by_q * pattern)
        return by_pattern, picks * identity - (pattern**2 * spread).sum(axis=0)[:, None] * off


def _criterion(loadings: np.ndarray, axes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For a stack of axes: the criterion, and its gradient among the axes of length 1."""
    inverse = np.linalg.inv(axes)
    pattern = loadings @ inverse.mT
    by_pattern = pattern * ((pattern * pattern) @ (1 - np.eye(axes.shape[-1])))
    product = pattern.mT @ by_pattern
    gradient = -(product @ inverse).mT
    return np.einsum("sii->s", product) / 4, gradient - axes * (axes * gradient).sum(axis=1, keepdims=True)


def _inner(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.einsum("sij,sij->s", first, second)


def oblimin(loadings: np.ndarray) -> Rotation:
    """The lowest minimum from the unrotated axes and from random ones, which all descend side by side."""
    count = loadings.shape[1]
    axes = np.linalg.qr(np.random.default_rng(0).standard_normal((STARTS, count, count)))[0]
    axes[0] = np.eye(count)
    size = float((loadings**2).sum())
    value, gradient = _criterion(loadings, axes)
    length = np.full(STARTS, 1 / size)
    for _ in range(MOST_STEPS):
        checkpoint()
        steepness = _inner(gradient, gradient)
        arrived = steepness < (TOLERANCE * size) ** 2
        if arrived.all():
            break
        trial = axes - np.minimum(length, 0.5 / np.sqrt(steepness + 1e-300))[:, None, None] * gradient
        trial /= np.sqrt((trial * trial).sum(axis=1, keepdims=True))
        new_value, new_gradient = _criterion(loadings, trial)
        better = ~arrived & (new_value <= value + 1e-15 * size)
        # Barzilai and Borwein's step length takes far fewer steps than doubling and halving.
        turned = new_gradient - gradient
        secant = np.abs(_inner(trial - axes, turned)) / (_inner(turned, turned) + 1e-300)
        length = np.where(better, secant, length / 4)
        axes[better] = trial[better]
        value[better] = new_value[better]
        gradient[better] = new_gradient[better]
    if not arrived.any():
        raise Unavailable(f"The rotation of {count} factors did not converge. Ask for fewer factors.")
    return Rotation(loadings, axes[np.where(arrived, value, np.inf).argmin()])
