"""Answers as ordered categories: their tables, and the thresholds that would cut a normal variable into them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.data.moments import ScoreMoments
from core.data.scores import Scores
from core.models.ordinal.bivariate_normal import FAR, bell
from core.runtime.progress import chunks

WHAT = "An ordinal coefficient"
MAX_CATEGORIES = 25
MAX_COLUMNS = 2000  # items × categories


@dataclass(frozen=True, eq=False)
class Answers:
    """Each item's answers as categories. All items get as many as the longest has; nobody is in the spare ones."""

    moments: ScoreMoments
    levels: np.ndarray  # items × categories: the scores that occur, ascending, then infinity

    def marks(self) -> Iterator[tuple[slice, np.ndarray]]:
        """By chunk, a row for each person with a 1 for each category that they chose."""
        for rows in chunks(len(self.moments.scores)):
            chosen = self.moments.scores[rows, :, None] == self.levels
            yield rows, chosen.reshape(len(chosen), -1).astype(float)

    @lazy
    def crossed(self) -> np.ndarray:
        """The table of every two items: item × item × category × category."""
        total = np.asarray(sum(self.moments.weighted(marks, rows).T @ marks for rows, marks in self.marks()))
        return total.reshape(*self.levels.shape, *self.levels.shape).transpose(0, 2, 1, 3)

    @lazy
    def tallies(self) -> np.ndarray:
        return np.einsum("jjaa->ja", self.crossed)

    @lazy
    def is_step(self) -> np.ndarray:
        """Which of an item's thresholds have a category above them."""
        return np.isfinite(self.levels[:, 1:])

    @lazy
    def steps(self) -> np.ndarray:
        """What passing each threshold adds to the score."""
        return np.diff(np.where(np.isfinite(self.levels), self.levels, 0)) * self.is_step

    @lazy
    def thresholds(self) -> np.ndarray:
        shares = np.cumsum(self.tallies, axis=1)[:, :-1] / self.tallies.sum(axis=1, keepdims=True)
        return np.where(self.is_step, ndtri(np.clip(shares, 1e-15, 1 - 1e-15)), FAR)

    @lazy
    def on_thresholds(self) -> np.ndarray:
        """What one more person in a category does to each threshold: item × category × threshold."""
        size = self.levels.shape[1]
        thresholds = self.thresholds[:, None]
        surprise = (np.arange(size)[:, None] <= np.arange(size - 1)) - ndtr(thresholds)
        return self.is_step[:, None] * surprise / bell(thresholds) / self.tallies.sum(axis=1)[:, None, None]


def answers_of(scores: Scores) -> Answers:
    moments = scores.need_scores(WHAT)
    scores.need_items(2, WHAT)
    found = [np.unique(column[~np.isnan(column)]) for column in moments.scores.T]
    sizes = list(map(len, found))
    most = max(sizes)
    if most > MAX_CATEGORIES:
        raise Unavailable(
            f"{WHAT} takes items with up to {MAX_CATEGORIES} different scores, and "
            f"“{scores.labels[sizes.index(most)]}” has {most:,}. For continuous items, use alpha or omega."
        )
    if most * len(found) > MAX_COLUMNS:
        raise Unavailable(f"{WHAT} takes up to {MAX_COLUMNS // most} items of {most} scores. Use alpha or omega.")
    return Answers(moments, np.array([np.append(each, [np.inf] * (most - len(each))) for each in found]))
