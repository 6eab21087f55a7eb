"""A setting is a dataclass field that is declared once, with its type, its check and its help.

Its flag, its form in a link, its place in saved work and its widget all follow from that declaration.
"""

import math
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from core.common import checks
from core.common.errors import InputError


@dataclass(frozen=True, eq=False, kw_only=True)
class Setting:
    """See `setting`. `name` is the field's, and `kind` is its annotation."""

    name: str = ""
    kind: Any = None
    key: str
    default: Any
    help: str
    label: str
    low: float
    high: float
    between: bool
    step: float | None
    choices: Mapping[Any, str]
    example: str
    placeholder: str
    flag: bool
    repeatable: bool

    @property
    def alternatives(self) -> tuple[Any, ...]:
        """The types of its values, other than None."""
        kinds = get_args(self.kind) if get_origin(self.kind) in (Union, UnionType) else (self.kind,)
        return tuple(kind for kind in kinds if kind is not NoneType)

    @property
    def is_optional(self) -> bool:
        return NoneType in get_args(self.kind)

    def checked(self, value: Any) -> Any:
        """The value as a plain Python one, or an `InputError` that says what is wanted."""
        if value is None and self.is_optional:
            return None
        kind, *others = self.alternatives
        if others:
            return value  # the dataclass itself knows what each kind of value means
        if get_origin(kind) is Literal:
            return checks.one_of(self.name, value, get_args(kind))
        if kind is bool:
            return checks.switch(self.name, value)
        if kind is int:
            return checks.whole(self._subject, value, int(max(self.low, -(2**63))), self.high)
        if kind is float:
            return self._checked_number(value)
        return value

    @property
    def _subject(self) -> str:
        return f"“{self.label}”"

    def _checked_number(self, value: Any) -> float:
        if not self.between:
            return checks.number(self._subject, value, self.low, self.high)
        number = checks.number(self._subject, value)
        if not self.low < number < self.high:
            example = f", such as {self.example}" if self.example else ""
            raise InputError(f"{self._subject} lies between {self.low:g} and {self.high:g}{example}; not {number:g}.")
        return number


def setting(
    default: Any = MISSING,
    help: str = "",
    *,
    label: str = "",
    key: str = "",
    low: float = -math.inf,
    high: float = math.inf,
    between: bool = False,
    step: float | None = None,
    choices: Mapping[Any, str] | None = None,
    example: str = "",
    placeholder: str = "",
    flag: bool = True,
    repeatable: bool = False,
) -> Any:
    """A field of a frozen dataclass, whose `__post_init__` calls `check_settings`.

    Parameters
    ----------
    default, help : its value unless one is chosen, and what it does
    label : its name on the screen and in messages
    key : its name in a link and, with hyphens, as a flag; by default the field's
    low, high, between, step : a number's limits; whether those are ruled out themselves; a sensible step
    choices : the values to offer, each with its words
    example : a value, as a user would type it
    placeholder : what None means, for an empty box
    flag : whether the command line offers it
    repeatable : it is a tuple whose members are given one at a time, and so may hold commas
    """
    declared = Setting(
        key=key,
        default=default,
        help=help,
        label=label,
        low=low,
        high=high,
        between=between,
        step=step,
        choices=choices or {},
        example=example,
        placeholder=placeholder,
        flag=flag,
        repeatable=repeatable,
    )
    return field(default=default, metadata={"setting": declared})


@cache
def settings_of(owner: type) -> tuple[Setting, ...]:
    """Those that this dataclass declares, in its order."""
    kinds = get_type_hints(owner)
    found = []
    for each in fields(owner):
        if "setting" in each.metadata:
            declared = each.metadata["setting"]
            label = declared.label or each.name.replace("_", " ").capitalize()
            key = declared.key or each.name
            found.append(replace(declared, name=each.name, kind=kinds[each.name], key=key, label=label))
    return tuple(found)


def check_settings(owner: Any) -> None:
    """Check each setting of a frozen dataclass, and put it in its plain form."""
    for declared in settings_of(owner.__class__):
        value = getattr(owner, declared.name)
        if value is not declared.default:
            object.__setattr__(owner, declared.name, declared.checked(value))
