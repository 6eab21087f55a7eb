"""What we say about exploratory factors and their items."""

from core import Responses
from core.common.phrases import counted
from core.results.structure import RULES, Structure
from dashboard.words import numbers

LEAST_KMO = 0.6  # the customary mark for factoring


def opinions(found: Structure, verb: str = "suggest") -> str:
    """What each rule finds, as a sentence without its full stop. `verb` is "suggest" or "suggested"."""
    one = "suggests" if verb == "suggest" else verb
    (rule, number), *others = found.opinions.items()
    factors = counted(number, "factor") if number else "no factor"
    if not others:
        return f"{RULES[rule]} {one} {factors}"
    if others[0][1] == number:
        return f"Parallel analysis and {RULES['map']} both {verb} {factors}"
    disagree = "disagree" if verb == "suggest" else "disagreed"
    return f"The rules {disagree}: parallel analysis {one} {factors}, and {RULES['map']} {others[0][1] or 'none'}"


def adequacy(found: Structure) -> str:
    """KMO and Bartlett's test with what they mean; empty if there are none."""
    if found.kmo is None or found.bartlett is None:
        return ""
    test = found.bartlett
    p = numbers.p_value(test["p"])
    meaning = "enough" if found.kmo >= LEAST_KMO and test["p"] < 0.05 else "little"
    return (
        f"The items share {meaning} for a factor analysis: KMO = {numbers.number(found.kmo)} (the usual mark is "
        f"{LEAST_KMO:.2f}); Bartlett's test of no correlations gives χ²({test['df']:,}) = {test['chi_square']:,.2f}, "
        f"p {p if p.startswith('<') else f'= {p}'}."
    )


def wording(data: Responses, item: str) -> str:
    """What the item's label leaves untold: its question, or the header that the label shortens."""
    text = data.descriptions.get(item) or item
    return "" if text == data.label(item) else text


def item_cell(data: Responses, item: str, is_reversed: bool) -> str:
    """For a manuscript's table."""
    question = data.descriptions.get(item, item)
    cell = question if question == item or question in item else f"{data.label(item)}. {question}"
    return f"{cell} (R)" if is_reversed else cell
