"""Parquet, and Arrow's own files (Feather)."""

import io
import json
from typing import Any

import numpy as np

# Beyond this, a float loses the last digits of a whole number.
_EXACT = 2**53


def load(data: bytes, request: dict[str, Any]) -> dict[str, Any]:
    import arro3.io

    reader = (arro3.io.read_parquet if request["program"] == "Parquet" else arro3.io.read_ipc)(io.BytesIO(data))
    schema = reader.schema
    parts: dict[str, list[np.ndarray]] = {name: [] for name in schema.names}
    shape = {"rows": 0, "width": len(parts), "text_bytes": 0}
    unpacked = 0
    for batch in reader:
        shape["rows"] += batch.num_rows
        unpacked += batch.nbytes
        if unpacked > request["size"] + 8 * shape["rows"] * len(parts):
            return shape | {"text_bytes": unpacked}
        if shape["rows"] > request["people"] or shape["rows"] * len(parts) > request["cells"]:
            return shape
        for name, chunks in parts.items():
            chunks.append(_values(batch.column(name)))
    # pandas stores an index without a name as one more column.
    index = json.loads(schema.metadata.get(b"pandas", b"{}")).get("index_columns", [])
    kept = {name: chunks for name, chunks in parts.items() if chunks and not (name in index and name.startswith("__"))}
    return shape | {"columns": {name: np.concatenate(chunks) for name, chunks in kept.items()}}


def _values(array: Any) -> np.ndarray:
    from arro3.core import DataType

    if DataType.is_numeric(array.type):
        floats = array.cast(DataType.float64())
        numbers = np.array(floats.to_pylist() if floats.null_count else floats.to_numpy(), dtype=float)
        if DataType.is_floating(array.type) or not (np.abs(numbers) >= _EXACT).any():
            return numbers
    texts = array if DataType.is_nested(array.type) else array.cast(DataType.string())
    return np.array([None if value is None else str(value) for value in texts.to_pylist()], dtype=object)
