"""Flags of `reliascope report` that change nothing without another."""

import argparse
from collections.abc import Iterator

from core import Notice
from core.advice.no_effect import no_effect

# For each flag, those of which it needs one.
_NEEDS = {
    "lock_in": ("short_forms",),
    "lock_out": ("short_forms",),
    "least_per_subscale": ("short_forms",),
    "planned": ("drop", "add"),
}
# For each flag, the formats that it does nothing to.
_IDLE_IN = {"digits": ("json", "text", "r"), "sections": ("json", "r")}


def idle_flags(args: argparse.Namespace) -> Iterator[Notice]:
    given = {name for name, value in vars(args).items() if value is not None and value is not False and value != []}
    for name, needed in _NEEDS.items():
        if name in given and given.isdisjoint(needed):
            yield no_effect(_flag(name), f"it needs {' or '.join(map(_flag, needed))}")
    for name, formats in _IDLE_IN.items():
        if name in given and args.format in formats:
            yield no_effect(_flag(name), f"it is not for --format {args.format}")


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
