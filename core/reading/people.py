"""From a table with people in it to their scores."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from core.common.errors import InputError
from core.common.notice import Notice
from core.common.phrases import counted
from core.data.responses import Responses
from core.reading.choices import Choices
from core.reading.notices import note
from core.reading.proposing import messages
from core.reading.proposing.codes import Range, spared_codes, suspected_codes
from core.reading.proposing.companions import can_group, find_identifiers, markable_options
from core.reading.proposing.items import UNSURE, Proposal, propose
from core.reading.proposing.profiles import Profile, profiles_of
from core.reading.proposing.ranges import find_ranges, into_scales
from core.reading.proposing.selection import chosen_items, proposed_items
from core.reading.record import Reading, Repeats
from core.reading.scoring.answers import score_answers, without_codes
from core.reading.scoring.keys import options_and_key
from core.reading.scoring.scored import Answers
from core.reading.table import Column, Table, find
from core.reading.tidying.copies import IMPUTATION, copied_rows, describe_imputations, find_imputations
from core.reading.tidying.repeats import describe_repeats, find_occasion, find_repeats
from core.reading.tidying.rows import keep_people, keep_where
from core.reading.tidying.shapes import counted_rows, widen
from core.reading.tidying.transposing import people_in_columns
from core.runtime.progress import checkpoint

NOT_CHOSEN = "not chosen"


@dataclass(frozen=True, kw_only=True)
class _Scored:
    """A tidy table, with its scores and what is proposed for them.

    `columns` are without the missing codes, except those `spared`, and without the column of `counts`. `profiles` are
    of all the file's people, also those whom `where` leaves out.
    """

    table: Table
    columns: list[Column]
    spared: Mapping[str, Sequence[float]]
    counts: Column | None
    answers: Answers
    profiles: list[Profile]
    proposal: Proposal


def with_people(reading: Reading, table: Table) -> Reading:
    """The reading with its responses, or with a problem and all that was learned before it."""
    choices = reading.choices
    if not any(column.variety for column in table.columns):
        raise InputError("There are no answers below the header. Check the header rows, or choose another file.")
    key_row = keep_people(table)
    table.notices += filter(None, [table.platform])
    everyone = copy(table)
    keep_where(table, choices.where or {})
    settled = (
        {} if choices.long else {find(table.columns, name).name: "chooses the rows" for name in choices.where or ()}
    )
    if imputation := find_imputations(table.columns, is_long=bool(choices.long)):
        table.notices.append(describe_imputations(imputation))
        settled[imputation.name] = IMPUTATION
    long_items = None
    if choices.long:
        long_items, repeats = widen(table, choices.long, choices.repeats)
        reading = replace(reading, repeats=repeats)

    counts = find(table.columns, choices.counts) if choices.counts is not None else None
    columns = [column for column in table.columns if column is not counts]
    spared = spared_codes(columns, choices.missing_codes)
    columns = [_without_codes(column, choices, spared) for column in columns]
    checkpoint(0.8)
    answers = score_answers(columns, choices, key_row)
    profiles = profiles_of(answers)
    proposal = propose(columns, answers, profiles, settled, long_items)
    if choices.where:
        profiles = _of_everyone(profiles, everyone, choices, spared, answers)
    reading = replace(
        reading,
        left_out=proposal.reasons,
        word_sets=tuple(answers.word_sets),
        multiple_choice=answers.multiple_choice,
        key=answers.key,
        options=markable_options(columns),
    )
    checkpoint(0.9)
    scored = _Scored(
        table=table,
        columns=columns,
        spared=spared,
        counts=counts,
        answers=answers,
        profiles=profiles,
        proposal=proposal,
    )
    try:
        return _with_responses(reading, scored)
    except InputError as error:
        return reading.asking(error)


def _without_codes(column: Column, choices: Choices, spared: Mapping[str, Sequence[float]]) -> Column:
    return without_codes(column, [code for code in choices.missing_codes if code not in spared.get(column.name, ())])


def _of_everyone(
    profiles: list[Profile], everyone: Table, choices: Choices, spared: Mapping[str, Sequence[float]], answers: Answers
) -> list[Profile]:
    """An item's range does not depend on who is left, so the answers of the others are added for finding it."""
    everyone.notices = []
    if choices.long:
        widen(everyone, choices.long, "first")
    others = score_answers([_without_codes(column, choices, spared) for column in everyone.columns], Choices(), {})
    widened = {}
    for name, column in answers.scored.items():
        if name in others.scored and name not in answers.ranges and name not in others.ranges:
            widened[name] = replace(column, numbers=np.append(column.numbers, others.scored[name].numbers))
    wider = profiles_of(replace(answers, scored=answers.scored | widened))
    return [new if new.name in widened else old for old, new in zip(profiles, wider, strict=True)]


def _with_responses(reading: Reading, scored: _Scored) -> Reading:
    choices = reading.choices
    columns = scored.columns
    answers = scored.answers
    proposal = scored.proposal
    select = chosen_items if choices.items else proposed_items
    items = select(reading, columns, answers, proposal)
    chosen = set(items)
    others = [column for column in columns if column.name not in chosen]
    scales = into_scales(scored.profiles, proposal, chosen)
    ranges, guessed = _ranges(scales, scored, choices, chosen)
    suspects = suspected_codes(_numeric_items(scales, answers, chosen), choices.scale_range)

    notices = _notices(reading, scored, items, suspects)
    scores = np.column_stack([column.numbers for column in answers.scored.values()])
    answered = np.any([answers.scored[name].filled for name in items], axis=0)
    if choices.blanks_wrong:
        notices.append(_score_blanks(scores, ranges, answered, scored, chosen))
    rows, repeats, about_rows = _rows(reading, scored, others, answered, items)
    people = int(answered.sum() if rows is None else answered[rows].sum())
    if people < 2:
        raise InputError(f"Reliability needs at least two people with answers, and these data have {people}. Add rows.")

    in_blocks = {name for names in proposal.blocks.values() for name in names}
    options, key = options_and_key(answers)
    responses = Responses(
        name=reading.name,
        columns=tuple(answers.scored),
        items=tuple(items),
        maybe_items=() if choices.items else proposal.maybe,
        n=len(scores),
        scores=scores,
        labels={column.name: column.label for column in columns if column.label != column.name},
        descriptions={column.name: column.description for column in columns if column.description},
        ranges=ranges,
        guessed_ranges=tuple(name for name in answers.scored if name in guessed),
        groups={column.name: column.texts() for column in others if column.name not in in_blocks and can_group(column)},
        identifiers=find_identifiers(others, reading, repeats),
        blocks=proposal.blocks,
        occasions=proposal.occasions,
        missing_codes=tuple(choices.missing_codes or ()),
        options=options,
        key=key,
        notices=(*notices, *about_rows),
    )
    return replace(
        reading,
        responses=responses if rows is None else responses.take(rows),
        left_out={column.name: reading.left_out.get(column.name, NOT_CHOSEN) for column in others},
        suspected_codes={code: sum(counts.values()) for code, counts in suspects.items()},
        repeats=repeats,
    )


def _ranges(
    scales: list[list[Profile]], scored: _Scored, choices: Choices, chosen: set[str]
) -> tuple[dict[str, Range], set[str]]:
    """Each column's range, and the columns for which it is a guess. The user's range is that of all the items."""
    ranges, guessed = find_ranges(scales, scored.answers)
    if not choices.scale_range:
        return ranges, guessed
    unsure = [name for name, reason in scored.proposal.reasons.items() if reason == UNSURE]
    stated = chosen.union(scored.proposal.items, unsure)
    return ranges | dict.fromkeys(stated, choices.scale_range), guessed - stated


def _numeric_items(scales: list[list[Profile]], answers: Answers, chosen: set[str]) -> list[list[Column]]:
    numeric = chosen - answers.ranges.keys()
    kept = ([answers.scored[each.name] for each in scale if each.name in numeric] for scale in scales)
    return [scale for scale in kept if scale]


def _notices(
    reading: Reading, scored: _Scored, items: list[str], suspects: Mapping[float, Mapping[str, int]]
) -> list[Notice]:
    choices = reading.choices
    columns = scored.columns
    answers = scored.answers
    notices = [
        *scored.table.notices,
        *messages.left_out(reading, columns, set(items)),
        *messages.codings(reading, answers, set(items)),
        *messages.codes_kept(scored.spared, columns),
        *messages.suspects(suspects, choices, [answers.scored[name] for name in items]),
    ]
    if choices.items:
        return notices
    if not choices.transpose and not choices.long:
        notices += filter(None, [people_in_columns(columns, items)])
    return notices + messages.doubts(reading, answers, columns, scored.proposal)


def _score_blanks(
    scores: np.ndarray, ranges: dict[str, Range], answered: np.ndarray, scored: _Scored, chosen: set[str]
) -> Notice:
    """Put 0 into `scores` where someone who answered anything left a question blank, and let `ranges` reach it."""
    names = np.array(list(scored.answers.scored), dtype=object)
    questions = chosen.union(scored.proposal.items)
    blanks = np.isnan(scores) & answered[:, None] & np.array([name in questions for name in names])
    scores[blanks] = 0
    for name in names[blanks.any(axis=0)]:
        ranges[name] = (min(ranges[name][0], 0.0), ranges[name][1])
    count = int(blanks[:, [name in chosen for name in names]].sum())
    return note("blanks_wrong", f"Scored {counted(count, 'blank')} as wrong (0).")


def _rows(
    reading: Reading, scored: _Scored, others: list[Column], answered: np.ndarray, items: list[str]
) -> tuple[np.ndarray | None, Repeats | None, list[Notice]]:
    """The rows that are people (None for all, each once), who appears more than once, and what to say of that."""
    choices = reading.choices
    counts = scored.counts
    if counts is not None:
        if (answered & ~counts.filled).any():
            raise InputError(f"Some rows have answers but no count in “{counts.name}”. Fill it in, with 0 for nobody.")
        return counted_rows(counts, len(scored.answers.scored)), None, []
    repeats = reading.repeats
    kept = None
    if not choices.long:
        repeats, kept = find_repeats(others, answered, choices.repeats, scored.table.person)
    if choices.repeats and repeats:
        return kept, repeats, [describe_repeats(repeats, choices.repeats, len(answered))]
    if any(notice.code == "stacked_imputations" for notice in scored.table.notices):
        return None, repeats, []
    if repeats is None:
        return None, None, copied_rows([scored.answers.scored[name] for name in items])
    if answered[kept].sum() == answered.sum():
        return None, repeats, []  # Only empty rows repeat a person, as at events without this questionnaire.
    occasion = find_occasion(scored.columns, repeats)
    return None, repeats, [describe_repeats(repeats, None, len(answered), occasion)]
