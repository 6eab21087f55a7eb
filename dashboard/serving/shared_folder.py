"""The folder in which a lab shares versions of its work, and codebooks.

A version is a plain file that is never changed, with a small JSON file beside it that says who shared it, when and why.
Each has a new name and appears whole or not at all, so workers need no lock, and a crash leaves no half of one.
"""

import errno
import json
import os
import re
import secrets
import time
import unicodedata
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path

from core.common.errors import InputError
from dashboard.serving.data_folder import is_plain_file, read_file

WORK = ".reliascope"
CODEBOOK = ".codebook.csv"
MAX_AUTHOR, MAX_NOTE = 80, 500  # characters
_ABOUT = ".json"
_UNFINISHED = ".unfinished-"
_ABANDONED_SECONDS = 24 * 3600  # far longer than any save takes, so another worker's is never removed


@dataclass(frozen=True)
class Version:
    file_name: str
    title: str  # the name of the data
    time: datetime
    author: str = ""
    note: str = ""
    parent: str = ""  # the file name of the version that its author continued from

    @property
    def is_codebook(self) -> bool:
        return self.file_name.endswith(CODEBOOK)


class SharedFolder:
    def __init__(self, path: Path) -> None:
        if not os.path.isdir(path):
            raise InputError(f"There is no folder {path}. Create it, or give --shared-work another.")
        self._path = path.resolve()

    def versions(self, most: int | None = None) -> list[Version]:
        """The newest first."""
        changed = self._files()
        newest = sorted(changed, key=changed.__getitem__, reverse=True)[:most]
        versions = [self._described(name, changed[name]) for name in newest]
        return sorted(versions, key=lambda version: version.time, reverse=True)

    def version(self, file_name: str) -> Version:
        # A visitor's text becomes part of a path only if it is in our own listing.
        changed = self._files()
        if file_name not in changed:
            raise InputError(f"The lab's folder has no “{file_name}”. Ask for the link again.")
        return self._described(file_name, changed[file_name])

    def read(self, file_name: str) -> bytes:
        return read_file(self._path / self.version(file_name).file_name, file_name)

    def add(self, content: bytes, ending: str, *, title: str, author: str, note: str, parent: str = "") -> Version:
        """Save a new version. `ending` is `WORK` or `CODEBOOK`."""
        now = datetime.now(UTC)
        file_name = _new_name(title, now) + ending
        version = Version(file_name, title, now, author[:MAX_AUTHOR], note[:MAX_NOTE], parent)
        about = asdict(version) | {"time": now.isoformat()}
        self._remove_abandoned()
        try:
            self._write(file_name + _ABOUT, json.dumps(about, indent=1).encode())
            self._write(file_name, content)  # last, since this is what makes the version appear
        except OSError as error:
            with suppress(OSError):
                if not (self._path / file_name).exists():
                    (self._path / (file_name + _ABOUT)).unlink()
            raise InputError(
                f"Nothing was shared: {_cause(error)}. Your work is still here. "
                "Use “Save work” to keep it, and tell whoever runs this server."
            ) from error
        return version

    def _write(self, file_name: str, content: bytes) -> None:
        unfinished = self._path / f"{_UNFINISHED}{secrets.token_hex(8)}"
        try:
            with unfinished.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            _name_without_replacing(unfinished, self._path / file_name)
        finally:
            with suppress(OSError):
                unfinished.unlink()

    def _remove_abandoned(self) -> None:
        """What a server left behind when it was killed during a save."""
        with suppress(OSError):
            for path in self._path.glob(f"{_UNFINISHED}*"):
                if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                    path.unlink()

    def _files(self) -> dict[str, float]:
        """Each version's file name, with the time of its last change."""
        found = {}
        with suppress(OSError), os.scandir(self._path) as entries:  # a network drive may have gone away
            for entry in entries:
                if entry.name.endswith((WORK, CODEBOOK)) and is_plain_file(entry):
                    with suppress(OSError):
                        found[entry.name] = entry.stat().st_mtime
        return found

    def _described(self, file_name: str, changed: float) -> Version:
        try:
            about = json.loads(read_file(self._path / (file_name + _ABOUT), file_name))
            texts = {key: str(about[key]) for key in ("title", "author", "note", "parent")}
            return Version(file_name, time=datetime.fromisoformat(about["time"]).astimezone(UTC), **texts)
        except (InputError, LookupError, TypeError, ValueError):  # somebody copied the file in by hand
            return Version(file_name, file_name, datetime.fromtimestamp(changed, UTC))


def _name_without_replacing(unfinished: Path, final: Path) -> None:
    try:
        os.link(unfinished, final)  # unlike renaming, this fails if the name is taken
    except OSError:
        if final.exists():
            raise
        unfinished.rename(final)  # some network drives have no links


def _new_name(title: str, now: datetime) -> str:
    """With only letters and digits that every file system and every address takes as they are."""
    stem = re.sub(r"\.\w{1,10}$", "", unicodedata.normalize("NFKD", title))
    words = re.findall(r"[A-Za-z0-9]+", stem.encode("ascii", "ignore").decode())
    plain = "-".join(words)[:60] or "work"
    return f"{plain}-{now:%Y%m%d-%H%M%S}-{secrets.token_hex(4)}"


def _cause(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the server's disk is full"
    if error.errno in (errno.EROFS, errno.EACCES, errno.EPERM):
        return "the lab's folder is read-only for the server"
    return f"the server cannot write to the lab's folder ({error.strerror})"
