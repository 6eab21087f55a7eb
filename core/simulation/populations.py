"""Models to draw people from. Items are named Q1, Q2, ..."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit

from core.coefficients import COEFFICIENTS, USUAL, irt, irt_dimitrov, keys_for, proctor
from core.coefficients.sample import Sample
from core.common import checks, limits
from core.common.errors import InputError, Unavailable
from core.common.lazy import lazy
from core.data.moments import correlation
from core.data.responses import Responses
from core.data.scale import Options, Scale
from core.details.guttman import check_guttman
from core.details.irt import curves_from_parameters
from core.models.irt.graded import ItemCurves
from core.splits.best import search, split_value

PLAIN = Options()


class Variances(NamedTuple):
    """The two parts of a score's variance."""

    true: float
    error: float

    @property
    def reliability(self) -> float:
        return self.true / (self.true + self.error)


def _best_split(everyone: Sample) -> float:
    """A population's splits all but tie, which makes a proof slow and the search's winner as good."""
    options = everyone.options
    matrix = everyone.parts("L4", options.standardized_halves).matrix
    return float(split_value(matrix, search(matrix[None], equal_halves=options.equal_halves, seed=0)[0]))


class Population(ABC):
    @abstractmethod
    def _true_and_error(self) -> tuple[np.ndarray, np.ndarray]:
        """The covariances of the items' true scores, and those of their errors."""

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        """Normal scores, unless a kind of population has its own."""
        true, errors = self._true_and_error()
        return rng.standard_normal((n, len(true))) @ np.linalg.cholesky(true + errors).T

    def _model_values(self, kept: list[int], weights: np.ndarray) -> dict[str, float]:
        """The coefficients that only this kind of population defines."""
        return {}

    def _ranges(self) -> dict[str, tuple[float, float]]:
        return {}

    @lazy
    def items(self) -> tuple[str, ...]:
        return tuple(f"Q{number + 1}" for number in range(len(self._true_and_error()[0])))

    @property
    def subscales(self) -> Mapping[str, Sequence[str]]:
        """The items of each subscale, as `core.analyze` takes them. Most populations have none."""
        return {}

    def _places(self, items: Sequence[str] | None) -> list[int]:
        items = None if items is None else checks.names("items", items)
        for item in items or ():
            if item not in self.items:
                raise InputError(f"There is no item “{item}” in this population. It has Q1 to {self.items[-1]}.")
        return [place for place, item in enumerate(self.items) if items is None or item in items]

    def reliability(self, items: Sequence[str] | None = None) -> float:
        """The true reliability of the sum of these items: true variance over total variance."""
        cells = np.ix_(*[self._places(items)] * 2)
        true, error = (matrix[cells].sum() for matrix in self._true_and_error())
        return float(true / (true + error))

    def variances(self, scale: Scale, options: Options = PLAIN) -> Variances:
        """Those of a scale's score, with its reversals and weights. Raises `Unavailable` if it has no weights."""
        weights = self.weights(scale, options)
        true, error = self._true_and_error()
        return Variances(float(weights @ true @ weights), float(weights @ error @ weights))

    def weights(self, scale: Scale, options: Options = PLAIN) -> np.ndarray:
        """Each item's weight in a scale's score: 0 if it is out, and below 0 if it is reversed."""
        signs = [-1 if item in scale.reverse else 1 for item in scale.items]
        own = dict(zip(scale.items, self._everyone(scale, options).weights * signs, strict=True))
        return np.array([own.get(item, 0.0) for item in self.items])

    def _everyone(self, scale: Scale, options: Options) -> Sample:
        true, error = self._true_and_error()
        data = Responses(name="population", columns=self.items, items=self.items, n=10**6, covariance=true + error)
        return Sample(data, scale, options, np.arange(0))

    def coefficients(
        self,
        items: Sequence[str] | None = None,
        *,
        subscales: Mapping[str, Sequence[str]] | None = None,
        also: Sequence[str] = (),
    ) -> dict[str, float]:
        """What each coefficient would be with everyone tested. An interval aims at this, not at `reliability`.

        The items are a total of the population's own `subscales`, unless others, or {}, are given. `also` names
        optional coefficients to add.
        """
        subscales = self.subscales if subscales is None else subscales
        kept = tuple(self.items[place] for place in self._places(items))
        parts = tuple((name, tuple(own)) for name, own in subscales.items())
        return self.coefficients_of(Scale(items=kept, subscales=parts), also=also)

    def coefficients_of(self, scale: Scale, options: Options = PLAIN, also: Sequence[str] = ()) -> dict[str, float]:
        """As `coefficients`, for an analysis's scale and options: with its reversals, weights and correlated errors."""
        kept = self._places(scale.items)
        sample = self._everyone(scale, options)
        values = {}
        for key in keys_for(scale, [*USUAL, *also]):
            with suppress(Unavailable):
                values[key] = _best_split(sample) if key == "l4" else COEFFICIENTS[key].value(sample)
        with suppress(Unavailable):
            values |= self._model_values(kept, self.weights(scale, options)[kept])
        return values

    def sample(self, n: int, seed: Any = 0, gaps: float = 0.0) -> Responses:
        """Draw n people, and blank out a share `gaps` of their answers completely at random."""
        n = checks.whole("The number of people", n, 2)
        if not 0 <= checks.number("The share of gaps", gaps) < 1:
            raise InputError("The share of gaps runs from 0 to below 1.")
        limits.check_shape(n, len(self.items))
        try:
            rng = np.random.default_rng(seed)
        except (TypeError, ValueError):
            raise InputError(f"The seed is a whole number from 0 up, not “{seed}”.") from None
        scores = self._draw(n, rng).astype(float)
        scores[rng.random(scores.shape) < gaps] = np.nan
        items = self.items
        return Responses(name="simulation", columns=items, items=items, n=n, scores=scores, ranges=self._ranges())


@dataclass(frozen=True)
class Congeneric(Population):
    """Normal items Y = b F + b₂ F₂ + E. Without `error_variances`, each item has variance 1.

    `error_correlations` lists (item, item, correlation), counting items from 0. Both factors count as true score.

    Examples
    --------
    >>> import core
    >>> round(core.Congeneric([0.6] * 4).reliability(), 3)
    0.692
    """

    loadings: Sequence[float]
    error_variances: Sequence[float] | None = None
    error_correlations: Sequence[tuple[int, int, float]] = ()
    second_loadings: Sequence[float] | None = None

    def __post_init__(self) -> None:
        k = len(checks.numbers("the loadings", self.loadings))
        if not k:
            raise InputError("A population needs at least one item. Give a loading for each.")
        for name, values in (("error variances", self.error_variances), ("second loadings", self.second_loadings)):
            checks.numbers(f"the {name}", () if values is None else values)
        if any(each is not None and len(each) != k for each in (self.error_variances, self.second_loadings)):
            raise InputError(f"Give one error variance, and one second loading, for each of the {k} loadings.")
        if any(a == b or not (0 <= a < k and 0 <= b < k) for a, b, _ in self.error_correlations):
            raise InputError(f"An error correlation needs two different items, numbered from 0 to {k - 1}.")
        errors = self._true_and_error()[1]
        if np.diag(errors).min() <= 0 or np.linalg.eigvalsh(correlation(errors))[0] <= 0:
            raise InputError("No such errors can exist. Lower the loadings or the error correlations.")

    def _true_and_error(self) -> tuple[np.ndarray, np.ndarray]:
        factors = np.array([each for each in (self.loadings, self.second_loadings) if each is not None], dtype=float)
        true = factors.T @ factors
        variances = 1 - np.diag(true) if self.error_variances is None else np.array(self.error_variances, dtype=float)
        errors = np.diag(variances)
        for a, b, r in self.error_correlations:
            errors[a, b] = errors[b, a] = r * np.sqrt(abs(variances[a] * variances[b]))
        return true, errors


@dataclass(frozen=True)
class Graded(Population):
    """2PL or graded items with a standard normal trait, a in the 1.702 metric. A list as b makes an ordered item.

    Examples
    --------
    >>> import core
    >>> core.Graded(a=[1, 1, 1], b=[0, 0.5, [-1, 1]]).sample(100, seed=1).ranges["Q3"][1].item()
    2.0
    """

    a: Sequence[float]
    b: Sequence[Any]

    def __post_init__(self) -> None:
        curves_from_parameters(self.a, self.b)

    @lazy
    def _curves(self) -> ItemCurves:
        return curves_from_parameters(self.a, self.b)

    def _true_and_error(self) -> tuple[np.ndarray, np.ndarray]:
        true, errors = self._curves.covariances(self._curves.grid())
        return true, np.diag(errors)

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        curves = self._curves
        trait = rng.standard_normal(n)
        luck = rng.random((len(self.a), n))
        rows = zip(curves.slopes, curves.intercepts, luck, strict=True)
        return np.column_stack([(expit(a * trait + d[:, None]) > chance).sum(axis=0) for a, d, chance in rows])

    def _model_values(self, kept: list[int], weights: np.ndarray) -> dict[str, float]:
        curves = self._curves.subset(kept)
        values = {"irt": irt.reliability(curves, weights, curves.grid())}
        if len(curves.item_of) == len(kept) and weights.min() > 0:
            with suppress(Unavailable):
                values["irt_dimitrov"] = irt_dimitrov.reliability(curves, weights, self.items)[0]
        return values

    def _ranges(self) -> dict[str, tuple[float, float]]:
        return {item: (0, levels[-1]) for item, levels in zip(self.items, self._curves.levels, strict=True)}


@dataclass(frozen=True)
class Guttman(Population):
    """A Guttman scale: true type t passes the first t items, and each answer is flipped with chance `error_rate`.

    Examples
    --------
    >>> import core
    >>> core.Guttman([1, 1, 1, 1], error_rate=0).reliability()
    1.0
    """

    proportions: Sequence[float]
    error_rate: float

    def __post_init__(self) -> None:
        check_guttman(self.proportions, self.error_rate)

    @lazy
    def _shares(self) -> np.ndarray:
        return np.array(self.proportions, dtype=float) / sum(self.proportions)

    def _true_and_error(self) -> tuple[np.ndarray, np.ndarray]:
        k = len(self._shares) - 1
        rate = self.error_rate
        chances = np.where(np.tri(k + 1, k, -1), 1 - rate, rate)
        centred = chances - self._shares @ chances
        return (centred.T * self._shares) @ centred, np.eye(k) * rate * (1 - rate)

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        k = len(self._shares) - 1
        types = rng.choice(k + 1, size=n, p=self._shares)
        return (types[:, None] > np.arange(k)) ^ (rng.random((n, k)) < self.error_rate)

    def _model_values(self, kept: list[int], weights: np.ndarray) -> dict[str, float]:
        if (weights < 0).any():  # a reversed item breaks the order that these coefficients assume
            return {}
        # Without an item, the two types that it told apart become one.
        shares = np.add.reduceat(self._shares, [0, *(place + 1 for place in kept)])
        flat, _ = proctor.flat_reliability(len(kept), self.error_rate)
        return {"proctor_sr": proctor.scale_reliability(shares, self.error_rate), "proctor_fr": flat}

    def _ranges(self) -> dict[str, tuple[float, float]]:
        return dict.fromkeys(self.items, (0, 1))
