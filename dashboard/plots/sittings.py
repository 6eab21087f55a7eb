"""Two of a simulated sample's scores against each other, a dot for each person."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, Range1d
from bokeh.models.annotations import Slope
from bokeh.plotting import figure

from dashboard.plots.style import finish
from dashboard.theme import ACCENT, INK

HEIGHT = 250  # so that it fits under the lesson's text on a projector
MOST_WIDTH = 380  # a correlation is misjudged in a flat frame


class Cloud:
    """Built once; `show` replaces its data."""

    def __init__(self, name: str, x_label: str, y_label: str, with_diagonal: bool = False) -> None:
        self._people = ColumnDataSource({"x": [], "y": []}, name=name)
        self._x = Range1d(start=-1, end=1)
        self._y = Range1d(start=-1, end=1)
        labels: dict[str, Any] = {"x_axis_label": x_label, "y_axis_label": y_label}
        self.plot = figure(x_range=self._x, y_range=self._y, tools="", max_width=MOST_WIDTH, **labels)
        self.plot.scatter("x", "y", source=self._people, color=ACCENT, alpha=0.4, size=4, line_color=None)
        if with_diagonal:
            self.plot.add_layout(Slope(gradient=1, y_intercept=0, line_color=INK, line_dash="dashed"))
        finish(self.plot, name, HEIGHT)

    def show(self, x: np.ndarray, y: np.ndarray, x_reach: float, y_reach: float) -> None:
        self._people.data = {"x": x.round(3).tolist(), "y": y.round(3).tolist()}
        self._x.update(start=-x_reach, end=x_reach)
        self._y.update(start=-y_reach, end=y_reach)
