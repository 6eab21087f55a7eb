"""The means and covariances of a scale's sum across occasions, with each person's influence on them."""

from dataclasses import dataclass

import numpy as np

from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.common.phrases import quoted
from core.data.moments import ScoreMoments
from core.data.scoring import keyed_scores
from core.results.scores import score_terms
from core.runtime.progress import checkpoint
from core.validity.estimates import pool_for
from core.validity.waves import occasions_behind, waves_of

FEWEST_PEOPLE = 4
MOST_COLUMNS = 2000  # items × occasions, whose pairwise covariances then take about 250 MB


@dataclass(frozen=True, eq=False)
class Stage:
    """The answers of the first few occasions, side by side, of the people who were there for all of those."""

    occasions: int
    rows: np.ndarray
    answers: np.ndarray
    weights: np.ndarray | None

    @lazy
    def pairwise(self) -> ScoreMoments | None:
        """With missing answers, the items' covariances as for α, which give those of complete sums; else None."""
        if not np.isnan(self.answers).any():
            return None
        if self.answers.shape[1] > MOST_COLUMNS:
            raise Unavailable("These are too many items and occasions for missing answers. Use listwise deletion.")
        return ScoreMoments(self.answers, self.weights)


class Sums:
    """The sums of one stage. Their `values` are the means, then the covariance matrix row by row."""

    def __init__(self, stage: Stage, factors: np.ndarray) -> None:
        self.occasions = stage.occasions
        self.rows = stage.rows
        self._weights = np.kron(np.eye(stage.occasions), factors)  # occasions × columns of the answers
        if stage.pairwise:
            self._moments = stage.pairwise
            used = self._weights.any(axis=0)
            if self._moments.counts[np.ix_(used, used)].min() < 2:
                raise Unavailable("Too few people answered some item on every occasion. Switch it off.")
        else:
            self._moments = ScoreMoments(stage.answers @ self._weights.T, stage.weights)
            self._weights = np.eye(stage.occasions)
        covariance = self._weights @ self._moments.covariance @ self._weights.T
        self.values = np.append(self._weights @ self._moments.means, covariance)

    def influence(self, gradient: np.ndarray) -> np.ndarray:
        """Of each of the stage's people, on a figure with this gradient in the `values`."""
        moments = self._moments
        weights = self._weights
        by_mean, by_covariance = _unpacked(gradient, self.occasions)
        influence = moments.weighted(moments.centred @ (by_mean @ weights / np.diag(moments.divisors)))
        if by_covariance.any():
            influence += moments.influence(weights.T @ (by_covariance + by_covariance.T) @ weights / 2)
        return influence


def answers_by_occasion(sample: Sample, items: tuple[str, ...]) -> dict[str, np.ndarray]:
    """For each occasion, the keyed answers of every row of the data; NaN throughout for those who were absent."""
    data = sample.data
    scale = sample.scale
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
    """Works out a sample's sums at each stage: there is one for each set of people that drop-out leaves.

    Under listwise deletion, only those count who answered all of `complete_on` on every occasion.
    """

    complete_on: tuple[str, ...] = ()

    def __call__(self, sample: Sample) -> list[Sums]:
        sample.need_items(1, "A retest")
        pool = pool_for(sample)
        if any(wave.lacking.intersection(pool.scale.items) for wave in waves_of(sample.data).values()):
            pool = sample
        factors = dict(zip(sample.scale.items, score_terms(sample).factors, strict=True))
        in_pool = np.array([factors.get(item, 0.0) for item in pool.scale.items])
        return [Sums(stage, in_pool) for stage in pool.once(_Staging(self.complete_on))]


@dataclass(frozen=True)
class _Staging:
    complete_on: tuple[str, ...]

    def __call__(self, sample: Sample) -> list[Stage]:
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
        return [
            Stage(count, rows, np.hstack([each[rows] for each in answers[:count]]), sample.everyone.take(rows).weights)
            for count, rows in enumerate(staying, start=1)
            # An occasion after which nobody left is part of the next stage.
            if count == len(answers) or len(staying[count]) < len(rows)
        ]


def influence_of(sample: Sample, stages: list[Sums], gradient: np.ndarray) -> np.ndarray:
    """Of every row of the data, on a figure with this gradient in the values of all the stages, one after another."""
    influence = np.zeros(sample.data.n)
    for stage, own in zip(stages, _by_stage(stages, gradient), strict=True):
        checkpoint()
        influence[stage.rows] += stage.influence(own)
    return influence


def joined(stages: list[Sums], values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The means and covariances of everyone who began, for each row of `values` of all the stages.

    Each stage gives only the regression of its new occasions on the earlier ones, which drop-out that depends on the
    earlier scores leaves alone. That is the full-information estimate when those who leave do not return.
    """
    parts = [_unpacked(own, stage.occasions) for stage, own in zip(stages, _by_stage(stages, values), strict=True)]
    means, covariance = parts[0]
    for own_means, own_covariance in parts[1:]:
        known = means.shape[1]
        earlier = own_covariance[:, :known, :known]
        slopes = np.linalg.solve(earlier, own_covariance[:, :known]).mT  # of every sum on the earlier ones
        means = own_means + np.einsum("rij,rj->ri", slopes, means - own_means[:, :known])
        covariance = own_covariance + slopes @ (covariance - earlier) @ slopes.mT
    return means, covariance


def _by_stage(stages: list[Sums], values: np.ndarray) -> list[np.ndarray]:
    return np.split(values, np.cumsum([len(stage.values) for stage in stages[:-1]], dtype=int), axis=-1)


def _unpacked(values: np.ndarray, occasions: int) -> tuple[np.ndarray, np.ndarray]:
    return values[..., :occasions], values[..., occasions:].reshape(*values.shape[:-1], occasions, occasions)
