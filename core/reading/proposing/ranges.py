"""The lowest and highest possible score of each column."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from core.reading.names import stretches
from core.reading.proposing.codes import Range, declared_range, scale_values, stated_maximum
from core.reading.proposing.items import Proposal
from core.reading.proposing.profiles import HIGHEST_RATING, Profile, by_format, missed_answers, span
from core.reading.scoring.scored import Answers

__all__ = ["Range", "find_ranges", "into_scales", "stated_maximum"]

# A question has a maximum of its own if, with that of the others, these many higher marks would be expected.
_MISSED_MARKS = 8
# The share of people who reach a maximum that is really one.
_WELL_FILLED = 0.15
_USUAL_TOPS = (1, 2, 3, 4, 5, 6, 7, 9, 10, 100)
# If a rating ends at 4 or 6 and fewer chose that, there may be a 5 or a 7 that nobody chose.
_FEW_AT_THE_TOP = 10
_ENOUGH_COMPANY = 8


def into_scales(profiles: Sequence[Profile], proposal: Proposal, chosen: set[str]) -> list[list[Profile]]:
    """The columns that are judged together: each block, the items of no block, and every other column by itself."""
    home = {name: block for block, names in proposal.blocks.items() for name in names}
    counted = chosen.union(proposal.items)
    scales: dict[str | None, list[Profile]] = {}
    for each in profiles:
        if each.name in counted:
            scales.setdefault(home.get(each.name), []).append(each)
    alone = [each for each in profiles if each.name not in counted]
    if len(scales) > 1 and len(scales.get(None, ())) <= 2:
        alone += scales.pop(None, [])
    # A column shows too little of its range, so one that may be an item is judged in the largest block's company.
    # The block comes later, and so has the last word on its own members.
    company = max(scales.values(), key=len)[:_ENOUGH_COMPANY]
    like_items = {*proposal.items, *proposal.maybe}
    return [*([*company, each] if each.name in like_items else [each] for each in alone), *scales.values()]


def find_ranges(scales: Sequence[Sequence[Profile]], answers: Answers) -> tuple[dict[str, Range], set[str]]:
    """Each column's range, and the columns whose range has a doubtful end. What the file declares comes first."""
    ranges: dict[str, Range] = {}
    is_guess: dict[str, bool] = {}
    for scale in scales:
        known = {each.name: own for each in scale if (own := _known_range(each, answers))}
        for part in _of_one_range(_without_strays(scale)) if len(known) < len(scale) else ():
            low, high = _ends(part)
            ranges |= {each.name: (float(low), float(high)) for each in part}
            is_guess |= dict.fromkeys((each.name for each in part), _is_doubtful(part, (low, high)))
        ranges |= known
        is_guess |= dict.fromkeys(known, False)
    return ranges, {name for name, doubtful in is_guess.items() if doubtful}


def _known_range(one: Profile, answers: Answers) -> Range | None:
    """By a coding, a header or value labels. Labels such as "Agree (4)" are only those that somebody chose."""
    own = answers.ranges.get(one.name) or (None if one.name in answers.numbered else declared_range(one.column))
    return own and (float(min(own[0], one.low)), float(max(own[1], one.high)))


def _without_strays(scale: Sequence[Profile]) -> list[Profile]:
    lowest, highest = scale_values([each.column for each in scale])[[0, -1]].tolist()
    members = []
    for each in scale:
        low = lowest if each.low == 0 < lowest else each.low
        members.append(replace(each, low=low, high=max(low, min(each.high, highest))))
    return members


def _of_one_range(members: list[Profile]) -> list[list[Profile]]:
    """Questions keep their own maxima, and a stretch of ratings its own number of answers."""
    tops = Counter(each.high for each in members)
    if len(tops) == 1:
        return [members]
    lowest = span(members)[0]
    # Marks start at zero, or at the penalty for a wrong answer. Ratings from 1 may have a few zeros among them.
    if -1 <= lowest <= 0 and 2 * sum(each.low == 1 for each in members) <= len(members):
        members = [replace(each, low=min(each.low, 0)) for each in members]
        own = [each for each in members if _has_own_maximum(each, members, tops)]
        return [[each for each in members if each not in own], *([each] for each in own)]
    main, *others = by_format(members)
    apart = []
    for part in others:
        is_stretch = max(map(len, stretches(sorted(each.place for each in part)))) > 2
        if is_stretch or part[0].high > span(main)[1] or span(part)[1] <= 2:
            apart.append(part)
        else:
            main = main + part
    return [main, *apart]


def _has_own_maximum(one: Profile, members: Sequence[Profile], tops: Counter[float]) -> bool:
    highest = max(tops)
    if one.high == highest:
        return False
    if highest > 50 and one.high > highest / 2:
        return False  # Sliders end alike, though few people go to the very end.
    if 2 * tops[highest] < len(members) and highest > 4:
        return highest not in (5, 6, 10) or one.people >= 50 or 2 * min(tops) <= highest
    if one.high == highest - 1 and highest > 2 and one.count(one.high) < _WELL_FILLED * len(one.sample):
        return False  # A rare symptom, which nobody rated at the top.
    higher = [each for each in members if each.high > one.high]
    return missed_answers([one], higher) >= _MISSED_MARKS


def _ends(part: Sequence[Profile]) -> Range:
    low, high = span(part)
    if len(part) > 1 and 1 < low <= 3 < high <= HIGHEST_RATING and all(each.is_rating for each in part):
        return 1.0, high  # Ratings start at 1, whether or not somebody chose that.
    return low, max(high, 1.0) if low == 0 else high


def _is_doubtful(part: Sequence[Profile], ends: Range) -> bool:
    low, high = span(part)
    if low == -high:
        return False
    if low not in (0, 1) or high not in _USUAL_TOPS:
        return True
    return ends in ((1, 4), (1, 6)) and sum(each.count(high) for each in part) < _FEW_AT_THE_TOP
