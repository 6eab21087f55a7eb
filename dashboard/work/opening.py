"""From a file, and perhaps a codebook, to work."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from core import Analysis, Codebook, InputError, Responses, analyze
from core.data.codebook import NO_CODEBOOK
from core.reading import inspect
from core.reading.cells import fold
from core.reading.reader import answered_by
from core.results.items import pool_of
from dashboard.work import questionnaire
from dashboard.work.codebooks import with_codebook
from dashboard.work.dataset import Dataset, Source
from dashboard.work.work import WHOLE_FILE, Work

LEAST_SHARE_OF_ITEMS = 0.8  # for a file to count as another study with the same questionnaire
# With any of these, a questionnaire is written up as one scale of all its items.
_ABOUT_THE_POOL = ("add", "weights", "correlate", "parcels", "factors")


def opened(source: Source, book: Codebook = NO_CODEBOOK) -> tuple[Dataset, Work]:
    """Raises `InputError` with the reader's question, if the codebook does not answer it."""
    reading = answered_by(book, inspect(source.content, source.choices, name=source.name), source.content)
    if reading.responses is None:
        assert reading.question
        raise InputError(reading.question.text, flag=reading.question.flag)
    loaded = Dataset(replace(source, choices=reading.choices), reading.responses, reading)
    return loaded, started(loaded, book)


def started(loaded: Dataset, book: Codebook = NO_CODEBOOK) -> Work:
    work = Work.start(loaded.responses)
    return as_new(with_codebook(work, loaded.responses, book)) if book else work


def of_analysis(analysis: Analysis, name: str | None = None) -> tuple[Dataset, Work]:
    loaded = Dataset(Source(kind="frame", name=name or analysis.data.name), analysis.data)
    return loaded, with_subscales_as_scales(Work.of(analysis), analysis.data)


def with_subscales_as_scales(work: Work, data: Responses) -> Work:
    """If the one scale is a total, so that it has scales to follow."""
    if not work.history.is_total:
        return work
    work = work.replacing(work.history.name, replace(work.history, name=questionnaire.TOTAL))
    return questionnaire.with_total_following(work, data, questionnaire.TOTAL).about(questionnaire.TOTAL)


def as_new(work: Work) -> Work:
    """Work that starts as it now stands: a codebook that comes with the file is no revision of it."""
    scales = (
        replace(each, steps=(replace(each.steps[0], scale=each.scale),), position=0, pinned=0) for each in work.scales
    )
    return replace(work, scales=tuple(scales))


def as_analysed(work: Work, data: Responses, **keywords: Any) -> tuple[Work, Analysis]:
    """The work with the scale that these keywords of `analyze` describe, and that scale's analysis, without estimates.

    Unless they name the items, they are of all the items, and the other scales stay. Of the options, only those that
    bear on the scale are heeded: the seed, and the columns that say how people were sampled.
    """
    design = {data.column(str(name)) for key in ("cluster", "people_weights") if (name := keywords.pop(key, None))}
    named = keywords.get("items") is not None or bool(keywords.get("subscales"))
    first = work.scales[0]
    if not named:
        keywords["items"] = [item for item in first.scale.items if item not in design]
    # Only now are the items known, and so which of the codebook's directions apply.
    plan = analyze(data, only=(), **keywords)
    pool = set(pool_of(plan))
    if by_codebook := pool.intersection(work.keys.reverse):
        keywords["reverse"] = [*plan.scale.reverse, *by_codebook]
        plan = analyze(data, only=(), **keywords)
    if both := design & pool:
        raise InputError(f"“{data.label(min(both))}” says how people were sampled, so it cannot be an item too.")
    if named:
        return replace(work, scales=Work.of(plan).scales, active=0), plan

    work = work.keyed(dict.fromkeys(plan.scale.reverse, True), "").marked(dict(plan.scale.answers), "")
    dropped = set(first.scale.items) - set(plan.items)
    unsure = set(first.pool).difference(pool, design)
    scales = [replace(Work.of(plan, first.name).history, pool=data.in_file_order(pool | unsure))]
    for history in as_new(work).scales[1:]:
        scales.append(history.revised(history.with_only(set(history.scale.items) - dropped), "The revision"))
    work = replace(work, scales=tuple(scales), active=0)
    if first.name != WHOLE_FILE or not work.has_several_scales:
        return work, plan
    if any(keywords.get(name) is not None for name in _ABOUT_THE_POOL):
        return work.about(first.name), plan
    # Dropping an item revises its own scale, and does not make the pool one.
    return work.replacing(first.name, as_new(work).history), plan


def fits(book: Codebook, headers: Iterable[str]) -> bool:
    known = set(map(fold, headers))
    items = [fold(entry.column) for entry in book if entry.is_item]
    return len(known.intersection(items)) >= max(LEAST_SHARE_OF_ITEMS * len(items), 2)
