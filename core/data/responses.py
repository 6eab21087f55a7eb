"""The data, as every statistic sees them."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

import numpy as np
import pandas as pd

from core.common.checks import suggestion
from core.common.errors import InputError
from core.common.lazy import lazy
from core.common.notice import Notice, merged
from core.data.cells import Cells, as_text
from core.data.codebook import NO_CODEBOOK, Codebook


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Responses:
    """Item scores of people, or only their covariances. Get one from `core.read` or `core.example`.

    Attributes
    ----------
    name : the file's name, or a title
    columns : every column that can serve as an item, by its full header, in file order
    items : the columns that look like items, which are the default scale
    n : the number of people
    scores : people × columns, with NaN for a gap; None for a matrix
    covariance : columns × columns, when there are no scores
    labels : a short, unique name for each column whose header is long
    descriptions : the question behind a column, where the file gives one
    ranges : the lowest and highest possible score of a column; reversal mirrors a score in it
    groups : for each column that could group people, each person's group as text ("" for none)
    identifiers : the columns that say who each person is, as text
    blocks : sets of columns that look like scales of their own
    options : for each multiple-choice question, the option that each person chose, as text ("" for none)
    key : for each of those, the options that `scores` count as right
    maybe_items : columns that might be items; they stand in the item list, switched off
    guessed_ranges : the columns whose range has an end that is only a guess
    missing_codes : those that the user declared when reading, which then hold for a second file too
    occasions : the wave of each column, where waves stand side by side
    cells : the file's own text in every column, for these people
    file : the same before a platform's export was tidied; its `sources` have every row, people or not
    skip_mark : what `cells` hold where a question was skipped and its platform gave 0 points; "" if there is none
    labels_of_rows : see `index`
    given : the codebook that was applied to the reader's proposal; `core.codebook_of` gives the two together
    notices : what the user should know about how the file was read
    warnings : the same, as sentences

    Examples
    --------
    >>> import core
    >>> data = core.example("lsat7")
    >>> data.n, data.items
    (1000, ('Q1', 'Q2', 'Q3', 'Q4', 'Q5'))
    """

    name: str
    columns: tuple[str, ...]
    items: tuple[str, ...]
    n: int
    scores: np.ndarray | None = None
    covariance: np.ndarray | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    descriptions: Mapping[str, str] = field(default_factory=dict)
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    groups: Mapping[str, np.ndarray] = field(default_factory=dict)
    identifiers: Mapping[str, np.ndarray] = field(default_factory=dict)
    blocks: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    options: Mapping[str, np.ndarray] = field(default_factory=dict)
    key: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    warnings: tuple[str, ...] = ()
    maybe_items: tuple[str, ...] = ()
    guessed_ranges: tuple[str, ...] = ()
    missing_codes: tuple[float | str, ...] = ()
    occasions: Mapping[str, str] = field(default_factory=dict)
    cells: Cells = field(default_factory=lambda: Cells({}))
    file: Cells | None = None
    skip_mark: str = ""
    labels_of_rows: pd.Index | None = None
    given: Codebook = NO_CODEBOOK

    def __post_init__(self) -> None:
        self._numbers.setflags(write=False)
        notices, warnings = merged(self.notices, self.warnings, "reading", "note")
        object.__setattr__(self, "notices", notices)
        object.__setattr__(self, "warnings", warnings)

    @property
    def _numbers(self) -> np.ndarray:
        numbers = self.covariance if self.scores is None else self.scores
        if numbers is None:
            raise InputError("Responses need scores or a covariance matrix.")
        return numbers

    @lazy
    def fingerprint(self) -> str:
        """Equal for equal data, so that two results can be known to come from the same people."""
        digest = hashlib.sha256(repr((self.columns, self.n)).encode())
        # Adding zero and replacing NaN give equal numbers equal bytes.
        digest.update(np.ascontiguousarray(np.nan_to_num(self._numbers + 0.0, nan=np.inf), dtype="<f8").data)
        return digest.hexdigest()

    @lazy
    def _positions(self) -> dict[str, int]:
        return {column: position for position, column in enumerate(self.columns)}

    @property
    def index(self) -> pd.Index:
        """Each person's label in the DataFrame that was read, or else their row in the file, counted from 0."""
        return pd.RangeIndex(self.n) if self.labels_of_rows is None else self.labels_of_rows

    @lazy
    def headers(self) -> tuple[str, ...]:
        """Every column, whether or not it has scores, in file order."""
        return tuple(dict.fromkeys([*self.cells, *self.columns, *self.identifiers, *self.groups]))

    @lazy
    def scales(self) -> dict[str, tuple[str, ...]]:
        """The scales among the items, by name. Empty for a file that is one scale, unless a codebook names it."""
        items = set(self.items)
        blocks = {name: self.in_file_order(each) for name, each in self.blocks.items() if items.issuperset(each)}
        if self.given.scales:
            return blocks
        parts = {name: each for name, each in blocks.items() if len(each) < len(items)}
        return parts if len(parts) > 1 else {}

    def has_scores_in(self, column: str) -> bool:
        return column in self._positions

    def label(self, column: str) -> str:
        """The name to show for a column."""
        return self.labels.get(column, column)

    def resolve(self, name: str) -> str:
        """The full header of the column with this header or short name."""
        if name in self._positions:
            return name
        short = {label: column for column, label in self.labels.items()}
        if name in short:
            return short[name]
        known = [self.label(column) for column in self.columns]
        close = get_close_matches(str(name), known, n=1)
        listed = ", ".join(known[:12]) + (", ..." if len(known) > 12 else "")
        hint = f"Did you mean “{close[0]}”?" if close else f"The columns with scores are: {listed}."
        raise InputError(f"There is no item “{name}” in {self.name}. {hint}")

    def column(self, name: str) -> str:
        """Like `resolve`, for any column: also one that only groups or identifies people."""
        if name in self._positions or name in self.headers:
            return name
        short = {label: column for column, label in self.labels.items()}
        if name not in short:
            raise InputError(f"There is no column “{name}” in {self.name}. {suggestion(name, self.headers)}")
        return short[name]

    def texts(self, column: str) -> np.ndarray:
        """Each person's value in any column, as text; "" for none."""
        column = self.column(column)
        for known in (self.groups, self.identifiers):
            if column in known:
                return np.asarray(known[column])
        if column not in self._positions:
            return np.array([text.strip() for text in self.cells[column]], dtype=object)
        values = self._numbers[:, self._positions[column]]
        if column in self.cells and column not in self.items and self.cells.sources[column].dtype.kind != "f":
            return np.where(np.isnan(values), "", self.cells[column])  # among classes, 1.1 and 1.10 are two
        return as_text(values)

    def positions(self, columns: Iterable[str]) -> list[int]:
        return [self._positions[column] for column in columns]

    def in_file_order(self, columns: Iterable[str]) -> tuple[str, ...]:
        """These columns, each once."""
        return tuple(sorted(set(columns), key=self._positions.__getitem__))

    def take(self, rows: np.ndarray) -> "Responses":
        """The same columns for some of the people."""
        if self.scores is None:
            raise InputError("Choosing people needs raw data, and this is a matrix. Load the item scores.")
        scores = self.scores[rows]
        groups, identifiers, options = (
            {column: values[rows] for column, values in texts.items()}
            for texts in (self.groups, self.identifiers, self.options)
        )
        places = np.arange(self.n)[rows]
        return replace(
            self,
            scores=scores,
            n=len(scores),
            groups=groups,
            identifiers=identifiers,
            options=options,
            cells=self.cells.take(places),
            file=self.file and self.file.take(places),
            labels_of_rows=self.index[places],
        )

    def redone(self, change: "Callable[[Responses], Responses]") -> "Responses":
        """With a change to the columns. People who were chosen from others make it for those others too."""
        return change(self)

    def to_frame(self) -> pd.DataFrame:
        """The scores as read, before any reversal; or the matrix."""
        index = list(self.columns) if self.scores is None else self.index
        return pd.DataFrame(self._numbers.copy(), columns=list(self.columns), index=index)

    def __repr__(self) -> str:
        kind = "covariances" if self.scores is None else "scores"
        return f"Responses({self.name!r}: {kind} of {self.n:,} people on {len(self.items)} items)"
