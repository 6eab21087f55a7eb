"""Whether the answers that were given tie all the items to one trait."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from core.common.errors import Unavailable
from core.common.notice import Cure, Notice
from core.common.phrases import quoted
from core.data.moments import ScoreMoments
from core.data.scores import Scores, remembered

FIRST_ROWS = 300


@remembered
def need_linked_items(scores: Scores) -> None:
    """Two items are linked if both vary among the people who answered both. Chains of links must join all items.

    Otherwise the likelihood says nothing on how the parts relate, and any value that a fit ends on is arbitrary.
    """
    moments = scores.moments
    if not isinstance(moments, ScoreMoments) or not moments.has_gaps or _vary_on_complete_rows(moments):
        return
    squares = moments.weighted(moments.centred**2).T @ moments.answered / moments.masses
    varies = squares - moments.pair_means**2 > 1e-9 * np.diag(moments.covariance)[:, None]
    count, part = connected_components(varies & varies.T, directed=False)
    if count == 1:
        return
    apart = part != np.bincount(part).argmax()
    places = np.flatnonzero(apart).tolist()
    names = quoted(scores.labels[place] for place in places)
    one = len(places) == 1
    if (moments.counts[np.ix_(apart, ~apart)] > 1).any():
        cause = f"Among the people who answered both, either {names} or the other items never vary"
        if one and not varies[places[0], ~apart].any():
            cause = f"Everyone who answered the other items gave the same answer to {names}"
        cause = f"{cause}, as with a filter question"
        cure = f"Switch {'it' if one else 'them'} off."
    else:
        cause = f"No two people answered both {names} and any other item"
        cure = "Analyse each form on its own."
    raise Unavailable(
        Notice(
            "not_identified",
            "problem",
            f"{cause}. Nothing shows how they relate, so no model of all the items is identified. {cure}",
            tuple(scores.items[place] for place in places),
            Cure(f"Switch {'it' if one else 'them'} off", "drop"),
            brief="not identified",
            statement=f"The data did not link {names} to the other items, so no model of all of them was identified.",
        )
    )


def _vary_on_complete_rows(moments: ScoreMoments) -> bool:
    """The usual case, which a glance settles."""
    first = moments.scores[:FIRST_ROWS]
    complete = first[~np.isnan(first).any(axis=1)]
    return len(complete) > 1 and bool(np.ptp(complete, axis=0).all())
