"""What every item response model supplies: a way to fit it, and a fit that gives each person's influence."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from core.common.errors import Unavailable
from core.data.sampling import Sampling
from core.data.scores import Scores
from core.models.irt.curves import Curves
from core.models.irt.grid import Grid
from core.models.irt.patterns import Patterns
from core.models.newton import Maximum
from core.runtime.progress import chunks

MODEL = "IRT model"  # in messages
FLAT_SLOPE = 1e-4  # with no slope above this, a gradient is rounding error
RUNAWAY_SLOPE = 8.0  # no real item is this steep
MAX_SLOPE = 15.0
MAX_PARAMETERS = 2500


@dataclass(frozen=True, eq=False)
class IrtFit(ABC):
    """A fitted model with a standard normal trait. Gradients are in the order of `curves.parameters`."""

    curves: Curves
    patterns: Patterns
    grid: Grid
    maximum: Maximum
    _influences: dict[bytes, np.ndarray] = field(default_factory=dict, init=False)

    @property
    @abstractmethod
    def name(self) -> str:
        """As in "2PL" or "graded model"."""

    @property
    @abstractmethod
    def covariance(self) -> np.ndarray:
        """The inverse of the observed information, with zeros for parameters that are held."""

    @abstractmethod
    def logliks(self) -> np.ndarray:
        """Each pattern's log-likelihood."""

    @abstractmethod
    def scores(self) -> Iterator[np.ndarray]:
        """The gradient of each pattern's log-likelihood, a chunk of patterns at a time."""

    @abstractmethod
    def scores_along(self, direction: np.ndarray) -> np.ndarray:
        """`scores` times a direction."""

    @property
    def loglik(self) -> float:
        return self.maximum.point.loglik

    @property
    def details(self) -> Mapping[str, float]:
        """What an estimate tells of its fit."""
        return {"loglik": self.loglik}

    @property
    def estimated(self) -> np.ndarray:
        """False for each parameter that the user fixed."""
        return np.ones(len(self.maximum.parameters), dtype=bool)

    def solve(self, gradient: np.ndarray) -> np.ndarray:
        """`covariance` times a gradient."""
        return self.covariance @ gradient

    def guide_for(self, items: Sequence[int]) -> np.ndarray:
        """Roughly the covariance of these items' parameters, for a fit to them alone."""
        numbered = self.curves.at(np.arange(len(self.maximum.parameters), dtype=float))
        kept = numbered.subset(items).parameters.astype(int)
        return self.covariance.take(kept, axis=0).take(kept, axis=1)

    def robust_covariance(self, sampling: Sampling) -> np.ndarray:
        scores = np.concatenate(list(self.scores()))
        of_person = self.patterns.of_person
        weights = self.patterns.weights
        outer = sampling.covariance(scores[of_person[rows]] * weights[rows, None] for rows in chunks(len(weights)))
        return self.covariance @ outer @ self.covariance

    def influence(self, gradient: np.ndarray) -> np.ndarray:
        """Each person's influence on a function of the parameters that has this gradient."""
        if np.abs(self.curves.slopes).max() < FLAT_SLOPE:
            return np.zeros(len(self.patterns.of_person))
        asked = gradient.tobytes()
        by_pattern = self._influences.get(asked)
        if by_pattern is None:
            by_pattern = self.scores_along(self.solve(gradient))
            self._influences.clear()  # only the last is kept, as a toggle asks for what its preview did
            self._influences[asked] = by_pattern
        return self.patterns.for_people(by_pattern)


class IrtModel(NamedTuple):
    """`start` makes rough curves from the items' standardised loadings. `fit` climbs from some curves, with a guide
    (see `core.models.newton.maximize`) if they are a neighbouring fit's."""

    start: Callable[[Scores, np.ndarray], Curves]
    fit: Callable[[Scores, Any, np.ndarray | None], IrtFit]


def need_few_parameters(curves: Curves) -> None:
    size = len(curves.slopes) + len(curves.item_of)
    if size > MAX_PARAMETERS:
        raise Unavailable(f"The IRT model would have {size:,} parameters; we fit up to {MAX_PARAMETERS:,}.")


def too_steep(slopes: np.ndarray, grid: Grid) -> bool:
    """A curve that rises between two nodes leaves its slope undetermined, and the climb would never end."""
    return bool(np.abs(slopes).max() * (grid.nodes[1] - grid.nodes[0]) > 1.6)
