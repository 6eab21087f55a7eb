"""Delimited text: CSV, TSV, .dat and pasted cells."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice

from core.common.errors import InputError
from core.reading.cells import guess_decimal, is_number, tidy
from core.reading.choices import SEPARATORS, Choices
from core.reading.formats.answer_strings import as_table
from core.reading.formats.encoding import decode, encoding_guess
from core.reading.formats.frames import json_records, read_frame
from core.reading.formats.layout import find_layout
from core.reading.formats.parsing import parse
from core.reading.formats.ragged import check_row_lengths, may_be_ragged
from core.reading.notices import doubt, note, reread
from core.reading.record import Guess
from core.reading.table import HEAD_ROWS, Grid, Table, check_size, to_column

_HEAD_CHARACTERS = 8_000_000


def read_delimited(data: bytes, choices: Choices) -> Table:
    text, encoding, notes = decode(data, choices.encoding)
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    declared = re.match(r'"?sep=([,;|\t])"?[,;]*\n', text)
    text = text[declared.end() :] if declared else text
    if not text or text.isspace():
        raise InputError("The file is empty. Choose a file with one row for each person and one column for each item.")
    records = json_records(text)
    if records is not None:
        return read_frame(records, choices)
    if re.match(r'\s*(<(!doctype|html|\?xml|table)|\[\s*[\[{]|\{\s*"|\{\\rtf)', text[:200], re.IGNORECASE):
        raise InputError("This is a web page, XML or JSON, not a table of text. Save it as CSV or .xlsx.")
    if not choices.separator and not choices.matrix and (strings := as_table(text)):
        text = strings
        notes.append(
            note("platform", "Recognised fixed-width answers: each character is one, and a space, a dot or M is none.")
        )
        choices = replace(choices, separator=",", skip_rows=0, header_rows=1)
    separator = choices.separator or (declared[1] if declared else _guess_separator(text[:100_000]))
    if separator == " ":
        text = text.replace("\t", " ")
    if f"\n{separator * 2}" in text:
        # A sheet with a stray cell far down is saved with every empty row above it.
        text = re.sub(rf"(?:\n{re.escape(separator)}++(?=\n)){{1000,}}+", "", text)
    width = _narrowest_row(text, separator)
    if '"' not in text:
        check_size(text.count("\n") - text.count("\n\n") - HEAD_ROWS, width)

    head, ends = _split(text[:_HEAD_CHARACTERS], separator, HEAD_ROWS)
    table = Table(head=head, whole=not text[ends[-1] : ends[-1] + 1000].strip(), notices=notes)
    layout = find_layout(head, choices)
    table.start = layout.top
    cells = {cell for row in head[layout.start :] for cell in row}
    table.decimal, doubtful = guess_decimal(cells, "," if separator == ";" else ".")
    if choices.decimal:
        table.decimal = choices.decimal
    elif doubtful and ("," in doubtful or separator == ";"):
        other = "," if table.decimal == "." else "."
        said = f"Numbers such as {doubtful} were read with “{table.decimal}” as the decimal mark, which may be wrong."
        cure = reread(f"Use “{other}” as the decimal mark", decimal=other)
        table.notices.append(doubt("decimal_mark", said, f"--decimal {other}", cure=cure))
    names = {character: name for name, character in SEPARATORS.items()}
    table.guesses = [
        encoding_guess(data, encoding),
        Guess("separator", "Separator", names.get(separator, separator), tuple(SEPARATORS)),
        Guess("decimal", "Decimal mark", table.decimal, (".", ",")),
        *layout.guesses,
    ]
    table.notices += layout.notices

    offset = ends[min(layout.start, len(ends) - 1)]
    headers = layout.headers
    try:
        header_names = [name for name, _ in headers]
        lines_above = text.count("\n", 0, offset)
        frame = parse(text[offset:], separator, table.decimal, header_names, head[layout.start :], lines_above)
        named = len(head[layout.start - 1]) if any(header_names) else 0
        lengths = {len(row) for row in head[layout.start :] if any(row)}
        if named and lengths == {named + 1} and frame[0].is_unique and frame[named].notna().any():
            headers = [("", ""), *headers[:-1]]  # R writes no header above its row names.
        elif len(lengths | {named or len(headers)}) > 1 or may_be_ragged(text, offset, separator, frame):
            table.notices += check_row_lengths(text, offset, separator, named)
    except InputError as error:
        table.problem = str(error)
        return table
    table.set_columns(headers, [to_column(cells, table.decimal) for _, cells in frame.items()])
    return table


def _split(text: str, separator: str, most: int) -> tuple[Grid, list[int]]:
    """The first rows, and the offset at which each begins, followed by the offset of their end."""
    source = io.StringIO(text)
    rows = []
    ends = [0]
    try:
        for row in islice(csv.reader(source, delimiter=separator, skipinitialspace=True), most):
            cells = [tidy(cell) for cell in row]
            rows.append(cells[:-1] if separator == " " and cells[-1:] == [""] else cells)
            ends.append(source.tell())
    except csv.Error:
        raise InputError(
            f"Row {len(rows) + 1} has a cell that never ends. Close its quotation mark, or shorten the cell."
        ) from None
    return rows, ends


def _narrowest_row(text: str, separator: str) -> int:
    """The fewest cells on any of the first lines. Refuses an absurd width before any work is done for each column."""
    lines = text[:_HEAD_CHARACTERS].split("\n", HEAD_ROWS)[:HEAD_ROWS]
    widths = [len(line.split()) if separator == " " else line.count(separator) + 1 for line in lines]
    check_size(0, max(widths))
    return min(widths)


def _guess_separator(text: str) -> str:
    """The separator that splits most rows into equally many cells, and leaves the most of them clean."""

    def merit(separator: str) -> tuple[bool, float]:
        try:
            rows = [row for row in _split(text, separator, 50)[0] if any(row)]
        except InputError:
            return False, 0
        lengths = [len(row) for row in rows if len(row) > 1]
        if 2 * len(lengths) < len(rows) or not lengths:
            return False, 0
        cells = [cell for row in rows for cell in row]
        # A cell that still holds a separator suggests a wrong split, unless it is a decimal comma.
        clean = sum(not re.search(r"[,;|]|\d \d", cell) or is_number(cell) for cell in cells) / len(cells)
        numeric = sum(map(is_number, cells)) / len(cells)
        even = Counter(lengths).most_common(1)[0][1] / len(rows)
        if separator == " " and numeric < 0.5 and even < 0.9:
            return False, 0
        return True, even + clean + {"\t": 1.0, ";": 0.3, "|": 0.2, ",": 0.1}.get(separator, -0.3 + numeric / 3)

    return max((character for character in SEPARATORS.values() if character in text), key=merit, default=",")
