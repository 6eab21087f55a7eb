"""Rows that are not people: averages, remarks, answer keys, the header once more, and other tables."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from core.common.errors import InputError
from core.common.phrases import counted, quoted
from core.data.cells import as_text
from core.reading.cells import fold, is_word, tidy, to_number
from core.reading.notices import doubt, note
from core.reading.proposing.roles import identity_rank
from core.reading.scoring.options import may_be_an_option
from core.reading.scoring.versions import keys_of_rows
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
_KEY = re.compile(
    r"(?:(?:answer )?key|correct answers?|solutions?)"
    r"(?:(?:[ _-]+|(?=\d))(?:version |form )?\(?(?P<version>\w\d?)\)?)?:?"
)
_EDGE_ROWS = 12
_MOST_KEYS = 8
# A header names at least so many columns of numbers.
_FEWEST_NAMES = 3


def keep_people(table: Table) -> dict[str, str]:
    """Remove the other rows from the table, with a note. Returns the key that its key rows give, by column."""
    filled = sum(column.filled.astype(np.int16) for column in table.columns) + np.zeros(1, dtype=np.int16)
    keep = np.ones(len(filled), dtype=bool)
    _drop_further_tables(table, filled, keep)
    keys = _take_keys(table, filled, keep)
    _drop_summaries(table, filled, keep)
    people = np.flatnonzero(keep & (filled > 0))
    if summary := _unlabelled_summary(table.columns, people):
        keep[people[-1]] = False
        text = f"Left out the last row, which holds the {summary} of the rows above it."
        table.notices.append(note("rows_left_out", text))
    _drop_repeated_headers(table, keep)

    # Empty rows between people stay, as people without answers; those around a summary are spacing.
    if not keep.all():
        people = np.flatnonzero(keep & (filled > 0))
        rows = np.flatnonzero(keep)
        rows = rows[(rows >= people[0]) & (rows <= people[-1])] if len(people) else people
        table.take(rows)
    return keys_of_rows(table.columns, keys)


def _drop_further_tables(table: Table, filled: np.ndarray, keep: np.ndarray) -> None:
    """After an empty row, a lone cell is a title, and a new header begins another table."""
    used = np.flatnonzero(filled)
    starts = used[1:][np.diff(used) > 1]
    if not len(starts):
        return
    # The table's kinds of column are those above the first gap.
    numeric = [c for c in table.columns if 2 * (~np.isnan(c.numbers[: starts[0]])).sum() > c.filled[: starts[0]].sum()]
    worded = [column for column in numeric if column.codes is not None]
    titles = {}
    for start in starts[:100].tolist():
        below = used[np.searchsorted(used, start) :][:2].tolist()
        cells = [column.cell(start) for column in table.columns]
        has_title = filled[start] == 1 and len(below) == 2 and filled[below[1]] > 2 and is_word(max(cells))
        header = below[1] if has_title else start
        names = {column.cell(header) for column in worded if is_word(column.cell(header))}
        has_header = len(names - {column.header for column in worded}) >= max(_FEWEST_NAMES, filled[header] / 2)
        if has_header or _begins_tallies(table, start):
            keep[start:] = False
            text = (
                f"Left out {counted(int((used >= start).sum()), 'row')} from {quoted([next(filter(None, cells))])} on, "
                "as another table begins there. To read that one, give it a sheet of its own."
            )
            table.notices.append(doubt("further_table", text))
            break
        if has_title and " " in max(cells) and len(numeric) > 2:
            titles[start] = max(cells)
    if titles:
        keep[list(titles)] = False
        text = f"Left out the titles {quoted(titles.values())}. The rows above and below them are read as one table."
        table.notices.append(note("rows_left_out", text))


def _begins_tallies(table: Table, row: int) -> bool:
    """Whether most of a row's cells are numbers of a new kind: under words only, or beyond all the numbers above."""
    cells = [column for column in table.columns if column.filled[row] and column.filled[:row].sum() >= 10]
    new = sum(column.numbers[row] > 1.5 * np.fmax.reduce(column.numbers[:row], initial=0) for column in cells)
    return new >= max(_FEWEST_NAMES, 0.6 * len(cells))


def _take_keys(table: Table, filled: np.ndarray, keep: np.ndarray) -> list[tuple[str, dict[str, str]]]:
    """For each key row, the version that its label names, if any, and its cells by column.

    The label stands where the people have their ID or name, which may be any column.
    """
    used = np.flatnonzero(keep & (filled > 0))
    for owner in table.columns:
        if owner.codes is None or not re.search("key|correct|solution", "\n".join(owner.words), re.I):
            continue
        labels = {code: found for code, word in enumerate(owner.words) if (found := _KEY.fullmatch(fold(word)))}
        rows = [row for row in np.flatnonzero(np.isin(owner.codes, list(labels))).tolist() if keep[row]]
        at_edge = np.isin(rows, [*used[:3], *used[-_EDGE_ROWS:]]).any()
        if not 0 < len(rows) <= _MOST_KEYS or not at_edge or not _labels_keys(table, owner, rows):
            continue
        keep[rows] = False
        label = quoted(dict.fromkeys(map(owner.cell, rows)))
        text = f"The row {label} holds the answer key, and is not a person."
        if len(rows) > 1:
            text = f"The {len(rows)} rows {label} hold answer keys, and are not people."
        table.notices.append(note("key_row", text))
        return [((labels[owner.codes[row]]["version"] or "").upper(), _key_cells(table, owner, row)) for row in rows]
    return []


def _labels_keys(table: Table, owner: Column, rows: list[int]) -> bool:
    """ "Key" is also a surname, and may be an answer. A key has no ID of its own, unless that is all zeros or nines."""
    before = table.columns[: table.columns.index(owner)]
    if len(rows) == 1 and not any(column.filled[rows[0]] for column in before):
        return True
    if 2 * owner.variety <= owner.filled.sum() - len(rows) and owner.filled.sum() > len(rows):
        return False
    others = [column.cell(rows[0]) for column in table.columns if column is not owner and identity_rank(column)]
    return all(_KEY.fullmatch(fold(cell)) or not cell.strip("09") for cell in others) or owner.cell(rows[0]).isupper()


def _key_cells(table: Table, owner: Column, row: int) -> dict[str, str]:
    cells = {}
    for column in table.columns:
        text = tidy(as_text(column.as_it_stood()[row : row + 1])[0])
        if column is not owner and (column.filled[row] or may_be_an_option(text)):
            cells[column.name] = text
    return cells


def _drop_summaries(table: Table, filled: np.ndarray, keep: np.ndarray) -> None:
    """Labelled summaries and remarks, from either end of the table up to the first person."""
    columns = table.columns
    used = np.flatnonzero(keep & (filled > 0))
    dropped: list[str] = []
    for edge in (used[::-1][:_EDGE_ROWS], used[:3]):
        pending = {}
        for row in edge[keep[edge]]:
            cells = [column.cell(row) for column in columns]
            owner, first = next((column, cell) for column, cell in zip(columns, cells, strict=True) if cell)
            pending[row] = first
            if _DOUBTFUL.fullmatch(fold(first)):
                continue
            is_other = _SUMMARY.fullmatch(fold(first)) or (filled[row] <= 2 and _is_remark(owner, cells))
            if not is_other or not _stands_alone(owner, row):
                break
            keep[list(pending)] = False
            dropped += pending.values()
            pending = {}
    if dropped:
        text = f"Left out {counted(len(dropped), 'row')} with no person: {quoted(dropped)}."
        table.notices.append(note("rows_left_out", text))


def _drop_repeated_headers(table: Table, keep: np.ndarray) -> None:
    echoes = [column for column in table.columns if column.name in column.words]
    if len(echoes) <= max(1, len(table.columns) / 2):
        return
    again = np.all([column.codes == column.words.index(column.name) for column in echoes], axis=0)
    # A ticked box also repeats its header, but its column holds nothing else.
    if again.any() and all(column.variety > 1 for column in echoes):
        keep &= ~again
        text = f"Left out {counted(int(again.sum()), 'row')} that only repeat the header."
        table.notices.append(note("rows_left_out", text))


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
