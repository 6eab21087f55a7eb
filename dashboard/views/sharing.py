"""“Share with the lab”: a button in the header, and the panel that it opens."""

from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import urlencode

from core import InputError
from dashboard import markup
from dashboard.report.sheets import as_csv
from dashboard.serving import shared_folder, visitors
from dashboard.serving.shared_folder import Version
from dashboard.state import server_files
from dashboard.state.sharing import Sharing
from dashboard.state.tasks import Task
from dashboard.ui.fragment import Fragment
from dashboard.views.base import View
from dashboard.views.saving import packed
from dashboard.work.codebooks import codebook_in
from dashboard.work.dataset import Dataset
from dashboard.work.work import Work

LISTED_AT_FIRST = 20


def packed_codebook(work: Work, dataset: Dataset) -> bytes:
    return as_csv(codebook_in(work, work.described(dataset.responses)).to_frame())


_SHARED: dict[str, tuple[str, Callable[[Work, Dataset], bytes]]] = {
    "work": (shared_folder.WORK, partial(packed, with_data=True)),
    "codebook": (shared_folder.CODEBOOK, packed_codebook),
}


class SharePanel(View):
    follows = ("dataset",)

    def build(self) -> Any:
        self._sharing = Sharing(self.state, self.context.loader)
        self._listing = Task(self.state.host, "Listing")
        self._is_open = False
        self._most: int | None = LISTED_AT_FIRST
        self._versions: list[Version] = []
        self._typed = {"author": "", "note": ""}
        self._linked: Version | None = None
        self._refusal = ""
        self._sharing.param.watch(self._shared, "latest", onlychanged=False)
        self.follow(self._sharing.task, "status")
        actions: dict[str, Callable[..., None]] = {
            "show": self._show,
            "type": self._type,
            "share": self._share,
            "open": self._open,
            "link": self._link,
            "all": self._list_all,
        }
        return Fragment(actions=self.guarded(actions), sizing_mode=None, styles={"z-index": "40"})

    def draw(self) -> None:
        task = self._sharing.task
        visitor = visitors.current() if self._is_open else None
        versions = self._versions[: self._most]
        self.layout.fill(
            markup.render(
                "sharing",
                is_open=self._is_open,
                title=self.state.dataset.title,
                name=visitor and visitor.name,
                typed=self._typed,
                limits=shared_folder,
                is_busy=task.status == "running",
                problem=self._refusal or task.error,
                linked=self._linked,
                is_new=self._linked is self._sharing.latest,
                address=self._address(visitor),
                versions=versions,
                by_name={version.file_name: version for version in self._versions},
                has_more=len(self._versions) > len(versions),
                when=server_files.when,
            )
        )

    def _address(self, visitor: visitors.Visitor | None) -> str:
        if not self._linked:
            return ""
        return f"{visitor.home if visitor else ''}?{urlencode({server_files.SHARED: self._linked.file_name})}"

    def _show(self, is_open: bool) -> None:
        self._is_open = is_open
        self._refusal = ""
        self._linked = None  # it may be of work that has changed since
        if is_open:
            self._list()
        self.refresh()

    def _type(self, field: str, text: str) -> None:
        self._typed[field] = str(text)
        self.refresh()

    def _share(self, what: str) -> None:
        visitor = visitors.current()
        author = (visitor and visitor.name) or self._typed["author"]
        self._refusal = ""
        self._linked = None
        try:
            self._sharing.share(*_SHARED[what], author, self._typed["note"])
        except InputError as error:
            self._refusal = str(error)  # the panel covers the page's own messages
        self.refresh()

    def _shared(self, _: Any) -> None:
        self._linked = self._sharing.latest
        self._typed["note"] = ""
        self._list()
        self.refresh()

    def _open(self, file_name: str) -> None:
        self._show(False)
        server_files.open_version(self.context.loader, file_name)

    def _link(self, file_name: str) -> None:
        self._linked = next((version for version in self._versions if version.file_name == file_name), None)
        self.refresh()

    def _list_all(self, _: None) -> None:
        self._most = None
        self._list()

    def _list(self) -> None:
        one_more = self._most and self._most + 1  # to know whether there are older ones
        self._listing.start(partial(self._sharing.folder.versions, one_more), self._listed)

    def _listed(self, versions: list[Version]) -> None:
        self._versions = versions
        self.refresh()


def share_button(header: View) -> list[Any]:
    """Only on a server that has a folder for it."""
    return [header.adopt(SharePanel)] if header.context.loader.folders.shared else []
