"""How often the summary of several studies covers the truth: python -m tests.validation.studies [SAMPLES]"""

import sys

import numpy as np

import core
from core.results.pooling import pool

ITEMS = 8
TYPICAL = 0.8
SIZES = (50, 400)  # each study's number of people is drawn from between these


def study(alpha, rng):
    """The estimate and its standard error, in a sample from a population of parallel items with this α."""
    correlation = alpha / (ITEMS - (ITEMS - 1) * alpha)
    n = rng.integers(*SIZES)
    scores = rng.normal(size=(n, 1)) * correlation**0.5 + rng.normal(size=(n, ITEMS)) * (1 - correlation) ** 0.5
    names = tuple(f"q{number}" for number in range(ITEMS))
    data = core.Responses(name="study", n=n, columns=names, items=names, scores=scores)
    estimate = core.analyze(data, only="alpha").alpha
    return estimate.value, estimate.se


def true_alphas(tau, count, rng):
    return 1 - (1 - TYPICAL) * np.exp(rng.normal(0, tau, count))


def main(samples):
    print("| τ | studies | bias | summary covers | prediction covers |\n|---|---|---|---|---|")
    rng = np.random.default_rng(28)
    for tau in (0, 0.1, 0.3):
        drawn = [[study(alpha, rng) for alpha in true_alphas(tau, 12, rng)] for _ in range(samples)]
        for count in (2, 3, 6, 12):
            found = [pool(*zip(*studies[:count], strict=True)) for studies in drawn]
            bias = np.mean([each.estimate for each in found]) - TYPICAL
            covers = np.mean([each.low <= TYPICAL <= each.high for each in found])
            further = zip(found, true_alphas(tau, samples, rng), strict=True)
            predicts = np.mean([each.predicted_low <= alpha <= each.predicted_high for each, alpha in further])
            print(f"| {tau} | {count} | {bias:+.3f} | {covers:.0%} | {f'{predicts:.0%}' if count > 2 else ''} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 500)
