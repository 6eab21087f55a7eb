"""What one cell holds: a gap, a number or a word."""

import re
import unicodedata
from collections.abc import Iterable

# "None" is absent on purpose: it is the lowest answer of many scales.
BLANKS = frozenset(
    {"", ".", "..", "-", "--", "---", "–", "—", "?", "na", "n/a", "n.a.", "n.a", "nan", "<na>", "nat", "null", "\\n"}
    | {"#n/a", "#na", "#nv", "#null!", "#div/0!", "#value!", "#ref!", "#num!", "#name?"}
)
# Squares of anything larger overflow, and no score is that large.
LARGEST = 1e100

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([,' ]\d{3})+(\.\d+)?", re.ASCII),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([.' ]\d{3})+(,\d+)?", re.ASCII),
}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))


def tidy(text: str) -> str:
    """The text on one line, without padding or invisible marks."""
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def fold(text: str) -> str:
    """The form in which two spellings of one label are equal."""
    text = tidy(text if text.isascii() else unicodedata.normalize("NFKC", text).replace("’", "'"))
    return text.casefold().removesuffix(".")


def is_blank(text: str) -> bool:
    return text.lower() in BLANKS


def to_number(text: str, decimal: str = ".") -> float | None:
    """The number in a tidy cell. `decimal` settles only what could be read both ways, such as 1,234."""
    if len(text) > 40 or text[:1].isalpha():
        return None
    if text.isascii() and text.isdecimal():
        return float(text)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    # Spreadsheets wrap a number as '3 or ="3" to keep it text.
    text = text.lstrip("'=").strip('"').removesuffix("%").strip()
    if _GROUPED[decimal].fullmatch(text):
        text = re.sub(rf"[^\d{decimal}+-]", "", text)
    elif not _PLAIN.fullmatch(text):
        return None
    number = float(text.replace(",", "."))
    return number if abs(number) < LARGEST else None


def is_number(text: str) -> bool:
    return (
        (len(text) < 16 and text.isascii() and text.isdecimal())
        or to_number(text) is not None
        or to_number(text, ",") is not None
    )


def is_word(text: str) -> bool:
    return not is_blank(text) and not is_number(text)


def number_text(number: float) -> str:
    return f"{number + 0.0:.15g}"


def cell_text(value: object) -> str:
    """Any value of a spreadsheet or a DataFrame, as tidy text."""
    if isinstance(value, float):
        return "" if value != value else number_text(value)
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    return "" if value is None else tidy(str(value))


def guess_decimal(cells: Iterable[str], default: str) -> tuple[str, str | None]:
    """The decimal mark, and a cell that could be read both ways if nothing settles the matter."""
    votes = {".": 0, ",": 0}
    doubtful = None
    for cell in cells:
        if "," in cell or "." in cell:
            point = to_number(cell, ".")
            comma = to_number(cell, ",")
            if point is not None and comma is not None and point != comma:
                doubtful = cell
            elif point is not None or comma is not None:
                both = point is not None and comma is not None
                votes[("," if "," in cell else ".") if both else ("." if comma is None else ",")] += 1
    if votes["."] != votes[","]:
        return max(votes, key=votes.__getitem__), None
    return ("." if doubtful and "." in doubtful else default if doubtful else "."), doubtful
