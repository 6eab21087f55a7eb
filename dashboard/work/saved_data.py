"""The data within saved work. The scores go in as they were read, so that no change to the reader can move a figure."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from core import Codebook, Notice, Responses
from core.common import limits
from core.data.cells import Cells, as_text
from core.data.codebook import NO_CODEBOOK
from dashboard.work.plain import build

_TEXTS = ("groups", "identifiers", "options")
_LARGEST_END = 1e150  # of a range


@dataclass(frozen=True)
class _Facts:
    name: str
    n: int
    columns: tuple[str, ...]
    items: tuple[str, ...]
    labels: Mapping[str, str]
    descriptions: Mapping[str, str]
    ranges: Mapping[str, tuple[float, float]]
    blocks: Mapping[str, tuple[str, ...]]
    warnings: tuple[str, ...]
    key: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    maybe_items: tuple[str, ...] = ()
    guessed_ranges: tuple[str, ...] = ()
    missing_codes: tuple[float | str, ...] = ()
    occasions: Mapping[str, str] = field(default_factory=dict)
    given: Codebook = NO_CODEBOOK
    skip_mark: str = ""


def facts_and_numbers(data: Responses) -> tuple[bytes, bytes]:
    facts = asdict(_Facts(**{name: _plain(getattr(data, name)) for name in _Facts.__dataclass_fields__}))
    facts["is_matrix"] = data.scores is None
    for texts in _TEXTS:
        facts[texts] = {column: list(map(str, cells)) for column, cells in getattr(data, texts).items()}
    facts["cells"] = {column: _unless_scores(data, column) for column in data.cells}
    numbers = np.asarray(data.covariance if data.scores is None else data.scores, "<f8")
    return json.dumps(facts).encode(), numbers.tobytes()


def _plain(value: Any) -> Any:
    return dict(value) if isinstance(value, Mapping) else value


def _unless_scores(data: Responses, column: str) -> list[str] | None:
    """A column's own text; None where that is just its scores."""
    source = data.cells.source(column)
    if data.scores is None or not data.has_scores_in(column):
        return as_text(source).tolist()
    scores = data.scores[:, data.positions([column])[0]]
    if source.dtype.kind == "f" and np.array_equal(source, scores, equal_nan=True):
        return None
    texts = as_text(source)
    return None if np.array_equal(texts, as_text(scores)) else texts.tolist()


def size_of_numbers(raw: Mapping[str, Any]) -> int:
    return 8 * math.prod(_shape(raw))


def _shape(raw: Mapping[str, Any]) -> tuple[int, int]:
    columns = len(raw["columns"])
    shape = (columns if build(bool, raw["is_matrix"]) else build(int, raw["n"]), columns)
    limits.check_shape(*shape)
    return shape


def responses(raw: Mapping[str, Any], content: bytes) -> Responses:
    """Raises ValueError, TypeError or LookupError for what `facts_and_numbers` cannot have written."""
    facts = build(_Facts, raw)
    numbers = np.frombuffer(content, "<f8").reshape(_shape(raw))
    values: dict[str, Any] = dict(vars(facts))
    values["covariance" if raw["is_matrix"] else "scores"] = numbers
    for texts in _TEXTS:
        columns = build(Mapping[str, tuple[str, ...]], raw.get(texts, {}))
        values[texts] = {name: np.array(cells, dtype=object).reshape(facts.n) for name, cells in columns.items()}
    data = Responses(**values)
    if not all(-_LARGEST_END < low <= high < _LARGEST_END for low, high in data.ranges.values()) or data.n < 1:
        raise ValueError
    blocks = [item for block in data.blocks.values() for item in block]
    data.positions([*data.options, *data.key, *data.items, *data.maybe_items, *blocks])
    sources = {}
    for column, cells in build(Mapping[str, tuple[str, ...] | None], raw.get("cells", {})).items():
        is_scores = cells is None
        sources[column] = numbers[:, data.positions([column])[0]] if is_scores else np.array(cells, dtype=object)
        sources[column].reshape(facts.n)
    return replace(data, cells=Cells(sources))


def with_text_of(data: Responses, again: Responses | None) -> Responses:
    """The saved scores, with the file's own text from a new reading, if that plainly has the same people."""
    if again is None or data.scores is None or again.scores is None or again.n != data.n:
        return data
    shared = [column for column in data.columns if again.has_scores_in(column)]
    ours = data.scores[:, data.positions(shared)]
    theirs = again.scores[:, again.positions(shared)]
    same_columns = ((ours == theirs) | (np.isnan(ours) & np.isnan(theirs))).all(axis=0)
    if 2 * same_columns.sum() <= len(data.columns):
        return data
    return replace(data, cells=data.cells or again.cells, file=again.file, labels_of_rows=again.labels_of_rows)
