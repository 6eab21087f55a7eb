"""Each person's change between two occasions, against their mean score."""

import holoviews as hv
import numpy as np

from core.validity.retest import Retest
from dashboard.plots.drawing import figure, one_at_a_time, styled
from dashboard.plots.style import Figure, figures
from dashboard.theme import ACCENT, INK
from dashboard.words.tables import Label

MOST_POINTS = 3000  # more would only slow the page
LIMIT_IN_SDS = 1.96


@figures.register(Retest)
@one_at_a_time
def differences(result: Retest, label: Label = str) -> list[Figure]:
    """Of the first two occasions. The limits are the mean difference ± 1.96 SDs of the differences that are drawn."""
    pairs = result.scores.iloc[:, :2].dropna()
    if len(pairs) < 2:
        return []
    earlier, later = pairs.to_numpy().T
    means = (earlier + later) / 2
    changes = later - earlier
    points, counts = np.unique(np.column_stack([means, changes]).round(9), axis=0, return_counts=True)
    shown = np.linspace(0, len(points) - 1, min(len(points), MOST_POINTS)).astype(int)
    sizes = np.minimum(6 * np.sqrt(counts[shown]), 26)
    people = hv.Scatter((*points[shown].T, sizes), "Mean of the two scores", ["Later − earlier", "size"])
    ends = (means.min(), means.max())
    centre = changes.mean()
    margin = LIMIT_IN_SDS * changes.std(ddof=1)

    def line(height: float, name: str, dash: str) -> hv.Curve:
        return styled(hv.Curve([(end, height) for end in ends], label=name), color=INK, line_dash=dash, line_width=1.5)

    layers = [
        styled(people, color=ACCENT, alpha=0.45, size="size"),
        line(centre, "mean difference", "solid"),
        line(centre + margin, "95% of differences", "dashed"),
        line(centre - margin, "95% of differences", "dashed"),
    ]
    caption = "Differences against means: “{1}” less “{0}”. A larger dot is more people".format(*pairs.columns)
    return [figure(caption, "retest", layers, 270, legend_position="top", padding=0.05)]
