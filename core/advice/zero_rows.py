"""People who were absent, but were entered with zeros."""

from collections.abc import Iterator

import numpy as np

from core.coefficients import alpha
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.notice import Notice
from core.data.moments import Parts, ScoreMoments

FEWEST = 3
NOTABLE = 0.02  # in α


def notices(sample: Sample) -> Iterator[Notice]:
    """Zeros are natural where many others score nearly as low, as on a list of symptoms. Absentees stand apart."""
    moments = sample.moments
    scores = sample.data.scores
    if scores is None or not isinstance(moments, ScoreMoments) or len(sample.items) < 3:
        return
    totals = np.zeros(sample.n)
    for column in sample.data.positions(sample.items):  # as entered, before any reversal
        totals += np.fmax(np.abs(scores[sample.rows, column]), 0)
    zero = totals == 0
    count = int(zero.sum())
    others = totals[~zero]
    if count < FEWEST or len(others) < 10:
        return
    step = min(others.min(), np.diff(np.unique(others)).min(initial=np.inf))
    near = int((others <= max(step, np.median(others) / 4)).sum())
    if count < 2 * near + FEWEST or near > 0.15 * len(others) or np.median(others) < 0.35 * others.max():
        return
    try:
        rest = Parts(moments.covariance_without(np.flatnonzero(zero)), sample.weights).matrix
        with_them = alpha.value(sample)
    except Unavailable:
        return
    if rest.sum() > 0 and abs(with_them - (without := alpha.alpha_of(rest))) >= NOTABLE:
        finding = f"α is {with_them:.2f} with them and {without:.2f} without"
        yield Notice(
            "zero_rows",
            "problem",
            f"{count:,} of {sample.n:,} people have 0 on every item, far below the rest: {finding}. If they were "
            "absent or gave no answers, remove their rows or leave their cells empty.",
            brief="rows of zeros",
            statement=f"{count:,} respondents scored 0 on every item; {finding}.",
        )
