"""The figures of any result: for its `.plot()`, and for a report."""

import sys
from typing import Any

from core import InputError
from core.common.discovery import modules_of
from dashboard.plots.style import Figure, figures
from dashboard.words.tables import Label


def figures_of(result: Any, label: Label = str) -> list[Figure]:
    modules_of("dashboard.plots")  # each registers the results that it can draw
    return figures(result, label)


def shown(result: Any) -> Any:
    import panel as pn

    if "ipykernel" in sys.modules:
        pn.extension(inline=True)  # so that it works without a network
    found = figures_of(result)
    if not found:
        raise InputError(f"This result has no plot. {' '.join(getattr(result, 'notes', ()))}".strip())
    wide: dict[str, Any] = {"sizing_mode": "stretch_width"}
    bold = {"font": "bold 14px sans-serif", "white-space": "normal"}
    panes = [(pn.pane.Str(each.caption, styles=bold), pn.pane.Bokeh(each.plot, **wide)) for each in found]
    return pn.Column(*(pane for pair in panes for pane in pair), max_width=900, **wide)
