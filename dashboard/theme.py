"""One colour and one marker for each coefficient, everywhere. The colours are Okabe and Ito's, safe for all readers."""

from typing import NamedTuple

from core.coefficients import COEFFICIENTS
from core.coefficients.base import Coefficient


class Look(NamedTuple):
    colour: str
    marker: str


_LOOKS = {
    "alpha": Look("#0072b2", "circle"),
    "alpha_stratified": Look("#2f8fa8", "square"),
    "omega": Look("#d55e00", "square"),
    "omega_h": Look("#8c510a", "inverted_triangle"),
    "l4": Look("#009e73", "diamond"),
    "irt": Look("#b0528c", "triangle"),
    "lambda2": Look("#56b4e9", "inverted_triangle"),
    "lambda6": Look("#332288", "inverted_triangle"),
    "glb": Look("#6b7d00", "diamond"),
    "spearman_brown": Look("#9b1c31", "triangle"),
    "alpha_ordinal": Look("#5f7285", "circle"),
    "omega_ordinal": Look("#d99400", "square"),
    "irt_dimitrov": Look("#7a5aa8", "inverted_triangle"),
    "proctor_sr": Look("#8a6d00", "circle"),
    "proctor_fr": Look("#56646f", "square"),
}
_PLAIN = Look("#56646f", "circle")
_GLYPHS = {"circle": "●", "square": "■", "diamond": "◆", "triangle": "▲", "inverted_triangle": "▼"}


def look_of(coefficient: Coefficient) -> Look:
    """A coefficient that a user adds may ask for a look of its own."""
    usual = _LOOKS.get(coefficient.key, _PLAIN)
    return Look(coefficient.colour or usual.colour, coefficient.marker or usual.marker)


COLOUR = {key: look_of(each).colour for key, each in COEFFICIENTS.items()}
MARKER = {key: look_of(each).marker for key, each in COEFFICIENTS.items()}
GLYPH = {key: _GLYPHS[marker] for key, marker in MARKER.items()}
ACCENT, INK, MUTED, FAINT, GRID = "#1f4e79", "#1c2530", "#566170", "#a9b3bf", "#e8ebef"
FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, Arial, sans-serif'
