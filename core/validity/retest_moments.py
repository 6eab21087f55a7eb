"""The means and covariances of a scale's sum across occasions, with each person's influence on them."""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.phrases import quoted
from core.data.moments import ScoreMoments
from core.data.scoring import keyed_scores
from core.results.scores import score_terms
from core.runtime.progress import checkpoint
from core.validity.estimates import for_every_row
from core.validity.waves import occasions_behind, waves_of

FEWEST_PEOPLE = 4


class Stage(NamedTuple):
    """The sums of the first few occasions, among the people who were there for all of those."""

    occasions: int
    rows: np.ndarray
    values: np.ndarray  # the means, then the covariances on and above the diagonal
    influences: np.ndarray  # rows of the data × values


def answers_by_occasion(sample: Sample, items: tuple[str, ...]) -> dict[str, np.ndarray]:
    """For each occasion, the keyed answers of every row of the data; NaN throughout for those who were absent."""
    data, scale = sample.data, sample.scale
    source = occasions_behind(data)
    if source and len({source.twins.get(item, item) for item in items}) < len(items):
        raise Unavailable("This scale holds the same item on several occasions. Choose the scale of one occasion.")
    found = {}
    for name, wave in waves_of(data).items():
        if lacking := [data.label(item) for item in items if item in wave.lacking]:
            them = "it" if len(lacking) == 1 else "them"
            raise Unavailable(f"Occasion “{name}” has no {quoted(lacking)}. Switch {them} off, or match the headers.")
        present = wave.rows >= 0
        everyone = keyed_scores(wave.data, items, scale.reverse, np.arange(wave.data.n), scale.answers)
        found[name] = np.where(present[:, None], everyone[wave.rows], np.nan)
    return found


@dataclass(frozen=True)
class Stages:
    """Works out the stages of a sample: one for each set of people that drop-out leaves.

    Under listwise deletion, only those count who answered all of `complete_on` on every occasion.
    """

    complete_on: tuple[str, ...] = ()

    def __call__(self, sample: Sample) -> list[Stage]:
        sample.need_items(1, "A retest")
        answers = list(answers_by_occasion(sample, sample.scale.items).values())
        present = np.zeros(sample.data.n, bool)
        present[sample.rows] = True
        if self.complete_on:
            for scores in answers_by_occasion(sample, self.complete_on).values():
                present &= ~np.isnan(scores).any(axis=1)
        staying = []
        for scores in answers:
            present = present & ~np.isnan(scores).all(axis=1)
            staying.append(np.flatnonzero(present))
        if len(staying[-1]) < FEWEST_PEOPLE:
            raise Unavailable(
                f"A retest needs at least {FEWEST_PEOPLE} people who answered on every occasion, and there are "
                f"{len(staying[-1])}. Check the IDs and the occasions."
            )
        # An occasion after which nobody left is part of the next stage.
        ends = [end for end in range(1, len(answers)) if len(staying[end]) < len(staying[end - 1])]
        return [_stage(sample, answers[:end], staying[end - 1]) for end in [*ends, len(answers)]]


def _stage(sample: Sample, answers: list[np.ndarray], rows: np.ndarray) -> Stage:
    """With missing answers the items' covariances are pairwise, as for α, so the moments are those of complete sums."""
    _, factors, centres = score_terms(sample)
    scores = np.hstack([each[rows] - centres for each in answers])
    sums = np.kron(np.eye(len(answers)), factors)  # occasions × columns of the scores
    if not np.isnan(scores).any():
        scores, sums = scores @ sums.T, np.eye(len(answers))
    moments = ScoreMoments(scores, sample.everyone.take(rows).weights)
    if moments.counts.min() < 2:
        raise Unavailable("Too few people answered some item on every occasion. Switch it off.")
    values = list(sums @ moments.means)
    influences = list(moments.weighted(moments.centred @ (sums / np.diag(moments.divisors)).T).T)
    for first, second in combinations_with_replacement(sums, 2):
        checkpoint()
        crossed = np.outer(first, second)
        values.append(first @ moments.covariance @ second)
        influences.append(moments.influence((crossed + crossed.T) / 2))
    return Stage(len(answers), rows, np.array(values), for_every_row(sample, rows, np.column_stack(influences)))


def joined(stages: list[Stage], values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The means and covariances of everyone who began, from the `values` of all the stages, one after another.

    Each stage gives only the regression of its new occasions on the earlier ones, which drop-out that depends on the
    earlier scores leaves alone. That is the full-information estimate when those who leave do not return.
    """
    means, covariance = np.zeros(0), np.zeros((0, 0))
    for stage in stages:
        own, values = values[: len(stage.values)], values[len(stage.values) :]
        own_means, own_covariance = _unpacked(own, stage.occasions)
        known = len(means)
        # The sums as the stage's own regression predicts them from the earlier ones.
        slopes = np.linalg.solve(own_covariance[:known, :known], own_covariance[:known]).T
        means = own_means + slopes @ (means - own_means[:known])
        covariance = own_covariance + slopes @ (covariance - own_covariance[:known, :known]) @ slopes.T
    return means, covariance


def _unpacked(values: np.ndarray, occasions: int) -> tuple[np.ndarray, np.ndarray]:
    covariance = np.zeros((occasions, occasions), values.dtype)
    first, second = np.triu_indices(occasions)
    covariance[first, second] = covariance[second, first] = values[occasions:]
    return values[:occasions], covariance
