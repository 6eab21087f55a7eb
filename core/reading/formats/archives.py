"""Packed files, and the limits on what they unpack to.

The spreadsheet library builds the whole rectangle that a sheet's cells span, and ends the process if memory runs out.
So that rectangle is measured here first, and its wide gaps are closed.
"""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib

from core.common import limits
from core.common.errors import InputError
from core.common.phrases import quoted
from core.reading.formats.signatures import program_of_zip
from core.reading.formats.sparse_sheets import XLSX_CELL, closed_ods, closed_xlsx, column_number
from core.reading.table import check_size
from core.runtime.progress import checkpoint

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, LookupError, OverflowError)
WORKBOOK = "workbook"
PACKED = "packed"
_COMPRESSED = {rb"\x1f\x8b": gzip, rb"BZh\d1AY&SY": bz2, rb"\xfd7zXZ\0": lzma}
_XLSX_BARE_CELL = re.compile(rb"<(?:\w+:)?c(?:>|\s(?!r=|[^<>]*\sr=))")
_XLSX_ROW = re.compile(rb"""<(?:\w+:)?row\b(?:[^<>]*?\sr\s*=\s*["'](\d+))?""")
_XLSX_SHARED = re.compile(rb"""t=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d+)""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^<>]*)>")
_ODS_REPEAT = re.compile(rb"""-repeated\s*=\s*["']\+?(\d+)""")


def decompress(data: bytes) -> bytes | None:
    """What a gzip, bzip2 or xz file holds; None for any other file."""
    module = next((module for mark, module in _COMPRESSED.items() if re.match(mark, data[:10])), None)
    if module is None:
        return None
    try:
        unpacked: bytes = module.open(io.BytesIO(data)).read(limits.MAX_BYTES + 1)
    except (*_DAMAGE, lzma.LZMAError):
        raise InputError(f"The {module.__name__} file is damaged. Download or pack it again.") from None
    limits.check_bytes(len(unpacked), "Unpacked, the file")
    return unpacked


def unzip(data: bytes) -> tuple[str, bytes]:
    """What a zip file is: a `WORKBOOK` within the limits, a program's file, or one `PACKED` file; and that to read."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            limits.check_bytes(sum(member.file_size for member in members), "Unpacked, the file")
            if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
                raise InputError("The zip file is packed in an unusual way. Unpack it and choose the data file.")
            names = {member.filename.lower() for member in members}
            if program := program_of_zip(names):
                return program, data
            if "xl/workbook.xml" in names or "content.xml" in names:
                closed = _measure_workbook(archive, members)
                return WORKBOOK, _repacked(archive, members, closed) if closed else data
            files = [member for member in members if not re.search(r"(^|/)(__MACOSX|\.)", member.filename)]
            if len(files) != 1:
                found = quoted([member.filename for member in files], 3) or "nothing"
                raise InputError(f"This is no workbook but a zip file that holds {found}. Choose one data file.")
            return PACKED, _unpack(archive, files[0])
    except InputError:
        raise
    except _DAMAGE:
        raise InputError("The workbook or zip file is damaged or has a password. Save it again, without one.") from None


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Reading no more than the declared size turns a false declaration into a checksum error.
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _measure_workbook(archive: zipfile.ZipFile, members: list[zipfile.ZipInfo]) -> dict[str, bytes]:
    """Check the limits. Returns the sheets that had gaps to close, by name."""
    closed = {}
    shared = (_unpack(archive, member) for member in members if member.filename.lower() == "xl/sharedstrings.xml")
    lengths = [len(text) for text in re.split(rb"<(?:\w+:)?si\b", next(shared, b""))[1:]]
    for member in members:
        checkpoint()
        xml = _unpack(archive, member)
        if b"sheetData" in xml:
            smaller = _measure_xlsx(xml)
        else:
            _measure_ods(smaller := closed_ods(xml))
        if smaller != xml:
            closed[member.filename] = smaller
        # A text is stored once, but unpacks anew in each cell that uses it.
        if max(lengths, default=0) * xml.count(b"v>") > limits.MAX_BYTES:
            uses = (int(cell[1]) for cell in _XLSX_SHARED.finditer(xml))
            limits.check_bytes(sum(lengths[use] for use in uses if use < len(lengths)), "Unpacked, the file")
    return closed


def _repacked(archive: zipfile.ZipFile, members: list[zipfile.ZipInfo], changed: dict[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for member in members:
            copy.writestr(member.filename, changed.get(member.filename) or _unpack(archive, member))
    return file.getvalue()


def _measure_xlsx(xml: bytes) -> bytes:
    """The sheet, with its wide gaps closed."""
    used_rows: set[int] = set()
    used_columns: set[int] = set()
    start = 0
    while start < len(xml):
        end = xml.find(b"<", start + 4_000_000)
        end = len(xml) if end < 0 else end
        if cells := XLSX_CELL.findall(xml, start, end):
            letters, numbers = (set(part) for part in zip(*cells, strict=True))
            used_rows.update(map(int, numbers))
            used_columns.update(map(column_number, letters))
            check_size(len(used_rows) - 1, len(used_columns))
        checkpoint()
        start = end
    rows = max(used_rows, default=0)
    columns = max(used_columns, default=0)
    bare = _XLSX_BARE_CELL.search(xml)
    if not bare and rows * columns > 2 * len(used_rows) * len(used_columns) + 10_000:
        xml, rows, columns = closed_xlsx(xml, used_rows, used_columns)
    check_size(rows - 1, columns)
    # A cell without an address follows the one before it.
    if bare:
        parts = _XLSX_ROW.split(xml)
        row = 0
        for number in parts[1::2]:
            row = int(number) if number else row + 1
            rows = max(rows, row)
        check_size(rows - 1, columns + max(len(_XLSX_BARE_CELL.findall(part)) for part in parts[::2]))
    return xml


def _measure_ods(xml: bytes) -> None:
    limits.check_bytes(sum(map(int, re.findall(rb"""text:c\s*=\s*["'](\d+)""", xml))), "Unpacked, the file")
    row = column = width = earlier_cells = height = row_repeat = copies = text_start = text_bytes = 0
    for tag in _ODS_TAG.finditer(xml):
        text_bytes += copies * (tag.start() - text_start)
        copies = 0
        text_start = tag.end()
        kind, attributes = tag.groups()
        repeat = int(found[1]) if (found := _ODS_REPEAT.search(attributes)) else 1
        if kind == b"table":
            # All the sheets of an ODS file are loaded at once.
            earlier_cells += height * width
            row = width = height = 0
        elif kind == b"table-row":
            row = row + repeat
            column = 0
            row_repeat = repeat
        else:
            column += repeat
            copies = repeat * row_repeat if b'"string"' in attributes else 0
            if (b"value" in attributes or b"formula" in attributes) and (row > height or column > width):
                height = row
                width = max(width, column)
                check_size(height - 1, width)
                limits.check_shape(1, earlier_cells + (height - 1) * width)
    text_bytes += copies * max(xml.find(b"</table:table-row", text_start) - text_start, 0)
    limits.check_bytes(text_bytes, "Unpacked, the file")
