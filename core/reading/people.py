"""From a table with people in it to their scores."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core import limits
from core.errors import InputError
from core.progress import checkpoint
from core.reading import messages
from core.reading.answers import Answers, score_answers, without_codes
from core.reading.cells import counted, number_text
from core.reading.choices import Choices
from core.reading.detection import OTHER_FORMAT, TICK_BOX, find_non_items, why_unscored
from core.reading.names import find_blocks
from core.reading.ranges import Range, into_scales, scale_ranges, suspected_codes
from core.reading.record import Reading
from core.reading.roles import COUNT, ID, certain_role
from core.reading.rows import keep_people
from core.reading.shapes import counted_rows, describe_repeats, find_repeats, long_columns, widen
from core.reading.table import Column, Table, find
from core.responses import Responses

_MOST_GROUPS = 30
NOT_CHOSEN = "not chosen"


def with_people(reading: Reading, table: Table) -> Reading:
    """The reading with its responses, or with a problem and all that was learned before it."""
    choices = reading.choices
    if not any(column.variety for column in table.columns):
        raise InputError("There are no answers below the header. Check the header rows, or choose another file.")
    key_row = keep_people(table)
    long_items: list[str] = []
    if choices.long:
        long_items, repeats = widen(table, choices.long, choices.repeats)
        reading = replace(reading, repeats=repeats)
    counts = find(table.columns, choices.counts) if choices.counts is not None else None
    columns = [
        column if certain_role(column) == ID else without_codes(column, choices.missing_codes)
        for column in table.columns
        if column is not counts
    ]
    checkpoint(0.8)
    answers = score_answers(columns, choices, key_row)

    waiting = set(answers.waiting)
    reasons = {c.name: why_unscored(c, answers, waiting) for c in columns if c.name not in answers.scored}
    if choices.long:
        reasons |= {name: "describes the person" for name in answers.scored if name not in long_items}
    else:
        reasons |= find_non_items(answers)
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
        return replace(reading, problem=str(error))


def _with_scores(
    reading: Reading, table: Table, columns: list[Column], answers: Answers, counts: Column | None
) -> Reading:
    choices, scored = reading.choices, answers.scored
    detected = [name for name in scored if name not in reading.left_out]
    items = _chosen_items(reading, columns, answers) if choices.items else _detected_items(reading, columns, answers)
    chosen = set(items)
    blocks = find_blocks(
        {name: column.stem for name, column in scored.items() if name in chosen or _may_be_item(reading, name)}
    )
    scaled = [column for name, column in scored.items() if name in chosen or name not in reading.left_out]
    numeric = into_scales([column for column in scaled if column.name not in answers.ranges], blocks)
    suspects = suspected_codes(
        [kept for scale in numeric if (kept := [column for column in scale if column.name in chosen])],
        choices.scale_range,
    )
    scores = np.column_stack([column.numbers for column in scored.values()])
    in_items = np.array([name in chosen for name in scored])
    answered = np.any([scored[name].filled for name in items], axis=0)

    warnings = table.warnings + messages.left_out(reading, columns, chosen) + messages.codings(reading, answers, chosen)
    warnings += messages.suspects(suspects, choices.scale_range)
    ranges = _ranges(answers, blocks, scaled, choices)
    if choices.blanks_wrong:
        blanks = np.isnan(scores) & answered[:, None] & (in_items | np.isin(list(scored), detected))
        scores[blanks] = 0
        for name in np.array(list(scored), dtype=object)[blanks.any(axis=0)]:
            ranges[name] = (min(ranges[name][0], 0.0), ranges[name][1])
        warnings.append(f"Scored {counted(int(blanks[:, in_items].sum()), 'blank')} as wrong (0).")

    rows, repeats = None, reading.repeats
    if counts is not None:
        if (answered & ~counts.filled).any():
            raise InputError(f"Some rows have answers but no count in “{counts.name}”. Fill it in, with 0 for nobody.")
        rows = counted_rows(counts, len(scored))
    elif not choices.long:
        repeats, kept_rows = find_repeats([c for c in columns if c.name not in chosen], answered, choices.repeats)
        rows = kept_rows if choices.repeats else None
    if repeats:
        warnings.append(describe_repeats(repeats, choices.repeats))
    if (people := int(answered.sum() if rows is None else answered[rows].sum())) < 2:
        raise InputError(f"Reliability needs at least two people with answers, and these data have {people}. Add rows.")

    in_blocks = {name for names in blocks.values() for name in names if name not in reading.left_out}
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
            column.name: _group_labels(column)
            for column in columns
            if column.name not in chosen and column.name not in in_blocks and 2 <= column.variety <= _MOST_GROUPS
        },
        blocks=blocks,
        warnings=tuple(warnings),
    )
    left_out = {c.name: reading.left_out.get(c.name, NOT_CHOSEN) for c in columns if c.name not in chosen}
    responses = responses if rows is None else responses.take(rows)
    return replace(reading, responses=responses, left_out=left_out, suspected_codes=suspects, repeats=repeats)


def _may_be_item(reading: Reading, name: str) -> bool:
    return reading.left_out.get(name) in (None, TICK_BOX, OTHER_FORMAT)


def _chosen_items(reading: Reading, columns: Sequence[Column], answers: Answers) -> list[str]:
    chosen = [find(columns, name).name for name in reading.choices.items or ()]
    _check_repeated_answers(reading)
    if waiting := [name for name in answers.waiting if name in chosen]:
        raise InputError(messages.waiting(answers, columns, waiting[0], reading.choices))
    for column in columns:
        if column.name in chosen and column.name not in answers.scored:
            raise InputError(messages.unscorable(column))
    limits.check_items(len(set(chosen)))
    return [name for name in answers.scored if name in chosen]


def _detected_items(reading: Reading, columns: Sequence[Column], answers: Answers) -> list[str]:
    """The columns that look like items, unless a result from them would mislead."""
    items = [name for name in answers.scored if name not in reading.left_out]
    choices = reading.choices
    _check_repeated_answers(reading)
    if answers.waiting and len(answers.waiting) >= len(items):
        raise InputError(messages.waiting(answers, columns, None, choices))
    if columns and not choices.long and choices.counts is None:
        if pair := long_columns(columns, items):
            raise InputError(
                f"This looks like long format, with one row for each “{pair[0]}” and “{pair[1]}”. Name its person, "
                "item and score columns (--long PERSON,ITEM,SCORE), or choose the items if each row is a person."
            )
        counts = [name for name, reason in reading.left_out.items() if reason == COUNT and name in answers.scored]
        if counts and items and _all_different([answers.scored[name] for name in items]):
            raise InputError(
                f"This looks like answer patterns, with the number of people in “{counts[0]}”. Name it as the column "
                f"of counts (--counts {counts[0]}), or choose the items if each row is one person."
            )
    if len(items) < 2:
        raise InputError(messages.too_few(reading, columns, items))
    limits.check_items(len(items))
    return items


def _check_repeated_answers(reading: Reading) -> None:
    if reading.repeats and not reading.choices.repeats:
        raise InputError(
            f"{counted(reading.repeats.people, 'person has', 'people have')} more than one answer to the same item. "
            "Keep the first or the last (--repeats), or check the person and item columns."
        )


def _all_different(columns: Sequence[Column]) -> bool:
    patterns = np.nan_to_num(np.column_stack([column.numbers[:2000] for column in columns]), nan=np.inf)
    return len(np.unique(patterns, axis=0)) > 0.9 * len(patterns)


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


def _group_labels(column: Column) -> np.ndarray:
    codes, labels = column.categories()
    named = {number_text(value): label for value, label in column.value_labels.items()}
    return np.array([named.get(label) or label for label in labels] + [""], dtype=object)[codes]
