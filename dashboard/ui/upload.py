"""A button that uploads a file of any allowed size. Panel's own check the size only in the browser."""

from collections.abc import Callable
from typing import Any, ClassVar

import param

from dashboard.ui.fragment import STYLE
from dashboard.ui.wire import Inbox, Reply, Wire, script


class Upload(Wire):
    caption = param.String()
    primary = param.Boolean()
    multiple = param.Boolean()

    _esm = script("upload.js")
    _stylesheets: ClassVar[list[Any]] = [STYLE]

    def __init__(
        self,
        received: Callable[[str, bytes], None],
        attempt: Callable[..., None],
        label: str = "Open a file…",
        primary: bool = True,
        multiple: bool = False,
    ) -> None:
        super().__init__(margin=0, caption=label, primary=primary, multiple=multiple)
        self._received = received
        self._attempt = attempt
        self._inbox = Inbox()

    def answer(self, question: Any, reply: Reply) -> None:
        try:
            self._attempt(self._take, question, str(question["name"])[:200])
        finally:
            reply(self._inbox.next_offset)

    def _take(self, piece: Any, name: str) -> None:
        content = self._inbox.take(piece, name)
        if content is not None:
            self._received(name, content)
