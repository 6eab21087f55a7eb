"""Who is who between two occasions."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.common.phrases import counted, quoted


class Match(NamedTuple):
    rows: np.ndarray  # for each person of the first occasion, their row of the later one; −1 for none
    others: np.ndarray  # the later rows that were matched to nobody
    loosely: int  # how many were matched although their IDs are written differently
    doubled: list[str]  # IDs that stand twice on one occasion, so that nobody can say which row is meant


def match(first: Sequence[str], later: Sequence[str]) -> Match:
    """Equal IDs first. Among those left, IDs that differ only in letter case, spaces or leading zeros."""
    first = [str(each).strip() for each in first]
    later = [str(each).strip() for each in later]
    rows = _paired(first, later)
    doubled = [name for ids in (first, later) for name, count in Counter(ids).items() if name and count > 1]
    settled = {*doubled, *(first[row] for row in np.flatnonzero(rows >= 0))}
    loose = _paired(*(["" if each in settled else _loose(each) for each in ids] for ids in (first, later)))
    rows = np.maximum(rows, loose)
    others = np.setdiff1d(np.arange(len(later)), rows)
    return Match(rows, others, int((loose >= 0).sum()), list(dict.fromkeys(doubled)))


def _paired(first: list[str], later: list[str]) -> np.ndarray:
    in_first = Counter(first)
    in_later = Counter(later)
    places = {name: row for row, name in enumerate(later) if name and in_later[name] == 1 == in_first[name]}
    return np.array([places.get(name, -1) for name in first], dtype=int)


def _loose(name: str) -> str:
    """A spreadsheet turns 007 into 7, and people type their codes in either case."""
    return re.sub(r"^0+(?=\d)", "", "".join(name.casefold().split()))


def described(found: Match, first: str, later: str) -> list[str]:
    matched = int((found.rows >= 0).sum())
    sentences = [
        f"{counted(matched, 'person', 'people')} matched between “{first}” and “{later}”; "
        f"{len(found.rows) - matched:,} of “{first}” and {len(found.others):,} of “{later}” did not."
    ]
    if found.loosely:
        sentences.append(f"For {found.loosely:,} of them the IDs differ in letter case, spaces or leading zeros.")
    if found.doubled:
        sentences.append(
            f"{counted(len(found.doubled), 'ID stands', 'IDs stand')} more than once on one occasion, and could not "
            f"be matched: {quoted(found.doubled, 4)}."
        )
    return sentences
