"""What an item response model says about its items, and what follows from that for any model.

An item with m scores has m − 1 *thresholds*. A model gives the chance of passing each one at each value of the trait.
Reliability, pass marks and tests of fit are functions of those chances alone, and `chain` carries their derivatives
back to the model's parameters. So no code outside a model knows the shape of its curves.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from core.common.lazy import lazy
from core.models.irt.grid import REACH, Grid, normal_grid
from core.models.irt.patterns import MAX_CATEGORIES

NORMAL_METRIC = 1.702  # a logistic slope, divided by this, is close to that of a normal ogive


def expit(logits: np.ndarray) -> np.ndarray:
    """SciPy's takes four times as long."""
    return 1 / (1 + np.exp(-np.maximum(logits, -700)))


class Quantity(NamedTuple):
    """A value, with its gradient in a model's parameters."""

    value: float
    gradient: np.ndarray


class Derivatives(NamedTuple):
    """Of the chance of passing each threshold, in one kind of parameter."""

    places: np.ndarray  # of each threshold's own parameter of that kind, among the model's parameters
    values: np.ndarray  # thresholds × trait values


@dataclass(frozen=True)
class Curves(ABC):
    """Items with a slope each and an intercept for each threshold. Arrays are thresholds (or items) × trait values."""

    slopes: np.ndarray
    intercepts: tuple[np.ndarray, ...]  # each item's, descending
    levels: tuple[np.ndarray, ...]  # each item's scores, ascending

    @property
    @abstractmethod
    def parameters(self) -> np.ndarray:
        """All of them in a row. Every gradient has this order."""

    @abstractmethod
    def at(self, parameters: np.ndarray) -> Self:
        """The same items with other parameters."""

    @abstractmethod
    def passing(self, trait: np.ndarray) -> np.ndarray:
        """The chance of passing each threshold."""

    @abstractmethod
    def rise(self, trait: np.ndarray) -> np.ndarray:
        """The derivative of `passing` in the trait."""

    @abstractmethod
    def derivatives(self, trait: np.ndarray) -> list[Derivatives]:
        """The derivatives of `passing` in the parameters."""

    @abstractmethod
    def information(self, trait: np.ndarray) -> np.ndarray:
        """Each item's Fisher information about the trait."""

    @abstractmethod
    def named_parameters(self, item: int) -> Iterator[tuple[str, Quantity]]:
        """An item's parameters, as a table should show them."""

    def chain(self, by_passing: np.ndarray, trait: np.ndarray) -> np.ndarray:
        """The gradient of a quantity, from its derivatives in `passing(trait)`."""
        gradient = np.zeros(len(self.parameters))
        for places, values in self.derivatives(trait):
            gradient += np.bincount(places, np.einsum("tq,tq->t", by_passing, values), len(gradient))
        return gradient

    @lazy
    def item_of(self) -> np.ndarray:
        """Each threshold's item."""
        return np.repeat(np.arange(len(self.slopes)), [len(steps) for steps in self.intercepts])

    @lazy
    def first_thresholds(self) -> np.ndarray:
        return np.searchsorted(self.item_of, np.arange(len(self.slopes)))

    @property
    def is_binary(self) -> bool:
        return len(self.item_of) == len(self.slopes)

    def by_item(self, per_threshold: np.ndarray) -> np.ndarray:
        """Add up each item's thresholds, along the first axis."""
        if len({len(steps) for steps in self.intercepts}) == 1:  # several times as quick
            return per_threshold.reshape(len(self.slopes), -1, *per_threshold.shape[1:]).sum(axis=1)
        return np.add.reduceat(per_threshold, self.first_thresholds)

    @lazy
    def steps(self) -> tuple[np.ndarray, np.ndarray]:
        """What passing each threshold adds to the score and to its square, counting from the item's lowest score."""
        upper = np.concatenate([levels[1:] - levels[0] for levels in self.levels])
        lower = np.concatenate([levels[:-1] - levels[0] for levels in self.levels])
        return upper - lower, upper**2 - lower**2

    def score_moments(self, trait: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each item's expected score above its lowest, and the variance around it, at each trait value."""
        passing = self.passing(trait)
        step, square_step = self.steps
        means = self.by_item(step[:, None] * passing)
        return means, np.maximum(self.by_item(square_step[:, None] * passing) - means**2, 0)

    def covariances(self, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
        """The covariance matrix of the items' true scores, and each item's error variance."""
        asked = grid.nodes.tobytes() + grid.weights.tobytes()
        if asked not in self._covariances:
            means, spreads = self.score_moments(grid.nodes)
            centred = means - (means @ grid.weights)[:, None]
            self._covariances[asked] = (centred * grid.weights) @ centred.T, spreads @ grid.weights
        true, errors = self._covariances[asked]
        return true.copy(), errors.copy()

    @lazy
    def _covariances(self) -> dict[bytes, tuple[np.ndarray, np.ndarray]]:
        return {}

    def grid(self) -> Grid:
        """Nodes close enough for the narrowest posterior and for the steepest curve."""
        peak = self.information(np.linspace(-4, 4, 33)).sum(axis=0).max()
        spacing = min(0.4, 1.3 / math.sqrt(1 + peak), 1.2 / max(np.abs(self.slopes).max(), 1))
        return normal_grid(4 * math.ceil(REACH / spacing / 2))

    def subset(self, items: Sequence[int]) -> Self:
        return replace(
            self,
            slopes=self.slopes[list(items)],
            intercepts=tuple(self.intercepts[item] for item in items),
            levels=tuple(self.levels[item] for item in items),
        )

    def threshold_numbers(self, item: int) -> list[int]:
        """Number 3 is the step into the fourth category for every item, so one with an unused category skips one."""
        own = self.levels[item]
        shared = max((levels for levels in self.levels if set(own) <= set(levels)), key=len)
        if len(own) == 2 and own[0] == shared[0] and own[1] == shared[-1]:  # right or wrong, for full marks or none
            return [1]
        if np.array_equal(shared, shared.round()) and np.ptp(shared) < min(2 * len(shared) - 2, MAX_CATEGORIES):
            shared = np.arange(shared[0], shared[-1] + 1)  # also a category that no item's answers use
        return np.searchsorted(shared, own[1:]).tolist()
