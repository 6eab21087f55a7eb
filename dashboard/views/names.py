"""The one switch that unmasks names and e-mail addresses, for every page that shows people."""

from typing import Any

from core.people.identity import personal_columns
from dashboard import markup
from dashboard.views.base import View


class ShowNames(View):
    """A page adopts this, follows `state.names_shown`, and writes people's cells with `shown_texts`."""

    follows = ("dataset", "names_shown")

    def build(self) -> Any:
        return self.fragment(show_names=self._show)

    def _show(self, _: None, on: bool) -> None:
        self.state.names_shown = on

    def draw(self) -> None:
        has_names = bool(personal_columns(self.state.dataset.responses))
        self.layout.fill(markup.render("show_names", on=self.state.names_shown) if has_names else "")
