"""Who chose each option of a multiple-choice question, and how they did on the other items."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.data.responses import Responses
from core.data.sampling import Sampling
from core.data.scale import Scale
from core.data.scoring import keyed_scores
from core.runtime.progress import checkpoint

BLANK = ""
# Right keys lie far on the other side of zero, so a modest z needs no allowance for the number of questions. The right
# answer is usually the popular one, so a rival needs less if more people chose it than the key.
CLEAR_Z_IF_POPULAR = 1.75
CLEAR_Z = 2.75
CLEAR_LEAD = 0.1  # in correlation, so that a large sample does not make much of a trifle

Coded = dict[str, tuple[tuple[str, ...], np.ndarray]]
_known: WeakKeyDictionary[Responses, Coded] = WeakKeyDictionary()


def _coded(data: Responses) -> Coded:
    """Each question's options, with `BLANK` last, and each person's place among them."""
    if data not in _known:
        found = {item: pd.factorize(np.asarray(chosen, dtype=object)) for item, chosen in data.options.items()}
        used = {item: {*map(str, names), *data.key.get(item, ())} - {BLANK} for item, (_, names) in found.items()}
        tally = Counter(option for options in used.values() for option in options)
        usual = {option for option, count in tally.items() if count >= max(len(used) / 2, 2)}
        coded = {}
        for item, (codes, names) in found.items():
            # A file lists only what was chosen. A question that is lettered like most is taken to offer their options.
            offered = used[item] | usual if 2 * len(used[item] & usual) >= len(used[item]) else used[item]
            options = (*sorted(offered, key=lambda option: (option.casefold(), option)), BLANK)
            places = pd.Index(options).get_indexer(names).astype(np.min_scalar_type(len(options)))
            coded[item] = options, places[codes]
        _known[data] = coded
    return _known[data]


def options_of(data: Responses, item: str) -> tuple[str, ...]:
    return _coded(data)[item][0][:-1]


def right_options(data: Responses, scale: Scale, item: str) -> tuple[str, ...]:
    return dict(scale.answers).get(item) or data.key.get(item, ())


def key_with(data: Responses, right: tuple[str, ...], option: str) -> list[str]:
    """The key in which `option` takes the place of the `right` ones. The other versions of an exam keep theirs."""
    if not any(notice.code == "versions_marked" for notice in data.notices):
        return [option]
    version = option.partition(": ")[0]
    return sorted([option, *(each for each in right if each.partition(": ")[0] != version)])


def credit_for_all(data: Responses, item: str) -> tuple[str, ...]:
    """The key that gives everyone the points, even for a blank."""
    return _coded(data)[item][0]


def key_in_words(right: tuple[str, ...]) -> str:
    if BLANK in right:
        return "credit for all"
    by_version = [option.partition(": ") for option in right]  # as "A: D" is option D in version A
    if len(right) > 1 and all(mark for _, mark, _ in by_version):
        return " and ".join(f"{option} in version {version}" for version, _, option in by_version)
    return " or ".join(right)


@dataclass(frozen=True, eq=False)
class Choices:
    """One question, among the people who have a score on it."""

    item: str
    options: tuple[str, ...]  # the last is `BLANK`
    right: tuple[str, ...]
    chosen: np.ndarray  # each person's place in `options`
    rest: np.ndarray  # each person's score on the other items; NaN if they answered none
    sampling: Sampling

    @lazy
    def weights(self) -> np.ndarray:
        return np.ones(len(self.chosen)) if self.sampling.weights is None else self.sampling.weights

    @lazy
    def keyed(self) -> np.ndarray:
        return np.array([option in self.right for option in self.options])

    def by_option(self, values: np.ndarray | None = None) -> np.ndarray:
        return np.bincount(self.chosen, values, len(self.options))

    @lazy
    def shares(self) -> np.ndarray:
        return self.by_option(self.weights) / (self.weights.sum() or np.nan)

    @lazy
    def _standardised(self) -> tuple[np.ndarray, np.ndarray]:
        """Weights that add up to 1 over those with a rest score, and that score as z. All 0 if it does not vary."""
        mass = self.weights * ~np.isnan(self.rest)
        rest = np.nan_to_num(self.rest)
        mass = mass / (mass.sum() or 1)
        centred = rest - mass @ rest
        sd = np.sqrt(mass @ centred**2)
        return (mass, centred / sd) if sd > 1e-9 * np.abs(rest).max(initial=0) else (0 * mass, centred)

    @lazy
    def _sums(self) -> np.ndarray:
        mass, z = self._standardised
        return np.stack([self.by_option(mass), self.by_option(mass * z)])

    @lazy
    def rest_r(self) -> np.ndarray:
        """The correlation of choosing each option with the rest score; NaN if all or none chose it."""
        return _correlation(*self._sums)

    @lazy
    def key_r(self) -> float:
        return float(_correlation(*self._sums[:, self.keyed].sum(axis=1)))

    @lazy
    def rival(self) -> int | None:
        """The option that clearly beats the key, if one does.

        Count choosing it as +1 and choosing the key as −1: that must rise with the rest score by more than
        chance. It draws on both signs of a wrong key: the abler choose the rival, and the weaker the key.
        """
        rest_r = np.where(self.keyed, 0, np.nan_to_num(self.rest_r))[:-1]
        if not self.right or rest_r.max(initial=0) < max(np.nan_to_num(self.key_r), 0) + CLEAR_LEAD:
            return None
        best = int(rest_r.argmax())
        mass, z = self._standardised
        contrast = (self.chosen == best).astype(float) - self.keyed[self.chosen]
        parts = mass * (contrast - mass @ contrast) * z
        needed = CLEAR_Z_IF_POPULAR if self.shares[best] > self.shares[self.keyed].sum() else CLEAR_Z
        return best if parts.sum() > needed * self.sampling.se(parts) else None

    def shares_by_ability(self, groups: int) -> np.ndarray:
        """Groups × options, from the lowest rest scores up. People who tie across a border are split over it."""
        known = ~np.isnan(self.rest)
        scores, place = np.unique(self.rest[known].round(9), return_inverse=True)
        tally = np.zeros((len(scores) + 1, len(self.options)))
        np.add.at(tally, (place + 1, self.chosen[known]), self.weights[known])
        below = tally.cumsum(axis=0) / (tally.sum() or np.nan)
        borders = np.linspace(0, 1, groups + 1)
        return groups * np.diff([np.interp(borders, below.sum(axis=1), each) for each in below.T]).T


def _correlation(share: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    variance = share * (1 - share)
    return covariance / np.sqrt(np.where(variance > 1e-12, variance, np.nan))


def choices_in(sample: Sample, items: Iterable[str]) -> Iterator[Choices]:
    """Of those items that are multiple-choice questions, in the scale or out of it.

    With missing answers, the rest score is the mean deviation from the items' means over those that were answered.
    """
    data = sample.data
    scale = sample.scale
    questions = [item for item in items if item in data.options]
    if not questions:
        return
    moments = sample.need_scores("The analysis of options")
    try:
        weights = sample.weights
    except Unavailable:
        weights = np.ones(len(sample.items))
    total = moments.centred @ weights
    answered = moments.answered @ np.abs(weights)
    for item in questions:
        checkpoint()
        rest = total
        size = answered
        if item in sample.items:
            place = sample.items.index(item)
            rest = total - weights[place] * moments.centred[:, place]
            size = answered - abs(weights[place]) * moments.answered[:, place]
        rest = rest / np.where(size > 1e-9 * np.abs(weights).sum(), size, np.nan)
        scored = np.flatnonzero(~np.isnan(keyed_scores(data, (item,), (), sample.rows, scale.answers)[:, 0]))
        options, chosen = _coded(data)[item]
        sampling = sample.sampling if len(scored) == sample.n else sample.sampling.take(scored)
        right = right_options(data, scale, item)
        yield Choices(item, options, right, chosen[sample.rows[scored]], rest[scored], sampling)
