"""Sharing the work on the screen with the lab, as a new version in the server's folder."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import param

from core import InputError
from dashboard.serving.shared_folder import WORK, Version
from dashboard.state import server_files
from dashboard.state.loader import Loader
from dashboard.state.state import State
from dashboard.state.tasks import Task
from dashboard.work.dataset import Dataset
from dashboard.work.work import Work


class _Shared(NamedTuple):
    dataset: Dataset
    work: Work
    version: Version


class Sharing(param.Parameterized):
    latest: Version | None = param.Parameter(doc="What this visitor shared last.")  # type: ignore[assignment]

    def __init__(self, state: State, loader: Loader) -> None:
        super().__init__()
        self._state = state
        self.folder = server_files.shared_folder(loader)
        self.task = Task(state.host, "Sharing")
        self._last: dict[str, _Shared] = {}  # by the ending of the file

    def share(self, ending: str, pack: Callable[[Work, Dataset], bytes], author: str, note: str) -> None:
        """A second press, with nothing changed, makes no second version."""
        author = author.strip()
        note = note.strip()
        if not author:
            raise InputError("Type your name first, so that the lab knows whose version this is.")
        dataset = self._state.dataset
        work = self._state.work
        last = self._last.get(ending)
        is_unchanged = last and (last.dataset, last.work, last.version.author) == (dataset, work, author)
        if last and is_unchanged and note in ("", last.version.note):
            self.latest = last.version
            return
        if self.task.status == "running":
            return
        about = {"title": dataset.title, "author": author, "note": note, "parent": self._parent(ending)}
        self.task.start(
            lambda: self.folder.add(pack(work, dataset), ending, **about), partial(self._done, ending, dataset, work)
        )

    def _parent(self, ending: str) -> str:
        """The version that this one goes on from: the last one shared here, or else the one that was opened."""
        dataset = self._state.dataset
        last = self._last.get(ending)
        if last and _is_same_opening(last.dataset, dataset):
            return last.version.file_name
        return server_files.version_of(dataset) if ending == WORK else ""

    def _done(self, ending: str, dataset: Dataset, work: Work, version: Version) -> None:
        self._last[ending] = _Shared(dataset, work, version)
        if ending == WORK and self._state.dataset is dataset:
            self._state.saved = work
        self.latest = version


def _is_same_opening(first: Dataset, second: Dataset) -> bool:
    """The same data, though perhaps read anew."""
    return first is second or (first.source.content is not None and first.source.content is second.source.content)
