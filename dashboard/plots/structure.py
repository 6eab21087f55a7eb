"""Plots of an exploratory factor analysis."""

import holoviews as hv
import numpy as np

from core.results.structure import Structure
from dashboard.plots.drawing import figure, one_at_a_time, styled, ticks
from dashboard.plots.models import coloured_cells, every_tick, heat_map
from dashboard.plots.style import Figure, figures
from dashboard.theme import ACCENT, INK, MUTED
from dashboard.words.numbers import apa
from dashboard.words.tables import Label

LEAST_PRINTED = 0.2


@one_at_a_time
def scree(found: Structure) -> Figure:
    table = found.eigenvalues
    axes = ("Component", "Eigenvalue")
    points = np.column_stack([table.index, table["eigenvalue"]])
    tips = {"tools": ["hover"], "hover_tooltips": [("Eigenvalue", "@Eigenvalue{0.00}")], "size": 9}
    layers = [
        styled(hv.Curve(points, *axes), color=ACCENT, line_width=1.5),
        styled(hv.Scatter(points, *axes), color=ACCENT, fill_color="white", **tips),
    ]
    if found.factors:
        layers.append(styled(hv.Scatter(points[: found.factors], *axes, label="kept"), color=ACCENT, size=9))
    if table["chance"].notna().all():
        chance = hv.Curve((table.index, table["chance"]), *axes, label="by chance")
        layers.insert(0, styled(chance, color=MUTED, line_dash="dashed", line_width=1.5))
    caption = "Scree plot: points above chance suggest factors"
    numbers = list(table.index[:: 1 + len(table) // 16])
    return figure(
        caption, "scree", layers, 210, ylim=(0, None), xticks=numbers, padding=0.06, legend_position="top_right"
    )


@one_at_a_time
def loadings(found: Structure, label: Label) -> Figure:
    pattern = found.pattern
    values = pattern.to_numpy()
    names = [f"{label(item)} ?" if item in found.unclear else label(item) for item in pattern.index]
    layers = [coloured_cells(values, names, list(pattern.columns), 1, "Loading")]
    for colour, low, high in ((INK, LEAST_PRINTED, 0.6), ("white", 0.6, np.inf)):
        rows, columns = np.nonzero((np.abs(values) >= low) & (np.abs(values) < high))
        text = hv.Labels((columns, rows, [apa(value, 2) for value in values[rows, columns]]), vdims="text")
        layers += [styled(text, text_color=colour, text_font_size="11px")] * bool(len(rows))
    axes = {"xticks": ticks(list(pattern.columns)), "yticks": every_tick(names), "xlabel": "", "ylabel": ""}
    caption = "Loadings, sorted by factor; a question mark shows an unclear item"
    look = {"invert_yaxis": True, "show_grid": False, "padding": 0, "xaxis": "top"}
    return figure(caption, "loadings", layers, 60 + 17 * len(names), **axes, **look)


def sorted_correlations(found: Structure, label: Label) -> Figure:
    return heat_map(found.item_correlations, label, "Correlations, in the same order", "sorted-correlations", 1)


@figures.register(Structure)
def structure(found: Structure, label: Label) -> list[Figure]:
    if found.eigenvalues.empty:
        return []
    return [scree(found), *([loadings(found, label), sorted_correlations(found, label)] if found.factors else [])]
