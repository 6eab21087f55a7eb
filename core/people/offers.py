"""Rules to offer, where a column looks like consent, an attention check, "finished" or a duration."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from core.data.responses import Responses
from core.people.rules import ANSWERED, Rule
from core.people.values import as_number

SECONDS_PER_ITEM = 2  # a convention, which the user can change
LEAST_SHARE_PASSING = 0.6  # most people pass a check; on an ordinary item they differ more
MOST_ANSWERS = 12  # that such a question has

_CONSENT = re.compile(r"consent|einwillig|einverst|toestemming|consenso|agree to (take part|participate)")
_ATTENTION = re.compile(
    r"attention (check|item|test)|^(attention|attn|imc|catch|trap|bogus)( ?(check|chk|item))? ?\d?$|^att ?(check|chk)"
    r"|paying attention.*(select|choose|answer)|please (select|choose|tick|mark) .* (here|for this|to show)"
)
_FINISHED = re.compile(r"(finished|completed?|progress|\w+ complete)")
_DURATION = re.compile(
    r"(total |survey |completion |interview ?)?(duration|time (taken|spent|sum)|seconds|secs|minutes|mins)"
    r"( (in )?(sec|min)\w*| s)?|(total|completion|interview) ?time( (in )?(sec|min)\w*)?"
)
_YES = re.compile(r"(yes|y|true|1|ja|oui|s[ií]|sim|i (agree|consent)|agree|complete|finished)\b.*")


class Offer(NamedTuple):
    rule: Rule
    why: str


def offers(data: Responses) -> list[Offer]:
    """In the order in which a study applies them."""
    order = ["consent", "finished", "an attention check", "a duration"]
    found = [offer for column in data.headers for offer in _offers_for(data, column)]
    found.sort(key=lambda offer: order.index(offer.why))
    surplus = [offer for offer in found if offer.why == "finished"][:-1]  # Qualtrics says it twice
    found = [offer for offer in found if offer not in surplus]
    few_answers = Rule(ANSWERED, "<", "50%")
    if few_answers.fits(data).any():
        found.append(Offer(few_answers, "many gaps"))
    return found


def _offers_for(data: Responses, column: str) -> Iterator[Offer]:
    name = _plain(column)
    wording = _plain(data.descriptions.get(column, ""))
    is_item = column in data.items
    if _ATTENTION.search(name) or _ATTENTION.search(wording):
        shares = _shares(data, column)
        if 1 <= len(shares) <= MOST_ANSWERS and shares.iloc[0] >= LEAST_SHARE_PASSING:
            yield Offer(Rule(column, "!=", shares.index[0]), "an attention check")
    elif _CONSENT.search(name) or _CONSENT.search(wording):
        values = list(_shares(data, column).index)
        if 1 <= len(values) <= 3 and _YES.fullmatch(values[0].casefold()):
            yield Offer(Rule(column, "!=", values[0]), "consent")
    elif _FINISHED.fullmatch(name) and not is_item:
        done = _finished(list(_shares(data, column).index), is_progress=name == "progress")
        if done:
            yield Offer(Rule(column, "!=", done), "finished")
    elif _DURATION.fullmatch(name) and not is_item:
        yield from _too_fast(data, column, in_minutes="min" in name)


def _finished(values: list[str], is_progress: bool) -> str | None:
    """The value that says so: 100 for progress, and REDCap's 2 among 0, 1 and 2."""
    if is_progress:
        return "100" if "100" in values else None
    if "2" in values and set(values) <= {"0", "1", "2"}:
        return "2" if "1" not in values or "0" in values else None
    return next((value for value in values if _YES.fullmatch(value.casefold())), None) if len(values) <= 3 else None


def _too_fast(data: Responses, column: str, in_minutes: bool) -> Iterator[Offer]:
    values = _shares(data, column).index[:200]
    if len(values) and np.isfinite([as_number(value) for value in values]).mean() > 0.5:
        least = SECONDS_PER_ITEM * len(data.items) / (60 if in_minutes else 1)
        yield Offer(Rule(column, "<", f"{round(least, 1):g}"), "a duration")


def _shares(data: Responses, column: str) -> pd.Series:
    """Of each value that was given, the commonest first."""
    texts = pd.Series(data.texts(column), dtype=object)
    return texts[texts != ""].value_counts(normalize=True)


def _plain(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:300]).lower()))
