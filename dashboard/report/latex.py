"""The write-up for pdfLaTeX, XeLaTeX or LuaLaTeX: a whole document, which a manuscript can also \\input."""

from collections.abc import Iterator

from dashboard.report.latex_text import CYRILLIC_FONT, LONGEST_WORD, UNKNOWN, escaped, stand_ins
from dashboard.report.page_fit import Block, blocks
from dashboard.words.apa_table import ApaTable
from dashboard.words.prose import Italic, Prose

FONTS_WITH_MORE_SCRIPTS = ("DejaVu Serif", "Liberation Serif", "Times New Roman")  # the last that is found is used
# Within a manuscript the preamble is skipped. One that has loaded only booktabs gets plain tables.
_IF_INPUT = (
    r"% This compiles by itself. To \input it, load booktabs, and array and longtable for tables that fit the page.",
    r"\expandafter\ifx\csname @nodocument\endcsname\relax",
    r"  \ifdefined\endhead\else",
    r"    \newenvironment{longtable}[1]{\par\noindent\begin{tabular}{l*{40}{r}}}{\end{tabular}\par}",
    r"    \long\def\endfirsthead#1\endhead{}\newlength{\LTpost}",
    r"  \fi",
    r"\else",
)


def document(paragraphs: list[Prose], tables: list[ApaTable], references: list[Prose]) -> str:
    lines = [f"{_written(paragraph)}\n" for paragraph in paragraphs]
    for number, table in enumerate(tables, start=1):
        lines += _table(number, table)
    lines.append(r"\section*{References}")
    lines += [rf"\noindent\hangindent=0.5in {_written(reference)}" + "\n" for reference in references]
    body = "\n".join(lines)
    opening = [*_IF_INPUT, *_preamble(stand_ins(body)), r"\begin{document}", r"\def\standsalone{}", r"\fi"]
    return "\n".join([*opening, "", body, r"\ifdefined\standsalone\end{document}\fi", ""])


def _preamble(lacking: dict[str, str]) -> Iterator[str]:
    unknown = [mark for mark, stand_in in lacking.items() if stand_in == UNKNOWN]
    if unknown:
        yield f"% pdfLaTeX prints {UNKNOWN} for these: {' '.join(unknown)}"
        yield "% Use XeLaTeX or LuaLaTeX, and name a font that has them with \\setmainfont."
    yield r"\documentclass[11pt]{article}"
    yield r"\usepackage[textwidth=6.5in,vmargin=1in,hcentering]{geometry}"
    yield r"\usepackage{array,booktabs,longtable}"
    yield r"\ifx\Umathcode\undefined % pdfLaTeX"
    yield r"  \usepackage[T1]{fontenc}\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}"
    if any("wncy" in stand_in for stand_in in lacking.values()):
        yield f"  {CYRILLIC_FONT}"
    yield from (rf"  \DeclareUnicodeCharacter{{{ord(mark):04X}}}{{{each}}}" for mark, each in lacking.items())
    yield r"\else"
    yield r"  \usepackage{fontspec}"
    if lacking:
        yield from (rf"  \IfFontExistsTF{{{font}}}{{\setmainfont{{{font}}}}}{{}}" for font in FONTS_WITH_MORE_SCRIPTS)
    yield r"\fi"
    yield r"\setlength{\emergencystretch}{6em}"


def _written(prose: Prose, longest: float = LONGEST_WORD) -> str:
    written = ""
    for piece in prose:
        text = escaped(piece, longest)
        written += rf"\textit{{{text}}}" if isinstance(piece, Italic) else text
    return written


def _table(number: int, table: ApaTable) -> Iterator[str]:
    yield r"{\footnotesize\setlength{\tabcolsep}{4pt}\setlength{\LTpost}{4pt}"
    for place, block in enumerate(blocks(table)):
        yield from _block(block, f"Table {number}", table, is_continued=place > 0)
    if table.note:
        yield rf"\noindent\textit{{Note.}} {escaped(table.note)}"
    yield "\\par}\n"


def _block(block: Block, label: str, table: ApaTable, is_continued: bool) -> Iterator[str]:
    """A longtable runs over pages, and repeats its headings on each."""

    def head(label: str) -> Iterator[str]:
        caption = rf"\normalsize\raggedright\textbf{{{label}}}\newline {_written((Italic(table.title),))}"
        yield rf"\multicolumn{{{len(block.shares)}}}{{@{{}}p{{0.98\linewidth}}@{{}}}}{{{caption}}} \tabularnewline"
        yield r"\toprule"
        yield " & ".join(map(_written, block.headings, block.letters)) + r" \\"
        yield r"\midrule"

    yield r"\begin{longtable}{"
    for column, share in enumerate(block.shares):
        alignment = r"\raggedright" if column < table.text_columns else r"\centering"
        yield rf"  >{{{alignment}\arraybackslash}}p{{\dimexpr{share - 0.001:.3f}\linewidth-2\tabcolsep}}"
    yield "}"
    yield from head(f"{label} (continued)" if is_continued else label)
    yield r"\endfirsthead"
    yield from head(f"{label} (continued)")
    yield r"\endhead"
    for row in block.rows:
        words = list(map(escaped, row[: table.text_columns], block.letters))
        numbers = [escaped(cell).replace(", ", ",~") for cell in row[table.text_columns :]]
        yield " & ".join(words + numbers) + r" \\"
    yield r"\bottomrule"
    yield r"\end{longtable}"
