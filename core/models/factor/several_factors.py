"""Models of the form Σ = ΛΦΛ' + Θ with factor variances of 1, and their likelihood for a complete covariance matrix.

Each parameter moves Σ by u v' + v u' for two vectors u and v, so no derivative of Σ is ever written out.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from core.common.lazy import lazy
from core.models.factor.one_factor_fit import ERROR_FLOOR
from core.models.factor.structure import inverse_and_logdet
from core.models.newton import Point


@dataclass(frozen=True, eq=False)
class Layout:
    """The parameters: the loadings in `pattern`, the *links* that make Φ, k error variances, then error covariances.

    Here the factors have no links, and so are uncorrelated.
    """

    pattern: np.ndarray  # items × factors, True where an item loads
    pairs: tuple[tuple[int, int], ...] = ()

    @property
    def link_limits(self) -> np.ndarray:
        """The largest size of each link."""
        return np.empty(0)

    def correlations(self, links: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Φ, and a column of x and of y for each link, which moves Φ by x y' + y x'."""
        count = self.pattern.shape[1]
        return np.eye(count), np.empty((count, 0)), np.empty((count, 0))

    def link_curvature(self, slope: np.ndarray) -> np.ndarray | float:
        """tr(slope ∂²Φ) for every two links."""
        return 0.0

    @lazy
    def loading_cells(self) -> tuple[np.ndarray, ...]:
        return np.nonzero(self.pattern)

    @lazy
    def error_cells(self) -> tuple[np.ndarray, ...]:
        return tuple(np.array([(j, j) for j in range(len(self.pattern))] + list(self.pairs)).T)

    @lazy
    def slices(self) -> tuple[slice, slice, slice]:
        """Where the loadings, the links and the errors stand among the parameters."""
        loadings = int(self.pattern.sum())
        links = loadings + len(self.link_limits)
        return slice(0, loadings), slice(loadings, links), slice(links, links + len(self.error_cells[0]))

    @property
    def size(self) -> int:
        return self.slices[2].stop

    @lazy
    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        upper = np.full(self.size, np.inf)
        upper[self.slices[1]] = self.link_limits
        lower = -upper
        lower[self.slices[2]][: len(self.pattern)] = ERROR_FLOOR
        return lower, upper

    @lazy
    def _unit_vectors(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The parts of u and v that no parameter moves."""
        identity = np.eye(len(self.pattern))
        rows, columns = self.error_cells
        return identity[:, self.loading_cells[0]], identity[:, rows], identity[:, columns] / (1 + (rows == columns))

    def at(self, parameters: np.ndarray) -> "Solution":
        free, links, variances = (parameters[part] for part in self.slices)
        items, factors = self.loading_cells
        rows, columns = self.error_cells
        loadings = np.zeros(self.pattern.shape)
        loadings[items, factors] = free
        errors = np.zeros((len(self.pattern),) * 2)
        errors[rows, columns] = errors[columns, rows] = variances
        phi, x, y = self.correlations(links)
        with_factors = loadings @ phi
        of_loadings, of_rows, of_columns = self._unit_vectors
        u = np.hstack([of_loadings, loadings @ x, of_rows])
        v = np.hstack([with_factors[:, factors], loadings @ y, of_columns])
        return Solution(loadings, links, phi, errors, with_factors @ loadings.T + errors, u, v)


@dataclass(frozen=True, eq=False)
class Correlated(Layout):
    """A link is the correlation of two factors."""

    largest: float = np.inf

    @lazy
    def link_cells(self) -> tuple[np.ndarray, ...]:
        return tuple(np.array(list(combinations(range(self.pattern.shape[1]), 2)), dtype=int).reshape(-1, 2).T)

    @property
    def link_limits(self) -> np.ndarray:
        return np.full(len(self.link_cells[0]), self.largest)

    def correlations(self, links: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        phi = np.eye(self.pattern.shape[1])
        rows, columns = self.link_cells
        x = phi[:, rows]
        y = phi[:, columns]
        phi[rows, columns] = phi[columns, rows] = links
        return phi, x, y


@dataclass(frozen=True, eq=False)
class SecondOrder(Layout):
    """A link is a factor's loading γ on the general factor. That of a factor with one item is fixed at 1."""

    @lazy
    def linked(self) -> np.ndarray:
        return self.pattern.sum(axis=0) > 1

    @property
    def link_limits(self) -> np.ndarray:
        return np.ones(self.linked.sum())  # so the factor's own variance, 1 − γ², is 0 or more

    def gammas(self, links: np.ndarray) -> np.ndarray:
        gammas = np.ones(len(self.linked))
        gammas[self.linked] = links
        return gammas

    def correlations(self, links: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        gammas = self.gammas(links)
        identity = np.eye(len(self.linked))
        others = gammas[:, None] * (1 - identity)
        return identity + others * gammas, identity[:, self.linked], others[:, self.linked]

    def link_curvature(self, slope: np.ndarray) -> np.ndarray | float:
        return 2 * (slope - np.diag(np.diag(slope)))[np.ix_(self.linked, self.linked)]


class Solution(NamedTuple):
    """A model's matrices at some parameters, with a column of `u` and of `v` for each parameter."""

    loadings: np.ndarray
    links: np.ndarray
    phi: np.ndarray
    errors: np.ndarray
    implied: np.ndarray
    u: np.ndarray
    v: np.ndarray

    def change(self, step: np.ndarray) -> np.ndarray:
        """∂Σ along a step in the parameters."""
        half = (self.u * step) @ self.v.T
        return half + half.T


def inverse_of(layout: Layout, solution: Solution) -> tuple[np.ndarray, float] | None:
    """Σ⁻¹ and log |Σ|, unless the solution is outside the model."""
    if layout.pairs and inverse_and_logdet(solution.errors) is None:
        return None
    return inverse_and_logdet(solution.implied)


def matrix_point(layout: Layout, covariance: np.ndarray, n: float, parameters: np.ndarray) -> Point | None:
    solution = layout.at(parameters)
    inverted = inverse_of(layout, solution)
    return complete_point(layout, solution, *inverted, covariance, n) if inverted else None


def complete_point(
    layout: Layout, solution: Solution, precision: np.ndarray, logdet: float, covariance: np.ndarray, n: float
) -> Point:
    """−n/2 (log |Σ| + tr(S Σ⁻¹)), with the observed information and Fisher's expected one as the fallback."""
    u = solution.u
    v = solution.v
    fitted = precision @ covariance @ precision
    residual = fitted - precision

    @cache
    def products() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return _products(u, v, precision)

    @cache
    def expected() -> np.ndarray:
        uu, uv, vv = products()
        return n * (uu * vv + uv * uv.T)

    def observed() -> np.ndarray:
        uu, uv, vv = products()
        fitted_uu, fitted_uv, fitted_vv = _products(u, v, fitted)
        crossed = uv * fitted_uv.T
        matrix = uu * fitted_vv + vv * fitted_uu + crossed + crossed.T
        _subtract_curvature(matrix, layout, solution, residual)
        return n * matrix - expected()

    loglik = -n / 2 * (logdet + float(np.vdot(precision, covariance)))
    return Point(loglik, n * np.einsum("ij,ij->j", u, residual @ v), observed, expected)


def _products(u: np.ndarray, v: np.ndarray, matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    left = u.T @ matrix
    return left @ u, left @ v, v.T @ matrix @ v


def _subtract_curvature(information: np.ndarray, layout: Layout, solution: Solution, residual: np.ndarray) -> None:
    """The terms in the second derivatives of Σ, which only the loadings and the links have."""
    items, factors = layout.loading_cells
    loadings, links, _ = layout.slices
    _, x, y = layout.correlations(solution.links)
    pull = residual @ solution.loadings
    mixed = (pull @ x)[items] * y[factors] + (pull @ y)[items] * x[factors]
    information[loadings, loadings] -= residual[np.ix_(items, items)] * solution.phi[np.ix_(factors, factors)]
    information[loadings, links] -= mixed
    information[links, loadings] -= mixed.T
    information[links, links] -= layout.link_curvature(solution.loadings.T @ pull) / 2
