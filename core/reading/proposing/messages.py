"""What the user is told about columns and codings."""

from collections.abc import Mapping, Sequence

import numpy as np

from core.common.notice import Notice
from core.common.phrases import counted, quoted
from core.reading.cells import fold, number_text
from core.reading.choices import Choices
from core.reading.names import find_blocks
from core.reading.notices import Question, doubt, flag, note, reread
from core.reading.proposing.evidence import UNSURE
from core.reading.record import Reading
from core.reading.scoring.answers import coding
from core.reading.scoring.scored import Answers
from core.reading.scoring.word_sets import MOST_LABELS, ranks
from core.reading.table import Column
from core.reading.tidying.transposing import people_in_columns

_GIVE_ORDER = "Put them in order from lowest to highest, and name any that mean no answer."
_ORDER_FLAGS = "--order, --missing-codes"


def left_out(reading: Reading, columns: Sequence[Column], items: set[str]) -> list[Notice]:
    """Whoever chose the items knows what is left out."""
    if reading.choices.items:
        return []
    by_reason: dict[str, list[str]] = {}
    for column in columns:
        if column.name not in items:
            by_reason.setdefault(reading.left_out[column.name], []).append(column.label)
    listed = "; ".join(f"{quoted(names)} ({reason})" for reason, names in by_reason.items())
    return [note("columns_left_out", f"Left out of the items: {listed}.")] if listed else []


def codings(reading: Reading, answers: Answers, items: set[str]) -> list[Notice]:
    notes = []
    for words in answers.word_sets:
        if words.ordered and (count := len(items.intersection(words.columns))):
            scores = ", ".join(f"{label} = {score}" for score, label in coding(words))
            notes.append(note("words_scored", f"Scored the words in {counted(count, 'item')} as {scores}."))
    for order in reading.choices.orders:
        if not any(words.ordered and words.labels == order for words in answers.word_sets):
            notes.append(
                doubt("order_unused", f"The order {quoted(order)} was not used: no column has only these answers.")
            )
    if keyed := [f"{answers.scored[name].label} = {answer}" for name, answer in answers.key.items() if name in items]:
        listed = ", ".join(keyed[:10]) + (", ..." if len(keyed) > 10 else "")
        text = f"Scored {counted(len(keyed), 'item')} as right (1) or wrong (0) by the key {listed}."
        notes.append(note("key_used", text))
    if gapped := [name for name in answers.gaps if name in items]:
        gaps = list(dict.fromkeys(word for name in gapped for word in answers.gaps[name]))
        text = f"Read {quoted(gaps)} as no answer in {quoted([answers.scored[name].label for name in gapped], 3)}."
        notes.append(note("read_as_missing", text))
    if coded := [name for name in answers.labelled_codes if name in items]:
        codes = {
            f"{number_text(code)} = {label}": 0
            for name in coded
            for code, label in answers.labelled_codes[name].items()
        }
        text = f"Going by their labels, read {quoted(codes)} as no answer in {counted(len(coded), 'item')}."
        notes.append(note("missing_code", text, coded))
    return notes + answers.notices


def suspects(codes: Mapping[float, int], choices: Choices, items: Sequence[Column]) -> list[Notice]:
    if not codes:
        return []
    shown = sorted(codes, key=codes.__getitem__, reverse=True)[:8]
    listed = ", ".join(f"{number_text(code)} ({counted(codes[code], 'time')})" for code in shown)
    kind = (
        "are outside the scale's range" if choices.scale_range else "look like codes for no answer, or typing errors,"
    )
    declared = [number_text(code) for code in choices.missing_codes if not isinstance(code, str)]
    texts = [number_text(code) for code in shown]
    return [
        Notice(
            "missing_code",
            # A rare zero may well be a score.
            "caution" if shown == [0] else "problem",
            f"Some values {kind} and still count as scores: {listed}. If they mean no answer, treat them as missing.",
            tuple(column.name for column in items if np.isin(shown, column.values).any()),
            reread(f"Treat {', '.join(texts)} as missing", missing_codes=[*choices.missing_codes, *shown]),
            f"--missing-codes={','.join(declared + texts)}",
            "suspect codes",
            statement=f"Values that may be codes for no answer ({', '.join(texts)}) were counted as scores.",
        )
    ]


def doubts(reading: Reading, answers: Answers, columns: Sequence[Column], items: Sequence[str]) -> list[Notice]:
    """Where the reader chose the items and may have chosen wrongly."""
    if reading.choices.items:
        return []
    notices = []
    if not reading.choices.transpose and not reading.choices.long and (turned := people_in_columns(columns, items)):
        notices.append(turned)
    if unsure := [column for column in columns if reading.left_out.get(column.name) == UNSURE]:
        names = [column.name for column in unsure]
        text = (
            f"Not counted, as only the answers are like those of the items: {quoted(c.label for c in unsure)}. "
            "Add any that belong to the scale."
        )
        cure = reread("Count as items" if len(names) > 1 else "Count as an item", items=[*items, *names])
        notices.append(doubt("unsure_columns", text, "--add", names, cure))
    if likely := awaited(answers, columns):
        question = waiting(answers, columns, likely[0], reading.choices).notice
        text = f"{counted(len(likely), 'column')} may be items, and are not counted yet. {question.text}"
        notices.append(doubt(question.code, text, question.flag, question.items))
    return notices


def awaited(answers: Answers, columns: Sequence[Column]) -> list[str]:
    """The columns that lack an order or a key and show signs of being items, those of the largest set first."""
    stems = {column.name: column.stem for column in columns}
    sets = [words.columns for words in answers.word_sets if not words.ordered]
    sets.append(tuple(name for name in answers.multiple_choice if name not in answers.key))
    likely = [names for names in sets if len(names) > 3 or find_blocks({name: stems[name] for name in names})]
    return [name for names in sorted(likely, key=len, reverse=True) for name in names]


def waiting(answers: Answers, columns: Sequence[Column], name: str | None, choices: Choices) -> Question:
    """Ask for the order or the key that the named column lacks; without a name, for the one that most columns lack."""
    labels = {column.name: column.label for column in columns}
    unkeyed = tuple(column for column in answers.multiple_choice if column not in answers.key)
    needs = {unkeyed: ()} | {words.columns: words.labels for words in answers.word_sets if not words.ordered}
    names = max(needs, key=lambda names: (name in names, len(names)))
    where = quoted([labels[column] for column in names], 3)
    if names == unkeyed:
        text = f"{where} hold multiple-choice answers. Give the answer key, or an order if they are grades."
        return Question("needs_key", text, "--key, --order", names)
    for order in choices.orders:
        lacking = [label for label in needs[names] if fold(label) not in ranks(order)]
        if len(lacking) < len(needs[names]):
            text = (
                f"The order lacks {quoted(lacking)}, found in {where}. Add each to the order or to the missing codes."
            )
            return Question("needs_order", text, _ORDER_FLAGS, names)
    text = f"The answers in {where} have no known order: {quoted(needs[names], MOST_LABELS)}. {_GIVE_ORDER}"
    proposed = next(words.proposed for words in answers.word_sets if words.columns == names)
    if not proposed:
        return Question("needs_order", text, _ORDER_FLAGS, names)
    cure = reread("Use the proposed order", orders=[*map(list, choices.orders), list(proposed)])
    flags = f"the answers suggest {flag('order', *proposed)} or its reverse; --missing-codes"
    return Question("needs_order", text, flags, names, cure)


def unscorable(column: Column) -> str:
    if not column.variety:
        return f"“{column.label}” has no answers, so it cannot be an item. Leave it out."
    cure = _GIVE_ORDER if column.variety <= MOST_LABELS else "Leave it out."
    return f"“{column.label}” holds words such as {quoted(column.words, 3)}, which have no scores. {cure}"


def too_few(reading: Reading, columns: Sequence[Column], items: Sequence[str]) -> str:
    if len(columns) == 1:
        return (
            f"Only one column was found, {quoted([columns[0].label])}, and a scale needs at least two items. "
            "Check the separator, and that each item has a column of its own."
        )
    found = f"Only “{items[0]}” looks" if items else "No column looks"
    reasons = " ".join(notice.text for notice in left_out(reading, columns, set(items)))
    return (
        f"{found} like an item, and a scale needs at least two. {reasons} Check the header rows, or choose the items."
    )
