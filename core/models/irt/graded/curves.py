"""The curves of the graded response model."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from core.common.lazy import lazy
from core.models.irt.curves import NORMAL_METRIC, Curves, Derivatives, Quantity, expit


@dataclass(frozen=True)
class ItemCurves(Curves):
    """Each threshold is passed with chance expit(slope θ + intercept).

    The parameters are the slopes, or the `one_slope` that all items share, and then the intercepts.
    """

    one_slope: bool = False

    @property
    def slope_count(self) -> int:
        return 1 if self.one_slope else len(self.slopes)

    @lazy
    def _slope_places(self) -> np.ndarray:
        return np.zeros_like(self.item_of) if self.one_slope else self.item_of

    @lazy
    def _all_intercepts(self) -> np.ndarray:
        return np.concatenate(self.intercepts)

    @property
    def parameters(self) -> np.ndarray:
        return np.concatenate([self.slopes[: self.slope_count], self._all_intercepts])

    def at(self, parameters: np.ndarray) -> Self:
        slopes = np.broadcast_to(parameters[: self.slope_count], self.slopes.shape)
        ends = self.slope_count + np.append(self.first_thresholds, len(self.item_of))
        intercepts = tuple(parameters[first:last] for first, last in pairwise(ends.tolist()))
        return replace(self, slopes=slopes, intercepts=intercepts)

    def logistic(self, trait: np.ndarray) -> np.ndarray:
        return expit(np.outer(self.slopes[self.item_of], trait) + self._all_intercepts[:, None])

    def passing(self, trait: np.ndarray) -> np.ndarray:
        return self.logistic(trait)

    def _by_logit(self, trait: np.ndarray) -> np.ndarray:
        logistic = self.logistic(trait)
        return logistic * (1 - logistic)

    def rise(self, trait: np.ndarray) -> np.ndarray:
        return self.slopes[self.item_of, None] * self._by_logit(trait)

    def derivatives(self, trait: np.ndarray) -> list[Derivatives]:
        by_logit = self._by_logit(trait)
        intercept_places = self.slope_count + np.arange(len(self.item_of))
        return [Derivatives(self._slope_places, by_logit * trait), Derivatives(intercept_places, by_logit)]

    def gradient(self, by_slope: np.ndarray, by_intercept: np.ndarray) -> np.ndarray:
        """Join derivatives in each item's slope and in each threshold's intercept."""
        gradient = np.zeros(len(self.parameters))
        gradient[: self.slope_count] = by_slope.sum() if self.one_slope else by_slope
        gradient[self.slope_count : self.slope_count + len(by_intercept)] = by_intercept
        return gradient

    def information(self, trait: np.ndarray) -> np.ndarray:
        """slope² Σ P(category) (1 − P_below − P_above)², over the categories."""
        below = self.logistic(trait)
        same_item = np.diff(self.item_of) == 0
        above = np.vstack([below[1:] * same_item[:, None], np.zeros(len(trait))])
        lowest = below[self.first_thresholds]
        total = self.by_item((below - above) * (1 - below - above) ** 2) + (1 - lowest) * lowest**2
        return self.slopes[:, None] ** 2 * total

    def named_parameters(self, item: int) -> Iterator[tuple[str, Quantity]]:
        """The logistic `slope`; `a`, which is that in the normal metric; and each difficulty b = −intercept / slope."""
        size = len(self.parameters)
        slope = self.slopes[item]
        on_slope = np.eye(1, size, 0 if self.one_slope else item)[0]
        yield "slope", Quantity(slope, on_slope)
        yield "a", Quantity(slope / NORMAL_METRIC, on_slope / NORMAL_METRIC)
        if not slope:
            return
        numbers = self.threshold_numbers(item)
        for step, (number, intercept) in enumerate(zip(numbers, self.intercepts[item], strict=True)):
            on_intercept = np.eye(1, size, self.slope_count + self.first_thresholds[item] + step)[0]
            name = "b" if numbers == [1] else f"b{number}"
            yield name, Quantity(-intercept / slope, (intercept / slope * on_slope - on_intercept) / slope)
