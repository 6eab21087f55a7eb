"""The positive evidence that a column is an item. Columns without any are offered, and not counted.

The core of a table is its blocks: columns with one stem or numbering. Without any, it is the columns of the most usual
answer set. Another column must be like a part of the core and correlate with it, or stand in a run of like columns.
"""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from core.reading.names import find_blocks
from core.reading.proposing.ranges import Range
from core.reading.table import Column

UNLIKE, UNSURE = "values unlike those of the items", "answers like the items', but no other sign of being one"
TICKS_OR_RANKS = "tick boxes or ranks beside ratings"
_MOST_CATEGORIES = 12
# With fewer people, a correlation says nothing, and answers alone decide.
_FEWEST_PEOPLE, _MOST_PEOPLE = 20, 2000
_MOST_COMPARED = 30


def without_evidence(columns: Sequence[Column], spans: Mapping[str, Range]) -> dict[str, str]:
    """The reason for each column that nothing marks as an item. `spans` holds each one's lowest and highest answer."""
    blocks = _blocks(columns, spans)
    if any(len(block) > 2 or block[0].stem for block in blocks):
        reasons = _beside(blocks, columns, spans, named=True)
        for block in blocks:
            reasons |= _odd_ends(block, spans)
        return reasons | _ticks_and_ranks(blocks, spans)
    span, count = Counter(spans[column.name] for column in columns).most_common(1)[0]
    # The marks of a test differ from question to question, and measurements have no answer set.
    core = [column for column in columns if spans[column.name][1] == span[1] and spans[column.name][0] >= span[0]]
    if count < 2 or len(core) < max(3, len(columns) / 2) or span == (0, 1) or not all(map(_is_discrete, core)):
        return {}
    return _beside([core], columns, spans, named=False)


def _blocks(columns: Sequence[Column], spans: Mapping[str, Range]) -> list[list[Column]]:
    by_name = {column.name: column for column in columns}
    found = find_blocks({column.name: column.stem for column in columns})
    # Beside a grid Q4_1, Q4_2, ..., the names Q1 to Q3 only number the questions.
    numbering = {stem for stem in found for other in found if other != stem and other.rstrip("0123456789") == stem}
    grids = any(column.stem for column in columns)
    return [
        [by_name[name] for name in names]
        for stem, names in found.items()
        if not (stem in numbering or (grids and not by_name[names[0]].stem))
        or _is_run([by_name[name] for name in names], spans)
    ]


def _beside(
    core: list[list[Column]], columns: Sequence[Column], spans: Mapping[str, Range], named: bool
) -> dict[str, str]:
    """The reasons for the columns outside the core, which is `named` if it is made of blocks."""
    part_of = {column.name: part for part in core for column in part}
    places = [place for place, column in enumerate(columns) if column.name in part_of]
    loose = [column for column in columns if column.name not in part_of]
    alike = Counter(spans[column.name] for column in loose)
    reasons: dict[str, str] = {}
    for run in _runs(loose, columns, spans):
        if max(len(run), alike[spans[run[0].name]] - 2) > max(2, len(places)) or _is_run(run, spans):
            continue
        after = int(np.searchsorted(places, columns.index(run[0])))
        near = [part_of[columns[place].name] for place in places[max(after - 1, 0) : after + 1]]
        reasons |= {column.name: reason for column in run if (reason := _judge(column, near, spans, named))}
    return reasons


def _judge(column: Column, near: list[list[Column]], spans: Mapping[str, Range], named: bool) -> str | None:
    """Why a column is no item, given the parts of the core before it and after it."""
    like = [part for part in near if _is_like(column, part, spans)]
    inside = len(near) == 2 and near[0] is near[1]
    if like and (inside or len(column.values) == 1 or column.filled.size < _FEWEST_PEOPLE):
        return None
    if like and not named and _short_by_chance(column, like[0], spans):
        return None
    if any(_goes_with(column, part, 2.5 if named else 2.0) for part in like):
        return None
    # Other answers need a stronger correlation: an essay beside short questions, or a longer rating among named items.
    essays = [part for part in near if _is_essay(column, part, spans)]
    if any(_goes_with(column, part, 2.5, 0.3 if named else 0.4) for part in (essays if named else near)):
        return None
    return UNSURE if like or essays else UNLIKE


def _runs(loose: list[Column], columns: Sequence[Column], spans: Mapping[str, Range]) -> list[list[Column]]:
    """Neighbours whose answer sets agree, but for a category at either end that nobody chose."""
    place = {column.name: index for index, column in enumerate(columns)}
    runs: list[list[Column]] = []
    for column in loose:
        if runs and place[runs[-1][-1].name] + 1 == place[column.name] and _agree(runs[-1][-1], column, spans):
            runs[-1].append(column)
        else:
            runs.append([column])
    return runs


def _agree(first: Column, second: Column, spans: Mapping[str, Range]) -> bool:
    one, other = np.array(spans[first.name]), np.array(spans[second.name])
    width = min(np.ptp(one), np.ptp(other))
    return bool((np.abs(one - other) <= (width // 3 if _is_discrete(first) else width / 2)).all())


def _is_run(run: list[Column], spans: Mapping[str, Range]) -> bool:
    """Whether the columns could be a scale of their own: many with one answer set, or a few that correlate."""
    same = Counter(spans[column.name] for column in run).most_common(1)[0][1]
    if len(run) < 3 or not all(_agree(run[0], column, spans) for column in run[: len(run) // 2 + 1]):
        return same >= 5
    return same >= 5 or (same == len(run) and run[0].filled.size < _FEWEST_PEOPLE) or _cohere(run)


def _is_discrete(column: Column) -> bool:
    return len(column.values) <= _MOST_CATEGORIES


def _span_of(part: Sequence[Column], spans: Mapping[str, Range]) -> Range:
    return min(spans[column.name][0] for column in part), max(spans[column.name][1] for column in part)


def _is_like(column: Column, part: Sequence[Column], spans: Mapping[str, Range]) -> bool:
    (start, end), (low, high) = spans[column.name], _span_of(part, spans)
    if not _is_discrete(part[0]):
        return low - (high - low) / 2 <= start and end <= high + (high - low) / 2 and 3 * (end - start) >= high - low
    steps = all(value % 1 == 0 or any((other.values % 1 != 0).any() for other in part) for value in column.values[:20])
    constant = start == end and column.filled.mean() > 0.5
    return low <= start and end <= high and steps and (constant or 2 * (end - start) >= high - low)


def _short_by_chance(column: Column, part: Sequence[Column], spans: Mapping[str, Range]) -> bool:
    """Whether the part's highest answers are so rare that nobody need have given them to this item."""
    above = np.mean([(other.numbers[:_MOST_PEOPLE] > spans[column.name][1]).mean() for other in part])
    return bool(above > 0 and (1 - above) ** min(column.filled.sum(), 100) > 0.005)


def _is_essay(column: Column, part: Sequence[Column], spans: Mapping[str, Range]) -> bool:
    start, end = spans[column.name]
    return _span_of(part, spans)[0] == 0 <= start <= end / 3 and end <= 100 and not (2 * column.values % 1).any()


def _standardised(columns: Sequence[Column]) -> np.ndarray:
    """Of unit length, with zero for a missing answer. Ranks keep a code such as 99 from deciding."""
    step = len(columns[0].numbers) // _MOST_PEOPLE + 1
    ranks = pd.DataFrame(np.column_stack([column.numbers[::step] for column in columns[:_MOST_COMPARED]])).rank()
    centred = (ranks - ranks.mean()).fillna(0).to_numpy()
    return centred / np.maximum(np.linalg.norm(centred, axis=0), 1e-12)


def _goes_with(column: Column, part: Sequence[Column], z: float, least: float = 0.2) -> bool:
    """Whether the column correlates with the part's first component, by `z` standard errors, or copies one of it."""
    scores = _standardised([column, *part])
    own, others = scores[:, 0], scores[:, 1:]
    component = others @ np.linalg.eigh(others.T @ others)[1][:, -1]
    correlation = abs(own @ component) / max(float(np.linalg.norm(component)), 1e-12)
    return correlation > max(least, z / np.sqrt(len(own))) or np.abs(own @ others).max() > 0.99


def _cohere(columns: Sequence[Column]) -> bool:
    """Whether the first eigenvalue is beyond that of noise, and of a mean correlation of .15."""
    scores = _standardised(columns)
    people, count = scores.shape
    return np.linalg.eigvalsh(scores.T @ scores)[-1] > max(
        (1 + np.sqrt(count / people)) ** 2, 0.85 + 0.15 * min(count, 8)
    )


def _odd_ends(block: list[Column], spans: Mapping[str, Range]) -> dict[str, str]:
    """Where all questions are numbered alike, coded background questions come before the ratings, or after them."""
    span, count = Counter(spans[column.name] for column in block).most_common(1)[0]
    if (
        count < max(3, len(block) / 2)
        or span[0] != 1
        or span[1] < 4
        or block[0].stem
        or block[0].filled.size < _FEWEST_PEOPLE
    ):
        return {}
    core = [column for column in block if spans[column.name] == span]
    reasons = {}
    for end in (block[: block.index(core[0])], block[block.index(core[-1]) + 1 :]):
        for column in end:
            top = spans[column.name][1]
            # A rating that few endorse tails off. The last group of a background question is as full as any.
            short = len(column.values) > 1 and top < span[1] and (column.numbers == top).mean() > 0.4 / top
            short = short and not _short_by_chance(column, core, spans)
            if (
                (short or span[1] < top <= _MOST_CATEGORIES)
                and len(column.values) > top - 2
                and not _goes_with(column, core, 2.0)
            ):
                reasons[column.name] = UNSURE
    return reasons


def _ticks_and_ranks(blocks: list[list[Column]], spans: Mapping[str, Range]) -> dict[str, str]:
    def is_ranking(block: list[Column]) -> bool:
        rows = np.sort(np.column_stack([column.numbers[:200] for column in block]), axis=1)
        rows = rows[~np.isnan(rows).any(axis=1)]
        return len(rows) > 4 and len(block) > 2 and (rows == np.arange(len(block)) + 1).all(axis=1).mean() > 0.9

    ranks = [block for block in blocks if is_ranking(block)]
    ratings = [block for block in blocks if block not in ranks and np.ptp(_span_of(block, spans)) > 2]
    ticks = [
        block
        for block in blocks
        if _span_of(block, spans) == (0, 1) and len(block) <= sum(map(len, ratings)) and not _cohere(block)
    ]
    return {column.name: TICKS_OR_RANKS for block in ranks + ticks for column in block} if ratings else {}
