"""The write-up for a manuscript: as HTML that pastes into a word processor, as Word, Markdown or LaTeX."""

import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from dashboard.report import apa, apa_tables
from dashboard.report.content import Report
from dashboard.words.apa_table import ApaTable
from dashboard.words.prose import Italic, Prose

_GREEK = {"α": "alpha", "β": "beta", "κ": "kappa", "λ": "lambda", "χ": "chi", "ω": "omega"}
_LATEX = {mark: f"\\{mark}" for mark in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a row's end it would be read as a length
    "]": "{]}",
    "*": "{*}",
    "−": "$-$",
    "–": "--",
    "“": "``",
    "”": "''",
    "ₕ": "$_h$",
    "ₜ": "$_t$",
    **{letter: f"$\\{name}$" for letter, name in _GREEK.items()},
    "²": "$^2$",
}


@dataclass(frozen=True)
class Manuscript:
    paragraph: Prose
    tables: list[ApaTable]
    references: list[Prose]

    @classmethod
    def of(cls, report: Report) -> "Manuscript":
        return cls(apa.paragraph(report), apa_tables.tables(report), apa.references(report))

    @property
    def plain(self) -> str:
        """The paragraph and its references."""
        return "\n\n".join(map("".join, [self.paragraph, *[("References",)] * bool(self.references), *self.references]))


def _writer(escape: Callable[[str], str], italic: str) -> Callable[[Prose], str]:
    def write(prose: Prose) -> str:
        pieces = ((escape(" ".join(piece.splitlines())), isinstance(piece, Italic)) for piece in prose)
        return "".join(italic.replace("…", text) if is_italic else text for text, is_italic in pieces)

    return write


def as_markdown(manuscript: Manuscript) -> str:
    write = _writer(lambda text: re.sub(r"([\\`*_<>|$~&#!]|\](?=[(\[]))", r"\\\1", text), "*…*")

    def blocks() -> Iterator[str]:
        yield write(manuscript.paragraph)
        for number, table in enumerate(manuscript.tables, start=1):
            yield f"**Table {number}**\n\n{write((Italic(table.title),))}"
            rows = [map(write, table.headings), [":--"] + ["--:"] * (len(table.headings) - 1)]
            rows += [[write((cell,)) for cell in row] for row in table.rows]
            yield "\n".join(f"| {' | '.join(row)} |" for row in rows)
            yield f"*Note.* {write((table.note,))}"
        yield "**References**"
        yield from map(write, manuscript.references)

    return "\n\n".join(blocks()) + "\n"


def as_latex(manuscript: Manuscript) -> str:
    write = _writer(lambda text: "".join(_LATEX.get(mark, mark) for mark in text), r"\textit{…}")

    def lines() -> Iterator[str]:
        yield from ("% Needs \\usepackage{booktabs}", write(manuscript.paragraph), "")
        for table in manuscript.tables:
            yield from (r"\begin{table}", rf"\caption{{{write((table.title,))}}}", r"\footnotesize")
            yield from (rf"\begin{{tabular}}{{l{'r' * (len(table.headings) - 1)}}}", r"\toprule")
            yield from (" & ".join(map(write, table.headings)) + r" \\", r"\midrule")
            yield from (" & ".join(write((cell,)) for cell in row) + r" \\" for row in table.rows)
            yield from (r"\bottomrule", r"\end{tabular}", "", rf"\textit{{Note.}} {write((table.note,))}")
            yield from (r"\end{table}", "")
        yield r"\section*{References}"
        yield from (f"{write(reference)}\n" for reference in manuscript.references)

    return "\n".join(lines())


def as_docx(manuscript: Manuscript) -> bytes:
    from docx import Document
    from docx.shared import Inches, Pt

    document = Document()
    document.core_properties.author = document.core_properties.comments = ""
    page, font = document.sections[0], document.styles["Normal"].font
    page.left_margin = page.right_margin = Inches(1)
    font.name, font.size = "Times New Roman", Pt(12)
    look = _fill(document.add_paragraph(), manuscript.paragraph).paragraph_format
    look.first_line_indent, look.line_spacing = Inches(0.5), 2
    for number, table in enumerate(manuscript.tables, start=1):
        label = document.add_paragraph()
        label.add_run(f"Table {number}").bold = True
        title = _fill(document.add_paragraph(), (Italic(table.title),))
        label.paragraph_format.keep_with_next = title.paragraph_format.keep_with_next = True
        _add_table(document, table)
        _fill(document.add_paragraph(), (Italic("Note."), f" {table.note}"), Pt(10)).paragraph_format.space_before = Pt(
            6
        )
    document.add_paragraph().add_run("References").bold = True
    for reference in manuscript.references:
        look = _fill(document.add_paragraph(), reference).paragraph_format
        look.left_indent, look.first_line_indent = Inches(0.5), Inches(-0.5)
    document.save(packed := io.BytesIO())
    return packed.getvalue()


def _fill(paragraph: Any, prose: Prose, size: Any = None) -> Any:
    for piece in prose:
        run = paragraph.add_run("".join(mark if mark >= " " else " " for mark in piece))  # XML has no control codes
        run.italic, run.font.size = isinstance(piece, Italic), size
    return paragraph


def _add_table(document: Any, table: ApaTable) -> None:
    """APA tables have three rules: above and below the headings, and below the last row."""
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.oxml import OxmlElement
    from docx.oxml.ns import qn
    from docx.shared import Inches, Pt

    rows: list[list[Prose]] = [table.headings]
    rows += [[(cell,) for cell in row] for row in table.rows]
    # A cell may break before its interval, but not within it.
    widths = [
        3 + min(max(len(max("".join(cell).split(" ["), key=len)) for cell in cells), 30)
        for cells in zip(*rows, strict=True)
    ]
    made = document.add_table(len(rows), len(widths))
    for column, width in zip(made.columns, widths, strict=True):
        column.width = Inches(6.5 * width / sum(widths))
    for place, (row, contents) in enumerate(zip(made.rows, rows, strict=True)):
        for column, (cell, prose) in enumerate(zip(row.cells, contents, strict=True)):
            cell.width = made.columns[column].width
            unbroken = tuple(type(piece)(piece.replace(", ", ",\u00a0") if column else piece) for piece in prose)
            paragraph = _fill(cell.paragraphs[0], unbroken, Pt(10))
            paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER if column else WD_ALIGN_PARAGRAPH.LEFT
            paragraph.paragraph_format.space_after = paragraph.paragraph_format.space_before = Pt(2)
            cell._tc.get_or_add_tcPr().append(borders := OxmlElement("w:tcBorders"))
            for side in ["top"] * (place == 0) + ["bottom"] * (place in (0, len(rows) - 1)):
                borders.append(OxmlElement(f"w:{side}", {qn("w:val"): "single", qn("w:sz"): "6"}))
