"""The codebook of some responses. Codings and codes are read off the cells and their scores, so they cannot differ."""

from collections.abc import Iterable

import numpy as np

from core.common import checks
from core.data.cells import distinct_texts
from core.data.codebook import Codebook, Entry, Role
from core.data.responses import Responses
from core.reading.cells import fold, is_blank, tidy, to_number

MOST_CODES = 40  # a column with more distinct words is free text, and a list of them would say nothing


def codebook_of(data: Responses) -> Codebook:
    """What each column is taken to be: the reader's proposal, with any codebook that was applied to it.

    Examples
    --------
    >>> import core
    >>> book = core.codebook_of(core.example("bfi"))
    >>> book["A1"]
    Entry('A1', role='item', scales=('A',), reverse=False, low=1.0, high=6.0)
    >>> book["gender"].role
    'variable'
    """
    checks.instance(data, Responses, "core.read(file)")
    scales: dict[str, list[str]] = {}
    for name, members in data.scales.items():
        for item in members:
            scales.setdefault(item, []).append(name)
    items = set(data.items)
    entries = []
    for column in data.headers:
        facts = facts_of(data, column, with_guesses=column in items)
        if column in items:
            facts |= {"role": "item", "scales": scales.get(column, ()), "reverse": bool(data.given[column].reverse)}
        entries.append(Entry(column, **facts))
    return Codebook(tuple(entries))


def facts_of(data: Responses, column: str, with_guesses: bool) -> dict:
    """What the data say of a column, but for its scales. A variable's guessed range would not suit another study."""
    role: Role = data.given[column].role or ("id" if column in data.identifiers else "variable")
    facts: dict = {
        "role": "variable" if role == "item" else role,
        "wording": data.descriptions.get(column),
        "occasion": data.occasions.get(column),
    }
    if not data.has_scores_in(column) or role == "id":
        return facts
    given = data.given[column]
    if not with_guesses:
        return facts | {name: getattr(given, name) for name in ("low", "high", "key", "coding", "missing")}
    facts["low"], facts["high"] = data.ranges.get(column, (None, None))
    coding, missing = codes_of(data, column)
    if column in data.options:
        facts["key"] = data.key.get(column) or None
    else:
        facts["coding"] = _in_order(dict(given.coding or ()), coding) or None
    facts["missing"] = _each_once([*(given.missing or ()), *missing]) or None
    return facts


def codes_of(data: Responses, column: str) -> tuple[dict[str, float], list[str]]:
    """The cells that do not score as the number that they are: with their score, and those that are gaps."""
    if data.scores is None or column not in data.cells:
        return {}, []
    scores = data.scores[:, data.positions([column])[0]]
    source = data.cells.source(column)
    if source.dtype.kind in "iuf" and np.array_equal(source, scores, equal_nan=True):
        return {}, []
    places, texts = distinct_texts(source)
    by_text = np.full(len(texts), np.nan)
    by_text[places] = scores
    coding = {}
    missing = []
    for text, score in zip(map(tidy, texts), by_text.tolist(), strict=True):
        if np.isnan(score):
            missing += [] if is_blank(text) else [text]
        elif text and not _is_the_number(text, score):
            coding[text] = score
    return (coding if len(coding) <= MOST_CODES else {}), missing[:MOST_CODES]


def _is_the_number(text: str, score: float) -> bool:
    numbers = (to_number(text, decimal) for decimal in ".,")
    return any(number is not None and abs(number - score) <= 1e-12 * abs(score) + 1e-70 for number in numbers)


def _in_order(given: dict[str, float], found: dict[str, float]) -> tuple[tuple[str, float], ...]:
    scores = found | given
    return tuple(sorted(((word, scores[word]) for word in _each_once([*given, *found])), key=lambda pair: pair[1]))


def _each_once(words: Iterable[str]) -> tuple[str, ...]:
    """One spelling of each word or number: -99 and -99.0 are one code."""
    spellings: dict[str | float, str] = {}
    for word in words:
        number = to_number(word)
        spellings.setdefault(fold(word) if number is None else number, word)
    return tuple(spellings.values())
