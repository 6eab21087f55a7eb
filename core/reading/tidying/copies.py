"""Rows that are copies of other rows: stacked imputations, and data that were pasted twice."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from core.common.notice import Notice
from core.common.phrases import counted
from core.reading.notices import CHECK, flag, reread
from core.reading.table import Column

IMPUTATION = "the number of an imputation"
# As SPSS, R's mice, SAS, Stata and Blimp name it.
_IMPUTATION = re.compile(
    r"[._]?(imp|imputa[tcçz]\w*|impute|mi_m|mj|imp_?(no|nr|num|number|id))[_#]?( (no|number))?", re.I
)
_MOST_IMPUTATIONS = 200
_MOST_ROWS = 20_000
_MOST_ITEMS = 30


def find_imputations(columns: Sequence[Column], is_long: bool = False) -> Column | None:
    """The column that numbers copies of one sample: by its name, or as the copies agree in nearly every answer."""
    for column in columns:
        if _IMPUTATION.fullmatch(column.name) and _copies(column):
            return column
    if is_long:
        return None  # A trial's number divides the rows into parts that agree in all that describes the person.
    for column in dict.fromkeys((*columns[:3], *columns[-2:])):
        if copies := _copies(column):
            others = [other for other in columns if other is not column and 1 < other.variety <= 12][:_MOST_ITEMS]
            steps = np.diff(column.numbers)
            in_order = (steps >= 0).all() or (steps != 0).all()
            if in_order and len(others) >= 3 and len(copies[0]) >= 20 and _agreement(others, *copies[:2]) > 0.7:
                return column
    return None


def _copies(column: Column) -> list[np.ndarray]:
    """The rows of each of the equally large parts that the column numbers from 1. Part 0 is the incomplete original."""
    numbers = column.values[column.values != 0]
    if column.words or not 2 <= len(numbers) <= _MOST_IMPUTATIONS or (numbers != np.arange(len(numbers)) + 1).any():
        return []
    parts = [np.flatnonzero(column.numbers == number) for number in numbers]
    return parts if len({len(part) for part in parts}) == 1 and len(parts[0]) > 2 else []


def _agreement(columns: Sequence[Column], first: np.ndarray, second: np.ndarray) -> float:
    """The lower quartile of Cohen's κ between two sets of rows; background columns agree on real occasions too."""
    kappas = []
    for column in columns:
        codes = column.categories()[0] + 1
        chance = ((np.bincount(codes) / len(codes)) ** 2).sum()
        kappas.append(((codes[first] == codes[second]).mean() - chance) / (1 - chance))
    return float(np.quantile(kappas, 0.25))


def describe_imputations(column: Column) -> Notice:
    count = int((column.values != 0).sum())
    return Notice(
        "stacked_imputations",
        "problem",
        f"“{column.label}” numbers {count} imputed copies of the same people. Every copy counts as new people, so the "
        "intervals are far too short. Use one copy, or the original data with their missing answers.",
        cure=reread("Use the first imputation", where={column.name: "1"}),
        flag=flag("where", f"{column.name}=1"),
        brief="stacked imputations",
        statement=f"The rows were {count} stacked imputations, which were treated as independent.",
    )


def copied_rows(items: Sequence[Column]) -> list[Notice]:
    """A notice if many rows repeat others in a way that chance cannot explain."""
    scores = np.column_stack([column.numbers[:_MOST_ROWS] for column in items[:_MOST_ITEMS]])
    scores = scores[2 * np.isnan(scores).sum(axis=1) < scores.shape[1]]
    if len(scores) < 20:
        return []
    copies = _equal_rows(scores) or _stacked_parts(scores)
    if not copies:
        return []
    text = (
        f"At least {counted(copies, 'row')} repeat other rows more closely than chance can explain. If they "
        "are copies, or stacked imputations, the intervals are too short. Remove the copies from the file."
    )
    statement = f"At least {counted(copies, 'row')} repeated other rows, and were treated as independent."
    return [Notice("repeated_people", "problem", text, cure=CHECK, brief="repeated rows", statement=statement)]


def _equal_rows(scores: np.ndarray) -> int:
    # A row's hash is a sum over its answers, so that one answer can be taken out again.
    plain = np.nan_to_num(scores, nan=np.inf) + 0.0
    cells = pd.util.hash_array(plain.ravel()).reshape(scores.shape)
    cells *= pd.util.hash_array(np.arange(1, scores.shape[1] + 1)) | np.uint64(1)
    _, first, patterns, counts = np.unique(
        cells.sum(axis=1), return_index=True, return_inverse=True, return_counts=True
    )
    least = max(5, len(scores) // 20)
    if len(scores) - len(counts) < least:
        return 0
    copies = _all_multiplied(counts) or _repeated_stretches(patterns, counts) or _lone_twins(cells[first], counts)
    return copies if copies >= least else 0


def _stacked_parts(scores: np.ndarray) -> int:
    """Imputations differ in a few answers, so that few whole rows may be equal. They agree at one distance, though."""
    rows = len(scores)
    lags = [rows // parts for parts in range(2, 51) if rows % parts == 0 and rows // parts >= 20]
    neighbours = (scores[1:] == scores[:-1]).mean()
    agreeing = (lag for lag in lags if (scores[lag:][:500] == scores[:-lag][:500]).mean() > 0.6 + 0.4 * neighbours)
    return rows - min(agreeing, default=rows) if scores.shape[1] > 2 else 0


def _all_multiplied(counts: np.ndarray) -> int:
    """Every pattern occurs a multiple of m times: for 15 patterns, that has a chance near 1 in 30,000."""
    times = int(np.gcd.reduce(counts))
    return int(counts.sum() - counts.sum() // times) if len(counts) >= 15 else 0


def _repeated_stretches(patterns: np.ndarray, counts: np.ndarray) -> int:
    """Rows in runs that occurred before, and that are too long for that to happen in one file of 10,000."""
    rows = len(patterns)
    # Sorting makes neighbours alike, so the chance of a match is judged among neighbours too.
    match = max(((counts / rows) ** 2).sum(), *((patterns[lag:] == patterns[:-lag]).mean() for lag in (1, 2, 3)))
    length = max(3, int(np.ceil(np.log(2e-4 / rows**2) / np.log(min(match, 0.99)))))
    if length > min(rows // 2, 60):
        return 0
    runs = np.lib.stride_tricks.sliding_window_view(patterns, length)
    varied = (np.diff(runs, axis=1) != 0).mean(axis=1) > 0.5
    again = pd.DataFrame(runs).duplicated().to_numpy() & varied
    return int((np.convolve(again, np.ones(length)) > 0).sum())


def _lone_twins(cells: np.ndarray, counts: np.ndarray) -> int:
    """Where chance makes two rows equal, it makes many that differ in one answer. Copies have no such neighbours."""
    but_one = cells.sum(axis=1, keepdims=True) - cells
    codes = pd.factorize(but_one.ravel())[0]
    has_neighbour = (np.bincount(codes)[codes] > 1).reshape(but_one.shape).any(axis=1)
    twins = int(((counts > 1) & ~has_neighbour).sum())
    # Columns that follow from each other leave a few patterns, each of them frequent and without neighbours.
    if counts.mean() > _MOST_IMPUTATIONS / 10:
        return 0
    # People who give one answer throughout make a few lone twins.
    return int((counts - 1)[~has_neighbour].sum()) if twins >= 8 + has_neighbour.sum() / 2 else 0
