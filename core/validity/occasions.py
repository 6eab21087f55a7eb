"""From the three ways in which files hold several occasions to one: `Occasions`."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from itertools import compress
from typing import Any

import numpy as np

from core.common.checks import suggestion
from core.common.errors import InputError
from core.common.notice import Notice
from core.common.phrases import counted, quoted
from core.data.codebook import Codebook, Entry
from core.data.moments import EVERYONE
from core.data.responses import Responses
from core.people.rules import ANSWERED, Rule
from core.people.selection import Flow, Selected, origin_of
from core.reading import read
from core.reading.cells import number_text
from core.reading.codebook.proposal import codebook_of
from core.validity.matching import described, match
from core.validity.ordering import in_order
from core.validity.waves import Occasions, Wave

MOST_OCCASIONS = 12  # with more, the rows are a diary, which clusters suit


def occasions(
    data: Any, second: Any = None, *, id: str | None = None, occasion: str | None = None, first: str | None = None
) -> Responses:
    """The people of the first occasion, joined to their later answers. Analyse these, then call `core.retest`.

    Raters may stand for occasions: `id` then says who was rated, and `occasion` who rated. The result is `Occasions`,
    or a selection from them if the data come from `core.exclude`. A rule excludes each row that it fits, on any
    occasion, and a person goes with their first.

    Parameters
    ----------
    data : `Responses`, or anything that `core.read` takes. Given alone, its occasions stand side by side
    second : the second occasion, if that is a file of its own with the same headers
    id : the column that says who each row is from; for occasions in rows, or in two files
    occasion : the column that says which occasion each row is from
    first : the occasion to begin with, if it is not the one that sorts first

    Examples
    --------
    >>> import core
    >>> before = core.read(b"id,q1,q2,q3\\nA,1,2,2\\nB,4,5,4\\nC,3,3,2\\nD,2,1,1\\n")
    >>> after = core.read(b"id,q1,q2,q3\\nC,3,4,2\\nA,1,1,2\\nB,5,5,4\\nE,2,2,1\\n")
    >>> core.occasions(before, after, id="id").matching
    ('3 people matched between “1” and “2”; 1 of “1” and 1 of “2” did not.',)
    """
    data = read(data)
    if data.scores is None:
        raise InputError("A retest needs each person's answers, and the data are a matrix. Load the item scores.")
    if second is not None and occasion:
        raise InputError("The occasions are either in a column or in two files. Give only one of those.")
    flow = origin_of(data).flow
    if second is None and not occasion and not id:
        return _selected_as(data, _side_by_side(flow.read, first))
    if not id:
        raise InputError("A retest must know who each row is from. Choose the column of IDs.", flag="--id COLUMN")
    if second is not None:
        return _selected_as(data, _of_two_files(flow, read_like(second, flow.read), data.column(str(id))))
    if not occasion:
        raise InputError("A retest must know each row's occasion. Choose its column.", flag="--occasion COLUMN")
    return _in_rows(data, data.column(str(id)), data.column(str(occasion)), first)


def _selected_as(data: Responses, joined: Occasions, rows: np.ndarray | slice = EVERYONE) -> Responses:
    """With the exclusions and the hold-out of `data`, so that a report still tells them. `joined` has these rows."""
    if not isinstance(data, Selected):
        return joined
    exclusions = tuple(each._replace(fits=each.fits[rows]) for each in data.flow.exclusions)
    held_out = None if data.flow.held_out is None else data.flow.held_out[rows]
    return Flow(joined, exclusions, held_out).people(data.among[rows])


def _named(names: Iterable[str], first: str | None) -> list[str]:
    names = in_order(names)
    if first is None or first == "":
        return names
    if str(first) not in names:
        raise InputError(f"There is no occasion “{first}”. {suggestion(first, names)}")
    return list(dict.fromkeys([str(first), *names]))


def _in_rows(data: Responses, id: str, occasion: str, first: str | None) -> Responses:
    if id == occasion:
        raise InputError(f"“{data.label(id)}” cannot say both who and when. Choose another column for one of them.")
    left = [name for name in dict.fromkeys(data.texts(occasion)) if name]
    if not 2 <= len(left) <= MOST_OCCASIONS:
        raise InputError(
            f"“{data.label(occasion)}” has {counted(len(left), 'value')}, and a retest takes 2 to {MOST_OCCASIONS} "
            "occasions. Choose another column or, for a diary, take each person as a cluster."
        )
    names = _named(left, first)
    flow = origin_of(data).flow
    ids = flow.read.texts(id)
    whens = flow.read.texts(occasion)
    text = f"The scale's own figures are of the rows whose “{data.label(occasion)}” is “{names[0]}”."
    if (whens == "").any():
        text += f" {counted(int((whens == '').sum()), 'row has', 'rows have')} no occasion, and counted nowhere."
    # What the reader said about people with several rows is answered now. Its notice on copied rows has no flag.
    notices = [each for each in flow.read.notices if each.code != "repeated_people" or not each.flag]
    everyone = replace(
        flow.read,
        items=tuple(item for item in data.items if item not in (id, occasion)),
        notices=(*notices, Notice("first_occasion", "note", text)),
        warnings=(),
    )
    rows = {name: np.flatnonzero((whens == name) & (flow.kept | (name == names[0]))) for name in names}
    parts = {name: everyone.take(rows[name]) for name in names}
    joined = _joined(parts, {name: ids[rows[name]] for name in names}, data.label(id))
    excluded = int((~flow.kept & (whens != names[0])).sum())
    if excluded:
        sentence = f"The rules also excluded {counted(excluded, 'row')} of later occasions, before the matching."
        joined = replace(joined, matching=(*joined.matching, sentence))
    return _selected_as(data, joined, rows[names[0]])


def _of_two_files(flow: Flow, second: Responses, id: str) -> Occasions:
    data = flow.read
    theirs = _counterparts([id], second.headers).get(id)
    if theirs is None:
        raise InputError(f"{second.name} has no column “{id}”. Give the IDs the same header in both files.")
    told_otherwise = ("repeated_people", "item_absent")
    doubts = tuple(
        Notice(each.code, each.severity, f"In the second file: {each.text}", brief="check the second file")
        for each in second.notices
        if each.severity != "note" and each.code not in told_otherwise
    )
    second, on_rules = _under_the_rules(second, flow)
    joined = _joined({"1": data, "2": second}, {"1": data.texts(id), "2": second.texts(theirs)}, data.label(id))
    # If only some rows of the first file were read, those who seem to have missed it may be the others.
    is_whole = all(each.code != "rows_chosen" for each in data.notices)
    waves = joined.waves_for(np.arange(data.n), with_others=is_whole)
    return replace(joined, waves=waves, matching=(*joined.matching, *on_rules), doubts=doubts)


def _under_the_rules(second: Responses, flow: Flow) -> tuple[Responses, list[str]]:
    """Less the rows that a rule on one of its own columns fits; and what to say of that."""
    excluded = np.zeros(second.n, bool)
    unused = []
    for rule, _ in flow.exclusions:
        if isinstance(rule, Rule) and (rule.column in second.cells or rule.column == ANSWERED):
            excluded |= rule.fits(second)
        elif not (isinstance(rule, Rule) and rule.singles_out(flow.read)):
            unused.append(str(rule))
    sentences = []
    if excluded.any():
        rows = counted(int(excluded.sum()), "row")
        sentences.append(f"The rules also excluded {rows} of the second file, before the matching.")
    if unused:
        sentences.append(f"Only the first file was checked for {quoted(unused)}.")
    return second.take(np.flatnonzero(~excluded)), sentences


def _joined(parts: Mapping[str, Responses], ids: Mapping[str, np.ndarray], id_label: str) -> Occasions:
    first, *later = parts
    waves = {first: Wave(parts[first], np.arange(parts[first].n))}
    sentences = []
    for name in later:
        found = match(ids[first].tolist(), ids[name].tolist())
        waves[name] = Wave(parts[name], found.rows, found.others, _empty_columns(parts[name]))
        sentences += described(found, first, name)
    if all((waves[name].rows < 0).all() for name in later):
        raise InputError(
            f"No value of “{id_label}” stands once on “{first}” and once on a later occasion, so nobody can be "
            "matched. Choose the column that says who each row is from."
        )
    return _with_waves(parts[first], waves=waves, matching=tuple(dict.fromkeys(sentences)))


def _empty_columns(data: Responses) -> frozenset[str]:
    assert data.scores is not None
    return frozenset(compress(data.columns, np.isnan(data.scores).all(axis=0)))


def _with_waves(data: Responses, **more: Any) -> Occasions:
    return Occasions(**{each.name: getattr(data, each.name) for each in fields(Responses) if each.init}, **more)


def _side_by_side(data: Responses, first: str | None) -> Occasions:
    dated = {column: data.occasions[column] for column in data.columns if data.occasions.get(column)}
    if not 2 <= len(set(dated.values())) <= MOST_OCCASIONS:
        raise InputError(
            "No columns of this file are known as occasions side by side. Give each item's occasion in the codebook, "
            "or choose the columns that say who and when."
        )
    names = _named(dated.values(), first)
    members = {name: [column for column in dated if dated[column] == name] for name in names}
    same = {name: _same_items(members[names[0]], names[0], members[name], name) for name in names}
    twins = {later: earlier for pairs in same.values() for earlier, later in pairs.items()}
    waves = {}
    sentences = []
    for name in names:
        # Every column of an item holds this occasion's answers, so the scale of any occasion finds them.
        sources = {column: same[name][twin] for column, twin in twins.items() if twin in same[name]}
        undated = {column: column for column in data.columns if column not in dated}
        wave = _rearranged(data, undated | sources, data)
        waves[name] = Wave(wave, np.arange(data.n), lacking=frozenset(data.columns) - set(sources))
        if name != names[0] and same[name]:
            earlier, later = map(data.label, next(iter(same[name].items())))
            shared = counted(len(same[name]), "item")
            sentences.append(f"“{names[0]}” and “{name}” share {shared}, such as “{earlier}” and “{later}”.")
    return _with_waves(data, waves=waves, matching=tuple(sentences), twins=twins)


def _same_items(first: list[str], first_name: str, later: list[str], later_name: str) -> dict[str, str]:
    """By what is left of the headers without the occasion or, if that pairs none, by their order."""
    by_stem = {stem: column for column in later for stem in _stems(column, later_name)}
    pairs = {column: by_stem[stem] for column in first for stem in _stems(column, first_name) if stem in by_stem}
    if first == later or (len(set(pairs.values())) < max(len(pairs), 1) and len(first) == len(later)):
        return dict(zip(first, later, strict=True))
    return pairs


def _stems(header: str, occasion: str) -> list[str]:
    """The header without the occasion, for each place where that stands in it; or as it is, if it stands nowhere."""
    header = header.casefold()
    places = re.finditer(re.escape(occasion.casefold()), header)
    stems = [header[: found.start()] + " " + header[found.end() :] for found in places] or [header]
    return [" ".join(re.findall(r"[^\W_]+", stem)) for stem in stems]


def read_like(source: Any, like: Responses, name: str | None = None) -> Responses:
    """Another file with the same items, under the column names, ranges and keys of the first.

    Unless it is already read, its words, blanks and missing codes are scored as the first's were.
    """
    if isinstance(source, Responses):
        other = read(source, name=name)
    else:
        declared: dict[str, Any] = {"missing_codes": like.missing_codes or None}
        if any(each.code == "blanks_wrong" for each in like.notices):
            declared["blanks_wrong"] = True
        other = read(source, name=name, codebook=_scoring_of(like), **declared)
    if other.scores is None:
        raise InputError(f"{other.name} is a matrix. Choose a file with each person's answers.")
    sources = _counterparts(like.columns, other.columns)
    if not set(sources) & set(like.items):
        raise InputError(
            f"{other.name} has none of the items of {like.name}, such as “{like.label(like.items[0])}”. Give them the "
            "same headers in both files."
        )
    return _rearranged(other, sources, like)


def _scoring_of(data: Responses) -> Codebook:
    """A declared code holds in every item, also in one where the first file happens not to have it."""
    codes = [code if isinstance(code, str) else number_text(code) for code in data.missing_codes]
    entries = [
        Entry(
            each.column,
            role="item",
            low=each.low,
            high=each.high,
            key=each.key,
            coding=each.coding,
            missing=(*(each.missing or ()), *codes) or None,
        )
        for each in codebook_of(data)
        if each.is_item
    ]
    return Codebook(tuple(entries))


def _counterparts(ours: Iterable[str], theirs: tuple[str, ...]) -> dict[str, str]:
    """Their header for each of ours that they have, whatever its letter case."""
    known = {header.casefold(): header for header in theirs} | {header: header for header in theirs}
    found = {column: known.get(column) or known.get(column.casefold()) for column in ours}
    return {column: header for column, header in found.items() if header}


def _rearranged(data: Responses, sources: Mapping[str, str], like: Responses) -> Responses:
    """The people of `data` in the columns of `like`, each filled from its source, or else empty."""
    assert data.scores is not None
    scores = np.full((data.n, len(like.columns)), np.nan, order="F")
    scores[:, like.positions(sources)] = data.scores[:, data.positions(sources.values())]
    options = {column: data.options.get(sources.get(column, ""), np.full(data.n, "")) for column in like.options}
    shared = {name: getattr(like, name) for name in ("columns", "items", "labels", "descriptions", "ranges", "key")}
    return replace(data, scores=scores, options=options, blocks=like.blocks, maybe_items=(), **shared)
