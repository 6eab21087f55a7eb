"""SPSS, Stata and SAS."""

import io
import re
import struct
from contextlib import suppress
from typing import Any

_READERS = {
    "SPSS": "read_sav",
    "SPSS portable": "read_por",
    "Stata": "read_dta",
    "SAS": "read_sas7bdat",
    "SAS transport": "read_xport",
}
_TRANSPORT_RECORD = 80
_DATE_FORMAT = re.compile(r"%-?[td]|.?DATE|D?TIME|MMDDYY|DDMMYY|YYMMDD|[EB]8601", re.I)


def load(data: bytes, request: dict[str, Any]) -> dict[str, Any]:
    """One impossible date or invalid byte stops the library, so it is then asked for plain numbers and plain bytes."""
    for as_bytes in (False, True):
        for as_numbers in (False, True):
            try:
                return _load(data, request, as_bytes, as_numbers)
            except Exception as error:
                failure = error
    raise failure


def _load(data: bytes, request: dict[str, Any], as_bytes: bool, as_numbers: bool) -> dict[str, Any]:
    import pyreadstat

    program = request["program"]
    # The library knows encodings by other names than Python, so a chosen one is applied here too.
    plain = (as_bytes or bool(request["encoding"])) and program != "SPSS portable"

    def call(**options: Any) -> tuple[Any, Any]:
        options |= {"encoding": "latin1"} if plain else {}
        read = getattr(pyreadstat, _READERS[program])
        return read(io.BytesIO(data), output_format="dict", disable_datetime_conversion=as_numbers, **options)

    _, about = call(metadataonly=True)
    if program == "SAS transport" and _is_cut_off(data, sum(about.variable_storage_width.values())):
        raise ValueError("it is cut off")
    width = max(about.number_columns, 1)
    text_bytes = sum(stored for stored in about.variable_storage_width.values() if stored > 8)
    most = min(request["people"], request["cells"] // width, request["size"] // max(text_bytes, 1))
    shape = {"rows": about.number_rows or 0, "width": width, "text_bytes": text_bytes}
    if shape["rows"] > most:
        return shape
    # The number of rows may be undeclared. One row too many shows that a limit is passed.
    columns, about = call(row_limit=most + 1, **({"user_missing": True} if program == "SPSS" else {}))
    formats = about.original_variable_types
    contents = {
        "columns": columns,
        "missing": about.missing_ranges,
        "value_labels": about.variable_value_labels,
        "descriptions": about.column_names_to_labels,
        "dates": [name for name in columns if as_numbers and _DATE_FORMAT.match(formats.get(name) or "")],
    }
    encoding = request["encoding"] or about.file_encoding or "utf-8"
    if plain:
        encoding = request["encoding"] or _declared(data)
        texts = [*columns, *contents["descriptions"].values(), *(cells[0] for cells in columns.values() if len(cells))]
        sample = "\n".join(map(str, [*texts, *about.value_labels.values()])).encode("latin-1", "ignore")
        contents = _decoded(contents, encoding) | {"repaired": not request["encoding"], "sample": sample}
    if program == "SPSS":
        contents["weight"] = _weight(data, encoding)
    return shape | contents | {"rows": max(map(len, columns.values()), default=0), "encoding": encoding}


def _is_cut_off(data: bytes, row_bytes: int) -> bool:
    """A transport file is made of whole records, and only spaces follow its last row."""
    if len(data) % _TRANSPORT_RECORD:
        return True
    headers = [found.start() for found in re.finditer(rb"HEADER RECORD\*{7}OBS", data)]
    if len(headers) != 1 or not row_bytes:
        return False
    left_over = (len(data) - headers[0] - _TRANSPORT_RECORD) % row_bytes
    return bool(data[len(data) - left_over :].strip(b" \0"))


def _weight(data: bytes, encoding: str) -> str | None:
    """The variable of SPSS's WEIGHT BY. The header gives its place among the variables' records, which follow it."""
    order = "<" if data[64] else ">"
    (number,) = struct.unpack_from(f"{order}i", data, 76)
    place = 176
    for _ in range(number - 1):
        kind, _, has_label, missing = struct.unpack_from(f"{order}4i", data, place)
        if kind != 2:
            return None
        place += 32
        if has_label:
            (length,) = struct.unpack_from(f"{order}i", data, place)
            place += 4 + (length + 3) // 4 * 4
        place += 8 * abs(missing)
    if number < 1:
        return None
    short = data[place + 24 : place + 32].rstrip()
    # A later record lists the full names, as SHORT=Full.
    full = re.search(rb"[\t\0\x01-\x08]" + re.escape(short) + rb"=([^\0-\x20]+)", data[place:])
    name = full[1] if full else short
    try:
        return name.decode(encoding, "replace")
    except LookupError:
        return name.decode(errors="replace")


def _declared(data: bytes) -> str:
    """SPSS names its encoding in a record of type 7, subtype 20."""
    if found := re.search(rb"\x07\0\0\0\x14\0\0\0\x01\0\0\0(.)\0\0\0", data, re.S):
        with suppress(LookupError, ValueError):
            name = data[found.end() : found.end() + found[1][0]].decode()
            "a".encode(name)
            return name
    return "utf-8"


def _decoded(value: Any, encoding: str) -> Any:
    if isinstance(value, str):
        raw = value.encode("latin-1", "replace")
        return value if value.isascii() else raw.decode(encoding, "replace")
    if isinstance(value, dict):
        return {_decoded(name, encoding): _decoded(part, encoding) for name, part in value.items()}
    if isinstance(value, list) or getattr(value, "dtype", None) == "O":
        return [_decoded(part, encoding) for part in value]
    return value
