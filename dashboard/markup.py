"""HTML from templates. Everything that goes into one is escaped, so users' text stays text."""

import json
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from core.coefficients import COEFFICIENTS
from core.common.phrases import counted
from dashboard import theme
from dashboard.words import numbers, tables, verdict
from dashboard.words.explanations import EXPLANATIONS, Explanation
from dashboard.words.prose import Italic
from dashboard.words.terms import term

FOLDER = Path(__file__).parent / "templates"
STYLE = "".join(
    path.read_text(encoding="utf-8") for path in [FOLDER / "style.css", *sorted(FOLDER.glob("styles/*.css"))]
)
_templates = Environment(
    loader=FileSystemLoader(FOLDER),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_templates.globals |= {name: getattr(numbers, name) for name in ("number", "interval", "percent")}
_templates.globals |= {"COEFFICIENTS": COEFFICIENTS, "theme": theme, "term": term}
_templates.globals |= {
    "direction": verdict.direction,
    "is_numeric": tables.is_numeric,
    "brief": tables.brief,
    "counted": counted,
}


def _reporting(action: str, argument: Any = None) -> Markup:
    """The attributes of a control that reports to Python; `parts.on`. As a macro it was slow in long lists."""
    return Markup(f'data-action="{escape(action)}" data-argument="{escape(json.dumps(argument))}"')


_templates.globals["reporting"] = _reporting
_templates.filters["labelled"] = lambda item, label: label(item)
_templates.tests["italic"] = lambda piece: isinstance(piece, Italic)


def render(template: str, **values: Any) -> Markup:
    return Markup(_templates.get_template(f"{template}.html").render(values))


def part(macro: str, *arguments: Any, **named: Any) -> Markup:
    """One of the small pieces in templates/parts.html."""
    return getattr(_templates.get_template("parts.html").module, macro)(*arguments, **named)


def table(frame: pd.DataFrame | None, caption: str, level: float, label: tables.Label = str) -> Markup:
    if frame is None or frame.empty:
        return Markup()
    return part("table", tables.formatted(frame, level, label), caption)


def explanation(about: str | Explanation) -> Markup:
    return part("explanation", EXPLANATIONS[about] if isinstance(about, str) else about)
