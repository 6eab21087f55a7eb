"""How often `redundant_items` is given, at several thresholds. Writes docs/validation/redundant-notices.csv."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import core
from core.advice.redundant import LEAST_EXCESS, redundant_pairs
from tests.validation import situations
from tests.validation.situations import ratings

RECORD = Path(__file__).parents[2] / "docs" / "validation" / "redundant-notices.csv"
THRESHOLDS = sorted({0.2, 0.25, 0.3, 0.35, 0.4, LEAST_EXCESS})


def twins(loading, shared, k=10):
    """The first two items share this part of their errors."""
    own = np.sqrt(shared * (1 - loading**2))
    return ratings([[loading] * k, [own, own] + [0] * (k - 2)])


SOUND = {
    "eight items": situations.scale,
    "20 items with loadings of .8": ratings([0.8] * 20),
    "two strong items among eight fair ones": ratings([0.9, 0.9] + [0.5] * 8),
    "two strong items and two weak ones": ratings([0.9, 0.9, 0.4, 0.4]),
    "three factors of five items": ratings(np.kron(np.eye(3), [0.85] * 5)),
    "five factors of three unequal items": ratings(np.kron(np.eye(5), [0.85, 0.8, 0.7])),
    "five related factors of four unequal items": ratings(
        np.linalg.cholesky(0.7 * np.eye(5) + 0.3).T @ np.kron(np.eye(5), [0.85, 0.8, 0.6, 0.6])
    ),
    "two wordings": situations.two_wordings,
    "rare symptoms": situations.right_or_wrong(0.75, np.linspace(1.2, 2.2, 12)),
    "symptoms that pile up at zero": situations.common_symptoms,
    "10 strong items, 20% missing": situations.at_random(ratings([0.8] * 10), 0.2),
}
REDUNDANT = {
    "twins that share 60% of their errors": twins(0.6, 0.6),
    "twins that share 80% of their errors": twins(0.6, 0.8),
    "twins among five strong items, 80%": twins(0.75, 0.8, k=5),
}


def rates(make, n, samples, wanted=None):
    """At each threshold, the share of samples in which the `wanted` pair is named, or else any."""
    rng, found = np.random.default_rng(n), []
    for _ in range(samples):
        sample = core.analyze(make(n, rng), only=()).sample
        named = [redundant_pairs(sample, threshold) for threshold in THRESHOLDS]
        found.append([wanted in pairs if wanted else bool(pairs) for pairs in named])
    return dict(zip(THRESHOLDS, np.mean(found, axis=0), strict=True))


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tests.validation.redundant", description=__doc__)
    parser.add_argument("--samples", type=int, default=200)
    samples = parser.parse_args().samples
    table = pd.DataFrame(
        {"notice": "redundant_items", "situation": name, "n": n, "should_fire": name in REDUNDANT, "samples": samples}
        | rates(make, n, samples, (0, 1) if name in REDUNDANT else None)
        for name, make in (SOUND | REDUNDANT).items()
        for n in (50, 100, 300, 1000)
    )
    print(table.drop(columns=["notice", "samples"]).to_string())
    table = table.assign(rate=table[LEAST_EXCESS]).drop(columns=list(THRESHOLDS))
    table.to_csv(RECORD, index=False, float_format="%.3f")
