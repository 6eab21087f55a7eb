"""Which cells of a question are one option, and which options a key means."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.data.cells import distinct_texts
from core.reading.cells import fold, is_blank, number_text, tidy, to_number
from core.reading.scoring.vocabulary import is_known_answer, means_no_answer
from core.reading.table import Column

# "A. text", "(b) text" and "C、text".
_LETTERED = re.compile(r"\(?([A-Ja-j])[.)、．:] ?(\S.*)")
_RUN_OF_LETTERS = re.compile(r"[A-J]+|[a-j]+")
# Programs write these for a gap, so they are an option only if the key says so.
_PROGRAMS_GAPS = ("NA", "N/A")
# When nearly everyone lists the same three or more parts, the question asks for their order.
_SHARE_WITH_SAME_PARTS = 0.95


@dataclass(frozen=True)
class Question:
    """`chosen` has one word for each option. `right` are the key's options, in that spelling if anyone chose them."""

    chosen: Column
    right: tuple[str, ...]
    gaps: list[str]  # words that were read as no answer
    ticks_sorted: bool  # whether answers were one option, though their ticks came in another order
    case_matters: bool


def lettered(labels: Iterable[str]) -> dict[str, tuple[str, str]]:
    """The letter and the text of each option that is written with both, if nearly all are."""
    labels = list(labels)
    found = {label: (match[1].upper(), match[2]) for label in labels if (match := _LETTERED.fullmatch(label))}
    letters = {letter for letter, _ in found.values()}
    return found if len(letters) > 1 and 4 * len(found) >= 3 * len(labels) else {}


def may_be_an_option(text: str) -> bool:
    """Whether a cell that reads as a gap could be an answer: Na is sodium, and null a hypothesis."""
    return is_blank(text) and text.isalpha() and text not in _PROGRAMS_GAPS


def read_question(column: Column, answer: str, usual_gaps: Collection[str] = ()) -> Question:
    """`answer` is the key, where "A|C" accepts both. `usual_gaps` mean no answer throughout this file."""
    places, texts = distinct_texts(column.as_it_stood())
    texts = [tidy(text) for text in texts]
    places = places % len(texts)
    counts = np.bincount(places, minlength=len(texts))
    is_filled = np.bincount(places, column.filled, len(texts)) > 0
    wanted = [tidy(answer)] if fold(answer) in map(fold, texts) else [tidy(part) for part in answer.split("|")]
    keyed = set(map(fold, wanted))
    has_words = any(len(word) > 1 and not _RUN_OF_LETTERS.fullmatch(word) for word in column.words)

    given: Counter[str] = Counter()
    gaps = []
    for text, count, filled in zip(texts, counts.tolist(), is_filled, strict=True):
        if not text or not count:
            continue
        is_option = may_be_an_option(text) and text not in usual_gaps and (has_words or fold(text) in keyed)
        if filled and means_no_answer(fold(text)) and fold(text) not in keyed:
            gaps.append(text)
        elif filled or is_option or (is_blank(text) and text in wanted):
            given[text] += count

    ticks = _ticks(given, wanted)
    case_matters = not ticks and _case_matters([*given, *wanted])
    used, first_rows = np.unique(places, return_index=True)
    numbers = {texts[place]: float(column.numbers[row]) for place, row in zip(used, first_rows, strict=True)}

    def form(text: str) -> object:
        if text in ticks:
            return ticks[text]
        number = numbers.get(text, to_number(text))
        if number is not None and not np.isnan(number):
            return number
        return text if case_matters else fold(text)

    spellings: dict[object, str] = {}
    for text in given:
        own = form(text)
        spellings.setdefault(own, number_text(own) if isinstance(own, float) else text)
    words = tuple(spellings.values())
    order = {own: place for place, own in enumerate(spellings)}
    codes = np.array([order[form(text)] if text in given else -1 for text in texts])[places]
    chosen = replace(column, numbers=np.full(len(codes), np.nan), codes=codes, words=words, source=None)
    right = [spellings.get(form(part)) or _by_letter_or_text(part, words, column) for part in wanted]
    orders = {_parts(text) for text in ticks}
    return Question(chosen, tuple(dict.fromkeys(right)), gaps, len(orders) > len(set(ticks.values())), case_matters)


def _by_letter_or_text(answer: str, options: Sequence[str], column: Column) -> str:
    """A key may give only the letter or the text of "A. text", both for the option "A", or the label of a number."""
    for option, (letter, text) in lettered(options).items():
        if fold(answer).strip("()") in (fold(letter), fold(text)):
            return option
    if both := _LETTERED.fullmatch(answer):
        for option in options:
            if fold(option) in (fold(both[1]), fold(both[2])):
                return option
    for number, label in column.value_labels.items():
        if fold(label) == fold(answer):
            return number_text(number)
    return answer


def _parts(text: str) -> tuple[str, ...]:
    if _RUN_OF_LETTERS.fullmatch(text) or re.fullmatch(r"[A-J]( [A-J])+", text):
        return tuple(text.replace(" ", "").lower())
    return tuple(fold(part) for part in re.split(r"[,;]", text) if part.strip())


def _ticks(given: Counter[str], wanted: Sequence[str]) -> dict[str, frozenset[str]]:
    """The boxes that each answer ticks, if several can be ticked and their order is no part of the answer."""
    parts = {text: _parts(text) for text in (*given, *wanted)}
    sizes = {len(own) for own in parts.values()}
    boxes = {box for own in parts.values() for box in own}
    if max(sizes) < 2 or any(len(set(own)) < len(own) for own in parts.values()):
        return {}
    are_letters = all(len(box) == 1 and box.isalpha() for box in boxes)
    # "Rises, falls" and "Falls, rises" are two options, unless "Rises" can be given alone. 1,5 is a number.
    alone = {own[0] for own in parts.values() if len(own) == 1}
    is_combined = any(alone.intersection(own) for own in parts.values() if len(own) > 1)
    if not are_letters and (not is_combined or all(to_number(text, ",") is not None for text in parts)):
        return {}
    if not are_letters and any(_RUN_OF_LETTERS.fullmatch(text) and len(text) > 1 for text in parts):
        return {}
    people: Counter[frozenset[str]] = Counter()
    for text, count in given.items():
        people[frozenset(parts[text])] += count
    for usual, count in people.most_common(1):
        if len(usual) > 2 and count >= _SHARE_WITH_SAME_PARTS * given.total():
            return {}
    return {text: frozenset(own) for text, own in parts.items()}


def _case_matters(texts: Sequence[str]) -> bool:
    """Paris and paris are one answer, as are a and A. Aa and aa, CO and Co, or AaBb and AABB are two."""
    spellings: dict[str, set[str]] = {}
    for text in texts:
        spellings.setdefault(fold(text), set()).add(text.removesuffix("."))
    for word, variants in spellings.items():
        if len(variants) < 2 or " " in word or is_known_answer(word):
            continue
        is_symbol = sum(map(str.isalpha, word)) == 2
        # One slip of the shift key, as in "PAris", makes no symbol.
        has_inner_capitals = any(re.search(r"[a-z][A-Z]|\d[A-Z]", text) for text in variants)
        if is_symbol or has_inner_capitals:
            return True
    return False
