"""Where the table starts in a sheet or a text file, and what its columns are called."""

from dataclasses import dataclass
from itertools import pairwise

from core.common.notice import Notice
from core.common.phrases import counted, quoted
from core.reading.cells import fold, is_blank, is_number, is_word
from core.reading.choices import Choices
from core.reading.notices import doubt, note, reread
from core.reading.platforms import identify
from core.reading.record import Guess
from core.reading.scoring.vocabulary import is_known_answer
from core.reading.table import Grid

_SAMPLE_ROWS = 60
# What SurveyMonkey writes under a question that has only one column.
_PLACEHOLDERS = ("Response", "Open-Ended Response")


@dataclass(frozen=True)
class Layout:
    """`headers` holds each column's name and description; the header begins at row `top`, the data at `start`."""

    top: int
    start: int
    headers: list[tuple[str, str]]
    guesses: list[Guess]
    notices: list[Notice]


def find_layout(head: Grid, choices: Choices) -> Layout:
    width = max(map(len, head), default=0)
    rows = [row + [""] * (width - len(row)) for row in head]
    skip = _count_titles(rows) if choices.skip_rows is None else choices.skip_rows
    used = [position for position in range(skip, len(rows)) if any(rows[position])]
    sample = [rows[position] for position in used[:_SAMPLE_ROWS]]
    count = min(_count_headers(sample) if choices.header_rows is None else choices.header_rows, len(sample))

    notices = []
    titles = [" ".join(filter(None, row)) for row in rows[:skip] if any(row)]
    if titles and choices.skip_rows is None:
        notices.append(note("titles", f"Skipped {counted(len(titles), 'row')} above the table: {quoted(titles, 3)}."))
    if choices.header_rows is None and sample:
        if count == 0:
            notices.append(
                note("no_header", "The first row looks like answers, so the columns are named V1, V2 and so on.")
            )
        elif any(map(is_number, sample[0])):
            text = "The first row has numbers but was read as the header. If it is a person, set 0 header rows."
            cure = reread("Read the first row as a person", header_rows=0)
            notices.append(doubt("numeric_header", text, "--header-rows 0", cure=cure))
    guesses = [
        Guess("skip_rows", "Rows above the table", skip, tuple(range(max(11, skip + 3)))),
        Guess("header_rows", "Header rows", count, tuple(range(max(4, count + 1)))),
    ]
    start = used[count - 1] + 1 if count else skip
    return Layout(skip, start, join_headers(sample[:count], width), guesses, notices)


def _filled(row: list[str]) -> int:
    return len(row) - row.count("")


def _count_titles(rows: Grid) -> int:
    fullest = max(map(_filled, rows[:_SAMPLE_ROWS]), default=0)
    for position, row in enumerate(rows[:_SAMPLE_ROWS]):
        if not any(row):
            continue
        below = rows[position + 1 : position + _SAMPLE_ROWS]
        if below and _filled(row) > 1 and _is_subheader(row, below[0]):
            return position
        words = [cell for cell in row if is_word(cell)]
        sparse = _filled(row) <= 0.6 * fullest and words and not all(map(is_known_answer, words))
        if not sparse and not _precedes_header(row, [other for other in below if any(other)]):
            return position
    return 0


def _precedes_header(row: list[str], below: Grid) -> bool:
    """A remark may hold several separators, but the header after it holds more."""
    if len(below) < 2 or _filled(below[0]) <= _filled(row):
        return False
    unlike, like = _votes(below[0], below[1:])
    return unlike > like


def _is_subheader(top: list[str], row: list[str]) -> bool:
    """Whether `row` names the columns under questions that each span several columns of `top`."""
    first = next((position for position, cell in enumerate(top) if cell), 0)
    if (not row[first] or row[first] in _PLACEHOLDERS) and any(cell in _PLACEHOLDERS for cell in row):
        return True
    spanned = [cell for above, cell in zip(top[first:], row[first:], strict=True) if cell and not above]
    return not row[first] and len(spanned) > 1 and all(is_word(cell) and not is_known_answer(cell) for cell in spanned)


def _votes(row: list[str], body: Grid) -> tuple[int, int]:
    """How many cells of the row differ in kind from their column, and how many are like it."""
    body = [other for other in body if other != row] or body  # Joined files repeat their header.
    answers = {fold(cell) for cell in {cell for other in body for cell in other}}
    unlike = like = 0
    for position, cell in enumerate(row):
        if is_blank(cell):
            continue
        if is_number(cell) or is_known_answer(cell) or fold(cell) in answers:
            like += 1
            continue
        below = [other[position] for other in body if not is_blank(other[position])]
        distinct = set(below)
        closed = len(distinct) <= len(below) / 2 or all(map(is_known_answer, distinct))
        unlike += bool(below) and (closed or 2 * sum(map(is_number, distinct)) > len(distinct))
    return unlike, like


def _is_header(row: list[str], body: Grid) -> bool:
    unlike, like = _votes(row, body)
    if unlike >= like:
        return True
    cells = [cell for cell in row if cell]
    if len(set(cells)) < len(cells):
        return False
    # Items may be named 1, 2, 3 or A, B, C.
    ranks = {cell: int(cell) for cell in cells if cell.isdecimal() and len(cell) < 9}
    ranks = ranks or {cell: ord(cell) for cell in cells if len(cell) == 1}
    counting = len(ranks) >= 3 and all(second == first + 1 for first, second in pairwise(ranks.values()))
    answers = {cell for other in body for cell in other}
    if counting and len(ranks) >= len(cells) - 2 and (ranks.keys() - answers or len(ranks) > 4):
        return True
    return unlike > 0 or (answers.isdisjoint(cells) and len(answers) <= len(body) / 2)


def count_survey_headers(rows: Grid) -> int | None:
    """The header rows of a platform's export, known by its marks."""
    platform = identify(rows)
    if platform and platform.header_rows:
        return platform.header_rows
    for position, row in enumerate(rows[1:3], start=2):
        if any(cell.startswith(('{"ImportId"', "{'ImportId'")) for cell in row):
            return position
    return 2 if len(rows) > 2 and _is_subheader(rows[0], rows[1]) else None


def _count_headers(rows: Grid) -> int:
    if count := count_survey_headers(rows):
        return count
    if not rows or not _is_header(rows[0], rows[1:]):
        return 0
    unlike, like = _votes(rows[1], rows[2:]) if len(rows) > 3 else (0, 0)
    # The same word all along a row, such as "absent", is a person.
    return 2 if unlike > 1 and like == 0 and len(set(rows[1])) > _filled(rows[1]) / 2 + 0.5 else 1


def join_headers(rows: Grid, width: int) -> list[tuple[str, str]]:
    if len(rows) < 2:
        return [(name, "") for name in (rows[0] if rows else [""] * width)]
    top = rows[0]
    second = ["" if cell in _PLACEHOLDERS or "ImportId" in cell else cell for cell in rows[1]]
    questions = list(top)
    for position in range(1, width):
        if not top[position] and second[position]:
            questions[position] = questions[position - 1]
    headers = []
    for position, (question, part) in enumerate(zip(questions, second, strict=True)):
        shared = questions[max(position - 1, 0) : position + 2].count(question) > 1
        if not question or (shared and part):
            headers.append((f"{question} [{part}]" if question else part, ""))
        else:
            headers.append((question, part if part != question else ""))
    return headers
