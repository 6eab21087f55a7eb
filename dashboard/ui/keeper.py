"""Lets the browser fetch a copy of the work, and hand it back. It shows whether the work is kept."""

from typing import Any, ClassVar

import param

from core import InputError
from dashboard.state.keeping import CLOSED, ELSEWHERE, LOST, REFUSED, Keeping
from dashboard.ui.fragment import STYLE
from dashboard.ui.wire import Inbox, Reply, Wire, piece, script

_WHY_MISSING = {"lost": LOST, "closed": CLOSED, "elsewhere": ELSEWHERE}


class Keeper(Wire):
    edition = param.Dict({})

    _esm = script("keeper.js")
    _stylesheets: ClassVar[list[Any]] = [STYLE]

    def __init__(self, keeping: Keeping) -> None:
        super().__init__(margin=0, edition=keeping.edition, styles={"white-space": "nowrap", "font-size": "13px"})
        self._keeping = keeping
        self._inbox = Inbox()
        keeping.param.watch(lambda event: setattr(self, "edition", event.new), "edition")

    def answer(self, question: Any, reply: Reply) -> None:
        keeping = self._keeping
        if question["do"] == "data":
            content = keeping.data(question["data"])
            reply(None if content is None else piece(content, question["offset"]))
        elif question["do"] == "restore":
            self._restore(question, reply)
        else:
            self._hear(question)
            reply(None)

    def _hear(self, news: Any) -> None:
        if news["do"] == "resume":
            self._keeping.resume()
        elif news["do"] == "codebook":
            self._keeping.offer_codebook(str(news["name"]), str(news["codebook"]))
        elif news["do"] == "refused":
            self._keeping.say(REFUSED)
        else:
            self._keeping.say_missing(_WHY_MISSING[news["do"]], news["query"])

    def _restore(self, question: Any, reply: Reply) -> None:
        try:
            content = self._inbox.take(question, "The kept work")
        except InputError:
            content = b""
        if content is None:
            reply(self._inbox.next_offset)
        else:
            self._keeping.restore(
                question["record"], content, lambda: reply(None), question["query"], question["asCopy"]
            )
