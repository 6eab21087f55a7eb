"""Rows, columns and plots, laid out by the browser's own flow."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import panel as pn
from markupsafe import Markup

from dashboard.markup import part
from dashboard.plots.style import Figure
from dashboard.ui.fragment import Fragment

PAPER: dict[str, Any] = {"background": "#fff", "border": "1px solid #dde2e8", "border-radius": "8px"}
Block = Markup | Sequence[Figure]


def column(*objects: Any, gap: int = 8, **styles: Any) -> pn.Column:
    styles = {"gap": f"{gap}px", "min-width": "0"} | {name.replace("_", "-"): value for name, value in styles.items()}
    return pn.Column(*objects, sizing_mode="stretch_width", margin=0, styles=styles)


def row(*objects: Any, align: str = "flex-end", **styles: str) -> pn.Row:
    """Wraps when there is no room."""
    styles = {name.replace("_", "-"): value for name, value in styles.items()}
    # Panel sets each child's own alignment, which would win over the row's.
    sheet = f":host > * {{ align-self: {align} !important; }}"
    styles = {"flex-wrap": "wrap", "gap": "8px 12px", "min-width": "0"} | styles
    return pn.Row(*objects, sizing_mode="stretch_width", margin=0, styles=styles, stylesheets=[sheet])


def plot_pane(plot: Any) -> pn.pane.Bokeh:
    return pn.pane.Bokeh(plot, sizing_mode="stretch_width", margin=0)


def dim(viewable: Any, stale: bool) -> None:
    """Make what is out of date look so."""
    look = {"opacity": "0.4", "transition": "opacity 0s .15s"} if stale else {"opacity": "1", "transition": "none"}
    if (viewable.styles.get("opacity", "1") != "1") != stale:
        viewable.styles = viewable.styles | look


class Blocks:
    """HTML and rows of figures, one below the other. HTML is updated in place, so the page keeps its position."""

    def __init__(self, actions: Mapping[str, Callable[..., None]]) -> None:
        self.layout = column(gap=2)
        self._actions = actions

    def show(self, blocks: Sequence[Block]) -> None:
        old = list(self.layout.objects)
        new: list[Any] = []
        for place, block in enumerate(blocks):
            if not isinstance(block, str):
                new.append(row(*map(_captioned, block), align="flex-start"))
            elif place < len(old) and isinstance(fragment := old[place], Fragment):
                fragment.fill(block)
                new.append(fragment)
            else:
                new.append(Fragment(block, self._actions))
        if new != old:
            self.layout.objects = new


def _captioned(figure: Figure) -> pn.Column:
    caption = Fragment(part("heading", figure.caption))
    return column(caption, plot_pane(figure.plot), gap=0, flex="1 1 340px", overflow="auto hidden")
