"""Coverage of AVE, HTMT and ω hierarchical near its bounds, and how often a true model is found wanting."""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

import core
from core.details.distinctness import correlations, variance_extracted
from core.details.total_models import fit_row
from core.models.factor.total import correlated_factors
from core.results.confirmation import misses
from core.runtime.threads import one_blas_thread
from core.simulation.subscales import Subscales
from tests.validation.totals import CENSUS, LOADINGS, RATINGS, Situation

FOLDER = Path(__file__).parents[2] / "docs" / "validation"


def with_general_loadings(*gammas):
    return Subscales([LOADINGS] * len(gammas), list(gammas))


SITUATIONS = (
    Situation("normal", 100),
    Situation("skewed ratings, 5% missing", 100, cuts=RATINGS, gaps=0.05),
    Situation("skewed ratings", 300, cuts=RATINGS),
    Situation("50 clusters of 5", 250, cluster_size=5),
    Situation("unrelated scales", 100, with_general_loadings(0, 0, 0)),
)
NEAR_BOUNDS = (  # a name, the subscales' general loadings, the people, and the model
    ("unrelated subscales", (0, 0, 0), 100, {}),
    ("unrelated subscales", (0, 0, 0), 300, {}),
    ("unrelated exploratory factors", (0, 0, 0), 300, {"subscales": None, "factors": 3}),
    ("general loadings of .3", (0.3, 0.3, 0.3), 200, {}),
    ("general loadings of 1, .6 and .6", (1, 0.6, 0.6), 200, {}),
    ("general loadings of .8, .7 and .6", (0.8, 0.7, 0.6), 100, {}),
)


def _sample(situation, n, seed):
    cluster = "cluster" if situation.cluster_size > 1 else None
    data = situation.draw(n, seed)
    return core.analyze(data, subscales=situation.population.subscales, only=(), cluster=cluster).sample


def _figures(sample):
    """Each of the three scales' AVE and of the three pairs' HTMT, with its limits."""
    rows = {"ave": variance_extracted(sample, 0.95).values(), "htmt": list(correlations(sample, 0.95))}
    return {
        name: np.array([[row[name + end] for end in ("", "_low", "_high")] for row in each])
        for name, each in rows.items()
    }


def _alarms(sample):
    row = fit_row(sample, "", correlated_factors(sample))
    alarms = {"plain χ² rejects at 5%": row["p"] < 0.05, "scaled χ² rejects at 5%": row["scaled_p"] < 0.05}
    if sample.sampling.is_simple:  # otherwise the marks are not applied
        alarms["a mark of close fit is missed"] = bool(misses(row))
    return alarms


def true_model(situation, count):
    """Rows of coverage, averaged over the three scales or pairs, and rows of false alarms."""
    truth = {name: each[:, 0] for name, each in _figures(_sample(situation, CENSUS, 0)).items()}
    if not any(situation.population.general):
        truth["htmt"] = 0.0  # absolute values leave some noise even in a census
    covered, alarms, fitted = Counter(), Counter(), 0
    for seed in range(count):
        sample = _sample(situation, situation.n, seed + 1)
        figures = _figures(sample)
        if np.isnan(figures["ave"]).any():
            continue
        fitted += 1
        for name, (_, low, high) in ((name, each.T) for name, each in figures.items()):
            covered[name] += np.mean((low <= truth[name]) & (truth[name] <= high))
        alarms.update({name: int(fired) for name, fired in _alarms(sample).items()})
    where = (situation.name, situation.n)
    return (
        [("confirmation", name.upper(), *where, fitted, hits / fitted) for name, hits in covered.items()],
        [(name, *where, False, fitted, fired / fitted) for name, fired in alarms.items()],
    )


def near_a_bound(name, gammas, n, model, count):
    """Samples without an interval do not count."""
    population = with_general_loadings(*gammas)
    truth = population.coefficients()["omega_h"] if any(gammas) else 0.0
    keywords = {"subscales": population.subscales, "only": "omega_h"} | model
    found = [core.analyze(population.sample(n, seed), **keywords).omega_h for seed in range(count)]
    limits = [each.confidence_interval() for each in found if each.se]
    covered = np.mean([low <= truth <= high for low, high in limits])
    warned = np.mean(
        [any(notice.code == "weak_general_factor" for notice in each.notices) for each in found if each.se]
    )
    return (
        [("near a bound", "omega_h", name, n, len(limits), covered)],
        [("weak_general_factor", name, n, max(gammas) < 0.5, len(limits), warned)],
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tests.validation.confirmation", description=__doc__)
    parser.add_argument("--samples", type=int, default=500, help="in each situation; half as many near a bound")
    samples = parser.parse_args().samples
    with one_blas_thread():
        results = [true_model(situation, samples) for situation in SITUATIONS]
        results += [near_a_bound(*case, samples // 2) for case in NEAR_BOUNDS]
    columns = {
        "coverage": ["study", "figure", "situation", "n", "samples", "coverage"],
        "notices": ["notice", "situation", "n", "should_fire", "samples", "rate"],
    }
    for place, (kind, headings) in enumerate(columns.items()):
        table = pd.DataFrame([row for result in results for row in result[place]], columns=headings)
        print(table.to_string(index=False))
        table.to_csv(FOLDER / f"confirmation-{kind}.csv", index=False, float_format="%.3f")
