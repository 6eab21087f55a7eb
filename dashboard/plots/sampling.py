"""Many samples' intervals, stacked against the truth."""

import math
from typing import Any

import pandas as pd
from bokeh.models import ColumnDataSource, Range1d
from bokeh.models.annotations.legends import Legend, LegendItem
from bokeh.plotting import figure

from core import RepeatedSamples
from dashboard.plots.style import Figure, figures, finish
from dashboard.theme import COLOUR, INK, MUTED
from dashboard.words.tables import Label
from dashboard.words.terms import term


class SamplingPlot:
    """Built once; `show` replaces its data as samples come in."""

    def __init__(self, samples: int, aim: str = "true reliability", with_legend: bool = True) -> None:
        self._range = Range1d(start=0, end=1)
        self._hits, self._misses = (ColumnDataSource(name=name) for name in ("hits", "misses"))
        self._truth = ColumnDataSource({"y": []})
        self._target = ColumnDataSource({"y": []})
        for source in (self._hits, self._misses):
            source.data = {column: [] for column in ("sample", "estimate", "low", "high")}
        labels: dict[str, Any] = {"x_axis_label": "Sample", "y_axis_label": "Reliability"}
        self.plot = plot = figure(x_range=Range1d(start=0, end=samples + 1), y_range=self._range, tools="", **labels)
        hits = plot.segment("sample", "low", "sample", "high", source=self._hits, color=MUTED, alpha=0.55, line_width=2)
        centres = plot.scatter("sample", "estimate", source=self._hits, color=MUTED, size=3)
        plot.segment("sample", "low", "sample", "high", source=self._misses, color=INK, line_width=2.5)
        misses = plot.scatter("sample", "estimate", source=self._misses, color=INK, marker="x", size=8, line_width=2)
        truth = plot.segment(
            0, "y", samples + 1, "y", source=self._truth, color=INK, line_dash="dashed", line_width=1.5
        )
        target = plot.segment(
            0, "y", samples + 1, "y", source=self._target, color=MUTED, line_dash="dotted", line_width=2
        )
        self._coloured: tuple[Any, Any] = (hits.glyph, centres.glyph)
        names: dict[str, Any] = {
            "holds the truth": hits,
            "misses it": misses,
            aim: truth,
            "with everyone tested": target,
        }
        items = [LegendItem(label=name, renderers=[renderer]) for name, renderer in names.items()]
        self._target_item = items[-1]
        if with_legend:
            plot.add_layout(Legend(items=items, orientation="horizontal", location="top_left"), "above")
        finish(plot, "repeated-sampling", 290)
        plot.xgrid.visible = False

    @property
    def has_target(self) -> bool:
        """Whether the population value is drawn, as it is where it differs from the truth."""
        return bool(self._target.data["y"])

    def show(self, intervals: pd.DataFrame, key: str, truth: float) -> None:
        """`intervals` are one coefficient's rows of `RepeatedSamples.intervals`."""
        drawn = intervals.dropna(subset="low")
        self._coloured[0].line_color = COLOUR[key]
        self._coloured[1].update(line_color=COLOUR[key], fill_color=COLOUR[key])
        holds = (drawn["low"] <= truth) & (truth <= drawn["high"])
        for source, rows in ((self._hits, drawn[holds]), (self._misses, drawn[~holds])):
            source.data = {column: rows[column].tolist() for column in source.data}
        ends = [truth, *drawn["low"].clip(lower=-0.5), *drawn["high"]]
        self._range.update(start=math.floor(20 * min(ends) - 0.1) / 20, end=math.ceil(20 * max(ends) + 0.1) / 20)
        self._truth.data = {"y": [truth]}
        self._target.data = {"y": [y for y in drawn["target"].head(1) if abs(y - truth) > 5e-4]}
        self._target_item.visible = self.has_target


@figures.register(RepeatedSamples)
def repeated(result: RepeatedSamples, label: Label = str) -> list[Figure]:
    found = []
    for (key, kind), rows in result.intervals.groupby(["coefficient", "figure"], sort=False):
        if kind == "value":
            plot = SamplingPlot(int(rows["sample"].max()), "population value")
            plot.show(rows, key, rows["target"].iloc[0])
            found.append(Figure(f"Each sample's interval for {term(key)}", plot.plot))
    return found
