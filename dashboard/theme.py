"""One colour and one marker for each coefficient, everywhere. The colours are Okabe and Ito's, safe for all readers."""

from core.coefficients import COEFFICIENTS

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#b0528c", "#7a5aa8", "#8a6d00", "#56646f")
_MARKERS = (("circle", "●"), ("square", "■"), ("diamond", "◆"), ("triangle", "▲"), ("inverted_triangle", "▼"))

COLOUR = {key: _COLOURS[place % len(_COLOURS)] for place, key in enumerate(COEFFICIENTS)}
MARKER = {key: _MARKERS[place % len(_MARKERS)][0] for place, key in enumerate(COEFFICIENTS)}
GLYPH = {key: _MARKERS[place % len(_MARKERS)][1] for place, key in enumerate(COEFFICIENTS)}
ACCENT, INK, MUTED, FAINT, GRID = "#1f4e79", "#1c2530", "#566170", "#a9b3bf", "#e8ebef"
FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, Arial, sans-serif'
