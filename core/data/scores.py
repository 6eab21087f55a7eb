"""The scores that one scale gives on chosen people: all that a model is fitted to."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, Self, TypeVar

import numpy as np

from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.data.moments import MatrixMoments, Moments, ScoreMoments, correlation, matrix_root
from core.data.responses import Responses
from core.data.sampling import Sampling
from core.data.scale import Options, Scale
from core.data.scoring import keyed_scores

T = TypeVar("T")
S = TypeVar("S", bound="Scores")


@dataclass(frozen=True, eq=False)
class Scores:
    """Nothing is computed until it is asked for, and then only once.

    `near` holds nearly the same items, so its fits may start ours. `calibration` is the one whose IRT fit stands in
    for ours under common calibration. A `preview` needs values and influences but no intervals of its own.
    """

    data: Responses
    scale: Scale
    options: Options
    rows: np.ndarray
    among: np.ndarray | None = None  # the group that the rows were chosen from
    near: Self | None = None
    calibration: Self | None = None
    preview: bool = False
    _outcomes: dict[Callable[..., Any], Any] = field(default_factory=dict, init=False)

    def once(self, compute: Callable[[Self], T]) -> T:
        """Remember the result of `compute`, or its reason for having none."""
        if compute not in self._outcomes:
            try:
                self._outcomes[compute] = compute(self)
            except Unavailable as error:
                self._outcomes[compute] = Unavailable(*error.args)
        outcome = self._outcomes[compute]
        if isinstance(outcome, Unavailable):
            raise Unavailable(*outcome.args)
        return outcome

    def can_stand_for(self, other: Self) -> bool:
        """Whether our fits are the very ones that `other` would make."""
        return (
            (self.data, self.scale, self.options) == (other.data, other.scale, other.options)
            and (self.near, self.calibration) == (other.near, other.calibration)
            and (other.preview or not self.preview)
            and np.array_equal(self.rows, other.rows)
        )

    @property
    def is_matrix(self) -> bool:
        return self.data.scores is None

    @property
    def n(self) -> int:
        return self.data.n if self.is_matrix else len(self.rows)

    @property
    def everyone(self) -> Sampling:
        """How all the rows of the data were sampled. An `Estimate`'s influences are of these."""
        return Sampling.of(self.data, self.options.cluster, self.options.people_weights)

    @lazy
    def sampling(self) -> Sampling:
        """How our own rows were sampled. A fit's influences are of these."""
        return self.everyone.take(self.rows)

    @lazy
    def _varying(self) -> tuple[tuple[str, ...], Moments]:
        items = self.scale.items
        data = self.data
        scale = self.scale
        if data.covariance is not None:
            varies = np.diag(data.covariance)[data.positions(items)] > 0
            signs = np.array([-1.0 if item in scale.reverse else 1.0 for item in items])
            root = matrix_root(data.covariance)[data.positions(items)] * signs[:, None]
            moments: Moments = MatrixMoments(root[varies], data.n)
        else:
            scores = keyed_scores(data, items, scale.reverse, self.rows, scale.answers)
            varies = np.fmax.reduce(scores, initial=-np.inf) > np.fmin.reduce(scores, initial=np.inf)
            moments = ScoreMoments(scores if varies.all() else scores[:, varies], self.sampling.weights)
        return tuple(item for item, keep in zip(items, varies, strict=True) if keep), moments

    @property
    def items(self) -> tuple[str, ...]:
        """The scale's items, less those that do not vary among these people."""
        return self._varying[0]

    @property
    def moments(self) -> Moments:
        return self._varying[1]

    @property
    def labels(self) -> list[str]:
        return [self.data.label(item) for item in self.items]

    @lazy
    def given_weights(self) -> np.ndarray:
        """The weights that the user gave the items: 1 for any other, and for all if a model is to estimate them."""
        given = {} if isinstance(self.scale.weights, str) else dict(self.scale.weights)
        return np.array([given.get(item, 1.0) for item in self.items])

    @lazy
    def copies(self) -> list[tuple[int, int]]:
        """The pairs of items that correlate perfectly among the people who answered both, if those are ten or more."""
        moments = self.moments
        found = []
        close = np.triu(np.abs(correlation(moments.covariance)) > 0.9, 1) & (moments.counts >= 10)
        for first, second in np.argwhere(close)[:200].tolist():
            covariance = moments.covariance[np.ix_([first, second], [first, second])]
            if isinstance(moments, ScoreMoments) and moments.has_gaps:
                scores = moments.scores[:, [first, second]]
                covariance = ScoreMoments(scores[~np.isnan(scores).any(axis=1)]).covariance
            if abs(correlation(covariance)[0, 1]) > 1 - 1e-9:
                found.append((first, second))
        return found

    def need_items(self, fewest: int, what: str) -> None:
        if self.n < 2:
            cure = "Use the available answers, not listwise deletion." if self.options.missing == "listwise" else ""
            raise Unavailable(f"{what} needs at least 2 people, and there are {self.n}. {cure}".strip())
        self.sampling.need_people(what)
        if len(self.items) < fewest:
            raise Unavailable(
                f"{what} needs at least {fewest} items that vary; this scale has {len(self.items)}. Switch more on."
            )

    def need_scores(self, what: str) -> ScoreMoments:
        if isinstance(self.moments, MatrixMoments):
            raise Unavailable(f"{what} needs each person's answers, and the data are a matrix. Load the item scores.")
        return self.moments

    def need_binary(self, what: str) -> None:
        scores = self.need_scores(what).scores
        self.need_items(3, what)
        between = ((scores > np.nanmin(scores, axis=0)) & (scores < np.nanmax(scores, axis=0))).any(axis=0)
        if between.any():
            raise Unavailable(f"{what} is for items with two scores, and “{self.labels[between.argmax()]}” has more.")


def remembered(compute: Callable[[S], T]) -> Callable[[S], T]:
    """Make a function of some scores, such as a model's fit, run once for them."""

    @wraps(compute)
    def recall(scores: S) -> T:
        return scores.once(compute)

    return recall
