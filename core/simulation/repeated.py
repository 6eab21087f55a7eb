"""Repeated sampling: how often intervals cover what they aim at."""

import inspect
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from core.common import checks
from core.inference.estimate import check_level
from core.results.api import Names, analyze, coefficient_keys
from core.results.tables import Tables
from core.runtime.parallel import run_all
from core.simulation.populations import Population

BATCH = 5
COLUMNS = ["sample", "coefficient", "figure", "estimate", "se", "low", "high", "target"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RepeatedSamples(Tables):
    """`summary` has bias and coverage for each coefficient's `figure` (its "value", or its "change" after a drop).
    `intervals` has every sample's interval. Coverage counts the samples that gave an interval.

    Examples
    --------
    >>> import core
    >>> core.repeated_samples(core.Congeneric([0.6] * 4), 100, samples=5, only="alpha").summary.index.tolist()
    [('alpha', 'value')]
    """

    summary: pd.DataFrame
    intervals: pd.DataFrame

    @classmethod
    def of(cls, rows: Sequence[Sequence[Any]]) -> "RepeatedSamples":
        table = pd.DataFrame(rows, columns=COLUMNS)
        table["covers"] = (table["low"] <= table["target"]) & (table["target"] <= table["high"])
        groups = table.groupby(["coefficient", "figure"], sort=False)
        summary = groups.agg(target=("target", "first"), mean=("estimate", "mean"), intervals=("low", "count"))
        summary.insert(2, "bias", summary["mean"] - summary["target"])
        summary["coverage"] = groups["covers"].sum() / summary["intervals"].where(summary["intervals"] > 0)
        summary["coverage_se"] = np.sqrt(summary["coverage"] * (1 - summary["coverage"]) / summary["intervals"])
        return cls(summary=summary, intervals=table)


@dataclass(frozen=True)
class _Experiment:
    population: Population
    n: int
    seed: int
    gaps: float
    level: float
    targets: Mapping[tuple[str, str], float]
    arguments: Mapping[str, Any]

    def __call__(self, numbers: range) -> list[list[Any]]:
        rows = []
        for number in numbers:
            result = analyze(self.population.sample(self.n, [self.seed, number], self.gaps), **self.arguments)
            figures = {"value": (result.baseline or result).coefficients, "change": result.change}
            for (key, figure), target in self.targets.items():
                rows.append([number + 1, key, figure, *figures[figure][key].to_row(self.level).values(), target])
        return rows


def batches(
    population: Population,
    n: int,
    *,
    samples: int = 100,
    seed: int = 0,
    gaps: float = 0.0,
    items: Names | None = None,
    drop: Names = (),
    only: Names | None = None,
    confidence_level: float = 0.95,
    executor: Executor | None = None,
    **options: Any,
) -> Iterator[list[list[Any]]]:
    """The rows of `repeated_samples`, a few samples at a time."""
    checks.instance(population, Population, "core.Congeneric, core.Graded, core.Guttman or core.Subscales")
    samples = checks.whole("The number of samples", samples, 1)
    seed = checks.whole("The seed", seed, 0)
    check_level(confidence_level)
    items = checks.names("items", population.items if items is None else items)
    drop = checks.names("drop", drop)
    wanted = coefficient_keys(only)
    options.setdefault("subscales", population.subscales)
    population.reliability(items)  # which refuses an item that the population lacks
    # The targets are those of the score and the model that each sample is analysed with.
    plan = analyze(population.sample(n, seed), items=items, drop=drop, only=(), **options)
    before = population.coefficients_of((plan.baseline or plan).scale, plan.options, wanted)
    after = population.coefficients_of(plan.scale, plan.options, wanted) if drop else {}
    keys = [key for key in wanted if key in before]
    targets = {(key, "value"): before[key] for key in keys}
    targets |= {(key, "change"): after[key] - before[key] for key in keys if key in after}
    work = _Experiment(
        population, n, seed, gaps, confidence_level, targets, {"items": items, "drop": drop, "only": keys, **options}
    )
    numbers = range(samples)
    return run_all(work, [numbers[first : first + BATCH] for first in numbers[::BATCH]], executor)


def repeated_samples(
    population: Population,
    n: int,
    *,
    samples: int = 100,
    seed: int = 0,
    gaps: float = 0.0,
    items: Names | None = None,
    drop: Names = (),
    only: Names | None = None,
    confidence_level: float = 0.95,
    executor: Executor | None = None,
    **settings: Any,
) -> RepeatedSamples:
    """Analyse many samples of n people, and compare each interval with the population's own value.

    `gaps` is the share of answers to blank out at random. With `drop`, that revision's change is studied too.
    Further keywords go to `core.analyze`.

    Examples
    --------
    >>> import core
    >>> study = core.repeated_samples(core.Congeneric([0.6] * 4), 200, samples=20, only="alpha")
    >>> len(study.intervals), round(float(study.summary["target"].iloc[0]), 3)
    (20, 0.692)
    """
    own = {"samples": samples, "seed": seed, "gaps": gaps, "items": items, "drop": drop, "only": only}
    settings |= own | {"confidence_level": confidence_level, "executor": executor}
    checks.no_strays(settings, [*own, "confidence_level", *inspect.signature(analyze).parameters])
    return RepeatedSamples.of([row for batch in batches(population, n, **settings) for row in batch])
