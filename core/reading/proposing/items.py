"""The one place that decides which columns are items, and says why each of the others is not.

Blocks come first. What a name or the values show to be something else is set aside, and the rest is searched for
blocks. Their members are the items. A column outside them is not counted, and is offered if it might be an item.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from core.common.phrases import quoted
from core.reading.names import find_blocks, titles
from core.reading.proposing.blocks import Block, find_scales
from core.reading.proposing.derived import COPY, find_copies, find_summaries
from core.reading.proposing.profiles import (
    MISSED_AT_EDGE,
    Profile,
    cohere,
    correlates,
    in_file_order,
    missed_answers,
    span,
)
from core.reading.proposing.roles import (
    BACKGROUND,
    ID,
    MARKS,
    RECORD,
    TICK_BOX,
    TIME,
    TOTAL,
    certain_role,
    likely_role,
    role_of_name,
)
from core.reading.scoring.scored import Answers
from core.reading.table import Column

NEEDS_ORDER = "word answers that need an order"
NEEDS_KEY = "multiple choice that needs a key"
UNSURE = "answers like the items', but in none of their blocks"
OTHER_FORMAT = "another answer format than the items"
UNLIKE = "values unlike those of the items"
UNMARKED = "not a marked question"
TICKS_OR_RANKS = "tick boxes, ranks or codes beside ratings"
ONE_VALUE = "one value only, like a tick box"
_FEW_QUESTIONS = 5
_LEAST_TO_BE_LIKELY = 0.3
_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d:\d\d")


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """What the reader takes each column for.

    Attributes
    ----------
    items : the columns that are counted
    maybe : the columns that might be items, and are not counted
    likely : those of them that touch a block of their format, or correlate with one
    blocks : the proposed scales
    doubtful : those that rest on position and format alone, beside scales with names or with more answers
    occasions : each item's wave, where blocks differ only by that
    reasons : why each column that is not counted is not
    by_default : whether nothing marks the items as a scale, except that the table has nothing better
    """

    items: tuple[str, ...]
    reasons: Mapping[str, str]
    maybe: tuple[str, ...] = ()
    likely: tuple[str, ...] = ()
    blocks: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    doubtful: tuple[str, ...] = ()
    occasions: Mapping[str, str] = field(default_factory=dict)
    by_default: bool = False


def propose(
    columns: Sequence[Column],
    answers: Answers,
    profiles: Sequence[Profile],
    settled: Mapping[str, str],
    known: Sequence[str] | None = None,
) -> Proposal:
    """`settled` holds the reasons that the user's choices give, and `known` the items of long format."""
    if known is not None:
        proposal = _known_items(answers, set(known), "describes the person")
    elif marked := {name for name, column in answers.scored.items() if column.role == MARKS}:
        proposal = _known_items(answers, (marked | answers.key.keys()) - settled.keys(), UNMARKED)
    else:
        proposal = _by_blocks(answers, [each for each in profiles if each.name not in settled])
    waiting = set(answers.waiting)
    reasons = {c.name: _why_unscored(c, answers, waiting) for c in columns if c.name not in answers.scored}
    if waiting:
        counted = [answers.scored[name] for name in proposal.items]
        twins = find_copies([*counted, *(column for column in columns if column.name in waiting)])
        reasons |= {name: COPY for name in waiting if twins.get(name) in proposal.items}
    reasons |= {**proposal.reasons, **settled}
    return replace(proposal, reasons={c.name: reasons[c.name] for c in columns if c.name in reasons})


def _known_items(answers: Answers, known: set[str], otherwise: str) -> Proposal:
    items = {name: column.stem for name, column in answers.scored.items() if name in known}
    reasons = {
        name: certain_role(column) or likely_role(column) or otherwise
        for name, column in answers.scored.items()
        if name not in known
    }
    return Proposal(items=tuple(items), blocks=find_blocks(items), reasons=reasons)


def _by_blocks(answers: Answers, everything: list[Profile]) -> Proposal:
    keyed = [each for each in everything if each.name in answers.key]
    candidates = [each for each in everything if each.name not in answers.key]
    reasons = dict.fromkeys(answers.ticks, TICK_BOX) | _by_name(candidates) | _row_numbers(candidates)
    candidates = _without(candidates, reasons)
    reasons |= dict.fromkeys(find_copies([each.column for each in candidates]), COPY) | _single_values(candidates)
    candidates = _without(candidates, reasons)

    # It takes blocks to know their summaries, and the blocks may be better without those.
    blocks = find_scales(candidates)
    if summaries := find_summaries(candidates, blocks):
        reasons |= summaries
        blocks = find_scales(_without(candidates, reasons))
    if keyed:
        blocks = _keyed_blocks(keyed, _without(candidates, reasons), blocks)
    for block in blocks:
        if block.members[0] not in keyed and (reason := _why_no_scale(block, blocks)):
            reasons |= {each.name: reason for each in block.members}
    blocks = [block for block in blocks if block.members[0].name not in reasons]

    counted = {each for block in blocks for each in block.members}
    outside = [each for each in _without(candidates, reasons) if each not in counted] if blocks else []
    reasons |= {each.name: _why_outside(each, blocks) for each in outside}
    scales = _named(blocks)
    return Proposal(
        items=tuple(each.name for each in _without(everything, reasons)),
        reasons=reasons,
        maybe=tuple(each.name for each in outside if reasons[each.name] in (UNSURE, OTHER_FORMAT)),
        likely=tuple(each.name for each in outside if reasons[each.name] == UNSURE and _is_likely(each, blocks)),
        blocks={name: tuple(each.name for each in block.members) for name, block in scales.items()},
        doubtful=tuple(name for name, block in scales.items() if _is_doubtful(block, blocks)),
        occasions=_occasions(blocks),
        by_default=all(block.by_default for block in blocks),
    )


def _is_doubtful(block: Block, blocks: Sequence[Block]) -> bool:
    if not block.by_position or len(blocks) == 1:
        return False
    others_have_names = any(not other.by_position and not other.by_default for other in blocks)
    return others_have_names or bool(np.ptp(span(block.members)) <= 1)


def _without(profiles: Sequence[Profile], reasons: Mapping[str, str]) -> list[Profile]:
    return [each for each in profiles if each.name not in reasons]


def _named(blocks: Sequence[Block]) -> dict[str, Block]:
    """A table that is one list of items, without a name, has no scales to tell apart."""
    if len(blocks) == 1 and not blocks[0].stem:
        return {}
    return dict(zip(titles([block.as_names() for block in blocks]), blocks, strict=True))


def _keyed_blocks(keyed: list[Profile], others: Sequence[Profile], blocks: Sequence[Block]) -> list[Block]:
    """What a key marks is the test, with any marks that are numbered along with it. Other scales must be plain ones."""
    marks = in_file_order([*keyed, *(each for each in others if each.low == 0 and not each.labels)])
    by_name = {each.name: each for each in marks}
    named = find_blocks({each.name: each.column.stem for each in marks})
    tests = [Block([by_name[name] for name in names], stem) for stem, names in named.items()]
    tests = [test for test in tests if any(each in keyed for each in test.members)]
    taken = {each for test in tests for each in test.members}
    if not taken.issuperset(keyed):
        taken.update(keyed)
        tests = [Block(in_file_order(list(taken)))]
    return tests + [block for block in blocks if not block.by_default and taken.isdisjoint(block.members)]


def _by_name(profiles: Sequence[Profile]) -> dict[str, str]:
    """A name that an item could have, such as "income", is not enough: the column's values and place decide."""
    certain = {each.name: role for each in profiles if (role := certain_role(each.column))}
    likely = {each.name: role for each in profiles if each.name not in certain and (role := likely_role(each.column))}
    if not certain and not likely:
        return {}
    plain = [each for each in profiles if each.name not in certain and each.name not in likely]
    totals = [name for name, role in likely.items() if role == TOTAL]
    if len(plain) < 2 or len(totals) > 2 * len(plain):
        # With little else in the table, "verbal score" and "number score" are the items.
        return certain | {name: role for name, role in likely.items() if role != TOTAL}

    stems = {each.name: each.column.stem for each in profiles if each.name not in certain}
    templated = {name for names in find_blocks(stems).values() for name in names}
    by_place = {each.place: each for each in plain}

    def is_item(one: Profile, role: str) -> bool:
        # Among A1, A2, A3 a word for a name stands out. Among "health" and "friends", "income" does not.
        near = [by_place[place] for place in range(one.place - 2, one.place + 3) if place in by_place]
        near = [each for each in near if (each.name in templated) == (one.name in templated)]
        near = [each for each in near if each.is_rating == one.is_rating and each.labels == one.labels]
        if not near or one.is_whole != near[0].is_whole:
            return False
        low, high = span(near)
        same_span = (one.low, one.high) == (low, high)
        inside = near[0].place < one.place < near[-1].place
        if one.name in certain:
            return role == BACKGROUND and inside and same_span and high - low > 2
        if inside:
            return low <= one.low and one.high <= high and 2 * (one.high - one.low) >= high - low
        # At the edge, a 0/1 column is as likely to be a group as an item.
        return same_span and (high - low > 1 or role not in (BACKGROUND, RECORD))

    roles = certain | likely
    return {one.name: roles[one.name] for one in profiles if one.name in roles and not is_item(one, roles[one.name])}


def _row_numbers(profiles: Sequence[Profile]) -> dict[str, str]:
    """A first column of whole numbers that all differ, and that rise or stand out by that."""

    def is_unique(one: Profile) -> bool:
        return one.is_whole and len(one.column.values) == one.column.filled.sum()

    if len(profiles) < 3 or (count := len(profiles[0].column.values)) < 5 or not is_unique(first := profiles[0]):
        return {}
    if first.name[-1] == "1" and first.name != "V1" and first.name[:-1] + "2" == profiles[1].name:
        return {}
    steps = np.diff(first.column.numbers[first.column.filled])
    rising = (steps == 1).all() or (count >= 8 and (steps > 0).all())
    return {first.name: ID} if rising or (count >= 30 and not any(map(is_unique, profiles[1:]))) else {}


def _single_values(profiles: Sequence[Profile]) -> dict[str, str]:
    """Boxes that hold a number only when ticked; and a consent, which would make those count who left after it."""
    constant = [each for each in profiles if len(each.column.values) == 1]
    varied = [each for each in profiles if len(each.column.values) > 1]
    if not constant or len(varied) < 2 or constant[0].people < 10:
        return {}
    answered = np.any([each.column.filled for each in varied], axis=0)
    blocks = find_blocks({each.name: each.column.stem for each in profiles}).values()
    names = {each.name for each in varied}
    among_items = {name for block in blocks if 2 * len(names.intersection(block)) > len(block) for name in block}
    return {
        each.name: ONE_VALUE
        for each in constant
        if (each.column.filled & ~answered).any()
        or (each.name not in among_items and each.column.filled.sum() < 0.9 * answered.sum())
    }


def _why_no_scale(block: Block, blocks: Sequence[Block]) -> str | None:
    """Beside ratings, a block may hold tick boxes, ranks, codes, times or computed scores."""
    if len(blocks) == 1:
        return None
    members = block.members
    if not members[0].is_rating and (role := role_of_name(block.stem)) in (TIME, RECORD, TOTAL):
        return role
    if _has_fixed_sum(members):
        reason = TICKS_OR_RANKS
        fewest_ratings = 1
    elif not any(each.is_whole or each.is_rating for each in members):
        reason = UNLIKE
        fewest_ratings = len(members) + 1
    elif _are_ticks_or_codes(members):
        reason = TICKS_OR_RANKS
        fewest_ratings = len(members)
    else:
        return None
    others = (other.members for other in blocks if other is not block and other.members[0].is_rating)
    ratings = sum(len(other) for other in others if np.ptp(span(other)) > 2 and not _has_fixed_sum(other))
    return reason if ratings >= fewest_ratings else None


def _has_fixed_sum(members: Sequence[Profile]) -> bool:
    """As ranks have, and percentages."""
    if len(members) < 3:
        return False
    sums = np.sum([each.sample[:200] for each in members], axis=0)
    sums = sums[~np.isnan(sums)]
    is_usual_sum = len(sums) > 4 and np.median(sums) in (100, len(members) * (len(members) + 1) / 2)
    return bool(is_usual_sum and (sums == np.median(sums)).mean() > 0.9)


def _are_ticks_or_codes(members: Sequence[Profile]) -> bool:
    """Answers of two kinds, or a few questions with assorted codes, that do not go together."""
    low, high = span(members)
    formats = Counter((each.low, each.high) for each in members)
    assorted = high <= 3 and len(members) <= _FEW_QUESTIONS and 2 * max(formats.values()) <= len(members)
    if high - low > 1 and not assorted:
        return False
    if len(members) < 3 or not cohere(members):
        return True
    # Dummies for the levels of one variable go together too, but negatively.
    scores = np.nan_to_num([each.sample for each in members], nan=low)
    return len(members) <= _FEW_QUESTIONS and scores.sum(axis=0).var() < scores.var(axis=1).sum()


def _why_outside(one: Profile, blocks: Sequence[Block]) -> str:
    if _like_blocks(one, blocks):
        return UNSURE
    could_be_rating = one.is_rating and len(one.column.values) > 2 and one.low <= 3
    return OTHER_FORMAT if could_be_rating else UNLIKE


def _is_likely(one: Profile, blocks: Sequence[Block]) -> bool:
    like = _like_blocks(one, blocks)
    return any(_distance(one, members) <= 1 or correlates(one, members, _LEAST_TO_BE_LIKELY) for members in like)


def _like_blocks(one: Profile, blocks: Sequence[Block]) -> list[list[Profile]]:
    """Those of the two nearest blocks whose format the column has."""
    nearest = sorted((block.members for block in blocks), key=lambda members: _distance(one, members))
    return [members for members in nearest[:2] if _has_format_of(one, members)]


def _distance(one: Profile, members: Sequence[Profile]) -> int:
    return max(members[0].place - one.place, one.place - members[-1].place, 0)


def _has_format_of(one: Profile, members: Sequence[Profile]) -> bool:
    low, high = span(members)
    if one.labels != members[0].labels or one.is_whole != members[0].is_whole:
        return False
    if not members[0].is_rating:
        return low - (high - low) / 2 <= one.low and one.high <= high + (high - low) / 2 and not one.is_rating
    return low <= one.low and one.high <= high and missed_answers([one], members) < MISSED_AT_EDGE


def _occasions(blocks: Sequence[Block]) -> dict[str, str]:
    waves = Counter(block.stem for block in blocks if block.wave)
    return {each.name: block.wave for block in blocks if block.wave and waves[block.stem] > 1 for each in block.members}


def _why_unscored(column: Column, answers: Answers, waiting: set[str]) -> str:
    if column.name in waiting:
        return NEEDS_KEY if column.name in answers.multiple_choice else NEEDS_ORDER
    if not column.variety:
        return "empty"
    if 0 < len(column.words) < min(len(column.values), 4):
        return f"numbers mixed with {quoted(column.words)}"
    dated = column.words and all(_DATE.search(word) for word in column.words[:5])
    return certain_role(column) or (TIME if dated else likely_role(column)) or "text"
