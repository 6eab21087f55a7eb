"""The plots that belong to each section of a report."""

from collections.abc import Callable
from typing import Any

from dashboard.plots import models, revising, splits
from dashboard.plots.comparison import ComparisonPlot
from dashboard.plots.style import Figure
from dashboard.report.content import Report


def figures_of(report: Report, section: str) -> list[Figure]:
    label = report.data.label
    detail: Any = report.details.get(section)
    makers: dict[str, Callable[[], list[Figure]]] = {
        "reliability": lambda: [comparison(report)],
        "work": lambda: [] if report.steps is None else revising.history(report.steps),
        "short_forms": lambda: revising.short_forms(report.short_forms) if report.short_forms else [],
        "groups": lambda: revising.groups(report.groups) if report.groups else [],
        "factor": lambda: models.residuals(detail, label),
        "splits": lambda: splits.distribution(detail),
        "l4_bias": lambda: splits.bias(detail),
        "irt": lambda: models.item_response(detail, label),
        "guttman": lambda: models.scalogram(detail, label),
    }
    return makers.get(section, list)()


def comparison(report: Report) -> Figure:
    revised = report.analysis.baseline is not None
    caption = (
        "The baseline (hollow) against the revision (filled)" if revised else "The coefficients and their intervals"
    )
    return Figure(caption, ComparisonPlot(with_changes=revised).show(report.analysis, report.level).plot)
