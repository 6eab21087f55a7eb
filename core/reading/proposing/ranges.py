"""The range of each scale, and the values that look like codes for a gap."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from core.reading.cells import fold, to_number
from core.reading.scoring.vocabulary import means_no_answer
from core.reading.table import Column

Range = tuple[float, float]

_USUAL_CODES = {0, 8, 9, 66, 77, 88, 96, 97, 98, 99, 555, 666, 777, 888, 996, 997, 998, 999, 8888, 9997, 9998, 9999}
_USUAL_CODES |= {99999, 999999}
_USUAL_CODES |= {-code for code in (*_USUAL_CODES, 1, 2, 3, 4, 5, 6, 7)}


def is_usual_code(value: float) -> bool:
    return value in _USUAL_CODES


def genuine_values(values: np.ndarray) -> np.ndarray:
    """Sorted values, without the usual codes and typing errors (44 for 4) that stand apart at either end."""
    ordinary = [at for at in _ends(len(values)) if not is_usual_code(values[at]) or 0 <= values[at] < 8]
    if not ordinary:
        return values
    low, high = ordinary[0], ordinary[-1]
    if (
        high - low > 1
        and values[high] == 7
        and values[low] in (0, 1)
        and values[high - 1] == values[low] + high - 1 - low < 6
    ):
        high -= 1  # As in health surveys, where 7 is a refusal.
    if len(values) <= 15:
        for at in range(low + 1, high):
            span = values[at] - values[low]
            if span == at - low and values[at + 1] - values[at] > max(9, 2 * span):
                high = at
                break
    # Among continuous scores, wide steps between the extremes are normal.
    step = 1.0 if len(values) <= 15 else max(1.0, (values[high] - values[low]) / 4)
    while high + 1 < len(values) and values[high + 1] - values[high] <= step:
        high += 1
    while low > 0 and values[low] - values[low - 1] <= step and (values[low - 1] != -1 or low > 1 or values[high] <= 1):
        low -= 1
    return values[low : high + 1]


def _ends(count: int) -> Iterable[int]:
    return range(count) if count <= 60 else (*range(30), *range(count - 30, count))


def suspected_codes(scales: Iterable[Sequence[Column]], scale_range: Range | None) -> dict[float, int]:
    """Each suspect value with its count. The columns of one scale are judged together."""
    suspects = Counter[float]()
    for columns in scales:
        values = np.unique(np.concatenate([column.values[list(_ends(len(column.values)))] for column in columns]))
        if scale_range:
            codes = set(values[(values < scale_range[0]) | (values > scale_range[1])])
        else:
            codes = set(np.setdiff1d(values, genuine_values(values))) | _rare_zero(columns, values)
        if not scale_range and all(map(_has_penalty, columns)):
            codes.discard(-1)
        for column in columns:
            labelled = {value for value, label in column.value_labels.items() if means_no_answer(fold(label))}
            own = None if scale_range else _declared(column)
            for code in sorted(labelled | {code for code in codes if not own or not own[0] <= code <= own[1]})[:20]:
                suspects[float(code)] += int((column.numbers == code).sum())
    return {code: count for code, count in sorted(suspects.items()) if count}


def _has_penalty(column: Column) -> bool:
    """Whether −1 can be the price of a wrong answer: beside one mark for a right one, or in a column of marks."""
    return (column.values > 0).sum() <= 1 or stated_maximum(column.name) is not None


def _rare_zero(columns: Sequence[Column], values: np.ndarray) -> set[float]:
    """A few zeros beside a rating from 1 to 4 ... 7 are more likely gaps than its lowest category."""
    genuine = genuine_values(values).tolist()
    if not 5 <= len(genuine) <= 8 or genuine != list(range(len(genuine))):
        return set()
    counts = [sum(int((column.numbers == value).sum()) for column in columns) for value in genuine]
    # Ratings from 0 to 4 and 0 to 6 are usual too; 0 to 5 and 0 to 7 are not.
    return {0.0} if counts[0] < (0.1 if genuine[-1] % 2 else 0.06) * sum(counts) and counts[0] < counts[1] else set()


def scale_ranges(columns: Sequence[Column]) -> dict[str, Range]:
    """The range of each column of one scale: what the file declares, or else what all of them span together."""
    genuine = {column.name: genuine_values(column.values) for column in columns}
    varied = [values for values in genuine.values() if len(values) > 1] or list(genuine.values())
    low, high = min(values[0] for values in varied), max(values[-1] for values in varied)
    # Marks start at zero, and their maxima differ by more than an unused category would explain.
    partial_credit = low == 0 and min(values[-1] for values in varied) <= high / 2
    if partial_credit and len(columns[0].numbers) < 30 and min(values[-1] for values in varied) > 1:
        partial_credit = sum(values[-1] == high for values in varied) < len(varied) / 2
    ranges = {}
    for column in columns:
        span = _declared(column) or (low, max(genuine[column.name][-1], 1) if partial_credit else high)
        ranges[column.name] = (float(min(span[0], column.values[0])), float(max(span[1], column.values[-1])))
    return ranges


def stated_maximum(header: str) -> float | None:
    """The marks to be had, by a header such as "Q. 1 /2.00" or "Essay (10 pts)"."""
    found = re.search(
        r"\D/ ?(\d+[.,]\d+)$|[(\[](?:max\.? ?|out of |/)(\d+)[)\]]$|\((\d+(?:\.\d+)?) (?:points?|pts?|marks?)\)$",
        header,
    )
    return to_number(found[found.lastindex or 0]) if found else None


def _declared(column: Column) -> Range | None:
    """The range in the header, or that of value labels which name both ends of the scale."""
    if most := stated_maximum(column.name):
        return 0.0, most
    labelled = [value for value, label in column.value_labels.items() if not means_no_answer(fold(label))]
    return (min(labelled), max(labelled)) if len(labelled) > 1 else None


def into_scales(columns: Sequence[Column], blocks: Mapping[str, Sequence[str]]) -> list[list[Column]]:
    """The columns of each block, and those of no block."""
    block_of = {name: block for block, names in blocks.items() for name in names}
    scales: dict[str | None, list[Column]] = {}
    for column in columns:
        scales.setdefault(block_of.get(column.name), []).append(column)
    return list(scales.values())
