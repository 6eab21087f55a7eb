"""The one-factor model by maximum likelihood, from a matrix or from scores with or without gaps."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.linalg import block_diag

from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.data.moments import MatrixMoments, Moments, ScoreMoments, correlation
from core.data.sampling import Sampling
from core.models.factor.gaps import WithGaps
from core.models.factor.people import People
from core.models.factor.structure import Structure, inverse_and_logdet, matrix_point
from core.models.newton import Maximum, Point, invert, maximize
from core.models.starts import climb_from_each, start_loadings
from core.runtime.progress import chunks

MODEL = "one-factor model"
# The bound "0" on an error variance, as a share of the item's variance. The likelihood divides by it.
ERROR_FLOOR = 1e-6
SAME_PEAK = 0.03  # in every standardised parameter
LEAST_EIGENVALUE = 0.02  # of the correlations from which a fit with gaps starts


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
        parameters = self.maximum.parameters
        sd = self.sd
        if not moments.has_gaps:  # the fit took S, with its n − 1, for the ML covariance, and had no means
            parameters = np.append(parameters, np.zeros(len(sd)))
            sd = sd * np.sqrt(1 - 1 / moments.n)
        weights = moments.weighted(np.ones(len(moments.scores)))
        for rows in chunks(len(weights)):
            people = People(
                self.structure, parameters, moments.centred[rows] / sd, moments.answered[rows], weights[rows]
            )
            yield moments.weighted(people.scores(), rows)

    def robust_se(self, gradients: np.ndarray, sampling: Sampling) -> np.ndarray:
        """The sandwich standard error for each column of gradients."""
        if isinstance(self.moments, MatrixMoments):
            return self.model_se(gradients)
        directions = self.structure.expand(self.covariance @ self._free_gradient(gradients))
        influences = (scores[:, : len(directions)] @ directions for scores in self._scores(self.moments))
        return np.sqrt(np.diag(sampling.covariance(influences)))

    def influence(self, gradient: np.ndarray) -> np.ndarray:
        direction = self.structure.expand(self.covariance @ self._free_gradient(gradient))
        if isinstance(self.moments, ScoreMoments) and self.moments.has_gaps:
            return _with_gaps(self.structure, self.moments, self.sd).scores_along(direction, self.maximum.parameters)
        # Without gaps the fit is a function of S alone, with gradient n/2 Σ⁻¹ ∂Σ Σ⁻¹ along this direction.
        k = self.structure.k
        rows, columns = self.structure.error_cells
        step = direction * self._units
        change = np.outer(step[:k], self.loadings) + np.outer(self.loadings, step[:k])
        change[rows, columns] = change[columns, rows] = change[rows, columns] + step[k:]
        precision = np.linalg.inv(self.implied / np.outer(self.sd, self.sd)) / np.outer(self.sd, self.sd)
        return self.moments.influence(self.moments.n / 2 * precision @ change @ precision)


def fit_factor(
    moments: Moments,
    pairs: tuple[tuple[int, int], ...] = (),
    equal_loadings: bool = False,
    known_peaks: Callable[[], list[Maximum]] | None = None,
) -> FactorFit:
    """Maximise the normal likelihood, with error variances at or above zero.

    For the plain model, `known_peaks` may give the `correlation_peaks` of these moments.
    """
    k = len(moments.covariance)
    sd = np.sqrt(np.diag(moments.covariance))
    structure = Structure(k, pairs, sd.mean() / sd if equal_loadings else None)
    if pairs and not structure.is_identified():
        raise Unavailable(
            "The model is not identified: the pairs without a correlated error are too few to determine the "
            "loadings. Remove a correlated error, or add items."
        )
    matrix = correlation(moments.covariance)
    least = np.inf if moments.has_gaps else np.linalg.eigvalsh(matrix)[0]
    if least < 1e-9:
        raise Unavailable("An item is an exact combination of others, such as a copy or a total. Switch it off.")

    if known_peaks and least >= LEAST_EIGENVALUE:
        maximum = known_peaks()[0]
    else:
        maximum = _peaks(structure, _possible(matrix) if moments.has_gaps else matrix, moments.n)[0]
    if isinstance(moments, ScoreMoments) and moments.has_gaps:
        lower = np.append(_lower_bounds(structure), np.full(k, -np.inf))
        start = np.append(maximum.parameters, np.zeros(k))
        guide = _guide(structure, maximum, moments)
        maximum = _climb(_with_gaps(structure, moments, sd).point, lower, start, guide=guide)
    return FactorFit(structure, moments, sd, maximum, invert(maximum.point.information, maximum.free, MODEL))


def _guide(structure: Structure, pairwise: Maximum, moments: ScoreMoments) -> np.ndarray | None:
    """With few gaps, the parameters and the means vary much as they would with none."""
    if np.diag(moments.counts).min() < 0.9 * moments.n or not pairwise.free.all():
        return None
    loadings, errors = structure.unpack(pairwise.parameters)
    try:
        covariance = invert(pairwise.point.information, pairwise.free, MODEL)
    except Unavailable:
        return None
    return block_diag(covariance, (np.outer(loadings, loadings) + errors) / moments.n)


def _with_gaps(structure: Structure, moments: ScoreMoments, sd: np.ndarray) -> WithGaps:
    return WithGaps(structure, moments.centred, sd, moments.answered, moments.weighted(np.ones(len(moments.scores))))


def correlation_peaks(correlations: np.ndarray, n: int) -> list[Maximum]:
    """The maxima of the plain model's likelihood, highest first: cheap starts for a costlier model."""
    return _peaks(Structure(len(correlations)), _possible(correlations), n)


def distinct_loadings(peaks: list[Maximum]) -> list[np.ndarray]:
    distinct = {round(peak.point.loglik, 3): peak for peak in peaks}
    return [peak.parameters[: len(peak.parameters) // 2] for peak in distinct.values()]


def _possible(correlations: np.ndarray) -> np.ndarray:
    """Pairwise correlations only start a fit, but they have to be a possible matrix to do so."""
    if inverse_and_logdet(correlations - LEAST_EIGENVALUE * np.eye(len(correlations))):
        return correlations
    values, vectors = np.linalg.eigh(correlations)
    return correlation((vectors * np.maximum(values, LEAST_EIGENVALUE)) @ vectors.T)


def _lower_bounds(structure: Structure) -> np.ndarray:
    lower = np.full(structure.size, -np.inf)
    lower[structure.loading_count : structure.loading_count + structure.k] = ERROR_FLOOR
    return lower


def _climb(evaluate: Callable[[np.ndarray], Point | None], lower: np.ndarray, start: np.ndarray, **how: Any) -> Maximum:
    return maximize(evaluate, start, lower, np.full_like(lower, np.inf), MODEL, longest_step=0.5, **how)


def _peaks(structure: Structure, matrix: np.ndarray, n: int) -> list[Maximum]:
    """The maxima reached from each start, highest first."""
    climb = partial(_climb, partial(matrix_point, structure, matrix, n), _lower_bounds(structure))
    mirror = np.where(np.arange(structure.size) < structure.loading_count, -1, 1)
    found: list[Maximum] = []

    def known_near(parameters: np.ndarray) -> Maximum | None:
        """A climb that has come this close to an earlier one's peak need not be finished."""
        for peak in found:
            if np.abs(parameters * np.stack([mirror, mirror**2]) - peak.parameters).max(axis=1).min() < SAME_PEAK:
                return peak
        return None

    def peak_from(loadings: np.ndarray) -> Maximum:
        loadings = np.clip(loadings, -0.9, 0.9)
        free = loadings if structure.tied is None else [0.5 / structure.tied.max()]
        start = np.concatenate([free, 1 - loadings**2, np.zeros(len(structure.pairs))])
        peak = climb(start, give_way=lambda parameters: known_near(parameters) is not None)
        if known := known_near(peak.parameters):
            return known
        # The factor's sign is arbitrary: let it point the way of most items.
        found.append(peak if structure.unpack(peak.parameters)[0].sum() >= 0 else climb(mirror * peak.parameters))
        return found[-1]

    starts = start_loadings(matrix) if structure.tied is None else [np.full(structure.k, 0.5)]
    return sorted(climb_from_each(peak_from, starts), key=lambda peak: -peak.point.loglik)
