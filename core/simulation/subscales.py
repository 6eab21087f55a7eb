"""A population whose items form related subscales."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from string import ascii_uppercase

import numpy as np
from scipy.linalg import block_diag

from core.common import checks
from core.common.errors import InputError
from core.simulation.populations import Population


@dataclass(frozen=True)
class Subscales(Population):
    """Normal items of variance 1, with a list of `loadings` for each of the subscales A, B, ...

    The subscales' factors load on one general factor by `general`. All the factors count as true score.

    Examples
    --------
    >>> import core
    >>> population = core.Subscales([[0.7] * 4] * 3, general=[0.6] * 3)
    >>> population.subscales["B"], round(population.coefficients()["omega_h"], 3)
    (('Q5', 'Q6', 'Q7', 'Q8'), 0.545)
    """

    loadings: Sequence[Sequence[float]]
    general: Sequence[float]

    def __post_init__(self) -> None:
        general = checks.numbers("the general loadings", self.general)
        blocks = [checks.numbers("a subscale's loadings", each) for each in checks.listed("loadings", self.loadings)]
        if not (all(blocks) and 1 <= len(blocks) == len(general) <= len(ascii_uppercase)):
            raise InputError("Give a list of loadings, and one general loading, for each of 1 to 26 subscales.")
        if np.abs(np.concatenate(blocks)).max() >= 1 or np.abs(general).max() > 1:
            raise InputError("These loadings are standardised, so they lie between −1 and 1.")

    @property
    def subscales(self) -> Mapping[str, Sequence[str]]:
        items = iter(self.items)
        return {name: tuple(islice(items, len(own))) for name, own in zip(ascii_uppercase, self.loadings, strict=False)}

    def _true_and_error(self) -> tuple[np.ndarray, np.ndarray]:
        loadings = block_diag(*self.loadings)
        phi = np.outer(self.general, self.general).astype(float)
        np.fill_diagonal(phi, 1)
        true = loadings.T @ phi @ loadings
        return true, np.diag(1 - np.diag(true))
