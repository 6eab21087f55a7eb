"""What the user is told about columns and codings."""

from collections.abc import Iterable, Mapping, Sequence

from core.common.notice import Notice
from core.common.phrases import counted, quoted
from core.reading.cells import fold, number_text
from core.reading.choices import Choices
from core.reading.names import find_blocks
from core.reading.notices import Question, doubt, flag, note, reread
from core.reading.proposing.codes import declared_range
from core.reading.proposing.items import NEEDS_KEY, NEEDS_ORDER, Proposal
from core.reading.proposing.roles import ID, certain_role
from core.reading.record import Reading
from core.reading.scoring.answers import coding
from core.reading.scoring.grading import word_order
from core.reading.scoring.scored import Answers
from core.reading.scoring.vocabulary import means_no_answer
from core.reading.scoring.word_sets import MOST_LABELS, ranks
from core.reading.table import Column

_GIVE_ORDER = "Put them in order from lowest to highest, and name any that mean no answer."
_ORDER_FLAGS = "--order, --missing-codes; or --key, if they are a test's options"


def left_out(reading: Reading, columns: Sequence[Column], items: set[str]) -> list[Notice]:
    """Whoever chose the items knows what is left out."""
    if reading.choices.items:
        return []
    by_reason: dict[str, list[str]] = {}
    for column in columns:
        if column.name not in items:
            by_reason.setdefault(reading.left_out[column.name], []).append(column.label)
    listed = "; ".join(f"{quoted(names)} ({reason})" for reason, names in by_reason.items())
    return [note("columns_left_out", f"Left out of the items: {listed}.")] if listed else []


def codings(reading: Reading, answers: Answers, items: set[str]) -> list[Notice]:
    """How cells became scores."""
    notices = []
    for words in answers.word_sets:
        if words.ordered and (count := len(items.intersection(words.columns))):
            notices.append(_words_scored(coding(words), count))
    for labels, names in _labelled(answers, items):
        if count := len(answers.numbered.intersection(names)):
            notices.append(_words_scored(sorted(labels.items()), count))
        notices += _numbers_against_words(labels, names, reading.choices)
    for order in reading.choices.orders:
        if not any(words.ordered and words.labels == order for words in answers.word_sets):
            text = f"The order {quoted(order)} was not used: no column has only these answers."
            notices.append(doubt("order_unused", text))
    return notices + _key_used(answers, items) + _gaps(answers, items) + answers.notices


def _words_scored(scores: Iterable[tuple[float, str]], items: int) -> Notice:
    listed = ", ".join(f"{label} = {number_text(score)}" for score, label in scores if label != number_text(score))
    return note("words_scored", f"Scored the words in {counted(items, 'item')} as {listed}.")


def _labelled(answers: Answers, items: set[str]) -> list[tuple[dict[float, str], list[str]]]:
    """Each way in which items label their numbers, with those items. An item need not have all the labels."""
    columns = [column for name, column in answers.scored.items() if name in items and column.value_labels]
    columns = [column for column in columns if column.name in answers.numbered or declared_range(column)]
    ways: list[tuple[dict[float, str], list[str]]] = []
    for column in sorted(columns, key=lambda column: -len(column.value_labels)):
        own = column.value_labels
        for labels, names in ways:
            if all(labels.get(number, label) == label for number, label in own.items()) and labels.keys() & own.keys():
                labels |= own
                names.append(column.name)
                break
        else:
            ways.append((dict(own), [column.name]))
    return ways


def _numbers_against_words(labels: Mapping[float, str], names: list[str], choices: Choices) -> list[Notice]:
    """A survey tool keeps an answer's code when the answer is moved. Codes may run either way, but only one way."""
    numbers = {fold(label): number for number, label in labels.items() if not means_no_answer(label)}
    order = word_order(numbers) if 2 < len(numbers) <= MOST_LABELS else None
    by_words = [numbers[rung[0]] for rung in order or () if rung[0] in numbers]
    if order is None or sorted(by_words) in (by_words, by_words[::-1]):
        return []
    listed = ", ".join(f"{labels[number]} = {number_text(number)}" for number in by_words)
    wanted = ["|".join(labels[numbers[label]] if label in numbers else label for label in rung) for rung in order]
    text = (
        f"In {counted(len(names), 'item')}, the numbers do not follow the words: {listed}. The numbers are the scores "
        "so far. Should the words' order count instead?"
    )
    cure = reread("Score by the words' order", orders=[*map(list, choices.orders), wanted])
    statement = f"Answers were scored by their codes, which do not follow their words ({listed})."
    asked = flag("order", *wanted)
    return [Notice("codes_against_words", "problem", text, tuple(names), cure, asked, "odd coding", statement)]


def _key_used(answers: Answers, items: set[str]) -> list[Notice]:
    keyed = [f"{answers.scored[name].label} = {answer}" for name, answer in answers.key.items() if name in items]
    listed = ", ".join(keyed[:10]) + (", ..." if len(keyed) > 10 else "")
    text = f"Scored {counted(len(keyed), 'item')} as right (1) or wrong (0) by the key {listed}."
    return [note("key_used", text)] if keyed else []


def _gaps(answers: Answers, items: set[str]) -> list[Notice]:
    notes = []
    if gapped := [name for name in answers.gaps if name in items]:
        gaps = list(dict.fromkeys(word for name in gapped for word in answers.gaps[name]))
        text = f"Read {quoted(gaps)} as no answer in {quoted([answers.scored[name].label for name in gapped], 3)}."
        notes.append(note("read_as_missing", text))
    if coded := [name for name in answers.labelled_codes if name in items]:
        pairs = (pair for name in coded for pair in answers.labelled_codes[name].items())
        codes = dict.fromkeys(f"{number_text(code)} = {label}" for code, label in pairs)
        text = f"Going by their labels, read {quoted(codes)} as no answer in {counted(len(coded), 'item')}."
        notes.append(note("missing_code", text, coded))
    return notes


def suspects(found: Mapping[float, Mapping[str, int]], choices: Choices, items: Sequence[Column]) -> list[Notice]:
    """`found` says how often each item has each suspect value."""
    if not found:
        return []
    times = {code: sum(counts.values()) for code, counts in found.items()}
    shown = sorted(times, key=times.__getitem__, reverse=True)[:8]
    holding = [column for column in items if any(column.name in found[code] for code in shown)]
    listed = ", ".join(f"{number_text(code)} ({counted(times[code], 'time')})" for code in shown)
    kind = "look like codes for no answer, or typing errors,"
    if choices.scale_range:
        kind = "are outside the scale's range"
    declared = [number_text(code) for code in choices.missing_codes if not isinstance(code, str)]
    texts = [number_text(code) for code in shown]
    return [
        Notice(
            "missing_code",
            # A rare zero may well be a score.
            "caution" if shown == [0] else "problem",
            f"Some values in {quoted((column.label for column in holding), 3)} {kind} and still count as scores: "
            f"{listed}. If they mean no answer, treat them as missing.",
            tuple(column.name for column in holding),
            reread(f"Treat {', '.join(texts)} as missing", missing_codes=[*choices.missing_codes, *shown]),
            f"--missing-codes={','.join(declared + texts)}",
            "suspect codes",
            statement=f"Values that may be codes for no answer ({', '.join(texts)}) were counted as scores.",
        )
    ]


def codes_kept(spared: Mapping[str, Sequence[float]], columns: Sequence[Column]) -> list[Notice]:
    """Where a missing code was not applied. In an ID, that goes without saying."""
    keeping = [column for column in columns if column.name in spared and certain_role(column) != ID]
    if not keeping:
        return []
    codes = dict.fromkeys(number_text(code) for column in keeping for code in spared[column.name])
    text = (
        f"In {quoted((column.label for column in keeping), 3)}, {' or '.join(codes)} is an ordinary value, and was "
        "kept. The codebook can make it a missing code there too."
    )
    return [note("code_kept", text, [column.name for column in keeping])]


def doubts(reading: Reading, answers: Answers, columns: Sequence[Column], proposal: Proposal) -> list[Notice]:
    """Where the reader chose the items and may have left some out."""
    notices = []
    items = proposal.items
    if unsure := [answers.scored[name] for name in proposal.likely]:
        names = [column.name for column in unsure]
        text = (
            f"Not counted, as only the answers are like those of the items: {quoted(c.label for c in unsure)}. "
            "Switch on any that belong to the scale."
        )
        cure = reread("Count as items" if len(names) > 1 else "Count as an item", items=[*items, *names])
        notices.append(doubt("unsure_columns", text, "--add", names, cure))
    if proposal.doubtful:
        text = (
            f"Only their place and their answers make a scale of {quoted(proposal.doubtful, 3)}; their names do not. "
            "Check that these are items, and not background questions or computed scores."
        )
        members = [item for name in proposal.doubtful for item in proposal.blocks[name]]
        notices.append(doubt("unsure_scale", text, "--items or --codebook", members))
    if likely := awaited(reading, answers, columns, items):
        question = waiting(answers, columns, likely[0], reading.choices).notice
        text = f"{counted(len(likely), 'column')} may be items, and are not counted yet. {question.text}"
        notices.append(doubt(question.code, text, question.flag, question.items))
    return notices


def awaited(reading: Reading, answers: Answers, columns: Sequence[Column], items: Sequence[str]) -> list[str]:
    """The columns that lack an order or a key and show signs of being items, those of the largest set first."""
    lacking = {name for name, reason in reading.left_out.items() if reason in (NEEDS_ORDER, NEEDS_KEY)}
    if not lacking:
        return []
    named = lacking.union(items)
    blocks = find_blocks({column.name: column.stem for column in columns if column.name in named})
    templated = {name for names in blocks.values() for name in names}
    sets = [words.columns for words in answers.word_sets if not words.ordered] + [tuple(answers.multiple_choice)]
    lacking_sets = [[name for name in names if name in lacking] for names in sets]
    likely = [names for names in lacking_sets if len(names) > 3 or len(templated.intersection(names)) > 1]
    return [name for names in sorted(likely, key=len, reverse=True) for name in names]


def waiting(answers: Answers, columns: Sequence[Column], name: str | None, choices: Choices) -> Question:
    """Ask for the order or the key that the named column lacks; without a name, for the one that most columns lack."""
    labels = {column.name: column.label for column in columns}
    unkeyed = tuple(column for column in answers.multiple_choice if column not in answers.key)
    needs = {unkeyed: ()} | {words.columns: words.labels for words in answers.word_sets if not words.ordered}
    names = max(needs, key=lambda names: (name in names, len(names)))
    where = quoted([labels[column] for column in names], 3)
    if names == unkeyed:
        text = f"{where} hold multiple-choice answers. Give the answer key, or an order if they are grades."
        return Question("needs_key", text, "--key, --order", names)
    for order in choices.orders:
        lacking = [label for label in needs[names] if fold(label) not in ranks(order)]
        if len(lacking) < len(needs[names]):
            text = (
                f"The order lacks {quoted(lacking)}, found in {where}. Add each to the order or to the missing codes."
            )
            return Question("needs_order", text, _ORDER_FLAGS, names)
    text = f"The answers in {where} have no known order: {quoted(needs[names], MOST_LABELS)}. {_GIVE_ORDER}"
    return Question("needs_order", text, _ORDER_FLAGS, names)


def unscorable(column: Column) -> str:
    if not column.variety:
        return f"“{column.label}” has no answers, so it cannot be an item. Leave it out."
    cure = _GIVE_ORDER if column.variety <= MOST_LABELS else "Leave it out."
    return f"“{column.label}” holds words such as {quoted(column.words, 3)}, which have no scores. {cure}"


def too_few(reading: Reading, columns: Sequence[Column], items: Sequence[str]) -> str:
    if len(columns) == 1:
        return (
            f"Only one column was found, {quoted([columns[0].label])}, and a scale needs at least two items. "
            "Check the separator, and that each item has a column of its own."
        )
    found = f"Only “{items[0]}” looks" if items else "No column looks"
    reasons = " ".join(notice.text for notice in left_out(reading, columns, set(items)))
    return (
        f"{found} like an item, and a scale needs at least two. {reasons} Check the header rows, or choose the items."
    )
