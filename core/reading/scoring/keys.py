"""Multiple-choice answers and their keys, and a platform's own marks."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.common.errors import InputError
from core.common.notice import Notice
from core.common.phrases import counted, quoted
from core.data.cells import distinct_texts
from core.reading.cells import fold
from core.reading.choices import Choices
from core.reading.notices import doubt, note, reread
from core.reading.proposing.roles import ANSWERS, MARKS, certain_role, likely_role
from core.reading.scoring import versions
from core.reading.scoring.options import Question, lettered, may_be_an_option, read_question
from core.reading.scoring.scored import Answers, add_scores
from core.reading.scoring.vocabulary import is_known_answer, means_no_answer
from core.reading.scoring.word_sets import MOST_LABELS
from core.reading.table import Column, find

NOT_IN_KEY = "not in the key"
# The ways to tick five boxes.
_MOST_COMBINATIONS = 31


def options_and_key(answers: Answers) -> tuple[dict[str, np.ndarray], dict[str, tuple[str, ...]]]:
    """Each person's option and the right ones, by question. A letter has one spelling throughout."""
    keyed = {name: column for name, column in answers.options.items() if name in answers.scored}
    letters = sorted({word for column in keyed.values() for word in column.words if len(word) == 1}, reverse=True)
    spelling = {fold(letter): letter for letter in letters}
    options = {}
    key = {}
    for name, column in keyed.items():
        # Where two options differ only in case, each keeps its own.
        own = spelling if len(set(map(fold, column.words))) == len(column.words) else {}
        words = tuple(own.get(fold(word), word) for word in column.words)
        options[name] = replace(column, words=words, value_labels={}, source=None).texts()
        key[name] = tuple(own.get(fold(part), part) for part in answers.right[name])
    return options, key


def has_options(column: Column) -> bool:
    """Whether the cells are options: "B", ticks such as "A,C", or "B. text". A scanner adds marks such as "*"."""
    if column.role == ANSWERS:
        return column.variety > 0
    if not 0 < len(column.words) <= _MOST_COMBINATIONS or len(column.values) > 1 or _has_role(column):
        return False
    words = [word for word in column.words if not means_no_answer(fold(word))]
    if written_out := lettered(words):
        return not all(is_known_answer(text) for _, text in written_out.values())
    if words and all(re.fullmatch(r"[A-J]([,; ]*[A-J])*", word) for word in words) and set("".join(words)) != {"F"}:
        return True
    labels = list(map(fold, words))
    letters = sum(len(label) == 1 and label in "abcdefghij" for label in labels)
    is_short = len(labels) <= MOST_LABELS and max(map(len, labels), default=9) <= 3
    return is_short and 2 * letters >= len(labels) and not set(labels) <= set("tfm")


def _has_role(column: Column) -> bool:
    return bool(certain_role(column) or likely_role(column))


def mark_all(answers: Answers, columns: Sequence[Column], choices: Choices, in_file: Mapping[str, str]) -> list[Column]:
    """Score the columns that have a key or a platform's marks. `in_file` is the file's own key. Returns the others."""
    marked = [column.name for column in columns if column.role == MARKS and len(column.values)]
    answers.key = {
        column.name: in_file[column.name]
        for column in columns
        if column.name in in_file and not _has_role(column) and not versions.version_column([column])
    }
    answers.key |= resolve_key(columns, marked or list(answers.multiple_choice), choices.key)

    questions = _read_questions(answers, [column for column in columns if column.role != MARKS], choices)
    for column in columns:
        if column.role == MARKS:
            _take_marks(answers, column)
        elif column.name in questions:
            _mark(answers, column, questions[column.name])
    if not any(notice.code == "versions_marked" for notice in answers.notices):
        answers.notices += versions.one_key_for_several(columns, answers)
    answers.notices += _how_options_were_matched(questions)
    if not choices.blanks_wrong:
        answers.notices[:0] = _blanks([answers.scored[name] for name in questions if name in answers.scored])
    rest = [column for column in columns if column.role != MARKS and column.name not in questions]
    return _beside_the_key(rest, columns, len(questions))


def resolve_key(
    columns: Sequence[Column], questions: list[str], key: Mapping[str, str] | tuple[str, ...] | None
) -> dict[str, str]:
    """The user's key by column. It may be in the order of the `questions`, by name, or such a list for each version."""
    if key is None:
        return {}
    if not isinstance(key, Mapping):
        return _in_order(columns, questions, key)
    names = {fold(name) for column in columns for name in (column.name, column.label)}
    if not names & set(map(fold, key)) and (column := versions.version_column(columns, list(key))):
        questions = [name for name in questions if name != column.name]
        others = [other for other in columns if other is not column]
        keys = {own: resolve_key(others, questions, Choices.from_dict({"key": text}).key) for own, text in key.items()}
        return versions.joined(keys)
    return {find(columns, name).name: answer for name, answer in key.items() if answer.strip()}


def _in_order(columns: Sequence[Column], questions: list[str], key: tuple[str, ...]) -> dict[str, str]:
    # Options may also be words, numbers, or T and F.
    free = [column.name for column in columns if not _has_role(column)]
    patterns = Counter(map(_without_numbers, free))
    numbered = [name for name in free if patterns[_without_numbers(name)] > 1]
    for targets in (numbered, questions, free) if len(questions) != len(key) else (questions,):
        if len(targets) == len(key):
            return dict(zip(targets, key, strict=True))
    raise InputError(
        f"The key has {counted(len(key), 'answer')} for {counted(len(questions or free), 'column')} "
        f"({quoted(questions or free)}). Give one answer for each, or name the columns, as in q1=B."
    )


def _without_numbers(name: str) -> str:
    return re.sub(r"\d+", "#", name)


def _read_questions(answers: Answers, columns: Sequence[Column], choices: Choices) -> dict[str, Question]:
    keyed = [column for column in columns if column.name in answers.key]
    usual_gaps = _usual_gaps(keyed) | {code for code in choices.missing_codes if isinstance(code, str)}
    by_version = {column.name: versions.split(column, answers.key[column.name]) for column in keyed}
    named = list(dict.fromkeys(version for own in by_version.values() for version in own))
    who_had_which = versions.version_column(columns, named) if named else None
    questions = {}
    for column in keyed:
        if who_had_which and by_version[column.name]:
            questions[column.name] = versions.read_by_version(
                column, by_version[column.name], who_had_which, usual_gaps
            )
        else:
            questions[column.name] = read_question(column, answers.key[column.name], usual_gaps)
    if who_had_which:
        answered = np.any([column.filled for column in keyed], axis=0)
        answers.notices += versions.describe_versions(who_had_which, named, answered)
    return questions


def _usual_gaps(columns: Sequence[Column]) -> set[str]:
    """A word such as "null" that stands in most questions is how this file writes a blank."""
    found: Counter[str] = Counter()
    for column in columns:
        found.update(filter(may_be_an_option, distinct_texts(column.as_it_stood()[~column.filled])[1]))
    return {word for word, count in found.items() if count > max(len(columns) / 2, 1)}


def _take_marks(answers: Answers, column: Column) -> None:
    """A platform's own points stand, unless the user's key differs from the platform's."""
    key = answers.key.get(column.name)
    most = column.most or float(column.values.max(initial=0)) or 1.0
    if key and column.chosen:
        chosen = replace(column.chosen, name=column.name, label=column.label, stem=column.stem, role=MARKS)
        question = read_question(chosen, key)
        if set(question.right) != set(read_question(chosen, "|".join(column.right)).right):
            _mark(answers, chosen, question, most)
            # The platform gave an empty answer no points, or no mark at all.
            if own := answers.scored.get(column.name):
                answers.scored[column.name] = replace(own, numbers=np.where(own.filled, own.numbers, column.numbers))
            return
    answers.key.pop(column.name, None)
    if column.words:
        answers.gaps[column.name] = list(column.words)
    add_scores(answers, column, column.numbers, (column.values.min(initial=0), column.values.max(initial=most)))
    if column.chosen:
        answers.options[column.name] = column.chosen
        answers.right[column.name] = column.right


def _mark(answers: Answers, column: Column, question: Question, points: float = 1.0) -> None:
    codes, options = question.chosen.categories()
    marks = [float(option in question.right) for option in options]
    if 1 not in marks:
        text = f"Nobody gave the key's answer “{answers.key[column.name]}” to “{column.label}”. Check the key."
        answers.notices.append(doubt("key_unused", text, items=[column.name]))
    if question.gaps:
        answers.gaps[column.name] = question.gaps
    answers.right[column.name] = question.right
    answers.options[column.name] = question.chosen
    add_scores(answers, column, points * np.array([*marks, np.nan])[codes], (0, points))


def _how_options_were_matched(questions: Mapping[str, Question]) -> list[Notice]:
    notices = []
    if ticked := [own.chosen.label for own in questions.values() if own.ticks_sorted]:
        notices.append(note("ticks_sorted", f"In {quoted(ticked, 3)}, the same ticks in any order are one answer."))
    if cased := [own.chosen.label for own in questions.values() if own.case_matters]:
        text = (
            f"In {quoted(cased, 3)}, answers that differ only in their capitals are different options. "
            "To accept several, put them all in the key, as in Aa|aa."
        )
        notices.append(note("options_by_case", text))
    return notices


def _blanks(questions: Sequence[Column]) -> list[Notice]:
    """Whoever answered nothing was absent, and has no blanks."""
    if not questions:
        return []
    filled = np.column_stack([column.filled for column in questions])
    blanks = ~filled[filled.any(axis=1)]
    if not blanks.any():
        return []
    people = int(blanks.any(axis=1).sum())
    text = (
        f"Are blanks wrong? {people:,} of {counted(len(blanks), 'person', 'people')} left "
        f"{counted(int(blanks.sum()), 'answer')} blank. These count as missing, so such a person may get no score."
    )
    cure = reread("Score blanks as wrong", blanks_wrong=True)
    statement = f"Blank answers ({int(blanks.sum()):,}) were treated as missing, not as wrong."
    return [Notice("blanks_in_exam", "caution", text, (), cure, "--blanks-wrong", "blanks", statement)]


def _beside_the_key(rest: list[Column], columns: Sequence[Column], keyed: int) -> list[Column]:
    """A lone yes or no beside an exam, such as on the first language, looks like a mark and is none."""
    patterns = Counter(_without_numbers(column.name) for column in columns)
    lone = [
        column
        for column in rest
        if column.variety == 2 and patterns[_without_numbers(column.name)] == 1 and not _has_role(column)
    ]
    if len(lone) >= keyed:
        return rest
    return [replace(column, role=NOT_IN_KEY) if column in lone else column for column in rest]
