"""The report as plain text and as JSON."""

import json
import textwrap

import pandas as pd

from dashboard.report.content import Report
from dashboard.words.tables import formatted, is_numeric

WIDTH = 110


def as_json(report: Report) -> str:
    return json.dumps(report.to_dict(), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def as_text(report: Report) -> str:
    blocks = [_printable(f"Reliascope report on {report.subject}: {report.size}")]
    chosen = report.chosen()
    if report.is_of_all_scales and not any(section.key == "scales" for _, section in chosen):
        chosen = [(each.heading, each) for each in report.sections if each.key == "scales"] + chosen
    for heading, section in chosen:
        blocks.append(f"{_printable(heading)}\n{'=' * len(heading)}")
        for caption, table in section.tables().items():
            blocks.append(f"{_printable(caption)}\n{table_lines(formatted(table, report.level, report.data.label))}")
        blocks += map(note_lines, section.notes())
    shown = {section.key for _, section in chosen}
    if others := [
        key for key in dict.fromkeys(each.key for _, each in report.chosen(everything=True)) if key not in shown
    ]:
        blocks.append(note_lines(f"Add --full for every section, or name some with --sections: {', '.join(others)}."))
    return "\n\n".join([*blocks, *map(note_lines, report.omissions)]).replace("−", "-") + "\n"


def note_lines(text: str) -> str:
    return textwrap.fill(_printable(text), WIDTH, initial_indent="* ", subsequent_indent="  ")


def table_lines(table: pd.DataFrame) -> str:
    columns = []
    for heading, cells in table.items():
        lines = [_printable(text) for text in [heading, *cells]]
        width = max(map(len, lines))
        align = str.rjust if is_numeric(cells) else str.ljust
        columns.append([align(line, width) for line in lines])
    rows = [("  " + "  ".join(row)).rstrip() for row in zip(*columns, strict=True)]
    if len(columns) == 2:  # a name and a long text, which can run on below itself
        indent = " " * (len(columns[0][0]) + 4)
        rows = [textwrap.fill(row, max(WIDTH, 2 * len(indent)), subsequent_indent=indent) for row in rows]
    return "\n".join(rows)


def _printable(text: str) -> str:
    """A line break or an escape code in an item's name must not steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)
