"""The Reliascope dashboard and command line. Panel is loaded only when a page is asked for."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import core

if TYPE_CHECKING:
    from dashboard.app import App

__all__ = ["explore", "write_report", "write_up"]


def explore(
    data: Any = None,
    *,
    name: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    skip_rows: int | None = None,
    header_rows: int | None = None,
    items: Sequence[str] | None = None,
    missing_codes: Sequence[float | str] | float | str | None = None,
    long: Sequence[str] | None = None,
    counts: str | None = None,
    matrix: int | None = None,
    orders: Sequence[Sequence[str]] | None = None,
    key: Mapping[str, str] | Sequence[str] | None = None,
    blanks_wrong: bool | None = None,
    scale_range: tuple[float, float] | None = None,
    repeats: str | None = None,
    where: Mapping[str, Any] | None = None,
    platform: str | None = None,
    transpose: bool | None = None,
    **choices: Any,
) -> "App":
    """The dashboard, to show in a notebook cell.

    `data` is a DataFrame, `core.Responses`, an `Analysis`, or the path of a data file or of saved work; by default an
    example.
    `name` is what to call a DataFrame or `Responses`. The other keywords are those of `core.read` and `core.analyze`.

    In a later cell, `app.results` is the `core.Analysis` on the screen, `app.save(path)` saves the work, and
    `app.report(path)` writes its report.

    Examples
    --------
    >>> import core, dashboard
    >>> app = dashboard.explore(core.example("lsat7").to_frame(), items=["Q1", "Q2", "Q3"], name="Pilot")
    >>> app.results.items
    ('Q1', 'Q2', 'Q3')
    """
    given = {keyword: value for keyword, value in locals().items() if keyword != "choices" and value is not None}
    from dashboard.notebook import open_app

    return open_app(**given, **choices)


def write_up(
    analysis: core.Analysis, *, confidence_level: float | None = None, digits: int = 3, against: Sequence[str] = ()
) -> str:
    """The paragraph, tables and references for a manuscript, as Markdown. `against` names outside measures.

    Examples
    --------
    >>> import core, dashboard
    >>> dashboard.write_up(core.analyze(core.example("lsat7")))[:45]
    'We estimated the reliability of lsat7, scored'
    """
    from dashboard.report.forms import FORMS
    from dashboard.report.of_work import report_on

    return str(FORMS["markdown"].write(report_on(analysis, confidence_level, digits, against)))


def write_report(
    analysis: core.Analysis,
    path: str | os.PathLike[str],
    *,
    confidence_level: float | None = None,
    digits: int = 3,
    against: Sequence[str] = (),
) -> Path:
    """Write the report as .html, .txt or .json, or the write-up as .docx, .md or .tex, and give the path.

    Examples
    --------
    >>> import core, dashboard, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     dashboard.write_report(core.analyze(core.example("lsat7")), f"{folder}/lsat.docx").name
    'lsat.docx'
    """
    from dashboard.report.forms import write_file
    from dashboard.report.of_work import report_on

    report = report_on(analysis, confidence_level, digits, against)
    return write_file(lambda: report, Path(path), analysis.data.name)
