"""An α so high that the table is probably not what it was taken for."""

import numpy as np

from core.coefficients.sample import Sample
from core.common.notice import Cure, Notice
from core.data.moments import ScoreMoments

# Real answers hardly ever reach this, unless there are hundreds of items; a row of IDs or of totals does it at once.
IMPLAUSIBLE = 0.99
MOST_ITEMS = 200
FEWEST_PEOPLE = 8


def notices(sample: Sample) -> list[Notice]:
    moments = sample.moments
    k = len(sample.items)
    if not isinstance(moments, ScoreMoments) or not 3 <= k <= MOST_ITEMS or sample.n < FEWEST_PEOPLE:
        return []
    total = moments.covariance.sum()
    if not total > 0 or k / (k - 1) * (1 - np.trace(moments.covariance) / total) <= IMPLAUSIBLE:
        return []
    return [
        Notice(
            "too_consistent",
            "caution",
            "α is above .99, which real answers seldom reach. Check that no row holds IDs, totals or a code for no "
            "answer, that the people are in the rows, and that the columns are not copies of each other.",
            cure=Cure("Check the reading", "open", {"tab": "data", "page": "file"}),
            brief="α above .99",
        )
    ]
