"""What a revision did, in plain sentences."""

from collections.abc import Callable, Iterable, Sequence

from core import Analysis, Estimate, Interval
from core.coefficients import COEFFICIENTS
from core.validity.checks import Check
from dashboard.words import numbers
from dashboard.words.prose import listed, set_off

OPTIMISM = "A gain found and tested on the same people is optimistic; confirm it on people who were set aside."
CONFIRM = "Confirm it on people who were set aside."
FIT_IN_DOUBT = ("on_bound", "failed_resamples", "model_interval_short")


def judged_interval(change: Estimate, level: float, planned: bool = False, sign: int = 1) -> Interval | None:
    """The interval by which a change is or is not beyond chance.

    People pick the revision that looks best, so a gain must clear the wider interval unless it was `planned`.
    The `sign` is −1 where a gain is a fall, as it is for a negative correlation.
    """
    is_picked_gain = sign * float(change) > 0 and not planned
    return change.after_selection(level) if is_picked_gain else change.confidence_interval(level)


def direction(change: Estimate, level: float, planned: bool = False, sign: int = 1) -> int | None:
    """1 for a gain beyond chance, −1 for such a loss, 0 for neither; None if there is no interval to judge by."""
    limits = judged_interval(change, level, planned, sign)
    if limits is None:
        return None
    return sign * ((limits.low > 0) - (limits.high < 0))


def revision(analysis: Analysis, most: int | None = 4) -> str:
    """Such as "dropping A1 and A2 and adding B1"."""
    after = analysis.scale
    before = (analysis.baseline or analysis).scale
    moves = {
        "dropping": [item for item in before.items if item not in after.items],
        "adding": [item for item in after.items if item not in before.items],
    }
    phrases = [
        f"{verb} {listed((set_off(analysis.data.label(item)) for item in items), most)}"
        for verb, items in moves.items()
        if items
    ]
    if after.with_items(()) != before.with_items(()):
        phrases.append("changing the keys, weights or model")
    return " and ".join(phrases)


def _symbols(keys: Iterable[str]) -> str:
    return listed(COEFFICIENTS[key].symbol for key in keys)


def _directions(analysis: Analysis, level: float, planned: bool) -> dict[str, int | None]:
    """Of each coefficient, less L4 where no other moved with it: its best split is itself picked on these data."""
    found = {key: direction(analysis.change[key], level, planned) for key in analysis.headline}
    if found.get("l4") and list(found.values()).count(found["l4"]) == 1:
        del found["l4"]
    return found


def _l4_alone(analysis: Analysis, level: float, planned: bool) -> str:
    if "l4" not in analysis.headline or "l4" in _directions(analysis, level, planned):
        return ""
    moved = "rose" if float(analysis.change["l4"]) > 0 else "fell"
    return f"Only L4 {moved} by more than chance, which is weak evidence: its split is chosen on the same people."


def _picked_gains(analysis: Analysis, level: float) -> list[str]:
    """The coefficients whose gain would be beyond chance if the revision had been planned."""
    return [key for key, sign in _directions(analysis, level, planned=True).items() if sign == 1]


def verdict(analysis: Analysis, level: float, planned: bool = False) -> str:
    """Whether each change is beyond chance. Empty before any revision."""
    if not analysis.baseline:
        return ""
    found = _directions(analysis, level, planned)
    up, down, unclear = ([key for key in found if found[key] == sign] for sign in (1, -1, 0))
    subject = revision(analysis)
    subject = subject[:1].upper() + subject[1:]
    allowing = ", allowing for your choice of items" if set(unclear) & set(_picked_gains(analysis, level)) else ""
    real = " and ".join(f"{verb} {_symbols(keys)}" for verb, keys in (("raised", up), ("lowered", down)) if keys)
    if real:
        rest = f"; the change in {_symbols(unclear)} is within chance{allowing}" if unclear else ""
        return f"{subject} {real} by more than chance{rest}."
    if unclear:
        return f"{subject} changed {_symbols(unclear)} by no more than chance{allowing}."
    if len(found) < len(analysis.headline):
        return f"{subject} can be tested only by L4. Show α or ω for a verdict."
    return f"{subject} leaves no change that can be tested."


def conclusion(
    analysis: Analysis, level: float, planned: bool = False, confirmed: bool = False, checks: Sequence[Check] = ()
) -> tuple[str, ...]:
    """The verdict, then what qualifies it. A loss in one of the `checks` is part of the verdict.

    `confirmed` says that the revision was also tested on held-out people. That test needs no allowance for picking,
    so give it as `planned`; on the people with whom the revision was picked, the allowance stays.
    """
    if not analysis.baseline:
        return ()
    lead = [verdict(analysis, level, planned), losses(analysis, checks, level)]
    sentences = [
        " ".join(filter(None, lead)),
        *_other_checks(analysis, checks, level, planned),
        _l4_alone(analysis, level, planned),
        _doubt(analysis),
    ]
    if shows_gain(analysis) and not planned:
        widened = _widened(analysis, level)
        sentences.append(widened)
        if not confirmed:
            sentences.append(CONFIRM if widened else OPTIMISM)
    return tuple(filter(None, sentences))


def check_direction(check: Check, level: float, planned: bool = False) -> int | None:
    change = check.found.change
    return None if change is None else direction(change, level, planned, check.found.sign)


def _moves(checks: Iterable[Check], number: Callable[..., str]) -> str:
    """Such as "the correlation with health (from −.30 to −.22)"."""
    phrases = []
    for check in checks:
        name = f"the correlation with {set_off(check.measure)}" if check.measure else "the retest's agreement"
        before = check.found.baseline or check.found.estimate
        after = check.found.estimate
        phrases.append(f"{name} (from {number(before.value)} to {number(after.value)})")
    return listed(phrases)


def losses(
    analysis: Analysis,
    checks: Sequence[Check],
    level: float,
    number: Callable[..., str] = numbers.number,
    subject: str = "it",
) -> str:
    """What the revision weakened by more than chance, set against any rise in reliability."""
    weakened = [check for check in checks if check_direction(check, level) == -1]
    if not weakened:
        return ""
    opening = f"Although reliability rose, {subject}" if _reliability_rose(analysis) else subject.capitalize()
    return f"{opening} weakened {_moves(weakened, number)} by more than chance."


def _other_checks(analysis: Analysis, checks: Sequence[Check], level: float, planned: bool) -> list[str]:
    stronger = [check for check in checks if check_direction(check, level, planned) == 1]
    sentences = [f"It strengthened {_moves(stronger, numbers.number)} by more than chance."] if stronger else []
    unclear = [check for check in checks if check_direction(check, level, planned) == 0]
    lower = [check for check in unclear if check.found.change and check.found.sign * float(check.found.change) < 0]
    if lower and _reliability_rose(analysis):
        sentences.append(f"Reliability rose while {_moves(lower, numbers.number)} weakened, though within chance.")
    return sentences


def _reliability_rose(analysis: Analysis) -> bool:
    """By most of the coefficients, whether or not beyond chance."""
    changes = [analysis.change[key].value for key in analysis.headline if key != "l4"]
    return sum(1 if change > 0 else -1 for change in changes if change) > 0


def _widened(analysis: Analysis, level: float) -> str:
    """One coefficient's wider interval, to show why the verdict can differ from the interval on its card."""
    gains = sorted(_picked_gains(analysis, level), key=lambda key: direction(analysis.change[key], level) or 0)
    if not gains:
        return ""
    change = analysis.change[gains[0]]
    wider = change.after_selection(level)
    if change.choices < 2 or not wider:
        return ""
    ends = " to ".join(numbers.number(limit, True) for limit in wider)
    return f"As the pick of {_revisions(change)}, its change in {_symbols(gains[:1])} could be {ends}."


def _revisions(change: Estimate) -> str:
    return f"{change.choices:,} possible revisions" if change.choices <= 10**6 else "over a million possible revisions"


def _doubt(analysis: Analysis) -> str:
    """A change has the notices of both its sides."""
    changes = {key: analysis.change[key] for key in analysis.headline}
    keys = [key for key, each in changes.items() if any(notice.code in FIT_IN_DOUBT for notice in each.notices)]
    return f"A fit behind {_symbols(keys)} is in doubt, and so is that change." if keys else ""


def allowance(analysis: Analysis, level: float, planned: bool, number: Callable[..., str]) -> str:
    """For a write-up: which changes are beyond chance. `number(value, signed)` writes a figure in its style."""
    changes = analysis.change
    said = []
    gains = [] if planned else [key for key in _picked_gains(analysis, level) if changes[key].choices > 1]
    if gains:
        wider = {
            key: ", ".join(number(end, True) for end in changes[key].after_selection(level) or ()) for key in gains
        }
        said.append(
            f"Allowing for its selection from {_revisions(changes[gains[0]])} (Bonferroni), the "
            f"{numbers.percent(level)} CI of the change was "
            f"{listed(f'[{ends}] for {COEFFICIENTS[key].symbol}' for key, ends in wider.items())}."
        )
    found = _directions(analysis, level, planned)
    real = [key for key in found if found[key]]
    if real:
        said.append(f"The change in {_symbols(real)} was more than chance.")
    unclear = [key for key in gains if found.get(key) == 0]
    if unclear:
        said.append(f"The gain in {_symbols(unclear)} was no more than such selection gives by chance.")
    return " ".join(filter(None, [*said, _l4_alone(analysis, level, planned), _doubt(analysis)]))


def shows_gain(analysis: Analysis) -> bool:
    """By any coefficient but L4, unless that is the only one."""
    keys = [key for key in analysis.headline if key != "l4"] or analysis.headline
    return bool(analysis.baseline) and any(float(analysis.change[key]) > 0 for key in keys)


def likeness(r: Estimate | None, level: float) -> str:
    """How closely the revised score follows the baseline's."""
    if r is None or r.value is None:
        return ""
    limits = f" {numbers.interval(r, level)}" if r.se else ""
    return f"The new score correlates {numbers.number(r.value)}{limits} with the baseline's."


def minimum_effect(estimate: Estimate, threshold: float, level: float, subject: str) -> str:
    """The answer to "is it above this threshold?", by whether the whole interval is."""
    limits = estimate.confidence_interval(level)
    bound = numbers.number(threshold)
    if limits is None:
        return f"{subject} cannot be tested. {estimate.reason or ''}".strip()
    evidence = f"{numbers.percent(level)} CI {numbers.limits(*limits)}, one-sided p {_equals(estimate, threshold)}"
    if limits.low > threshold:
        return f"Yes: {subject} is above {bound} ({evidence})."
    if limits.high < threshold:
        return f"No: {subject} is below {bound} ({evidence})."
    return f"Undecided: {subject} could lie on either side of {bound} ({evidence})."


def _equals(estimate: Estimate, threshold: float) -> str:
    text = numbers.p_value(estimate.p_above(threshold))
    return text if text.startswith("<") else f"= {text}"
