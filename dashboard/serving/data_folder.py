"""The data files on the server that visitors may open."""

import os
from pathlib import Path

from core.common import limits
from core.common.errors import InputError

MAX_FILES = 500
DATA_SUFFIXES = (
    ".csv",
    ".tsv",
    ".tab",
    ".txt",
    ".dat",
    ".xlsx",
    ".xlsm",
    ".xls",
    ".ods",
    ".sav",
    ".zsav",
    ".dta",
    ".por",
    ".rds",
    ".rda",
    ".rdata",
    ".sas7bdat",
    ".xpt",
    ".omv",
    ".jasp",
    ".parquet",
    ".json",
    ".reliascope",
)
_HIDDEN_PREFIXES = (".", "~$")  # the second marks Excel's lock files


class DataFolder:
    """One file, the data files directly inside one folder, or nothing. Read-only."""

    def __init__(self, path: Path | None = None) -> None:
        if path is not None and not (os.path.isfile(path) or os.path.isdir(path)):
            raise InputError(f"There is no file or folder {path}.")
        if path is not None and not os.access(path, os.R_OK):
            raise InputError(f"You have no permission to read {path}.")
        self._path = path.resolve() if path else None
        self.opening: str | None = path.name if path and path.is_file() else None

    def names(self) -> list[str]:
        """The files on offer right now, in alphabetical order."""
        return list(self._files())

    def read(self, name: str) -> bytes:
        # A visitor's text is only ever a key into our own listing, never part of a path.
        path = self._files().get(name)
        if path is None:
            raise InputError(f"The server offers no file named {name!r}.")
        return read_file(path, name)

    def _files(self) -> dict[str, Path]:
        if self._path is None:
            return {}
        if self.opening:
            return {self.opening: self._path}
        try:
            with os.scandir(self._path) as entries:
                names = [
                    entry.name
                    for entry in entries
                    if entry.name.lower().endswith(DATA_SUFFIXES) and is_plain_file(entry)
                ]
        except OSError:  # a network drive that has gone away must not take the examples and uploads with it
            return {}
        return {name: self._path / name for name in sorted(names, key=str.casefold)[:MAX_FILES]}


def read_file(path: Path, name: str) -> bytes:
    """`name` is what a message calls the file, since visitors must not learn its path."""
    try:
        with open(path, "rb", opener=_open_unless_link) as file:
            size = os.fstat(file.fileno()).st_size
            limits.check_bytes(size, name)
            return file.read(size)
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror}.") from error


def is_plain_file(entry: os.DirEntry[str]) -> bool:
    """Neither hidden, nor a link, a folder or a pipe."""
    name = entry.name
    is_text = name.encode(errors="replace").decode() == name  # undecodable bytes cannot be sent to a browser
    return is_text and not name.startswith(_HIDDEN_PREFIXES) and entry.is_file(follow_symlinks=False)


def _open_unless_link(path: str, flags: int) -> int:
    """The file may have been swapped for a link since it was listed."""
    return os.open(path, flags | getattr(os, "O_NOFOLLOW", 0))
