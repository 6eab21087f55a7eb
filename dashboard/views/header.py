"""The bar at the top: which data, which scale, which confidence level."""

from typing import Any

import panel as pn
import param
from markupsafe import Markup

from core.reading.examples import EXAMPLES
from dashboard.markup import part
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import row
from dashboard.ui.upload import Upload
from dashboard.views.base import View, busy
from dashboard.views.saving import Saver, kept
from dashboard.words.numbers import percent

LEVELS = (0.8, 0.9, 0.95, 0.99)


class Header(View):
    follows = ("dataset", "tab", "pages")

    source = param.Parameter(label="Data")
    scale = param.Parameter(label="Scale")

    def build(self) -> Any:
        state = self.state
        loader = self.context.loader
        inline: dict[str, Any] = {"css_classes": ["inline"]}
        sources = self.field("source", choices=self._sources, read=self._source, write=self._open, width=235, **inline)
        scales = self.field(
            "scale",
            choices=lambda: {history.name: history.name for history in state.work.scales},
            read=lambda: state.history.name,
            write=self._turn_to,
            shown=lambda: len(state.work.scales) > 1 and state.shows_a_scale and not loader.pending,
            **inline,
        )
        levels = self.field("level", choices=self._levels, width=150, **inline)
        self.follow(loader, "pending")
        self._shelved, saver = loader.shelf.names(), Saver(self.context)
        reading, saving = busy(loader.task), busy(saver.task)
        reading.styles = saving.styles = {"flex": "1 1 0", "min-width": "0"}
        return row(
            Fragment(part("brand"), sizing_mode=None),
            sources,
            Upload(lambda name, content: loader.open_bytes(name, lambda: content), state.attempt),
            scales,
            reading,
            saving,
            levels,
            *kept(self.context),
            self.button("Save work", saver.save),
            *_logout(),
            align="center",
            padding="8px 14px 0",
            background="#fff",
        )

    def _source(self) -> str:
        source = self.state.dataset.source
        return f"example/{source.name}" if source.kind == "example" else "current"

    def _sources(self) -> dict[str, str]:
        source = self.state.dataset.source
        current = {} if source.kind == "example" else {source.name: "current"}
        examples = {f"Example: {example.title}": f"example/{name}" for name, example in EXAMPLES.items()}
        return current | examples | {f"Folder: {name}": f"shelf/{name}" for name in self._shelved}

    def _levels(self) -> dict[str, float]:
        return {percent(level): level for level in sorted({*LEVELS, self.state.work.level})}

    def _turn_to(self, name: str) -> None:
        work = self.state.work
        self.state.set(active=work.scales.index(work.named(name)))

    def _open(self, choice: str) -> None:
        kind, _, name = choice.partition("/")
        if kind == "example":
            self.context.loader.open_example(name)
        elif kind == "shelf":
            self.context.loader.open_shelved(name)


def _logout() -> list[Fragment]:
    session = pn.state.curdoc and pn.state.curdoc.session_context
    address = getattr(session, "logout_url", None)
    return [Fragment(Markup('<a href="{}">Log out</a>').format(address), sizing_mode=None)] if address else []
