"""How a finished background task gets back onto the page: in a server's session, or in a notebook."""

import asyncio
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc

from dashboard.serving.presence import is_connected

Action = Callable[[], None]
LOADING_SECONDS = 60  # a page that has not connected by then is no visitor's


class Session:
    """Results wait in one queue: Bokeh keeps no order among callbacks, and Panel drops changes to a loading page."""

    def __init__(self, document: Document) -> None:
        self._document, self._opened, self._ready = document, time.monotonic(), False
        self._waiting: deque[Action] = deque()
        document.on_event("document_ready", self._on_ready)

    def courier(self) -> Callable[[Action], None]:
        return self._send

    def _send(self, action: Action) -> None:
        self._waiting.append(action)
        if self._ready:
            with suppress(AttributeError, RuntimeError):  # the session has just ended
                self._document.add_next_tick_callback(self._deliver)

    def _on_ready(self, _: object) -> None:
        self._ready = True
        self._document.add_next_tick_callback(self._deliver)

    def _deliver(self) -> None:
        with set_curdoc(self._document), pn.io.hold(self._document):
            while self._waiting:
                self._waiting.popleft()()

    def is_present(self) -> bool:
        return is_connected(self._document) if self._ready else time.monotonic() - self._opened < LOADING_SECONDS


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
