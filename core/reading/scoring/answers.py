"""From cells to scores: missing codes, stray words, numbered labels and ticked boxes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.reading.cells import fold, number_text, to_number
from core.reading.choices import Choices
from core.reading.proposing.codes import is_usual_code
from core.reading.proposing.roles import MARKS
from core.reading.record import WordSet
from core.reading.scoring.grading import is_an_end
from core.reading.scoring.keys import has_options, mark_all
from core.reading.scoring.scored import Answers, add_scores
from core.reading.scoring.vocabulary import is_known_answer, may_be_an_answer, means_no_answer
from core.reading.scoring.word_sets import MOST_LABELS, find_word_sets, ranks
from core.reading.table import Column

# "1 - Never", "(1) Never", "(2)" and "Never (1)"; without a mark, "2 times a week" would pass too.
_NUMBERED = (
    re.compile(r"\(?(?P<number>[-+]?\d{1,3}) ?[-–=:.)(] ?(?P<label>[^\W\d].*)"),
    re.compile(r"\(?(?P<number>[-+]?\d{1,2})\)(?P<label>)"),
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
    ends = _end_labels(columns)
    worded = []
    for column in mark_all(answers, columns, choices, key_row):
        if column.name in answers.multiple_choice:
            continue
        column = _use_numbers_in_labels(answers, column, ordered)
        column = _drop_non_answers(answers, column, ordered, ends)
        column = _drop_labelled_codes(answers, column)
        column = _as_words_if_ordered(answers, column, choices.orders)
        if _is_tick_box(column):
            answers.ticks.add(column.name)
            add_scores(answers, column, column.filled.astype(float), (0, 1))
        elif not column.words and len(column.values):
            answers.scored[column.name] = column
        elif 0 < column.variety <= MOST_LABELS and not marked:
            worded.append(column)
    _score_words(answers, worded, choices)
    answers.scored = {column.name: answers.scored[column.name] for column in columns if column.name in answers.scored}
    return answers


def _score_words(answers: Answers, columns: Sequence[Column], choices: Choices) -> None:
    by_name = {column.name: column for column in columns}
    declared = [code for code in choices.missing_codes if isinstance(code, str)]
    for words in find_word_sets(columns, choices.orders):
        gaps = [word for name in words.columns for word in answers.gaps.get(name, [])]
        answers.word_sets.append(replace(words, gaps=tuple(dict.fromkeys(gaps + declared))))
        if not words.ordered:
            continue
        lowest = coding(words)[0][0]
        scores = {label: lowest + rank for label, rank in ranks(words.labels).items()}
        for name in words.columns:
            codes, labels = by_name[name].categories()
            # Between worded ends there may be an imputed 3.5, which is on no list.
            lookup = np.array([scores.get(fold(label), to_number(label)) for label in labels] + [np.nan])
            add_scores(answers, by_name[name], lookup[codes], (lowest, max(scores.values())))


def coding(words: WordSet) -> list[tuple[int, str]]:
    """Two labels score 0 and 1, and more score from 1 upward; but 1 to 9 between two words score 1 to 9."""
    from_zero = len(words.labels) == 2 or words.labels[1:-1] == tuple("123456789")
    return list(enumerate(words.labels, start=0 if from_zero else 1))


def _use_numbers_in_labels(answers: Answers, column: Column, ordered: set[str]) -> Column:
    if not 0 < len(column.words) <= MOST_LABELS or ordered.issuperset(map(fold, column.words)):
        return column
    scores = {}
    for word in column.words:
        match = next(filter(None, (pattern.fullmatch(word) for pattern in _NUMBERED)), None)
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
    labels = {score: label for score, label in labels.items() if label}
    answers.numbered.add(column.name)
    return replace(column.replacing(scores), value_labels=labels)


def _as_words_if_ordered(answers: Answers, column: Column, orders: Sequence[Sequence[str]]) -> Column:
    """The user's order of some labels overrules the numbers that the file gives them."""
    if not orders or not column.value_labels or column.words or not len(column.values):
        return column
    labels = [column.value_labels.get(value, "") for value in column.values.tolist()]
    if not any(ranks(order).keys() >= set(map(fold, labels)) for order in orders):
        return column
    answers.numbered.discard(column.name)
    words = tuple(dict.fromkeys(labels))
    places = np.array([*map(words.index, labels), -1])[np.searchsorted(column.values, column.numbers)]
    return replace(column, numbers=np.full(len(places), np.nan), codes=places, words=words, value_labels={})


def _end_labels(columns: Sequence[Column]) -> set[str]:
    """The words that stand for a scale's ends, among numbers. Such a scale has numbers from 2 upward."""
    ends: set[str] = set()
    for column in columns:
        if column.codes is not None and len(column.values) and len(column.words) <= MOST_LABELS:
            from_two = column.values[0] == 2 and (column.codes >= 0).sum() > 1
            ends.update(fold(word) for word in column.words if from_two or is_known_answer(word) or is_an_end(word))
    return ends


def _drop_non_answers(answers: Answers, column: Column, ordered: set[str], ends: set[str]) -> Column:
    """Turn into gaps what cannot be a score: "don't know", a few words among numbers, and -99 among words."""
    if column.codes is None:
        return column
    numeric = int((~np.isnan(column.numbers)).sum())
    worded = int((column.codes >= 0).sum())
    if len(column.words) > MOST_LABELS and numeric < 3 * worded:
        return column
    free = [word for word in column.words if fold(word) not in ordered]
    gaps = [word for word in free if means_no_answer(fold(word))]
    if numeric >= 3 * worded and not any(fold(word) in ends for word in free if word not in gaps):
        gaps = free
    column = column.replacing(dict.fromkeys(gaps, np.nan))
    codes = [number_text(value) for value in column.values if is_usual_code(value) and not 0 <= value < 10]
    if column.words and codes and len(codes) == len(column.values) and not ordered & set(codes):
        gaps = gaps + codes
        column = replace(column, numbers=np.full(len(column.numbers), np.nan))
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
