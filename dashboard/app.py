"""One visitor's app: the state, and the page that shows it."""

import os
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.document import Document
from panel.viewable import Viewer

import core
from core.common import checks
from core.runtime.threads import one_blas_thread
from dashboard.learn.folder import find_lesson
from dashboard.plots import splits
from dashboard.report.content import Report
from dashboard.report.forms import write_bytes, write_file
from dashboard.report.of_work import report_of
from dashboard.serving.folders import Folders
from dashboard.state import server_files
from dashboard.state.keeping import Keeping
from dashboard.state.loader import Loader
from dashboard.state.state import Message, State
from dashboard.state.tasks import Host
from dashboard.ui import hosts
from dashboard.ui.browser import Browser
from dashboard.ui.keeper import Keeper
from dashboard.views.base import Context
from dashboard.views.page import Page
from dashboard.views.saving import packed
from dashboard.work import links, saving


class App(Viewer):
    """Show it in a notebook cell; read `results` in a later one."""

    def __init__(
        self, link: links.Link, host: Host | None = None, folders: Folders | None = None, query: str | None = None
    ) -> None:
        super().__init__()
        self._state = State(link, host)
        self._loader = Loader(self._state, folders or Folders())
        browser = Browser()
        if isinstance(host, hosts.Notebook):
            browser.drawn = host.drawn
        if query is not None:
            browser.query = query
            browser.keeper = Keeper(Keeping(self._state, self._loader))
        self._page = Page(Context(self._state, self._loader, browser))
        self._page.set_shown(True)

    @property
    def results(self) -> core.Analysis:
        """The analysis of the scale on the screen, with its `baseline` and `change` after a revision."""
        state = self._ready()
        return replace(state.settled()(), level=state.work.level)

    def save(self, path: str | os.PathLike[str], with_data: bool = True) -> Path:
        """Save the work as “Save work” does, and give the path, to which ".reliascope" is added if it lacks that.

        >>> import dashboard, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     dashboard.explore().save(f"{folder}/exam").name
        'exam.reliascope'
        """
        state = self._ready()
        path = Path(path)
        path = path if path.suffix.lower() == saving.SUFFIX else Path(f"{path}{saving.SUFFIX}")
        write_bytes(packed(state.work, state.dataset, checks.switch("with_data", with_data)), path)
        state.saved = state.work
        return path

    def report(self, path: str | os.PathLike[str]) -> Path:
        """Write the report of all the work, as .html, .txt or .json, or its write-up as .docx, .md or .tex.

        >>> import dashboard, json, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     json.loads(dashboard.explore().report(f"{folder}/exam.json").read_bytes())["n"]
        729
        """
        state = self._ready()

        def report() -> Report:
            return report_of(state.dataset, state.work, self.results, state.current_short_forms)

        return write_file(report, Path(path), state.dataset.source.name)

    def _ready(self) -> State:
        if pending := self._loader.pending:
            raise core.InputError(
                f"{pending.source.name} still needs a choice on the Data tab. {pending.reading.problem}"
            )
        return self._state

    def __panel__(self) -> Any:
        return self._page.layout


def page(folders: Folders) -> Any:
    """The page for a new visitor of the server."""
    query = {name: values[-1].decode(errors="replace") for name, values in pn.state.session_args.items()}
    try:
        link = links.read(server_files.for_first_screen(query), partial(find_lesson, folders.lessons))
        message = None
    except core.InputError as error:
        link = links.read({})
        message = Message(f"This link cannot be followed, so here is the first example. {error}")
    document: Any = pn.state.curdoc
    app = App(link, hosts.here(), folders, query="")
    state = app._state
    state.message = message
    server_files.follow_link(app._loader, query)
    document.on_event("document_ready", lambda _: state.resume())
    return app.__panel__()


def warm_up() -> None:
    """Pay for first calls before the first visitor does."""
    # The server's thread must get its turn soon after a worker thread has taken the interpreter.
    sys.setswitchinterval(0.001)
    with one_blas_thread():
        (app := App(links.read({}))).__panel__().get_root(Document())
        splits.distribution(core.split_details(app.results))
