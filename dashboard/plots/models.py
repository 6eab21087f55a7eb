"""Plots of correlations and of fitted models."""

from collections.abc import Sequence
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd
from bokeh.models import HoverTool
from bokeh.palettes import Category20, RdBu, interp_palette

from core.details.factor import FactorDetails
from core.details.guttman import GuttmanDetails
from core.details.irt import IrtDetails
from dashboard.plots.drawing import figure, one_at_a_time, styled, ticks
from dashboard.plots.style import Figure, figures
from dashboard.theme import ACCENT, COLOUR, FAINT, INK
from dashboard.words.tables import Label, brief

MOST_CELLS_WITH_HOVER = 60**2
MOST_CURVES_NAMED = 16
LONGEST_UPRIGHT_NAME = 12
_DIVERGING = list(interp_palette(RdBu[11][::-1], 101))


def coloured_cells(values: np.ndarray, down: Sequence[str], across: Sequence[str], reach: float, what: str) -> Any:
    """A matrix from red at −`reach` to blue at +`reach`, with each cell's names and value as its tooltip."""
    look = {"cmap": _DIVERGING, "clim": (-reach, reach), "colorbar": True, "colorbar_opts": {"width": 10}, "clabel": ""}
    if values.size > MOST_CELLS_WITH_HOVER:
        return styled(hv.Image((np.arange(len(across)), np.arange(len(down)), values)), **look)
    rows, columns = np.nonzero(~np.isnan(values))
    cells = (columns - 0.5, rows - 0.5, columns + 0.5, rows + 0.5, values[rows, columns])
    element = hv.Rectangles((*cells, np.array(down)[rows], np.array(across)[columns]), vdims=["value", "row", "column"])
    # HoloViews would take a label for a field's alias, and so garble "@row" if the label is "r".
    hover = HoverTool(tooltips=[("Row", "@row"), ("Column", "@column"), (what, "@value{0.000}")])
    return styled(element, color="value", line_color="white", line_width=0.5, tools=[hover], **look)


def every_tick(names: Sequence[str]) -> list[tuple[int, str]]:
    return [(place, ticks([name])[0][1]) for place, name in enumerate(names)]


@one_at_a_time
def heat_map(matrix: pd.DataFrame, label: Label, caption: str, name: str, reach: float) -> Figure:
    k = len(matrix)
    names = [label(item) for item in matrix.index]
    layer = coloured_cells(np.where(np.eye(k), np.nan, matrix.to_numpy()), names, names, reach, "Correlation")
    across = down = ticks(names)
    if max(map(len, names)) > LONGEST_UPRIGHT_NAME:  # the columns take the rows' numbers instead
        across = [(at, str(at + 1)) for at, _ in down]
        down = [(at, f"{text}  {at + 1}") for at, text in down]
    axes = {"xticks": across, "yticks": down, "xlabel": "", "ylabel": "", "xrotation": 90, "padding": 0}
    side = int(np.clip(70 + 12.5 * k, 260, 560))
    height, width = (side + 6 * max(len(text) for _, text in each) for each in (across, down))
    drawn = figure(caption, name, [layer], height, invert_yaxis=True, show_grid=False, **axes)
    drawn.plot.max_width = width + 110  # so that the cells stay about square
    if k > 15:
        drawn.plot.axis.major_label_text_font_size = "11px"
    return drawn


@figures.register(FactorDetails)
def residuals(details: FactorDetails, label: Label) -> list[Figure]:
    if details.residuals is None:
        return []
    caption = "Residual correlations: blue pairs agree more than one factor explains, red pairs less"
    return [heat_map(details.residuals, label, caption, "residuals", max(0.1, details.residuals.abs().max().max()))]


@figures.register(IrtDetails)
@one_at_a_time
def item_response(details: IrtDetails, label: Label) -> list[Figure]:
    if details.curves is None:
        return []
    trait = details.curves.index.to_numpy()
    table = details.information
    names = [label(item) for item in details.curves]
    paths = [
        {"Trait θ": trait, "Expected score": scores, "item": name, "short": f"{place}. {brief(name)}"}
        for place, (name, scores) in enumerate(zip(names, details.curves.to_numpy().T, strict=True), start=1)
    ]
    few = len(paths) <= MOST_CURVES_NAMED
    look = (
        {"color": "short", "cmap": [*Category20[20][::2], *Category20[20][1::2]]}
        if few
        else {"color": COLOUR["irt"], "alpha": 0.4}
    )
    curves = hv.Contours(paths, ["Trait θ", "Expected score"], ["short", "item"])
    curves = styled(curves, line_width=2, tools=["hover"], hover_tooltips=[("", "@item")], show_legend=few, **look)
    information = hv.Curve((trait, table["information"]), "Trait θ", "Information")
    errors = [
        styled(hv.Curve((trait, table["score_sem"]), "Trait θ", "Standard error", label="of the sum score"), color=INK),
        styled(
            hv.Curve((trait, table["trait_se"].clip(upper=3)), label="of θ (shown up to 3)"),
            color=COLOUR["irt"],
            line_dash="dashed",
        ),
    ]
    legend = {"legend_position": "right"} if few else {}
    return [
        figure(
            "Item curves" + " (point at one for its name)" * (not few),
            "item-curves",
            [curves],
            max(300, 24 * len(paths) * few),
            **legend,
        ),
        figure(
            "Test information",
            "information",
            [styled(information, color=COLOUR["irt"], line_width=3)],
            240,
            ylim=(0, None),
        ),
        figure("Conditional standard error", "standard-error", errors, 240, ylim=(0, None), legend_position="top"),
    ]


@figures.register(GuttmanDetails)
@one_at_a_time
def scalogram(details: GuttmanDetails, label: Label) -> list[Figure]:
    """People from the highest assigned type to the lowest; a perfect scale would be a staircase."""
    if details.patterns is None:
        return []
    patterns = details.patterns.sort_values(["type", "errors"], ascending=[False, True])
    bottoms = patterns["count"].cumsum()
    names = [label(item) for item in details.types["passes_up_to"][1:]]
    cells = [
        (place - 0.5, bottom - count, place + 0.5, bottom, mark)
        for pattern, count, bottom in zip(patterns["pattern"], patterns["count"], bottoms, strict=True)
        for place, mark in enumerate(pattern)
    ]
    layers = [
        styled(hv.Rectangles(found, label=name), color=colour, line_color=None, show_legend=True)
        for mark, name, colour in (("+", "pass", ACCENT), (".", "gap", FAINT))
        if (found := [cell[:4] for cell in cells if cell[4] == mark])
    ]
    stairs = [
        (kind - 0.5, y)
        for kind, count, end in zip(patterns["type"], patterns["count"], bottoms, strict=True)
        for y in (end - count, end)
    ]
    layers.append(styled(hv.Curve(stairs, label="assigned type"), color=COLOUR["omega"], line_width=2.5))
    axes = {
        "xticks": ticks(names),
        "xrotation": 45,
        "xlabel": "Items, easiest first",
        "ylabel": "People",
        "padding": 0.01,
    }
    caption = "Scalogram: passes to the right of the line, and blanks to its left, are errors"
    return [
        figure(caption, "scalogram", layers, 360, invert_yaxis=True, show_grid=False, legend_position="top", **axes)
    ]
