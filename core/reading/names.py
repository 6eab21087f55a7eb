"""Unique names, short names, and the blocks that names form."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")

_LONG = 40
_GRID_PATTERNS = (re.compile(r"(.+?) ?\[(.+)\]"), re.compile(r"(.{15,}?)(?: - |: |\? |->)(.+)"))
_NUMBER = re.compile(r"\d+")
# Moodle's maximum in "Q. 1 /1.00", and the mark of a reversed item in "bfi_03r".
_TRAILER = re.compile(r" ?/ ?[\d.,]+$|(?<=\d)[ ._-]?\(?(r|rev|reversed?)\)?$", re.IGNORECASE)
_WAVE = re.compile(
    r"(?:(?<![^\W_])|(?<=\d))((?:t|w|time|wave|visit|week|session|mzp)[_.]?\d|pre(?:test)?|post(?:test)?|baseline"
    r"|follow_?up|retest|(?<=[._])(?:19|20)\d\d)"
    # The wave ends a word, as in "a1_pre" and "PreMood1", and is no part of a sentence.
    r"(?:(?![^\W_])|(?-i:(?<=[a-z])(?=[A-Z])))(?! [^\W\d]+ [^\W\d]+ )",
    re.IGNORECASE,
)
# Such a beginning only numbers the questions, and does not name a scale.
_NUMBERING = re.compile(r"|[^\W\d]|it|qn|var|item|ítem|ques(tion)?|frage|pregunta|soal|soru|vraag", re.IGNORECASE)
_MARKS = " ._#-:("
# A number further into a header than this belongs to the question's text.
_TEMPLATE_LENGTH = 60
# Three neighbours of one pattern are no accident, and neither are three names with one wave in them.
_ROW = 3
# "Q1_1, Q1_2, Q2_1, Q2_2, ..." are pairs, unless the pattern across them is this long.
_LONGER_THAN_PAIRS = 6


def unique(names: Sequence[str]) -> list[str]:
    """The names, with a number after each repeat."""
    taken = set(names)
    seen = Counter[str]()
    result = []
    for name in names:
        seen[name] += 1
        if seen[name] > 1:
            while f"{name} ({seen[name]})" in taken:
                seen[name] += 1
            name = f"{name} ({seen[name]})"
            taken.add(name)
        result.append(name)
    return result


def shorten(names: Sequence[str]) -> list[tuple[str, str]]:
    """For each header, a unique short name and the stem that it shares with others ("" for none)."""
    parts = [(name, "") for name in names]
    for pattern in _GRID_PATTERNS:
        matches = [pattern.fullmatch(name[:2000]) for name in names]
        shared = Counter(match[1] for match in matches if match)
        for position, match in enumerate(matches):
            if match and shared[match[1]] > 1 and not parts[position][1]:
                parts[position] = (match[2], match[1])
    # Sentences that open alike, with no mark between the stem and the rest.
    openings = defaultdict(list)
    for position, (name, stem) in enumerate(parts):
        if not stem and len(name) > _LONG:
            openings[name[:30]].append(position)
    for positions in (positions for positions in openings.values() if len(positions) > 2):
        words = [names[position].split(" ") for position in positions]
        common = next((i for i, column in enumerate(zip(*words, strict=False)) if len(set(column)) > 1), 0)
        for position, split in zip(positions, words, strict=True):
            parts[position] = (" ".join(split[common:]), " ".join(split[:common]))

    headers = set(names)
    labels = [clip(part) for part, _ in parts]
    # A short name must never be another column's header, and a header that is short keeps its name.
    shortened = [position for position, label in enumerate(labels) if label != names[position]]
    distinct = unique([*headers, *(labels[position] for position in shortened)])[len(headers) :]
    for position, label in zip(shortened, distinct, strict=True):
        labels[position] = label
    return [(label, stem) for label, (_, stem) in zip(labels, parts, strict=True)]


def clip(text: str, length: int = 60) -> str:
    return text if len(text) <= length else text[: length - 1].rsplit(" ", 1)[0].rstrip(",.;:") + "…"


@dataclass(frozen=True)
class NameBlock:
    """Columns whose names follow one template. `wave` is the text by which their names tell an occasion."""

    stem: str
    columns: tuple[str, ...]
    wave: str = ""

    @property
    def only_numbers(self) -> bool:
        """Whether the names are such as Q1, Q2, ..., which a file may give to questions of any kind."""
        return bool(_NUMBERING.fullmatch(self.stem))


def find_blocks(stems: Mapping[str, str]) -> dict[str, tuple[str, ...]]:
    """Sets of two or more columns whose names follow one template. `stems` gives each header's grid question, or "".

    Examples
    --------
    >>> find_blocks(dict.fromkeys(["id", "MA1E", "MA2E", "Q4_1", "Q4_2"], ""))
    {'MA': ('MA1E', 'MA2E'), 'Q4': ('Q4_1', 'Q4_2')}
    """
    blocks = [block for block in name_blocks(stems) if block.stem]
    return dict(zip(titles(blocks), (block.columns for block in blocks), strict=True))


def titles(blocks: Sequence[NameBlock]) -> list[str]:
    """A unique name for each block. The wave is named only where there are several."""
    several = len({block.wave for block in blocks if block.wave}) > 1
    names = []
    for block in blocks:
        stem = f"Question {block.stem}" if block.stem.isdecimal() else clip(block.stem)
        names.append(f"{stem} {block.wave}".strip() if several or not stem else stem)
    return unique(names)


def name_blocks(stems: Mapping[str, str]) -> list[NameBlock]:
    """The blocks, in file order. Each wave is searched by itself, so waves may follow each other or alternate."""
    blocks = _grids(stems)
    in_grids = {name for block in blocks for name in block.columns}
    for wave, bare_names in _by_wave([name for name in stems if name not in in_grids]).items():
        found = _numbered(bare_names)
        taken = {name for block in found for name in block.columns}
        if wave and len(rest := tuple(name for name in bare_names if name not in taken)) >= _ROW:
            found.append(NameBlock("", rest))
        blocks += [replace(block, wave=wave) for block in found]
    place = {name: place for place, name in enumerate(stems)}
    blocks = [replace(block, columns=tuple(sorted(block.columns, key=place.__getitem__))) for block in blocks]
    return sorted(blocks, key=lambda block: place[block.columns[0]])


def _grids(stems: Mapping[str, str]) -> list[NameBlock]:
    """The rows of each grid question. Rows that are numbered on through several grids, as VVIQ01 to 16, are one."""
    rows = {name: found[2] for name in stems if stems[name] and (found := _GRID_PATTERNS[0].fullmatch(name[:2000]))}
    blocks = [
        block
        for block in _counting_on({name: row for name, row in rows.items() if " " not in row}, [])
        if not block.only_numbers and len({stems[name] for name in block.columns}) > 1
    ]
    taken = {name for block in blocks for name in block.columns}
    by_stem = _grouped((stem, name) for name, stem in stems.items() if stem and name not in taken)
    return blocks + [NameBlock(stem, tuple(names)) for stem, names in by_stem.items() if len(names) > 1]


def _by_wave(names: Sequence[str]) -> dict[str, dict[str, str]]:
    """For each wave, and "" for none: its headers, each with what is left of it without the wave."""
    found = {name: _WAVE.search(name) if len(name) <= _TEMPLATE_LENGTH else None for name in names}
    counts = Counter(match[1] for match in found.values() if match)
    waves: dict[str, dict[str, str]] = defaultdict(dict)
    for name, match in found.items():
        if match and counts[match[1]] >= _ROW:
            bare = f"{name[: match.start()].rstrip(_MARKS)}_{name[match.end() :].lstrip(_MARKS)}".strip("_")
            waves[match[1]][name] = _TRAILER.sub("", bare)
        else:
            waves[""][name] = _TRAILER.sub("", name)
    return waves


def _numbered(bare: Mapping[str, str]) -> list[NameBlock]:
    """The blocks among names with a number in them. The surest signs go first, and each name joins one block."""
    around = {name: [(start, end) for start, _, end in _cuts(text)] for name, text in bare.items()}
    heads = {name: [(start + number, "") for start, number, end in _cuts(text) if end] for name, text in bare.items()}
    free = set(bare)
    found: list[tuple[tuple[str, str], list[str]]] = []

    def take(groups: Iterable[tuple[tuple[str, str], list[str]]], least: int) -> None:
        for template, names in sorted(groups, key=lambda group: -len(group[1])):
            left = [name for name in names if name in free]
            if len(left) >= least:
                free.difference_update(left)
                found.append((template, left))

    anywhere = _grouped((template, name) for name in bare for template in around[name])
    # Neighbours that differ in one number: MA1E, MA2E, MA3E. Their like elsewhere in the file come along.
    take([(template, anywhere[template]) for template, names in _rows(around) if len(names) >= _ROW], _ROW)
    # Neighbours that share a question's number: Q1a, Q1b, Q1c; "4、…", "4、…", "4、…".
    for length in sorted({len(head) for own in heads.values() for head, _ in own}, reverse=True):
        # The longest beginning goes first: IS1G04A belongs to question IS1G04, and not to IS1.
        of_length = {name: [head for head in own if len(head[0]) == length] for name, own in heads.items()}
        take(_rows({name: own if name in free else [] for name, own in of_length.items()}), _ROW)
    take(anywhere.items(), _LONGER_THAN_PAIRS)
    take(_rows(around), 2)
    take(anywhere.items(), 2)
    take(_rows(heads), 2)
    return _joined(found, bare, free)


def _joined(
    found: Sequence[tuple[tuple[str, str], list[str]]], bare: Mapping[str, str], free: set[str]
) -> list[NameBlock]:
    """Join what is numbered on under one beginning: SATS_6_Affect and SATS_7_Value, or "Q1 text" and "Q2 text"."""
    endings = Counter(start for (start, _), _ in found)
    apart = []
    open_names = set(free)
    for (start, end), names in found:
        # In q1_anx, ..., q6_dep, ... only the ending names a scale.
        if end.strip(_MARKS) and _NUMBERING.fullmatch(start.strip(_MARKS)) and endings[start] > 1:
            apart.append(NameBlock(end.strip(_MARKS) if len(end) > 2 else start + end, tuple(names)))
        else:
            open_names.update(names)
    starts = {name: start for (start, _), names in found for name in names}
    joined = _counting_on({name: text for name, text in bare.items() if name in open_names}, starts.items())
    taken = {name for block in (*apart, *joined) for name in block.columns}
    for (start, end), names in found:
        if names[0] not in taken:
            stem = start.strip(_MARKS) + (f" {end.strip(_MARKS)}" if endings[start] > 1 else "")
            apart.append(NameBlock(stem.strip(), tuple(names)))
    return apart + joined


def _counting_on(bare: Mapping[str, str], known_starts: Iterable[tuple[str, str]]) -> list[NameBlock]:
    """Names with one beginning, and then a number that none of the others has. Some names' beginnings are known."""
    starts = dict(known_starts)
    usual = set(starts.values())
    numbered = []
    for name, text in bare.items():
        cuts = _cuts(text)
        fitting = [cut for cut in cuts if cut[0] == starts[name]] if name in starts else cuts
        if fitting:
            start, number, _ = next((cut for cut in reversed(fitting) if cut[0] in usual), fitting[0])
            if name in starts or start.count(" ") <= 2:
                numbered.append((start, (int(number), name)))
    return [
        NameBlock(start.strip(_MARKS), tuple(name for _, name in members))
        for start, members in _grouped(numbered).items()
        if 1 < len(members) == len({number for number, _ in members})
    ]


def _cuts(name: str) -> list[tuple[str, str, str]]:
    """For each number in the name: what precedes it, the number, and what follows it."""
    numbers = _NUMBER.finditer(name, 0, _TEMPLATE_LENGTH)
    return [(name[: found.start()], found[0], name[found.end() :]) for found in numbers]


def _rows(templates: Mapping[str, Sequence[tuple[str, str]]]) -> list[tuple[tuple[str, str], list[str]]]:
    """Each stretch of two or more neighbours that share a template."""
    places = _grouped((template, place) for place, own in enumerate(templates.values()) for template in own)
    names = list(templates)
    return [
        (template, [names[place] for place in stretch])
        for template, own in places.items()
        for stretch in stretches(own)
        if len(stretch) > 1
    ]


def stretches(places: Iterable[int]) -> list[list[int]]:
    """Rising numbers, cut wherever one is skipped."""
    steps = groupby(enumerate(places), key=lambda pair: pair[1] - pair[0])
    return [[place for _, place in stretch] for _, stretch in steps]


def _grouped(pairs: Iterable[tuple[Key, Value]]) -> dict[Key, list[Value]]:
    groups = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return groups
