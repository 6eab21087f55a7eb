"""Coverage of the intervals of outside measures and of the retest. Writes docs/validation/validity-coverage.csv.

The true values are plain NumPy on the complete answers of a very large sample from the same population.
"""

import argparse
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import core
from core.validity.retest import retest_figure, selective_dropout
from core.validity.retest_figures import Figure
from core.validity.waves import Wave
from tests.validation.situations import STEPS, responses

FOLDER = Path(__file__).parents[2] / "docs" / "validation"
LOADINGS = np.linspace(0.5, 0.8, 8)
KEPT = 5  # the revision keeps the first five items
ITEMS = [f"Q{number + 1}" for number in range(len(LOADINGS))]
FLOOR = [0.3, 1.0, 1.6]
POPULATION = 600_000
RETEST = ("r", "icc_agreement", "icc_consistency", "sem", "shift")  # the smallest change is a multiple of the SEM


class Case(NamedTuple):
    name: str
    n: int
    floor: bool = False
    cluster: int = 1  # people in each; a quarter of the trait's variance lies between clusters
    occasions: int = 2
    gaps: float = 0.0
    weighted: bool = False
    leaving: str = ""  # "at random", or "high" scorers

    def draw(self, rng):
        """Each occasion's answers, and the outside measure."""
        trait = rng.standard_normal(self.n)
        if self.cluster > 1:
            trait = np.sqrt(0.75) * trait + 0.5 * np.repeat(rng.standard_normal(self.n // self.cluster), self.cluster)
        waves = []
        for occasion in range(self.occasions):
            state = np.sqrt(0.8) * trait + np.sqrt(0.2) * rng.standard_normal(self.n) + 0.25 * occasion
            errors = rng.standard_normal((self.n, len(LOADINGS))) * np.sqrt(1 - LOADINGS**2)
            waves.append(np.digitize(np.outer(state, LOADINGS) + errors, FLOOR if self.floor else STEPS) * 1.0)
        return waves, -0.45 * trait + 0.9 * rng.standard_normal(self.n)

    def analysis(self, rng):
        waves, outside = self.draw(rng)
        if self.leaving:
            first = waves[0].sum(axis=1)
            pull = 1.2 * (first - first.mean()) / first.std() if self.leaving == "high" else 0
            waves[1][rng.logistic(size=self.n) < pull - 1] = np.nan
        for each in (*waves, outside):
            each[rng.random(each.shape) < self.gaps] = np.nan
        weights = rng.uniform(0.4, 2, self.n)
        parts = [responses(np.column_stack([each, outside, weights])) for each in waves]
        first = replace(parts[0], groups={"class": (np.arange(self.n) // self.cluster).astype(str)})
        joined = {str(place): Wave(part, np.arange(self.n)) for place, part in enumerate(parts)}
        data = core.Occasions(**{name: getattr(first, name) for name in FIELDS}, waves=joined)
        design = {"cluster": "class" if self.cluster > 1 else None, "people_weights": "Q10" if self.weighted else None}
        return core.analyze(data, items=ITEMS, drop=ITEMS[KEPT:], only=(), **design)


FIELDS = ("name", "columns", "items", "n", "scores", "groups")


def retest_truth(sums):
    covariance, means = np.cov(sums), sums.mean(axis=1)
    variance, common = np.diag(covariance).mean(), covariance[np.triu_indices(len(sums), 1)].mean()
    return {
        "r": np.corrcoef(sums)[0, 1],
        "icc_agreement": common / (variance + means.var(ddof=1)),
        "icc_consistency": common / variance,
        "sem": np.sqrt(variance - common + means.var(ddof=1)),
        "shift": means[1] - means[0],
    }


@cache
def truths(floor, occasions):
    waves, outside = Case("", POPULATION, floor, occasions=occasions).draw(np.random.default_rng(0))
    short, full = (np.array([each[:, :count].sum(axis=1) for each in waves]) for count in (KEPT, len(ITEMS)))
    after, before = retest_truth(short), retest_truth(full)
    found = {f"retest {key}": after[key] for key in RETEST}
    found |= {f"Δ retest {key}": after[key] - before[key] for key in RETEST}
    r = np.corrcoef([short[0], full[0], outside])
    alpha = KEPT / (KEPT - 1) * (1 - waves[0][:, :KEPT].var(axis=0).sum() / short[0].var())
    found |= {"outside r": r[0, 2], "Δ outside r": r[0, 2] - r[1, 2], "r with the baseline": r[0, 1]}
    return found | {"corrected r with the baseline": r[0, 1] - (1 - alpha) * short[0].std() / full[0].std()}


def estimates(analysis):
    found = {}
    for key in RETEST:
        figure = retest_figure(analysis, Figure(key))
        found |= {f"retest {key}": figure.estimate, f"Δ retest {key}": figure.change}
    outside, likeness = core.against(analysis, "Q9"), core.with_baseline(analysis)
    found |= {"outside r": outside.r["Q9"], "Δ outside r": outside.change["Q9"], "r with the baseline": likeness.r}
    return found | {"corrected r with the baseline": likeness.corrected}


def rates(case, samples):
    """Each figure's coverage, and how often those who left were said to differ. No interval counts as a miss."""
    rng, true, covered, warned = np.random.default_rng(CASES.index(case)), truths(case.floor, case.occasions), [], []
    for _ in range(samples):
        analysis = case.analysis(rng)
        limits = {name: each.confidence_interval() for name, each in estimates(analysis).items()}
        covered.append({name: bool(ends and ends.low <= true[name] <= ends.high) for name, ends in limits.items()})
        warned.append(any(selective_dropout(analysis)))
    return pd.DataFrame(covered).mean(), np.mean(warned)


CASES = [
    Case("ratings", 100),
    Case("ratings that pile up at 0", 100, floor=True),
    Case("10% missing", 100, gaps=0.1),
    Case("25 clusters", 100, cluster=4),
    Case("unequal weights", 100, weighted=True),
    Case("three occasions", 100, occasions=3),
    Case("a quarter leave at random", 140, leaving="at random"),
    Case("high scorers leave", 200, leaving="high"),
    Case("high scorers leave, ratings that pile up at 0", 200, floor=True, leaving="high"),
    Case("50 clusters, 10% missing", 300, cluster=6, gaps=0.1),
]


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tests.validation.validity", description=__doc__)
    parser.add_argument("--samples", type=int, default=600)
    samples, coverage, notices = parser.parse_args().samples, [], []
    for case in CASES:
        covers, warns = rates(case, samples)
        coverage += [("Validity and retest", name, case.name, case.n, samples, rate) for name, rate in covers.items()]
        if case.leaving:
            notices.append(("selective_dropout", case.name, case.n, case.leaving == "high", samples, warns))
    for name, rows, columns in (
        ("coverage", coverage, ["study", "figure", "situation", "n", "samples", "coverage"]),
        ("notices", notices, ["notice", "situation", "n", "should_fire", "samples", "rate"]),
    ):
        pd.DataFrame(rows, columns=columns).to_csv(FOLDER / f"validity-{name}.csv", index=False, float_format="%.3f")
