"""Proctor's (1970) model of a Guttman scale, by maximum likelihood.

With K binary items from easiest to hardest, a person of true type t would pass just the first t, and gives the
other answer to each item with one probability, the error rate. The parameters are the K + 1 proportions of the
types, then the error rate.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import permutations

import numpy as np

from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.data.sampling import Sampling
from core.data.scores import Scores, remembered
from core.models.factor.identification import need_linked_items
from core.models.irt.patterns import GAP, Patterns, patterns_of
from core.models.newton import Maximum, Point, invert, maximize
from core.runtime.progress import chunks

MODEL = "Guttman-scale model"
MAX_ITEMS = 60
RATE_FLOOR = 1e-9


@dataclass(frozen=True, eq=False)
class Mismatches:
    """For each pattern, how many of its answers each true type would have to get wrong."""

    errors: np.ndarray
    answered: np.ndarray
    counts: np.ndarray

    @classmethod
    def of(cls, patterns: Patterns, order: list[int]) -> "Mismatches":
        codes = patterns.codes[:, order]
        passes = codes == 1
        fails = codes == 0
        steps = np.hstack([passes.sum(axis=1, keepdims=True), fails.astype(np.int8) - passes])
        return cls(np.cumsum(steps, axis=1).astype(np.int8), (codes != GAP).sum(axis=1), patterns.counts)

    def terms(self, parameters: np.ndarray) -> Iterator[tuple[slice, np.ndarray, np.ndarray, np.ndarray]]:
        """By chunk: each pattern's log-likelihood, its chance under each type relative to that, and the errors."""
        shares = parameters[:-1]
        rate = parameters[-1]
        odds = np.maximum((rate / (1 - rate)) ** np.arange(len(shares)), 1e-130)
        for rows in chunks(len(self.counts)):
            errors = self.errors[rows]
            fewest = errors.min(axis=1, keepdims=True)
            chances = odds[errors - fewest]
            total = np.maximum(chances @ shares, 1e-130)
            logliks = np.log(total) + fewest[:, 0] * np.log(rate / (1 - rate)) + self.answered[rows] * np.log1p(-rate)
            yield rows, logliks, chances / total[:, None], errors

    def scores(self, parameters: np.ndarray) -> Iterator[tuple[slice, np.ndarray, np.ndarray, np.ndarray]]:
        """By chunk: log-likelihoods, gradients of them, and each pattern's own second derivatives in the rate."""
        shares = parameters[:-1]
        rate = parameters[-1]
        for rows, logliks, relative, errors in self.terms(parameters):
            right = self.answered[rows, None] - errors
            slope = errors / rate - right / (1 - rate)
            curvature = slope**2 - errors / rate**2 - right / (1 - rate) ** 2
            scores = np.column_stack([relative, (relative * slope) @ shares])
            yield rows, logliks, scores, np.column_stack([relative * slope, (relative * curvature) @ shares])

    def point(self, parameters: np.ndarray) -> Point | None:
        """The log-likelihood less n (Σ shares − 1): its peak has Σ shares = 1, so plain bounds are all it needs."""
        if not parameters[:-1].any():
            return None
        n = self.counts.sum()
        size = len(parameters)
        loglik = -n * (parameters[:-1].sum() - 1)
        gradient = np.append(np.full(size - 1, -n), 0)
        outer = np.zeros((size, size))
        second = np.zeros(size)
        for rows, logliks, scores, seconds in self.scores(parameters):
            counts = self.counts[rows]
            loglik += counts @ logliks
            gradient += counts @ scores
            outer += (scores * counts[:, None]).T @ scores
            second += counts @ seconds
        information = outer.copy()
        information[-1] = information[:, -1] = outer[-1] - second
        return Point(float(loglik), gradient, information, outer)

    def em_step(self, parameters: np.ndarray) -> np.ndarray:
        people = np.zeros(len(parameters) - 1)
        mistakes = 0.0
        for rows, _, relative, errors in self.terms(parameters):
            people += self.counts[rows] @ relative * parameters[:-1]
            mistakes += self.counts[rows] @ (relative * errors) @ parameters[:-1]
        return np.append(people / people.sum(), max(mistakes / (self.counts @ self.answered), RATE_FLOOR))


@dataclass(frozen=True, eq=False)
class ProctorFit:
    order: list[int]  # the items from easiest to hardest
    patterns: Patterns
    mismatches: Mismatches
    maximum: Maximum

    @property
    def proportions(self) -> np.ndarray:
        return self.maximum.parameters[:-1] / self.maximum.parameters[:-1].sum()

    @property
    def error_rate(self) -> float:
        return float(self.maximum.parameters[-1])

    @property
    def loglik(self) -> float:
        return self.maximum.point.loglik

    @lazy
    def covariance(self) -> np.ndarray:
        """Of the proportions, held to a sum of 1, and the error rate; from the observed information."""
        covariance = invert(self.maximum.point.information, self.maximum.free, MODEL)
        normalise = np.eye(len(covariance))
        normalise[:-1, :-1] -= self.proportions[:, None]
        return normalise @ covariance @ normalise.T

    def influence(self, gradient: np.ndarray) -> np.ndarray:
        direction = self.covariance @ gradient
        by_pattern = [scores @ direction for _, _, scores, _ in self.mismatches.scores(self.maximum.parameters)]
        return self.patterns.for_people(np.concatenate(by_pattern))

    def robust_covariance(self, sampling: Sampling) -> np.ndarray:
        """The sandwich, which allows for clusters and people's weights."""
        return sampling.covariance([np.column_stack([self.influence(unit) for unit in np.eye(len(self.covariance))])])

    def assigned_types(self) -> np.ndarray:
        """Each pattern's most probable type."""
        terms = self.mismatches.terms(self.maximum.parameters)
        return np.concatenate([(relative * self.proportions).argmax(axis=1) for _, _, relative, _ in terms])


@remembered
def guttman_scale(scores: Scores) -> ProctorFit:
    scores.need_binary("Proctor's model")
    need_linked_items(scores)
    wanted = scores.options.proctor_order
    unplaced = [scores.data.label(item) for item in scores.items if item not in wanted]
    if wanted and unplaced:
        raise Unavailable(f"Your order of the items leaves out “{unplaced[0]}”. Add it, or clear the order.")
    order = [scores.items.index(item) for item in wanted if item in scores.items]
    return fit_proctor(patterns_of(scores), order or None)


def fit_proctor(patterns: Patterns, order: list[int] | None = None) -> ProctorFit:
    """Fit in the given order; without one, order the items by endorsement and break ties by likelihood."""
    k = patterns.codes.shape[1]
    if k > MAX_ITEMS:
        raise Unavailable(f"Proctor's model is fitted for up to {MAX_ITEMS} items; this scale has {k}.")
    endorsement = patterns.counts @ (patterns.codes == 1) / (patterns.counts @ (patterns.codes != GAP))
    # Among ties, start with the item that low scorers pass more, so that column order plays no part.
    passes = patterns.codes == 1
    passers_score = (patterns.counts * passes.sum(axis=1) ** 1.5) @ passes
    best = _fit_in_order(patterns, order or np.lexsort((passers_score.round(6), -endorsement)).tolist())
    improved = order is None
    while improved:
        rivals = [_fit_in_order(patterns, rival, best) for rival in _tied_orders(best.order, endorsement)]
        rival = max(rivals, key=lambda fit: fit.loglik, default=best)
        improved = rival.loglik > best.loglik + 1e-6
        best = rival if improved else best
    if best.error_rate >= 0.5 - 1e-6:
        raise Unavailable("The error rate reaches .5: the answers show no trace of a cumulative order.")
    return best


def _fit_in_order(patterns: Patterns, order: list[int], near: ProctorFit | None = None) -> ProctorFit:
    mismatches = Mismatches.of(patterns, order)
    types = len(order) + 1
    start = np.append(np.full(types, 1 / types), 0.15)
    if near:
        start = 0.9 * near.maximum.parameters + 0.1 * start
    for _ in range(2 if near else 8):
        start = mismatches.em_step(start)
    lower = np.append(np.zeros(types), RATE_FLOOR)
    upper = np.append(np.full(types, np.inf), 0.5)
    climb = partial(maximize, mismatches.point, model=MODEL, longest_step=0.2)
    return ProctorFit(order, patterns, mismatches, climb(start, lower, upper))


def _tied_orders(order: list[int], endorsement: np.ndarray) -> Iterator[list[int]]:
    """Every other order of up to four equally endorsed items; among more, every swap and every move of one."""
    for share in np.unique(endorsement):
        places = [place for place, item in enumerate(order) if endorsement[item] == share]
        first = places[0]
        tied = [order[place] for place in places]
        rivals = set(permutations(tied)) if len(tied) <= 4 else set()
        for old, new in permutations(range(len(tied) * (len(tied) > 4)), 2):
            swapped = list(tied)
            moved = list(tied)
            swapped[old], swapped[new] = tied[new], tied[old]
            moved.insert(new, moved.pop(old))
            rivals |= {tuple(swapped), tuple(moved)}
        for rival in sorted(rivals - {tuple(tied)}, key=lambda rival: [tied.index(item) for item in rival]):
            yield [*order[:first], *rival, *order[first + len(tied) :]]
