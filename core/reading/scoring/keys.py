"""Multiple-choice answers and their keys, and a platform's own marks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.common.errors import InputError
from core.common.phrases import counted, quoted
from core.reading.cells import fold
from core.reading.notices import doubt
from core.reading.proposing.roles import ANSWERS, MARKS, certain_role, likely_role
from core.reading.scoring.scored import Answers, add_scores
from core.reading.scoring.vocabulary import means_no_answer
from core.reading.scoring.word_sets import MOST_LABELS
from core.reading.table import Column, find


def options_and_key(answers: Answers) -> tuple[dict[str, np.ndarray], dict[str, tuple[str, ...]]]:
    """Each person's option and the right ones, by question. An option has one spelling throughout."""
    keyed = {name: column for name, column in answers.options.items() if name in answers.scored}
    words = sorted({word for column in keyed.values() for word in column.words}, reverse=True)
    spelling = {fold(word): word for word in words}
    options = {
        name: replace(column, words=tuple(spelling[fold(word)] for word in column.words), value_labels={}).texts()
        for name, column in keyed.items()
    }
    return options, {name: tuple(spelling.get(fold(part), part) for part in answers.right[name]) for name in keyed}


def has_options(column: Column) -> bool:
    """Whether the cells are letters of options; a scanner adds a few marks such as "*" and "AB"."""
    if column.role == ANSWERS:
        return column.variety > 0
    if (
        not 0 < len(column.words) <= MOST_LABELS
        or len(column.values) > 1
        or certain_role(column)
        or likely_role(column)
    ):
        return False
    labels = [label for word in column.words if not means_no_answer(label := fold(word))]
    letters = sum(len(label) == 1 and label in "abcdefghij" for label in labels)
    return 2 * letters >= len(labels) and max(map(len, labels), default=9) <= 3 and not set(labels) <= set("tfm")


def resolve_key(
    columns: Sequence[Column], lettered: list[str], key: Mapping[str, str] | tuple[str, ...] | None
) -> dict[str, str]:
    if key is None or isinstance(key, Mapping):
        return {find(columns, name).name: answer for name, answer in (key or {}).items() if answer.strip()}
    # Options may also be numbers, or T and F.
    targets = lettered
    if len(key) != len(lettered):
        targets = [column.name for column in columns if not certain_role(column) and not likely_role(column)]
    if len(key) != len(targets):
        raise InputError(
            f"The key has {counted(len(key), 'answer')} for {counted(len(lettered or targets), 'column')} "
            f"({quoted(lettered or targets)}). Give one answer for each, or name the columns, as in q1=B."
        )
    return dict(zip(targets, key, strict=True))


def take_marks(answers: Answers, column: Column) -> None:
    """A platform's own points stand, unless the user's key differs from the platform's."""
    key, right = answers.key.get(column.name), "|".join(column.right)
    most = column.most or float(column.values.max(initial=0)) or 1.0
    if key and column.chosen and set(map(fold, key.split("|"))) != set(map(fold, right.split("|"))):
        mark(
            answers,
            replace(column.chosen, name=column.name, label=column.label, stem=column.stem, role=MARKS),
            key,
            most,
        )
        # The platform gave an empty answer no points, or no mark at all.
        if own := answers.scored.get(column.name):
            answers.scored[column.name] = replace(own, numbers=np.where(own.filled, own.numbers, column.numbers))
        return
    answers.key.pop(column.name, None)
    if column.words:
        answers.gaps[column.name] = list(column.words)
    add_scores(answers, column, column.numbers, (column.values.min(initial=0), column.values.max(initial=most)))
    if column.chosen:
        answers.options[column.name], answers.right[column.name] = column.chosen, column.right


def mark(answers: Answers, column: Column, answer: str, points: float = 1.0) -> None:
    right = {fold(option) for option in (answer, *answer.split("|"))}
    codes, labels = column.categories()
    marks = [np.nan if means_no_answer(fold(label)) else float(fold(label) in right) for label in labels]
    if 1 not in marks:
        text = f"Nobody gave the key's answer “{answer}” to “{column.label}”. Check the key."
        answers.notices.append(doubt("key_unused", text, items=[column.name]))
    if gaps := [label for label, mark in zip(labels, marks, strict=True) if np.isnan(mark)]:
        answers.gaps[column.name] = gaps
    whole = fold(answer) in map(fold, labels)
    answers.right[column.name] = (answer,) if whole else tuple(part.strip() for part in answer.split("|"))
    answers.options[column.name] = column.replacing(dict.fromkeys(gaps, np.nan))
    add_scores(answers, column, points * np.array([*marks, np.nan])[codes], (0, points))
