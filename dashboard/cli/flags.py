"""A flag for each declared setting."""

import argparse
import csv
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, Literal, get_args, get_origin

from core import InputError
from core.common.settings import Setting
from dashboard.work.link_text import single


def add_flags(group: Any, settings: Iterable[Setting]) -> None:
    """A flag that is not given is None, so that the setting keeps its value."""
    for declared in settings:
        if declared.flag:
            group.add_argument(flag_of(declared), default=None, help=_help(declared), **_form(declared))


def given(args: argparse.Namespace, settings: Iterable[Setting]) -> dict[str, Any]:
    """The values of those settings whose flags were given, by key."""
    values = {}
    for declared in settings:
        if declared.flag and (value := getattr(args, declared.key)) is not None:
            try:
                values[declared.key] = declared.checked(_frozen(value))
            except InputError as error:
                raise InputError(error.text, flag=flag_of(declared)) from None
    return values


def flag_of(declared: Setting) -> str:
    return f"--{declared.key.replace('_', '-')}"


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _help(declared: Setting) -> str:
    text = declared.help.replace("%", "%%")
    if declared.repeatable:
        return f"{text} (repeatable)"
    has_default = declared.default not in (None, "", ()) and declared.default is not False
    return f"{text}; default: {declared.default}" if has_default else text


def _form(declared: Setting) -> dict[str, Any]:
    kinds = declared.alternatives
    first = kinds[0]
    if kinds == (bool,):
        return {"action": "store_true"}
    if len(kinds) == 1 and get_origin(first) is Literal:
        return {"choices": get_args(first)}
    form: dict[str, Any] = {"metavar": declared.example or ("N" if first is int else declared.key.upper())}
    if get_origin(first) is Mapping:
        return form | {"type": partial(_pairs, text_will_do=len(kinds) > 1)}
    if get_origin(first) is not tuple:
        return form | {"type": partial(one_value, kinds)}
    if declared.repeatable:
        is_list_of_lists = get_origin(get_args(first)[0]) is tuple
        return form | {"type": comma_list if is_list_of_lists else str, "action": "append"}
    return form | {"type": comma_list, "action": "extend" if get_args(first)[-1] is Ellipsis else "store"}


def one_value(kinds: tuple[Any, ...], text: str) -> Any:
    for kind in kinds:
        try:
            return single(kind, text)
        except (TypeError, ValueError):
            continue
    words = [word for kind in kinds for word in get_args(kind)]
    wanted = " or ".join(["a number" if float in kinds else "a whole number", *words])
    raise argparse.ArgumentTypeError(f"“{text}” is not {wanted}")


def number(text: str) -> float:
    return one_value((float,), text)


def comma_list(text: str) -> list[str]:
    row = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    return [part.strip() for part in row if part.strip()]


def _pairs(text: str, text_will_do: bool) -> str | dict[str, str]:
    if text_will_do and "=" not in text:
        return text
    pairs = [part.rpartition("=") for part in comma_list(text)]
    if not all(column and answer for column, _, answer in pairs):
        raise argparse.ArgumentTypeError("write each as COLUMN=VALUE, such as q1=B,q2=A")
    return {column.strip(): answer.strip() for column, _, answer in pairs}
