"""A given number of factors among some scores, and the items that each one takes."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.common.notice import Notice
from core.common.phrases import counted, quoted
from core.data.moments import ScoreMoments, correlation
from core.data.scores import Scores, remembered
from core.factors.extraction import Extraction, extract, most_factors, not_identified
from core.factors.rotation import Rotation, oblimin

LEAST_LOADING = 0.30
LEAST_LEAD = 0.10  # over the item's next largest loading
FEWEST_PLACED = 2  # items, for a factor to count; asking for three loses a factor whenever one of three is unclear


@dataclass(frozen=True, eq=False)
class Solution:
    """Arrays have a row for each of `items`, as they are scored now. Nothing is rotated until it is asked for."""

    items: tuple[str, ...]
    labels: list[str]
    means: np.ndarray
    fit: Extraction

    @property
    def count(self) -> int:
        return self.fit.count

    @lazy
    def rotation(self) -> Rotation:
        """With each factor pointing the way of most of its placed items, and the one that explains most first."""
        found = oblimin(self.fit.loadings)
        home, placed = _places(found.pattern)
        signs = [self._direction(column, placed & (home == index)) for index, column in enumerate(found.pattern.T)]
        order = np.argsort(-np.diag(found.correlations @ found.pattern.T @ found.pattern), kind="stable")
        return Rotation(found.unrotated, (found.axes * signs)[:, order])

    def _direction(self, loadings: np.ndarray, members: np.ndarray) -> float:
        """A tie goes to the items with the higher means and, for want of those, to the largest loading."""
        signs = np.sign(loadings[members])
        votes = (signs.sum(), signs @ self.means[members], loadings[np.abs(loadings).argmax()])
        return next((float(np.sign(vote)) for vote in votes if abs(vote) > 1e-12), 1.0)

    @property
    def home(self) -> np.ndarray:
        """The factor of each item's largest loading."""
        return _places(self.rotation.pattern)[0]

    @property
    def placed(self) -> np.ndarray:
        """Whether that loading is large enough, and far enough ahead of the next."""
        return _places(self.rotation.pattern)[1]

    @property
    def loading(self) -> np.ndarray:
        """That loading. It is negative for an item that runs against its factor."""
        return self.rotation.pattern[np.arange(len(self.items)), self.home]

    @property
    def groups(self) -> tuple[tuple[str, ...], ...]:
        """Each factor's placed items."""
        return tuple(tuple(compress(self.items, self.placed & (self.home == index))) for index in range(self.count))

    @property
    def is_well_defined(self) -> bool:
        """Whether every factor has two placed items."""
        return bool(np.bincount(self.home[self.placed], minlength=self.count).min() >= FEWEST_PLACED)

    @property
    def notices(self) -> tuple[Notice, ...]:
        held = np.flatnonzero(self.fit.on_bound)
        if not len(held):
            return ()
        finding = (
            f"With {counted(self.count, 'factor')}, the error variance of {quoted(self.labels[each] for each in held)} "
            "is on its lower bound (a Heywood case)"
        )
        text = f"{finding}, so the loadings and ω are doubtful."
        if self.count > 1:
            text += " Fewer factors may cure it."
        items = tuple(self.items[each] for each in held)
        return (Notice("on_bound", "caution", text, items, brief="doubtful fit", statement=f"{finding}."),)


def _places(pattern: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    sizes = np.sort(np.abs(pattern), axis=1)
    lead = sizes[:, -1] - (sizes[:, -2] if pattern.shape[1] > 1 else 0)
    return np.abs(pattern).argmax(axis=1), (sizes[:, -1] >= LEAST_LOADING) & (lead >= LEAST_LEAD)


@remembered
def correlations_of(scores: Scores) -> np.ndarray:
    """Of the items; with missing answers, from the pairwise covariances."""
    scores.need_items(3, "Factor analysis")
    moments = scores.moments
    k = len(scores.items)
    if moments.n <= k:
        raise Unavailable(f"Factor analysis needs more people than items; here are {moments.n} and {k}.")
    if moments.counts.min() < 3:
        first, second = np.unravel_index(moments.counts.argmin(), moments.counts.shape)
        raise Unavailable(
            "Factor analysis needs the correlation of every two items, and fewer than three people answered both "
            f"“{scores.labels[first]}” and “{scores.labels[second]}”. Switch one of them off."
        )
    if scores.copies:
        copied, copy = (scores.labels[index] for index in scores.copies[0])
        raise Unavailable(f"“{copy}” duplicates “{copied}”, so the factor model has no solution. Switch one off.")
    matrix = correlation(moments.covariance)
    if abs(np.linalg.eigvalsh(matrix)[0]) < 1e-9:
        raise Unavailable("An item is an exact combination of others, such as a copy or a total. Switch it off.")
    return matrix


@remembered
def _solutions(_: Scores) -> dict[int, Solution]:
    return {}


def solution(scores: Scores, count: int) -> Solution:
    """Made once for these scores."""
    known = _solutions(scores)
    if count not in known:
        matrix = correlations_of(scores)
        moments = scores.moments
        k = len(scores.items)
        if count > most_factors(k):
            raise not_identified(
                f"{count} factors are not identified by {k} items, which allow {most_factors(k)} at most. "
                "Ask for fewer factors, or add items."
            )
        means = moments.means if isinstance(moments, ScoreMoments) else np.zeros(k)
        known[count] = Solution(scores.items, scores.labels, means, extract(matrix, count))
    return known[count]
