"""The QR code's button, wherever the address would open for others what is on the screen."""

from typing import Any

from dashboard.state import server_files
from dashboard.ui.qr import QrButton
from dashboard.views.base import View


class QrCode(View):
    follows = ("dataset", "lesson", "work")

    def build(self) -> Any:
        button = QrButton(lambda: self.context.browser.query or "")
        button.styles = {"flex": "none", "padding": "6px 14px 0 4px"}
        return button

    def draw(self) -> None:
        state = self.state
        is_public = state.dataset.source.kind in ("example", "simulation") or state.lesson is not None
        is_linked = is_public or server_files.work_for_link(state) is not None
        self.layout.visible = is_linked and self.context.browser.query is not None
