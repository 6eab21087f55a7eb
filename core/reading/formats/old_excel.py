"""Stray cells in .xls workbooks, for which the spreadsheet library would build up to 17 million empty cells.

Such a file is a small file system (MS-CFB). Its stream "Workbook" is a run of records (MS-XLS), in which each cell's
record begins with its row and column. The rows are renumbered in place, as `sparse_sheets` does for .xlsx.
"""

import struct
from collections.abc import Iterator

import numpy as np

from core.reading.formats.sparse_sheets import GAP, closing
from core.reading.table import check_size

_BEGIN = 0x809
_END = 0x00A
_PASSWORD = 0x02F
_DIMENSIONS = 0x200
# Formula, MulRk, RString, LabelSst, Number, Label, BoolErr and RK.
_CELLS = frozenset({0x006, 0x0BD, 0x0D6, 0x0FD, 0x203, 0x204, 0x205, 0x27E})
_ENTRY_BYTES = 128
# Shorter streams lie in small sectors inside the root's stream.
_SMALL_STREAM = 4096
_SMALL_SECTOR = 64


def closed_xls(data: bytes) -> bytes:
    """The workbook with its long runs of empty rows closed. A damaged one is left for the library to refuse."""
    try:
        starts, sector = _workbook_sectors(data)
        stream = bytearray(b"".join(data[start : start + sector] for start in starts))
        changed = [_close_rows(stream, *sheet) for sheet in _sheets(stream)]
    except (struct.error, LookupError):
        return data
    if not any(changed):
        return data
    closed = bytearray(data)
    for place, start in enumerate(starts):
        piece = stream[place * sector : (place + 1) * sector]
        closed[start : start + len(piece)] = piece
    return bytes(closed)


def _workbook_sectors(data: bytes) -> tuple[list[int], int]:
    """Where in the file each sector of the stream begins, and their size."""
    size = 4096 if data[30] == 12 else 512

    def start(sector: int) -> int:
        return (sector + 1) * size

    def numbers(sectors: list[int]) -> list[int]:
        joined = b"".join(data[start(sector) : start(sector) + size] for sector in sectors)
        return np.frombuffer(joined, "<i4", len(joined) // 4).tolist()

    most = len(data) // size
    directory, _, _, small_table, _, more = struct.unpack_from("<6i", data, 48)
    table_sectors = list(struct.unpack_from("<109i", data, 76))
    while more >= 0 and len(table_sectors) < most:
        listed = numbers([more])
        table_sectors += listed[:-1]
        more = listed[-1]
    following = numbers([sector for sector in table_sectors if sector >= 0][:most])

    streams = {}
    for sector in _chain(directory, following[:most]):
        for entry in range(start(sector), start(sector) + size, _ENTRY_BYTES):
            name = data[entry : entry + 64].decode("utf-16-le", "replace").partition("\0")[0]
            streams[name] = struct.unpack_from("<iI", data, entry + 116)
    first, length = streams.get("Workbook") or streams["Book"]
    if length >= _SMALL_STREAM:
        return [start(sector) for sector in _chain(first, following[:most])], size
    root = _chain(streams["Root Entry"][0], following[:most])
    places = [sector * _SMALL_SECTOR for sector in _chain(first, numbers(_chain(small_table, following[:most])))]
    return [start(root[place // size]) + place % size for place in places], _SMALL_SECTOR


def _chain(sector: int, following: list[int]) -> list[int]:
    """The sectors from this one on. In a damaged file they could run in a circle."""
    sectors: list[int] = []
    while sector >= 0 and len(sectors) < len(following):
        sectors.append(sector)
        sector = following[sector]
    return sectors


def _sheets(stream: bytearray) -> Iterator[tuple[list[int], list[tuple[int, int]]]]:
    """For each sheet, where its cells' records begin, and the place and length of those that state its size."""
    cells: list[int] = []
    dimensions: list[tuple[int, int]] = []
    place = depth = 0
    while place + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, place)
        if kind in _CELLS:
            cells.append(place + 4)
        elif kind == _DIMENSIONS:
            dimensions.append((place + 4, length))
        elif kind == _PASSWORD:
            return
        elif kind in (_BEGIN, _END):
            # A chart begins and ends inside its sheet.
            depth += 1 if kind == _BEGIN else -1
            if depth <= 0 and cells:
                yield cells, dimensions
                cells = []
                dimensions = []
        place += 4 + length


def _close_rows(stream: bytearray, cells: list[int], dimensions: list[tuple[int, int]]) -> bool:
    addresses = [struct.unpack_from("<HH", stream, place) for place in cells]
    rows = {row + 1 for row, _ in addresses}
    moved = closing(rows)
    height = moved(max(rows))
    check_size(height - 1, max(column for _, column in addresses) + 1)
    if max(rows) <= height + GAP:
        return False
    for place, (row, _) in zip(cells, addresses, strict=True):
        struct.pack_into("<H", stream, place, moved(row + 1) - 1)
    for place, length in dimensions:
        # Before Excel 97, this record was shorter.
        struct.pack_into("<II" if length >= 14 else "<HH", stream, place, 0, height)
    return True
