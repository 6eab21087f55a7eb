"""Which of an analysis's coefficients a write-up reports."""

from core import Analysis
from core.coefficients import HEADLINE
from dashboard.work.extras import WriteUp

ON_REQUEST = ("l4", "irt")  # they have a card by default, but readers expect α and ω


def written_keys(analysis: Analysis, write_up: WriteUp) -> tuple[str, ...]:
    """A user who has switched off any of the usual cards has made a choice, and gets all the others."""
    keys = analysis.headline
    if write_up.every_card or not set(HEADLINE) <= set(keys):
        return keys
    return tuple(key for key in keys if key not in ON_REQUEST)
