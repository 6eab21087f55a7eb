"""Components whose script asks and whose Python answers, with bytes in pieces small enough for any websocket.

The answer travels as a parameter. Panel's own messages to the browser are lost in VS Code and marimo.
"""

from base64 import b64decode, b64encode
from collections.abc import Callable
from functools import partial
from typing import Any

import param

from core import InputError
from core.common import limits
from dashboard.ui.fragment import HERE, Component
from dashboard.ui.hosts import in_turn

PIECE_BYTES = 2**20
Reply = Callable[[Any], None]


def script(name: str) -> str:
    return "".join((HERE / each).read_text(encoding="utf-8") for each in ("wire.js", name))


class Wire(Component):
    reply = param.Dict({})

    def answer(self, question: Any, reply: Reply) -> None:
        """Must call `reply` once, now or later: the script asks nothing more until then."""
        raise NotImplementedError

    def _handle_msg(self, question: Any) -> None:
        in_turn(lambda: self.answer(question, partial(self._reply, question["serial"])))

    def _reply(self, serial: str, answer: Any) -> None:
        self.reply = {"serial": serial, "answer": answer}


def piece(content: bytes, offset: int) -> dict[str, Any]:
    """For the script's `pull`, which ends on an empty piece, so that no data linger in `reply`."""
    return {"size": len(content), "content": b64encode(content[offset : offset + PIECE_BYTES]).decode()}


class Inbox:
    """Puts together what the script's `push` sends."""

    def __init__(self) -> None:
        self._content = bytearray()

    @property
    def next_offset(self) -> int | None:
        return len(self._content) or None

    def take(self, piece: Any, name: str) -> bytes | None:
        """The whole, with its last piece. After an error nothing more is awaited."""
        content = self._content if piece["offset"] else bytearray()
        self._content = bytearray()
        size = int(piece["size"])
        limits.check_bytes(size, name)
        if piece["content"] is None or piece["offset"] != len(content):
            raise InputError(f"{name} did not arrive whole. Close it in other programs, and open it again.")
        content += b64decode(piece["content"])
        limits.check_bytes(len(content), name)
        if len(content) >= size:
            return bytes(content)
        self._content = content
        return None
