"""A button that shows the page's address as a QR code, large enough for the back row."""

import ipaddress
from collections.abc import Callable
from typing import Any, ClassVar
from urllib.parse import urlsplit

import segno
from markupsafe import Markup

from dashboard import markup
from dashboard.ui.wire import Reply, Wire, script

LONGEST_ADDRESS = 1000  # characters; a denser code cannot be scanned across a room


class QrButton(Wire):
    _esm = script("qr.js")
    _stylesheets: ClassVar[list[Any]] = [markup.STYLE, "@media (max-width: 899px) { :host { display: none; } }"]

    def __init__(self, query: Callable[[], str]) -> None:
        super().__init__(margin=0)
        self._query = query

    def answer(self, question: Any, reply: Reply) -> None:
        query = self._query()
        page = str(question["page"])
        reply(str(dialog(f"{page}?{query}" if query else page)))


def dialog(address: str) -> Markup:
    code = None
    if len(address.encode()) <= LONGEST_ADDRESS:
        code = Markup(segno.make_qr(address, error="m").svg_inline(omitsize=True, light="#fff"))
    return markup.render("qr", address=address, code=code, is_local=_is_local(urlsplit(address).hostname or ""))


def _is_local(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost"
    return address.is_loopback or address.is_unspecified
