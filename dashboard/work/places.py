"""The tabs and their pages, in the order of a user's steps."""

from typing import NamedTuple

from core import InputError

TABS = {
    "data": "Data",
    "scales": "Scales",
    "items": "Items",
    "revise": "Revise",
    "scores": "Scores",
    "methods": "Methods",
    "write": "Write up",
    "learn": "Learn",
}
PAGES = {
    "data": ("file", "people", "answers"),
    "scales": ("table", "structure", "total", "studies"),
    "items": ("table", "options", "correlations"),
    "revise": ("compare", "history", "outside", "short", "confirm", "groups"),
    "scores": ("spread", "pass"),
    "methods": ("coefficients", "splits", "factor", "irt", "guttman"),
    "write": ("text", "files"),
    "learn": (),  # its two pages are told apart by the simulator's settings
}


class Place(NamedTuple):
    tab: str
    page: str | None = None
    fold: str | None = None  # of that page, to be opened


WORKBENCH = Place("revise", "compare")
QUESTIONNAIRE = Place("scales", "table")
STUDIES = Place("scales", "studies")

# Where the links of earlier releases lead.
_FORMER: dict[tuple[str, str | None], Place] = {
    ("compare", None): WORKBENCH,
    ("revise", None): Place("revise", "history"),
    ("revise", "versions"): Place("revise", "history", "versions"),
    ("revise", "scales"): QUESTIONNAIRE,
    ("splits", None): Place("methods", "splits"),
    ("splits", "best"): Place("methods", "splits"),
    ("splits", "own"): Place("methods", "splits", "own"),
    ("splits", "searches"): Place("methods", "splits", "searches"),
    ("splits", "bias"): Place("methods", "splits", "bias"),
    ("methods", "bias"): Place("methods", "splits", "bias"),
    ("models", None): Place("methods", "factor"),
    **{("models", page): Place("methods", page) for page in ("factor", "irt", "guttman")},
    ("models", "known"): Place("methods", "irt", "known"),
    ("methods", "known"): Place("methods", "irt", "known"),
    ("models", "classical"): Place("methods", "coefficients", "classical"),
    ("models", "weights"): Place("methods", "coefficients", "weights"),
    ("data", "correlations"): Place("items", "correlations"),
    ("data", "paste"): Place("data", "file", "paste"),
    ("export", None): Place("write", "files"),
    ("export", "files"): Place("write", "files"),
    ("export", "text"): Place("write", "text"),
    ("export", "images"): Place("write", "files", "images"),
}


def find(tab: str, page: str | None = None) -> Place:
    if former := _FORMER.get((tab, page)):
        return former
    if tab not in TABS and (tab, None) not in _FORMER:
        raise InputError(f"There is no tab “{tab}”.")
    if page is not None and page not in PAGES.get(tab, ()):
        raise InputError(f"The {tab.capitalize()} tab has no page “{page}”.")
    return Place(tab, page)
