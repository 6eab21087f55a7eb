"""Short forms in plain sentences."""

from core import Responses, ShortForms
from core.coefficients import COEFFICIENTS
from core.shortening.choosing import FULL
from dashboard.words.numbers import number
from dashboard.words.prose import listed


def named(data: Responses, item: str) -> tuple[str, str]:
    """An item's name, and its wording if that says more."""
    label = data.label(item)
    wording = data.descriptions.get(item, item)
    return label, "" if wording == label else wording


def shortest(result: ShortForms, target: float) -> str:
    """Which form first reaches the reliability that the user is after."""
    by_full = result.coefficient == FULL
    own, validated = ("alpha", "alpha_validated") if by_full else ("estimate", "validated")
    goal = f"{COEFFICIENTS['alpha' if by_full else result.coefficient].symbol} = {number(target)}"
    items = result.shortest(target, reliability=True)
    if items is None:
        flattered = result.shortest(target, validated=False, reliability=True)
        if flattered:
            return f"No form reaches {goal} when cross-validated, although {len(flattered)} items do on these people."
        return f"No form reaches {goal}. The highest is {number(result.forms[own].max())}."
    checked = ", also when cross-validated" if result.forms[validated].notna()[len(items)] else ""
    without = result.forms.loc[len(items)].get("without")
    lost = f" It has no item of {without}." if without else ""
    return f"The shortest form that reaches {goal} has {len(items)} items{checked}.{lost}"


def beside(result: ShortForms, items: tuple[str, ...] | None) -> str:
    """What that form keeps of the full one."""
    if not items:
        return ""
    form = result.forms.loc[len(items)]
    figures = [f"{number(form['estimate' if result.coefficient == FULL else 'with_full'])} with the full form"]
    figures += [
        f"{number(r)} with {name} (full form: {number(result.outside_of_full[name])})"
        for name, r in result.outside_of(len(items)).items()
    ]
    return f"It correlates {listed(figures)}."
