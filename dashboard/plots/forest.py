"""Estimates with their intervals, a row for each: the one way in which they are drawn."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from bokeh.core.property.vectorization import field
from bokeh.models import BasicTicker, ColumnDataSource, FixedTicker, Grid, LinearAxis, Plot, Range1d
from bokeh.models.annotations.legends import Legend, LegendItem
from bokeh.models.glyphs import Scatter, Segment, Text

from dashboard.plots.style import Figure, finish, plain_label
from dashboard.theme import COLOUR, FONT, INK, MARKER

ROW_PIXELS = 34
AXIS_PIXELS = 70
LABEL_HEIGHT = 0.65  # of a line's label above the first row, in rows
HOLLOW_OPACITY = 0.4


class Point(NamedTuple):
    """Rows count from 0 at the top, and a fraction puts a point beside its row. A `name` goes into the legend."""

    row: float
    value: float
    low: float
    high: float
    colour: str = INK
    marker: str = "circle"
    hollow: bool = False
    name: str = ""

    @classmethod
    def of(cls, key: str, row: float, value: float, limits: Sequence[float] | None, **more: Any) -> "Point":
        """In the look of this coefficient. Without `limits`, or with NaN for them, it has no bar."""
        low, high = (value, value) if limits is None or math.isnan(limits[0]) else limits
        return cls(row, value, low, high, COLOUR[key], MARKER[key], **more)


class Forest:
    """Built once; `show` replaces its data, which is quick enough to follow every click."""

    def __init__(self, name: str, axis_label: str, height: int, legend: bool = False) -> None:
        self._least_height = height
        self._rows: Sequence[str] = ()
        self._points = ColumnDataSource(_columns([]), name=f"{name}-points")
        self._lines = ColumnDataSource({"x": [], "bottom": []}, name=f"{name}-lines")
        self._texts = ColumnDataSource({"x": [], "y": [], "text": []})
        self._across = Range1d(start=0, end=1)
        self._down = Range1d(start=-1, end=1)
        self._ticks = FixedTicker(ticks=[])
        self._names = LinearAxis()
        self._names.update(ticker=self._ticks)
        # Bokeh's `figure` would add five of each glyph, and much else that every page would pay for.
        self.plot = Plot(x_range=self._across, y_range=self._down, css_classes=["bk-Figure"])  # as all others
        ticker = BasicTicker(desired_num_ticks=4)
        self.plot.add_layout(LinearAxis(axis_label=axis_label, ticker=ticker), "below")
        self.plot.add_layout(Grid(dimension=0, ticker=ticker))
        self.plot.add_layout(self._names, "left")
        self._add_glyphs(legend)
        finish(self.plot, name, height)
        self._names.major_label_text_font_size = "15px"

    def _add_glyphs(self, legend: bool) -> None:
        dashed: dict[str, Any] = {"line_color": INK, "line_dash": [5, 4], "line_width": 1.5}
        self.plot.add_glyph(self._lines, Segment(x0="x", y0="bottom", x1="x", y1=LABEL_HEIGHT, **dashed))
        bars = Segment(x0="low", y0="y", x1="high", y1="y", line_color="colour", line_alpha="opacity", line_width=3)
        self.plot.add_glyph(self._points, bars)
        dots = Scatter(x="value", y="y", marker="marker", size=13, line_color="colour", fill_color="fill", line_width=2)
        markers: Any = self.plot.add_glyph(self._points, dots)
        font: dict[str, Any] = {"text_font": {"value": FONT}, "text_font_size": "13px", "text_color": INK}
        place: dict[str, Any] = {"text_align": "center", "text_baseline": "middle", "background_fill_color": "white"}
        self.plot.add_glyph(self._texts, Text(x="x", y="y", text="text", **font, **place))
        if legend:
            self.plot.add_layout(Legend(items=[LegendItem(label=field("name"), renderers=[markers])]), "right")

    def show(
        self,
        rows: Sequence[str],
        points: Sequence[Point],
        lines: Mapping[float, str] | None = None,
        notes: Mapping[float, str] | None = None,
        step: float = 0.05,
        floor: float = -math.inf,
    ) -> "Forest":
        """`lines` are dashed, by their value, and `notes` stand in place of points, by their row.

        The axis moves in whole steps, so that a small change moves the points and not the scale. Whatever reaches
        below `floor` runs off its end.
        """
        lines = lines or {}
        notes = notes or {}
        self._name_rows(rows)
        start, end = _span(points, list(lines), step)
        start = max(start, floor - step)
        self._across.update(start=start, end=end)
        self._points.data = _columns(points)
        _replace(self._lines, x=list(lines), bottom=[-len(rows)] * len(lines))
        clear_of_lines = 0.5
        if lines:
            clear_of_lines = 0.15 if min(lines) > (start + end) / 2 else 0.85
        _replace(
            self._texts,
            x=[*lines, *[start + clear_of_lines * (end - start)] * len(notes)],
            y=[*[LABEL_HEIGHT] * len(lines), *(-row for row in notes)],
            text=[*lines.values(), *notes.values()],
        )
        return self

    def _name_rows(self, rows: Sequence[str]) -> None:
        if rows == self._rows:
            return
        self._rows = rows
        self._ticks.ticks = [-row for row in range(len(rows))]
        self._names.major_label_overrides = {-row: plain_label(name) for row, name in enumerate(rows)}
        self._down.update(start=0.5 - len(rows), end=LABEL_HEIGHT + 0.3)
        self.plot.height = max(self._least_height, AXIS_PIXELS + ROW_PIXELS * len(rows))


def forest(
    caption: str,
    name: str,
    rows: Sequence[str],
    points: Sequence[Point],
    lines: Mapping[float, str] | None = None,
    axis_label: str = "Reliability",
    floor: float = -math.inf,
) -> Figure:
    """A finished figure, with room for every point and a legend if they have names."""
    height = AXIS_PIXELS + max(ROW_PIXELS * len(rows), 18 * len(points)) + 20
    drawn = Forest(name, axis_label, height, legend=any(point.name for point in points))
    return Figure(caption, drawn.show(rows, points, lines, floor=floor).plot)


def _span(points: Sequence[Point], lines: list[float], step: float) -> tuple[float, float]:
    shown = [x for point in points for x in (point.value, point.low, point.high)] + lines
    if not shown:
        return 0, 1
    room = (max(shown) - min(shown)) / 12  # for a line's label, on both its sides
    low = min([*shown, *(x - room for x in lines)])
    high = max([*shown, *(x + room for x in lines)])
    pad = max((high - low) / 12, step / 5)
    start = math.floor((low - pad) / step) * step
    end = math.ceil((high + pad) / step) * step
    return start, min(end, 1.005) if max(shown) <= 1 else end


def _columns(points: Sequence[Point]) -> dict[str, Any]:
    copied = ("value", "low", "high", "colour", "marker", "name")
    return {name: [getattr(point, name) for point in points] for name in copied} | {
        "y": [-point.row for point in points],
        "fill": ["white" if point.hollow else point.colour for point in points],
        "opacity": [HOLLOW_OPACITY if point.hollow else 1 for point in points],
    }


def _replace(source: ColumnDataSource, **data: list[Any]) -> None:
    if source.data != data:
        source.data = data
