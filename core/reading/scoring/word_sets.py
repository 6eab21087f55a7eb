"""Which columns share their word answers, and in what order those go."""

from collections.abc import Iterable, Sequence

from core.reading.cells import fold
from core.reading.names import find_blocks
from core.reading.proposing.roles import BACKGROUND, certain_role, likely_role
from core.reading.record import WordSet
from core.reading.scoring.grading import between_ends, word_order
from core.reading.scoring.vocabulary import is_middle
from core.reading.table import Column

# A column with more different answers is free text.
MOST_LABELS = 20
# Looking back only so far keeps a very wide table of unrelated text quick.
_MOST_COMPARED = 50
# With these many answers, a category that nobody in a block chose was not on offer.
_PLENTY_OF_ANSWERS = 100
# For each column, its labels as the file spells them, by their folded form.
Spellings = dict[str, dict[str, str]]


def find_word_sets(columns: Sequence[Column], orders: Sequence[Sequence[str]]) -> list[WordSet]:
    """The sets, in file order. A lone column of unknown words forms none: it is text, or a grouping."""
    spellings = {column.name: {fold(label): label for label in column.categories()[1]} for column in columns}
    given: dict[tuple[str, ...], list[Column]] = {}
    rest = []
    beyond = []
    for column in columns:
        fitting = (order for order in (*orders, column.order) if spellings[column.name].keys() <= ranks(order).keys())
        if order := next(fitting, None):
            given.setdefault(tuple(order), []).append(column)
        elif any(nearly_fits(spellings[column.name], order) for order in orders):
            beyond.append(column)
        else:
            rest.append(column)
    sets = [WordSet(columns=_names(members), labels=order, ordered=True) for order, members in given.items()]
    if beyond:
        sets.append(_unordered(beyond, _pooled(beyond, spellings)))

    block_of = {name: block for block, names in find_blocks(_stems(rest)).items() for name in names}
    sets += _with_worded_ends(rest, block_of)
    taken = {name for words in sets for name in words.columns}
    for family in _families([column for column in rest if column.name not in taken], spellings, block_of):
        for members in _split_by_block(family, spellings, block_of):
            sets += _sets_of(members, spellings, block_of)
    position = {column.name: index for index, column in enumerate(columns)}
    return sorted(sets, key=lambda words: position[words.columns[0]])


def _sets_of(members: list[Column], spellings: Spellings, block_of: dict[str, str]) -> list[WordSet]:
    """One set, unless only its blocks by themselves have a known order."""
    spelling = _pooled(members, spellings)
    if known := word_order(spelling):
        # A category that nobody chose is spelled like the others.
        style = str.capitalize if any(label[0].isupper() for label in spelling.values()) else str
        labels = tuple("|".join(spelling.get(label) or style(label) for label in rung) for rung in known)
        return [WordSet(columns=_names(members), labels=labels, ordered=True)]
    blocks = _by_block(members, block_of)
    if len(blocks) > 1:
        for block, own in blocks.items():
            if block and len(_pooled(own, spellings)) > 2 and word_order(_pooled(own, spellings)):
                others = [column for column in members if column not in own]
                return _sets_of(own, spellings, block_of) + _sets_of(others, spellings, block_of)
    return [_unordered(members, spelling)] if len(members) > 1 and 1 < len(spelling) <= MOST_LABELS else []


def _with_worded_ends(columns: Sequence[Column], block_of: dict[str, str]) -> list[WordSet]:
    """Columns of numbers with a word at either end. Those of one block, or with the same words, go together."""
    groups: list[tuple[dict[str, str], list[Column]]] = []
    for column in sorted(columns, key=lambda column: (not len(column.values), -len(column.words))):
        own = {fold(word): word for word in column.words}
        if len(own) > 3:
            continue
        for ends, members in groups[-_MOST_COMPARED:]:
            same_block = block_of.get(column.name, "") == block_of.get(members[0].name)
            if own.keys() <= ends.keys() or (same_block and len(column.values) and len(own | ends) <= 3):
                ends |= own | ends
                members.append(column)
                break
        else:
            if len(column.values):
                groups.append((own, [column]))
    sets = []
    for ends, members in groups:
        numbers = {int(value) for column in members for value in column.values}
        if found := between_ends(numbers, list(ends.values())):
            labels, is_known = found
            names = _names(column for column in columns if column in members)
            if is_known or len(names) > 1:
                sets.append(WordSet(columns=names, labels=labels, ordered=is_known))
    return sets


def _stems(columns: Iterable[Column]) -> dict[str, str]:
    return {column.name: column.stem for column in columns}


def _by_block(columns: Iterable[Column], block_of: dict[str, str]) -> dict[str | None, list[Column]]:
    blocks: dict[str | None, list[Column]] = {}
    for column in columns:
        blocks.setdefault(block_of.get(column.name), []).append(column)
    return blocks


def ranks(order: Sequence[str]) -> dict[str, int]:
    """Each folded label's place in an order. "Neutral|Neither" gives two labels one place."""
    parts = {fold(part): rank for rank, labels in enumerate(order) for part in labels.split("|")}
    return parts | {fold(label): rank for rank, label in enumerate(order)}


def _unordered(columns: Sequence[Column], spelling: dict[str, str]) -> WordSet:
    return WordSet(columns=_names(columns), labels=tuple(spelling.values()), ordered=False)


def nearly_fits(labels: Iterable[str], order: Sequence[str]) -> bool:
    """Whether the user's order was meant for these answers, though it may lack some."""
    folded = set(map(fold, labels))
    return 2 * len(folded & ranks(order).keys()) > len(folded) and word_order(folded) is None


def _names(columns: Iterable[Column]) -> tuple[str, ...]:
    return tuple(column.name for column in columns)


def _pooled(columns: Iterable[Column], spellings: Spellings) -> dict[str, str]:
    pooled: dict[str, str] = {}
    for column in columns:
        pooled |= spellings[column.name] | pooled
    return pooled


def _is_complete(labels: Iterable[str]) -> bool:
    labels = set(labels)
    order = word_order(labels)
    return order is not None and all(rung[0] in labels for rung in order)


def _overlap(labels: set[str], pooled: set[str], same_block: bool) -> bool:
    """Whether most labels are shared. A yes/no column has nothing to do with a far-off "yes/no/other"."""
    shared = labels & pooled
    if 2 * len(shared) < len(labels) or all(map(is_middle, shared)):
        return False
    return len(shared) > 2 or same_block or not (_is_complete(labels) or _is_complete(pooled))


def _families(columns: Sequence[Column], spellings: Spellings, block_of: dict[str, str]) -> list[list[Column]]:
    """Group the columns by their labels. Those with the most go first, so that those that lack some can join."""
    families: list[tuple[set[str], set[str | None], set[str]]] = []
    for column in sorted(columns, key=lambda column: -column.variety):
        labels = set(spellings[column.name])
        block = block_of.get(column.name)
        known = word_order(labels) is not None
        if not known and (certain_role(column) or (likely_role(column) == BACKGROUND and block is None)):
            continue
        for pooled, blocks, names in families[-_MOST_COMPARED:]:
            same_block = block is not None and block in blocks
            if _overlap(labels, pooled, same_block) or ((known or same_block) and word_order(labels | pooled)):
                pooled |= labels
                blocks.add(block)
                names.add(column.name)
                break
        else:
            families.append((labels, {block}, {column.name}))
    family_of = {name: index for index, (_, _, names) in enumerate(families) for name in names}
    grouped: dict[int, list[Column]] = {}
    for column in columns:
        if column.name in family_of:
            grouped.setdefault(family_of[column.name], []).append(column)
    return list(grouped.values())


def _split_by_block(family: list[Column], spellings: Spellings, block_of: dict[str, str]) -> list[list[Column]]:
    """Keep a five-point block from taking on the seven points of another, if it has answers enough to tell."""
    everything = _pooled(family, spellings).keys()
    apart = []
    for block, members in _by_block(family, block_of).items():
        labels = _pooled(members, spellings).keys()
        plenty = sum(column.filled.sum() for column in members) >= _PLENTY_OF_ANSWERS
        if block and plenty and labels != everything and _is_complete(labels):
            apart.append(members)
    taken = {column.name for members in apart for column in members}
    rest = [column for column in family if column.name not in taken]
    return [*apart, rest] if rest else apart
