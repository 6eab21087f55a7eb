"""What a platform's file provides, and the steps that several of them share."""

import html
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from core.common.phrases import counted
from core.reading.cells import tidy
from core.reading.notices import note
from core.reading.proposing.roles import MARKS
from core.reading.scoring.options import may_be_an_option, read_question
from core.reading.scoring.vocabulary import means_no_answer
from core.reading.scoring.word_sets import MOST_LABELS
from core.reading.table import Column, Grid, Table, to_column

BY_POINTS = "Each question is scored by its points."
# The role of a question in a marked quiz that does not count.
NO_POINTS = "worth no points"


@dataclass(frozen=True)
class Platform:
    """One kind of export.

    Attributes
    ----------
    key, title : its name for programs, and in a sentence
    recognises : whether the first rows, the header first, bear its signature
    tidy : reshapes the table and gives its columns their roles; returns what it did, in a sentence or none
    header_rows : their number, where it is fixed
    """

    key: str
    title: str
    recognises: Callable[[Grid], bool]
    tidy: Callable[[Table], str]
    header_rows: int | None = 1


def has(*headers: str) -> Callable[[Grid], bool]:
    """A signature: some header matches each of these patterns."""
    patterns = [re.compile(header, re.I) for header in headers]
    return lambda rows: all(any(pattern.fullmatch(cell, 0, 500) for cell in rows[0]) for pattern in patterns)


def named(table: Table, pattern: str) -> Column | None:
    return next((column for column in table.columns if re.fullmatch(pattern, column.header[:500], re.I)), None)


def assign(table: Table, roles: Mapping[str, str]) -> None:
    """Give each column the first role whose pattern its header matches."""
    for place, column in enumerate(table.columns):
        fitting = (role for role, pattern in roles.items() if re.fullmatch(pattern, column.header[:500], re.I))
        table.columns[place] = replace(column, role=column.role or next(fitting, ""))


def rebuild(table: Table, columns: Iterable[Column]) -> None:
    """Make these the table's columns, named by their `header`."""
    columns = list(columns)
    table.set_columns([(column.header, column.description) for column in columns], columns)


def drop_rows(table: Table, rows: np.ndarray, what: str) -> None:
    if rows.any() and not rows.all():
        table.take(np.flatnonzero(~rows))
        table.notices.append(note("rows_left_out", f"Left out {counted(int(rows.sum()), 'row')}: {what}."))


def from_texts(texts: Sequence[object] | np.ndarray) -> Column:
    return to_column(pd.Series(texts, dtype=object))


def plain_text(text: str) -> str:
    """A question without the markup that an editor left in it."""
    return tidy(html.unescape(re.sub(r"</?[a-zA-Z][^<>]*>", " ", text)))


def marks(
    name: str, points: Column, most: float | None = None, chosen: Column | None = None, right: Sequence[str] = ()
) -> Column:
    """A question's column. Without `right`, the right answers are those that always earned full marks."""
    if chosen is not None and not 0 < chosen.variety <= MOST_LABELS:
        chosen = None
    if chosen is not None:
        # Ticks and capitals are matched as under a key. Every word is an option, and so is Na if it earned points.
        earning = filter(may_be_an_option, dict.fromkeys(chosen.cells()[points.numbers > 0]))
        evasive = filter(means_no_answer, chosen.words)
        chosen = read_question(chosen, "|".join([*earning, *evasive])).chosen
    if chosen is not None and not right and len(points.values):
        codes, labels = chosen.categories()
        earned = pd.Series(points.numbers).groupby(codes).agg(["min", "max"]).drop(-1, errors="ignore").dropna()
        # Where one answer earns different points, the questions were drawn at random or marked by a person.
        if (earned["min"] == earned["max"]).all():
            full = most or points.values[-1]
            right = [labels[code] for code in earned.index[(earned["min"] >= full) & (full > 0)]]
    chosen = chosen if right else None
    return replace(points, header=name, role=MARKS, most=most, chosen=chosen, right=tuple(right))


def usual(column: Column | None) -> float | None:
    """The largest number, of a column that gives a question's maximum in every row."""
    return float(column.values[-1]) if column is not None and len(column.values) else None
