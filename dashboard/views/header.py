"""The bar at the top: which data, which scale, which confidence level."""

from typing import Any

import panel as pn
import param
from markupsafe import Markup

from core.reading.examples import EXAMPLES
from dashboard.markup import part
from dashboard.state import server_files
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import row
from dashboard.ui.upload import Upload
from dashboard.views.base import View, busy
from dashboard.views.saving import Saver, kept
from dashboard.views.sharing import share_button
from dashboard.words.numbers import percent

LEVELS = (0.8, 0.9, 0.95, 0.99)
# Two lines: the name with the two buttons, then the menus. Whatever else there is comes after them.
_ON_A_PHONE = """@media (max-width: 600px) {
  :host { gap: 6px !important; padding: 6px 10px 0 !important; }
  :host > * { order: 3; }
  :host > .first { order: 1; }
  :host > .title { flex: 1 1 calc(100% - 220px) !important; }
  :host > .inline { order: 2; min-width: 0 !important; }
  :host > .wide { flex: 1 1 120px !important; }
  :host > .narrow { flex: 0 0 76px !important; }
  :host > .aside { flex-basis: auto !important; width: auto !important; }
}"""


class Header(View):
    follows = ("dataset", "tab", "pages")

    source = param.Parameter(label="Data")
    scale = param.Parameter(label="Scale")

    def build(self) -> Any:
        state = self.state
        loader = self.context.loader
        width = 185 if loader.folders.shared else 235  # one more button must fit on the line
        sources = self.field(
            "source",
            choices=self._sources,
            read=self._source,
            write=self._open,
            width=width,
            css_classes=["inline", "wide"],
        )
        scales = self.field(
            "scale",
            choices=lambda: {history.name: history.name for history in state.work.offered},
            read=lambda: state.history.name,
            write=self._turn_to,
            shown=lambda: len(state.work.offered) > 1 and state.shows_a_scale and not loader.pending,
            css_classes=["inline", "wide"],
        )
        levels = self.field("level", choices=self._levels, width=150, css_classes=["inline", "narrow"])
        self.follow(loader, "pending")
        self._served_files = loader.folders.data.names()
        saver = Saver(self.context)
        progress = busy(loader.task, saver.task)
        progress.param.update(styles={"flex": "1 1 0", "min-width": "0"}, css_classes=["aside"])
        save = self.button("Save work", saver.save)
        upload = Upload(lambda name, content: loader.open_bytes(name, lambda: content), state.attempt)
        save.css_classes = upload.css_classes = ["first"]
        header = row(
            Fragment(part("brand"), sizing_mode=None, css_classes=["first", "title"]),
            sources,
            upload,
            scales,
            progress,
            levels,
            *kept(self.context),
            save,
            *share_button(self),
            *_logout(),
            align="center",
            padding="8px 14px 0",
            background="#fff",
        )
        header.stylesheets = [*header.stylesheets, _ON_A_PHONE]
        return header

    def _source(self) -> str:
        source = self.state.dataset.source
        return f"example/{source.name}" if source.kind == "example" else "current"

    def _sources(self) -> dict[str, str]:
        source = self.state.dataset.source
        current = {} if source.kind == "example" else {source.name: "current"}
        examples = {f"Example: {example.title}": f"example/{name}" for name, example in EXAMPLES.items()}
        return current | examples | {f"Folder: {name}": f"folder/{name}" for name in self._served_files}

    def _levels(self) -> dict[str, float]:
        return {percent(level): level for level in sorted({*LEVELS, self.state.work.level})}

    def _turn_to(self, name: str) -> None:
        work = self.state.work
        self.state.set(active=work.scales.index(work.named(name)))

    def _open(self, choice: str) -> None:
        kind, _, name = choice.partition("/")
        if kind == "example":
            self.context.loader.open_example(name)
        elif kind == "folder":
            server_files.open_file(self.context.loader, name)


def _logout() -> list[Fragment]:
    session = pn.state.curdoc and pn.state.curdoc.session_context
    address = getattr(session, "logout_url", None)
    return [Fragment(Markup('<a href="{}">Log out</a>').format(address), sizing_mode=None)] if address else []
