"""A script that reads an SPSS or Stata file from standard input and writes its contents to standard output.

The C library behind pyreadstat can crash on a damaged file, which would end a server for all its visitors. So it runs
in a process of its own. This file imports nothing from the project, to start quickly.
"""

import io
import json
import pickle
import sys
from typing import Any


def load(data: bytes, spss: bool, encoding: str | None, people: int, cells: int, size: int) -> dict[str, Any]:
    """The shape of the file; and its contents too, if it declares no more than so many people, cells and bytes."""
    import pyreadstat

    def call(**options: Any) -> tuple[Any, Any]:
        read: Any = pyreadstat.read_sav if spss else pyreadstat.read_dta
        return read(io.BytesIO(data), encoding=encoding, output_format="dict", **options)

    _, about = call(metadataonly=True)
    width = max(about.number_columns, 1)
    text_bytes = sum(stored for stored in about.variable_storage_width.values() if stored > 8)
    most = min(people, cells // width, size // max(text_bytes, 1))
    shape = {"rows": about.number_rows or 0, "width": width, "text_bytes": text_bytes}
    if shape["rows"] > most:
        return shape
    # The number of rows may be undeclared. One row too many shows that a limit is passed.
    columns, about = call(row_limit=most + 1, user_missing=spss)
    return shape | {
        "rows": max(map(len, columns.values()), default=0),
        "columns": columns,
        "missing": about.missing_ranges,
        "value_labels": about.variable_value_labels,
        "descriptions": about.column_names_to_labels,
    }


if __name__ == "__main__":
    try:
        result = load(sys.stdin.buffer.read(), **json.loads(sys.argv[1]))
    except Exception as error:  # A damaged file can fail in any way inside the library.
        result = {"error": str(error)[:100]}
    pickle.dump(result, sys.stdout.buffer)
