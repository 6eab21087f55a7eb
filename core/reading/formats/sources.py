"""Which reader a source needs. The content decides, since extensions mislead and pasted cells have none."""

import os
from pathlib import Path

from core.common import limits
from core.common.errors import InputError
from core.reading.choices import Choices
from core.reading.formats.archives import PACKED, WORKBOOK, decompress, unzip
from core.reading.formats.delimited import read_delimited
from core.reading.formats.frames import read_frame, to_frame
from core.reading.formats.identities import told_apart
from core.reading.formats.labelled import read_labelled
from core.reading.formats.old_excel import closed_xls
from core.reading.formats.signatures import program_of
from core.reading.formats.workbooks import read_workbook
from core.reading.table import Table

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def load(source: object, choices: Choices) -> tuple[Table, str]:
    """The table, and a name for it."""
    table, name = _read_source(source, choices)
    people_and_items = choices.long[:2] if choices.long else ()
    table.columns = [told_apart(column, people_and_items) for column in table.columns]
    return table, name


def _read_source(source: object, choices: Choices) -> tuple[Table, str]:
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


def _read_bytes(data: bytes, choices: Choices, depth: int = 0) -> Table:
    if data.startswith(_OLD_EXCEL):
        return read_workbook(closed_xls(data), choices)
    kind: str | None
    if data.startswith(_ZIP):
        kind, data = unzip(data)
    elif (unpacked := decompress(data)) is not None:
        kind = PACKED
        data = unpacked
    else:
        kind = program_of(data)
    if kind == WORKBOOK:
        return read_workbook(data, choices)
    if kind == PACKED:
        # R packs its own files, which may then be zipped.
        if depth > 1:
            raise InputError("The archive holds another archive. Unpack it and choose the data file.")
        return _read_bytes(data, choices, depth + 1)
    if choices.sheet is not None and kind != "R":
        raise InputError(f"The file is not a workbook, so it has no sheet “{choices.sheet}”. Choose no sheet.")
    return read_labelled(data, kind, choices) if kind else read_delimited(data, choices)
