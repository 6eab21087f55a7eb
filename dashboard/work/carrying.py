"""The work on a new reading of the same file. The scales are the user's by now, so only new columns are proposed."""

from contextlib import suppress
from dataclasses import replace

from core import InputError, Options, Responses
from core.results.api import resolve_options
from dashboard.work import questionnaire
from dashboard.work.history import History
from dashboard.work.work import WHOLE_FILE, Holdout, Work


def carried_to(work: Work, reading: Responses, earlier: Responses) -> Work:
    """A scale that has lost all its columns is left behind."""
    data = work.described(reading)
    before = work.described(earlier)
    people = work.people.carried_to(data, same_rows=data.index.equals(before.index))
    options = _options_for(work.options, people.kept(data))
    usable = set(data.columns) - options.design_columns
    proposed = _within(Work.start(data).scales, usable, data)
    scales = _within(work.scales, usable, data)
    is_untouched = work.scales == Work.start(before).scales
    if not scales or (is_untouched and data.columns != before.columns):
        scales = proposed
    names = [each.name for each in scales]
    moved = replace(
        work,
        scales=scales,
        active=names.index(work.history.name) if work.history.name in names else 0,
        people=people,
        retest=work.retest.kept_for(data),
        options=options,
        group=work.group if work.group in data.headers else None,
        holdout=_holdout_for(work, data, before),
    )
    if scales is not proposed:
        moved = _with_new_columns(moved, data, proposed, usable - set(before.columns))
    return questionnaire.tidied(moved, data)


def _within(scales: tuple[History, ...], columns: set[str], data: Responses) -> tuple[History, ...]:
    pools = [data.in_file_order(columns.intersection(each.pool)) for each in scales]
    return tuple(each.on(pool).unmarked(data) for each, pool in zip(scales, pools, strict=True) if pool)


def _with_new_columns(work: Work, data: Responses, proposed: tuple[History, ...], new: set[str]) -> Work:
    """They join the scale of the name that the reader gives them. A block of new columns alone is a new scale."""
    active = work.active
    for block in proposed:
        joining = new.intersection(block.scale.items)
        if not joining:
            continue
        names = [each.name for each in work.scales]
        is_the_one_scale = len(proposed) == len(names) == 1
        if block.name in names or is_the_one_scale:
            own = work.scales[0] if is_the_one_scale else work.named(block.name)
            work = work.replacing(own.name, own.on(data.in_file_order(joining.union(own.pool))))
        elif new.issuperset(block.pool) and block.name != WHOLE_FILE:
            work = work.adding(block)
    return replace(work, active=active)


def _holdout_for(work: Work, data: Responses, before: Responses) -> Holdout | None:
    holdout = work.holdout
    if not holdout or data.fingerprint == before.fingerprint:
        return holdout
    # With other rows, the same seed picks other people, some of whom have been seen.
    late = holdout.late or (data.n != before.n and work.is_revised)
    cluster = holdout.cluster if holdout.cluster in data.headers else ""
    return replace(holdout, late=late, reading=holdout.reading + 1, cluster=cluster)


def _options_for(options: Options, data: Responses) -> Options:
    """Less what these data cannot serve."""
    order = tuple(filter(data.has_scores_in, options.proctor_order))
    kept = replace(options, proctor_order=order, cluster="", people_weights="")
    for name in ("cluster", "people_weights"):
        with suppress(InputError):
            kept = resolve_options(data, kept.to_dict() | {name: getattr(options, name)})
    return kept
