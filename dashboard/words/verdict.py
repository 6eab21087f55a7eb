"""What a revision did, in plain sentences."""

from collections.abc import Callable, Iterable

from core import Analysis, Estimate, Interval
from core.coefficients import COEFFICIENTS
from dashboard.words import numbers
from dashboard.words.prose import listed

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


def _set_off(name: str) -> str:
    """A name of several words would run into the sentence around it."""
    return f"“{name}”" if " " in name else name


def revision(analysis: Analysis, most: int | None = 4) -> str:
    """Such as "dropping A1 and A2 and adding B1"."""
    revised, baseline = analysis, analysis.baseline or analysis
    before, after = baseline.scale.items, revised.scale.items
    moves = {"dropping": [i for i in before if i not in after], "adding": [i for i in after if i not in before]}
    phrases = [
        f"{verb} {listed((_set_off(revised.data.label(item)) for item in items), most)}"
        for verb, items in moves.items()
        if items
    ]
    rescored = revised.scale.with_items(()) != baseline.scale.with_items(())
    return " and ".join(phrases + ["changing the keys, weights or model"] * rescored)


def _picked_gains(analysis: Analysis, level: float) -> list[str]:
    """The coefficients whose gain would be beyond chance if the revision had been planned."""
    return [key for key in analysis.headline if direction(analysis.change[key], level, planned=True) == 1]


def _symbols(keys: Iterable[str]) -> str:
    return listed(COEFFICIENTS[key].symbol for key in keys)


def verdict(analysis: Analysis, level: float, planned: bool = False) -> str:
    """Whether each change is beyond chance. Empty before any revision."""
    if not analysis.baseline:
        return ""
    found = {key: direction(analysis.change[key], level, planned) for key in analysis.headline}
    up, down, unclear = ([key for key in found if found[key] == sign] for sign in (1, -1, 0))
    subject = revision(analysis)
    subject = subject[:1].upper() + subject[1:]
    allowing = ", allowing for your choice of items" * bool(set(unclear) & set(_picked_gains(analysis, level)))
    if real := " and ".join(f"{verb} {_symbols(keys)}" for verb, keys in (("raised", up), ("lowered", down)) if keys):
        rest = f"; the change in {_symbols(unclear)} is within chance{allowing}" if unclear else ""
        return f"{subject} {real} by more than chance{rest}."
    if unclear:
        return f"{subject} changed {_symbols(unclear)} by no more than chance{allowing}."
    return f"{subject} leaves no change that can be tested."


def conclusion(analysis: Analysis, level: float, planned: bool = False, confirmed: bool = False) -> tuple[str, ...]:
    """The verdict, then what qualifies it.

    `confirmed` says that the revision was also tested on held-out people. That test needs no allowance for picking,
    so give it as `planned`; on the people with whom the revision was picked, the allowance stays.
    """
    if not analysis.baseline:
        return ()
    picked = shows_gain(analysis) and not planned
    widened = _widened(analysis, level) if picked else ""
    advice = (CONFIRM if widened else OPTIMISM) * (picked and not confirmed)
    return tuple(filter(None, [verdict(analysis, level, planned), _doubt(analysis), widened, advice]))


def _widened(analysis: Analysis, level: float) -> str:
    """One coefficient's wider interval, to show why the verdict can differ from the interval on its card."""
    gains = sorted(_picked_gains(analysis, level), key=lambda key: direction(analysis.change[key], level) or 0)
    if not gains or (change := analysis.change[gains[0]]).choices < 2 or not (wider := change.after_selection(level)):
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
    changes, said = analysis.change, []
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
    if real := [key for key in analysis.headline if direction(changes[key], level, planned)]:
        said.append(f"The change in {_symbols(real)} was more than chance.")
    if unclear := [key for key in gains if key not in real]:
        said.append(f"The gain in {_symbols(unclear)} was no more than such selection gives by chance.")
    return " ".join(filter(None, [*said, _doubt(analysis)]))


def shows_gain(analysis: Analysis) -> bool:
    return any((analysis.change[key].value or 0) > 0 for key in analysis.headline if analysis.baseline)


def minimum_effect(estimate: Estimate, threshold: float, level: float, subject: str) -> str:
    """The answer to "is it above this threshold?", by whether the whole interval is."""
    limits, bound = estimate.confidence_interval(level), numbers.number(threshold)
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
