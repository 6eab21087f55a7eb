"""The report on several studies, as text, JSON, HTML and spreadsheets, and each study's scored data."""

import io
import json
import re
import zipfile
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

import core
from core.coefficients import COEFFICIENTS
from core.common.phrases import counted
from core.results.studies import Studies, unlike_ranges
from core.results.tables import records
from core.runtime.progress import steps
from dashboard import markup
from dashboard.report import sheets, text
from dashboard.report.scored import scored
from dashboard.words import numbers
from dashboard.words.tables import named
from dashboard.work.studies import Study

LEGEND = (
    "The summary is of a random-effects model; the row below it gives the range in which a further study's true value "
    "is expected. † is not in the summary, and ! has a problem in its data."
)


class Cell(NamedTuple):
    value: str = ""
    beside: str = ""  # an interval
    mark: str = ""
    about: str = ""


class Grid(NamedTuple):
    """One coefficient's table of studies by scales, in words. A study that lacks a scale has no cell for it."""

    scales: list[str]
    people: dict[str, str]
    cells: dict[str, dict[str, Cell]]
    summary: dict[str, dict[str, Cell]]


def grid(result: Studies, key: str) -> Grid:
    troubled = {(row["study"], row["scale_name"]) for row in records(result.problems)}
    estimates = result.estimates[result.estimates["coefficient"] == key]
    cells: dict[str, dict[str, Cell]] = {study: {} for study in result.analyses}
    for row in records(estimates):
        study = row["study"]
        scale = row["scale_name"]
        marks = "" if row["pooled"] else "†"
        if {(study, scale), (study, "")} & troubled:
            marks += "!"
        about = f"{counted(row['length'], 'item')}, n = {row['n']:,}"
        cells[study][scale] = Cell(numbers.number(row["estimate"]), _limits(row["low"], row["high"]), marks, about)
    people = {study: f"{max(each.n for each in found.values()):,}" for study, found in result.analyses.items()}
    return Grid(result.scales, people, cells, _summary_rows(result.summary[result.summary["coefficient"] == key]))


def _summary_rows(summary: pd.DataFrame) -> dict[str, dict[str, Cell]]:
    typical = {}
    further = {}
    share = {}
    for row in records(summary):
        scale = row["scale_name"]
        about = f"{row['studies']} studies, n = {row['n']:,}"
        typical[scale] = Cell(numbers.number(row["estimate"]), _limits(row["low"], row["high"]), about=about)
        if row["predicted_low"] is not None:
            further[scale] = Cell(beside=_limits(row["predicted_low"], row["predicted_high"]))
        test = f"Q({row['studies'] - 1}) = {row['q']:.1f}, p {'' if row['p'] < 0.001 else '= '}"
        share[scale] = Cell(beside=f"{row['i_squared']:.0%}", about=test + numbers.p_value(row["p"]))
    rows = {"Summary": typical, "A further study": further, "Variance between studies (I²)": share}
    return {title: cells for title, cells in rows.items() if cells}


def _limits(low: float | None, high: float | None) -> str:
    return "" if low is None else numbers.limits(low, high)


def problems(result: Studies) -> list[str]:
    rows = records(result.problems)
    return [f"{', '.join(filter(None, [row['study'], row['scale_name']]))}: {row['problem']}" for row in rows]


def doubts(result: Studies) -> list[str]:
    """What makes a study's scores wrong, or other than the rest's."""
    absent = {
        f"{study}: {notice.text}": None
        for study, results in result.analyses.items()
        for notice in next(iter(results.values())).data.notices
        if notice.code == "item_absent"
    }
    return [*absent, *unlike_ranges(result.analyses), *problems(result)]


def _size(result: Studies) -> str:
    return f"{counted(len(result.analyses), 'study', 'studies')}, {counted(len(result.scales), 'scale')}"


def as_json(result: Studies, level: float) -> str:
    report = {
        "level": level,
        "studies": records(result.estimates),
        "summary": records(result.summary),
        "failed": [{"study": study, "reason": reason} for study, reason in result.failed.items()],
        "warnings": [*result.notes, *problems(result)],
    }
    return json.dumps(report, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def as_text(result: Studies, level: float) -> str:
    blocks = [f"Reliascope report on {_size(result)}"]
    for key in result.coefficients:
        table = grid(result, key)
        rows = [
            [title, table.people.get(title, ""), *(_in_words(cells.get(scale, Cell())) for scale in table.scales)]
            for title, cells in [*table.cells.items(), *table.summary.items()]
        ]
        frame = pd.DataFrame(rows, columns=["Study", "People", *table.scales])
        blocks.append(f"{COEFFICIENTS[key].name} [{numbers.percent(level)} CI]\n{text.table_lines(frame)}")
    notes = [LEGEND, *result.notes, *problems(result)]
    return "\n\n".join([*blocks, *map(text.note_lines, notes)]).replace("−", "-") + "\n"


def _in_words(cell: Cell) -> str:
    return " ".join(filter(None, [cell.value, cell.beside, cell.mark]))


def as_html(result: Studies, level: float) -> str:
    from dashboard.plots.studies import forest  # plotting libraries are slow to load
    from dashboard.report.html import WIDTH, embedded

    sections: list[Any] = []
    plots: dict[str, Any] = {}
    for key in steps(result.coefficients):
        captions = {}
        for caption, plot in (each for scale in result.scales for each in forest(result, scale, key)):
            place = f"plot-{len(plots)}"
            captions[place] = caption
            plots[place] = plot
        sections.append((COEFFICIENTS[key].name, grid(result, key), captions))
    return markup.render(
        "studies_report",
        size=_size(result),
        level=level,
        sections=sections,
        notes=[LEGEND, *result.notes, *problems(result)],
        style=markup.Markup(markup.STYLE),
        version=core.__version__,
        width=WIDTH,
        **embedded(plots),
    )


def tables(result: Studies) -> dict[str, bytes]:
    """CSV files, by name."""
    notes = pd.DataFrame({"Note": [*result.notes, *problems(result)]})
    frames = {"studies.csv": named(result.estimates), "summary.csv": named(result.summary), "notes.csv": notes}
    return {name: sheets.as_csv(frame) for name, frame in frames.items()}


def scores(studies: Mapping[str, Study]) -> tuple[dict[str, bytes], dict[str, str]]:
    """Each study's scored data as a CSV file, by name; and the reasons of the studies that have none."""
    files: dict[str, bytes] = {}
    failed = {}
    for name, (dataset, work) in steps(list(studies.items())):
        stem = re.sub(r"[^\w.-]+", "-", re.sub(r"\.\w+$", "", name)).strip("-.")[-80:] or "study"
        while f"{stem}-scored.csv".casefold() in map(str.casefold, files):
            stem += "-2"
        try:
            files[f"{stem}-scored.csv"] = sheets.as_csv(scored(dataset.responses, work))
        except core.InputError as error:
            failed[name] = str(error)
    return files, failed


def as_archive(files: Mapping[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()
