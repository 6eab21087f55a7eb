"""The scored data: every row and column of the file as it was, and then each scale's score."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

import core
from core.data.cells import Cells, as_text
from core.data.scoring import keyed_scores
from core.people.selection import origin_of
from core.results.analysis import run
from core.runtime.progress import steps
from dashboard.words.numbers import percent
from dashboard.words.people import reasons
from dashboard.work.history import History
from dashboard.work.work import WHOLE_FILE, Work

Column = tuple[str, np.ndarray]
NOT_READ = "left out when the file was read"


def scored(reading: core.Responses, work: Work) -> pd.DataFrame:
    """After the scores come their bands, and each item that counts as other than its cell says, as it counts."""
    if reading.scores is None:
        raise core.InputError(
            "Scored data need each person's answers, and the data are a matrix. Load the item scores."
        )
    data = work.described(reading)
    explored = work.parts(data)[0]
    scales = _scales_to_score(work)
    bands = [_bands(history, work, explored, data) for history in steps(scales)]
    added: list[Column] = []
    for history, table in zip(scales, bands, strict=True):
        added.append((f"{work.scoring.kind.capitalize()} of {history.name}", table["score"].to_numpy()))
        if "result" in table:
            added.append((f"Result of {history.name}", table["result"].to_numpy()))
            added.append((f"Too near to call in {history.name}", _yes_or_no(table["too_near"].to_numpy(dtype=bool))))
    if work.people.in_force:
        added.append(("Excluded because", exclusion_reasons(data, work)))
    if work.holdout:
        added.append(("Held out", _yes_or_no(_is_held_out(data, work))))
    for history, table in zip(scales, bands, strict=True):
        added.append((f"Answered of {history.name}", table["answered"].to_numpy()))
        for end in ("low", "high"):
            name = f"{end.capitalize()} end of the {percent(work.level)} band of {history.name}"
            added.append((name, table[end].to_numpy()))
    added += _rescored_items(data, work, scales)
    return _beside_the_file(data, added)


def _scales_to_score(work: Work) -> list[History]:
    """The table of scales, and all the items too if the user is writing those up as one."""
    is_pooled = work.history.name == WHOLE_FILE and not work.write_up.all_scales
    return [*work.listed, *([work.history] if is_pooled and work.history not in work.listed else [])]


def _bands(history: History, work: Work, explored: core.Responses, data: core.Responses) -> pd.DataFrame:
    analysis = run(explored, history.scale, history.baseline, work.options, ())
    try:
        table = core.score_bands(analysis, work.level, kind=work.scoring.kind, least=work.scoring.least, data=data)
        if mark := history.pass_mark:
            found = core.pass_list(
                analysis, mark.mark, work.level, cut_is_share=mark.is_share, least=work.scoring.least, data=data
            )
            if found.results is not None:
                table = table.assign(**{name: found.results[name].to_numpy() for name in ("result", "too_near")})
        return table
    except core.InputError as error:
        raise core.InputError(f"{history.name} cannot be scored. {error}") from None


def exclusion_reasons(data: core.Responses, work: Work) -> np.ndarray:
    """In a retest with a row for each occasion, a person who is out at the first is out at all."""
    of_rows_read = np.asarray(reasons(work.people.kept(data, work.keys.reverse)), dtype=object)
    found = of_rows_read[origin_of(data).rows_read]  # the data may themselves be a selection, made in Python
    if not (work.retest.id and work.retest.occasion):
        return found
    ids = data.texts(work.retest.id)
    counted = {person for part in work.parts(data) if part for person in part.texts(work.retest.id)}
    of_person = {person: reason for person, reason in zip(ids, found, strict=True) if reason and person not in counted}
    return np.array([reason or of_person.get(person, "") for person, reason in zip(ids, found, strict=True)], object)


def _is_held_out(data: core.Responses, work: Work) -> np.ndarray:
    """In a retest with a row for each occasion, a person's later rows are held out with their first."""
    held_out = work.parts(replace(data, labels_of_rows=None))[1]  # whose index is then each person's place
    assert held_out
    if work.retest.id and work.retest.occasion:
        return np.isin(data.texts(work.retest.id), held_out.texts(work.retest.id))
    return np.isin(np.arange(data.n), held_out.index)


def _yes_or_no(truths: np.ndarray) -> np.ndarray:
    return np.where(truths, "yes", "no").astype(object)


def _rescored_items(data: core.Responses, work: Work, scales: list[History]) -> Iterator[Column]:
    rows = np.arange(data.n)
    keys = work.keys
    items = data.in_file_order(item for history in scales for item in history.scale.items)
    own_text = data.file or data.cells
    for item, scores in zip(items, keyed_scores(data, items, keys.reverse, rows, keys.answers).T, strict=True):
        if item in keys.reverse:
            yield f"{item} (reversed)", scores
        elif own_text and (item not in own_text or not _says(own_text, item, scores)):
            yield f"{item} (scored)", scores
    # So that the items still add up to the score where a scale from format 1 has a key of its own.
    for history in scales:
        scale = history.scale
        own = tuple(item for item in scale.items if (item in scale.reverse) != (item in keys.reverse))
        for item, scores in zip(own, keyed_scores(data, own, scale.reverse, rows, scale.answers).T, strict=True):
            yield f"{item} (as in {history.name})", scores


def _says(cells: Cells, item: str, scores: np.ndarray) -> bool:
    source = cells.source(item)
    numbers = source if source.dtype.kind in "iuf" else pd.to_numeric(as_text(source), errors="coerce")
    return np.array_equal(np.asarray(numbers, dtype=float), scores, equal_nan=True)


def _beside_the_file(data: core.Responses, added: list[Column]) -> pd.DataFrame:
    """Rows that were not read as people stay in their place. A file that was reshaped gets a row for each person."""
    if data.file:
        own = {name: _for_a_sheet(source) for name, source in data.file.sources.items()}
        rows = np.asarray(data.file.rows)
    else:
        own = {name: _for_a_sheet(_cells_of(data, name)) for name in data.headers}
        rows = np.arange(data.n)
    everyone = pd.RangeIndex(len(next(iter(own.values()))))
    columns = [pd.Series(cells, name=name) for name, cells in own.items()]
    taken = set(own)
    for name, values in added:
        while name in taken:  # as when a scored file is scored again
            name += " (new)"
        taken.add(name)
        columns.append(pd.Series(values, index=rows, name=name).reindex(everyone))
    table = pd.concat(columns, axis=1)
    if len(rows) < len(everyone):
        reason = table.get("Excluded because", pd.Series("", everyone, dtype=object))
        table["Excluded because"] = reason.where(everyone.isin(rows), NOT_READ)
    return table


def _cells_of(data: core.Responses, column: str) -> np.ndarray:
    if column in data.cells:
        return data.cells.source(column)
    if data.scores is not None and data.has_scores_in(column) and column not in data.identifiers:
        return data.scores[:, data.positions([column])[0]]
    return data.texts(column)


def _for_a_sheet(source: np.ndarray) -> np.ndarray:
    """Numbers, if they print as the cells stood and a spreadsheet keeps all their digits; or else the text."""
    texts = as_text(source)
    try:
        numbers = np.where(texts == "", "nan", texts).astype(float)
    except ValueError:
        return texts
    distinct = pd.unique(texts[texts != ""])
    return numbers if all(f"{float(text):.15g}" == text and np.isfinite(float(text)) for text in distinct) else texts
