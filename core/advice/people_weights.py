"""Notices about people's weights."""

from collections.abc import Iterator

import numpy as np

from core.coefficients.sample import Sample
from core.common.notice import Notice
from core.common.phrases import counted

ENOUGH_PEOPLE = 150  # of equal weight
LARGEST_SHARE = 0.05


def notices(sample: Sample) -> Iterator[Notice]:
    weights = sample.sampling.weights
    if weights is None:
        return
    column = f"“{sample.data.label(sample.options.people_weights)}”"
    if zeros := int((np.asarray(sample.everyone.weights) == 0).sum()):
        yield Notice(
            "zero_weights",
            "caution",
            f"The weight in {column} is 0 in {zeros:,} of the file's {counted(sample.data.n, 'row')}. Such a row "
            "counts for nothing, like one without answers, so it is not among the n people.",
            brief="weights of 0",
            statement=f"Respondents with a weight of zero ({zeros:,}) were excluded.",
        )
    worth = sample.sampling.effective_n
    if sample.sampling.is_one_person:
        yield Notice(
            "extreme_weights",
            "problem",
            f"One weight in {column} is so large that these {sample.n:,} people count as about one, so nothing can be "
            "estimated. Check the column, or trim its largest weights.",
            brief="one weight decides",
            statement="One weight was so large that nothing could be estimated.",
        )
    elif worth < sample.n / 2 and (worth < ENOUGH_PEOPLE or weights.max() > LARGEST_SHARE * sample.n):
        yield Notice(
            "extreme_weights",
            "caution",
            f"The weights in {column} are so unequal that these {sample.n:,} people count as about {worth:,.0f}; the "
            f"largest is {weights.max():,.0f} times the mean. A few people decide the estimates, which makes them "
            "uncertain. Check the column, or trim its largest weights.",
            brief="extreme weights",
            statement=f"The weights were very unequal (effective sample size {worth:,.0f}).",
        )
