"""Rules on people in words, for the screen and the write-up."""

import numpy as np

import core
from core.people.identity import is_personal
from core.people.rules import ANSWERED, EMPTY, ROW, Rule
from core.people.selection import origin_of
from core.people.values import as_number, is_year_first
from dashboard.words.masking import MASK

CARELESS = {"straight": "Nearly the same answer throughout", "random": "Answers that look random"}
_CARELESS_IN_PROSE = {
    "straight": "for giving one answer to at least 90% of items that were keyed both ways",
    "random": "for answers over 100 times likelier under random responding than under a graded response model",
}
COMPARISONS = {"=": "", "!=": "not ", "<": "under ", "<=": "at most ", ">": "over ", ">=": "at least "}
_FOR_DATES = COMPARISONS | {"<": "before ", "<=": "no later than ", ">": "after ", ">=": "no earlier than "}


def on_screen(rule: Rule, data: core.Responses, names_shown: bool = True) -> str:
    """Such as "seconds is under 120"."""
    if rule.column == ANSWERED:
        return f"Answered {_share(rule)} of the items"
    if rule.column == ROW:
        return f"Row {_value(rule)}"
    is_masked = not names_shown and rule.value != EMPTY and is_personal(data, rule.column)
    value = COMPARISONS[rule.comparison] + MASK if is_masked else _value(rule)
    return f"{data.label(rule.column)} is {value}"


def around_number(rule: Rule, data: core.Responses) -> tuple[str, str] | None:
    """`on_screen` before and after the value, for a limit that the user may want to move."""
    if rule.comparison in ("=", "!=") or rule.column == ROW:
        return None
    if rule.column == ANSWERED:
        return f"Answered {COMPARISONS[rule.comparison]}".strip(), "of the items"
    return on_screen(rule, data).removesuffix(rule.value).strip(), ""


def in_prose(rule: Rule | str, data: core.Responses) -> str:
    """Completes "We excluded 12 …". It names nobody."""
    if isinstance(rule, str):
        return _CARELESS_IN_PROSE[rule]
    if rule.column == ANSWERED:
        return f"who answered {_share(rule)} of the items"
    if rule.column == ROW:
        return "individually" if rule.singles_out(data) else "by their place in the file"
    if rule.singles_out(data) or (rule.value != EMPTY and is_personal(data, rule.column)):
        return "individually"
    return f"because “{data.label(rule.column)}” was {_value(rule)}"


def reasons(people: core.Responses) -> np.ndarray | None:
    """For each row read, the first rule that excluded it, or ""; None if there are no rules."""
    flow = origin_of(people).flow
    texts = [CARELESS[rule] if isinstance(rule, str) else on_screen(rule, flow.read) for rule, _ in flow.exclusions]
    return np.array([*texts, ""], dtype=object)[flow.reasons] if texts else None


def _share(rule: Rule) -> str:
    value = rule.value if rule.value.endswith("%") else f"{100 * as_number(rule.value):g}%"
    return COMPARISONS[rule.comparison] + value


def _value(rule: Rule) -> str:
    if is_year_first(rule.value):
        return _FOR_DATES[rule.comparison] + rule.value
    if rule.value == EMPTY:
        return f"{COMPARISONS[rule.comparison]}empty"
    value = f"“{rule.value}”" if np.isnan(as_number(rule.value)) else rule.value
    return COMPARISONS[rule.comparison] + value
