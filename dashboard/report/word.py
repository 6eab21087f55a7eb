"""The write-up as a Word file."""

import io
from typing import Any

from dashboard.report.page_fit import Block, blocks
from dashboard.words.apa_table import ApaTable
from dashboard.words.prose import Italic, Prose

TEXT_WIDTH = 6.5  # inches


def document(paragraphs: list[Prose], tables: list[ApaTable], references: list[Prose]) -> bytes:
    from docx import Document
    from docx.shared import Inches, Pt

    made = Document()
    made.core_properties.author = made.core_properties.comments = ""
    made.sections[0].left_margin = made.sections[0].right_margin = Inches(1)
    made.styles["Normal"].font.name = "Times New Roman"
    made.styles["Normal"].font.size = Pt(12)
    for paragraph in paragraphs:
        look = _fill(made.add_paragraph(), paragraph).paragraph_format
        look.first_line_indent = Inches(0.5)
        look.line_spacing = 2
    for number, table in enumerate(tables, start=1):
        for place, block in enumerate(blocks(table)):
            _add_label(made, f"Table {number} (continued)" if place else f"Table {number}")
            _fill(made.add_paragraph(), (Italic(table.title),)).paragraph_format.keep_with_next = True
            _add_block(made, block, table.text_columns)
        if table.note:
            note = _fill(made.add_paragraph(), (Italic("Note."), f" {table.note}"), Pt(10))
            note.paragraph_format.space_before = Pt(6)
    _add_label(made, "References")
    for reference in references:
        look = _fill(made.add_paragraph(), reference).paragraph_format
        look.left_indent = Inches(0.5)
        look.first_line_indent = Inches(-0.5)
    packed = io.BytesIO()
    made.save(packed)
    return packed.getvalue()


def _fill(paragraph: Any, prose: Prose, size: Any = None) -> Any:
    for piece in prose:
        run = paragraph.add_run("".join(mark if mark >= " " else " " for mark in piece))  # XML has no control codes
        run.italic = isinstance(piece, Italic)
        run.font.size = size
    return paragraph


def _add_label(made: Any, text: str) -> None:
    from docx.shared import Pt

    label = made.add_paragraph()
    label.add_run(text).bold = True
    label.paragraph_format.keep_with_next = True
    label.paragraph_format.space_before = Pt(12)


def _add_block(made: Any, block: Block, text_columns: int) -> None:
    """APA tables have three rules: above and below the headings, and below the last row."""
    from docx.oxml import OxmlElement
    from docx.shared import Inches

    rows: list[list[Prose]] = [block.headings]
    rows += [[(cell,) for cell in row] for row in block.rows]
    widths = [Inches(TEXT_WIDTH * share) for share in block.shares]
    table = made.add_table(len(rows), len(widths))
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = width
    for place, (row, contents) in enumerate(zip(table.rows, rows, strict=True)):
        properties = row._tr.get_or_add_trPr()
        properties.append(OxmlElement("w:cantSplit"))
        rules = ["bottom"] if place == len(rows) - 1 else []
        if place == 0:
            properties.append(OxmlElement("w:tblHeader"))  # repeated on each page
            rules = ["top", "bottom"]
        for column, (cell, prose) in enumerate(zip(row.cells, contents, strict=True)):
            cell.width = widths[column]
            _fill_cell(cell, prose, column < text_columns, rules)


def _fill_cell(cell: Any, prose: Prose, is_text: bool, rules: list[str]) -> None:
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.oxml import OxmlElement
    from docx.oxml.ns import qn
    from docx.shared import Pt

    if not is_text:  # an interval stays on one line
        prose = tuple(type(piece)(piece.replace(", ", ",\u00a0")) for piece in prose)
    paragraph = _fill(cell.paragraphs[0], prose, Pt(10))
    paragraph.alignment = WD_ALIGN_PARAGRAPH.LEFT if is_text else WD_ALIGN_PARAGRAPH.CENTER
    paragraph.paragraph_format.space_after = paragraph.paragraph_format.space_before = Pt(2)
    borders = OxmlElement("w:tcBorders")
    for side in rules:
        borders.append(OxmlElement(f"w:{side}", {qn("w:val"): "single", qn("w:sz"): "6"}))
    cell._tc.get_or_add_tcPr().append(borders)
