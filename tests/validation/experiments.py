"""What one cell of the coverage study measures. Each gives the rows of a `RepeatedSamples`."""

from dataclasses import dataclass, replace
from functools import partial
from zlib import crc32

import numpy as np

import core
from core.coefficients import HEADLINE
from core.parallel import run_all
from core.simulation.repeated import RepeatedSamples
from tests.validation.designs import POPULATIONS

PROCTOR = ("proctor_sr", "proctor_fr")


@dataclass(frozen=True)
class Cell:
    study: str
    kind: str
    k: int
    n: int
    gaps: float = 0.0
    samples: int = 1000
    only: tuple[str, ...] = (*HEADLINE, "irt_dimitrov")

    @property
    def seed(self):
        return crc32(repr((self.study, self.kind, self.k, self.n, self.gaps)).encode())

    @property
    def population(self):
        return POPULATIONS[self.kind](self.k)

    def summary(self, executor=None):
        if self.study in ONE_SAMPLE:
            work = partial(ONE_SAMPLE[self.study], self)
            return RepeatedSamples.of(
                [row for rows in run_all(work, range(self.samples), executor) for row in rows]
            ).summary
        options = {"interval": self.study} | ({"resamples": 400} if self.study == "bootstrap" else {})
        settings = {"samples": self.samples, "seed": self.seed, "gaps": self.gaps, "only": self.only, "drop": ["Q1"]}
        return core.repeated_samples(self.population, self.n, executor=executor, **settings, **options).summary

    def draw(self, number, times=1):
        return self.population.sample(times * self.n, [self.seed, number], self.gaps)


def _row(number, key, figure, estimate, target):
    return [number, key, figure, *estimate.to_row().values(), target]


def _matrix(cell, number):
    """Only the covariances and N are given."""
    data = cell.draw(number)
    result = core.analyze(replace(data, scores=None, covariance=np.cov(data.scores.T)), drop="Q1", only=cell.only)
    before, after = cell.population.coefficients(), cell.population.coefficients(data.items[1:])
    values = [_row(number, key, "value", result.baseline.coefficients[key], before[key]) for key in before]
    return values + [_row(number, key, "change", result.change[key], after[key] - before[key]) for key in before]


def _groups(cell, number):
    """Two groups of n people from one population, so every true difference is zero."""
    data = replace(cell.draw(number, times=2), groups={"group": np.repeat(["a", "b"], cell.n)})
    first, second = core.by_group(core.analyze(data, only=cell.only), "group").analyses.values()
    return [_row(number, key, "value", second.coefficients[key] - first.coefficients[key], 0) for key in HEADLINE]


def _common(cell, number):
    """The revision's effect under common calibration."""
    change = core.analyze(cell.draw(number), drop="Q1", only="irt", common_calibration=True).change["irt"]
    population = cell.population
    return [
        _row(number, "irt", "change", change, population.reliability(population.items[1:]) - population.reliability())
    ]


def _parameters(cell, number):
    """The intervals of the model tables: for IRT, those of the second item."""
    population, analysis = cell.population, core.analyze(cell.draw(number), only="alpha")
    if cell.kind == "guttman":
        table = core.guttman_details(analysis).scale
        return (
            [] if table is None else [[number, "error_rate", "value", *table.loc["error_rate"], population.error_rate]]
        )
    table = core.irt_details(analysis).parameters
    truth = {"a": population.a[1], "b": population.b[1], "reliability": population.reliability(["Q2"])}
    found = {} if table is None else table[table["item"] == "Q2"].set_index("quantity").drop(columns="item").T
    return [[number, name, "value", *found[name], value] for name, value in truth.items() if name in found]


ONE_SAMPLE = {"matrix": _matrix, "groups": _groups, "common": _common, "parameters": _parameters}
