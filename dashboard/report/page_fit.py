"""A write-up's table on a page of 6.5 inches, for Word and LaTeX alike. Widths are counted in digits."""

from collections.abc import Iterator
from typing import NamedTuple

from dashboard.words.apa_table import ApaTable
from dashboard.words.prose import Prose

PAGE = 92  # at 10 points
PADDING = 3  # around a column's text
LETTER = 1.15  # a letter may be wider than a digit
LONGEST_WORD = 14  # a longer one is broken
LONGEST_LINE = 60


class Block(NamedTuple):
    """The columns of words, and as many of the others as fit beside them."""

    headings: list[Prose]
    rows: list[list[str]]
    shares: list[float]  # of the page's width

    @property
    def letters(self) -> list[float]:
        """How many are sure to fit on a line of each column."""
        return [(share * PAGE - PADDING) / LETTER + 0.01 for share in self.shares]


def blocks(table: ApaTable) -> Iterator[Block]:
    columns = range(len(table.headings))
    least = [_least_width(table, column) for column in columns]
    wanted = [max(_full_width(table, column), least[column]) for column in columns]
    names = list(columns[: table.text_columns])
    groups = [list(names)]
    for column in columns[table.text_columns :]:
        if len(groups[-1]) > len(names) and sum(least[each] for each in groups[-1]) + least[column] > PAGE:
            groups.append(list(names))
        groups[-1].append(column)
    for group in groups:
        widths = _shared_out([least[each] for each in group], [wanted[each] for each in group])
        rows = [[row[each] for each in group] for row in table.rows]
        yield Block([table.headings[each] for each in group], rows, [width / sum(widths) for width in widths])


def _shared_out(least: list[float], wanted: list[float]) -> list[float]:
    """Each column gets what it needs, and then the same part of what more it could use."""
    if sum(wanted) <= PAGE or sum(wanted) == sum(least):
        return wanted
    part = max(PAGE - sum(least), 0) / (sum(wanted) - sum(least))
    return [low + part * (high - low) for low, high in zip(least, wanted, strict=True)]


def _least_width(table: ApaTable, column: int) -> float:
    """Words wrap. A number's cell may break before its interval, but not within it."""
    words = "".join(table.headings[column]).split()
    numbers = []
    for row in table.rows:
        if column < table.text_columns:
            words += row[column].split()
        else:
            numbers += row[column].replace(" [", "\n[").splitlines()
    longest_word = min(max(map(len, words), default=1), LONGEST_WORD)
    return PADDING + max(LETTER * longest_word, min(max(map(len, numbers), default=1), LONGEST_LINE))


def _full_width(table: ApaTable, column: int) -> float:
    longest = max((len(row[column]) for row in table.rows), default=0)
    return PADDING + min(longest * (LETTER if column < table.text_columns else 1), LONGEST_LINE)
