"""What a column's answers are like, and which columns share an answer format."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.common.lazy import lazy
from core.reading.names import stretches
from core.reading.proposing.codes import own_range
from core.reading.scoring.scored import Answers
from core.reading.table import Column

# The longest usual rating runs from 0 to 10, or from 1 to 11.
HIGHEST_RATING = 11
# With fewer people, a correlation says nothing.
FEWEST_PEOPLE = 20
# These many rows and columns settle any question asked here.
_ENOUGH_PEOPLE = 2000
_ENOUGH_COLUMNS = 30
# A few imputed means do not make a rating a measurement.
_WHOLE_SHARE = 0.8
# How many higher answers must be expected, where there are none, to show that a column's format ends lower. Items
# differ in how high they run, so all three are far beyond chance. Coded background questions stand at the edges.
_MISSED_BY_ONE = 30
_MISSED_BY_STRETCH = 20
MISSED_AT_EDGE = 10
# A reverse-keyed item among items that everyone endorses has low answers only, so the others' odds count only so far.
_MOST_ODDS = 1.5


@dataclass(frozen=True, eq=False)
class Profile:
    """A scored column, its place among those, its lowest and highest answer, and its word answers if it had any."""

    column: Column
    place: int
    low: float
    high: float
    labels: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def people(self) -> int:
        return len(self.column.numbers)

    @lazy
    def sample(self) -> np.ndarray:
        """Evenly spread rows. R writes a kind of NaN on which arithmetic warns, so gaps are written anew."""
        numbers = self.column.numbers[:: self.people // _ENOUGH_PEOPLE + 1]
        return np.where(np.isnan(numbers), np.nan, numbers)

    @lazy
    def is_whole(self) -> bool:
        if not (self.column.values % 1).any():
            return True
        given = self.sample[~np.isnan(self.sample)]
        return bool((given % 1 == 0).sum() > _WHOLE_SHARE * len(given))

    @lazy
    def is_rating(self) -> bool:
        """Whether the answers are a few whole or half numbers, as ratings, marks and codes are."""
        in_steps = self.is_whole or not (self.column.values % 0.5).any()
        return bool(self.labels) or (in_steps and max(-self.low, self.high) <= HIGHEST_RATING)

    def count(self, value: float) -> int:
        return int((self.sample == value).sum())

    def count_above(self, value: float) -> int:
        return int(((self.sample > value) & (self.sample <= self.high)).sum())


def profiles_of(answers: Answers) -> list[Profile]:
    """One for each column that has scores."""
    # Numbers between two worded ends have the format of plain numbers.
    worded = [words for words in answers.word_sets if not any(map(str.isdecimal, words.labels))]
    labels = {name: words.labels for words in worded for name in words.columns}
    profiles = []
    for place, (name, column) in enumerate(answers.scored.items()):
        low, high = answers.ranges.get(name) or own_range(column)
        profiles.append(Profile(column, place, low, high, labels.get(name, ())))
    return profiles


def span(profiles: Sequence[Profile]) -> tuple[float, float]:
    return min(each.low for each in profiles), max(each.high for each in profiles)


def in_file_order(profiles: Sequence[Profile]) -> list[Profile]:
    return sorted(profiles, key=lambda each: each.place)


def neighbours(profiles: Sequence[Profile]) -> list[list[Profile]]:
    """The columns, cut wherever another scored column stands between them."""
    by_place = {each.place: each for each in profiles}
    return [[by_place[place] for place in stretch] for stretch in stretches(sorted(by_place))]


def by_format(profiles: Sequence[Profile]) -> list[list[Profile]]:
    """The columns of each answer format, the largest set first. All measurements count as one format."""
    kinds: dict[tuple[bool, tuple[str, ...]], list[Profile]] = {}
    for each in profiles:
        kinds.setdefault((each.is_rating, each.labels), []).append(each)
    parts = []
    for (is_rating, labels), members in kinds.items():
        parts += _by_highest_answer(members) if is_rating and not labels else [members]
    return sorted(parts, key=len, reverse=True)


def _by_highest_answer(ratings: list[Profile]) -> list[list[Profile]]:
    tops = sorted((each.high for each in ratings), reverse=True)
    if tops[0] == tops[-1]:
        return [ratings]
    # The top of the main format is one that two columns reach, and a fifth of them.
    top = tops[max(1, len(tops) // 5)]
    reaching = [each for each in ratings if each.high == top]
    other = {each for each in ratings if each.high > top and _runs_higher(each, reaching)}
    for level in sorted({high for high in tops if high < top}, reverse=True):
        higher = [each for each in ratings if each.high > level]
        for places in stretches(place for place, each in enumerate(ratings) if each.high <= level):
            stretch = [ratings[place] for place in places]
            if len(stretch) > 2 and missed_answers(stretch, higher) >= _MISSED_BY_STRETCH:
                other.update(stretch)
    for places in stretches(place for place, each in enumerate(ratings) if each.high < top):
        at_edge = places[0] == 0 or places[-1] == len(ratings) - 1
        least = MISSED_AT_EDGE if at_edge and ratings[0].people >= FEWEST_PEOPLE else _MISSED_BY_ONE
        other.update(ratings[place] for place in places if missed_answers([ratings[place]], reaching) >= least)
    main = [each for each in ratings if each not in other]
    return [main, *_by_highest_answer(in_file_order(list(other)))] if other else [main]


def _runs_higher(one: Profile, usual: Sequence[Profile]) -> bool:
    """Whether the column has a longer format than the others. A stray answer or two does not show that."""
    top = usual[0].high
    if one.count_above(top) <= max(2, len(one.sample) // 50):
        return False
    return one.high > top + 2 or missed_answers(usual, [one]) >= _MISSED_BY_STRETCH


def missed_answers(lower: Sequence[Profile], higher: Sequence[Profile]) -> float:
    """How many answers the `lower` columns would have above their highest one, if they had the format of `higher`.

    A rating that few endorse tails off, while the last category of a shorter format is well filled.
    """
    top = span(lower)[1]
    compared = higher[:_ENOUGH_COLUMNS]
    odds = sum(each.count_above(top) for each in compared) / max(sum(each.count(top) for each in compared), 1)
    return sum(each.count(top) for each in lower) * min(odds, _MOST_ODDS)


def have_one_span(measurements: Sequence[Profile]) -> bool:
    """Whether most of the columns cover most of what they span together, as sliders from 0 to 100 do."""
    low, high = span(measurements)
    return float(np.quantile([each.high - each.low for each in measurements], 0.25)) >= 0.7 * (high - low)


def correlates(one: Profile, block: Sequence[Profile], least: float) -> bool:
    """Whether the column correlates with the block's first component by `least`, and by 2.5 standard errors."""
    scores = _standardised([one, *block])
    own = scores[:, 0]
    others = scores[:, 1:]
    component = others @ np.linalg.eigh(others.T @ others)[1][:, -1]
    correlation = abs(own @ component) / max(float(np.linalg.norm(component)), 1e-12)
    return bool(correlation > max(least, 2.5 / np.sqrt(len(own))))


def cohere(profiles: Sequence[Profile]) -> bool:
    """Whether the first eigenvalue is beyond that of noise, and beyond that of a mean correlation of .15."""
    scores = _standardised(profiles)
    people, count = scores.shape
    of_noise = (1 + np.sqrt(count / people)) ** 2
    of_weak_scale = 1 + 0.15 * (min(count, 8) - 1)
    return bool(np.linalg.eigvalsh(scores.T @ scores)[-1] > max(of_noise, of_weak_scale))


def _standardised(profiles: Sequence[Profile]) -> np.ndarray:
    """Of unit length, with zero for a missing answer. Ranks keep a code such as 99 from deciding."""
    ranks = pd.DataFrame(np.column_stack([each.sample for each in profiles[:_ENOUGH_COLUMNS]])).rank()
    centred = (ranks - ranks.mean()).fillna(0).to_numpy()
    return centred / np.maximum(np.linalg.norm(centred, axis=0), 1e-12)
