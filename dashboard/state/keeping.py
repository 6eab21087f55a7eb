"""The copy of the work that a visitor's browser keeps, since the server keeps only what is shared.

It has two parts, each a file of saved work: one with the data, which is packed once, and a small one without them,
which follows every change.
"""

import secrets
from base64 import b64decode, b64encode
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple
from urllib.parse import parse_qsl
from weakref import WeakKeyDictionary

import param

from core import Codebook, InputError, read_codebook
from dashboard.state import server_files
from dashboard.state.loader import Loader, Study
from dashboard.state.state import Message, State
from dashboard.state.tasks import Task
from dashboard.work import saving
from dashboard.work.codebooks import codebook_in
from dashboard.work.dataset import Dataset
from dashboard.work.people import People
from dashboard.work.work import Work

MAX_BYTES = 100 * 1024**2
_CURE = "Use “Save work” before you reload or leave this page."
TOO_LARGE = f"These data are too large for the browser to keep a copy. {_CURE}"
REFUSED = f"This browser has no room for a copy of your work, or is set to keep nothing. {_CURE}"
LOST = "This browser had no copy of your data, so here is an example. Open your file or your saved work again."
CLOSED = "That address is of work on your own data, so here is an example. To get the work, type its file's name above."
ELSEWHERE = (
    "That address is of work on somebody's own data, and this browser has no copy of it, so here is an example. "
    "To pass work on, use “Save work” and open that file here."
)


class _Packed(NamedTuple):
    dataset: Dataset
    key: str
    content: bytes


class Keeping(param.Parameterized):
    edition = param.Dict({}, doc="The record for the browser to keep; it names its data by a key. Empty if none.")

    def __init__(self, state: State, loader: Loader) -> None:
        super().__init__()
        self._state = state
        self._loader = loader
        self._packing = Task(state.host, "Keeping the data")
        self._writing = Task(state.host, "Keeping the work")
        self._describing = Task(state.host, "Keeping the codebook", spare=True)
        self._codebook = ""  # of the work on the screen, as CSV
        self._dataset: Dataset | None = None
        self._packed: _Packed | None = None
        self._id = ""
        self._changed: set[str] = set()  # the ids of work that is no longer as it was opened
        self._ids: WeakKeyDictionary[Dataset, str] = WeakKeyDictionary()  # for "Go back to it"
        state.param.watch(lambda *_: self._follow(), ["dataset", "work", "saved"])

    def data(self, key: str) -> bytes | None:
        return self._packed.content if self._packed and self._packed.key == key else None

    def resume(self) -> None:
        """Tasks stop while the connection is down."""
        for task in (self._packing, self._writing):
            if task.status == "stopped":
                task.resume()

    def say_missing(self, text: str, query: str) -> None:
        """Explain why the work of this address is not here, unless it is on the server and is being opened."""
        if not server_files.link_in(query):
            self.say(text)

    def say(self, text: str) -> None:
        self._state.message = Message(text, is_error=False)

    def offer_codebook(self, name: str, text: str) -> None:
        """Let the next file with the same columns be offered the codebook of an earlier visit."""

        def remember(book: Codebook) -> None:
            self._loader.last_study = self._loader.last_study or Study(name, book, People())

        Task(self._state.host, "Reading the codebook").start(partial(read_codebook, text.encode()), remember)

    def restore(
        self,
        record: Mapping[str, Any],
        content: bytes,
        done: Callable[[], None],
        query: str = "",
        as_copy: bool = False,
    ) -> None:
        """Show what the browser has kept, on the tab that `query` names. A damaged copy changes nothing."""
        place = server_files.place_in(dict(parse_qsl(query)))
        where: dict[str, Any] = {}
        if place:
            where = {"tab": place.tab, "pages": {place.tab: place.page} if place.page else {}}

        def show(dataset: Dataset, work: Work) -> None:
            self._loader.task.clear()
            self._turn_to(dataset, "" if as_copy else str(record.get("id")))
            if record.get("changed"):
                self._changed.add(self._id)
            self._packed = _Packed(dataset, str(record.get("data")), content)
            self._loader.show(dataset, work, saved=None if record.get("unsaved") else work, **where)

        def finish(found: tuple[Dataset, Work]) -> None:
            try:
                self._state.attempt(show, *found)
            finally:
                done()

        def fail(event: param.parameterized.Event) -> None:
            self._state.message = Message(event.new)
            done()

        task = Task(self._state.host, "Bringing back the work", urgent=True)
        task.param.watch(fail, "error")
        task.start(partial(_unpacked, record, content), finish)

    def _turn_to(self, dataset: Dataset, known_id: str = "") -> None:
        self._packing.clear()
        self._codebook = ""
        self._dataset = dataset
        self._packed = None
        self._id = self._ids.setdefault(dataset, known_id or secrets.token_hex(8))

    def _follow(self) -> None:
        state = self._state
        before = self._dataset
        dataset = state.dataset
        work = state.work
        source = dataset.source
        self._writing.clear()
        self._describing.clear()
        if dataset is not before:
            # Another reading of one file replaces its record. Other data get their own, and the old one stays.
            is_reread = before and source.content is not None and source.content is before.source.content
            self._turn_to(dataset, self._id if is_reread else "")
        own = source.kind in ("file", "frame")
        if state.is_unsaved:
            self._changed.add(self._id)
        is_changed = self._id in self._changed
        # A file of the server is there for its link to open, until it is changed.
        about = {"id": self._id, "own": own and (is_changed or not source.link)}
        if state.lesson or (not own and (source.kind == "simulation" or not (self._packed or state.is_unsaved))):
            self.edition = {}  # the address says it all
        elif size(dataset) > MAX_BYTES:
            self.edition = about | {"isLarge": True}
            if dataset is not before:
                state.soon(self._say_too_large)
        elif self._packed is None:
            self.edition = about
            if self._packing.status != "running":
                self._packing.start(partial(saving.save, work, dataset), partial(self._take_data, dataset))
        else:
            about |= {"name": source.name, "link": source.link, "data": self._packed.key}
            about |= {"unsaved": state.is_unsaved, "changed": is_changed}
            about["offer"] = own and (state.is_unsaved or not source.link)
            self._writing.start(partial(_work_alone, work, dataset), lambda text: self._publish(about, text))

    def _take_data(self, dataset: Dataset, content: bytes) -> None:
        self._packed = _Packed(dataset, secrets.token_hex(8), content)
        self._follow()

    def _publish(self, about: dict[str, Any], work: str) -> None:
        self.edition = about | {"work": work, "codebook": self._codebook}
        if about["own"]:
            self._describing.start(partial(_codebook, self._state.work, self._state.dataset), self._add_codebook)

    def _add_codebook(self, text: str) -> None:
        self._codebook = text
        self.edition = self.edition | {"codebook": text}

    def _say_too_large(self) -> None:
        if self.edition.get("isLarge"):
            self._state.message = Message(TOO_LARGE, is_error=False, also=self._state.message)


def size(dataset: Dataset) -> int:
    """The file and its scores, before compression, so that it is known at once."""
    content = dataset.source.content
    scores = dataset.responses.scores
    return (len(content) if isinstance(content, bytes) else 0) + (0 if scores is None else scores.nbytes)


def _work_alone(work: Work, dataset: Dataset) -> str:
    as_file = replace(dataset, source=replace(dataset.source, kind="file"))  # an example would bring its data along
    return b64encode(saving.save(work, as_file, with_data=False, further_files=True)).decode()


def _codebook(work: Work, dataset: Dataset) -> str:
    """Empty if the user has added nothing to what the reader proposed."""
    proposed = Work.start(dataset.responses)
    if (work.codebook, work.scales) == (proposed.codebook, proposed.scales):
        return ""
    return codebook_in(work, work.described(dataset.responses)).to_frame().to_csv(index=False)


def _unpacked(record: Mapping[str, Any], content: bytes) -> tuple[Dataset, Work]:
    name = "The work that this browser kept"
    try:
        small = b64decode(record["work"])
    except (LookupError, TypeError, ValueError):
        small = b""
    dataset = saving.load(content, name).dataset
    latest = saving.load(small, name)
    if not dataset or latest.fingerprint != dataset.responses.fingerprint:
        raise InputError(f"{name} does not fit its data. Open your file or your saved work again.")
    return server_files.with_link(dataset, server_files.link_in(str(record.get("link")))), latest.work
