"""JASP's .jasp: a zip with an SQLite database. Each cell has a number, or the code of a label that holds its text."""

import io
import json
import sqlite3
import zipfile
from typing import Any


def load(data: bytes, request: dict[str, Any]) -> dict[str, Any]:
    content = bytearray(zipfile.ZipFile(io.BytesIO(data)).read("internal.sqlite"))
    content[18:20] = b"\x01\x01"  # A database in memory can have no write-ahead log.
    base = sqlite3.connect(":memory:")
    base.deserialize(content)
    base.row_factory = sqlite3.Row

    def rows_of(table: str, order: str = "id") -> list[dict[str, Any]]:
        return [dict(row) for row in base.execute(f"SELECT * FROM {table} ORDER BY {order}")]

    about = rows_of("DataSets")[0]
    columns = rows_of("Columns", "colIdx")
    table = f"DataSet_{int(about['id'])}"
    (rows,) = base.execute(f"SELECT count(*) FROM {table}").fetchone()
    found: dict[str, Any] = {"rows": rows, "width": len(columns), "text_bytes": 0}
    if rows > request["people"] or rows * len(columns) > request["cells"]:
        return found
    found |= {part: {} for part in ("columns", "missing", "value_labels", "descriptions", "orders")}
    labels = rows_of("Labels", "ordering")
    stored = {row["name"] for row in base.execute(f"PRAGMA table_info({table})")}
    for column in columns:
        name = column["name"]
        stem = f"Column_{int(column['id'])}"
        own = [label for label in labels if label["columnId"] == column["id"]]
        originals = {label["value"]: _original(label) for label in own}
        if f"{stem}_DBL" in stored:
            cells = base.execute(f"SELECT {stem}_DBL, {stem}_INT FROM {table} ORDER BY rowNumber")
            values = [number if isinstance(number, float) else originals.get(code) for number, code in cells]
        else:
            # From JASP 0.97, one column holds either the labels' codes or the values themselves.
            values = [cell for (cell,) in base.execute(f"SELECT {stem} FROM {table} ORDER BY rowNumber")]
            if column["hasLabels"]:
                values = [originals.get(code) for code in values]
        found["columns"][name] = values
        found["value_labels"][name] = {
            originals[label["value"]]: label["label"] for label in own if not _is_number(label["label"])
        }
        found["descriptions"][name] = column.get("description")
        found["missing"][name] = [{"lo": code, "hi": code} for code in _empty_values(column, about)]
        if column["columnType"] == "ordinal":
            found["orders"][name] = [value for value in originals.values() if isinstance(value, str)]
    if "Filter_1" in stored:
        found["filtered"] = bool(base.execute(f"SELECT 1 FROM {table} WHERE Filter_1 = 0").fetchone())
    return found


def _original(label: dict[str, Any]) -> Any:
    original = json.loads(label.get("originalValueJson") or "null")
    return label["label"] if original in (None, "") else original


def _is_number(text: str) -> bool:
    return str(text).removeprefix("-").replace(".", "", 1).isdecimal()


def _empty_values(column: dict[str, Any], about: dict[str, Any]) -> list[float | str]:
    """The column's own codes for a missing value, or else those of the whole file."""
    own, shared = (json.loads(part.get("emptyValuesJson") or "null") or {} for part in (column, about))
    texts = (own if own.get("custom") else shared).get("strings") or []
    return [float(text) if _is_number(text) else text for text in texts]
