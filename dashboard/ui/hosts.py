"""How a finished background task gets back onto the page: in a server's session, or in a notebook."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc

from dashboard.serving.presence import is_connected

Action = Callable[[], None]


class Session:
    def __init__(self, document: Document) -> None:
        self._document = document

    def courier(self) -> Callable[[Action], None]:
        return self._send

    def _send(self, action: Action) -> None:
        with suppress(AttributeError, RuntimeError):  # the session has just ended
            self._document.add_next_tick_callback(partial(self._run, action))

    def _run(self, action: Action) -> None:
        with set_curdoc(self._document), pn.io.hold(self._document):
            action()

    def is_present(self) -> bool:
        return is_connected(self._document)


class Notebook:
    def courier(self) -> Callable[[Action], object] | None:
        try:
            return asyncio.get_running_loop().call_soon_threadsafe
        except RuntimeError:
            return None

    def is_present(self) -> bool:
        return True


def push(pane: pn.pane.Bokeh) -> None:
    """Send changes that were made straight to a Bokeh figure. A server does so by itself; a notebook does not."""
    pn.io.push_notebook(pane)
