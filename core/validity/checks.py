"""The figures that are followed beside reliability as a scale is revised: outside measures, and the retest."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from core.coefficients.sample import Sample
from core.common.notice import Notice
from core.inference.estimate import Estimate
from core.results.analysis import Analysis
from core.validity.correlations import Measure
from core.validity.estimates import Compared, compared
from core.validity.outside import overlap
from core.validity.retest import completers, retest_notices, stages_for
from core.validity.retest_figures import Figure, RetestFigure
from core.validity.waves import occasions_behind

RETEST = "retest"


class Check(NamedTuple):
    """`measure` is the outside measure's name; empty for the retest, whose figure is the ICC for agreement."""

    key: str
    measure: str
    figure: Callable[[Sample], Estimate]
    found: Compared
    n: int
    notices: tuple[Notice, ...]


def key_of(measure: Measure) -> str:
    """It cannot be a coefficient's."""
    return f"against:{measure.name}"


def checks_of(analysis: Analysis, measures: Iterable[Measure]) -> tuple[Check, ...]:
    checks = []
    for measure in measures:
        found = compared(analysis, measure.on)
        people = found.estimate.details.get("n", 0)
        text = overlap(analysis, measure)
        shared = (Notice("shared_items", "caution", text, brief="shares items with the scale"),) if text else ()
        checks.append(Check(key_of(measure), measure.name, measure.on, found, people, shared))
    if occasions_behind(analysis.data):
        agreement = RetestFigure(Figure("icc_agreement"), stages_for(analysis)).on
        notices = retest_notices(analysis)
        checks.append(Check(RETEST, "", agreement, compared(analysis, agreement), completers(analysis), notices))
    return tuple(checks)
