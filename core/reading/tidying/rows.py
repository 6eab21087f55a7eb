"""Rows that are not people: averages, remarks, an answer key, and the header once more."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from core.common.errors import InputError
from core.common.phrases import counted, quoted
from core.reading.cells import fold, is_word, to_number
from core.reading.notices import note
from core.reading.table import Column, Table, find

_SUMMARY = re.compile(
    r"((overall|class|group|grand|item|column) )?(averages?|means?|totals?|sums?|avg\.?|median|variance|sd|"
    r"std\.? ?(dev\.?)?|stdev|standard deviation|minimum|maximum|difficulty"
    r"|(%|percent|proportion) correct)( scores?)?:?"
    r"|points possible|max(imum)?\.? (points|marks?|scores?)|(gesamt)?durchschnitt|mittelwert|summe|gesamt"
    r"|moyenne( globale)?|promedio( general)?"
)
# These are also people's names and initials, so they count only next to another summary.
_DOUBTFUL = re.compile(r"min\.?|max\.?|n|m|count")
_KEY = re.compile(r"(answer )?key:?|correct answers?|solutions?")
_EDGE_ROWS = 12


def keep_people(table: Table) -> dict[str, str]:
    """Remove the other rows from the table, with a note. Returns the cells of a key row, by column."""
    columns = table.columns
    filled = sum(column.filled.astype(np.int16) for column in columns) + np.zeros(1, dtype=np.int16)
    used = np.flatnonzero(filled)
    keep = np.ones(len(filled), dtype=bool)
    key: dict[str, str] = {}
    dropped = []
    for edge in (used[::-1][:_EDGE_ROWS], used[:3]):
        pending = []
        for row in edge[keep[edge]]:
            cells = [column.cell(row) for column in columns]
            owner, first = next((column, cell) for column, cell in zip(columns, cells, strict=True) if cell)
            if _DOUBTFUL.fullmatch(fold(first)):
                pending.append((row, first))
                continue
            if not _stands_alone(owner, row):
                break
            if _KEY.fullmatch(fold(first)):
                key = {column.name: cell for column, cell in zip(columns, cells, strict=True) if cell != first}
                keep[row] = False
                table.notices.append(note("key_row", f"The row “{first}” holds the answer key, and is not a person."))
                continue
            if not _SUMMARY.fullmatch(fold(first)) and not (filled[row] <= 2 and _is_remark(owner, cells)):
                break
            for other, label in (*pending, (row, first)):
                keep[other] = False
                dropped.append(label)
            pending = []
    people = np.flatnonzero(keep & (filled > 0))
    if summary := _unlabelled_summary(columns, people):
        keep[people[-1]] = False
        text = f"Left out the last row, which holds the {summary} of the rows above it."
        table.notices.append(note("rows_left_out", text))
    if dropped:
        text = f"Left out {counted(len(dropped), 'row')} with no person: {quoted(dropped)}."
        table.notices.append(note("rows_left_out", text))

    echoes = [column for column in columns if column.name in column.words]
    if len(echoes) > max(1, len(columns) / 2):
        again = np.all([column.codes == column.words.index(column.name) for column in echoes], axis=0)
        # A ticked box also repeats its header, but its column holds nothing else.
        if again.any() and all(column.variety > 1 for column in echoes):
            keep &= ~again
            text = f"Left out {counted(int(again.sum()), 'row')} that only repeat the header."
            table.notices.append(note("rows_left_out", text))

    # Empty rows between people stay, as people without answers; those around a summary are spacing.
    if not keep.all():
        people = np.flatnonzero(keep & (filled > 0))
        rows = np.flatnonzero(keep)
        rows = rows[(rows >= people[0]) & (rows <= people[-1])] if len(people) else people
        table.take(rows)
    return key


def keep_where(table: Table, where: Mapping[str, str]) -> None:
    """Keep the rows that have these values, or value labels, in these columns."""
    for name, value in where.items():
        column = find(table.columns, name)
        codes, labels = column.categories()
        shown = [column.value_labels.get(to_number(label), label) for label in labels]  # type: ignore[arg-type]
        wanted = [fold(value) in (fold(label), fold(text)) for label, text in zip(labels, shown, strict=True)]
        rows = np.flatnonzero(np.array([*wanted, False])[codes])
        if not len(rows):
            raise InputError(f"No row has “{value}” in “{column.label}”. Its values are {quoted(shown)}.")
        table.take(rows)
        text = f"Kept the {counted(len(rows), 'row')} of {len(codes):,} where “{column.label}” is “{value}”."
        statement = f"Of {len(codes):,} rows, we took the {len(rows):,} in which “{column.label}” was “{value}”."
        table.notices.append(replace(note("rows_chosen", text), statement=statement))


def _stands_alone(column: Column, row: int) -> bool:
    """Whether the cell is a word that is not one of the column's answers, as "Average" can be."""
    if column.codes is None or column.codes[row] < 0:
        return False
    return (column.codes == column.codes[row]).sum() == 1 and not set(map(fold, column.words)) & {"good", "poor"}


def _unlabelled_summary(columns: list[Column], rows: np.ndarray) -> str | None:
    """Whether the last row holds the columns' means or sums, which no person could have given."""
    if len(rows) < 6:
        return None
    numeric = [column for column in columns if not np.isnan(column.numbers[rows[-1]])]
    # A summary has values that nobody else has, and looking for those first is cheap.
    if 2 * sum((column.numbers == column.numbers[rows[-1]]).sum() == 1 for column in numeric) <= max(len(numeric), 2):
        return None
    above = np.array([column.numbers[rows[:-1]] for column in numeric])
    last = np.array([column.numbers[rows[-1]] for column in numeric])
    sums = np.nansum(above, axis=1)
    means = sums / np.maximum((~np.isnan(above)).sum(axis=1), 1)
    rounding = np.minimum(0.051, np.ptp(np.nan_to_num(above), axis=1) / 20)
    made = {"means": means, "sums": sums}
    return next((name for name, values in made.items() if (np.abs(values - last) <= rounding).mean() > 0.75), None)


def _is_remark(column: Column, cells: list[str]) -> bool:
    words = [cell for cell in cells if cell]
    among_numbers = (~np.isnan(column.numbers)).sum() > len(column.words)
    return len(words) < len(cells) and all(map(is_word, words)) and (among_numbers or words[0].count(" ") > 3)
