"""The items of the default scale, or the reason why there is none yet."""

from collections.abc import Sequence

import numpy as np

from core.common import limits
from core.common.errors import InputError
from core.common.phrases import counted
from core.reading.notices import Question, flag
from core.reading.proposing import messages
from core.reading.proposing.roles import COUNT
from core.reading.record import Reading
from core.reading.scoring.scored import Answers
from core.reading.scoring.word_sets import nearly_fits
from core.reading.table import Column, find
from core.reading.tidying.shapes import long_columns
from core.reading.tidying.transposing import people_in_columns


def chosen_items(reading: Reading, columns: Sequence[Column], answers: Answers) -> list[str]:
    chosen = [find(columns, name).name for name in reading.choices.items or ()]
    _check_repeated_answers(reading)
    if waiting := [name for name in answers.waiting if name in chosen]:
        raise messages.waiting(answers, columns, waiting[0], reading.choices)
    for column in columns:
        if column.name in chosen and column.name not in answers.scored:
            raise InputError(messages.unscorable(column))
    limits.check_items(len(set(chosen)))
    return [name for name in answers.scored if name in chosen]


def detected_items(reading: Reading, columns: Sequence[Column], answers: Answers) -> list[str]:
    """The columns that look like items, unless a result from them would mislead."""
    items = [name for name in answers.scored if name not in reading.left_out]
    choices = reading.choices
    _check_repeated_answers(reading)
    for words in answers.word_sets:
        if not words.ordered and any(nearly_fits(words.labels, order) for order in choices.orders):
            raise messages.waiting(answers, columns, words.columns[0], choices)
    likely = messages.awaited(answers, columns)
    if answers.waiting and (len(items) < 2 or len(likely) >= len(items)):
        raise messages.waiting(answers, columns, next(iter(likely), None), choices)
    if columns and not choices.long and choices.counts is None:
        if pair := long_columns(columns, items):
            raise Question(
                "long_format",
                f"This looks like long format, with one row for each “{pair[0]}” and “{pair[1]}”. Name its person, "
                "item and score columns, or choose the items if each row is a person.",
                "--long PERSON,ITEM,SCORE",
                pair,
            )
        counts = [name for name, reason in reading.left_out.items() if reason == COUNT and name in answers.scored]
        if counts and items and _all_different([answers.scored[name] for name in items]):
            raise Question(
                "pattern_counts",
                f"This looks like answer patterns, with the number of people in “{counts[0]}”. Name it as the column "
                "of counts, or choose the items if each row is one person.",
                flag("counts", counts[0]),
                counts[:1],
            )
    if len(items) < 2:
        raise Question("too_few_items", messages.too_few(reading, columns, items))
    if len(items) > limits.MAX_ITEMS and not choices.transpose and (turned := people_in_columns(columns, items)):
        text = f"{turned.text} Otherwise choose fewer: the limit is {limits.MAX_ITEMS} items."
        raise Question(turned.code, text, turned.flag, cure=turned.cure)
    limits.check_items(len(items))
    return items


def _check_repeated_answers(reading: Reading) -> None:
    if reading.repeats and not reading.choices.repeats:
        raise Question(
            "repeated_answers",
            f"{counted(reading.repeats.people, 'person has', 'people have')} more than one answer to the same item. "
            "Keep the first or the last, or check the person and item columns.",
            "--repeats",
        )


def _all_different(columns: Sequence[Column]) -> bool:
    patterns = np.nan_to_num(np.column_stack([column.numbers[:2000] for column in columns]), nan=np.inf)
    return len(np.unique(patterns, axis=0)) > 0.9 * len(patterns)
