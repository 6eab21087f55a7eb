"""How many factors there are."""

from functools import lru_cache

import numpy as np

from core.common.errors import Unavailable
from core.data.moments import correlation
from core.data.scale import MOST_FACTORS
from core.data.scores import Scores, remembered
from core.factors.extraction import most_factors
from core.factors.solution import Solution, correlations_of, solution
from core.models.irt.item_response import item_response

FEWEST_FOR_A_PAIR = 10
PROBES = 8


@lru_cache(maxsize=256)
def chance_eigenvalues(n: int, k: int) -> np.ndarray:
    """The 95th percentile of each eigenvalue, largest first, of the correlations of k unrelated normal items."""
    rng = np.random.default_rng(0)
    draws = 200 if k <= 12 else 60 if k <= 60 else 20
    # Bartlett's decomposition draws a covariance matrix at a cost that does not depend on n.
    roots = np.tril(rng.standard_normal((draws, k, k)), -1)
    roots[:, range(k), range(k)] = np.sqrt(rng.chisquare(n - 1 - np.arange(k), (draws, k)))
    roots /= np.linalg.norm(roots, axis=2, keepdims=True)
    return np.quantile(np.linalg.eigvalsh(roots @ roots.mT)[:, ::-1], 0.95, axis=0)


@remembered
def parallel_analysis(scores: Scores) -> tuple[np.ndarray, np.ndarray, int] | None:
    """Horn (1965): the eigenvalues, those that chance gives, and how many lead theirs. None for too few people."""
    k = len(scores.items)
    counts = scores.moments.counts[np.triu_indices(k, 1)]
    # The noise in pairwise correlations goes by the harmonic mean of their people.
    if k < 3 or counts.min() < FEWEST_FOR_A_PAIR or (n := round(1 / np.mean(1 / counts))) <= k:
        return None
    observed = np.linalg.eigvalsh(correlation(scores.moments.covariance))[::-1]
    chance = chance_eigenvalues(max(round(n / _design_effect(scores)), k + 1), k)
    if observed[1] > chance[1]:
        chance = chance + _from_curved_items(scores)
    return observed, chance, int(np.cumprod(observed > chance).sum())


def _design_effect(scores: Scores) -> float:
    """How many times clusters and people's weights multiply the variance of a typical contrast of covariances."""
    sampling = scores.sampling
    covariance = scores.moments.covariance
    if sampling.is_simple:
        return 1.0
    sd = np.sqrt(np.diag(covariance))
    probes = np.triu(np.random.default_rng(0).choice([-1.0, 1.0], (PROBES, *covariance.shape)), 1) / np.outer(sd, sd)
    influences = np.column_stack([scores.moments.influence(probe + probe.T) for probe in probes])
    simple = (influences**2).sum(axis=1) / (1 if sampling.weights is None else sampling.weights)
    return max(sampling.se(influences) ** 2 / float(simple.sum()), 1.0)


def _from_curved_items(scores: Scores) -> np.ndarray:
    """Easy and hard items with few scores make further components even on one trait; the IRT model says how large."""
    try:
        true, errors = (fit := item_response(scores)).curves.covariances(fit.grid)
    except Unavailable:
        return np.zeros(len(scores.items))
    implied = np.linalg.eigvalsh(correlation(true + np.diag(errors)))[::-1]
    return np.append(0, np.maximum(implied[1:] - 1, 0))


@remembered
def average_partials(scores: Scores) -> np.ndarray:
    """Velicer's (1976) MAP: the mean squared correlation that is left after 0, 1, 2, ... components."""
    left = correlations_of(scores)
    k = len(scores.items)
    values, vectors = np.linalg.eigh(left)
    averages = []
    for taken in range(1, min(k - 1, MOST_FACTORS + 1) + 1):
        if np.diag(left).min() < 1e-9:
            break
        averages.append(((correlation(left) ** 2).sum() - k) / (k * (k - 1)))
        left = left - values[-taken] * np.outer(vectors[:, -taken], vectors[:, -taken])
    return np.array(averages)


def opinions(scores: Scores) -> dict[str, int]:
    """The number that each rule finds, which may be 0. Parallel analysis has none with too few people."""
    parallel = parallel_analysis(scores)
    by_map = int(average_partials(scores).argmin())
    return ({"parallel": parallel[2]} if parallel else {}) | {"map": by_map}


@remembered
def suggested_count(scores: Scores) -> int:
    """The larger of the rules' numbers if each of its factors has two placed items, and else the smaller."""
    most = min(most_factors(len(scores.items)), MOST_FACTORS)
    numbers = [min(max(number, 1), most) for number in opinions(scores).values()]
    smaller = min(numbers)
    larger = max(numbers)
    try:
        return larger if larger == smaller or solution(scores, larger).is_well_defined else smaller
    except Unavailable:
        return smaller


def factor_count(scores: Scores) -> int:
    """The scale's own number, or else the suggested one. A revision keeps its baseline's, to share its model."""
    if isinstance(scores.scale.factors, int):
        return scores.scale.factors
    if scores.near is not None and scores.near.scale.factors == scores.scale.factors:
        return factor_count(scores.near)
    return suggested_count(scores)


def chosen_solution(scores: Scores) -> Solution:
    return solution(scores, factor_count(scores))
