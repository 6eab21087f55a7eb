"""From a table with people in it to their scores."""

from dataclasses import replace

import numpy as np

from core.errors import InputError
from core.reading.record import Reading
from core.reading.table import Table, find
from core.responses import Responses


def with_people(reading: Reading, table: Table) -> Reading:
    columns = [column for column in table.columns if len(column.values) and not column.words]
    if len(columns) < 2:
        raise InputError("Fewer than two columns hold numbers. Check the separator and the header rows.")
    names = tuple(column.name for column in columns)
    chosen = {find(columns, item).name for item in reading.choices.items or names}
    responses = Responses(
        name=reading.name,
        columns=names,
        items=tuple(name for name in names if name in chosen),
        n=len(columns[0].numbers),
        scores=np.column_stack([column.numbers for column in columns]),
        ranges={column.name: (float(column.values[0]), float(column.values[-1])) for column in columns},
        warnings=tuple(table.warnings),
    )
    return replace(reading, responses=responses)
