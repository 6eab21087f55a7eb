"""From cells to scores: missing codes, stray words, numbered labels and ticked boxes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.reading.cells import fold, number_text, to_number
from core.reading.choices import Choices
from core.reading.proposing.ranges import is_usual_code
from core.reading.proposing.roles import MARKS
from core.reading.record import WordSet
from core.reading.scoring.keys import has_options, mark, resolve_key, take_marks
from core.reading.scoring.scored import Answers, add_scores
from core.reading.scoring.vocabulary import is_known_answer, may_be_an_answer, means_no_answer
from core.reading.scoring.word_sets import MOST_LABELS, find_word_sets, ranks
from core.reading.table import Column

# "1 - Never", "(1) Never" and "Never (1)"; without a mark, "2 times a week" would pass too.
_NUMBERED = (
    re.compile(r"\(?(?P<number>[-+]?\d{1,3}) ?[-–=:.)(] ?(?P<label>[^\W\d].*)"),
    re.compile(r"(?P<label>\D+?) ?[(\[=](?P<number>[-+]?\d{1,3})[)\]]?"),
)


def without_codes(column: Column, codes: Sequence[float | str]) -> Column:
    words = {fold(code) for code in codes if isinstance(code, str)}
    column = column.replacing({word: np.nan for word in column.words if fold(word) in words} if words else {})
    numbers = [code for code in codes if not isinstance(code, str)]
    if not numbers:
        return column
    value_labels = {value: label for value, label in column.value_labels.items() if value not in numbers}
    gaps = np.isin(column.numbers, numbers)
    return replace(column, numbers=np.where(gaps, np.nan, column.numbers), value_labels=value_labels)


def score_answers(columns: Sequence[Column], choices: Choices, key_row: Mapping[str, str]) -> Answers:
    answers = Answers()
    ordered = {label for order in choices.orders for label in ranks(order)}
    marked = [column for column in columns if column.role == MARKS and len(column.values)]
    options = [c for c in columns if has_options(c) and not (c.words and set(map(fold, c.words)) <= ordered)]
    if not marked and (len(options) > 1 or choices.key):
        answers.multiple_choice = {
            column.name: tuple(sorted(column.categories()[1] if column.role else column.words, key=fold))
            for column in options
        }
    answers.key = {column.name: key_row[column.name] for column in columns if key_row.get(column.name)}
    answers.key |= resolve_key(
        columns, [column.name for column in marked] or list(answers.multiple_choice), choices.key
    )

    worded = []
    for column in columns:
        if column.role == MARKS:
            take_marks(answers, column)
        elif column.name in answers.key:
            mark(answers, column, answers.key[column.name])
        elif column.name not in answers.multiple_choice:
            column = _drop_non_answers(answers, _use_numbers_in_labels(column), ordered)
            column = _drop_labelled_codes(answers, column)
            if _is_tick_box(column):
                answers.ticks.add(column.name)
                add_scores(answers, column, column.filled.astype(float), (0, 1))
            elif not column.words and len(column.values):
                answers.scored[column.name] = column
            elif 0 < column.variety <= MOST_LABELS and not marked:
                worded.append(column)

    by_name = {column.name: column for column in worded}
    for words in find_word_sets(worded, choices.orders):
        declared = [code for code in choices.missing_codes if isinstance(code, str)]
        gaps = [word for name in words.columns for word in answers.gaps.get(name, [])]
        answers.word_sets.append(replace(words, gaps=tuple(dict.fromkeys(gaps + declared))))
        if words.ordered:
            scores = {label: rank + coding(words)[0][0] for label, rank in ranks(words.labels).items()}
            for column in map(by_name.__getitem__, words.columns):
                codes, labels = column.categories()
                lookup = np.array([scores[fold(label)] for label in labels] + [np.nan])
                add_scores(answers, column, lookup[codes], (min(scores.values()), max(scores.values())))
    answers.scored = {column.name: answers.scored[column.name] for column in columns if column.name in answers.scored}
    return answers


def coding(words: WordSet) -> list[tuple[int, str]]:
    """Two labels score 0 and 1; more score from 1 upward."""
    return list(enumerate(words.labels, start=int(len(words.labels) > 2)))


def _use_numbers_in_labels(column: Column) -> Column:
    if len(column.words) > MOST_LABELS:
        return column
    scores = {}
    for word in column.words:
        match = _NUMBERED[0].fullmatch(word) or _NUMBERED[1].fullmatch(word)
        first, _, rest = word.partition(" ")
        if match:
            scores[word] = float(match["number"])
        elif is_known_answer(rest) and (number := to_number(first)) is not None:
            scores[word] = number
        elif not means_no_answer(fold(word)):
            return column
    if not scores or len(set(scores.values())) < len(scores):
        return column
    labels = {score: word.strip("()[]=:.+-– 0123456789") for word, score in scores.items()}
    return replace(column.replacing(scores), value_labels=labels)


def _drop_non_answers(answers: Answers, column: Column, ordered: set[str]) -> Column:
    """Turn into gaps what cannot be a score: "don't know", a few words among numbers, and -99 among words."""
    if column.codes is None:
        return column
    numeric, worded = int((~np.isnan(column.numbers)).sum()), int((column.codes >= 0).sum())
    if len(column.words) > MOST_LABELS and numeric < 3 * worded:
        return column
    free = [word for word in column.words if fold(word) not in ordered]
    gaps = [word for word in free if means_no_answer(fold(word))]
    # A scale that has words only at its ends has numbers from 2 upward.
    end_labels = any(map(is_known_answer, free)) or (worded > 1 and column.values[:1].tolist() == [2])
    if numeric >= 3 * worded and not end_labels:
        gaps = free
    column = column.replacing(dict.fromkeys(gaps, np.nan))
    codes = [number_text(value) for value in column.values if is_usual_code(value) and not 0 <= value < 10]
    if column.words and codes and len(codes) == len(column.values) and not ordered & set(codes):
        gaps, column = gaps + codes, replace(column, numbers=np.full(len(column.numbers), np.nan))
    if gaps:
        answers.gaps[column.name] = gaps
    return column


def _drop_labelled_codes(answers: Answers, column: Column) -> Column:
    """A number whose label is "Not applicable" or "Refused" is no score."""
    labels = {
        value: label
        for value, label in column.value_labels.items()
        if means_no_answer(label) and not may_be_an_answer(label)
    }
    if used := {value: label for value, label in labels.items() if value in column.values}:
        answers.labelled_codes[column.name] = used
    return without_codes(column, list(labels))


def _is_tick_box(column: Column) -> bool:
    return column.variety == len(column.words) == 1 and column.name.endswith(f"[{column.words[0]}]")
