"""Ordinal alpha."""

import numpy as np

from core.coefficients.alpha import alpha_of
from core.coefficients.base import Coefficient, Source, with_interval
from core.coefficients.ordinal import polychoric_notices
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.notice import Notice
from core.data.moments import Parts
from core.inference.estimate import Estimate
from core.models.ordinal.polychoric import polychorics

NOT_OF_THE_SUM = Notice(
    "not_of_the_sum",
    "caution",
    "Ordinal α is not the reliability of the sum that people get. It describes continuous answers that nobody gave, "
    "and so runs higher. For the real sum, use ω or ordinal ω.",
    brief="not of the sum",
    statement="Ordinal α describes the continuous responses assumed to underlie the items, not the observed sum score.",
)


def _parts(sample: Sample) -> Parts:
    """The continuous answers are standardised by definition, so z-scores change nothing."""
    if sample.scale.has_estimated_weights:
        raise Unavailable("Ordinal α is not offered with weights from the factor model. Use ordinal ω.")
    parts = Parts(polychorics(sample).matrix, sample.given_weights)
    if parts.matrix.sum() <= 2e-3 * np.trace(parts.matrix):
        raise Unavailable("The items cancel out. Check which items need reversing.")
    return parts


def value(sample: Sample) -> float:
    return alpha_of(_parts(sample).matrix)


def estimate(sample: Sample) -> Estimate:
    """α of the polychoric correlations.

    It assumes that each answer is a normal variable cut at thresholds, and it describes the sum of those variables,
    which nobody observes. So it is higher than the reliability of the real sum. Zumbo, Gadermann and Zeisser (2007).
    """
    parts = _parts(sample)
    k = len(parts.matrix)
    total = parts.matrix.sum()
    gradient = np.full((k, k), k / (k - 1) * np.trace(parts.matrix) / total**2)
    influence = polychorics(sample).influence(parts.item_gradient(gradient))
    notices = (NOT_OF_THE_SUM, *polychoric_notices(sample))
    return with_interval(sample, value(sample), influence, "polychoric correlations", notices=notices)


ALPHA_ORDINAL = Coefficient(
    "alpha_ordinal",
    "Ordinal α",
    "α ord",
    value,
    estimate,
    optional=True,
    gives_sem=False,
    about="α of the continuous answers that may lie behind the ratings. It is not the reliability of the sum that "
    "people get, and overstates it.",
    sources=(
        Source(
            "Zumbo et al., 2007",
            "Zumbo, B. D., Gadermann, A. M., & Zeisser, C. (2007). Ordinal versions of coefficients alpha and theta "
            "for Likert rating scales. *Journal of Modern Applied Statistical Methods, 6*(1), 21–29.",
        ),
    ),
    place=45,
)
