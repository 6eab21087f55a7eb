"""From HoloViews elements to a finished figure."""

import threading
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import holoviews as hv
from bokeh.document import Document
from holoviews.plotting.bokeh import BokehRenderer

from dashboard.plots.style import Figure, finish, plain_label

P = ParamSpec("P")
R = TypeVar("R")
_lock = threading.RLock()


def one_at_a_time(draw: Callable[P, R]) -> Callable[P, R]:
    """HoloViews keeps options in one store for the whole process, and plots are drawn in worker threads."""

    @wraps(draw)
    def locked(*args: P.args, **kwargs: P.kwargs) -> R:
        with _lock:
            return draw(*args, **kwargs)

    return locked


def styled(element: Any, **options: Any) -> Any:
    """Name the backend, since a notebook's user may have chosen another."""
    return element.opts(backend="bokeh", **options)


def figure(caption: str, name: str, layers: Sequence[Any], height: int = 280, /, **options: Any) -> Figure:
    options = {"show_grid": True, "responsive": True, "height": height} | options
    overlay = styled(hv.Overlay(list(layers)), **options)
    # Unless it is given a document, HoloViews takes the current one, which in a worker thread is any visitor's.
    rendered = BokehRenderer.instance(mode="server").get_plot(overlay, doc=Document())
    plot = finish(rendered.state, name, height)
    plot.grid.visible = options["show_grid"]
    return Figure(caption, plot)


def ticks(labels: Sequence[str]) -> list[tuple[int, str]]:
    """Numbered ticks, thinned out where there are too many to read."""
    plain = [plain_label(label) for label in labels]
    return list(enumerate(plain))[:: 1 + len(labels) // 36]
