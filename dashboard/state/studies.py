"""The files and the codebook that a visitor has chosen for the table of several studies."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import param

import core
from core.common import limits
from core.runtime.progress import steps
from dashboard.serving.data_folder import DataFolder
from dashboard.work import opening, review, saving
from dashboard.work.dataset import Source
from dashboard.work.studies import SAVED_WORK, Study

MAX_STUDIES = 100
Read = Callable[[], bytes]


class ChosenCodebook(NamedTuple):
    name: str
    book: core.Codebook


def is_named_as_codebook(file_name: str) -> bool:
    return "codebook" in file_name.casefold()


@dataclass
class _Remembered:
    """What has been worked out under one codebook, so that a further file costs only its own time."""

    studies: dict[Read, Study | str] = field(default_factory=dict)  # or why the file gives none
    analyses: dict[str, review.Analyses] = field(default_factory=dict)


class StudyFiles(param.Parameterized):
    files: dict[str, Read] = param.Dict({})  # type: ignore[assignment]
    codebook: ChosenCodebook | None = param.Parameter()  # type: ignore[assignment]

    def __init__(self, folder: DataFolder) -> None:
        super().__init__()
        self._folder = folder
        self.remembered = _Remembered()

    def in_folder(self) -> list[str]:
        """The folder's files that can be studies."""
        names = self._folder.names()
        return [name for name in names if not (is_named_as_codebook(name) or name.lower().endswith(saving.SUFFIX))]

    def add_upload(self, name: str, content: bytes) -> None:
        if is_named_as_codebook(name):
            self.load_codebook(name, content)
        else:
            self._add({name: lambda: content})

    def add_from_folder(self, names: Iterable[str]) -> None:
        """The folder's codebook comes along, if it has just one and none is chosen yet."""
        self._add({name: partial(self._folder.read, name) for name in names if name not in self.files})
        books = list(filter(is_named_as_codebook, self._folder.names()))
        if self.codebook is None and len(books) == 1:
            self.load_codebook(books[0], self._folder.read(books[0]))

    def _add(self, files: Mapping[str, Read]) -> None:
        if len(self.files.keys() | files.keys()) > MAX_STUDIES:
            raise core.InputError(f"The table takes up to {MAX_STUDIES} studies. Choose fewer files.")
        self.files = self.files | dict(files)

    def remove(self, names: Iterable[str]) -> None:
        names = set(names)
        for name in names & self.files.keys():
            self.remembered.studies.pop(self.files[name], None)
            self.remembered.analyses.pop(name, None)
        self.files = {name: read for name, read in self.files.items() if name not in names}

    def load_codebook(self, name: str, content: bytes) -> None:
        try:
            book = core.read_codebook(content)
        except core.InputError as error:
            raise core.InputError(f"{name} cannot be used as the codebook. {error}") from None
        self.use_codebook(name, book)

    def use_codebook(self, name: str, book: core.Codebook) -> None:
        self.remembered = _Remembered()
        self.codebook = ChosenCodebook(name, book)

    def opener(self) -> Callable[[], tuple[dict[str, Study], dict[str, str]]]:
        """A way for any thread to get the studies as they are chosen now, and the reasons of the files that fail."""
        assert self.codebook
        return partial(_opened, self.files, self.codebook.book, self.remembered.studies)


def _opened(
    files: Mapping[str, Read], book: core.Codebook, known: dict[Read, Study | str]
) -> tuple[dict[str, Study], dict[str, str]]:
    studies = {}
    failed = {}
    room = limits.MAX_BYTES  # all the studies are in memory at once, so together they get one file's limit
    for name, read in steps(list(files.items())):
        found = known.get(read) or _study(name, read, book)
        if isinstance(found, Study) and len(found.dataset.source.content) > room:
            failed[name] = f"With it, the files would come to more than {limits.MAX_BYTES // 1024**2} MB."
            continue
        known[read] = found
        if isinstance(found, Study):
            room -= len(found.dataset.source.content)
            studies[name] = found
        else:
            failed[name] = found
    return studies, failed


def _study(name: str, read: Read, book: core.Codebook) -> Study | str:
    try:
        content = read()
        if saving.is_saved_work(name, content):
            return SAVED_WORK
        return Study(*opening.opened(Source(kind="file", name=name, content=content), book))
    except core.InputError as error:
        return str(error)
