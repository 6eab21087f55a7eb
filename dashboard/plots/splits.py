"""Plots of split halves."""

import holoviews as hv
import numpy as np

from core.details.splits import L4Bias, SplitDetails
from dashboard.plots.drawing import figure, one_at_a_time, styled
from dashboard.plots.style import Figure, figures
from dashboard.theme import COLOUR, FAINT, INK, MARKER, MUTED
from dashboard.words.numbers import number
from dashboard.words.tables import Label


@figures.register(SplitDetails)
@one_at_a_time
def distribution(details: SplitDetails, label: Label = str) -> list[Figure]:
    if details.equal_splits is None or details.alpha is None:
        return []
    values = details.equal_splits
    found = details.splits["guttman"]
    span = (min(values.min(), found.min()) - 1e-3, max(values.max(), found.max()) + 1e-3)
    counts, edges = np.histogram(values, bins=int(np.clip(2 * np.sqrt(len(values)), 12, 50)), range=span)
    marks = [
        ("α", details.alpha, COLOUR["alpha"], "dashed"),
        ("odd/even", found["odd_even"], MUTED, "dotted"),
        ("L4", found["best"], COLOUR["l4"], "solid"),
    ]
    layers = [
        styled(
            hv.Histogram((edges, counts), kdims="Split-half coefficient", vdims="Splits"),
            color=FAINT,
            line_color="white",
        )
    ]
    for name, x, colour, dash in marks:
        line = hv.Curve([(x, 0), (x, counts.max() * 1.05)], label=f"{name} {number(x)}")
        layers.append(styled(line, color=colour, line_dash=dash, line_width=3))
    caption = f"The coefficients of {len(values):,} {'nearly ' * (len(details.halves) % 2)}equal splits"
    return [figure(caption, "splits", layers, 250, legend_position="top", padding=(0.05, 0))]


@figures.register(L4Bias)
@one_at_a_time
def bias(details: L4Bias, label: Label = str) -> list[Figure]:
    if details.curve is None:
        return []
    curve = details.curve
    corrected = details.summary["corrected"].iloc[0]
    x = 1 / np.sqrt(curve["size"])
    axes = ("People (spaced by 1 / √n)", "Mean L4")
    layers = [
        styled(
            hv.Curve([(0, corrected), (x.iloc[0], curve["fitted"].iloc[0])], *axes, label="fitted line"), color=MUTED
        ),
        styled(hv.Scatter((x, curve["mean_l4"]), label="subsamples"), color=COLOUR["l4"], marker=MARKER["l4"], size=12),
        styled(hv.Scatter([(0, corrected)], label=f"corrected {number(corrected)}"), color=INK, marker="star", size=14),
    ]
    marks = [(0, "∞"), *((float(place), f"{size:,}") for place, size in zip(x[::2], curve["size"][::2], strict=True))]
    options = {"xticks": marks, "invert_xaxis": True, "legend_position": "top", "padding": 0.08}
    return [figure("L4 falls as samples grow", "l4-bias", layers, **options)]
