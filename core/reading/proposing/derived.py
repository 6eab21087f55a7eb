"""Columns that were computed from others, known by their values."""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np

from core.reading.proposing.blocks import Block
from core.reading.proposing.profiles import Profile
from core.reading.proposing.roles import TOTAL
from core.reading.table import Column

SUMMARY = "a summary of other columns"
COPY = "a recoded copy of another column"
DIFFERENCE = "a difference of two other columns"
_ROWS = 300
# A few rows rule out nearly every candidate, at little cost.
_FIRST_ROWS = 8
# Somebody may have corrected a few cells after the column was computed.
_AGREEING = 0.95
_AGREEING_BY_HAND = 0.75
# An exact sum is no accident in four rows. An item equals the others' median in some 70% of the rows where they
# differ, and so in 25 such rows once in 1,000 times, with one miss allowed.
_ROWS_FOR_SUM = 4
_ROWS_FOR_MEDIAN = 25
# Two columns of three or more values divide these many people alike only if one is a copy.
_ROWS_FOR_COPY = 20
_ROWS_FOR_LINEAR_COPY = 10
# Beyond these, a column is compared with the nearest blocks only.
_MOST_BLOCKS = 30


def find_copies(columns: Sequence[Column]) -> dict[str, str]:
    """The original of each column that has an earlier one's answers under other codes, such as `q2_r` or `q2.factor`.

    An item that simply stands twice is no such copy: it is counted, and the analysis points it out.
    """
    alike: dict[bytes, list[Column]] = {}
    copies = {}
    first_of_header: dict[str, Column] = {}
    for column in columns:
        namesake = first_of_header.setdefault(column.header or column.name, column)
        if namesake is not column and _is_recoded_by_hand(column, namesake):
            copies[column.name] = namesake.name
            continue
        if column.variety < 2 or (pattern := _pattern(column)) is None:
            continue
        earlier = alike.setdefault(pattern, [])
        if original := next((other for other in earlier if _is_copy(column, other)), None):
            copies[column.name] = original.name
        elif len(earlier) < _MOST_BLOCKS:
            earlier.append(column)
    return copies


def _is_recoded_by_hand(column: Column, original: Column) -> bool:
    """Whether most answers are shifted or mirrored. A second occasion under the same header has the same answers."""
    both = ~np.isnan(column.numbers) & ~np.isnan(original.numbers)
    own = column.numbers[both]
    other = original.numbers[both]
    if len(own) < _ROWS_FOR_COPY:
        return False
    recoded = max(np.unique(made, return_counts=True)[1].max() for made in (own - other, own + other))
    return recoded >= max(_AGREEING_BY_HAND * len(own), 2 * (own == other).sum())


def _pattern(column: Column) -> bytes | None:
    """Which of the first rows have equal answers. None if all differ, as any two measurements do."""
    cells = column.numbers[:_ROWS] if column.codes is None else column.categories()[0][:_ROWS].astype(float)
    _, first, inverse = np.unique(cells, return_index=True, return_inverse=True)
    return first[inverse].tobytes() if 2 * len(first) <= len(cells) else None


def _is_copy(column: Column, original: Column) -> bool:
    own = column.categories()[0]
    other = original.categories()[0]
    if not np.array_equal(own, other) and len(np.unique(own * (other.max() + 2) + other)) > len(np.unique(own)):
        return False
    shorter, longer = sorted((column.name, original.name), key=len)
    before, found, after = longer.partition(shorter)
    if found and (len(shorter) > 1 or not (before[-1:] + after[:1]).isalpha()) and not after[:1].isdigit():
        return True
    recoded = not np.array_equal(column.numbers, original.numbers, equal_nan=True)
    # Two rare answers may coincide by chance, so only the others count.
    telling = (own >= 0).sum() - np.bincount(own[own >= 0]).max()
    signs = () if column.words or original.words else (-1, 1)
    is_linear = any(np.nanstd(column.numbers + sign * original.numbers) == 0 for sign in signs)
    return recoded and column.variety > 2 and telling >= (_ROWS_FOR_LINEAR_COPY if is_linear else _ROWS_FOR_COPY)


def find_summaries(profiles: Sequence[Profile], blocks: Sequence[Block]) -> dict[str, str]:
    """The reason for each column that is the sum, mean, median or mode of a block, or a difference of two blocks."""
    home = {each: block for block in blocks for each in block.members}
    reasons = {each.name: DIFFERENCE for block in blocks if _is_a_difference(block, blocks) for each in block.members}
    for target in _suspects(profiles, home):
        for parts in _sources(target, profiles, blocks, home.get(target)):
            parts = [each for each in parts if each is not target and each.name not in reasons]
            if len(parts) > 1 and (reason := _how_derived(target, parts)):
                reasons[target.name] = reason
                break
    return reasons


def _is_a_difference(block: Block, blocks: Sequence[Block]) -> bool:
    """Whether the block holds the changes from one block to another, going by its first and last column."""
    if not any(each.low < 0 for each in block.members):
        return False
    earlier = [other for other in blocks if other.members[0].place < block.members[0].place]
    alike = [other for other in earlier if len(other.members) == len(block.members)]
    ends = {each: _scores([each.members[0], each.members[-1]], slice(_ROWS)) for each in [block, *alike[:_MOST_BLOCKS]]}
    own = ends.pop(block)
    given = ~np.isnan(own)
    agreeing = (np.isclose(after - before, own)[given].mean() for after, before in permutations(ends.values(), 2))
    return given.any() and any(share >= _AGREEING for share in agreeing)


def _suspects(profiles: Sequence[Profile], home: dict[Profile, Block]) -> Iterator[Profile]:
    """All but the members of a named block of ratings. From the last to the first: a mode may follow a median."""
    for each in reversed(profiles):
        block = home.get(each)
        if len(each.column.values) < 2 or each.labels:
            continue
        if block is None:
            yield each
        elif each.is_rating:
            at_an_end = each in block.members[:1] + block.members[-4:]
            yield from [each] if at_an_end and not block.stem else []
        elif not block.stem or len(block.members) < 10 or each is block.members[-1]:
            yield each


def _sources(
    target: Profile, profiles: Sequence[Profile], blocks: Sequence[Block], own: Block | None
) -> Iterator[list[Profile]]:
    nearest = sorted(blocks, key=lambda block: abs(block.members[-1].place - target.place))[:_MOST_BLOCKS]
    yield from (block.members for block in nearest)
    if 1 < len(blocks) <= _MOST_BLOCKS:
        yield [each for block in blocks for each in block.members]
    if own is not None or target.is_whole:
        # The items may be followed by several summaries, and a subtotal follows its own few items.
        before = [each for each in (own.members if own else profiles) if each.place < target.place]
        yield from (before[:-skipped] for skipped in (1, 2, 3))
        if not target.is_rating or own is None:
            yield from (before[-count:] for count in range(2, min(len(before), 12) + 1))


def _how_derived(target: Profile, parts: Sequence[Profile]) -> str | None:
    rows = np.flatnonzero(target.column.filled)[:_ROWS]
    if len(rows) < _ROWS_FOR_SUM:
        return None
    first = rows[:_FIRST_ROWS]
    if max(hits.mean() for hits in _matches(target, _scores(parts, first), first).values()) < 0.7:
        return None
    scores = _scores(parts, rows)
    own = target.column.numbers[rows]
    # A copy of one item is no total, even if it equals the mean of two such copies.
    if (scores == own[:, None]).all(axis=0).any():
        return None
    differing = np.fmax.reduce(scores, axis=1) > np.fmin.reduce(scores, axis=1)
    matches = _matches(target, scores, rows)
    exact = [matches.pop(kind) for kind in ("sum", "mean") if kind in matches]
    # Among rare 0/1 answers, one item often equals the sum of the others.
    is_binary = target.high <= 1 and target.is_whole
    if not is_binary and differing.sum() >= _ROWS_FOR_SUM and any(hits.mean() >= _AGREEING for hits in exact):
        return TOTAL
    if len(parts) < 3 or len(target.column.values) < 3 or differing.sum() < _ROWS_FOR_MEDIAN:
        return None
    return SUMMARY if any(hits[differing].mean() >= _AGREEING for hits in matches.values()) else None


def _scores(parts: Sequence[Profile], rows: np.ndarray | slice) -> np.ndarray:
    return np.array([each.column.numbers[rows] for each in parts]).T


def _matches(target: Profile, scores: np.ndarray, rows: np.ndarray) -> dict[str, np.ndarray]:
    """For each kind of summary, the rows in which the target is that summary of the scores."""
    own = target.column.numbers[rows]
    sums = np.nansum(scores, axis=1)
    answered = (~np.isnan(scores)).sum(axis=1)
    means = sums / np.maximum(answered, 1)
    rounding = min(0.051, (target.high - target.low) / 20)
    matches = {"sum": np.abs(sums - own) <= rounding}
    if not target.is_whole or not target.is_rating:
        matches["mean"] = np.abs(means - own) <= rounding
    if target.is_rating or not (2 * own % 1).any():
        below = (scores < own[:, None]).sum(axis=1)
        above = (scores > own[:, None]).sum(axis=1)
        matches["rounded mean"] = np.abs(means - own) <= 0.5
        matches["median"] = 2 * np.maximum(below, above) <= answered
    if target.is_rating:
        values = target.column.values[:, None, None]
        matches["mode"] = (scores == own[:, None]).sum(axis=1) >= (scores == values).sum(axis=2).max(axis=0)
    return matches
