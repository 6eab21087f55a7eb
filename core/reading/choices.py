"""Everything that the user can decide about how a file is read."""

import codecs
import csv
import dataclasses
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any

from core.common.checks import suggestion
from core.common.errors import InputError
from core.common.settings import setting
from core.reading.cells import fold, number_text, to_number

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(part) for part in value]
    return dict(value) if isinstance(value, Mapping) else value


def _require(value: Any, valid: bool) -> Any:
    if not valid:
        raise ValueError
    return value


def _text(value: Any) -> str:
    if isinstance(value, Real):
        return str(value) if isinstance(value, bool) else number_text(float(value))
    return _require(value, isinstance(value, str))


def _texts(values: Any) -> tuple[str, ...]:
    return tuple(_text(value) for value in _require(values, not isinstance(values, str | bytes | Mapping)))


def _whole(low: int, high: int) -> Callable[[Any], int]:
    return lambda value: int(
        _require(value, isinstance(value, Integral) and not isinstance(value, bool) and low <= int(value) <= high)
    )


def _encoding(value: Any) -> str:
    "a".encode(codecs.lookup(value).name)  # Codecs such as "zlib" fail here.
    return value


def _separator(value: Any) -> str:
    character = {**SEPARATORS, "\\t": "\t"}.get(value, value)
    return _require(character, len(character.encode()) == 1 and not character.isalnum() and character not in '"\r\n\0')


def _codes(values: Any) -> tuple[float | str, ...]:
    texts = _texts(values if isinstance(values, Iterable) and not isinstance(values, str) else [values])
    return tuple(text if (number := to_number(text)) is None else number for text in texts)


def _long(values: Any) -> tuple[str, ...]:
    names = _texts(values)
    return _require(names, len(names) == len(set(names)) == 3)


def _orders(values: Any) -> tuple[tuple[str, ...], ...]:
    values = list(_require(values, not isinstance(values, str)))
    orders = tuple(map(_texts, [values] if values and isinstance(values[0], str) else values))
    return _require(orders, all(2 <= len(order) == len(set(map(fold, order))) for order in orders))


def _answer(value: Any) -> str:
    return "|".join(_texts(value)) if isinstance(value, list | tuple) else _text(value)


def _key(value: Any) -> Mapping[str, str] | tuple[str, ...] | None:
    if isinstance(value, Mapping):
        return {_text(column): _answer(answer) for column, answer in value.items()} or None
    if isinstance(value, str):
        value = _listed(value)
    return _texts(value) or None


def _listed(key: str) -> list[str]:
    """From BADC, B A D C or B,A,D,C. Between commas, an answer may hold spaces and, in quotation marks, commas."""
    if "," not in key:
        parts = key.split()
        return list(parts[0]) if len(parts) == 1 else parts
    answers = []
    for part in next(csv.reader([" ".join(key.split())], skipinitialspace=True)):
        are_letters = "," not in part and all(len(word) == 1 for word in part.split())
        answers += part.split() if are_letters else [part.strip()]
    return answers


def _where(value: Any) -> Mapping[str, str] | None:
    return {_text(column): _text(kept) for column, kept in _require(value, isinstance(value, Mapping)).items()} or None


def _range(values: Any) -> tuple[float, float]:
    low, high = map(float, _texts(values))
    return _require((low, high), math.isfinite(low) and math.isfinite(high) and low < high)


def _names(values: Any) -> tuple[str, ...] | None:
    return _texts(values) or None


def _switch(value: Any) -> bool:
    return _require(value, isinstance(value, bool))


def _word(value: Any) -> str:
    return _require(value, isinstance(value, str))


def _one_of(*words: str) -> Callable[[Any], str]:
    return lambda value: _require(value, value in words)


def _choice(default: Any, help: str, convert: Callable[[Any], Any], wanted: str, **more: Any) -> Any:
    """A setting that `convert` puts in its plain form. If that fails, the message says what is `wanted`."""
    metadata = {**setting(default, help, **more).metadata, "check": (convert, wanted)}
    return dataclasses.field(default=default, metadata=metadata)


@dataclass(frozen=True, kw_only=True)
class Choices:
    """How to read a file. Whatever is left at its default is guessed, or off."""

    sheet: str | None = _choice(None, "the sheet of a workbook", _text, "the name of a sheet", example="NAME")
    encoding: str | None = _choice(
        None,
        "of a text file, such as utf-8 or cp1252",
        _encoding,
        "the name of a text encoding, such as utf-8 or cp1252",
        example="NAME",
    )
    separator: str | None = _choice(
        None,
        "one character, or comma, semicolon, tab, bar or space",
        _separator,
        f"one punctuation mark or one of {', '.join(SEPARATORS)}",
        example="MARK",
    )
    decimal: str | None = _choice(None, "the decimal mark: . or ,", _one_of(".", ","), "“.” or “,”", example="MARK")
    skip_rows: int | None = _choice(None, "rows above the header", _whole(0, 500), "a whole number from 0 to 500")
    header_rows: int | None = _choice(None, "header rows; 0 for none", _whole(0, 10), "a whole number from 0 to 10")
    items: tuple[str, ...] | None = _choice(
        None, "the item columns, by full header or short name", _names, "a list of column names", flag=False
    )
    missing_codes: tuple[float | str, ...] = _choice(
        (),
        "numbers and words that mean no answer to an item, as in --missing-codes=-99,9",
        _codes,
        "a list of numbers or words",
        example="CODES",
    )
    long: tuple[str, str, str] | None = _choice(
        None,
        "the columns of a file with one row for each answer",
        _long,
        "three different column names: person, item and score",
        example="PERSON,ITEM,SCORE",
    )
    counts: str | None = _choice(
        None,
        "the column that says how many people gave each row's answers",
        _text,
        "the name of a column",
        example="COLUMN",
    )
    matrix: int | None = _choice(
        None,
        "the file holds the covariances or correlations of N people",
        _whole(3, 10**9),
        "the number of people (N), a whole number of at least 3",
    )
    orders: tuple[tuple[str, ...], ...] = _choice(
        (),
        "word answers from lowest to highest; put double quotes around a label with a comma",
        _orders,
        "lists of two or more different labels, each from lowest to highest",
        key="order",
        example="LOW,...,HIGH",
        repeatable=True,
    )
    key: Mapping[str, str] | tuple[str, ...] | None = _choice(
        None,
        "right answers: BADC, B,A,D,C or q1=B,q2=A; A|C accepts both; by version, A=BADC,B=CDAB",
        _key,
        "the right answers, as a list or by column name",
        example="ANSWERS",
    )
    blanks_wrong: bool = _choice(
        False,
        "score the blanks of anyone who answered something as 0",
        _switch,
        "true or false",
        label="Score blanks as wrong (0)",
    )
    scale_range: tuple[float, float] | None = _choice(
        None,
        "the lowest and highest possible score of every item",
        _range,
        "two numbers, the lowest score and then the highest",
        example="LOW,HIGH",
    )
    repeats: str | None = _choice(
        None,
        "which row to keep of a person who appears more than once",
        _one_of("first", "last"),
        "“first” or “last”",
        example="{first,last}",
    )
    where: Mapping[str, str] | None = _choice(
        None,
        "keep only these rows, such as one imputation",
        _where,
        "a value for each of some columns",
        example="COLUMN=VALUE",
    )
    transpose: bool = _choice(
        False, "the people are in the columns, and the items in the rows", _switch, "true or false"
    )
    platform: str | None = _choice(
        None,
        "none reads a platform's export as a plain table",
        _word,
        "“none”, or the platform that was recognised",
        example="none",
    )

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            convert, wanted = field.metadata["check"]
            try:
                object.__setattr__(self, field.name, field.default if value is None else convert(value))
            except (TypeError, ValueError, LookupError, OverflowError):
                raise InputError(f"“{field.name}” must be {wanted}, not {value!r:.80}.") from None
        shapes = [name for name in ("long", "counts", "matrix") if getattr(self, name) is not None]
        if len(shapes) > 1:
            raise InputError(f"“{shapes[0]}” and “{shapes[1]}” describe different kinds of file. Choose one of them.")

    def to_dict(self) -> dict[str, Any]:
        """The choices that differ from their defaults, as JSON values and as arguments for `read`."""
        return {f.name: _plain(getattr(self, f.name)) for f in fields(self) if getattr(self, f.name) != f.default}

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> "Choices":
        if not isinstance(values, Mapping):
            raise InputError("Reading choices must be a mapping from names to values.")
        for name in values:
            if name not in cls.__dataclass_fields__:
                raise InputError(f"There is no reading choice “{name}”. {suggestion(name, cls.__dataclass_fields__)}")
        return cls(**values)
