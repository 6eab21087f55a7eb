"""Who counts, and their scores after reversal."""

import numpy as np

from core.common.errors import Unavailable
from core.data.responses import Responses
from core.data.scale import Named


def choose_people(data: Responses, items: tuple[str, ...], missing: str, among: np.ndarray | None = None) -> np.ndarray:
    """The rows with any answer to the items or, under listwise deletion, with all of them."""
    if data.scores is None:
        return np.arange(0)
    gaps = np.isnan(data.scores.T[data.positions(items)])
    if missing == "listwise" and data.skip_mark:  # a skipped question has points, but no answer
        for place, item in enumerate(items):
            if item in data.cells:
                gaps[place] |= data.cells[item] == data.skip_mark
    usable = ~(gaps.any(axis=0) if missing == "listwise" else gaps.all(axis=0))
    return np.flatnonzero(usable if among is None else usable & among)


def keyed_scores(
    data: Responses, items: tuple[str, ...], reverse: tuple[str, ...], rows: np.ndarray, answers: Named = ()
) -> np.ndarray:
    """The one place where raw scores are reversed, or marked by other `answers` than the file's key."""
    if data.scores is None:
        raise Unavailable("This needs each person's answers, and the data are a matrix. Load the item scores.")
    # Each item's scores lie together in memory, as most steps go through them item by item.
    columns = data.scores.T[data.positions(items)]
    scores = (columns if len(rows) == data.n else columns.take(rows, axis=1)).T
    right = dict(answers)
    for place, item in enumerate(items):
        if item in right:
            chosen = np.asarray(data.options[item])[rows]
            lowest, highest = data.ranges.get(item) or (0, 1)
            scores[chosen != "", place] = lowest
            credited = np.isin(chosen, right[item])
            if "" in right[item]:  # credit for all is not for those who were absent
                credited &= ~np.isnan(data.scores.T[data.positions({*data.items, item})][:, rows]).all(axis=0)
            scores[credited, place] = highest
        if item in reverse:
            scores[:, place] = sum(score_range(data, item)) - scores[:, place]
    return scores


def score_range(data: Responses, item: str) -> tuple[float, float]:
    """The lowest and highest possible score or, if those are unknown, the lowest and highest given."""
    if item in data.ranges or data.scores is None:
        return data.ranges.get(item, (np.nan, np.nan))
    column = data.scores[:, data.positions([item])[0]]
    return np.fmin.reduce(column), np.fmax.reduce(column)
