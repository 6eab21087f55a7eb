"""The best set of items at each length, by one criterion and on one set of people."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from core.coefficients import COEFFICIENTS
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.data.moments import correlation
from core.inference.estimate import Estimate
from core.models.factor.total import membership
from core.runtime.progress import checkpoint
from core.shortening import scores, search
from core.validity.correlations import between_forms

Form = tuple[str, ...]
FULL = "full"


class Criterion(NamedTuple):
    shortest: int
    exact_up_to: int  # unlocked items
    most_items: int
    score: Callable[[Sample, Sample], search.Score]  # from the items to choose from, and the full form
    least_per_subscale: int  # with fewer, a total has no such coefficient


CRITERIA = {
    FULL: Criterion(2, 24, 150, scores.full_score, 0),
    "alpha": Criterion(2, 24, 150, lambda sample, _: scores.alpha_score(sample), 0),
    "omega": Criterion(3, 7, 100, lambda sample, _: scores.omega_score(sample), 2),
    "irt": Criterion(3, 5, 100, lambda sample, _: scores.irt_score(sample), 3),
}
RATE_ALL_UP_TO = 11  # unlocked items, whose 2,048 sets are rated at once
LARGEST_SEED = 8  # items in the clusters that a search grows from


@dataclass(frozen=True)
class Choice:
    """What a search is asked. `pool` has the items to choose from; `full` has those that are locked out too."""

    pool: Sample
    full: Sample
    key: str
    kept: tuple[str, ...]
    least_per_subscale: int

    def without(self, held: np.ndarray) -> "Choice":
        """The same question, without the people in these places."""
        pool = replace(self.pool, rows=np.delete(self.pool.rows, held))
        full = pool if self.full is self.pool else replace(self.full, rows=pool.rows)
        return replace(self, pool=pool, full=full)

    def form(self, items: Form) -> Sample:
        pool = self.pool
        return pool if items == pool.items else replace(pool, scale=pool.scale.with_items(items), near=pool)

    def estimate(self, form: Sample, key: str) -> Estimate:
        if key != FULL:
            return COEFFICIENTS[key].on(form)
        checkpoint()
        try:
            return between_forms(form, self.full)
        except Unavailable as error:
            return Estimate(reason=str(error))

    def best(self) -> tuple[dict[int, Form], bool]:
        """The best form at each length, and whether every set was tried."""
        pool = self.pool
        criterion = CRITERIA[self.key]
        pool.need_items(criterion.shortest, "A short form")
        if len(pool.items) > criterion.most_items:
            raise Unavailable(
                f"This search takes up to {criterion.most_items} items, not {len(pool.items)}. Lock some out."
            )
        locked = np.array([item in self.kept for item in pool.items])
        members = np.reshape(list(membership(pool).values()), (-1, len(locked))).T
        quota = search.Quota(members.astype(float), np.minimum(self.least_per_subscale, members.sum(axis=0)))
        proven = int((~locked).sum()) <= criterion.exact_up_to
        forms = self._tried(locked, quota) if proven else self._searched(locked, quota)
        if self.key in (FULL, "alpha") and pool.scale.has_estimated_weights:
            proven = False  # the sets were rated with the pool's weights, and each form has its own
        return {length: tuple(compress(pool.items, form)) for length, form in forms.items()}, proven

    def _tried(self, locked: np.ndarray, quota: search.Quota) -> search.Forms:
        if self.key == "alpha":
            return search.best_alpha(self.pool.parts("Alpha").matrix, locked, quota)
        if self.key == FULL:
            matrix = self.pool.parts("A short form").matrix
            return search.best_correlation(matrix, scores.with_full(self.pool, self.full), locked, quota)
        refitted = quota.applied(lambda sets: np.array([self._refitted(form) for form in sets]))
        return search.try_all(refitted, locked, CRITERIA[self.key].shortest)

    def _refitted(self, form: np.ndarray) -> float:
        checkpoint()
        try:
            return COEFFICIENTS[self.key].value(self.form(tuple(compress(self.pool.items, form))))
        except Unavailable:
            return -np.inf

    def _searched(self, locked: np.ndarray, quota: search.Quota) -> search.Forms:
        pool = self.pool
        criterion = CRITERIA[self.key]
        unparcelled = replace(pool, scale=replace(pool.scale, parcels=()))
        score = quota.applied(criterion.score(unparcelled, self.full))
        if (~locked).sum() <= RATE_ALL_UP_TO:
            return search.try_all(score, locked, criterion.shortest)
        sizes = range(criterion.shortest, min(len(locked), LARGEST_SEED + 1))
        seeds = search.clusters(correlation(pool.moments.covariance), sizes)
        return search.stepwise(score, locked, criterion.shortest, seeds)
