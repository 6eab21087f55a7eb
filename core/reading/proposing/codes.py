"""Values that stand for no answer, or are typing errors: which they seem to be, and where the user's codes apply."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from core.reading.cells import fold, to_number
from core.reading.names import find_blocks
from core.reading.proposing.roles import ID, certain_role, likely_role
from core.reading.scoring.vocabulary import means_no_answer
from core.reading.table import Column

Range = tuple[float, float]

_USUAL_CODES = {0, 8, 9, 66, 77, 88, 96, 97, 98, 99, 555, 666, 777, 888, 996, 997, 998, 999, 8888, 9997, 9998, 9999}
_USUAL_CODES |= {99999, 999999}
_USUAL_CODES |= {-code for code in (*_USUAL_CODES, 1, 2, 3, 4, 5, 6, 7)}
# A column with more values than these holds measurements, among which wide steps are normal.
_MOST_CATEGORIES = 15
# Codes stand at the ends, so only these many values at each end are looked at.
_END_VALUES = 30
# An answer one or two steps beyond the rest is a slip if the step before it was chosen this many times as often.
_TIMES_A_SLIP = 40
_MOST_SLIPS = 2
_MOST_SUSPECTS = 20


def is_usual_code(value: float) -> bool:
    return value in _USUAL_CODES


def genuine_values(values: np.ndarray) -> np.ndarray:
    """Sorted values, without the usual codes and typing errors (44 for 4) that stand apart at either end."""
    if len(values) and values[0] >= 0 and values[-1] < 7:
        return values
    ordinary = [at for at in _ends(len(values)) if not is_usual_code(values[at]) or 0 <= values[at] < 8]
    if not ordinary:
        return values
    low = ordinary[0]
    high = _before_a_leap(values, low, ordinary[-1])
    step = 1.0 if len(values) <= _MOST_CATEGORIES else max(1.0, (values[high] - values[low]) / 4)
    while high + 1 < len(values) and values[high + 1] - values[high] <= step:
        high += 1
    while low > 0 and values[low] - values[low - 1] <= step and (values[low - 1] != -1 or low > 1 or values[high] <= 1):
        low -= 1
    return values[low : high + 1]


def _before_a_leap(values: np.ndarray, low: int, high: int) -> int:
    """The place of the last value that follows on from those before it."""
    unbroken = high - low > 1 and values[low] in (0, 1) and values[high - 1] == values[low] + high - 1 - low
    if unbroken and values[high] == 7 and values[high - 1] < 6:
        high -= 1  # As in health surveys, where 7 is a refusal.
    if len(values) <= _MOST_CATEGORIES:
        for at in range(low + 1, high):
            span = values[at] - values[low]
            if span == at - low and values[at + 1] - values[at] > max(9, 2 * span):
                return at
    return high


def _ends(count: int) -> Iterable[int]:
    return range(count) if count <= 2 * _END_VALUES else (*range(_END_VALUES), *range(count - _END_VALUES, count))


def own_range(column: Column) -> Range:
    """The lowest and highest score that the column has."""
    values = genuine_values(column.values)
    low = -1 if values[0] == 0 and -1 in column.values and _has_penalty(column) else values[0]
    return float(low), float(values[-1])


def _pooled(columns: Sequence[Column]) -> np.ndarray:
    return np.unique(np.concatenate([column.values[list(_ends(len(column.values)))] for column in columns]))


def scale_values(columns: Sequence[Column]) -> np.ndarray:
    """The values that are scores of these columns of one scale, judged together."""
    values = genuine_values(_pooled(columns))
    if not 4 <= len(values) <= 12 or len(columns) < 3:
        return values
    # Ratings from 0 to 5 and from 0 to 7 are unusual.
    if values[0] == 0 and values[-1] in (5, 7) and _times(columns, 0) <= min(_MOST_SLIPS, _times(columns, 1) / 10):
        return values[1:]
    if values[-1] in (5, 7, 10) or values[-2] not in (4, 5, 7, 10) or (values[0], values[-1]) == (0, 6):
        return values
    beyond = _times(columns, values[-1])
    return values[:-1] if beyond <= min(_MOST_SLIPS, _times(columns, values[-2]) / _TIMES_A_SLIP) else values


def _times(columns: Iterable[Column], value: float) -> int:
    return sum(int((column.numbers == value).sum()) for column in columns)


def suspected_codes(scales: Iterable[Sequence[Column]], scale_range: Range | None) -> dict[float, dict[str, int]]:
    """Each suspect value, with how often each column has it. The columns of one scale are judged together."""
    suspects: dict[float, Counter[str]] = {}
    for columns in scales:
        codes = _odd_values(columns, scale_range)
        for column in columns:
            labelled = {value for value, label in column.value_labels.items() if means_no_answer(fold(label))}
            own = declared_range(column) if codes and not scale_range else None
            outside = {code for code in codes if not own or not own[0] <= code <= own[1]}
            for code in sorted(labelled | outside)[:_MOST_SUSPECTS]:
                if times := _times([column], code):
                    suspects.setdefault(float(code), Counter())[column.name] = times
    return {code: dict(suspects[code]) for code in sorted(suspects)}


def _odd_values(columns: Sequence[Column], scale_range: Range | None) -> set[float]:
    values = _pooled(columns)
    if scale_range:
        return set(values[(values < scale_range[0]) | (values > scale_range[1])])
    genuine = scale_values(columns).tolist()
    codes = set(values.tolist()).difference(genuine)
    if _has_rare_zero(columns, genuine):
        codes.add(0.0)
    if -1 in codes and all(map(_has_penalty, columns)):
        codes.discard(-1)
    return codes


def _has_penalty(column: Column) -> bool:
    """Whether −1 can be the price of a wrong answer: beside one mark for a right one, or in a column of marks."""
    return (column.values > 0).sum() <= 1 or stated_maximum(column.name) is not None


def _has_rare_zero(columns: Sequence[Column], genuine: list[float]) -> bool:
    """A few zeros beside a rating from 1 to 4 ... 7 are more likely gaps than its lowest category."""
    if not 5 <= len(genuine) <= 8 or genuine != list(range(len(genuine))):
        return False
    counts = [_times(columns, value) for value in genuine]
    # Ratings from 0 to 4 and 0 to 6 are usual too; 0 to 5 and 0 to 7 are not.
    return counts[0] < (0.1 if genuine[-1] % 2 else 0.06) * sum(counts) and counts[0] < counts[1]


def spared_codes(columns: Sequence[Column], codes: Sequence[float | str]) -> dict[str, list[float]]:
    """For each column, those of the user's missing codes that are ordinary values in it, and so are kept.

    An ID keeps every value, and 99 can be an age. A 9 that stands apart from one block's answers was meant for that
    block, and not for another that runs from 0 to 10.
    """
    numbers = [code for code in codes if not isinstance(code, str)]
    if not numbers:
        return {}
    numeric = {column.name: column for column in columns if len(column.values)}
    blocks = find_blocks({name: column.stem for name, column in numeric.items()})
    scales = [[numeric.pop(name) for name in names] for names in blocks.values()]
    lone = list(numeric.values())
    scales += [[column] for column in lone]
    odd = [_odd_values(scale, None) for scale in scales]
    meant = set().union(*odd)
    spared = {}
    for scale, own in zip(scales, odd, strict=True):
        for column in scale:
            held = [code for code in numbers if code in column.values]
            if certain_role(column) == ID:
                spared[column.name] = held
            elif certain_role(column) or likely_role(column):
                spared[column.name] = [code for code in held if _could_be_measured(column, code)]
            elif column in lone and len(column.values) <= _MOST_CATEGORIES:
                continue  # One column shows too little of its range.
            else:
                spared[column.name] = [code for code in held if code in meant and code not in own and _is_wide(scale)]
    return {name: kept for name, kept in spared.items() if kept}


def _is_wide(scale: Sequence[Column]) -> bool:
    """Whether the scale is no rating that a code could simply follow on from, as 9 does from 8."""
    values = genuine_values(_pooled(scale))
    return values[-1] >= 10 or values[0] <= 0


def _could_be_measured(column: Column, code: float) -> bool:
    """Among schools 1 to 40, school 9 is a school. Among ages up to 45, 99 may be one, while 999 and −99 are not."""
    others = genuine_values(column.values[column.values != code])
    if not len(others) or (others[-1] < 10 and code > others[-1]):
        return False
    return min(others[0], 0.5) <= code <= 6 * others[-1] and (code <= others[-1] + 1 or others[-1] > _MOST_CATEGORIES)


def stated_maximum(header: str) -> float | None:
    """The marks to be had, by a header such as "Q. 1 /2.00" or "Essay (10 pts)"."""
    found = re.search(
        r"\D/ ?(\d+[.,]\d+)$|[(\[](?:max\.? ?|out of |/)(\d+)[)\]]$|\((\d+(?:\.\d+)?) (?:points?|pts?|marks?)\)$",
        header,
    )
    return to_number(found[found.lastindex or 0]) if found else None


def declared_range(column: Column) -> Range | None:
    """The range in the header, or that of value labels which name both ends of the scale."""
    if most := stated_maximum(column.name):
        return 0.0, most
    labelled = [value for value, label in column.value_labels.items() if not means_no_answer(fold(label))]
    if len(labelled) < 2:
        return None
    # Labels that begin above the answers were left over from an earlier coding.
    return None if ((column.values >= 1) & (column.values < min(labelled))).any() else (min(labelled), max(labelled))
