"""One column's scores, from its cells and its entry."""

from typing import NamedTuple

import numpy as np

from core.data.cells import distinct_texts
from core.data.codebook import Codebook, Entry
from core.data.responses import Responses
from core.reading.cells import fold, is_blank, number_text, tidy, to_number
from core.reading.scoring.vocabulary import means_no_answer

LEAST_SHARED_WORDS = 2  # for two codings to be taken for the same one


class Scored(NamedTuple):
    scores: np.ndarray
    options: np.ndarray | None  # what each person chose, if the column has a key
    key: tuple[str, ...]  # in the file's spelling
    uncoded: list[str]  # answers that the entry gives no score, and that are therefore gaps


def scored(data: Responses, entry: Entry, coding: dict[str, float]) -> Scored:
    """Cells that the entry says nothing of keep the score that the reader gave them."""
    column = entry.column
    was_scored = data.has_scores_in(column)
    assert data.scores is not None
    before = data.scores[:, data.positions([column])[0]] if was_scored else np.full(data.n, np.nan)
    answers = _answers(data, entry, before)
    if was_scored and answers.dtype.kind in "iuf" and not (coding or entry.key):  # the usual case, and a quick one
        codes = [number for code in entry.missing or () if (number := to_number(code)) is not None]
        return Scored(np.where(np.isin(answers, codes), np.nan, before), None, (), [])
    places, texts = distinct_texts(answers)
    texts = [tidy(text) for text in texts]
    forms = [_form(text) for text in texts]
    missing = {_form(code) for code in entry.missing or ()}
    is_gap = np.array([form in missing for form in forms])[places]
    if entry.key:
        return _marked(data, entry, texts, places, before, is_gap)

    by_reader = np.full(len(texts), np.nan)
    by_reader[places] = before
    used = {texts[place]: by_reader[place] for place in np.unique(places)}
    recoded, uncoded = _recoded(used, coding, missing, was_scored)
    is_recoded = np.array([text in recoded for text in texts])[places]
    scores = np.where(is_recoded, np.array([recoded.get(text, np.nan) for text in texts])[places], before)
    scores[is_gap] = np.nan
    return Scored(scores, None, (), uncoded)


def _recoded(
    by_reader: dict[str, float], coding: dict[str, float], missing: set[str], was_scored: bool
) -> tuple[dict[str, float], list[str]]:
    """The cells that get another score than the reader's, and those among them that are left without one."""
    recoded = {text: coding[_form(text)] for text in by_reader if _form(text) in coding}
    # The reader's score for a word that the coding lacks is of use only if the two agree on the other words.
    agree = all(score == by_reader[text] for text, score in recoded.items())
    has_words = any(to_number(word) is None for word in coding)
    uncoded = []
    for text in [text for text in by_reader if text not in recoded]:
        number = to_number(text)
        if number is not None:
            recoded |= {} if was_scored else {text: number}
        elif _form(text) in missing or _is_no_answer(text):
            continue
        elif not was_scored or (has_words and (not agree or np.isnan(by_reader[text]))):
            recoded[text] = np.nan
            uncoded.append(text)
    return recoded, uncoded


def _answers(data: Responses, entry: Entry, before: np.ndarray) -> np.ndarray:
    if entry.key and entry.column in data.options:
        return np.asarray(data.options[entry.column])
    return data.cells.source(entry.column) if entry.column in data.cells else before


def _marked(
    data: Responses, entry: Entry, texts: list[str], places: np.ndarray, before: np.ndarray, is_gap: np.ndarray
) -> Scored:
    spellings = {_form(text): text for text in reversed(texts)}
    had_options = entry.column in data.options
    if had_options:  # the reader has told them apart, and Aa may differ from aa
        key = tuple(each if each in texts else spellings.get(_form(each), each) for each in entry.key or ())
        named = texts
    else:
        key = tuple(spellings.get(_form(option), option) for option in entry.key or ())
        named = [spellings[_form(text)] if text in key or not _is_no_answer(text) else "" for text in texts]
    options = np.array(named, dtype=object)[places]
    options[is_gap] = ""
    if had_options and set(key) == set(data.key.get(entry.column, ())):
        return Scored(np.where(is_gap, np.nan, before), options, key, [])  # a platform's part marks stand
    lowest, highest = data.ranges.get(entry.column, (0.0, 1.0)) if had_options else (0.0, 1.0)
    lowest = lowest if entry.low is None else entry.low
    highest = highest if entry.high is None else entry.high
    blanks = np.where(is_gap, np.nan, before) if had_options else np.nan  # they may have been scored as wrong
    scores = np.where(options == "", blanks, lowest)
    scores[np.isin(options, key)] = highest
    return Scored(scores, options, key, [])


def coding_of(entry: Entry, book: Codebook, known: dict[tuple, dict[str, float]]) -> dict[str, float]:
    """The entry's coding, with the further words of those that agree with it: its item may lack an answer by chance.

    `known` keeps the result for the many entries that have the same coding.
    """
    if not entry.coding:
        return {}
    if entry.coding not in known:
        own = {_form(word): score for word, score in entry.coding}
        further: dict[str, float] = {}
        for pairs in dict.fromkeys(each.coding for each in book if each.coding):
            other = {_form(word): score for word, score in pairs}
            shared = own.keys() & other.keys()
            if len(shared) >= LEAST_SHARED_WORDS and all(own[word] == other[word] for word in shared):
                further |= other
        known[entry.coding] = further | own
    return known[entry.coding]


def _form(text: str) -> str:
    """In this form 99 and 99.0 are equal, and so are two spellings of a word."""
    number = to_number(text)
    return fold(text) if number is None else number_text(number)


def _is_no_answer(text: str) -> bool:
    return is_blank(text) or means_no_answer(fold(text))
