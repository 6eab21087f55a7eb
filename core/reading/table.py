"""The form that every file takes before anything is scored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

import numpy as np
import pandas as pd

from core.common import limits
from core.common.errors import InputError
from core.common.lazy import lazy
from core.common.notice import Notice
from core.common.phrases import quoted
from core.data.cells import as_text
from core.reading.cells import LARGEST, cell_text, fold, is_blank, is_number, number_text, to_number
from core.reading.names import shorten, unique
from core.reading.notices import note
from core.reading.record import Guess

Grid = list[list[str]]
# Enough rows to hold the largest matrix, and to judge any layout.
HEAD_ROWS = 600
# As many as Excel has. Each column costs time, however few its cells.
MAX_COLUMNS = 16_384
# Some programs turn the zeros of a SAS transport file into 5.4e-79.
_SMALLEST = 1e-75
UNNAMED = "Unnamed column"


@dataclass(frozen=True, eq=False, kw_only=True)
class Column:
    """Each cell is a number, a word or a gap.

    Attributes
    ----------
    name, label, description : the unique header, its short form, and the question behind it
    stem : the part of the header that the columns of one grid question share
    numbers : NaN where the cell is not a number
    codes : each cell's position in `words`, or -1; None if there are no words
    words : the distinct words, in order of appearance, one spelling of each
    value_labels : what the numbers mean, in SPSS and Stata files
    order : the words from lowest to highest, where the source knows it
    header : the header as it stands in the file, where it need not be unique
    role : what the platform that wrote the file says the column is; see `roles`
    source : the cells as the file's format gave them, before any was read as a number or a gap
    most, chosen, right : for a question's marks, their maximum, the answers that earned them, and the right answers
    """

    name: str = ""
    label: str = ""
    description: str = ""
    stem: str = ""
    numbers: np.ndarray
    codes: np.ndarray | None = None
    words: tuple[str, ...] = ()
    value_labels: Mapping[float, str] = field(default_factory=dict)
    order: tuple[str, ...] = ()
    header: str = ""
    role: str = ""
    most: float | None = None
    chosen: "Column | None" = None
    right: tuple[str, ...] = ()
    source: np.ndarray | None = None

    @lazy
    def values(self) -> np.ndarray:
        """The distinct numbers, sorted."""
        values = pd.unique(self.numbers)
        return np.sort(values[~np.isnan(values)])

    @lazy
    def filled(self) -> np.ndarray:
        return ~np.isnan(self.numbers) if self.codes is None else ~np.isnan(self.numbers) | (self.codes >= 0)

    @property
    def variety(self) -> int:
        return len(self.values) + len(self.words)

    def cell(self, row: int) -> str:
        if self.codes is not None and self.codes[row] >= 0:
            return self.words[self.codes[row]]
        return cell_text(float(self.numbers[row]))

    def categories(self) -> tuple[np.ndarray, list[str]]:
        """Numbers and words alike as labels, and each cell's position among them (-1 for a gap)."""
        codes, values = pd.factorize(self.numbers)
        if self.codes is not None:
            codes = np.where(self.codes >= 0, self.codes + len(values), codes)
        return codes, [*map(number_text, values), *self.words]

    def texts(self) -> np.ndarray:
        """Each cell as text, or as its value label; "" for a gap."""
        codes, labels = self.categories()
        named = {number_text(value): label for value, label in self.value_labels.items()}
        texts = np.array([named.get(label) or label for label in labels] + [""], dtype=object)[codes]
        if self.source is None or named or self.source.dtype.kind == "f":
            return texts
        numeric = ~np.isnan(self.numbers)
        written = as_text(self.source[numeric])
        # 007 and 1.10 are names. But a program that writes 1.0 and 2.0 means the groups 1 and 2.
        spellings = {text.strip() for text in set(written)}
        if all(map(is_number, spellings)) and not all(text.endswith(".0") for text in spellings):
            texts[numeric] = [text.strip() for text in written]
        return texts

    def as_it_stood(self) -> np.ndarray:
        """The `source` or, for a column that was made on the way, its cells."""
        if self.source is not None:
            return self.source
        return self.numbers if self.codes is None else replace(self, value_labels={}).texts()

    def cells(self) -> np.ndarray:
        """The file's own text."""
        return as_text(self.as_it_stood())

    def take(self, rows: np.ndarray) -> "Column":
        """The cells in these rows; row -1 is a gap."""
        numbers = np.append(self.numbers, np.nan)[rows]
        source = self.source
        if source is self.numbers:
            source = numbers
        elif source is not None:
            source = source[rows]
            gaps = np.less(rows, 0)
            if gaps.any():
                source = source.astype(object)
                source[gaps] = None
        column = replace(self, numbers=numbers, source=source, chosen=self.chosen and self.chosen.take(rows))
        return column if self.codes is None else column._with_cells(numbers, np.append(self.codes, -1)[rows])

    def replacing(self, scores: Mapping[str, float]) -> "Column":
        """The column with some words turned into numbers, or into gaps by NaN."""
        if self.codes is None or not scores:
            return self
        chosen = np.array([word in scores for word in self.words] + [False])[self.codes]
        lookup = np.array([scores.get(word, np.nan) for word in self.words] + [np.nan])
        return self._with_cells(np.where(chosen, lookup[self.codes], self.numbers), np.where(chosen, -1, self.codes))

    def _with_cells(self, numbers: np.ndarray, codes: np.ndarray) -> "Column":
        used = np.unique(codes[codes >= 0])
        renumbered = np.where(codes >= 0, np.searchsorted(used, codes), -1) if len(used) else None
        return replace(self, numbers=numbers, codes=renumbered, words=tuple(self.words[code] for code in used))


@dataclass(kw_only=True)
class Table:
    """Named columns, with what was noticed on the way from the file.

    `head` is the top of the file as text, before any layout is assumed; `whole` says that nothing follows it.
    The header stands in row `start` of it. `platform` says which export this is, and `person` which column that
    identifies people by.
    `problem` says why there are no columns. `rows` are the places that the remaining rows had at first, if any left.
    `skip_mark` is what the platform writes for a question that was skipped and scores 0.
    """

    head: Grid
    whole: bool
    start: int = 0
    columns: list[Column] = field(default_factory=list)
    problem: str | None = None
    decimal: str = "."
    guesses: list[Guess] = field(default_factory=list)
    sheets: tuple[str, ...] = ()
    person: str | None = None
    platform: Notice | None = None
    notices: list[Notice] = field(default_factory=list)
    rows: np.ndarray | None = None
    skip_mark: str = ""

    def take(self, rows: np.ndarray) -> None:
        self.rows = np.asarray(rows) if self.rows is None else self.rows[rows]
        self.columns = [column.take(rows) for column in self.columns]

    def set_columns(self, headers: Sequence[tuple[str, str]], columns: Sequence[Column]) -> None:
        """Give the columns their names and descriptions. Those with neither a name nor a cell are only spacing."""
        kept = [
            (*header, column) for header, column in zip(headers, columns, strict=True) if header[0] or column.variety
        ]
        headerless = not any(name for name, _, _ in kept)
        wanted = [name or (f"V{i}" if headerless else f"{UNNAMED} {i}") for i, (name, _, _) in enumerate(kept, start=1)]
        names = unique(wanted)
        if renamed := [name for name, before in zip(names, wanted, strict=True) if name != before]:
            text = f"Some columns share a name, so the later ones are called {quoted(renamed)}."
            self.notices.append(note("columns_renamed", text))
        self.columns = [
            replace(
                column,
                name=name,
                header=header,
                label=label,
                stem=stem,
                description=description or (name if label != name else ""),
            )
            for name, (label, stem), (header, description, column) in zip(names, shorten(names), kept, strict=True)
        ]


def check_size(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"The data pass the limit of {MAX_COLUMNS:,} columns. Put people in rows and items in columns."
        )
    limits.check_shape(rows, columns)


def to_column(cells: pd.Series, decimal: str = ".") -> Column:
    """Sort the cells into numbers, words and gaps, looking at each distinct text only once."""
    source = _source(cells)
    if cells.dtype.kind in "iuf":
        numbers = cells.to_numpy(dtype=float, na_value=np.nan)
        size = np.abs(numbers)
        if not (size >= LARGEST).any():
            if cells.dtype.kind == "f":
                numbers = np.where(size < _SMALLEST, 0.0, numbers)
                source = numbers
            return Column(numbers=numbers, source=source)
    try:
        positions, distinct = pd.factorize(cells)
    except TypeError:  # Cells that hold lists or dictionaries.
        positions, distinct = pd.factorize(cells.map(cell_text))
    numbers = np.full(len(distinct) + 1, np.nan)
    codes = np.full(len(distinct) + 1, -1, dtype=np.int32)
    words: dict[str, tuple[int, str]] = {}
    for position, text in enumerate(map(cell_text, distinct.tolist())):
        number = to_number(text, decimal)
        if number is not None:
            numbers[position] = number if abs(number) >= _SMALLEST else 0.0
        elif not is_blank(text):
            codes[position] = words.setdefault(fold(text), (len(words), text))[0]
    ordered = isinstance(cells.dtype, pd.CategoricalDtype) and cells.dtype.ordered
    return Column(
        numbers=numbers[positions],
        source=source,
        codes=codes[positions] if words else None,
        words=tuple(text for _, text in words.values()),
        order=tuple(map(cell_text, cells.cat.categories)) if ordered and words else (),
    )


def _source(cells: pd.Series) -> np.ndarray:
    if isinstance(cells.dtype, pd.CategoricalDtype):
        texts = [*as_text(cells.cat.categories.to_numpy()), ""]
        # "NA" and "0.50" take less memory as bytes than as references to a text.
        is_short = all(len(text) < 8 and text.isascii() for text in texts)
        return np.array(texts, dtype=bytes if is_short else object)[cells.cat.codes.to_numpy()]
    if isinstance(cells.dtype, np.dtype):
        return cells.to_numpy()
    return cells.to_numpy(dtype=object, na_value=None)


def find(columns: Sequence[Column], name: str) -> Column:
    """The column with this header or short name."""
    for spelling in (str, fold):
        for attribute in ("name", "label"):
            matches = [column for column in columns if spelling(getattr(column, attribute)) == spelling(name)]
            if len(matches) == 1:
                return matches[0]
    known = [column.label or column.name for column in columns]
    close = get_close_matches(name, known, n=1)
    hint = f"Did you mean “{close[0]}”?" if close else f"The columns are {quoted(known, 12)}."
    raise InputError(f"There is no column “{name}”. {hint}")
