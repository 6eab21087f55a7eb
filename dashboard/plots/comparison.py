"""The coefficients with their intervals, baseline against revision, and the changes."""

from bokeh.models import Row

from core import Analysis, Estimate
from core.coefficients import COEFFICIENTS
from dashboard.plots.forest import Forest, Point
from dashboard.plots.style import Figure, figures
from dashboard.words.verdict import judged_interval

PAIR_OFFSET = 0.15  # in rows: the baseline stands this far above its row, and the revision as far below
ALLOWANCE = "a gain's interval is widened to allow for the choice of items"


class ComparisonPlot:
    """Built once; `show` replaces its data."""

    def __init__(self, height: int = 290, with_changes: bool = True) -> None:
        self._values = Forest("reliability", "Reliability", height)
        self._values.plot.styles = {"flex": "3 1 320px", "min-width": "0"}
        self._changes = None
        plots = [self._values.plot]
        if with_changes:
            self._changes = Forest("change", "Change from the baseline", height)
            self._changes.plot.styles = {"flex": "2 1 260px", "min-width": "0"}
            plots.append(self._changes.plot)
        self.plot = Row(children=[*plots], sizing_mode="stretch_width", styles={"flex-wrap": "wrap"})

    def show(
        self, analysis: Analysis, level: float, truth: float | None = None, planned: bool = False
    ) -> "ComparisonPlot":
        """Each change has the interval that the verdict goes by."""
        keys = analysis.headline or tuple(analysis.coefficients)
        symbols = [COEFFICIENTS[key].symbol for key in keys]
        offset = PAIR_OFFSET if analysis.baseline else 0
        values: list[Point] = []
        changes: list[Point] = []
        missing = {}
        for row, key in enumerate(keys):
            values += _points(key, row + offset, analysis.coefficients[key], level)
            if analysis.coefficients[key].value is None:
                missing[row + offset] = "not available"
            if analysis.baseline:
                values += _points(key, row - offset, analysis.baseline.coefficients[key], level, hollow=True)
                change = analysis.change[key]
                if change.value is not None:
                    changes.append(Point.of(key, row, change.value, judged_interval(change, level, planned)))
        self._values.show(symbols, values, {} if truth is None else {truth: f"truth {truth:.3f}"}, missing)
        if self._changes:
            self._changes.plot.visible = analysis.baseline is not None
            self._changes.show(symbols, changes, {0: "no change"}, step=0.01)
        return self


def _points(key: str, row: float, estimate: Estimate, level: float, hollow: bool = False) -> list[Point]:
    if estimate.value is None:
        return []
    return [Point.of(key, row, estimate.value, estimate.confidence_interval(level), hollow=hollow)]


def allows_for_choice(analysis: Analysis, level: float, planned: bool) -> bool:
    """Whether any change is drawn with a wider interval than its own."""
    changes = analysis.change.values()
    return any(judged_interval(change, level, planned) != change.confidence_interval(level) for change in changes)


def comparison(analysis: Analysis, level: float, planned: bool = False) -> list[Figure]:
    revised = analysis.baseline is not None
    caption = "The coefficients and their intervals"
    if revised:
        caption = "The baseline (hollow) against the revision (filled)"
    if allows_for_choice(analysis, level, planned):
        caption += f"; {ALLOWANCE}"
    height = 70 + 40 * max(len(analysis.headline), 2)
    return [Figure(caption, ComparisonPlot(height, with_changes=revised).show(analysis, level, planned=planned).plot)]


figures.register(Analysis, lambda analysis, _: comparison(analysis, 0.95))
