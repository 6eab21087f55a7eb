"""A codebook as people type and save it: in CSV or a workbook, with any separator, title rows and letter case."""

import csv
import io
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import pandas as pd

from core.common import limits
from core.common.errors import InputError
from core.data.cells import as_text
from core.data.codebook import Codebook, Entry
from core.reading.cells import to_number
from core.reading.choices import Choices
from core.reading.formats.encoding import decode
from core.reading.formats.sources import load

Rows = list[list[str]]
# Each heading with the other names that it goes by, the better ones first.
_NAMES = {
    "column": ("column", "item", "variable"),
    "role": ("role",),
    "scale": ("scale", "subscale", "scales"),
    "direction": ("direction",),
    "reversed": ("reversed", "reverse"),
    "low": ("low", "min", "minimum", "lowest"),
    "high": ("high", "max", "maximum", "highest"),
    "key": ("key",),
    "wording": ("wording", "text", "question", "label"),
    "coding": ("coding",),
    "missing": ("missing", "missing codes"),
    "occasion": ("occasion", "wave"),
}
_OF_A_SCORING_KEY = {"scale": 0, "column": 1, "direction": 2}  # which needs no header
_MOST_TITLE_ROWS = 20
_FORWARD = {"+", "1", "+1", "f", "forward", "normal", "positive", "pos", "same"}
_REVERSED = {"-", "−", "-1", "−1", "r", "rev", "reverse", "reversed", "negative", "neg"}
_YES = {"yes", "y", "true", "1", "x", "r", "reversed"}
_NO = {"no", "n", "false", "0", "forward"}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class CodebookQuestion(InputError):
    """The codebook may hold a slip. `answer` names what `merge=True` would do about it."""

    def __init__(self, text: str, answer: str) -> None:
        super().__init__(text)
        self.answer = answer


def read_codebook(source: Any, *, merge: bool = False) -> Codebook:
    """Read a codebook, or a scoring key, from a path, bytes or a DataFrame.

    A line that stands twice, and scales whose names differ only in letter case, raise an `InputError`. With `merge`,
    such a line counts once, and such scales are one.

    Examples
    --------
    >>> import core
    >>> core.read_codebook(b"Item;Scale;Direction\\nq1;Calm;+\\nq2;Calm;-").scales
    {'Calm': ('q1', 'q2')}
    """
    if isinstance(source, Codebook):
        return source
    rows = _rows(source)
    start, places = _header(rows) or (0, _OF_A_SCORING_KEY)
    lines = []
    for number, cells in enumerate(rows[start:], start=start + 1):
        if any(cells):
            lines.append((number, {name: cells[place] for name, place in places.items() if place < len(cells)}))
    if not lines:
        raise InputError("The codebook is empty. Give a line for each item, under the headings column and scale.")
    return _gathered(lines, merge, has_header=bool(start))


def _rows(source: Any) -> Rows:
    if isinstance(source, pd.DataFrame):
        return _plain([list(map(str, source.columns)), *map(as_text, source.to_numpy(dtype=object))])
    if isinstance(source, str | os.PathLike):
        source = _contents(Path(source))
    if not isinstance(source, bytes):
        raise InputError(f"A {type(source).__name__} is not a codebook. Give a path, bytes or a DataFrame.")
    if not source.strip():
        return []
    readings = list(_sheets(source) if source.startswith(_WORKBOOKS) else _separated(source))
    return next((rows for rows in readings if _header(rows)), readings[0])


def _contents(path: Path) -> bytes:
    try:
        limits.check_bytes(path.expanduser().stat().st_size, "The codebook")
        return path.expanduser().read_bytes()
    except OSError as error:
        raise InputError(
            f"The codebook “{path}” cannot be opened ({error.strerror}). Check its name and folder."
        ) from None


def _sheets(content: bytes) -> Iterator[Rows]:
    whole = Choices(skip_rows=0, header_rows=0)
    for name in load(content, whole)[0].sheets or (None,):
        columns = load(content, replace(whole, sheet=name))[0].columns
        yield _plain(list(zip(*(column.cells() for column in columns), strict=True)))


def _separated(content: bytes) -> Iterator[Rows]:
    """The text under each separator, the likeliest first."""
    text = decode(content, None)[0].replace("\r\n", "\n").replace("\r", "\n")
    text = re.sub(r'^"?sep=.*', "", text, count=1, flags=re.IGNORECASE)
    first = next((line for line in text.split("\n") if line.strip()), "")
    for separator in sorted("\t;,| ", key=lambda mark: mark not in first):
        try:
            yield _plain(list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)))
        except csv.Error:
            yield []


def _plain(rows: Sequence[Any]) -> Rows:
    """Less the apostrophe that keeps a spreadsheet from taking a cell for a formula."""
    return [[re.sub(r"^'(?=\s*[=+\-@])", "", cell).strip() for cell in row] for row in rows]


def _header(rows: Rows) -> tuple[int, dict[str, int]] | None:
    """The number of rows down to the header, and the place of each heading in it."""
    for number, row in enumerate(rows[:_MOST_TITLE_ROWS], start=1):
        cells = [cell.casefold().replace("_", " ") for cell in row]
        places = {}
        for heading, names in _NAMES.items():
            if found := [name for name in names if name in cells]:
                places[heading] = cells.index(found[0])
        if "column" in places and len(places) > 1:
            return number, _with_the_rest(places, cells)
    return None


def is_codebook(headers: Sequence[str]) -> bool:
    """Whether a table has a codebook's headings, and no others."""
    cells = {header.casefold() for header in headers}
    known = {name for names in _NAMES.values() for name in names}
    return cells <= known and not cells.isdisjoint(_NAMES["column"]) and not cells.isdisjoint({"scale", "role"})


def _with_the_rest(places: dict[str, int], cells: list[str]) -> dict[str, int]:
    """Other headings are the user's notes, unless one is a slip of the pen that would cost a fact."""
    unused = [heading for heading in _NAMES if heading not in places]
    for place, cell in enumerate(cells):
        close = get_close_matches(cell, unused, n=1, cutoff=0.85)
        if close and place not in places.values():
            raise InputError(f"The codebook has the heading “{cell}”. Did you mean “{close[0]}”? Rename it.")
    if places.keys() == {"scale", "column"}:  # a scoring key may leave its directions without a heading
        spare = [place for place, cell in enumerate([*cells, ""]) if not cell]
        return places | {"direction": spare[0]}
    return places


def _gathered(lines: list[tuple[int, dict[str, str]]], merge: bool, has_header: bool) -> Codebook:
    """One entry for each column, from its line for each scale."""
    entries: dict[str, Entry] = {}
    first_lines: dict[tuple[str, str], int] = {}
    spellings: dict[str, str] = {}
    for number, cells in lines:
        try:
            entry = _entry(cells, has_header)
            name = cells.get("scale", "")
            usual = spellings.setdefault(name.casefold(), name)
            earlier = first_lines.setdefault((entry.column, usual), number)
            entry = replace(entry, scales=(usual,) if usual else ())
            entries[entry.column] = _joined(entries.get(entry.column, entry), entry)
        except InputError as error:
            raise InputError(f"Line {number} of the codebook cannot be used. {error}") from None
        if usual != name and not merge:
            text = f"The codebook has the scales “{usual}” and, in line {number}, “{name}”. Are they one? If so, "
            raise CodebookQuestion(text + "spell them alike; if not, rename one.", "They are one scale")
        if earlier != number and not merge:
            text = f"“{entry.column}” stands twice in the codebook, in lines {earlier} and {number}. Was another "
            raise CodebookQuestion(text + "column meant? Correct or delete one line.", "Count it once")
    return Codebook(tuple(entries.values()))


def _joined(first: Entry, second: Entry) -> Entry:
    ours = first.stated
    theirs = second.stated
    for name in sorted(ours.keys() & theirs.keys() - {"scales"}):
        if ours[name] != theirs[name]:
            fact = "both directions" if name == "reverse" else f"two different cells under “{name}”"
            raise InputError(f"“{first.column}” has {fact}, and a column is described once. Choose one.")
    facts = ours | theirs
    facts["scales"] = (*first.scales, *second.scales)
    return Entry(first.column, **facts)


def _entry(cells: dict[str, str], has_header: bool) -> Entry:
    if not cells.get("column"):
        if has_header:
            raise InputError("It names no column.")
        raise InputError("It needs a scale and an item. Or put headings above it, such as column, scale, direction.")
    facts = {name: text for name, text in cells.items() if text and name not in ("column", "scale")}
    return Entry(cells["column"], **facts_from(facts))


def facts_from(cells: dict[str, str]) -> dict[str, Any]:
    """The keywords of an `Entry`, from cells by their headings."""
    facts: dict[str, Any] = {}
    for heading, text in cells.items():
        if heading == "direction":
            facts["reverse"] = _is_reversed(text, _REVERSED, _FORWARD, "“forward” or “reversed” (or + or -)")
        elif heading == "reversed":
            facts["reverse"] = _is_reversed(text, _YES, _NO, "“yes” or “no” under “reversed”")
        elif heading == "role":
            facts["role"] = text.casefold()
        elif heading in ("low", "high"):
            facts[heading] = _number(text, f"Under “{heading}”")
        elif heading == "key":
            facts["key"] = tuple(option.strip() for option in text.split("|"))
        elif heading == "coding":
            facts["coding"] = _coding(text)
        elif heading == "missing":
            facts["missing"] = _codes(text)
        else:
            facts[heading] = text
    return facts


def _is_reversed(text: str, yes: set[str], no: set[str], wanted: str) -> bool:
    if text.casefold() not in yes | no:
        raise InputError(f"A direction is {wanted}, not “{text}”.")
    return text.casefold() in yes


def _number(text: str, where: str) -> float:
    number = to_number(text.strip())
    if number is None:
        raise InputError(f"{where} a number is needed, not “{text}”.")
    return number


def _parts(text: str, separator: str = ";") -> list[str]:
    cells = next(csv.reader([" ".join(text.splitlines())], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells if cell.strip()]


def _codes(text: str) -> tuple[str, ...]:
    """Semicolons part words, which may hold commas. Commas and spaces part numbers too."""
    text = text.replace("−", "-")
    if ";" not in text and re.fullmatch(r"[-\d., ]+", text):
        return tuple(text.replace(",", " ").split())
    return tuple(_parts(text))


def _coding(text: str) -> tuple[tuple[str, float], ...]:
    """Such as "Never=1; Often=2", or the other way round."""
    separator = "," if ";" not in text and text.count("=") > 1 else ";"
    pairs = []
    for part in _parts(text, separator):
        word, mark, score = (each.strip() for each in part.rpartition("="))
        if not (word and mark):
            raise InputError(f"A coding gives each answer its score, as in “Never=1; Often=2”; not “{part}”.")
        if to_number(score) is None and to_number(word) is not None:
            word, score = score, word
        pairs.append((word, _number(score, f"As the score of “{word}”")))
    return tuple(pairs)
