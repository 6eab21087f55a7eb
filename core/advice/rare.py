"""Items on which nearly everyone gives the same answer."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from core.coefficients.sample import Sample
from core.common.notice import Notice
from core.common.phrases import quoted
from core.data.moments import ScoreMoments

RARE = 0.05  # the share who answer otherwise
MANY = 0.25  # of the items
HANDFUL = 5  # people


def notices(sample: Sample) -> Iterator[Notice]:
    moments = sample.moments
    if not isinstance(moments, ScoreMoments) or len(sample.items) < 2:
        return
    scores = moments.scores
    answers = np.diag(moments.counts)
    ends = [(scores == end(scores)).sum(axis=0) for end in (np.fmin.reduce, np.fmax.reduce)]
    others = answers - np.maximum(*ends)
    rare = others < RARE * answers
    # One easy question is usual in an exam. It matters once they are many, or a fit rests on a handful of people.
    if rare.mean() < MANY and not ((others < HANDFUL) & (others < 0.02 * answers)).any():
        return
    names = quoted(compress(sample.labels, rare))
    yield Notice(
        "rare_answers",
        "caution",
        f"Over {1 - RARE:.0%} of people give the same answer to {names}. Correlations then rest on a few people: "
        "intervals can be too short, and ω can be far off. Where ω and α disagree, trust α.",
        tuple(compress(sample.items, rare)),
        brief="rare answers",
        statement=f"Over {1 - RARE:.0%} of respondents gave the same answer to {names}, which makes the estimates "
        "less stable.",
    )
