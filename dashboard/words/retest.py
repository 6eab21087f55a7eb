"""A retest in plain sentences."""

from collections.abc import Iterable

from core import Retest
from core.common.phrases import counted, quoted
from core.validity.ordering import in_order
from dashboard.words.numbers import number

OTHER_UNITS = (
    "The SEM, the smallest change and the shift are in points of the sum, so they change with its length. "
    "Judge a revision by the ICC."
)


def prompt(layout: str, who: str, side_by_side: Iterable[str]) -> str:
    """What is still needed before there is a retest."""
    if layout == "rows":
        return "Choose the columns that say who each row is from, and on which occasion."
    if layout == "file":
        needed = "" if who else " Choose the column that says who each row is from."
        return f"The second file needs the same headers for its items and its IDs.{needed}"
    names = in_order(side_by_side)
    if len(names) > 1:
        return f"The columns seem to hold the occasions {quoted(names)}. Choose “side by side” to compare them."
    return ""


def finding(found: Retest) -> str:
    agreement = found.icc_agreement.value
    smallest = found.smallest_change.value
    if agreement is None or smallest is None:
        return ""
    return (
        f"The scores of {counted(found.n, 'person', 'people')} agree with an ICC of {number(agreement)}. One person's "
        f"score must move by more than {number(smallest, decimals=1)} points to be beyond error."
    )
