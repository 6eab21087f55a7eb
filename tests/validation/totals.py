"""The coverage of a total's intervals, and how often its verdict and notices are wrong.

python -m tests.validation.totals [coverage] [notices]
"""

import sys
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

import core
from core.advice.subscales import notices
from core.details.distinctness import correlations
from core.details.subscales import MOSTLY, general_share, verdict_on
from core.simulation.subscales import Subscales

FOLDER = Path(__file__).parents[2] / "docs" / "validation"
LOADINGS = [0.8, 0.7, 0.6, 0.5]
USUAL = Subscales([LOADINGS] * 3, [0.8, 0.7, 0.6])
CENSUS = 200_000  # the people whose figures stand for the population's
KEYS = ("alpha_stratified", "omega", "omega_h")


@dataclass(frozen=True)
class Situation:
    name: str
    n: int
    population: Subscales = USUAL
    cuts: tuple[float, ...] = ()  # that turn normal answers into ratings
    gaps: float = 0.0
    cluster_size: int = 1
    general: str = "second-order"
    keys: tuple[str, ...] = KEYS
    samples: int = 1000

    def draw(self, n, seed):
        data = self.population.sample(n, [0, seed], self.gaps * (n < CENSUS))
        scores, groups = data.scores, {}
        if self.cluster_size > 1:  # half of every variance and covariance lies between the clusters
            clusters = np.arange(n) // self.cluster_size
            scores = (scores + self.population.sample(n, [1, seed]).scores[clusters]) / np.sqrt(2)
            groups = {"cluster": clusters.astype(str)}
        if self.cuts:
            scores = np.where(np.isnan(scores), np.nan, np.searchsorted(self.cuts, scores))
        return replace(data, scores=scores, groups=groups)

    def limits(self, n, seed):
        """Each figure's estimate and 95% limits."""
        settings = {"general": self.general, "cluster": "cluster" if self.cluster_size > 1 else None}
        drop = ["Q4"] * ("omega" in self.keys)
        result = core.analyze(
            self.draw(n, seed), subscales=self.population.subscales, only=self.keys, drop=drop, **settings
        )
        whole = result.baseline or result
        figures = {**whole.coefficients, **{f"change in {key}": each for key, each in result.change.items()}}
        pairs = {}
        if drop:
            figures["general share"], pair = general_share(whole.sample), next(correlations(whole.sample, 0.95))
            for kind in ("observed", "disattenuated"):
                pairs[f"{kind} correlation"] = pair[kind], pair[f"{kind}_low"], pair[f"{kind}_high"]
        return {
            name: (float(each), *(each.confidence_interval() or [np.nan] * 2)) for name, each in figures.items()
        } | pairs


RATINGS = (-1.6, -1.0, -0.4, 0.5)
SITUATIONS = (
    Situation("normal", 300),
    Situation("skewed ratings, 5% missing", 300, cuts=RATINGS, gaps=0.05),
    Situation("right/wrong", 300, cuts=(-0.3,)),
    Situation("two subscales", 300, Subscales([LOADINGS] * 2, [0.7] * 2)),
    Situation("bifactor model", 300, general="bifactor", keys=("omega_h",)),
    Situation("skewed ratings", 300, cuts=RATINGS, keys=("irt",)),
    Situation("100 clusters of 5", 500, cluster_size=5),
    Situation("normal", 100),
)


def coverage(situation):
    truth = {name: each[0] for name, each in situation.limits(CENSUS, 0).items()}
    found = [situation.limits(situation.n, seed + 1) for seed in range(situation.samples)]
    for name, target in truth.items():
        _, low, high = np.array([each[name] for each in found]).T
        given = np.isfinite(low)
        covered = ((low <= target) & (target <= high))[given].mean()
        yield "totals", name, situation.name, situation.n, given.sum(), round(covered, 3)


def verdicts(share, n, samples=300):
    """In three equal subscales with a general loading γ, the share is 3γ² / (1 + 2γ²)."""
    population = Subscales([LOADINGS] * 3, [np.sqrt(share / (3 - 2 * share))] * 3)
    said = Counter(verdict_on(general_share(_sample(population, n, seed)), 0.95) for seed in range(samples))
    for verdict, is_right in (("total", share >= MOSTLY), ("subscales", share < MOSTLY)):
        yield (
            f"report the {verdict}",
            f"general share {share:.2f}",
            n,
            is_right,
            samples,
            round(said[verdict] / samples, 3),
        )


def opposition(name, last, n, samples=1000):
    population = Subscales([LOADINGS] * 3, [0.7, 0.7, last])
    fired = sum(any(notices(_sample(population, n, seed))) for seed in range(samples))
    yield "opposed_subscale", name, n, last < 0, samples, round(fired / samples, 3)


def _sample(population, n, seed):
    return core.analyze(population.sample(n, seed), subscales=population.subscales, only=()).sample


def notice_rates():
    for n in (100, 300):
        for share in (0.0, 0.6, 0.78, 0.82, 0.9, 1.0):
            yield from verdicts(share, n)
        for name, last in (("one subscale unrelated", 0.0), ("one subscale opposed", -0.7)):
            yield from opposition(name, last, n)


STUDIES = {
    "coverage": (
        lambda: (row for situation in SITUATIONS for row in coverage(situation)),
        ["study", "figure", "situation", "n", "samples", "coverage"],
    ),
    "notices": (notice_rates, ["notice", "situation", "n", "should_fire", "samples", "rate"]),
}

if __name__ == "__main__":
    for study in sys.argv[1:] or STUDIES:
        rows, (run, columns) = [], STUDIES[study]
        for row in run():
            print(*row, sep=", ", flush=True)
            rows.append(row)
        pd.DataFrame(rows, columns=columns).to_csv(FOLDER / f"totals-{study}.csv", index=False)
