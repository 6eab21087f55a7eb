"""The page around the app: its address and history, the warning before it closes, and downloads."""

from collections.abc import Callable
from typing import Any

import param

from dashboard.ui.keeper import Keeper
from dashboard.ui.wire import Reply, Wire, piece, script


class Browser(Wire):
    query = param.String(None, doc="What to show in the address; None in a notebook, whose address is not ours.")
    moves = param.Integer(doc="Goes up with a query that deserves its own entry in the history.")
    unsaved = param.Boolean()
    file = param.Dict({}, doc="The name and number of the latest download.")

    _esm = script("browser.js")

    def __init__(self) -> None:
        super().__init__(margin=0, width=0, height=0)
        self.went_to: Callable[[str], None] = lambda query: None  # by Back or Forward
        self.drawn: Callable[[], None] = lambda: None  # in a notebook
        self.is_busy: Callable[[], bool] = lambda: False
        self.keeper: Keeper | None = None  # a notebook's kernel keeps the work itself
        self._content: bytes | None = None
        self._arrived: Callable[[], None] = lambda: None

    def download(self, name: str, content: bytes, arrived: Callable[[], None] = lambda: None) -> None:
        """Send a file over the session's own connection, which the login guards, a piece at a time."""
        self._content = content
        self._arrived = arrived
        self.file = {"name": name, "number": self.file.get("number", 0) + 1}

    def answer(self, question: Any, reply: Reply) -> None:
        if "drawn" in question:
            reply(None)
            self.drawn()
        elif "busy" in question:
            reply(self.is_busy())
        elif "query" in question:
            reply(None)
            self.went_to(str(question["query"]))
        elif self._content is None or question["number"] != self.file["number"]:
            reply(None)
        else:
            reply(piece(self._content, question["offset"]))
            if question["offset"] >= len(self._content):
                self._content = None
                self._arrived()
