"""Flags for people who gave one answer throughout, or answered at random. A flag excludes nobody by itself."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.data.moments import ScoreMoments, correlation
from core.data.responses import Responses
from core.models.irt.graded import Likelihood, cold_start, fit_graded
from core.models.irt.patterns import GAP, Patterns, collapse
from core.models.starts import start_loadings
from core.runtime.progress import checkpoint
from core.runtime.threads import one_blas_thread

KINDS = ("straight", "random")

FEWEST_FOR_A_LINE = 10  # answers
SAME_ANSWER = 0.9  # of a person's answers
FEWEST_EACH_WAY = 3  # items; if all run one way, the same answer throughout can be honest
# Where no keys say so, the answers show that items run both ways if the two sets correlate below this, beyond doubt.
OPPOSED = -0.3
OPPOSED_Z = -6.0  # this far out because the sets are picked to be opposed
LEAST_LOADING = 0.3

ODDS = 100  # for random answers against the graded model
FEWEST_CATEGORIES = 3  # on right/wrong items, a guess is not right half the time
MOST_CATEGORIES = 11  # a rating from 0 to 10
FEWEST_PEOPLE = 30  # with fewer, the model fits whoever is there
# These two keep the cost small and linear in the data's size.
PEOPLE_PER_FIT = 5000
ITEMS_PER_FIT = 30

_known: WeakKeyDictionary[Responses, "_Answers"] = WeakKeyDictionary()


class Flags(NamedTuple):
    rows: np.ndarray  # whether each person is flagged
    why_not: str = ""  # if nobody could be


def flags(data: Responses, kind: str, reverse: Iterable[str] = ()) -> Flags:
    """Of all the data's items, whichever are switched on, so that a revision changes nobody's flag."""
    if data.scores is None:
        return Flags(np.zeros(data.n, dtype=bool), "The data are a matrix, with nobody's answers.")
    if data not in _known:
        _known[data] = _Answers(data.scores, rated_items(data), _scales(data), _categories(data))
    answers = _known[data]
    return answers.straight(set(reverse)) if kind == "straight" else answers.random


def rated_items(data: Responses) -> dict[str, int]:
    """The items whose score is the answer itself, and not its mark, each with its place among the columns."""
    items = [item for item in data.items if item not in data.options]
    return dict(zip(items, data.positions(items), strict=True))


def _scales(data: Responses) -> list[list[str]]:
    """Each item once: in its first scale, or with the rest."""
    homes = {item: name for name, items in reversed(list(data.blocks.items())) for item in items}
    scales: dict[str | None, list[str]] = {}
    for item in rated_items(data):
        scales.setdefault(homes.get(item), []).append(item)
    return list(scales.values())


def _categories(data: Responses) -> dict[str, float]:
    return {item: high - low + 1 for item, (low, high) in data.ranges.items()}


@dataclass(frozen=True, eq=False)
class _Answers:
    """Holds no `Responses`, so that it goes when they do."""

    scores: np.ndarray
    places: dict[str, int]
    scales: list[list[str]]
    categories: dict[str, float]

    def _of(self, items: Iterable[str]) -> np.ndarray:
        return self.scores[:, [self.places[item] for item in items]]

    def _nobody(self, why_not: str) -> Flags:
        return Flags(np.zeros(len(self.scores), dtype=bool), why_not)

    def straight(self, reverse: set[str]) -> Flags:
        count = len(self.places)
        if count < FEWEST_FOR_A_LINE:
            return self._nobody(f"Straight lines show only in {FEWEST_FOR_A_LINE} or more rated items.")
        reversed_count = len(reverse.intersection(self.places))
        if min(reversed_count, count - reversed_count) >= FEWEST_EACH_WAY or self._run_both_ways:
            return Flags(self._lines)
        return self._nobody(
            f"Fewer than {FEWEST_EACH_WAY} items are reversed, so the same answer throughout can be honest."
        )

    @lazy
    def _lines(self) -> np.ndarray:
        """An answer that fills most of a row is that row's median."""
        ordered = np.sort(self._of(self.places), axis=1)
        answered = (~np.isnan(ordered)).sum(axis=1)
        median = ordered[np.arange(len(ordered)), answered // 2]
        same = (ordered == median[:, None]).sum(axis=1)
        return (answered >= FEWEST_FOR_A_LINE) & (same >= SAME_ANSWER * answered - 1e-9)

    @lazy
    def _run_both_ways(self) -> bool:
        """Straight lines can hide which items need reversing, so this asks the other people's answers."""
        others = self.scores[_spread(np.flatnonzero(~self._lines))][:, list(self.places.values())]
        others = others[:, np.fmax.reduce(others, initial=-np.inf) - np.fmin.reduce(others, initial=np.inf) > 1]
        if len(others) < FEWEST_PEOPLE or others.shape[1] < FEWEST_FOR_A_LINE:
            return False
        moments = ScoreMoments(others)
        matrix = correlation(moments.covariance)
        loadings = start_loadings(matrix)[0]
        one = loadings >= LEAST_LOADING
        other = loadings <= -LEAST_LOADING
        if min(one.sum(), other.sum()) < FEWEST_EACH_WAY:
            return False
        variances = matrix[one][:, one].sum() * matrix[other][:, other].sum()
        between = matrix[one][:, other].sum() / math.sqrt(max(variances, 1))
        people = moments.counts[one][:, other].mean()
        return bool(between < OPPOSED and between * math.sqrt(people) < OPPOSED_Z)

    @lazy
    def random(self) -> Flags:
        evidence = []
        with one_blas_thread():
            for items in self._sets_to_fit():
                checkpoint()
                with suppress(Unavailable):
                    evidence.append(self._log_odds(items))
        if not evidence:
            return self._nobody(
                f"Random answers show only in ratings with {FEWEST_CATEGORIES} to {MOST_CATEGORIES} steps: three or "
                f"more to a scale, from {FEWEST_PEOPLE} or more people."
            )
        return Flags(np.sum(evidence, axis=0) > math.log(ODDS))

    def _sets_to_fit(self) -> Iterator[list[str]]:
        for scale in self.scales:
            items = [item for item in scale if self._is_rating(item)]
            count = math.ceil(len(items) / ITEMS_PER_FIT) if len(items) >= 3 else 0
            for part in range(count):
                yield items[part * len(items) // count : (part + 1) * len(items) // count]

    def _is_rating(self, item: str) -> bool:
        if self.categories.get(item) == 2:  # spares long exams the sorting
            return False
        values = np.unique(self._of([item]))
        return FEWEST_CATEGORIES <= (~np.isnan(values)).sum() <= MOST_CATEGORIES

    def _log_odds(self, items: list[str]) -> np.ndarray:
        """−Σ log(categories) − log L. A reversed item gets a negative slope, so the keys do not matter."""
        scores = self._of(items)
        answered = ~np.isnan(scores)
        rows = np.flatnonzero(answered.any(axis=1))
        if len(rows) < FEWEST_PEOPLE:
            raise Unavailable("Too few people.")
        everyone = collapse(scores[rows], items)
        some = _some_of(everyone)
        loadings = start_loadings(correlation(ScoreMoments(scores[_spread(rows)]).covariance))[0]
        fit = fit_graded(some, cold_start(some, loadings))
        likelihood = fit.likelihood if some is everyone else Likelihood(everyone, one_slope=False)
        logliks = likelihood.logliks(fit.maximum.parameters, fit.grid)[everyone.of_person]
        categories = [
            max(len(levels), min(self.categories.get(item, 0), MOST_CATEGORIES))
            for item, levels in zip(items, everyone.levels, strict=True)
        ]
        odds = np.zeros(len(scores))
        odds[rows] = -(answered[rows] @ np.log(categories)) - logliks
        return odds


def _spread(rows: np.ndarray) -> np.ndarray:
    """Enough of these rows for a fit, from all over the file."""
    return rows[:: max(math.ceil(len(rows) / PEOPLE_PER_FIT), 1)]


def _some_of(patterns: Patterns) -> Patterns:
    """Enough people for a fit, among whom every answer occurs."""
    chosen = _spread(patterns.of_person)
    if len(chosen) == len(patterns.of_person):
        return patterns
    counts = np.bincount(chosen, minlength=len(patterns.counts)).astype(float)
    share = len(chosen) / len(patterns.of_person)
    for codes, levels in zip(patterns.codes.T, patterns.levels, strict=True):
        seen = np.bincount(codes - GAP, counts, minlength=len(levels) + 1)[1:]
        for code in np.flatnonzero(seen == 0):
            counts[np.argmax(codes == code)] += share
    kept = np.flatnonzero(counts)
    return Patterns(patterns.codes[kept], counts[kept], np.arange(len(kept)), patterns.levels, counts[kept])
