"""Which occasion came first, going by the occasions' names."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime

# Words for the steps of a study, in their order. A name may go on, as in "pretest" or "follow-up 2".
_STEPS = (
    r"pre|base|before|first|initial|start|test$|vor|avant|antes",
    r"mid|during|second",
    r"post|after|re-?test|third|end|final|last|nach|apr[eè]s|despu",
    r"follow|fu",
)
_NUMBER = re.compile(r"(\d+)")


def in_order(names: Iterable[str]) -> list[str]:
    """As numbers, dates, the steps of a study, or names that differ in a number; failing those, as they came."""
    names = list(dict.fromkeys(map(str, names)))
    for key in (float, datetime.fromisoformat, _step):
        with suppress(ValueError, TypeError):
            return sorted(names, key=key)
    if len({_NUMBER.sub("#", name).casefold() for name in names}) == 1 and len(_numbers(names[0])) == 1:
        return sorted(names, key=_numbers)
    return names


def _step(name: str) -> tuple[int, list[int]]:
    for place, words in enumerate(_STEPS):
        if re.match(words, name, re.IGNORECASE):
            return place, _numbers(name)
    raise ValueError(name)


def _numbers(name: str) -> list[int]:
    return [int(digits[:30]) for digits in _NUMBER.findall(name)]
