"""Rules that say whom to exclude, such as "seconds<120". They are parsed, and never run as code."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from core.common.checks import suggestion
from core.common.errors import InputError
from core.common.phrases import quoted
from core.data.responses import Responses
from core.people.identity import is_personal
from core.people.values import as_date, as_number, has_time, is_year_first

COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
ANSWERED = "(answered)"  # stands for a column: the share of the items that a person answered
ROW = "(row)"  # likewise: a person's row in the table, from 1
EMPTY = "(empty)"  # stands for a value: none

_SPELLINGS = {"==": "=", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">="}
_COMPARISON = re.compile("==|!=|<>|<=|>=|[=<>≠≤≥]")
_NO_VALUE = {"", "na", "n/a", "nan", "null", "#n/a", "."}
_known: WeakKeyDictionary[Responses, dict["Rule", np.ndarray]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Rule:
    """People for whom `column comparison value` is true are excluded. An empty cell fits `!=` and nothing else."""

    column: str
    comparison: str
    value: str

    def __str__(self) -> str:
        return f"{self.column}{self.comparison}{self.value}"

    def fits(self, data: Responses) -> np.ndarray:
        """Whether it is true of each person."""
        known = _known.setdefault(data, {})
        if self not in known:
            known[self] = self._fits(data)
            known[self].setflags(write=False)
        return known[self]

    def _fits(self, data: Responses) -> np.ndarray:
        if self.column == ANSWERED:
            return self._compare(share_answered(data), self._share())
        if self.column == ROW:
            return self._compare(row_numbers(data), self._number("a row's number"))
        places, values = pd.factorize(data.texts(self.column))
        texts = np.array([_folded(value) for value in values], dtype=object)
        if self.value == EMPTY:
            self._need_equality(f"{EMPTY} has no size")
            return self._compare(np.isin(texts, list(_NO_VALUE)), True)[places]
        is_equality = self.comparison in ("=", "!=")
        as_text = (texts == _folded(self.value)).astype(bool)
        if is_equality and self.column in data.identifiers:  # 007 is not 7
            return self._compare(as_text, True)[places]
        if is_year_first(self.value):
            return self._on_dates(data, texts)[places]
        numbers = np.array([as_number(text) for text in texts])
        given = ~np.isin(texts, list(_NO_VALUE))
        is_numeric = np.isfinite(numbers).sum() >= given.sum() / 2
        if not np.isnan(as_number(self.value)):
            is_scored = self.column in data.columns and self.column not in data.options
            # The reader's scores know the missing codes, the decimal mark and the order of word answers.
            if is_scored and (is_numeric or is_equality or self.column in data.items):
                return self._compare(_scores(data, (self.column,))[:, 0], as_number(self.value))
            if is_numeric:
                return self._compare(numbers, as_number(self.value))[places]
        elif is_numeric and given.any() and not (is_equality and as_text.any()):
            self._number("a number")
        if _are_dates(texts[given]):
            raise self._refused("the column holds dates. Write the value as year-month-day, such as 2025-03-31")
        self._need_equality(f"the column holds words{values_of(data, self.column)}, which have no order")
        return self._compare(as_text, True)[places]

    def singles_out(self, data: Responses) -> bool:
        """A rule on an ID belongs to one study, and its value to no write-up."""
        if self.comparison != "=" or self.value == EMPTY:
            return False
        return self.column == ROW or self.column in data.identifiers

    def _compare(self, values: np.ndarray, value: Any) -> np.ndarray:
        return np.asarray(COMPARISONS[self.comparison](values, value), dtype=bool)

    def _refused(self, cause: str) -> InputError:
        return InputError(f"The rule “{self}” cannot be applied: {cause}.")

    def _need_equality(self, cause: str) -> None:
        if self.comparison not in ("=", "!="):
            raise self._refused(f"{cause}. Use = or !=")

    def _number(self, what: str) -> float:
        number = as_number(self.value)
        if np.isnan(number):
            raise self._refused(f"“{self.column}” holds numbers, and “{self.value}” is not one. Give {what}")
        return number

    def _share(self) -> float:
        share = as_number(self.value.removesuffix("%")) / (100 if self.value.endswith("%") else 1)
        if not 0 <= share <= 1:
            raise self._refused("its value is a share of the items. Give one such as 80%")
        return round(share, 12)

    def _on_dates(self, data: Responses, texts: np.ndarray) -> np.ndarray:
        limit = as_date(self.value, day_first=False)
        if limit is None:
            raise self._refused(f"there is no date {self.value}. Write it as year-month-day, such as 2025-03-31")
        readings = [
            pd.DatetimeIndex([as_date(text, day_first) for text in texts], dtype="datetime64[s]")
            for day_first in (True, False)
        ]
        most = max(dates.notna().sum() for dates in readings)
        if not most:
            raise self._refused(f"the column holds no dates{values_of(data, self.column)}. Choose another column")
        outcomes = [
            self._compare(dates if has_time(self.value) else dates.normalize(), limit)
            for dates in readings
            if dates.notna().sum() == most
        ]
        if not np.array_equal(outcomes[0], outcomes[-1]):
            raise self._refused(
                "the column's dates could have the day or the month first. Write them as year-month-day in the file"
            )
        return outcomes[0]


def parse(text: str, data: Responses) -> Rule:
    """A header may itself hold a sign such as >, so the rule is cut after the longest name of a column."""
    if data.scores is None:
        raise InputError("Excluding people needs raw data, and this is a matrix. Load the item scores.")
    signs = list(_COMPARISON.finditer(text))
    if not signs:
        raise InputError(
            f"“{text}” is not a rule. Write a column, one of {' '.join(COMPARISONS)}, and a value, such as seconds<120."
        )
    names = {data.label(column): column for column in data.headers}
    names |= {column: column for column in (*data.headers, ANSWERED, ROW)}
    names = {_folded(name): column for name, column in names.items()} | names
    for sign in reversed(signs):
        name = _unquoted(text[: sign.start()])
        column = names.get(name) or names.get(_folded(name))
        if column is None:
            continue
        value = _unquoted(text[sign.end() :])
        if not value:
            raise InputError(f"The rule “{text}” has no value. Give one; for an empty cell it is {EMPTY}.")
        return Rule(column, _SPELLINGS.get(sign.group(), sign.group()), value)
    name = _unquoted(text[: signs[0].start()])
    hint = suggestion(name, [*map(data.label, data.headers), ANSWERED, ROW])
    raise InputError(f"The rule “{text}” cannot be applied: there is no column “{name}” in {data.name}. {hint}")


def row_numbers(data: Responses) -> np.ndarray:
    """Each person's row in the table that was read, from 1. It stays theirs when others are left out."""
    return 1 + (np.arange(data.n) if data.cells.rows is None else data.cells.rows)


def share_answered(data: Responses) -> np.ndarray:
    """Rounded, so that 8 of 10 is not under 80%."""
    return np.round((~np.isnan(_scores(data, data.items))).mean(axis=1), 12)


def values_of(data: Responses, column: str) -> str:
    """A few of a column's values in brackets, for a message; never people's names."""
    if column in (ANSWERED, ROW) or is_personal(data, column):
        return ""
    values = [str(value) for value in pd.unique(data.texts(column)) if value]
    return f" ({quoted(values, 5)})" if values else ""


def _scores(data: Responses, columns: tuple[str, ...]) -> np.ndarray:
    return np.asarray(data.scores)[:, data.positions(columns)]


def _are_dates(texts: np.ndarray) -> bool:
    return len(texts) > 0 and all(as_date(text, True) or as_date(text, False) for text in texts[:5])


def _folded(text: object) -> str:
    return " ".join(str(text).split()).casefold()


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] + text[-1] in ('""', "''", "“”") else text
