"""The responses as a codebook describes them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from core.common.errors import InputError
from core.common.notice import Notice
from core.common.phrases import counted, quoted
from core.data.codebook import Codebook, Entry
from core.data.responses import Responses
from core.reading.cells import fold, number_text
from core.reading.choices import Choices
from core.reading.codebook.scoring import Scored, coding_of, scored
from core.reading.notices import CHECK, reread
from core.reading.record import Reading

# The reader's doubts about which columns are items, which a codebook settles.
_ABOUT_ROLES = ("unsure_columns", "unsure_scale", "columns_left_out", "needs_order", "needs_key")


def matched(book: Codebook, headers: Sequence[str], labels: Mapping[str, str]) -> Codebook:
    """The codebook with the file's own headers. Columns that the file lacks keep their names."""
    exact = {label: column for column, label in labels.items()} | {column: column for column in headers}
    if all(exact.get(entry.column) == entry.column for entry in book):
        return book
    alike = {fold(name): column for name, column in exact.items()}
    entries: dict[str, Entry] = {}
    for entry in book:
        column = exact.get(entry.column) or alike.get(fold(entry.column), entry.column)
        if column in entries:
            raise InputError(f"The codebook describes “{column}” twice, in two spellings. Spell them alike.")
        entries[column] = entry if column == entry.column else replace(entry, column=column)
    return Codebook(tuple(entries.values()))


def choices_for(reading: Reading, book: Codebook) -> Choices:
    """The answers that a codebook holds to the questions that stopped a reading."""
    choices = reading.choices
    headers = set(reading.headers)
    present = [entry for entry in matched(book, reading.headers, {}) if entry.column in headers]
    items = [entry for entry in present if entry.is_item]
    if not items:
        return choices
    waiting = {column: words.labels for words in reading.word_sets if not words.ordered for column in words.columns}
    waiting |= reading.multiple_choice
    coded = {fold(word) for entry in items for word, _ in entry.coding or ()}
    label_sets = dict.fromkeys(waiting[entry.column] for entry in items if entry.coding and entry.column in waiting)
    # Any order will do, since the codebook's own coding is applied afterwards. A word that it lacks must get no score.
    orders = [tuple(label for label in labels if fold(label) in coded) for labels in label_sets]
    uncoded = [label for labels in label_sets for label in labels if fold(label) not in coded]
    key = {entry.column: "|".join(filter(None, entry.key)) for entry in items if entry.key}
    return replace(
        choices,
        items=tuple(entry.column for entry in items),
        orders=(*choices.orders, *(order for order in orders if len(order) > 1)),
        key=choices.key or key or None,
        missing_codes=(*choices.missing_codes, *uncoded),
    )


def applied(data: Responses, book: Codebook) -> Responses:
    """The same people, with the codebook's facts in place of the reader's proposals."""
    if not book or data.given is book:
        return data
    book = matched(book, data.headers, data.labels)
    headers = set(data.headers)
    present = [entry for entry in book if entry.column in headers]
    if not present and book.scales:
        raise InputError(
            f"{data.name} has none of the codebook's columns, such as {quoted((each.column for each in book), 3)}. "
            "Check that the two belong together, and the file's header row."
        )
    results = _rescored(data, book, present)
    described = replace(
        _with_scores(data, results),
        given=data.given.updated(book),
        guessed_ranges=tuple(
            column for column in data.guessed_ranges if (book[column].low, book[column].high) == (None, None)
        ),
        descriptions=_updated(data.descriptions, {entry.column: entry.wording for entry in present}),
        occasions=_updated(data.occasions, {entry.column: entry.occasion for entry in present}),
    )
    described = replace(described, ranges=_ranges(data, described, present, results))
    described = _with_roles(described, present)
    notices = [*_still_true(described, data, book), *_own_notices(described, book, results)]
    return replace(described, notices=tuple(notices), warnings=())


def _rescored(data: Responses, book: Codebook, entries: list[Entry]) -> dict[str, Scored]:
    results = {}
    codings: dict[tuple, dict[str, float]] = {}
    for entry in entries:
        is_new = entry.is_item and not data.has_scores_in(entry.column)
        if data.scores is None or not (entry.coding or entry.key or entry.missing or is_new):
            continue
        result = scored(data, entry, coding_of(entry, book, codings))
        if not np.isnan(result.scores).all() or data.has_scores_in(entry.column):
            results[entry.column] = result
        elif result.uncoded and (entry.is_item or entry.coding):
            raise InputError(
                f"“{data.label(entry.column)}” holds words such as {quoted(result.uncoded, 3)}, which have no scores. "
                "Give it a coding or a key."
            )
    return results


def _with_scores(data: Responses, results: Mapping[str, Scored]) -> Responses:
    if data.scores is None or not results:
        return data
    columns = data.columns
    if not all(map(data.has_scores_in, results)):
        columns = tuple(column for column in data.headers if column in results or data.has_scores_in(column))
    before = dict(zip(data.columns, data.scores.T, strict=True))
    scores = np.column_stack([results[name].scores if name in results else before[name] for name in columns])
    keyed = {column: result for column, result in results.items() if result.options is not None}
    return replace(
        data,
        columns=columns,
        scores=scores,
        options={**data.options, **{column: np.asarray(result.options) for column, result in keyed.items()}},
        key={**data.key, **{column: result.key for column, result in keyed.items()}},
        groups={
            column: np.where(np.isnan(results[column].scores), "", texts) if column in results else texts
            for column, texts in data.groups.items()
        },
    )


def _updated(proposed: Mapping[str, str], stated: Mapping[str, str | None]) -> dict[str, str]:
    texts = {**proposed, **{column: text for column, text in stated.items() if text is not None}}
    return {column: text for column, text in texts.items() if text}


def _ranges(
    before: Responses, data: Responses, entries: list[Entry], results: Mapping[str, Scored]
) -> dict[str, tuple[float, float]]:
    ranges = dict(before.ranges)
    for entry in entries:
        column = entry.column
        if not data.has_scores_in(column) or not (column in results or {"low", "high"} & entry.stated.keys()):
            continue
        low, high = _implied_range(before, entry, results.get(column))
        low = low if entry.low is None else entry.low
        high = high if entry.high is None else entry.high
        if low > high:
            raise InputError(f"The range of “{data.label(column)}” would run from {low:g} to {high:g}. Give both ends.")
        if not np.isnan(low + high):
            ranges[column] = (float(low), float(high))
    return ranges


def _implied_range(before: Responses, entry: Entry, result: Scored | None) -> tuple[float, float]:
    """The proposed range, unless the entry's key, coding or codes have changed what the scores can be."""
    low, high = before.ranges.get(entry.column, (np.nan, np.nan))
    if result is None or (entry.key and entry.column in before.options):
        return low, high
    if entry.key:
        return 0.0, 1.0
    given = [np.fmin.reduce(result.scores), np.fmax.reduce(result.scores)]
    if np.isnan(given[0]):
        return low, high
    if entry.coding or np.isnan(low):
        given += [score for _, score in entry.coding or ()]
        return min(given), max(given)
    codes = set(entry.missing or ())
    return given[0] if number_text(low) in codes else low, given[1] if number_text(high) in codes else high


def _with_roles(data: Responses, entries: list[Entry]) -> Responses:
    """Where a codebook names scales, only those are scales, and only their items are counted."""
    others = {entry.column for entry in entries if entry.role in ("id", "variable")}
    named = {entry.column for entry in entries if entry.is_item and data.has_scores_in(entry.column)}
    if data.given.scales:
        members = {name: list(filter(data.has_scores_in, items)) for name, items in data.given.scales.items()}
        blocks = {name: data.in_file_order(items) for name, items in members.items() if len(items) > 1}
        items = {item for each in blocks.values() for item in each}
        if not items:
            raise InputError(f"No scale of the codebook has two items in {data.name}. Check the columns' names.")
    else:
        members = {name: [item for item in each if item not in others] for name, each in data.blocks.items()}
        blocks = {name: tuple(each) for name, each in members.items() if len(each) > 1}
        items = (set(data.items) | named) - others
    identifiers = dict(data.identifiers)
    groups = dict(data.groups)
    for entry in entries:
        if entry.role == "id" and entry.column not in identifiers and data.scores is not None:
            identifiers[entry.column] = (
                data.cells[entry.column] if entry.column in data.cells else data.texts(entry.column)
            )
        elif entry.role in ("item", "variable") and entry.column in data.cells:
            identifiers.pop(entry.column, None)
    unsettled = () if data.given.scales else (each for each in data.maybe_items if each not in others | named)
    return replace(
        data,
        items=data.in_file_order(items),
        blocks=blocks,
        maybe_items=tuple(unsettled),
        identifiers=identifiers,
        groups=groups,
    )


def _still_true(data: Responses, before: Responses, book: Codebook) -> Iterator[Notice]:
    """The reader's notices, less those that the codebook has answered."""
    is_recoded = data.scores is not before.scores and data.fingerprint != before.fingerprint
    for notice in before.notices:
        if notice.code in _ABOUT_ROLES:
            is_settled = bool(notice.items) and all(book[column].stated for column in notice.items)
            if is_settled or book.scales or data.items != before.items:
                continue
        if notice.code == "words_scored" and is_recoded and any(entry.coding for entry in book):
            continue
        if notice.cure and "missing_codes" in notice.cure.values and notice.items:
            codes = [code for code in notice.cure.values["missing_codes"] if not isinstance(code, str)]
            suspects = tuple(item for item in notice.items if _may_hold(data, book[item], codes))
            if not suspects:
                continue
            notice = replace(notice, items=suspects)
        yield notice


def _may_hold(data: Responses, entry: Entry, codes: list[float]) -> bool:
    """Whether the item still has one of these suspect values. With a range of the user's, that range decides."""
    if data.scores is None or entry.column not in data.items or None not in (entry.low, entry.high):
        return False
    return bool(np.isin(data.scores[:, data.positions([entry.column])[0]], codes).any())


def _own_notices(data: Responses, book: Codebook, results: Mapping[str, Scored]) -> Iterator[Notice]:
    if absent := [entry.column for entry in book if entry.is_item and not data.has_scores_in(entry.column)]:
        yield _absent(data, absent)
    if lone := [name for name, items in book.scales.items() if name not in data.blocks and len(items) == 1]:
        text = f"The codebook gives {quoted(lone)} one item, and a scale needs two, so it is left out. Check its name."
        yield Notice("scale_of_one", "caution", text, cure=CHECK)
    if uncoded := {column: result.uncoded for column, result in results.items() if result.uncoded}:
        words = dict.fromkeys(word for each in uncoded.values() for word in each)
        text = (
            f"The codebook has no score for {quoted(words)}, so in {quoted(map(data.label, uncoded), 3)} these count "
            "as no answer. Add each to the coding, or to the missing codes."
        )
        statement = f"Answers without a score ({quoted(words)}) were treated as missing."
        yield Notice("uncoded_answers", "problem", text, tuple(uncoded), CHECK, brief="uncoded", statement=statement)
    yield from _outside_their_range(data, book)


def _absent(data: Responses, absent: list[str]) -> Notice:
    text = f"The codebook has {counted(len(absent), 'item')} without answers in this file: {quoted(absent)}. "
    text += "Their scales are shorter, so their sums cannot be compared with those of the full scales."
    unused = [column for column in data.headers if column not in data.given]
    if close := get_close_matches(absent[0], unused, n=1):
        text += f" By “{absent[0]}”, did you mean “{close[0]}”?"
    statement = f"The data had no answers to {quoted(absent, 20)}."
    return Notice("item_absent", "caution", text, brief="item absent", statement=statement)


def _outside_their_range(data: Responses, book: Codebook) -> Iterator[Notice]:
    strays: dict[str, np.ndarray] = {}
    for entry in book:
        has_range = entry.low is not None or entry.high is not None
        if (
            data.scores is not None
            and has_range
            and entry.role not in ("id", "variable")
            and entry.column in data.ranges
        ):
            scores = data.scores[:, data.positions([entry.column])[0]]
            low, high = data.ranges[entry.column]
            found = scores[(scores < low) | (scores > high)]
            if len(found):
                strays[entry.column] = found
    if not strays:
        return
    values = np.concatenate(list(strays.values()))
    codes = np.unique(values)[:8].tolist()
    listed = ", ".join(map(number_text, codes))
    text = (
        f"{counted(len(values), 'value')} in {quoted(map(data.label, strays), 3)} lie outside the codebook's range, "
        f"and still count as scores: {listed}. Treat them as missing, or widen the range."
    )
    yield Notice(
        "missing_code",
        "problem",
        text,
        tuple(strays),
        reread(f"Treat {listed} as missing", missing_codes=codes),
        brief="outside the range",
        statement=f"Values outside the items' range ({listed}) were counted as scores.",
    )
