"""From a table with people in it to their scores."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.common.errors import InputError
from core.common.phrases import counted
from core.data.responses import Responses
from core.reading.choices import Choices
from core.reading.names import find_blocks
from core.reading.notices import note
from core.reading.proposing import messages
from core.reading.proposing.companions import can_group, codes_for, find_identifiers
from core.reading.proposing.detection import OTHER_FORMAT, find_non_items, why_unscored
from core.reading.proposing.evidence import TICKS_OR_RANKS, UNSURE
from core.reading.proposing.ranges import Range, genuine_values, into_scales, scale_ranges, suspected_codes
from core.reading.proposing.roles import TICK_BOX
from core.reading.proposing.selection import chosen_items, detected_items
from core.reading.record import Reading
from core.reading.scoring.answers import score_answers, without_codes
from core.reading.scoring.keys import options_and_key
from core.reading.scoring.scored import Answers
from core.reading.table import Column, Table, find
from core.reading.tidying.copies import IMPUTATION, copied_rows, describe_imputations, find_imputations
from core.reading.tidying.repeats import describe_repeats, find_repeats
from core.reading.tidying.rows import keep_people, keep_where
from core.reading.tidying.shapes import counted_rows, widen
from core.runtime.progress import checkpoint

NOT_CHOSEN = "not chosen"


def with_people(reading: Reading, table: Table) -> Reading:
    """The reading with its responses, or with a problem and all that was learned before it."""
    choices = reading.choices
    if not any(column.variety for column in table.columns):
        raise InputError("There are no answers below the header. Check the header rows, or choose another file.")
    key_row = keep_people(table)
    table.notices += filter(None, [table.platform])
    keep_where(table, choices.where or {})
    imputation = find_imputations(table.columns)
    if imputation:
        table.notices.append(describe_imputations(imputation))
    long_items: list[str] = []
    if choices.long:
        long_items, repeats = widen(table, choices.long, choices.repeats)
        reading = replace(reading, repeats=repeats)
    counts = find(table.columns, choices.counts) if choices.counts is not None else None
    columns = [without_codes(column, codes_for(column, choices)) for column in table.columns if column is not counts]
    checkpoint(0.8)
    answers = score_answers(columns, choices, key_row)
    settled = {imputation.name: IMPUTATION} if imputation else {}
    settled |= {find(table.columns, name).name: "chooses the rows" for name in choices.where or () if not choices.long}

    waiting = set(answers.waiting)
    reasons = {c.name: why_unscored(c, answers, waiting) for c in columns if c.name not in answers.scored}
    if choices.long:
        reasons |= {name: "describes the person" for name in answers.scored if name not in long_items}
    else:
        reasons |= find_non_items(answers, settled)
    reading = replace(
        reading,
        left_out={column.name: reasons[column.name] for column in columns if column.name in reasons},
        word_sets=tuple(answers.word_sets),
        multiple_choice=answers.multiple_choice,
        key=answers.key,
    )
    checkpoint(0.9)
    try:
        return _with_scores(reading, table, columns, answers, counts)
    except InputError as error:
        return reading.asking(error)


def _with_scores(
    reading: Reading, table: Table, columns: list[Column], answers: Answers, counts: Column | None
) -> Reading:
    choices, scored = reading.choices, answers.scored
    detected = [name for name in scored if name not in reading.left_out]
    items = chosen_items(reading, columns, answers) if choices.items else detected_items(reading, columns, answers)
    chosen = set(items)
    blocks = find_blocks(
        {name: column.stem for name, column in scored.items() if name in chosen or _may_be_item(reading, name)}
    )
    blocks = _without_numbering(blocks, scored)
    scaled = [
        column for name, column in scored.items() if name in chosen or reading.left_out.get(name) in (None, UNSURE)
    ]
    numeric = into_scales([column for column in scaled if column.name not in answers.ranges], blocks)
    suspects = suspected_codes(
        [kept for scale in numeric if (kept := [column for column in scale if column.name in chosen])],
        choices.scale_range,
    )
    scores = np.column_stack([column.numbers for column in scored.values()])
    in_items = np.array([name in chosen for name in scored])
    answered = np.any([scored[name].filled for name in items], axis=0)

    notices = table.notices + messages.left_out(reading, columns, chosen) + messages.codings(reading, answers, chosen)
    notices += messages.suspects(suspects, choices, [scored[name] for name in items])
    notices += messages.doubts(reading, answers, columns, items)
    ranges = _ranges(answers, blocks, scaled, choices)
    if choices.blanks_wrong:
        blanks = np.isnan(scores) & answered[:, None] & (in_items | np.isin(list(scored), detected))
        scores[blanks] = 0
        for name in np.array(list(scored), dtype=object)[blanks.any(axis=0)]:
            ranges[name] = (min(ranges[name][0], 0.0), ranges[name][1])
        notices.append(note("blanks_wrong", f"Scored {counted(int(blanks[:, in_items].sum()), 'blank')} as wrong (0)."))

    rows, repeats, kept_rows = None, reading.repeats, np.arange(0)
    if counts is not None:
        if (answered & ~counts.filled).any():
            raise InputError(f"Some rows have answers but no count in “{counts.name}”. Fill it in, with 0 for nobody.")
        rows = counted_rows(counts, len(scored))
    elif not choices.long:
        repeats, kept_rows = find_repeats(
            [c for c in columns if c.name not in chosen], answered, choices.repeats, table.person
        )
        rows = kept_rows if choices.repeats else None
    stacked = any(notice.code == "stacked_imputations" for notice in notices)
    if repeats and not choices.repeats and answered[kept_rows].sum() == answered.sum():
        pass  # Only empty rows repeat a person, as at events without this questionnaire.
    elif repeats and (choices.repeats or not stacked):
        notices.append(describe_repeats(repeats, choices.repeats, len(scores)))
    elif counts is None and not stacked:
        notices += copied_rows(scores[:20_000, in_items])
    if (people := int(answered.sum() if rows is None else answered[rows].sum())) < 2:
        raise InputError(f"Reliability needs at least two people with answers, and these data have {people}. Add rows.")

    in_blocks = {name for names in blocks.values() for name in names if name not in reading.left_out}
    options, key = options_and_key(answers)
    responses = Responses(
        name=reading.name,
        columns=tuple(scored),
        items=tuple(items),
        n=len(scores),
        scores=scores,
        labels={column.name: column.label for column in columns if column.label != column.name},
        descriptions={column.name: column.description for column in columns if column.description},
        ranges=ranges,
        groups={
            column.name: column.texts()
            for column in columns
            if column.name not in chosen and column.name not in in_blocks and can_group(column)
        },
        identifiers=find_identifiers([column for column in columns if column.name not in chosen], reading, repeats),
        blocks=blocks,
        options=options,
        key=key,
        notices=tuple(notices),
    )
    left_out = {c.name: reading.left_out.get(c.name, NOT_CHOSEN) for c in columns if c.name not in chosen}
    responses = responses if rows is None else responses.take(rows)
    return replace(reading, responses=responses, left_out=left_out, suspected_codes=suspects, repeats=repeats)


def _without_numbering(blocks: dict[str, tuple[str, ...]], scored: dict[str, Column]) -> dict[str, tuple[str, ...]]:
    """Beside grids Q4_1, Q4_2, ..., single questions Q1, Q2, ... are no scale unless they share their answers."""
    grids = {stem.rstrip("0123456789") for stem in blocks if stem[-1].isdigit()}

    def differ(names: tuple[str, ...]) -> bool:
        tops = [genuine_values(scored[name].values)[-1] for name in names]
        return max(map(tops.count, tops)) < 0.7 * len(tops)

    return {stem: names for stem, names in blocks.items() if stem not in grids or not differ(names)}


def _may_be_item(reading: Reading, name: str) -> bool:
    return reading.left_out.get(name) in (None, TICK_BOX, OTHER_FORMAT, TICKS_OR_RANKS)


def _ranges(
    answers: Answers, blocks: dict[str, tuple[str, ...]], scaled: Sequence[Column], choices: Choices
) -> dict[str, Range]:
    names = {column.name for column in scaled}
    related = names.union(*blocks.values())
    numeric = [column for name, column in answers.scored.items() if name not in answers.ranges]
    scales = into_scales([column for column in numeric if column.name in related], blocks)
    ranges = dict(answers.ranges)
    largest = max(scales, key=len, default=[])
    for scale in scales:
        # One or two columns show too little of a range, so they are judged in the company of the largest scale.
        spans = scale_ranges(scale if len(scale) > 2 or scale is largest else scale + largest)
        ranges |= {column.name: spans[column.name] for column in scale}
    for column in numeric:
        if column.name not in related:
            ranges |= scale_ranges([column])
    return ranges | dict.fromkeys(names, choices.scale_range) if choices.scale_range else ranges
