"""The one-factor model of a scale's items or parcels."""

from functools import partial

import numpy as np

from core.common.errors import Unavailable
from core.data.moments import correlation
from core.data.scores import Scores, remembered
from core.models.factor.identification import need_linked_items
from core.models.factor.one_factor_fit import FactorFit, correlation_peaks, fit_factor
from core.models.newton import Maximum


@remembered
def components(scores: Scores) -> list[tuple[str, ...]]:
    """The items of each of the model's components: the parcels, and every other item on its own."""
    parcels = [tuple(item for item in scores.items if item in parcel) for parcel in scores.scale.parcels]
    alone = [(item,) for item in scores.items if not any(item in parcel for parcel in parcels)]
    return [parcel for parcel in parcels if parcel] + alone


@remembered
def plain_peaks(scores: Scores) -> list[Maximum]:
    """Both the factor model and the item response model start from these."""
    return correlation_peaks(correlation(scores.moments.covariance), scores.moments.n)


@remembered
def one_factor(scores: Scores) -> FactorFit:
    fewest = 2 if scores.options.equal_loadings else 3
    scores.need_items(fewest, "Omega")
    need_linked_items(scores)
    parts = components(scores)
    moments = scores.moments
    if len(parts) < fewest:
        raise Unavailable("Omega needs three components, or two with equal loadings. Make more parcels.")
    if moments.n <= len(parts):
        raise Unavailable(f"Omega needs more people than items; here are {moments.n} and {len(parts)}.")
    if scores.options.z_scores and (scores.scale.parcels or scores.options.equal_loadings):
        raise Unavailable("Omega of standardised items is not offered with parcels or equal loadings. Clear those.")
    if scores.scale.parcels:
        members = np.array([[item in part for part in parts] for item in scores.items])
        moments = moments.combined(members * scores.given_weights[:, None])
        if (np.diag(moments.covariance) <= 0).any():
            raise Unavailable("A parcel's score does not vary among the people who completed it. Change the parcels.")
    elif len(parts) > 2 and scores.copies:
        first, second = (scores.labels[index] for index in scores.copies[0])
        raise Unavailable(f"“{second}” duplicates “{first}”, so the factor model has no solution. Switch one off.")
    home = {item: index for index, part in enumerate(parts) for item in part}
    linked = [(home[a], home[b]) for a, b in scores.scale.correlate if a in home and b in home]
    pairs = tuple(sorted({(min(pair), max(pair)) for pair in linked if pair[0] != pair[1]}))
    plain = not (pairs or scores.scale.parcels or scores.options.equal_loadings)
    return fit_factor(moments, pairs, scores.options.equal_loadings, partial(plain_peaks, scores) if plain else None)
