"""How the user's actions and finished background tasks get onto the page: in a server's session, or in a notebook."""

import asyncio
import logging
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from weakref import WeakValueDictionary

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc

from dashboard.serving.presence import is_connected

log = logging.getLogger(__name__)
Action = Callable[[], None]
LOADING_SECONDS = 60  # a page that has not connected by then is no visitor's
_sessions: WeakValueDictionary[int, "Session"] = WeakValueDictionary()  # by the id of the document


class Session:
    """Whatever changes a served page waits in one queue, and then runs with the document's lock.

    Bokeh keeps no order among callbacks. Panel drops changes to a loading page, and calls back without the lock when
    an event comes close behind a widget's change.
    """

    def __init__(self, document: Document) -> None:
        self._document = document
        self._opened = time.monotonic()
        self._ready = False
        self._loop = asyncio.get_running_loop()
        self._waiting: deque[Action] = deque()
        _sessions[id(document)] = self
        document.on_event("document_ready", self._on_ready)

    def page_queue(self) -> Callable[[Action], None]:
        return self._send

    def _send(self, action: Action) -> None:
        self._waiting.append(action)
        with suppress(RuntimeError):  # the server has just stopped
            self._loop.call_soon_threadsafe(self._ask_for_lock)  # no other thread may touch the document

    def _on_ready(self, _: object) -> None:
        self._ready = True
        self._ask_for_lock()

    def _ask_for_lock(self) -> None:
        if self._ready and self._waiting:
            with suppress(AttributeError, RuntimeError):  # the session has just ended
                self._document.add_next_tick_callback(self._deliver)

    def _deliver(self) -> None:
        with set_curdoc(self._document), pn.io.hold(self._document):
            while self._waiting:
                try:
                    self._waiting.popleft()()
                except Exception:  # were it to reach Bokeh, this document would stay the current one for everybody
                    log.exception("A change to the page failed")

    def is_present(self) -> bool:
        return is_connected(self._document) if self._ready else time.monotonic() - self._opened < LOADING_SECONDS


class Notebook:
    """Results wait until the page has been drawn: marimo and VS Code lose what is sent before that."""

    def __init__(self) -> None:
        self._waiting: deque[Action] | None = deque()

    def page_queue(self) -> Callable[[Action], object] | None:
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:
            return None
        return lambda action: loop.call_soon_threadsafe(self._deliver, action)

    def _deliver(self, action: Action) -> None:
        if self._waiting is None:
            action()
        else:
            self._waiting.append(action)

    def drawn(self) -> None:
        waiting = self._waiting or ()
        self._waiting = None
        for action in waiting:
            action()

    def is_present(self) -> bool:
        return True


def here() -> Session | Notebook:
    """The host of an app that is being made now."""
    document = pn.state.curdoc
    if document is None or document.session_context is None:
        return Notebook()
    return _sessions.get(id(document)) or Session(document)


def in_turn(action: Action) -> None:
    """Do what the browser has just asked for, after all that came before it."""
    if session := _sessions.get(id(pn.state.curdoc)):
        session.page_queue()(action)
    else:
        action()


def push(pane: pn.pane.Bokeh) -> None:
    """Send changes that were made straight to a Bokeh figure. A server does so by itself; a notebook does not."""
    pn.io.push_notebook(pane)
