"""What the user chooses: the score to study, and how to estimate its reliability."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, get_args

import numpy as np

from core.common import checks
from core.common.errors import InputError
from core.common.settings import check_settings, setting

WeightRule = Literal["loadings", "maximal"]
General = Literal["second-order", "bifactor"]
Named = tuple[tuple[str, tuple[str, ...]], ...]  # each name with its members
LARGEST_WEIGHT = 1e30  # its fourth power still fits in a float
MOST_FACTORS = 30
MOST_GUESSING = 0.6  # true/false questions give .5


@dataclass(frozen=True, kw_only=True)
class Scale:
    """A sum score, and the model of it. `core.analyze` describes each part.

    Every part but `items` may name items that are out, so that it survives a toggle.

    Examples
    --------
    >>> import core
    >>> scale = core.analyze(core.example("bfi"), items=["A1", "A2", "A3"], reverse="A1", only="alpha").scale
    >>> scale.items, scale.reverse
    (('A1', 'A2', 'A3'), ('A1',))
    """

    items: tuple[str, ...]
    reverse: tuple[str, ...] = setting((), "items to reverse, in both scales", example="A,B")
    weights: WeightRule | tuple[tuple[str, float], ...] = setting((), "the items' weights", flag=False)
    correlate: tuple[tuple[str, str], ...] = setting((), "a correlated error", example="A,B", repeatable=True)
    parcels: tuple[tuple[str, ...], ...] = setting((), "the components of omega", flag=False)
    answers: Named = setting((), "the right options of questions whose key was changed", flag=False)
    subscales: Named = setting((), "the parts of a total", flag=False)
    general: General = setting(
        "second-order",
        "the model behind omega_h",
        label="General factor",
        choices={"second-order": "Second-order", "bifactor": "Bifactor"},
    )
    factors: Literal["auto"] | int | None = setting(None, "find the structure with M factors, or auto", example="M")

    def __post_init__(self) -> None:
        if isinstance(self.weights, str):
            if self.weights not in get_args(WeightRule):
                raise InputError(f"Weights are numbers, “loadings” or “maximal”, not “{self.weights}”.")
            if self.parcels:
                raise InputError("Weights from the factor model need the items as its components. Remove the parcels.")
        else:
            for item, weight in self.weights:
                if not 1 / LARGEST_WEIGHT <= abs(weight) <= LARGEST_WEIGHT:
                    raise InputError(
                        f"The weight of “{item}” is {weight}. Give a moderate number other than 0, or drop the item."
                    )
        for pair in self.correlate:
            if len(pair) != 2 or pair[0] == pair[1]:
                raise InputError(f"A correlated error needs two different items, not “{', '.join(pair)}”.")
        for kind, sets in (("parcels", self.parcels), ("subscales", dict(self.subscales).values())):
            if twice := [item for item, count in Counter(item for each in sets for item in each).items() if count > 1]:
                raise InputError(f"“{twice[0]}” is in two {kind}. Keep it in one.")
        checks.one_of("general", self.general, get_args(General))
        if self.factors not in (None, "auto"):
            object.__setattr__(self, "factors", checks.whole("factors, unless “auto”,", self.factors, 1, MOST_FACTORS))

    @property
    def has_estimated_weights(self) -> bool:
        return isinstance(self.weights, str)

    @property
    def named(self) -> set[str]:
        """Every item that any part of the scale mentions."""
        weighted = () if isinstance(self.weights, str) else dict(self.weights)
        sets = (*self.correlate, *self.parcels, *dict(self.subscales).values())
        return {*self.items, *self.reverse, *weighted, *dict(self.answers)}.union(*sets)

    def with_items(self, items: Iterable[str]) -> "Scale":
        return replace(self, items=tuple(items))

    def part(self, items: Iterable[str]) -> "Scale":
        """Those of our items that are among these, scored as here, as a scale with one dimension."""
        wanted = set(items)
        return replace(self, items=tuple(item for item in self.items if item in wanted), subscales=(), factors=None)

    def to_dict(self) -> dict[str, Any]:
        """As JSON values, in the shape of `analyze`'s keywords."""
        return {
            "items": list(self.items),
            "reverse": list(self.reverse),
            "weights": self.weights if isinstance(self.weights, str) else dict(self.weights),
            "correlate": list(map(list, self.correlate)),
            "parcels": list(map(list, self.parcels)),
            "answers": {item: list(options) for item, options in self.answers},
            "subscales": {name: list(items) for name, items in self.subscales},
            "general": self.general,
            "factors": self.factors,
        }


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to estimate. `core.analyze` describes each option.

    Examples
    --------
    >>> import core
    >>> options = core.analyze(core.example("lsat7"), seed=7, only="alpha").options
    >>> options.seed, options.interval
    (7, 'robust')
    """

    missing: Literal["available", "listwise"] = setting(
        "available",
        "use every answer, or only the people who gave them all",
        label="Missing answers",
        choices={"available": "Use every answer", "listwise": "Listwise deletion"},
    )
    interval: Literal["robust", "model", "bootstrap"] = setting(
        "robust",
        "the kind of interval; a matrix always gets model",
        label="Intervals",
        choices={"robust": "Robust", "model": "Model-based, as published", "bootstrap": "Bootstrap"},
    )
    seed: int = setting(0, "for the bootstrap, folds, searches and parcels", low=0)
    resamples: int = setting(1000, "the number of the bootstrap's resamples", low=50, high=100_000, step=500)
    bootstrap_limits: Literal["bca", "percentile"] = setting(
        "bca", "how the bootstrap's limits are found", choices={"bca": "BCa", "percentile": "Percentile"}
    )
    irt_model: Literal["auto", "2pl", "1pl", "guessing"] = setting(
        "auto",
        "auto is guessing where the options are known, else 2pl; items with more than two scores are graded",
        label="Model",
        choices={
            "auto": "Automatic",
            "2pl": "A slope for each item (2PL)",
            "1pl": "One slope for all (1PL)",
            "guessing": "2PL with guessing",
        },
    )
    common_calibration: bool = setting(
        False, "take both scales' IRT reliability from one fit", label="Common calibration (one fit for both scales)"
    )
    equal_loadings: bool = setting(
        False, "fit omega with one loading; allows two components", label="Equal loadings (allows two components)"
    )
    equal_halves: bool = setting(False, "restrict L4 to equal halves")
    standardized_halves: bool = setting(False, "compute L4 from correlations", label="Standardised items")
    proctor_order: tuple[str, ...] = setting((), "the items from easiest to hardest", example="A,B")
    z_scores: bool = setting(False, "every coefficient is of the sum of standardised items", label="Sum z-scores")
    cluster: str = setting(
        "",
        "rows with the same value belong together, as a person's days do",
        label="Clusters (person, class, …)",
        example="COLUMN",
    )
    people_weights: str = setting("", "the column of survey weights", label="People's weights", example="COLUMN")
    guessing: float | None = setting(
        None,
        "fix the guessing model's chance of a lucky answer; by default it is estimated",
        label="Chance of guessing right",
        low=0,
        high=MOST_GUESSING,
        step=0.05,
        example="0.2",
        placeholder="estimated",
    )

    def __post_init__(self) -> None:
        check_settings(self)
        if self.guessing is not None and self.irt_model not in ("auto", "guessing"):
            raise InputError(
                f"The {self.irt_model.upper()} has no guessing to fix. Choose the guessing model, or give no chance."
            )
        if self.interval == "model" and (self.cluster or self.people_weights):
            raise InputError(
                "Model-based intervals assume a simple random sample, so they are not offered with clusters or "
                "people's weights. Choose robust or bootstrap intervals."
            )

    @property
    def design_columns(self) -> set[str]:
        """The columns that say how people were sampled, and so are no items."""
        return {self.cluster, self.people_weights} - {""}

    def to_dict(self) -> dict[str, Any]:
        """As JSON values, in the shape of `analyze`'s keywords."""
        values = {option.name: getattr(self, option.name) for option in fields(self)}
        return values | {"proctor_order": list(self.proctor_order)}


def random_parcels(items: Iterable[str], count: int, seed: int) -> tuple[tuple[str, ...], ...]:
    """Deal the items at random into parcels whose sizes differ by one at most."""
    items = tuple(items)
    if not 2 <= count <= len(items):
        raise InputError(f"Choose from 2 to {len(items)} parcels for {len(items)} items, not {count}.")
    order = np.random.default_rng(seed).permutation(len(items))
    return tuple(tuple(items[index] for index in sorted(order[first::count])) for first in range(count))
