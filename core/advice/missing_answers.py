"""Missing answers that change what the estimates mean: by design, or because of the answers themselves."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.notice import Notice
from core.common.phrases import quoted
from core.data.moments import ScoreMoments
from core.models.factor.identification import need_linked_items

INCOMPLETE = 0.8  # the share of the items that the typical person answered
CHANCE = 0.01
NOTABLE_SHIFT = 0.1  # SDs, between those who answered an item and everyone
NEARLY_ALL = 0.97  # an item that more people answered cannot shift that far
FEWEST_ON_A_SIDE = 5
MOST_PEOPLE = 20_000  # more would not change the finding


def notices(sample: Sample) -> Iterator[Notice]:
    moments = sample.moments
    k = len(sample.items)
    if not isinstance(moments, ScoreMoments) or not moments.has_gaps or k < 2:
        return
    if selective := _selective(moments):
        names = quoted((sample.labels[place] for place in selective), 4)
        yield Notice(
            "gaps_not_random",
            "problem",
            f"Who answered {names} depends on the other answers, as with a stop rule or a filter question. α and L4 "
            f"use only those who answered, so they are biased.{_remedy(sample)}",
            tuple(sample.items[place] for place in selective),
            brief="selective missing answers",
            statement="Whether an item was answered depended on the other answers, which biases pairwise estimates.",
        )
    lower, taken, upper = np.quantile(moments.answered.sum(axis=1), [0.25, 0.5, 0.75], method="lower").astype(int)
    if 0 < taken <= INCOMPLETE * k and k - taken > 1 and not (selective and lower < upper):
        short = None if selective else alpha_at_length(sample, taken)
        size = f"about {taken}" if lower < upper else f"{taken}"
        estimate = f"α for {taken} such items is about {short:.2f}" if short else "a shorter test is less reliable"
        yield Notice(
            "incomplete_design",
            "problem",
            f"People answered {size} of these {k} items each. The estimates describe the sum of all {k}, which is not "
            f"the test that they took: {estimate}.",
            brief="longer than the test taken",
            statement=f"Respondents answered {size} of the {k} items each. The estimates refer to all {k}; {estimate}.",
        )


def _remedy(sample: Sample) -> str:
    try:
        need_linked_items(sample)
    except Unavailable:  # the models say what to do
        return ""
    return " ω and IRT reliability allow for it. If an item that was not reached counts as wrong, score blanks as 0."


def alpha_at_length(sample: Sample, length: int) -> float | None:
    """m c / (v + (m − 1) c), with the mean variance v and covariance c of the items that people took together."""
    sd = np.sqrt(np.diag(sample.moments.covariance))
    weights = sample.given_weights / (sd if sample.options.z_scores else 1)
    matrix = sample.moments.covariance * np.outer(weights, weights)
    counts = sample.moments.counts
    pairs = np.triu(np.maximum(counts - 1, 0), 1)
    if length < 2 or not pairs.any():
        return None
    variance = np.average(np.diag(matrix), weights=np.diag(counts))
    covariance = np.average(matrix, weights=pairs)
    return float(length * covariance / (variance + (length - 1) * covariance)) if 0 < covariance < variance else None


def _selective(moments: ScoreMoments) -> list[int]:
    """The items whose answerers differ from the others: on the rest, or on the items that nearly all answered."""
    rows = slice(None, None, -(-len(moments.scores) // MOST_PEOPLE))
    answered = moments.answered[rows]
    lacked = answered.mean(axis=0) < NEARLY_ALL
    if not lacked.any():
        return []
    scores = moments.centred[rows] / np.sqrt(np.diag(moments.covariance))
    own = answered[:, lacked]
    total = scores.sum(axis=1, keepdims=True)
    count = answered.sum(axis=1, keepdims=True)
    on_rest = _differ(own, total - scores[:, lacked], count - own)
    on_common = _differ(own, *(each[:, ~lacked].sum(axis=1, keepdims=True) for each in (scores, answered)))
    return np.flatnonzero(lacked)[on_rest | on_common].tolist()


def _differ(own: np.ndarray, totals: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Welch's test of the mean standard score, between those who answered each item and those who did not."""
    score = totals / np.maximum(counts, 1)
    sides = np.array([own, 1 - own]) * (counts > 0)
    sizes = np.maximum(sides.sum(axis=1), 2)
    means = (sides * score).sum(axis=1) / sizes
    variances = np.maximum((sides * score**2).sum(axis=1) - sizes * means**2, 1e-12) / (sizes - 1)
    pooled = (variances * sizes).sum(axis=0) / sizes.sum(axis=0)
    gap = np.abs(means[0] - means[1])
    # A small side can lack spread by chance, so the pooled test must agree.
    se = np.sqrt(np.maximum((variances / sizes).sum(axis=0), pooled * (1 / sizes).sum(axis=0)))
    clear = special.stdtr(sizes.min(axis=0) - 1, -gap / se) < CHANCE / (2 * own.shape[1])
    notable = gap * sizes[1] / sizes.sum(axis=0) > NOTABLE_SHIFT * np.sqrt(pooled)
    return clear & notable & (sizes.min(axis=0) >= FEWEST_ON_A_SIDE)
