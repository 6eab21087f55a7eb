"""The item response model of a scale's items: which model, and where its climb starts."""

from contextlib import suppress

import numpy as np

from core.common.errors import Unavailable
from core.data.moments import correlation
from core.data.scores import Scores, remembered
from core.models.factor.identification import need_linked_items
from core.models.factor.one_factor import plain_peaks
from core.models.factor.one_factor_fit import distinct_loadings
from core.models.irt.curves import Curves
from core.models.irt.fit import RUNAWAY_SLOPE, IrtFit
from core.models.irt.graded import ONE_SLOPE, OWN_SLOPES
from core.models.irt.guessing import GUESSING, guessable_items
from core.models.irt.patterns import patterns_of
from core.models.starts import climb_from_each, start_loadings

MODELS = {"2pl": OWN_SLOPES, "1pl": ONE_SLOPE, "guessing": GUESSING}  # by `Options.irt_model`
EVERY_START_UP_TO = 12  # items; past that, IRT starts only from the peaks that the factor model finds
LEAST_SHARED = 0.75  # of a neighbour's items, for its fit to be one of the same trait


def model_key(scores: Scores) -> str:
    """What "auto" stands for: guessing if it is fixed or the options are known, and otherwise the 2PL."""
    options = scores.options
    if options.irt_model != "auto":
        return options.irt_model
    if options.guessing is not None or (scores.data.options and guessable_items(scores).any()):
        return "guessing"
    return "2pl"


@remembered
def item_response(scores: Scores) -> IrtFit:
    n = scores.need_scores("IRT reliability").n
    scores.need_items(3, "IRT reliability")
    need_linked_items(scores)
    if n <= len(scores.items):
        raise Unavailable(f"IRT reliability needs more people than items; here are {n} and {len(scores.items)}.")
    patterns_of(scores)  # its refusal of continuous items comes before any fitting
    model = MODELS[model_key(scores)]
    correlations = correlation(scores.moments.covariance)
    loadings = start_loadings(correlations)
    if len(loadings) == 1:
        loadings = [_nearer_a_factor(loadings[0], correlations)]
    elif len(scores.items) > EVERY_START_UP_TO:
        loadings = distinct_loadings(plain_peaks(scores))
    warm = _warm_start(scores) if len(loadings) == 1 else None
    if warm:
        return model.fit(scores, *warm)
    fits = climb_from_each(lambda each: model.fit(scores, model.start(scores, each), None), loadings)
    return max(fits, key=lambda fit: fit.maximum.point.loglik)


def _nearer_a_factor(loadings: np.ndarray, correlations: np.ndarray) -> np.ndarray:
    """A component's loadings are more alike than a factor's. A few damped steps of least squares part them."""
    between = correlations - np.diag(np.diag(correlations))
    for _ in range(6):
        of_the_others = np.maximum(loadings @ loadings - loadings**2, 0.1)
        loadings = (loadings + between @ loadings / of_the_others) / 2
    return loadings


def _warm_start(scores: Scores) -> tuple[Curves, np.ndarray | None] | None:
    """The neighbour's solution and its covariance, if it differs by so few items that it measures the same trait."""
    near = scores.near
    if near is None or not set(scores.items) <= set(near.items) or len(scores.items) < LEAST_SHARED * len(near.items):
        return None
    try:
        whole = item_response(near)
    except Unavailable:
        return None
    places = [near.items.index(item) for item in scores.items]
    curves = whole.curves.subset(places)
    same_scores = list(map(len, curves.levels)) == list(map(len, patterns_of(scores).levels))
    if (
        not same_scores
        or not _is_same_model(scores, near, places)
        or np.abs(whole.curves.slopes).max() >= RUNAWAY_SLOPE
    ):
        return None
    with suppress(Unavailable):
        if places == sorted(places):
            return curves, whole.guide_for(places)
    return curves, None


def _is_same_model(scores: Scores, near: Scores, places: list[int]) -> bool:
    """Dropping the last question that can be guessed changes the model."""
    if model_key(near) != "guessing":
        return model_key(scores) == model_key(near)
    guessable = guessable_items(scores)
    return bool(guessable.any()) and np.array_equal(guessable, guessable_items(near)[places])
