"""The plot of reliability within and between clusters."""

import math

from core.coefficients import COEFFICIENTS
from core.results.levels import Levels
from dashboard.plots.forest import Point, forest
from dashboard.plots.style import Figure, figures
from dashboard.words.tables import Label


@figures.register(Levels)
def levels(result: Levels, label: Label = str) -> list[Figure]:
    table = result.coefficients.dropna(subset="estimate").reset_index(drop=True)
    if table.empty:
        return []
    # A reliability says little once it is below 0, and an interval that far down would squeeze the rest.
    floor = min(table["estimate"].min(), 0)
    points = []
    for row in table.itertuples():
        if result.baseline and not math.isnan(row.baseline):
            points.append(Point.of(row.coefficient, row.Index, row.baseline, None, hollow=True))
        points.append(Point.of(row.coefficient, row.Index, row.estimate, (row.low, row.high)))
    names = [f"{COEFFICIENTS[row.coefficient].symbol} {row.level}" for row in table.itertuples()]
    caption = "Reliability within and between clusters"
    if result.baseline:
        caption += " (hollow: the baseline)"
    return [forest(caption, "levels", names, points, floor=floor)]
