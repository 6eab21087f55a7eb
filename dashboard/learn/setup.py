"""The simulator's sliders, and the population that they describe."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from core import Congeneric, Graded, Guttman, InputError
from core.common.lazy import lazy
from core.data.scale import Options, Scale
from core.simulation.populations import Population
from core.simulation.subscales import Subscales

MODELS = {"congeneric": "Congeneric items", "binary": "2PL items", "graded": "Graded items", "guttman": "Guttman scale"}
CONTINUOUS_CARDS = ("alpha", "omega", "l4")  # IRT needs categories, so its card would hold only a refusal


class Preset(NamedTuple):
    title: str
    n: int
    population: Population


PRESETS = {
    "raykov2004": Preset("Raykov (2004)", 400, Congeneric([1, 1.5, 2, 0.1], [1, 2, 3, 3])),
    "raykov2010": Preset("Raykov et al. (2010)", 1000, Graded([1.8, 0.5, 1.25, 1, 0.2], [0.2, 0.75, -1, 1.5, -1.5])),
    "proctor": Preset("Proctor's set IV", 300, Guttman([0.24, 0.15, 0.22, 0.13, 0.08, 0.18], 0.078)),
    "subscales": Preset("Three subscales", 800, Subscales([[0.8, 0.75, 0.7, 0.65]] * 3, [0.65, 0.6, 0.55])),
}


class Slider(NamedTuple):
    labels: tuple[str, ...]  # two for the ends of a range
    low: float
    high: float
    step: float
    kinds: tuple[str, ...]


SLIDERS = {
    "n": Slider(("People",), 20, 3000, 10, (*MODELS, *PRESETS)),
    "k": Slider(("Items",), 3, 30, 1, tuple(MODELS)),
    "loadings": Slider(("Loading of the first item", "Loading of the last item"), 0.0, 0.95, 0.05, ("congeneric",)),
    "error_correlation": Slider(("Error correlation of Q1 to Q3",), -0.4, 0.8, 0.05, ("congeneric",)),
    "second_factor": Slider(("Loading on a second factor",), 0.0, 0.7, 0.05, ("congeneric",)),
    "spread": Slider(("Spread of the trait (SD)",), 0.2, 2.0, 0.1, ("congeneric",)),
    "negative_items": Slider(("Items worded the other way",), 0, 3, 1, ("congeneric",)),
    "slopes": Slider(("Slope a of the first item", "Slope a of the last item"), 0.1, 2.5, 0.1, ("binary", "graded")),
    "difficulties": Slider(("Lowest difficulty b", "Highest difficulty b"), -2.5, 2.5, 0.1, ("binary", "graded")),
    "categories": Slider(("Answer categories",), 3, 7, 1, ("graded",)),
    "error_rate": Slider(("Error rate",), 0.01, 0.4, 0.01, ("guttman",)),
    "tilt": Slider(("Tilt toward high types",), -2.0, 2.0, 0.25, ("guttman",)),
}


@dataclass(frozen=True, kw_only=True)
class Setup:
    kind: str = "congeneric"
    seed: int = 1
    n: int = 300
    k: int = 6
    loadings: tuple[float, float] = (0.4, 0.8)
    error_correlation: float = 0.0
    second_factor: float = 0.0
    spread: float = 1.0  # the loadings are those of a group whose trait has an SD of 1
    negative_items: int = 0  # the last ones
    slopes: tuple[float, float] = (0.6, 1.4)
    difficulties: tuple[float, float] = (-1.0, 1.0)
    categories: int = 5
    error_rate: float = 0.1
    tilt: float = 0.0

    def __post_init__(self) -> None:
        if self.kind not in (*MODELS, *PRESETS):
            raise InputError(f"There is no simulation “{self.kind}”.")
        for name in ("seed", *SLIDERS):
            self.check(name, getattr(self, name))
        if self.kind == "congeneric" and max(self.loadings) ** 2 + self.second_factor**2 > 0.97:
            raise InputError("The two factors would leave an item no error. Lower the loadings or the second factor.")
        self.population  # noqa: B018 (it checks the rest)

    @staticmethod
    def check(name: str, value: Any) -> None:
        if name == "seed":
            if value < 0:
                raise InputError("The seed is a whole number from 0 up.")
            return
        slider = SLIDERS[name]
        values = value if isinstance(value, tuple) else (value,)
        if len(values) != len(slider.labels) or not all(slider.low <= each <= slider.high for each in values):
            raise InputError(f"“{slider.labels[0]}” runs from {slider.low:g} to {slider.high:g}.")

    def values(self, slider: str) -> tuple[float, ...]:
        value = getattr(self, slider)
        return value if isinstance(value, tuple) else (value,)

    def slid(self, slider: str, end: int, position: float) -> "Setup":
        old = getattr(self, slider)
        values = list(self.values(slider))
        values[end] = position
        new: Any = tuple(values) if isinstance(old, tuple) else type(old)(position)
        return replace(self, **{slider: new})

    def truth(self, scale: Scale, options: Options) -> float | None:
        """The true reliability of a score. Weights from the factor model differ from sample to sample, so have none."""
        if not scale.items or scale.has_estimated_weights:
            return None
        return self.population.variances(scale, options).reliability

    @property
    def is_continuous(self) -> bool:
        return isinstance(self.population, Congeneric | Subscales)

    @lazy
    def population(self) -> Population:
        if self.kind in PRESETS:
            return PRESETS[self.kind].population
        if self.kind == "guttman":
            return Guttman(_rounded(np.exp(self.tilt * np.linspace(-1, 1, self.k + 1))), self.error_rate)
        if self.kind == "congeneric":
            return self._congeneric()
        # Dealing the difficulties out in turn keeps the steepest items from also being the hardest.
        centres = self._spaced(self.difficulties)[np.argsort(np.arange(self.k) % 3, kind="stable")]
        steps = np.linspace(-1.2, 1.2, self.categories - 1)
        b = centres if self.kind == "binary" else centres[:, None] + steps
        return Graded(_rounded(self._spaced(self.slopes)), _rounded(b))

    def _congeneric(self) -> Congeneric:
        places = np.arange(self.k)
        signs = np.where(places < self.k - self.negative_items, 1, -1)
        loadings = (signs * self._spaced(self.loadings)).round(3)
        second = np.where(places < self.k / 2, 1, -1) * self.second_factor
        # People who differ more or less have the same errors.
        errors = None if self.spread == 1 else _rounded(1 - loadings**2 - second**2)
        pairs = [(a, b, self.error_correlation) for a, b in ((0, 1), (0, 2), (1, 2)) if self.error_correlation]
        return Congeneric(
            _rounded(self.spread * loadings), errors, pairs, _rounded(second) if self.second_factor else None
        )

    def _spaced(self, ends: tuple[float, float]) -> np.ndarray:
        first, last = ends
        return np.linspace(first, last, self.k)


def _rounded(values: np.ndarray) -> list[float]:
    """Short plain numbers, so that the population reads well in the Python code that we write out."""
    return values.round(3).tolist()
