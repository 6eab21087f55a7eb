"""The blocks of a table: columns that belong together by their names, their position and their answer format."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

from core.reading.names import NameBlock, clip, name_blocks
from core.reading.proposing.profiles import (
    FEWEST_PEOPLE,
    Profile,
    by_format,
    cohere,
    correlates,
    have_one_span,
    in_file_order,
    neighbours,
    span,
)

# Without telling names, it takes three neighbours to make a block; and five, if they do not correlate.
_FEWEST_NEIGHBOURS = 3
_ENOUGH_NEIGHBOURS = 5
# A block with a name of its own keeps all its members if this share of them has one format.
_MOSTLY = 0.7
# What a column must correlate with a block to join it: with the block's numbering or its format, and with neither.
_LEAST_FOR_A_LIKE_COLUMN = 0.3
_LEAST_FOR_ANY_COLUMN = 0.4
_FEW_PEOPLE = 40
_MOST_MARKS = 100
# A question has a few parts; more are the rows of a grid.
_MOST_PARTS = 4
# A column that correlates with a block may stand this many columns away from it.
_REACH = 3
_QUESTION_AND_PART = re.compile(r"(\D{0,9})(\d+)(?:[ ._-]?\(?(?:[a-z]|[ivx]+)\)?|[._]\d+)?")
_FIRST_WORD = re.compile(r"([^\W\d_]+)[_.-]\S+|(.{2,30}?)(?::| -) .+")
_LAST_WORD = re.compile(r"\S+[_.-]([^\W\d_]+)")
_AFTER_A_GRID_STEM = re.compile(r" ?\[| - |: |\? |->|[、.．]")


@dataclass(frozen=True, eq=False)
class Block:
    """`stem` is what the members' names share, if anything.

    A block is `by_position` if its names alone would not make it one, and `by_default` if it is only the best there is.
    """

    members: list[Profile]
    stem: str = ""
    wave: str = ""
    by_position: bool = False
    by_default: bool = False

    def as_names(self) -> NameBlock:
        ends = [clip(each.column.label, 24) for each in (self.members[0], self.members[-1])]
        stem = self.stem or ("" if self.wave else " to ".join(ends))
        return NameBlock(stem, tuple(each.name for each in self.members), self.wave)


def find_scales(profiles: Sequence[Profile]) -> list[Block]:
    """The blocks among the columns, in file order. A table of assorted scores is one block by default."""
    by_name = {each.name: each for each in profiles}
    blocks: list[Block] = []
    groups = []
    for test in _tests_in_parts(profiles):
        groups.append(test)
        for each in test.members:
            del by_name[each.name]
    named_blocks = name_blocks({name: _grid_stem(each) for name, each in by_name.items()})
    # Beside the grids IS04 and IS07, the names IS01, IS03 and IS06 only number the single questions.
    numberings = {named.stem.rstrip("0123456789") for named in named_blocks if named.stem[-1:].isdigit()}
    for named in named_blocks:
        group = Block([by_name.pop(name) for name in named.columns], named.stem, named.wave)
        if _is_one_scale(group.members, named, between_grids=named.stem in numberings):
            blocks.append(group)
        elif len(group.members) > 2 and (named.stem or not named.wave):
            groups.append(group)
        else:
            by_name |= {each.name: each for each in group.members}
    loose = in_file_order(list(by_name.values()))
    # A few names with a number, such as "tired1" and "tired2", do not break up a list of items named by words.
    if all(len(block.members) == 2 and _stands_among(block, loose) for block in blocks):
        loose = in_file_order(loose + [each for block in blocks for each in block.members])
        blocks = []
    sections = _sections(loose, blocks + groups)
    has_named = bool(blocks)
    for group in groups:
        blocks += _blocks_of_numbering(group)
    for section in sections:
        blocks += [part for members in _scales_among(section, numbered=False) for part in _by_words(members)]
    if not has_named:
        blocks = _with_default(blocks, groups + [Block(section) for section in sections], profiles)
    return sorted(blocks, key=lambda block: block.members[0].place)


def _tests_in_parts(profiles: Sequence[Profile]) -> list[Block]:
    """Marks under Q1, Q2a, Q2b, Q2c, Q3 are one test, and Q2 is no scale."""
    numbered: dict[str, list[tuple[Profile, str]]] = {}
    for each in profiles:
        if found := _QUESTION_AND_PART.fullmatch(each.name):
            numbered.setdefault(found[1].strip(" ._"), []).append((each, found[2]))
    tests = []
    for stem, pairs in numbered.items():
        members = [each for each, _ in pairs]
        parts = Counter(number for _, number in pairs).values()
        in_parts = max(parts) > 1 and len(parts) > 2 and median(parts) <= _MOST_PARTS
        if in_parts and NameBlock(stem, ()).only_numbers and _are_marks(members):
            tests.append(Block(members, stem))
    return tests


def _grid_stem(profile: Profile) -> str:
    """Sentences that merely open alike are no grid."""
    name = profile.name
    stem = profile.column.stem
    return "" if name.startswith(f"{stem} ") and not _AFTER_A_GRID_STEM.match(name, len(stem)) else stem


def _is_one_scale(members: list[Profile], named: NameBlock, between_grids: bool) -> bool:
    """Whether the name is enough. If it only numbers the questions, position and format must agree with it."""
    main = by_format(members)[0]
    if not named.only_numbers and not between_grids:
        return len(main) >= _MOSTLY * len(members) or _are_marks(members)
    scattered = 2 * len(neighbours(members)) > len(members)
    if scattered and (between_grids or span(members) == (1, 2)):
        return False
    is_named = bool(named.stem) or (bool(named.wave) and members[0].is_rating)
    return len(main) == len(members) and is_named and _are_alike(members)


def _are_alike(members: Sequence[Profile]) -> bool:
    return members[0].is_rating or have_one_span(members)


def _stands_among(block: Block, loose: Sequence[Profile]) -> bool:
    main = by_format(in_file_order([*loose, *block.members]))[0]
    return any(set(block.members) < set(row) for row in neighbours(main))


def _sections(loose: Sequence[Profile], named: Sequence[Block]) -> list[list[Profile]]:
    """The columns without a template, cut wherever a named block begins."""
    starts = [block.members[0].place for block in named if len(block.members) > 2]
    sections: dict[int, list[Profile]] = {}
    for each in loose:
        sections.setdefault(sum(start < each.place for start in starts), []).append(each)
    return list(sections.values())


def _blocks_of_numbering(group: Block) -> list[Block]:
    """Q1 to Q6 with five answers and Q7 to Q12 with seven are two blocks, and are named by their ends."""
    scales = _scales_among(group.members, numbered=True)
    stem = group.stem if len(scales) == 1 else ""
    enough = min(_ENOUGH_NEIGHBOURS, len(group.members) / 2)
    return [Block(members, stem, group.wave, by_position=len(members) < enough) for members in scales]


def _scales_among(profiles: list[Profile], numbered: bool) -> list[list[Profile]]:
    """The sets of columns that position and format mark as scales. `numbered` columns share a numbering too."""
    scales = []
    if _are_marks(profiles):
        marks = _marks_among(profiles, numbered)
        # Unnumbered marks with assorted maxima may as well be totals, so they are items only by default.
        right_or_wrong = [each for each in marks if each.high == 1]
        is_a_test = numbered or (2 * len(right_or_wrong) > len(marks) and _is_a_scale(right_or_wrong, numbered))
        if len(marks) >= _FEWEST_NEIGHBOURS and is_a_test:
            scales.append(marks)
            profiles = [each for each in profiles if each not in marks]
    for part in by_format(profiles):
        core = [each for row in neighbours(part) if len(row) >= _FEWEST_NEIGHBOURS for each in row]
        # Items may alternate with other questions, such as how sure the person is.
        alternating = not core and len(part) >= _ENOUGH_NEIGHBOURS and part[0].high > 2 and cohere(part)
        core = part if alternating else core
        if _is_a_scale(core, numbered):
            scales.append(in_file_order(core + [each for each in part if each not in core and _rejoins(each, core)]))
    scales = [piece for members in scales for piece in _cut_at(members, scales)]
    return _with_other_formats(scales, profiles, numbered)


def _cut_at(members: list[Profile], scales: Sequence[list[Profile]]) -> list[list[Profile]]:
    """Columns of one format on either side of another scale are two scales."""
    pieces = _sections(members, [Block(other) for other in scales if other is not members])
    return pieces if min(map(len, pieces)) >= _FEWEST_NEIGHBOURS else [members]


def _is_a_scale(row: Sequence[Profile], numbered: bool) -> bool:
    if len(row) < _FEWEST_NEIGHBOURS:
        return False
    if not row[0].is_rating:
        return len(row) >= _ENOUGH_NEIGHBOURS and all(each.is_whole for each in row) and have_one_span(row)
    low, high = span(row)
    if high - low < 2:
        # Background questions with yes and no correlate too, as those on smoking and drinking do.
        longest = max(map(len, neighbours(row)))
        return longest >= (_ENOUGH_NEIGHBOURS if numbered else 2 * _ENOUGH_NEIGHBOURS) and cohere(row)
    same_top = Counter(each.high for each in row).most_common(1)[0][1]
    if row[0].labels or same_top >= _ENOUGH_NEIGHBOURS or len(row) > 2 * _ENOUGH_NEIGHBOURS:
        return True
    # Among many people, the items of a short scale nearly all reach its top.
    return (same_top > len(row) / 2 or row[0].people < 5 * FEWEST_PEOPLE) and cohere(row)


def _rejoins(one: Profile, core: list[Profile]) -> bool:
    """Whether a column of the block's format belongs to it, though other columns stand between them."""
    inside = core[0].place < one.place < core[-1].place
    if inside or len(one.labels) > 2:
        return True
    near = core[0].place - _REACH <= one.place <= core[-1].place + _REACH
    return near and correlates(one, core, _LEAST_FOR_A_LIKE_COLUMN)


def _with_other_formats(
    scales: list[list[Profile]], profiles: Sequence[Profile], numbered: bool
) -> list[list[Profile]]:
    """The scales, with those columns of other formats that stay in them."""
    taken = {each for members in scales for each in members}
    grown = []
    for members in scales:
        first = members[0].place
        last = members[-1].place
        near = [each for each in profiles if each not in taken and first - 1 <= each.place <= last + 1]
        joining = [each for each in near if _stays(each, members, numbered)]
        taken.update(joining)
        grown.append(in_file_order(members + joining))
    return grown


def _stays(one: Profile, members: Sequence[Profile], numbered: bool) -> bool:
    """A rating stays if it correlates with the block. A numbered question stays too if that cannot be judged."""
    inside = members[0].place < one.place < members[-1].place
    if not one.is_rating or one.low == one.high:
        return numbered and inside and one.high <= _MOST_MARKS
    low, high = span(members)
    fits = low <= one.low < one.high - 1 and one.high <= high and one.labels == members[0].labels
    # Few people, or a rare symptom, leave the top answers unused.
    if fits and ((inside and one.people < _FEW_PEOPLE) or (low == 0 and one.high == high - 1)):
        return True
    if numbered:
        # Those who answered the block all passed its filter question, which the analysis then points out.
        answers = one.column.numbers[members[0].column.filled & one.column.filled]
        if len(answers) and (answers == answers[0]).all():
            return True
    least = _LEAST_FOR_A_LIKE_COLUMN if numbered else _LEAST_FOR_ANY_COLUMN
    return (numbered or inside) and members[0].is_rating and correlates(one, members, least)


def _are_marks(profiles: Sequence[Profile]) -> bool:
    """Whether these are a test's questions: they start at zero, and their maxima are 1 or 2, or differ."""
    if sum(each.low <= 0 for each in profiles) <= len(profiles) / 2 or any(len(each.labels) > 2 for each in profiles):
        return False
    ratings = [part for part in by_format(profiles) if len(part) > 3 and span(part)[1] > 2 and _are_alike(part)]
    return sum(map(len, ratings)) < _MOSTLY * len(profiles)


def _marks_among(profiles: list[Profile], numbered: bool) -> list[Profile]:
    """Those that start at zero, and those on which everyone may have earned something."""
    marks = [each for each in profiles if each.low <= 0 and each.high <= _MOST_MARKS and not (2 * each.high) % 1]
    if len(marks) < 2:
        return marks

    def belongs(one: Profile) -> bool:
        inside = marks[0].place < one.place < marks[-1].place
        if one.high > _MOST_MARKS:
            return False
        if one.low == one.high or inside or (numbered and one.people < _FEW_PEOPLE):
            return True
        return correlates(one, marks, _LEAST_FOR_A_LIKE_COLUMN)

    return [each for each in profiles if each in marks or belongs(each)]


def _by_words(members: list[Profile]) -> list[Block]:
    """anx_worry, anx_fear, dep_sad, dep_tired are two blocks, but only if every name has such a word."""
    for word_of in (_first_word, _last_word):
        words = [word_of(each) for each in members]
        sizes = Counter(words)
        if "" not in sizes and min(sizes.values()) >= 2 and len(members) >= _FEWEST_NEIGHBOURS * len(sizes):
            pairs = list(zip(members, words, strict=True))
            return [Block([each for each, own in pairs if own == word], word) for word in sizes]
    return [Block(members, by_position=True)]


def _first_word(profile: Profile) -> str:
    found = _FIRST_WORD.fullmatch(profile.name[:500])
    return profile.column.stem or (found[1] or found[2] if found else "")


def _last_word(profile: Profile) -> str:
    found = _LAST_WORD.fullmatch(profile.name[:500])
    return found[1] if found else ""


def _with_default(blocks: list[Block], groups: Sequence[Block], profiles: Sequence[Profile]) -> list[Block]:
    """Where no names tell, the columns of the most usual format are the items, if they are most of the table."""
    taken = {each for block in blocks for each in block.members}
    free = [each for each in profiles if each not in taken]
    if len(free) < 2 or len(free) <= 2 * len(taken):
        return blocks
    main = _marks_among(free, numbered=False) if _are_marks(free) else by_format(free)[0]
    if len(main) < 2 or 2 * len(main) < len(free):
        main = [] if blocks else free
    elif not _are_alike(main):
        # Among assorted scores, one that runs only to 10 is a score like the others.
        main = [each for each in free if each in main or correlates(each, main, _LEAST_FOR_A_LIKE_COLUMN)]
    if not main:
        return blocks
    home = next((group for group in groups if set(main) <= set(group.members)), Block([]))
    among = [each for each in free if each in home.members] or free
    (main,) = _with_other_formats([main], among, numbered=bool(home.members))
    return [*blocks, replace(home, members=main, by_default=not home.stem)]
