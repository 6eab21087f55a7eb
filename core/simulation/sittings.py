"""What no real study sees: the true scores of a simulated sample, and the same people tested again."""

from typing import NamedTuple

import numpy as np

from core.data.scale import Options, Scale
from core.simulation.populations import PLAIN, Population

OUTCOME_CORRELATION = 0.6  # strong enough that its weakening shows in a plot of a few hundred people


class Sittings(NamedTuple):
    """A value for each person."""

    true: np.ndarray
    first: np.ndarray  # the score in `population.sample(n, seed)`
    second: np.ndarray  # the same true score, with new errors
    outcome: np.ndarray  # measured without error; it correlates `OUTCOME_CORRELATION` with the whole test's true score


def sittings(population: Population, n: int, seed: int, scale: Scale, options: Options = PLAIN) -> Sittings:
    """For a population of normal items. The people are the same whatever the scale.

    Given the answers X, the items' true scores are normal with mean B X and covariance T − B T, where T and E are the
    covariances of true scores and errors, and B = T (T + E)⁻¹.
    """
    true_covariance, error_covariance = population._true_and_error()
    answers = population.sample(n, seed).scores
    assert answers is not None
    rng = np.random.default_rng([seed, 2**32 - 1])  # apart from the streams of repeated samples
    regression = np.linalg.solve(true_covariance + error_covariance, true_covariance)
    true = answers @ regression + _normal(true_covariance - true_covariance @ regression, n, rng)
    again = true + _normal(error_covariance, n, rng)

    keys = np.where(true_covariance[0] < 0, -1, 1)  # the whole test, scored in the direction of its first item
    trait_sd = np.sqrt(keys @ true_covariance @ keys)
    trait = true @ keys / trait_sd if trait_sd else rng.standard_normal(n)
    outcome = OUTCOME_CORRELATION * trait + np.sqrt(1 - OUTCOME_CORRELATION**2) * rng.standard_normal(n)

    weights = population.weights(scale, options)
    return Sittings(true @ weights, answers @ weights, again @ weights, outcome)


def _normal(covariance: np.ndarray, n: int, rng: np.random.Generator) -> np.ndarray:
    """By the symmetric root, which a singular matrix has too, and which is the same on every computer."""
    values, vectors = np.linalg.eigh(covariance)
    values[values < 1e-12] = 0  # rounding
    return rng.standard_normal((n, len(values))) @ (vectors * np.sqrt(values)) @ vectors.T
