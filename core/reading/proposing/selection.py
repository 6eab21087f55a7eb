"""The items of the default scale, or the reason why there is none yet."""

import math
from collections.abc import Sequence

import numpy as np

from core.common import limits
from core.common.errors import InputError
from core.common.phrases import counted
from core.reading.notices import Question, doubt, flag, reread
from core.reading.proposing import messages
from core.reading.proposing.items import Proposal
from core.reading.proposing.roles import COUNT
from core.reading.record import Reading
from core.reading.scoring.scored import Answers
from core.reading.scoring.word_sets import nearly_fits
from core.reading.table import Column, find
from core.reading.tidying.shapes import long_columns
from core.reading.tidying.transposing import people_in_columns


def chosen_items(reading: Reading, columns: Sequence[Column], answers: Answers, proposal: Proposal) -> list[str]:
    by_name = {column.name: column for column in columns}
    chosen = {name if name in by_name else find(columns, name).name for name in reading.choices.items or ()}
    _check_repeated_answers(reading)
    if waiting := [name for name in answers.waiting if name in chosen]:
        raise messages.waiting(answers, columns, waiting[0], reading.choices)
    for column in columns:
        if column.name in chosen and column.name not in answers.scored:
            raise InputError(messages.unscorable(column))
    limits.check_items(_longest_scale(chosen, proposal))
    return [name for name in answers.scored if name in chosen]


def proposed_items(reading: Reading, columns: Sequence[Column], answers: Answers, proposal: Proposal) -> list[str]:
    """The proposed items, unless a result from them would mislead."""
    items = list(proposal.items)
    choices = reading.choices
    _check_repeated_answers(reading)
    if not choices.long and choices.counts is None:
        _check_long_format(columns, proposal)
        _check_pattern_counts(reading, answers, items)
    _check_waiting(reading, columns, answers, proposal)
    if len(items) < 2:
        raise Question("too_few_items", messages.too_few(reading, columns, items))
    longest = _longest_scale(set(items), proposal)
    if longest > limits.MAX_ITEMS and not choices.transpose and (turned := people_in_columns(columns, items)):
        text = f"{turned.text} Otherwise choose fewer: the limit is {limits.MAX_ITEMS} items."
        raise Question(turned.code, text, turned.flag, cure=turned.cure)
    limits.check_items(longest)
    return items


def _longest_scale(items: set[str], proposal: Proposal) -> int:
    loose = items.difference(*proposal.blocks.values())
    return max([len(loose), *(len(items.intersection(block)) for block in proposal.blocks.values())])


def _check_waiting(reading: Reading, columns: Sequence[Column], answers: Answers, proposal: Proposal) -> None:
    """Unknown words never hold up a block that can be read. A test that awaits its key does, if it is the larger."""
    choices = reading.choices
    for words in answers.word_sets:
        if not words.ordered and any(nearly_fits(words.labels, order) for order in choices.orders):
            raise messages.waiting(answers, columns, words.columns[0], choices)
    if not answers.waiting:
        return
    likely = messages.awaited(reading, answers, columns, proposal.items)
    if likely and likely[0] in answers.multiple_choice and len(proposal.items) > 2:
        holds_up = len(likely) > len(proposal.items)
    else:
        is_readable = not proposal.by_default and len(proposal.items) > 2
        holds_up = not is_readable and len(likely) >= len(proposal.items)
    if len(proposal.items) < 2 or holds_up:
        # The shape alone says too little to ask about it first.
        if not choices.transpose and (turned := people_in_columns(columns, likely)) and turned.severity == "problem":
            raise Question(turned.code, turned.text, turned.flag, cure=turned.cure)
        raise messages.waiting(answers, columns, next(iter(likely), None), choices)


def _check_long_format(columns: Sequence[Column], proposal: Proposal) -> None:
    # A diary has a row for each person and day too, but it has a block of items in each row.
    has_scale = len(proposal.items) > 2 and not proposal.by_default
    if has_scale or not (found := long_columns(columns, proposal.items)):
        return
    shape = f"one row for each “{found[0]}” and “{found[1]}”" if len(found) > 1 else f"many rows for each “{found[0]}”"
    raise Question(
        "long_format",
        f"This looks like long format, with {shape}. Name its person, item and score columns, or choose the items if "
        "each row is a person.",
        "--long PERSON,ITEM,SCORE",
        found,
    )


def _check_pattern_counts(reading: Reading, answers: Answers, items: Sequence[str]) -> None:
    """A name such as "N" is a weak hint, and stops the reading only if the rows are a list of patterns."""
    counts = _possible_counts(reading, answers, items)
    if counts is None:
        return
    is_named_so = counts.name.lower().startswith(("freq", "count")) and (counts.numbers == 1).mean() > 0.5
    if is_named_so or _lists_patterns([answers.scored[name] for name in items]):
        raise Question(
            "pattern_counts",
            f"This looks like answer patterns, with the number of people in “{counts.name}”. Name it as the column "
            "of counts, or choose the items if each row is one person.",
            flag("counts", counts.name),
            [counts.name],
        )
    if (counts.numbers == 1).mean() > 0.5:
        text = f"Each row counts as one person. If “{counts.name}” says how many people gave its answers, say so."
        cure = reread(f"Count by “{counts.name}”", counts=counts.name)
        answers.notices.append(doubt("pattern_counts", text, flag("counts", counts.name), cure=cure))


def _possible_counts(reading: Reading, answers: Answers, items: Sequence[str]) -> Column | None:
    """A column of whole numbers that is named like a count, if hardly any row's answers repeat another's."""
    named = (column for name, column in answers.scored.items() if reading.left_out.get(name) == COUNT)
    counts = next((column for column in named if column.values[0] >= 0 and not (column.values % 1).any()), None)
    if counts is None or not items:
        return None
    rows = _patterns([answers.scored[name] for name in items])
    return counts if len(np.unique(rows, axis=0)) > 0.9 * len(rows) else None


def _check_repeated_answers(reading: Reading) -> None:
    if reading.repeats and not reading.choices.repeats:
        raise Question(
            "repeated_answers",
            f"{counted(reading.repeats.people, 'person has', 'people have')} more than one answer to the same item. "
            "Keep the first or the last, or check the person and item columns.",
            "--repeats",
        )


def _patterns(columns: Sequence[Column]) -> np.ndarray:
    return np.nan_to_num(np.column_stack([column.numbers[:2000] for column in columns]), nan=-1e9)


def _lists_patterns(columns: Sequence[Column]) -> bool:
    """Whether the rows are sorted, or fill a tenth of the possible patterns, at which people would repeat some."""
    rows = _patterns(columns)
    steps = (np.diff(key) for key in (rows[:, 0], rows[:, -1], rows.sum(axis=1)))
    in_order = any((step >= 0).all() or (step <= 0).all() for step in steps)
    return in_order or 10 * len(rows) >= math.prod(len(column.values) for column in columns)
