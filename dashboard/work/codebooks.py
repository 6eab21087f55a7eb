"""The work's codebook, read and changed as one table.

Each fact is kept once. A scale's `History` has its items and their keys, as those are revised step by step;
`Work.codebook` has whatever else the user has said of a column; the reading has the rest.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from core import Codebook, Entry, InputError, Responses
from core.common.phrases import quoted
from core.reading.cells import fold, to_number
from core.reading.codebook.applying import applied, matched
from core.reading.codebook.proposal import codes_of, facts_of
from dashboard.work import questionnaire
from dashboard.work.work import WHOLE_FILE, Work


def codebook_in(work: Work, data: Responses, shown: Iterable[str] | None = None) -> Codebook:
    """Of all columns, to take away; or of those `shown`, with the reader's guesses about variables too.

    Only the items that are switched on count as items.
    """
    scales: dict[str, list[str]] = {}
    for history in work.scales_proper:
        for item in history.scale.items:
            scales.setdefault(item, []).append(history.name)
    keys = work.keys
    reverse = set(keys.reverse)
    answers = dict(keys.answers)
    entries = []
    for column in data.headers if shown is None else shown:
        facts = facts_of(data, column, with_guesses=column in scales or shown is not None)
        if column in answers:
            facts["key"] = answers[column]
        if column in scales:
            names = [name for name in scales[column] if name != WHOLE_FILE]
            facts |= {"role": "item", "scales": names, "reverse": column in reverse}
        entries.append(Entry(column, **facts))
    return Codebook(tuple(entries))


def with_codebook(work: Work, reading: Responses, book: Codebook) -> Work:
    """Take over every fact that this codebook states. If it names scales, those are the only ones."""
    book = matched(book, reading.headers, reading.labels)
    whole = applied(work.described(reading), book)  # which refuses a codebook that does not fit
    own = Codebook(tuple(_own_part(entry, reading, whole) for entry in book))
    still_absent = {entry.column for entry in own if entry.role == "item"}
    earlier = work.codebook.stating(
        [e.column for e in work.codebook if e.column in book or e.role == "item"], role=None
    )
    earlier = earlier.stating(still_absent, role="item")
    work = _with_facts(work, reading, earlier.updated(own))
    data = work.described(reading)
    items = [entry.column for entry in book if entry.is_item and data.has_scores_in(entry.column)]
    if book.scales:
        work = questionnaire.with_only_scales(work, data, whole.blocks)
    else:
        others = [entry.column for entry in book if entry.role in ("id", "variable")]
        work = _without_items(_with_items(work, data, items), data, others, keep_if_off=True)
    directions = {entry.column: entry.reverse for entry in book if entry.reverse is not None}
    if book.scales:
        directions = dict.fromkeys(items, False) | directions
    work = work.keyed(directions, "Keys as in the codebook")
    keys = {entry.column: entry.key for entry in book if entry.key and entry.column in reading.options}
    return _with_keys(work, data, keys)


def _own_part(entry: Entry, reading: Responses, whole: Responses) -> Entry:
    """Less what the scales keep. Only an item without scores stays marked as one, so that it is named as absent."""
    role = entry.role
    if entry.is_item:
        role = None if whole.has_scores_in(entry.column) else "item"
    key = None if entry.column in reading.options else entry.key
    own = replace(entry, role=role, scales=(), reverse=None, key=key)
    if entry.is_item and not reading.has_scores_in(entry.column) and not (own.coding or own.key):
        return replace(own, role="item")  # it asks for the numbers of a column that the reader did not score
    return own


def _with_facts(work: Work, reading: Responses, book: Codebook) -> Work:
    """A test on the held-out people is another look once their scores have changed."""
    changed = replace(work, codebook=Codebook(tuple(entry for entry in book if entry.stated)))
    data = changed.described(reading)
    if lost := [item for each in work.scales for item in each.pool if not data.has_scores_in(item)]:
        raise InputError(f"That would leave {quoted(map(data.label, dict.fromkeys(lost)))} without scores.")
    holdout = work.holdout
    if holdout and data.fingerprint != work.described(reading).fingerprint:
        changed = replace(changed, holdout=replace(holdout, reading=holdout.reading + 1))
    return changed


def stating(work: Work, reading: Responses, columns: Iterable[str], **facts: Any) -> Work:
    """Change the range, wording, coding, missing codes, key or occasion of these columns. None undoes a change."""
    columns = list(columns)
    book = work.codebook
    if "key" in facts:
        keys = dict.fromkeys((column for column in columns if column in reading.options), facts["key"])
        work = _with_keys(work, work.described(reading), keys)
        book = book.stating([column for column in columns if column not in keys], key=facts.pop("key"))
    book = book.stating(columns, **facts)
    for column in columns if facts.get("missing") is not None else ():
        book = _counting_again(book, reading, column)
    return _with_facts(work, reading, book)


def _counting_again(book: Codebook, reading: Responses, column: str) -> Codebook:
    """A code that the file declares, and that the user has struck from the list, scores as the number that it is."""
    if not reading.has_scores_in(column):
        return book
    entry = book[column]
    kept = {to_number(code) for code in entry.missing or ()}
    declared = {code: to_number(code) for code in codes_of(reading, column)[1]}
    revived = {code: number for code, number in declared.items() if number is not None and number not in kept}
    return book.stating([column], coding=dict(entry.coding or ()) | revived) if revived else book


def with_missing_codes(work: Work, reading: Responses, columns: Iterable[str], codes: Iterable[Any]) -> Work:
    """Add to the codes that these columns have."""
    book = work.codebook
    for column in columns:
        book = book.stating([column], missing=[*(book[column].missing or ()), *codes])
    return _with_facts(work, reading, book)


def _with_keys(work: Work, data: Responses, keys: Mapping[str, tuple[str, ...] | None]) -> Work:
    """Other right options for questions that the file itself marks. An option that nobody chose stays as typed."""
    changed: dict[str, tuple[str, ...] | None] = {}
    for item, key in keys.items():
        spellings = {fold(option): option for option in set(data.options[item])}
        right = tuple(spellings.get(fold(option), option) for option in key or ())
        changed[item] = right if right and set(right) != set(data.key.get(item, ())) else None
    return work.marked(changed, "Keys as in the codebook") if changed else work


def with_role(work: Work, reading: Responses, columns: Iterable[str], role: str) -> Work:
    """An item joins the one scale or, among several, waits to be put in one. Any other column leaves every scale."""
    columns = list(columns)
    if role != "item":
        work = _without_items(work, work.described(reading), columns)
        return _with_facts(work, reading, work.codebook.stating(columns, role=role))
    work = _as_items(work, reading, columns)
    return _with_items(work, work.described(reading), columns)


def _as_items(work: Work, reading: Responses, columns: list[str]) -> Work:
    if both := work.options.design_columns.intersection(columns):
        raise InputError(f"“{reading.label(min(both))}” says how people were sampled, so it cannot be an item too.")
    before = work.described(reading)
    book = work.codebook.stating(filter(before.has_scores_in, columns), role=None)
    work = _with_facts(work, reading, book.stating([c for c in columns if not before.has_scores_in(c)], role="item"))
    data = work.described(reading)
    if empty := [data.label(column) for column in columns if not data.has_scores_in(column)]:
        raise InputError(f"There are no answers in {quoted(empty)}, so there is nothing to score.")
    return work


def with_scale_names(work: Work, reading: Responses, columns: Iterable[str], names: Iterable[str]) -> Work:
    """Make these columns items of just these scales. A name that no scale has, in any letter case, starts one."""
    columns = list(columns)
    known = {each.name.casefold(): each.name for each in work.scales}
    names = list(dict.fromkeys(known.get(name.casefold(), name) for name in names))
    work = _as_items(work, reading, columns) if names else work
    data = work.described(reading)
    for name in names:
        if name.casefold() not in known:
            work = questionnaire.with_scale(work, data, name, columns)
        elif work.named(name).is_total:
            raise InputError(f"“{name}” is a total, which follows its scales. Name one of those.")
    pools = {each.name: set(each.pool) - set(columns) for each in work.parts_of_questionnaire}
    pools |= {name: set(work.named(name).pool).union(columns) for name in names}
    return questionnaire.with_pools(work, data, pools, on=columns)


def _with_items(work: Work, data: Responses, items: list[str]) -> Work:
    """Switch these on wherever they stand. Those that stand nowhere join the one scale, or else all the items."""
    placed = {item for each in work.scales_proper for item in each.pool}
    pools = {}
    if homeless := [item for item in items if item not in placed]:
        homes = work.scales_proper if len(work.scales_proper) == 1 else [e for e in work.scales if e.name == WHOLE_FILE]
        pools = {each.name: set(each.pool).union(homeless) for each in homes}
    return questionnaire.with_pools(work, data, pools, on=items)


def _without_items(work: Work, data: Responses, columns: list[str], keep_if_off: bool = False) -> Work:
    """`keep_if_off` spares an item that is switched off, as a downloaded codebook lists it among the variables."""
    pools = {}
    for history in work.scales:
        leaving = set(columns).intersection(history.scale.items if keep_if_off else history.pool)
        if leaving and not history.is_total:
            pools[history.name] = set(history.pool) - leaving
    return questionnaire.with_pools(work, data, pools)
