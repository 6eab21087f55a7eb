"""The report of all the work on the screen."""

from dataclasses import replace

import core
from core.coefficients import COEFFICIENTS, USUAL, keys_for
from core.common import checks
from core.common.checks import Names
from core.results.bootstrap import extended
from dashboard.report.content import Report
from dashboard.work import review
from dashboard.work.dataset import Dataset
from dashboard.work.extras import WriteUp
from dashboard.work.settings import with_settings
from dashboard.work.work import Work


def report_of(
    dataset: Dataset,
    work: Work,
    analysis: core.Analysis | None = None,
    short_forms: core.ShortForms | None = None,
    full: bool = False,
    cards_only: bool = False,
) -> Report:
    """`cards_only` spares the usual coefficients that have no card, which a write-up does not mention."""
    history = work.history
    analysis = analysis or review.compare(work.parts(dataset.responses)[0], history.scale, history.baseline, work)
    others = [key for key in USUAL if not COEFFICIENTS[key].headline and not cards_only]
    return Report(
        analysis=extended(analysis, others) if others else analysis,
        title=dataset.title,
        credit=dataset.credit,
        full=full,
        dataset=dataset,
        short_forms=short_forms,
        **Report.asked_in(work),
    )


def report_on(analysis: core.Analysis, level: float | None = None, digits: int = 3, against: Names = ()) -> Report:
    """Of an analysis from Python. If it was asked for some coefficients only, the write-up has them all."""
    checks.instance(analysis, core.Analysis, "core.analyze(data)")
    write_up = WriteUp(decimals=digits, every_card=tuple(analysis.coefficients) != keys_for(analysis.scale))
    work = replace(Work.of(analysis), level=analysis.level if level is None else level, write_up=write_up)
    work = with_settings(work, analysis.data, against=tuple(checks.names("against", against)))
    return Report(analysis=analysis, title=analysis.data.name, is_one_off=True, **Report.asked_in(work))
