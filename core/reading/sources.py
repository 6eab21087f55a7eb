"""Which reader a source needs. The content decides, since extensions mislead and pasted cells have none."""

import os
from pathlib import Path

from core import limits
from core.errors import InputError
from core.reading.choices import Choices
from core.reading.delimited import read_delimited
from core.reading.frames import read_frame, to_frame
from core.reading.table import Table


def load(source: object, choices: Choices) -> tuple[Table, str]:
    """The table, and a name for it."""
    if isinstance(source, str | os.PathLike):
        return _read_bytes(_contents(Path(source)), choices), Path(source).name
    if isinstance(source, bytes | bytearray | memoryview):
        limits.check_bytes(len(source))
        return _read_bytes(bytes(source), choices), "data"
    return read_frame(to_frame(source), choices), "data"


def _contents(path: Path) -> bytes:
    try:
        path = path.expanduser()
        limits.check_bytes(path.stat().st_size)
        with path.open("rb") as file:
            data = file.read(limits.MAX_BYTES + 1)  # A pipe has no size to check beforehand.
    except FileNotFoundError:
        raise InputError(f"There is no file “{path}”. Check its name and folder.") from None
    except IsADirectoryError:
        raise InputError(f"“{path}” is a folder. Choose a file in it.") from None
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"“{str(path)[:200]}” cannot be opened ({cause}). Check its name and permissions.") from None
    limits.check_bytes(len(data))
    return data


def _read_bytes(data: bytes, choices: Choices) -> Table:
    return read_delimited(data, choices)
