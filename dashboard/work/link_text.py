"""Any setting's value as text for an address, and back. The form follows from its type.

Lists are parted by commas, and lists within them by colons, as in `correlate=a:b,c:d`. Anything deeper is JSON.
"""

import json
import re
from dataclasses import fields, is_dataclass
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints
from urllib.parse import quote, unquote

from dashboard.work import plain

NOTHING, EMPTY_LIST = "-", "()"  # an address drops a name that has no text
_RESERVED = re.compile(r"[%,:(\[{]|^-$")


def as_text(value: Any) -> str:
    if _is_single(value):
        return _single_text(value)
    members = _without_defaults(value) if is_dataclass(value) else value
    if is_dataclass(value) and all(map(_is_single, members)):
        return ",".join(map(_single_text, members))
    if is_dataclass(value) or not all(map(_is_row, members)):
        return json.dumps(plain.brief(value), separators=(",", ":"), ensure_ascii=False)
    return ",".join(":".join(map(_single_text, _row(member))) for member in members) or EMPTY_LIST


def _is_single(value: Any) -> bool:
    return value is None or isinstance(value, str | int | float)


def _row(member: Any) -> tuple[Any, ...]:
    """A name with its members, as in a subscale, stands before them."""
    if not isinstance(member, tuple):
        return (member,)
    has_members = len(member) == 2 and isinstance(member[1], tuple)
    return (member[0], *member[1]) if has_members else member


def _is_row(member: Any) -> bool:
    return all(map(_is_single, _row(member)))


def _without_defaults(value: Any) -> list[Any]:
    """A dataclass's values, less the last ones that go without saying."""
    kept = list(fields(value))
    while len(kept) > 1 and getattr(value, kept[-1].name) == kept[-1].default:
        kept.pop()
    return [getattr(value, each.name) for each in kept]


def _single_text(value: Any) -> str:
    if value is None or value == "":
        return NOTHING
    if isinstance(value, str):
        return _RESERVED.sub(lambda found: "%2D" if found[0] == NOTHING else quote(found[0]), value)
    return repr(int(value) if isinstance(value, bool) else value)


def from_text(kind: Any, text: str) -> Any:
    """Raise TypeError or ValueError unless the text is of a `kind`."""
    if text.startswith(("[", "{")):
        return plain.build(kind, json.loads(text))
    return _read(kind, text, ",")


def _read(kind: Any, text: str, separator: str) -> Any:
    origin = get_origin(kind)
    arguments = get_args(kind)
    if origin in (Union, UnionType):
        return _first_that_fits(arguments, text, separator)
    parts = [] if text in ("", EMPTY_LIST) else text.split(separator)
    if isinstance(kind, type) and is_dataclass(kind):
        kinds = get_type_hints(kind)
        named = zip(fields(kind)[: len(parts)], parts, strict=True)
        return kind(**{each.name: _read(kinds[each.name], part, ":") for each, part in named})
    if origin is not tuple:
        return single(kind, "" if text == NOTHING else unquote(text))
    if arguments[-1] is Ellipsis:
        return tuple(_read(arguments[0], part, ":") for part in parts)
    if get_origin(arguments[-1]) is tuple:
        name, _, members = text.partition(separator)
        parts = [name, members]
    return tuple(_read(each, part, ":") for each, part in zip(arguments, parts, strict=True))


def _first_that_fits(kinds: tuple[Any, ...], text: str, separator: str) -> Any:
    if text == NOTHING and NoneType in kinds:
        return None
    *others, last = (kind for kind in kinds if kind is not NoneType)
    for kind in others:
        try:
            return _read(kind, text, separator)
        except (TypeError, ValueError):
            continue
    return _read(last, text, separator)


def single(kind: Any, text: str) -> Any:
    """A word, a number or a switch."""
    if get_origin(kind) is Literal:
        return plain.build(kind, text)
    if kind is bool:
        return bool(int(text))
    return plain.build(kind, kind(text))
