"""P(X ≤ h, Y ≤ k) for standard normal X and Y with correlation ρ, and its derivatives. The arguments broadcast."""

import numpy as np
from scipy.special import ndtr, owens_t

FAR = 8.5  # stands for infinity: the tail beyond it is below a float's precision


def bell(x: np.ndarray) -> np.ndarray:
    """The standard normal density."""
    return np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)


def _given(h: np.ndarray, k: np.ndarray, rho: np.ndarray) -> np.ndarray:
    """k as a standard score among those with X = h."""
    return (k - rho * h) / np.sqrt((1 - rho) * (1 + rho))


def below(h: np.ndarray, k: np.ndarray, rho: np.ndarray) -> np.ndarray:
    """Exactly, by Owen's T function. His formula divides by h and by k, so a zero is moved by a hair."""
    h = np.where(h == 0, 1e-30, h)
    k = np.where(k == 0, 1e-30, k)
    wedges = owens_t(h, _given(h, k, rho) / h) + owens_t(k, _given(k, h, rho) / k)
    return (ndtr(h) + ndtr(k) - (h * k < 0)) / 2 - wedges


def by_h(h: np.ndarray, k: np.ndarray, rho: np.ndarray) -> np.ndarray:
    return bell(h) * ndtr(_given(h, k, rho))


def by_rho(h: np.ndarray, k: np.ndarray, rho: np.ndarray) -> np.ndarray:
    """Which is also the density at (h, k)."""
    return bell(h) * bell(_given(h, k, rho)) / np.sqrt((1 - rho) * (1 + rho))


def by_rho_and_h(h: np.ndarray, k: np.ndarray, rho: np.ndarray) -> np.ndarray:
    return by_rho(h, k, rho) * (rho * k - h) / (1 - rho**2)


def by_rho_twice(h: np.ndarray, k: np.ndarray, rho: np.ndarray) -> np.ndarray:
    return by_rho(h, k, rho) * (rho + (h - rho * k) * (k - rho * h) / (1 - rho**2)) / (1 - rho**2)
