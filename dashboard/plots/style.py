"""The look that all figures share."""

from collections.abc import Callable
from functools import singledispatch
from typing import Any, NamedTuple

from bokeh.models import HoverTool, Plot, SaveTool
from bokeh.models.annotations.legends import Legend, LegendItem

from dashboard.theme import FONT, GRID, INK, MUTED
from dashboard.words.tables import brief

FRAME_PIXELS, AXIS_PIXELS, SWATCH_PIXELS, LETTER_PIXELS = 260, 60, 42, 6  # roughly


class Figure(NamedTuple):
    """A Bokeh figure with the words that stand above it, and stand in for it for a screen reader."""

    caption: str
    plot: Any


@singledispatch
def figures(result: Any, label: Callable[[str], str]) -> list[Figure]:
    """The figures of a result of `core`. The function that draws a kind of result registers itself here."""
    return []


def plain_label(name: str) -> str:
    """For a tick. Bokeh typesets a label that starts with "$$" as mathematics, so each starts with nothing."""
    return "\N{ZERO WIDTH SPACE}" + brief(name)


def finish(plot: Plot, name: str, height: int) -> Plot:
    """Our fonts and greys, and a toolbar with just the button that saves the figure as an image."""
    hover = [tool for tool in plot.toolbar.tools if isinstance(tool, HoverTool)]
    for tool in hover:
        tool.visible = False
    plot.toolbar.update(tools=[*hover, SaveTool(filename=name, description="Save as an image")], logo=None)
    plot.toolbar.update(active_drag=None, active_scroll=None, stylesheets=["@media print { :host { opacity: 0; } }"])
    plot.update(title=None, height=height, sizing_mode="stretch_width", outline_line_color=None, name=name)
    plot.update(toolbar_location="right", context_menu=None, min_border_top=8)
    plot.grid.grid_line_color = GRID
    for axis in plot.axis:
        axis.update(axis_line_color=GRID, major_tick_line_color=GRID, minor_tick_line_color=None)
        _text(axis, "axis_label", INK)
        _text(axis, "major_label", MUTED)
    for legend in plot.legend:
        legend.update(border_line_color=None, title=None, click_policy="none", padding=2, margin=8)
        legend.spacing = 16 if legend.orientation == "horizontal" else 3
        _text(legend, "label", INK)
    plot.min_width = _least_width(plot)
    return plot


def _least_width(plot: Plot) -> int:
    """Enough for a legend that runs across, and for a frame beside long names. On a phone, a wider plot scrolls."""
    names = [str(name) for axis in plot.yaxis for name in axis.major_label_overrides.values()]
    widths = [FRAME_PIXELS + LETTER_PIXELS * max(map(len, names), default=0)]
    for legend in plot.legend:
        if legend.orientation == "horizontal":
            labels = [str(getattr(item.label, "value", "")) for item in legend.items if isinstance(item, LegendItem)]
            widths.append(AXIS_PIXELS + sum(SWATCH_PIXELS + LETTER_PIXELS * len(label) for label in labels))
    return max(widths)


def _text(model: Any, part: str, colour: str) -> None:
    style = {"font": FONT, "font_size": "13px", "font_style": "normal", "color": colour}
    model.update(**{f"{part}_text_{name}": value for name, value in style.items()})


def as_vector(layout: Any) -> None:
    """Draw as SVG. Bokeh's SVG output mislays a legend that stands beside the frame, so it moves inside."""
    for plot in layout.select({"type": Plot}):
        plot.output_backend = "svg"
        for side in (plot.above, plot.right):
            for legend in [each for each in side if isinstance(each, Legend)]:
                side.remove(legend)
                legend.update(orientation="vertical", location="top_left", spacing=0, background_fill_alpha=0.8)
                plot.center.append(legend)
