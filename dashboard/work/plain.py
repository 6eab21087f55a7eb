"""Frozen dataclasses from JSON values, checked against their type annotations."""

import sys
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

_hints_of = cache(get_type_hints)


def build(kind: Any, value: Any) -> Any:
    """Raise TypeError or ValueError unless `value` is what `dataclasses.asdict` and JSON make of a `kind`."""
    origin = get_origin(kind)
    arguments = get_args(kind)
    if kind is Any:
        return value
    if origin in (Union, UnionType):
        for alternative in arguments[:-1]:
            try:
                return build(alternative, value)
            except TypeError:
                continue
        return build(arguments[-1], value)
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(value, dict):
        hints = _hints_of(kind)
        return kind(
            **{each.name: build(hints[each.name], value[each.name]) for each in fields(kind) if each.name in value}
        )
    if origin is tuple and isinstance(value, list):
        kinds = [arguments[0]] * len(value) if arguments[-1] is Ellipsis else arguments
        return tuple(build(each, part) for each, part in zip(kinds, value, strict=True))
    if origin is Mapping and isinstance(value, dict):
        return {key: build(arguments[1], part) for key, part in value.items()}
    if origin is Literal and value in arguments:
        return value
    if kind is float and type(value) in (int, float) and abs(value) <= sys.float_info.max:
        return float(value)
    if kind in (str, int, bool, NoneType) and type(value) is kind:
        return value
    raise TypeError(f"{value!r:.40} is not a {kind}")


def brief(value: Any) -> Any:
    """JSON values for `build`, without the fields that have their defaults."""
    if is_dataclass(value):
        stated = [each.name for each in fields(value) if getattr(value, each.name) != each.default]
        return {name: brief(getattr(value, name)) for name in stated}
    return [brief(part) for part in value] if isinstance(value, tuple) else value
