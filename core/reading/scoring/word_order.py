"""An order for unknown labels, from the answers themselves. It is only ever offered.

The labels get the scores that make the columns agree most: the first axis of a correspondence analysis of people by
labels. Reverse-scored items would bend that axis, so each column may also count negatively.
"""

from collections.abc import Sequence

import numpy as np

from core.reading.cells import fold
from core.reading.scoring.vocabulary import is_negated
from core.reading.table import Column

_MOST_ROWS, _MOST_COLUMNS = 3000, 30


def proposed_order(columns: Sequence[Column], labels: Sequence[str]) -> tuple[str, ...]:
    chosen = _indicators(columns[:_MOST_COLUMNS], labels)
    people, items, _ = chosen.shape
    answered = chosen.sum(axis=2, keepdims=True)
    shares = chosen.sum(axis=0) / np.maximum(answered.sum(axis=0), 1)
    centred = (chosen - shares) * answered
    # Scaled so that a unit vector of label scores gives the columns together a sum of squares of about one.
    scale = 1 / np.sqrt(np.maximum(chosen.sum(axis=(0, 1)), 1))
    flat = (centred * scale).reshape(people, -1)
    products = (flat.T @ flat).reshape(items, len(labels), items, len(labels))

    # Scoring each column by itself shows which of them run the other way.
    own = np.linalg.eigh(flat.T @ flat)[1][:, -1].reshape(items, -1)
    starts = (np.ones(items), np.sign(np.linalg.svd(own)[0][:, 0]))
    scores = max((_axis(products, signs) for signs in starts), key=lambda found: found[0])[1] * scale

    order = np.argsort(scores, kind="stable")
    # The answers cannot say which end is high. A "not" or "never" marks the low end; else most people answer high.
    centre = np.arange(len(labels)) - (len(labels) - 1) / 2
    ends = [is_negated(labels[place]) for place in order[[0, -1]]]
    upward = ends[0] - ends[1] or centre @ chosen.sum(axis=(0, 1))[order]
    return tuple(labels[place] for place in (order if upward >= 0 else order[::-1]))


def _indicators(columns: Sequence[Column], labels: Sequence[str]) -> np.ndarray:
    """People × columns × labels."""
    places = {fold(label): place for place, label in enumerate(labels)}
    codes = []
    for column in columns:
        own, spellings = column.categories()
        step = len(own) // _MOST_ROWS + 1
        codes.append(np.array([places[fold(label)] for label in spellings] + [-1])[own[::step]])
    return (np.column_stack(codes)[:, :, None] == np.arange(len(labels))).astype(float)


def _axis(products: np.ndarray, signs: np.ndarray) -> tuple[float, np.ndarray]:
    """The variance of the signed sum, and the label scores behind it; signs and scores improve in turn."""
    for _ in range(5):
        values, vectors = np.linalg.eigh(np.einsum("i,iajb,j->ab", signs, products, signs))
        covariances = np.einsum("a,iajb,b->ij", vectors[:, -1], products, vectors[:, -1])
        signs = np.where(np.linalg.eigh(covariances)[1][:, -1] < 0, -1.0, 1.0)
    return float(values[-1]), vectors[:, -1]
