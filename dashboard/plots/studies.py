"""The forest plot of several studies."""

import holoviews as hv
import numpy as np
import pandas as pd

from core.coefficients import COEFFICIENTS
from core.results.studies import Studies
from dashboard.plots.drawing import figure, one_at_a_time, styled, ticks
from dashboard.plots.style import Figure, figures
from dashboard.theme import COLOUR, INK, MUTED
from dashboard.words.tables import Label

ROW_PIXELS = 22
LEAST_MARGIN = 0.02  # of reliability, beside the widest study's interval
# The summary of a few studies can reach far below zero. Beyond this many times the studies' own span, it is cut off.
MOST_REACH = 2


@figures.register(Studies)
def forests(result: Studies, label: Label = str) -> list[Figure]:
    """One for each scale, of the first coefficient."""
    return [each for scale in result.scales for each in forest(result, scale, result.coefficients[0])]


@one_at_a_time
def forest(result: Studies, scale: str, key: str) -> list[Figure]:
    studies = _rows(result.estimates, scale, key).dropna(subset="estimate")
    if studies.empty:
        return []
    studies = studies.fillna({"low": studies["estimate"], "high": studies["estimate"]})
    names = list(studies["study"])
    layers = _study_layers(studies, COLOUR[key])
    ends = [studies["low"].min(), studies["high"].max()]
    for summary in _rows(result.summary, scale, key).to_dict("records"):
        layers = _summary_layers(summary, len(names)) + layers
        names += ["Summary"] if np.isnan(summary["predicted_low"]) else ["Summary", "A further study"]
        lowest = ends[0] - MOST_REACH * (ends[1] - ends[0])
        ends = [
            max(lowest, np.nanmin([ends[0], summary["low"], summary["predicted_low"]])),
            np.nanmax([ends[1], summary["high"], summary["predicted_high"]]),
        ]
    name = COEFFICIENTS[key].name
    options = {
        "yticks": [(place, ticks([each])[0][1]) for place, each in enumerate(names)],  # however many there are
        "xlabel": name,
        "ylabel": "",
        "xlim": (ends[0] - LEAST_MARGIN, ends[1] + LEAST_MARGIN),
        "ylim": (-0.7, len(names) - 0.3),
        "invert_yaxis": True,
        "show_legend": False,
    }
    return [figure(f"{scale}: {name} in each study", "studies", layers, 70 + ROW_PIXELS * len(names), **options)]


def _rows(table: pd.DataFrame, scale: str, key: str) -> pd.DataFrame:
    return table[(table["scale_name"] == scale) & (table["coefficient"] == key)]


def _study_layers(studies: pd.DataFrame, colour: str) -> list[hv.Element]:
    """A square grows with the study's size, and is hollow if the summary leaves the study out."""
    places = np.arange(len(studies), dtype=float)
    sizes = 6 + 8 * np.sqrt(studies["n"] / studies["n"].max())
    fills = np.where(studies["pooled"], colour, "white")
    spans = hv.Segments((studies["low"], places, studies["high"], places))
    squares = hv.Points((studies["estimate"], places, sizes, fills), vdims=["side", "fill"])
    return [
        styled(spans, color=colour, line_width=2),
        styled(squares, marker="square", size="side", fill_color="fill", line_color=colour),
    ]


def _summary_layers(summary: dict, place: int) -> list[hv.Element]:
    middle = summary["estimate"]
    corners = [(summary["low"], place), (middle, place - 0.35), (summary["high"], place), (middle, place + 0.35)]
    layers = [
        styled(hv.Curve([(middle, -1), (middle, place)]), color=MUTED, line_dash="dotted", line_width=1),
        styled(hv.Polygons([corners]), fill_color=INK, line_color=INK),
    ]
    if not np.isnan(summary["predicted_low"]):
        span = hv.Segments([(summary["predicted_low"], place + 1, summary["predicted_high"], place + 1)])
        layers.append(styled(span, color=MUTED, line_width=4))
    return layers
