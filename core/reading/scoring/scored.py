"""The columns that have scores, as they are gathered."""

from dataclasses import dataclass, field, replace

import numpy as np

from core.common.notice import Notice
from core.reading.record import WordSet
from core.reading.table import Column


@dataclass
class Answers:
    """The columns that have scores, and how they got them.

    `ranges` are those that the coding implies. `gaps` are the words, by column, that were read as no answer unasked.
    `options` are the keyed columns as they were before marking, and `right` their right answers.
    `numbered` are the columns whose labels carry their own scores, as "Agree (4)" does.
    """

    scored: dict[str, Column] = field(default_factory=dict)
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    gaps: dict[str, list[str]] = field(default_factory=dict)
    labelled_codes: dict[str, dict[float, str]] = field(default_factory=dict)
    word_sets: list[WordSet] = field(default_factory=list)
    multiple_choice: dict[str, tuple[str, ...]] = field(default_factory=dict)
    key: dict[str, str] = field(default_factory=dict)
    numbered: set[str] = field(default_factory=set)
    ticks: set[str] = field(default_factory=set)
    options: dict[str, Column] = field(default_factory=dict)
    right: dict[str, tuple[str, ...]] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)

    @property
    def waiting(self) -> list[str]:
        """The columns that need an order or a key."""
        unordered = [name for words in self.word_sets if not words.ordered for name in words.columns]
        return unordered + [name for name in self.multiple_choice if name not in self.key]


def add_scores(answers: Answers, column: Column, scores: np.ndarray, span: tuple[float, float]) -> None:
    if np.isnan(scores).all():
        return
    answers.scored[column.name] = replace(column, numbers=scores, codes=None, words=(), value_labels={})
    answers.ranges[column.name] = (float(span[0]), float(span[1]))
