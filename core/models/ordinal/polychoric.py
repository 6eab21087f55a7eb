"""Polychoric correlations: those of normal variables that, cut at thresholds, would give the items' answers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.data.moments import correlation
from core.data.scores import Scores, remembered
from core.models.ordinal.bivariate_normal import FAR
from core.models.ordinal.ordered_answers import Answers, answers_of
from core.models.ordinal.polychoric_pairs import Effects, most_likely, on_correlation, on_precision
from core.runtime.progress import chunks

Batch = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]  # some pairs' tables, edges and correlations


@dataclass(frozen=True, eq=False)
class Polychorics:
    """Olsson's two steps: thresholds from all who answered an item, then each pair's correlation given those."""

    answers: Answers

    @lazy
    def pairs(self) -> tuple[np.ndarray, ...]:
        return np.triu_indices(len(self.answers.levels), 1)

    @lazy
    def seen(self) -> np.ndarray:
        """Each pair's table."""
        return self.answers.crossed[self.pairs]

    @lazy
    def filled(self) -> np.ndarray:
        """Which tables are 2 × 2 with one empty cell."""
        both_binary = (self.answers.is_step.sum(axis=1) == 1)[np.array(self.pairs)].all(axis=0)
        return both_binary & ((self.seen[:, :2, :2] == 0).sum(axis=(1, 2)) == 1)

    @lazy
    def _tables(self) -> np.ndarray:
        tables = self.seen.copy()
        tables[self.filled, :2, :2] = _with_half_a_person(tables[self.filled, :2, :2])
        return tables

    def _batches(self, tables: np.ndarray, by_pair: np.ndarray) -> Iterator[Batch]:
        edges = np.pad(self.answers.thresholds, ((0, 0), (1, 1)), constant_values=(-FAR, FAR))
        for some in chunks(len(tables)):
            yield tables[some], edges[self.pairs[0][some], :, None], edges[self.pairs[1][some], None], by_pair[some]

    @lazy
    def correlations(self) -> np.ndarray:
        start = correlation(self.answers.moments.covariance)[self.pairs]
        return np.concatenate([most_likely(*batch) for batch in self._batches(self._tables, start)])

    def square(self, by_pair: np.ndarray) -> np.ndarray:
        """A symmetric matrix with zeros on its diagonal."""
        upper = np.zeros((len(self.answers.levels),) * 2)
        upper[self.pairs] = by_pair
        return upper + upper.T

    @lazy
    def matrix(self) -> np.ndarray:
        return self.square(self.correlations) + np.eye(len(self.answers.levels))

    def _of_one_more(self, tables: np.ndarray, effects: Callable[..., Effects]) -> list[np.ndarray]:
        """What one more person does to a figure of each pair: through their cell, and either item's thresholds."""
        found = (effects(*batch) for batch in self._batches(tables, self.correlations))
        by_cell, *by_threshold = map(np.concatenate, zip(*found, strict=True))
        sides = zip(self.pairs, by_threshold, strict=True)
        return [by_cell, *(np.einsum("pct,pt->pc", self.answers.on_thresholds[items], each) for items, each in sides)]

    @lazy
    def variances(self) -> np.ndarray:
        """Of each correlation in a simple random sample, as lavaan has them: they are to weight a fit as its do."""
        by_cell, first, second = self._of_one_more(self.seen, partial(on_correlation, observed=False))
        total = (self.seen * (by_cell + first[:, :, None] + second[:, None]) ** 2).sum(axis=(1, 2))
        for items, alone, axis in zip(self.pairs, (first, second), (2, 1), strict=True):  # who answered only one
            total += ((self.answers.tallies[items] - self.seen.sum(axis=axis)) * alone**2).sum(axis=1)
        return total

    def influence(
        self, gradient: np.ndarray, by_threshold: np.ndarray | None = None, by_precision: np.ndarray | None = None
    ) -> np.ndarray:
        """Each person's influence on a function with this symmetric gradient in `matrix`.

        It may also have a gradient in the thresholds, and a symmetric one in log(1 / `variances`).
        """
        answers = self.answers
        single = np.zeros(answers.levels.shape)
        joint = np.zeros(answers.crossed.shape)
        if by_threshold is not None:
            single += np.einsum("jct,jt->jc", answers.on_thresholds, by_threshold)
        for slopes, effects in ((gradient, partial(on_correlation, observed=True)), (by_precision, on_precision)):
            if slopes is not None:
                by_pair = 2 * slopes[self.pairs]
                by_cell, *sides = self._of_one_more(self._tables, effects)
                joint[self.pairs] += by_pair[:, None, None] * by_cell
                for items, by_category in zip(self.pairs, sides, strict=True):
                    np.add.at(single, items, by_pair[:, None] * by_category)
        form = joint.transpose(0, 2, 1, 3).reshape(single.size, -1) + np.diag(single.ravel())
        own = np.concatenate([np.einsum("ij,ij->i", marks @ form, marks) for _, marks in answers.marks()])
        return answers.moments.weighted(own - answers.moments.weighted(own).mean())


@remembered
def polychorics(scores: Scores) -> Polychorics:
    found = Polychorics(answers_of(scores))
    varied = np.minimum(*(found.seen.any(axis=axis).sum(axis=1) for axis in (1, 2))) > 1
    if not varied.all():
        one, other = (scores.labels[items[varied.argmin()]] for items in found.pairs)
        raise Unavailable(
            f"Too few people answered both “{one}” and “{other}” for a polychoric correlation: among them, one of the "
            "two does not vary. Switch one of them off."
        )
    return found


def _with_half_a_person(tables: np.ndarray) -> np.ndarray:
    """An empty cell would make the correlation ±1. Move half a person into it and keep the margins, as lavaan does."""
    diagonal = np.array([[1.0, -1.0], [-1.0, 1.0]])
    signs = diagonal * ((tables == 0) * diagonal).sum(axis=(1, 2), keepdims=True)
    givers = np.where(signs < 0, tables, np.inf).min(axis=(1, 2), keepdims=True)
    return tables + signs * np.minimum(givers, 1) / 2
