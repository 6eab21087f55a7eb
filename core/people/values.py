"""Cells as numbers, durations or dates, for rules to compare."""

import math
import re

import pandas as pd

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?")
_CLOCK = re.compile(r"(\d+:)?\d+:\d\d(\.\d+)?")
_SPAN = re.compile(r"(\d+(?:\.\d+)?) ?(d|h|m|s)(?:ays?|ours?|rs?|in(?:ute)?s?|ec(?:ond)?s?)?\b ?")
_SECONDS = {"d": 86_400, "h": 3600, "m": 60, "s": 1}
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)(?!\d)")
_NAMED_MONTH = re.compile(r"(\d\d? [a-z]{3,9}|[a-z]{3,9} \d\d?),? \d{4}")
_TIME = re.compile(r"(\d\d?):(\d\d)(?::(\d\d))?(?:\.\d+)? ?([ap]m)?")


def as_number(text: str) -> float:
    """NaN if it is none. A duration, such as 0:02:30 or "2 mins 30 secs", is its number of seconds."""
    text = text.strip().lower().replace("−", "-")
    if _NUMBER.fullmatch(text):
        return float(text.replace(",", "."))
    if _CLOCK.fullmatch(text):
        return sum(float(part) * 60**place for place, part in enumerate(reversed(text.split(":"))))
    if text and not _SPAN.sub("", text):
        return sum(float(amount) * _SECONDS[unit] for amount, unit in _SPAN.findall(text))
    return math.nan


def as_date(text: str, day_first: bool) -> pd.Timestamp | None:
    """`day_first` settles 03/04/2025. A time zone is passed over, as a rule means the clock that the file shows."""
    text = text.strip().lower()
    try:
        if found := _YEAR_FIRST.match(text):
            date = pd.Timestamp(*map(int, found.groups()))
        elif found := _YEAR_LAST.match(text):
            first, second, year = map(int, found.groups())
            day, month = (first, second) if day_first else (second, first)
            date = pd.Timestamp(year if year > 99 else 2000 + year, month, day)
        elif found := _NAMED_MONTH.match(text):
            date = pd.Timestamp(found.group())
        else:
            return None
    except ValueError:
        return None
    time = _TIME.search(text, found.end())
    if not time:
        return date
    hours = int(time[1])
    if time[4]:
        hours = hours % 12 + (12 if time[4] == "pm" else 0)
    return date + pd.Timedelta(hours=hours, minutes=int(time[2]), seconds=int(time[3] or 0))


def is_year_first(text: str) -> bool:
    return bool(_YEAR_FIRST.match(text))


def has_time(text: str) -> bool:
    return bool(_TIME.search(text))
