"""The two entry points: from a source to a `Reading`, or straight to `Responses`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from core.common.errors import InputError
from core.data.cells import Cells
from core.data.codebook import NO_CODEBOOK, Codebook
from core.data.responses import Responses
from core.reading.choices import Choices
from core.reading.codebook.applying import applied, choices_for
from core.reading.codebook.sheet import is_codebook, read_codebook
from core.reading.formats.sources import load
from core.reading.matrix import looks_like_matrix, read_matrix
from core.reading.names import find_blocks
from core.reading.notices import Question
from core.reading.people import with_people
from core.reading.platforms import tidied
from core.reading.record import Reading
from core.reading.table import Column, Table, find
from core.reading.tidying.transposing import transpose

_PREVIEW_ROWS = 12


def read(
    source: object,
    *,
    name: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    skip_rows: int | None = None,
    header_rows: int | None = None,
    items: Sequence[str] | None = None,
    missing_codes: Sequence[float | str] | float | str | None = None,
    long: Sequence[str] | None = None,
    counts: str | None = None,
    matrix: int | None = None,
    orders: Sequence[Sequence[str]] | None = None,
    key: Mapping[str, str] | Sequence[str] | None = None,
    blanks_wrong: bool | None = None,
    scale_range: tuple[float, float] | None = None,
    repeats: str | None = None,
    where: Mapping[str, Any] | None = None,
    platform: str | None = None,
    transpose: bool | None = None,
    codebook: Any = None,
    **choices: Any,
) -> Responses:
    """Read item scores from a path, bytes, a DataFrame or a 2-D array.

    The keywords are the fields of `Choices`. Look at the result's `notices` to see what was left out or recoded.
    A `codebook`, or anything that `core.read_codebook` takes, overrules the reader wherever it states a fact.
    Raises `InputError`, with the cause and the cure, if there are no scores to be had.

    Examples
    --------
    >>> import core
    >>> data = core.read(b"id,q1,q2,q3\\nA,1,2,2\\nB,4,5,9\\nC,3,3,4\\nD,2,1,1\\n", missing_codes=[9])
    >>> data.items, data.to_frame()["q3"].tolist()
    (('q1', 'q2', 'q3'), [2.0, nan, 4.0, 1.0])
    """
    choices |= {keyword: value for keyword, value in locals().items() if keyword in Choices.__dataclass_fields__}
    book = NO_CODEBOOK if codebook is None else read_codebook(codebook)
    if isinstance(source, Responses):
        if changed := Choices.from_dict(choices).to_dict():
            raise InputError(f"These data are already read. Give “{next(iter(changed))}” when reading the file.")
        return source.redone(lambda data: applied(data if name is None else replace(data, name=name), book))
    reading = inspect(source, Choices.from_dict(choices), name=name)
    reading = answered_by(book, reading, source)
    if reading.responses is None:
        assert reading.question
        raise InputError(reading.question.text, flag=reading.question.flag)
    return applied(reading.responses, book)


def answered_by(book: Codebook, reading: Reading, source: object) -> Reading:
    """The reading, taken further if it was stopped by a question that the codebook answers."""
    if reading.responses is not None or not book:
        return reading
    choices = choices_for(reading, book)
    return reading if choices == reading.choices else inspect(source, choices, name=reading.name)


def inspect(source: object, choices: Choices = Choices(), *, name: str | None = None) -> Reading:  # noqa: B008
    """Read as far as possible, and account for each guess. Raises `InputError` only if there is no table at all."""
    table, default_name = load(source, choices)
    top = table.head[:_PREVIEW_ROWS]
    width = max(map(len, top), default=0)
    reading = Reading(
        name=name or default_name,
        choices=choices,
        preview=tuple((*row, *[""] * (width - len(row))) for row in top),
        headers=tuple(column.name for column in table.columns),
        guesses=tuple(table.guesses),
        sheets=table.sheets,
    )
    try:
        if choices.matrix is not None:
            return _with_matrix(reading, table, choices.matrix)
        if looks_like_matrix(table):
            text = "This looks like a covariance or correlation matrix. Give the number of people behind it."
            raise Question("matrix", text, "--matrix N on the command line, matrix=N in Python")
        if is_codebook(reading.headers):
            text = (
                "This is a codebook, not people's answers. Open the data first, and then load this as their codebook."
            )
            raise InputError(text, flag="--codebook")
        if table.problem:
            raise InputError(table.problem)
        if choices.transpose and table.columns:
            transpose(table)
        file = _cells(table)
        table = tidied(table, choices)
        reading = replace(reading, headers=tuple(column.name for column in table.columns), guesses=tuple(table.guesses))
        reading = with_people(reading, table)
    except InputError as error:
        return reading.asking(error)
    return _with_cells(reading, table, file, source)


def _cells(table: Table) -> Cells:
    return Cells({column.name: column.as_it_stood() for column in table.columns})


def _with_cells(reading: Reading, table: Table, file: Cells, source: object) -> Reading:
    """Give the responses the file's own text, and tie each person to their row."""
    responses = reading.responses
    if responses is None:
        return reading
    kept = np.asarray(responses.index)  # so far, their places in the tidied table
    responses = replace(responses, cells=_cells(table).take(kept), labels_of_rows=None, skip_mark=table.skip_mark)
    length = len(next(iter(file.sources.values())))
    rows = np.arange(length) if table.rows is None else table.rows
    choices = reading.choices
    is_reshaped = choices.long or choices.counts or len(rows) != len(table.columns[0].numbers)
    if not is_reshaped:
        labels = pd.RangeIndex(length)
        if isinstance(source, pd.DataFrame) and not choices.transpose:
            labels = source.index[len(source) - length :]  # its first rows may have been headers
        responses = replace(responses, file=file.take(rows[kept]), labels_of_rows=labels[rows[kept]])
    return replace(reading, responses=responses)


def _with_matrix(reading: Reading, table: Table, n: int) -> Reading:
    names, covariance, notices = read_matrix(table)
    table.set_columns([(name, "") for name in names], [Column(numbers=row) for row in covariance])
    chosen = {find(table.columns, item).name for item in reading.choices.items or names}
    responses = Responses(
        name=reading.name,
        columns=tuple(names),
        items=tuple(name for name in names if name in chosen),
        n=n,
        covariance=covariance,
        labels={column.name: column.label for column in table.columns if column.label != column.name},
        descriptions={column.name: column.description for column in table.columns if column.description},
        blocks=find_blocks({column.name: column.stem for column in table.columns}),
        notices=tuple(notices),
    )
    # A matrix is found by its shape, so the guesses about header rows played no part.
    guesses = tuple(guess for guess in reading.guesses if guess.field not in ("skip_rows", "header_rows"))
    left_out = {name: "not chosen" for name in names if name not in chosen}
    return replace(reading, responses=responses, headers=tuple(names), guesses=guesses, left_out=left_out)
