"""Names and e-mail addresses stay off the screen until the user asks, as the screen is often a projector."""

import numpy as np

import core
from core.people.identity import is_personal

MASK = "••••••"  # of one length, and without initials: either would give a pupil away to the class


def shown_texts(data: core.Responses, column: str, names_shown: bool) -> np.ndarray:
    """Each person's value in a column, as a page may show it. Downloads are never masked."""
    texts = data.texts(column)
    if names_shown or not is_personal(data, column):
        return texts
    return np.where(texts == "", "", MASK)
