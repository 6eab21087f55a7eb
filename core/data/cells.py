"""A file's cells as they stood, so that `007` stays `007`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd


@dataclass(frozen=True, eq=False)
class Cells(Mapping[str, np.ndarray]):
    """Each column's text for the people in `rows`; "" for an empty cell.

    `sources` hold whatever the file's format gave. They become text only when asked for, as most never are.
    """

    sources: Mapping[str, np.ndarray]
    rows: np.ndarray | None = None  # all of them if None

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __getitem__(self, column: str) -> np.ndarray:
        return as_text(self.source(column))

    def __contains__(self, column: object) -> bool:
        return column in self.sources

    def __iter__(self) -> Iterator[str]:
        return iter(self.sources)

    def __len__(self) -> int:
        return len(self.sources)

    def source(self, column: str) -> np.ndarray:
        cells = self.sources[column]
        return cells if self.rows is None else cells[self.rows]

    def take(self, rows: np.ndarray) -> "Cells":
        return replace(self, rows=np.asarray(rows) if self.rows is None else self.rows[rows])


def as_text(cells: np.ndarray) -> np.ndarray:
    places, texts = distinct_texts(cells)
    return np.array(texts, dtype=object)[places]


def distinct_texts(cells: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Each cell's place among the distinct cells, and their texts. The last is "", for the empty ones."""
    try:
        places, distinct = pd.factorize(cells)
    except TypeError:  # cells that hold lists or dictionaries
        places, distinct = pd.factorize(np.array([_text(cell) for cell in cells], dtype=object))
    values = pd.Index(distinct) if distinct.dtype.kind in "mM" else distinct.tolist()
    return places, [*map(_text, values), ""]


def _text(cell: object) -> str:
    if isinstance(cell, float | np.floating):
        return "" if cell != cell else repr(float(cell) + 0.0).removesuffix(".0")
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    if isinstance(cell, pd.Timestamp) and cell.tz is None and cell == cell.normalize():
        return str(cell.date())
    return "" if cell is None else str(cell)
