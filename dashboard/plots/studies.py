"""The forest plot of several studies."""

import math

import pandas as pd

from core.coefficients import COEFFICIENTS
from core.results.studies import Studies
from dashboard.plots.forest import AXIS_PIXELS, Forest, Point
from dashboard.plots.style import Figure, figures
from dashboard.theme import INK, MUTED
from dashboard.words.tables import Label

ROW_PIXELS = 24  # closer than other forests' rows, since there are many
# The summary of a few studies can reach far below zero. Beyond this many times the studies' own span, it is cut off.
MOST_REACH = 2


@figures.register(Studies)
def forests(result: Studies, label: Label = str) -> list[Figure]:
    """One for each scale, of the first coefficient."""
    return [each for scale in result.scales for each in forest(result, scale, result.coefficients[0])]


def forest(result: Studies, scale: str, key: str) -> list[Figure]:
    """A study that the summary leaves out is hollow."""
    studies = _rows(result.estimates, scale, key).dropna(subset="estimate").to_dict("records")
    if not studies:
        return []
    names = [study["study"] for study in studies]
    points = [
        Point.of(key, row, study["estimate"], (study["low"], study["high"]), hollow=not study["pooled"])
        for row, study in enumerate(studies)
    ]
    lowest = min(point.low for point in points)
    span = max(point.high for point in points) - lowest
    lines = {}
    for summary in _rows(result.summary, scale, key).to_dict("records"):
        middle = summary["estimate"]
        lines[middle] = "summary"
        points.append(Point(len(names), middle, summary["low"], summary["high"], INK, "diamond"))
        names.append("Summary")
        if not math.isnan(summary["predicted_low"]):
            points.append(Point(len(names), middle, summary["predicted_low"], summary["predicted_high"], MUTED, "dot"))
            names.append("A further study")
    name = COEFFICIENTS[key].name
    plot = Forest("studies", name, 0).show(names, points, lines).plot
    plot.height = AXIS_PIXELS + ROW_PIXELS * (len(names) + 1)
    plot.x_range.start = max(plot.x_range.start, lowest - MOST_REACH * span - 0.05)  # type: ignore[attr-defined]
    return [Figure(f"{scale}: {name} in each study", plot)]


def _rows(table: pd.DataFrame, scale: str, key: str) -> pd.DataFrame:
    return table[(table["scale_name"] == scale) & (table["coefficient"] == key)]
