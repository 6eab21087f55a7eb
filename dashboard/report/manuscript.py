"""The write-up for a manuscript: as HTML that pastes into a word processor, as Word, Markdown or LaTeX."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from dashboard.report import apa, apa_tables, latex, word
from dashboard.report.apa_facts import Facts
from dashboard.report.content import Report
from dashboard.words.apa_table import ApaTable
from dashboard.words.prose import Italic, Prose, paragraphs

_MARKDOWN_MARKS = re.compile(r"([\\`*_<>|$~&#!]|\](?=[(\[]))")


@dataclass(frozen=True)
class Manuscript:
    paragraph: Prose
    tables: list[ApaTable]
    references: list[Prose]

    @classmethod
    def of(cls, report: Report) -> "Manuscript":
        facts = Facts(report)
        tables = apa_tables.tables(facts)
        return cls(apa.paragraph_of(facts, tables), tables, apa.references(facts))

    @classmethod
    def within(cls, report: Report) -> "Manuscript":
        """For a report, whose own sections have all the tables but that of the estimates."""
        facts = Facts(report)
        tables = apa_tables.of_estimates(facts)
        return cls(apa.paragraph_of(facts, tables), tables, apa.references(facts))

    @property
    def paragraphs(self) -> list[Prose]:
        return paragraphs(self.paragraph)

    @property
    def plain(self) -> str:
        """The paragraph and its references."""
        references = [("References",), *self.references] if self.references else []
        return "\n\n".join("".join(prose) for prose in [*self.paragraphs, *references])


def as_docx(manuscript: Manuscript) -> bytes:
    return word.document(manuscript.paragraphs, manuscript.tables, manuscript.references)


def as_latex(manuscript: Manuscript) -> str:
    return latex.document(manuscript.paragraphs, manuscript.tables, manuscript.references)


def as_markdown(manuscript: Manuscript) -> str:
    blocks = [_markdown(each) for each in manuscript.paragraphs]
    for number, table in enumerate(manuscript.tables, start=1):
        blocks += _markdown_table(number, table)
    blocks += ["**References**", *map(_markdown, manuscript.references)]
    return "\n\n".join(blocks) + "\n"


def _markdown(prose: Prose) -> str:
    written = ""
    for piece in prose:
        text = _MARKDOWN_MARKS.sub(r"\\\1", " ".join(piece.splitlines()))
        written += f"*{text}*" if isinstance(piece, Italic) else text
    return written


def _markdown_table(number: int, table: ApaTable) -> Iterator[str]:
    yield f"**Table {number}**"
    yield _markdown((Italic(table.title),))
    alignments = [":--" if column < table.text_columns else "--:" for column in range(len(table.headings))]
    rows = [[_markdown(heading) for heading in table.headings], alignments]
    rows += [[_markdown((cell,)) for cell in row] for row in table.rows]
    yield "\n".join(f"| {' | '.join(row)} |" for row in rows)
    if table.note:
        yield f"*Note.* {_markdown((table.note,))}"
