"""The record of what each column is."""

import csv
import io
from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, fields, replace
from typing import Any, Literal, get_args

import pandas as pd

from core.common import checks
from core.common.errors import InputError
from core.common.lazy import lazy

Role = Literal["item", "id", "variable"]
HEADINGS = ("column", "role", "scale", "direction", "low", "high", "key", "wording", "coding", "missing", "occasion")
LARGEST_SCORE = 1e100  # its square still fits in a float


@dataclass(frozen=True, repr=False)
class Entry:
    """What one column is. Wherever this says None, the reader's proposal stands.

    Attributes
    ----------
    column : its header, in any letter case
    role : "item"; "id", also for names and addresses; or "variable", for anything else
    scales : the scales that it is an item of
    reverse : whether it is reversed in them
    low, high : its own range, for reversal, maxima and prorating
    key : its right options; "" among them gives credit for a blank too
    wording : the question's text
    coding : the score of each answer in words
    missing : the cells that mean no answer, besides those that the reader knows
    occasion : its wave, where waves stand side by side

    Examples
    --------
    >>> import core
    >>> core.Entry("Q2", scales="Calm", reverse=True, coding={"No": 0, "Yes": 1}, missing=[99])
    Entry('Q2', scales=('Calm',), reverse=True, coding=(('No', 0.0), ('Yes', 1.0)), missing=('99',))
    """

    column: str
    _: KW_ONLY
    role: Role | None = None
    scales: tuple[str, ...] = ()
    reverse: bool | None = None
    low: float | None = None
    high: float | None = None
    key: tuple[str, ...] | None = None
    wording: str | None = None
    coding: tuple[tuple[str, float], ...] | None = None
    missing: tuple[str, ...] | None = None
    occasion: str | None = None

    def __post_init__(self) -> None:
        for name, value in self.stated.items():
            object.__setattr__(self, name, self._checked(name, value))
        if self.low is not None and self.high is not None and self.low > self.high:
            raise InputError(
                f"The range of “{self.column}” runs from {self.low:g} to {self.high:g}. Put the lowest first."
            )
        if self.scales and self.role not in (None, "item"):
            raise InputError(f"“{self.column}” has a scale, but is not an item. Empty its scale, or make it an item.")

    def _checked(self, name: str, value: Any) -> Any:
        if name == "role":
            return checks.one_of("A role", value, get_args(Role))
        if name == "reverse":
            return checks.switch("reverse", value)
        if name in ("low", "high"):
            return self._score(value)
        if name == "coding":
            pairs = value.items() if hasattr(value, "items") else checks.listed("A coding", value)
            return tuple((str(word), self._score(score)) for word, score in pairs)
        if name in ("scales", "key", "missing"):
            values = [value] if isinstance(value, str | int | float) else checks.listed(name, value)
            return tuple(dict.fromkeys(_text(each) for each in values))
        return str(value)

    def _score(self, value: Any) -> float:
        return checks.number(f"A score of “{self.column}”", value, -LARGEST_SCORE, LARGEST_SCORE)

    @property
    def stated(self) -> dict[str, Any]:
        """The facts that this entry states, by name."""
        facts = {name: getattr(self, name) for name in _FACTS}
        if isinstance(self.scales, tuple) and not self.scales:
            del facts["scales"]
        return {name: value for name, value in facts.items() if value is not None}

    @property
    def is_item(self) -> bool:
        return self.role == "item" or bool(self.scales)

    def to_dict(self) -> dict[str, Any]:
        """As it stands in the JSON report."""
        return {
            "column": self.column,
            "role": self.role,
            "scales": list(self.scales),
            "direction": self.direction or None,
            "low": self.low,
            "high": self.high,
            "key": list(self.key or ()),
            "wording": self.wording,
            "coding": dict(self.coding or ()),
            "missing": list(self.missing or ()),
            "occasion": self.occasion,
        }

    @property
    def direction(self) -> str:
        return {None: "", False: "forward", True: "reversed"}[self.reverse]

    def cells(self) -> dict[str, str]:
        """As it stands in a spreadsheet, by heading; less its scale, as it has a row for each."""
        return {
            "column": self.column,
            "role": self.role or "",
            "direction": self.direction,
            "low": _text(self.low),
            "high": _text(self.high),
            "key": "|".join(self.key or ()),
            "wording": self.wording or "",
            "coding": _list(f"{word}={_text(score)}" for word, score in self.coding or ()),
            "missing": _list(self.missing or ()),
            "occasion": self.occasion or "",
        }

    def __repr__(self) -> str:
        facts = "".join(f", {name}={value!r}" for name, value in self.stated.items())
        return f"Entry({self.column!r}{facts})"


_FACTS = tuple(each.name for each in fields(Entry) if each.name != "column")


@dataclass(frozen=True, repr=False)
class Codebook:
    """An `Entry` for each of some columns. Get one from `core.codebook_of` or `core.read_codebook`, or make it.

    Examples
    --------
    >>> import core
    >>> book = core.Codebook([core.Entry(f"A{number}", scales="Warmth") for number in range(1, 6)])
    >>> book = book.stating(["A1"], reverse=True)
    >>> round(core.analyze(core.example("bfi"), codebook=book, only="alpha").alpha.value, 3)
    0.703
    """

    entries: tuple[Entry, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "entries", tuple(checks.listed("A codebook", self.entries, "a list of entries")))
        if not all(isinstance(entry, Entry) for entry in self.entries):
            raise InputError("A codebook is a list of core.Entry. To read one from a table, use core.read_codebook.")
        if len(self._by_column) < len(self.entries):
            twice = next(entry.column for entry in self.entries if self[entry.column] is not entry)
            raise InputError(f"The codebook has two entries for “{twice}”. Give one, with all its scales.")

    @lazy
    def _by_column(self) -> dict[str, Entry]:
        return {entry.column: entry for entry in self.entries}

    def __getitem__(self, column: str) -> Entry:
        """A column without an entry has an empty one."""
        return self._by_column.get(column) or Entry(column)

    def __contains__(self, column: object) -> bool:
        return column in self._by_column

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)

    @lazy
    def scales(self) -> dict[str, tuple[str, ...]]:
        """Each scale's items, by its name."""
        members: dict[str, list[str]] = {}
        for entry in self.entries:
            for name in entry.scales:
                members.setdefault(name, []).append(entry.column)
        return {name: tuple(items) for name, items in members.items()}

    @property
    def reverse(self) -> tuple[str, ...]:
        return tuple(entry.column for entry in self.entries if entry.reverse)

    def stating(self, columns: Iterable[str], **facts: Any) -> "Codebook":
        """The codebook with these facts about each of these columns. None takes a fact back."""
        entries = self._by_column | {column: replace(self[column], **facts) for column in columns}
        return Codebook(tuple(entry for entry in entries.values() if entry.stated))

    def updated(self, other: "Codebook") -> "Codebook":
        """What `other` states, and for the rest what we do."""
        if not self.entries:
            return other
        entries = dict(self._by_column)
        for entry in other:
            facts = self[entry.column].stated | entry.stated
            if entry.scales:
                facts["role"] = "item"
            elif entry.role not in (None, "item"):
                facts["scales"] = ()
            entries[entry.column] = Entry(entry.column, **facts)
        return Codebook(tuple(entries.values()))

    def to_frame(self) -> pd.DataFrame:
        """The table that `core.read_codebook` reads. An item of two scales has two rows."""
        rows = [entry.cells() | {"scale": name} for entry in self.entries for name in entry.scales or ("",)]
        return pd.DataFrame(rows, columns=list(HEADINGS))

    def __repr__(self) -> str:
        return f"Codebook({list(self.entries)!r})"

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(index=False, max_rows=60)


NO_CODEBOOK = Codebook()


def _text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value + 0.0).removesuffix(".0")
    return "" if value is None else str(value)


def _list(parts: Iterable[str]) -> str:
    """Parted by semicolons. A part that holds one is put in quotation marks."""
    quoted = []
    for part in parts:
        csv.writer(line := io.StringIO(), delimiter=";", lineterminator="").writerow([part])
        quoted.append(line.getvalue())
    return "; ".join(quoted)
