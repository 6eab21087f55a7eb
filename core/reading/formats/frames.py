"""DataFrames and arrays."""

import json
import re

import numpy as np
import pandas as pd

from core.common.errors import InputError
from core.reading.cells import cell_text, guess_decimal
from core.reading.choices import Choices
from core.reading.formats.layout import count_survey_headers, join_headers
from core.reading.record import Guess
from core.reading.table import HEAD_ROWS, Table, check_size, to_column

_PREVIEW_ROWS = 30


def to_frame(source: object) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        return source
    if isinstance(source, np.ndarray | list | tuple):
        try:
            if np.ndim(source) == 2 or (isinstance(source, np.ndarray) and source.dtype.names):
                return pd.DataFrame(source)
        except ValueError:
            pass
        raise InputError("An array needs two dimensions, people by items, with all rows equally long.")
    raise InputError(f"A {type(source).__name__} cannot be read. Give a path, bytes, a DataFrame or a 2-D array.")


def json_records(text: str) -> pd.DataFrame | None:
    """A JSON list with an object for each row, as jsPsych writes. Anything nested stays JSON."""
    if not re.match(r"\s*\[\s*\{", text):
        return None
    try:
        records = json.loads(text, parse_float=_number_or_code)
        check_size(len(records), len({name for record in records for name in dict(record)}))
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON file cannot be read: it is cut off or damaged on line {error.lineno:,}. Download it again."
        ) from None
    except (ValueError, TypeError, RecursionError):
        return None
    frame = pd.DataFrame(records, dtype=object)
    return frame.map(lambda cell: json.dumps(cell) if isinstance(cell, dict | list) else cell)


def _number_or_code(text: str) -> float | str:
    """As a number, the code 1.10 would become 1.1."""
    return text if re.fullmatch(r"\d+\.[1-9]\d*0", text) else float(text)


def read_frame(frame: pd.DataFrame, choices: Choices) -> Table:
    check_size(*frame.shape)
    if isinstance(frame.columns, pd.RangeIndex):
        names = [""] * frame.shape[1]
    else:
        names = [_name(label) for label in frame.columns]
    cells = [series for _, series in frame.items()]
    # An index that was given a name or words is data: the people's IDs, or the rows of a matrix.
    if any(frame.index.names) or frame.index.dtype.kind == "O":
        for level in reversed(range(frame.index.nlevels)):
            names.insert(0, cell_text(frame.index.names[level]))
            cells.insert(0, frame.index.get_level_values(level).to_series())

    # Only what might be a matrix is needed in full as text.
    whole = frame.shape[1] - 25 <= len(frame) <= min(HEAD_ROWS, frame.shape[1] + 5)
    shown = [series.iloc[: len(frame) if whole else _PREVIEW_ROWS].tolist() for series in cells]
    rows = [["" if value is pd.NA else cell_text(value) for value in row] for row in zip(*shown, strict=True)]
    table = Table(head=[names, *rows] if any(names) else rows, whole=whole)
    table.decimal = choices.decimal or guess_decimal({cell for row in rows for cell in row}, ".")[0]
    # pandas takes one header row, and leaves a survey tool's others among the answers.
    count = choices.header_rows or (any(names) and count_survey_headers([names, *rows])) or 1
    if count > 1:
        table.guesses.append(Guess("header_rows", "Header rows", count, (1, 2, 3)))
    columns = [to_column(series.iloc[count - 1 :], table.decimal) for series in cells]
    table.set_columns(join_headers([names, *rows][:count], len(names)), columns)
    return table


def _name(label: object) -> str:
    parts = [cell_text(part) for part in (label if isinstance(label, tuple) else (label,))]
    parts = [part for part in parts if part and not part.startswith("Unnamed: ")]
    return f"{' '.join(parts[:-1])} [{parts[-1]}]" if len(parts) > 1 else "".join(parts)
