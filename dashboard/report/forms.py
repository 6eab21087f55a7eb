"""The forms in which a report is taken away, for the command line and for Python alike."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from core import InputError
from dashboard.report import manuscript, text
from dashboard.report.content import Report
from dashboard.report.manuscript import Manuscript
from dashboard.report.r_script import as_r


class Form(NamedTuple):
    ending: str  # of a file's name
    write: Callable[[Report], str | bytes]


def _as_html(report: Report) -> str:
    from dashboard.report.html import as_html  # plotting libraries are slow to load

    return as_html(report)


FORMS = {
    "html": Form(".html", _as_html),
    "text": Form(".txt", text.as_text),
    "json": Form(".json", text.as_json),
    "docx": Form(".docx", lambda report: manuscript.as_docx(Manuscript.of(report))),
    "markdown": Form(".md", lambda report: manuscript.as_markdown(Manuscript.of(report))),
    "latex": Form(".tex", lambda report: manuscript.as_latex(Manuscript.of(report))),
    "r": Form(".R", as_r),
}


def write_file(report: Callable[[], Report], path: Path, data_file: str) -> Path:
    """In the form that the path's ending names."""
    forms = {form.ending.lower(): form for form in FORMS.values()}
    if path.suffix.lower() not in forms:
        raise InputError(f"The name of a report ends in {', '.join(forms)}; “{path.name}” does not.")
    if path.exists() and os.path.exists(data_file) and path.samefile(data_file):
        raise InputError(f"{path} is the data file, which would be overwritten. Choose another name.")
    return write_bytes(forms[path.suffix.lower()].write(report()), path)


def write_bytes(content: str | bytes, path: Path) -> Path:
    try:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    except OSError as error:
        raise InputError(f"Cannot write to {path}: {error.strerror}. Choose another path.") from None
    return path
