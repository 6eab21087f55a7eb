"""The one-factor model Σ = b b' + Θ, and its likelihood for a complete covariance matrix."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from core.common.lazy import lazy
from core.models.newton import Point


@dataclass(frozen=True, eq=False)
class Structure:
    """Which parameters there are: k loadings, k error variances, then one error covariance for each pair.

    With `tied`, the loadings are one free parameter times that vector.
    """

    k: int
    pairs: tuple[tuple[int, int], ...] = ()
    tied: np.ndarray | None = None

    @lazy
    def error_cells(self) -> tuple[np.ndarray, np.ndarray]:
        """The row and the column in Θ of each error parameter."""
        cells = np.array([(j, j) for j in range(self.k)] + list(self.pairs))
        return cells[:, 0], cells[:, 1]

    @property
    def loading_count(self) -> int:
        return self.k if self.tied is None else 1

    @property
    def size(self) -> int:
        return self.loading_count + self.k + len(self.pairs)

    def expand(self, free: np.ndarray) -> np.ndarray:
        """From free parameters to all of them, along the first axis."""
        return free if self.tied is None else np.concatenate([np.multiply.outer(self.tied, free[0]), free[1:]])

    def contract(self, full: np.ndarray) -> np.ndarray:
        """From derivatives in all parameters to those in the free ones, along the first axis."""
        return full if self.tied is None else np.concatenate([(self.tied @ full[: self.k])[None], full[self.k :]])

    def contract_square(self, matrix: np.ndarray) -> np.ndarray:
        return self.contract(self.contract(matrix).T)

    def unpack(self, free: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The loadings and Θ."""
        full = self.expand(free[: self.size])
        rows, columns = self.error_cells
        errors = np.zeros((self.k, self.k))
        errors[rows, columns] = errors[columns, rows] = full[self.k :]
        return full[: self.k], errors

    def traces(self, matrix: np.ndarray, loadings: np.ndarray) -> np.ndarray:
        """tr(matrix ∂Σ) for each parameter, for a symmetric matrix."""
        rows, columns = self.error_cells
        return np.concatenate([2 * matrix @ loadings, matrix[rows, columns] * (1 + (rows != columns))])

    def is_identified(self) -> bool:
        """Each covariance without a correlated error gives b_j b_l; they must determine every log |b_j|."""
        usable = 1 - np.eye(self.k)
        for pair in self.pairs:
            usable[pair] = usable[pair[::-1]] = 0
        if self.tied is not None:
            return bool(usable.any())
        return bool(np.linalg.matrix_rank(usable + np.diag(usable.sum(axis=1))) == self.k)


def inverse_and_logdet(matrix: np.ndarray) -> tuple[np.ndarray, float] | None:
    """None unless the matrix is positive definite."""
    root, failed = lapack.dpotrf(matrix)
    if failed:
        return None
    inverse_root, _ = lapack.dtrtri(root)
    return inverse_root @ inverse_root.T, 2 * float(np.log(np.diag(root)).sum())


def matrix_point(structure: Structure, covariance: np.ndarray, n: float, free: np.ndarray) -> Point | None:
    """−n/2 (log |Σ| + tr(S Σ⁻¹)), with the observed information and Fisher's expected one as the fallback."""
    loadings, errors = structure.unpack(free)
    inverted = inverse_and_logdet(np.outer(loadings, loadings) + errors)
    if inverted is None or (structure.pairs and inverse_and_logdet(errors) is None):
        return None
    precision, logdet = inverted
    fitted = precision @ covariance @ precision
    residual = fitted - precision

    def observed() -> np.ndarray:
        matrix = _half_traces(structure, loadings, precision, fitted + residual)
        matrix[: structure.k, : structure.k] -= residual
        return structure.contract_square(n * matrix)

    return Point(
        loglik=-n / 2 * (logdet + float(np.vdot(precision, covariance))),
        gradient=structure.contract(n / 2 * structure.traces(residual, loadings)),
        information=observed,
        fallback=lambda: structure.contract_square(n * _half_traces(structure, loadings, precision, precision)),
    )


def _half_traces(structure: Structure, loadings: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """½ tr(X ∂Σ Y ∂Σ) for every two parameters. Each ∂Σ has rank two at most, which gives closed forms."""
    k = structure.k
    rows, columns = structure.error_cells
    xb = x @ loadings
    yb = y @ loadings
    result = np.empty((k + len(rows),) * 2)
    crossed = np.outer(xb, yb)
    result[:k, :k] = (x * (loadings @ yb) + y * (loadings @ xb) + crossed + crossed.T) / 2
    if not structure.pairs:
        result[:k, k:] = (x * yb + y * xb) / 2
        result[k:, k:] = x * y / 2
    else:
        half = np.where(rows == columns, 0.5, 1.0)
        sides = ((rows, columns), (columns, rows))
        result[:k, k:] = sum(x[:, a] * yb[b] + y[:, a] * xb[b] for a, b in sides) * half / 2
        products = sum(x[np.ix_(a, c)] * y[np.ix_(b, d)] for a, b in sides for c, d in sides)
        result[k:, k:] = products * np.outer(half, half) / 2
    result[k:, :k] = result[:k, k:].T
    return result
