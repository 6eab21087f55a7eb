"""A table of a write-up, as words and numbers that each format then lays out."""

from typing import NamedTuple

from dashboard.words.prose import Prose


class ApaTable(NamedTuple):
    """The formats wrap long cells and headings, and break a table that is too long or too wide for a page."""

    title: str  # in title case
    headings: list[Prose]
    rows: list[list[str]]
    note: str
    about: str = ""  # completes "Table 2 gives …" in the paragraph; by default the title does
    text_columns: int = 1  # so many columns, from the left, hold words; the others hold numbers
