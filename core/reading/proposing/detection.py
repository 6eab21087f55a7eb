"""Which columns are items, and why each of the others is not."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from core.common import limits
from core.common.phrases import quoted
from core.reading.names import find_blocks
from core.reading.proposing.evidence import UNLIKE, without_evidence
from core.reading.proposing.ranges import Range, genuine_values
from core.reading.proposing.roles import BACKGROUND, ID, MARKS, RECORD, TICK_BOX, TIME, TOTAL, certain_role, likely_role
from core.reading.scoring.scored import Answers
from core.reading.table import Column

NEEDS_ORDER, NEEDS_KEY = "word answers that need an order", "multiple choice that needs a key"
OTHER_FORMAT, UNMARKED = "another answer format than most items", "not a marked question"
_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d:\d\d")
_MOST_CATEGORIES = 12
_SAMPLE_ROWS = 300
_MOST_NEIGHBOURS = 40


def why_unscored(column: Column, answers: Answers, waiting: set[str]) -> str:
    if column.name in waiting:
        return NEEDS_KEY if column.name in answers.multiple_choice else NEEDS_ORDER
    if not column.variety:
        return "empty"
    if 0 < len(column.words) < min(len(column.values), 4):
        return f"numbers mixed with {quoted(column.words)}"
    dated = column.words and all(_DATE.search(word) for word in column.words[:5])
    return certain_role(column) or (TIME if dated else likely_role(column)) or "text"


def find_non_items(answers: Answers, settled: dict[str, str]) -> dict[str, str]:
    """The reason for each column that has scores but is not an item. Each test sees what the earlier ones kept."""
    reasons = dict(settled)
    if any(column.role == MARKS for column in answers.scored.values()):
        others = [
            column for column in answers.scored.values() if column.role != MARKS and column.name not in answers.key
        ]
        return {column.name: certain_role(column) or likely_role(column) or UNMARKED for column in others} | settled
    for test in (_by_name, _row_numbers, _single_values, _unlike_values, _totals, _other_formats, _no_evidence):
        if columns := [column for name, column in answers.scored.items() if name not in reasons]:
            reasons |= test(columns, answers)
    return reasons


def _span(column: Column, answers: Answers) -> Range:
    values = genuine_values(column.values)
    return answers.ranges.get(column.name) or (float(values[0]), float(values[-1]))


def _in_blocks(columns: Sequence[Column]) -> set[str]:
    blocks = find_blocks({column.name: column.stem for column in columns})
    return {name for block, names in blocks.items() if block != "V" for name in names}


def _by_name(columns: Sequence[Column], answers: Answers) -> dict[str, str]:
    certain = {column.name: role for column in columns if (role := certain_role(column))}
    certain |= dict.fromkeys(answers.ticks, TICK_BOX)
    rest = [column for column in columns if column.name not in certain]
    likely = {column.name: role for column in rest if column.name not in answers.key and (role := likely_role(column))}
    plain = [column for column in rest if column.name not in likely]
    totals = [name for name, role in likely.items() if role == TOTAL]
    if len(plain) < 2 or len(totals) > 2 * len(plain):
        # With little else in the table, "verbal score" and "number score" are the items.
        return certain | {name: role for name, role in likely.items() if role != TOTAL}

    spans = {_span(column, answers) for column in plain}
    lowest, highest = min(low for low, _ in spans), max(high for _, high in spans)
    whole = all(map(_is_whole, plain))
    in_blocks = _in_blocks(columns)
    numbered = sum(column.name in in_blocks for column in plain) > len(plain) / 2
    inner = {column.name for column in columns[columns.index(plain[0]) : columns.index(plain[-1])]}

    def is_item(column: Column, role: str) -> bool:
        # Among A1, A2, A3 a word for a name stands out. Among "health" and "friends", "income" does not.
        if (numbered and column.name not in in_blocks) or (whole and not _is_whole(column)):
            return False
        low, high = _span(column, answers)
        if column.name in certain:
            return role == BACKGROUND and column.name in inner and (low, high) in spans and high - low > 2
        if column.name in inner:
            return lowest <= low and high <= highest and 2 * (high - low) >= highest - lowest
        # At the edge of the table, a 0/1 column is as likely to be a group as an item.
        return (low, high) in spans and (high - low > 1 or role not in (BACKGROUND, RECORD))

    roles = certain | likely
    return {c.name: roles[c.name] for c in columns if c.name in roles and not is_item(c, roles[c.name])}


def _is_whole(column: Column) -> bool:
    return bool((column.values == column.values.round()).all())


def _row_numbers(columns: Sequence[Column], answers: Answers) -> dict[str, str]:
    def is_unique(column: Column) -> bool:
        return len(column.values) == column.filled.sum() and _is_whole(column)

    first = columns[0]
    count = len(first.values)
    if count < 5 or len(columns) < 3 or first.name in _in_blocks(columns) or not is_unique(first):
        return {}
    steps = np.diff(first.numbers[first.filled])
    rising = (steps == 1).all() or (count >= 8 and (steps > 0).all())
    return {first.name: ID} if rising or (count >= 30 and not any(map(is_unique, columns[1:]))) else {}


def _single_values(columns: Sequence[Column], answers: Answers) -> dict[str, str]:
    """Boxes that hold a number when ticked and nothing when not, beside columns that vary."""
    boxes = [column.name for column in columns if len(column.values) == 1 and column.filled.mean() < 0.9]
    varied = sum(len(column.values) > 2 for column in columns)
    return (
        dict.fromkeys(boxes, "one value only, like a tick box") if varied > 1 and len(columns[0].numbers) >= 10 else {}
    )


def _no_evidence(columns: Sequence[Column], answers: Answers) -> dict[str, str]:
    reasons = without_evidence(columns, {column.name: _span(column, answers) for column in columns})
    return {name: reason for name, reason in reasons.items() if name not in answers.key}


def _unlike_values(columns: Sequence[Column], answers: Answers) -> dict[str, str]:
    """Among ratings or marks, a column far above them or far more varied is something else, such as an age."""
    discrete = [_span(column, answers) for column in columns if len(column.values) <= _MOST_CATEGORIES]
    if len(discrete) < 2 or len(discrete) <= len(columns) / 2:
        return {}
    low, high = np.median(discrete, axis=0)
    width = max(high - low, 1)
    usual = np.median([len(column.values) for column in columns])
    in_blocks = _in_blocks(columns)
    numbered = len(in_blocks) > len(columns) / 2
    reasons = {}
    for column in columns:
        start, end = _span(column, answers)
        # An essay among short questions has many marks, but they start near zero too.
        marks = low == 0 and 0 <= start <= end / 3 and end <= 100 and (2 * column.values % 1 == 0).all()
        varied = len(column.values) > max(_MOST_CATEGORIES, 2 * usual) and not marks
        named_alike = column.name in in_blocks and end <= max(100, high)
        apart = start > high + (max(width, 10) if named_alike else max(width, 2))
        two_groups = numbered and usual > 3 and column.name not in in_blocks and _splits_in_two(column)
        if column.name not in answers.ranges and (apart or two_groups or (varied and not named_alike)):
            reasons[column.name] = UNLIKE
    return reasons


def _splits_in_two(column: Column) -> bool:
    return len(column.values) == 2 and all((column.numbers == value).sum() >= 5 for value in column.values)


def _totals(columns: Sequence[Column], answers: Answers) -> dict[str, str]:
    """Columns that are the sum or the mean of a block, of their neighbours, or of all the others."""
    if not 3 <= len(columns) <= 2 * limits.MAX_ITEMS:
        return {}
    sample = np.column_stack([column.numbers[:_SAMPLE_ROWS] for column in columns])
    scores, answered = np.nan_to_num(sample), (~np.isnan(sample)).astype(float)
    variety = np.array([len(column.values) for column in columns])
    top = np.array([column.values[-1] for column in columns])
    everything = np.arange(len(columns))
    reaches = np.append(np.arange(2, min(len(columns), _MOST_NEIGHBOURS)), len(columns))[:, None]
    blocks = [
        np.array([column.name in names for column in columns])
        for names in map(set, find_blocks({column.name: column.stem for column in columns}).values())
    ]
    reasons: dict[str, str] = {}
    for target in np.flatnonzero((variety > variety.min()) | (top > top.min())).tolist():
        rows = np.flatnonzero(answered[:, target])
        others = np.array([column.name not in reasons for column in columns]) & (everything != target)
        before = (everything >= target - reaches) & (everything < target)
        after = (everything <= target + reaches) & (everything > target)
        parts = np.vstack([before, after, others, *blocks]) & others
        # A copy of one item is no total, even if it equals the mean of two such copies.
        larger = ((variety < variety[target]) | (top < top[target]) | ~parts).all(axis=1)
        parts = parts[(parts.sum(axis=1) > 1) & (larger | (variety[target] > _MOST_CATEGORIES))]
        # A few rows rule out nearly every candidate, at little cost.
        for some, share in ((rows[:8], 0.7), (rows, 0.95)):
            if len(rows) >= 4 and len(parts):
                sums, total = scores[some] @ parts.T, sample[some, target, None]
                means = sums / np.maximum(answered[some] @ parts.T, 1)
                rounding = min(0.051, np.ptp(sample[rows, target]) / 20)
                hits = [(np.abs(made - total) <= rounding).mean(axis=0) for made in (sums, means)]
                parts = parts[np.maximum(*hits) >= share]
        if len(rows) >= 4 and len(parts):
            reasons[columns[target].name] = TOTAL
    return reasons


def _other_formats(columns: Sequence[Column], answers: Answers) -> dict[str, str]:
    """A few yes/no questions or rankings beside a long grid of ratings are not part of its scale."""
    formats = {name: words.labels for words in answers.word_sets for name in words.columns}
    sizes = Counter(formats.get(column.name) for column in columns)
    main, most = sizes.most_common(1)[0]
    spans = {_span(column, answers) for column in columns if formats.get(column.name) == main}
    return {
        column.name: OTHER_FORMAT
        for column in columns
        if 2 * sizes[formats.get(column.name)] <= most and _span(column, answers) not in spans
    }
