"""Pairs of items that few people both answered."""

from collections.abc import Iterator

import numpy as np

from core.coefficients.sample import Sample
from core.common.notice import Notice
from core.common.phrases import quoted
from core.data.moments import correlation
from core.factors.counting import FEWEST_FOR_A_PAIR


def notices(sample: Sample) -> Iterator[Notice]:
    moments = sample.moments
    if not moments.has_gaps or len(sample.items) < 2 or moments.counts.min() < 2:  # with fewer, alpha gives its reason
        return
    found = []
    fewest = int(moments.counts.min())
    if fewest < min(FEWEST_FOR_A_PAIR, sample.n / 2):
        pair = np.unravel_index((moments.counts + np.eye(len(sample.items))).argmin(), moments.counts.shape)
        found.append(f"Only {fewest} people answered both of {quoted(sample.labels[each] for each in pair)}.")
    if sample.n > len(sample.items) and np.linalg.eigvalsh(correlation(moments.covariance))[0] < -0.01:
        found.append("The pairwise covariances are ones that no complete data could have.")
    if found:
        text = " ".join([*found, "Alpha and L4 rest on those covariances; trust omega more."])
        yield Notice("thin_pairs", "caution", text, brief="few people for a pair")
