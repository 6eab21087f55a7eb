"""The one-factor model by maximum likelihood, from a matrix or from scores with or without gaps."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.errors import Unavailable
from core.lazy import lazy
from core.models.factor_people import People, people_point
from core.models.factor_structure import Structure, matrix_point
from core.models.newton import Maximum, invert, maximize
from core.moments import MatrixMoments, Moments, ScoreMoments, correlation
from core.progress import chunks

MODEL = "one-factor model"
# The bound "0" on an error variance, as a share of the item's variance. The likelihood divides by it.
ERROR_FLOOR = 1e-6


@dataclass(frozen=True, eq=False)
class FactorFit:
    """A fitted model with latent variance 1.

    The fit runs on standardised items; `loadings`, `errors` and every gradient are in the items' own units.
    A gradient lists the loadings, the error variances and the error covariances, in that order.
    """

    structure: Structure
    moments: Moments
    sd: np.ndarray
    maximum: Maximum
    covariance: np.ndarray  # of the free parameters, from the observed information

    @lazy
    def _units(self) -> np.ndarray:
        rows, columns = self.structure.error_cells
        return np.concatenate([self.sd, self.sd[rows] * self.sd[columns]])

    @lazy
    def loadings(self) -> np.ndarray:
        return self.structure.unpack(self.maximum.parameters)[0] * self.sd

    @lazy
    def errors(self) -> np.ndarray:
        return self.structure.unpack(self.maximum.parameters)[1] * np.outer(self.sd, self.sd)

    @lazy
    def implied(self) -> np.ndarray:
        return np.outer(self.loadings, self.loadings) + self.errors

    @property
    def standardized_loadings(self) -> np.ndarray:
        return self.loadings / np.sqrt(np.diag(self.implied))

    @property
    def on_bound(self) -> np.ndarray:
        """Which error variances are held at zero (Heywood cases)."""
        return np.diag(self.errors) / self.sd**2 <= 2 * ERROR_FLOOR

    def _free_gradient(self, gradient: np.ndarray) -> np.ndarray:
        """A gradient (or several, as columns) in the parameters of the fit, which with gaps include the means."""
        free = self.structure.contract((gradient.T * self._units).T)
        return np.concatenate([free, np.zeros((len(self.covariance) - len(free), *free.shape[1:]))])

    @lazy
    def _model_covariance(self) -> np.ndarray:
        if self.moments.has_gaps:
            return self.covariance
        return invert(self.maximum.point.fallback, self.maximum.free, MODEL) * self.moments.n / (self.moments.n - 1)

    def model_se(self, gradient: np.ndarray) -> np.ndarray:
        """Normal theory: the expected information with n − 1, or with gaps the observed information."""
        free = self._free_gradient(gradient)
        return np.sqrt(np.maximum((free * (self._model_covariance @ free)).sum(axis=0), 0))

    def _scores(self, moments: ScoreMoments) -> Iterator[np.ndarray]:
        """Each person's gradient, a chunk at a time."""
        parameters, sd = self.maximum.parameters, self.sd
        if not moments.has_gaps:  # the fit took S, with its n − 1, for the ML covariance, and had no means
            parameters, sd = np.append(parameters, np.zeros(len(sd))), sd * np.sqrt(1 - 1 / moments.n)
        for rows in chunks(len(moments.scores)):
            yield People(self.structure, parameters, moments.centred[rows] / sd, moments.answered[rows]).scores()

    def robust_se(self, gradients: np.ndarray) -> np.ndarray:
        """The sandwich standard error for each column of gradients."""
        if isinstance(self.moments, MatrixMoments):
            return self.model_se(gradients)
        directions = self.structure.expand(self.covariance @ self._free_gradient(gradients))
        squares = (
            ((scores[:, : len(directions)] @ directions) ** 2).sum(axis=0) for scores in self._scores(self.moments)
        )
        return np.sqrt(sum(squares))

    def influence(self, gradient: np.ndarray) -> np.ndarray:
        direction = self.structure.expand(self.covariance @ self._free_gradient(gradient))
        if isinstance(self.moments, ScoreMoments) and self.moments.has_gaps:
            return np.concatenate([scores @ direction for scores in self._scores(self.moments)])
        # Without gaps the fit is a function of S alone, with gradient n/2 Σ⁻¹ ∂Σ Σ⁻¹ along this direction.
        k, (rows, columns), step = self.structure.k, self.structure.error_cells, direction * self._units
        change = np.outer(step[:k], self.loadings) + np.outer(self.loadings, step[:k])
        change[rows, columns] = change[columns, rows] = change[rows, columns] + step[k:]
        precision = np.linalg.inv(self.implied / np.outer(self.sd, self.sd)) / np.outer(self.sd, self.sd)
        return self.moments.influence(self.moments.n / 2 * precision @ change @ precision)


def fit_factor(moments: Moments, pairs: tuple[tuple[int, int], ...] = (), equal_loadings: bool = False) -> FactorFit:
    """Maximise the normal likelihood, with error variances at or above zero."""
    k, sd = len(moments.covariance), np.sqrt(np.diag(moments.covariance))
    structure = Structure(k, pairs, sd.mean() / sd if equal_loadings else None)
    if pairs and not structure.is_identified():
        raise Unavailable(
            "The model is not identified: the pairs without a correlated error are too few to determine the "
            "loadings. Remove a correlated error, or add items."
        )
    matrix = correlation(moments.covariance)
    values, vectors = np.linalg.eigh(matrix)
    if moments.has_gaps:
        # Pairwise correlations only start the fit, but they have to be a possible matrix to do so.
        matrix = correlation((vectors * np.maximum(values, 0.02)) @ vectors.T)
    elif values[0] < 1e-9:
        raise Unavailable("An item is an exact combination of others, such as a copy or a total. Switch it off.")

    lower = np.full(structure.size, -np.inf)
    first_error = structure.size - k - len(pairs)
    lower[first_error : first_error + k] = ERROR_FLOOR
    maximum = _best_of_starts(structure, matrix, moments.n, _start_loadings(values, vectors), lower)
    if not isinstance(moments, MatrixMoments) and moments.has_gaps:
        lower = np.append(lower, np.full(k, -np.inf))
        evaluate = partial(people_point, structure, moments.centred / sd, moments.answered)
        start = np.append(maximum.parameters, np.zeros(k))
        maximum = maximize(evaluate, start, lower, np.full_like(lower, np.inf), MODEL, longest_step=0.5)
    return FactorFit(structure, moments, sd, maximum, invert(maximum.point.information, maximum.free, MODEL))


def _start_loadings(values: np.ndarray, vectors: np.ndarray) -> list[np.ndarray]:
    """The first principal component; with a rival second one, the likelihood may peak at either cluster of items."""
    components = vectors[:, -2:] * np.sqrt(np.maximum(values[-2:] - values[:-1].mean(), 0.1))
    second, first = components.T
    if values[-2] - 1 < 0.35 * (values[-1] - 1):
        return [first]
    return [first, (first + second) / np.sqrt(2), (first - second) / np.sqrt(2), second]


def _best_of_starts(
    structure: Structure, matrix: np.ndarray, n: int, starts: list[np.ndarray], lower: np.ndarray
) -> Maximum:
    evaluate = partial(matrix_point, structure, matrix, n)
    climb = partial(maximize, evaluate, lower=lower, upper=np.full_like(lower, np.inf), model=MODEL, longest_step=0.5)
    found, failure = [], None
    for loadings in starts if structure.tied is None else [np.full(structure.k, 0.5)]:
        loadings = np.clip(loadings, -0.9, 0.9)
        free_loadings = loadings if structure.tied is None else [0.5 / structure.tied.max()]
        try:
            found.append(climb(np.concatenate([free_loadings, 1 - loadings**2, np.zeros(len(structure.pairs))])))
        except Unavailable as error:
            failure = error
    if not found:
        raise failure or Unavailable(MODEL)
    best = max(found, key=lambda maximum: maximum.point.loglik)
    if structure.unpack(best.parameters)[0].sum() >= 0:
        return best
    # The factor's sign is arbitrary: let it point the way of most items.
    mirrored = best.parameters.copy()
    mirrored[: structure.size - structure.k - len(structure.pairs)] *= -1
    return climb(mirrored)
