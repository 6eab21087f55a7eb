"""The page around the app: its address, the warning before it closes, and downloads."""

from base64 import b64encode
from collections.abc import Callable, Iterator
from typing import Any

import param
from panel.custom import JSComponent

from dashboard.ui.fragment import HERE
from dashboard.ui.hosts import in_turn

PIECE_BYTES = 2**20


class Browser(JSComponent):
    query = param.String(None, doc="What to show in the address; None in a notebook, whose address is not ours.")
    unsaved = param.Boolean()

    _esm = (HERE / "browser.js").read_text(encoding="utf-8")

    def __init__(self) -> None:
        super().__init__(margin=0, width=0, height=0)
        self._sending: Iterator[None] = iter(())

    def download(self, name: str, content: bytes, arrived: Callable[[], None] = lambda: None) -> None:
        """Send a file over the session's own connection, which the login guards, a piece at a time."""

        def send() -> Iterator[None]:
            for start in range(0, len(content) or 1, PIECE_BYTES):
                piece, last = content[start : start + PIECE_BYTES], start + PIECE_BYTES >= len(content)
                self._send_msg({"name": name, "content": b64encode(piece).decode(), "first": not start, "last": last})
                yield
            arrived()

        self._sending = send()
        next(self._sending)

    def _handle_msg(self, _: Any) -> None:
        in_turn(lambda: next(self._sending, None))
