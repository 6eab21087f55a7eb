"""Notices about the clusters that the rows belong to."""

from collections.abc import Iterator

import numpy as np

from core.coefficients.sample import Sample
from core.common.notice import Cure, Notice
from core.common.phrases import counted

ENOUGH_CLUSTERS = 30
PAGE = {"tab": "data", "page": "people"}


def notices(sample: Sample) -> Iterator[Notice]:
    clusters = sample.sampling.clusters
    if clusters is None:
        return
    column = f"“{sample.data.label(sample.options.cluster)}”"
    sizes = np.bincount(clusters)
    alone = int((sizes == 1).sum())
    unnamed = sample.sampling.without_cluster
    if alone <= len(sizes) / 2:
        yield Notice(
            "two_levels",
            "caution",
            f"The intervals allow for the {counted(len(sizes), 'cluster')} of {column}, but the estimates mix two "
            "things: differences between clusters, and differences within one. Each has its own reliability.",
            cure=Cure("See within and between", "open", PAGE),
            brief="two levels mixed",
        )
    else:
        yield Notice(
            "clusters_of_one",
            "caution",
            f"{alone:,} of the {len(sizes):,} clusters of {column} have a single row, so "
            f"reliability within clusters rests on the other {len(sizes) - alone:,}. Is it the right column?",
            cure=Cure("See within and between", "open", PAGE),
            brief="many clusters of one",
        )
    # One huge cluster among small ones gives as little evidence as a few equal ones.
    masses = np.bincount(clusters, sample.sampling.weights)
    worth = masses.sum() ** 2 / (masses @ masses)
    if worth < ENOUGH_CLUSTERS - 0.5:
        few = f"only {counted(len(sizes), 'cluster')} of {column}"
        if len(sizes) >= ENOUGH_CLUSTERS:
            few = f"clusters of {column} so unequal that they count as about {worth:.0f}"
        yield Notice(
            "few_clusters",
            "caution",
            f"There are {few}. Intervals rest on the number of clusters, not of rows, and with under "
            f"{ENOUGH_CLUSTERS} they tend to be too short.",
            brief="few clusters",
            statement="With few clusters, the intervals may be too narrow.",
        )
    if unnamed:
        yield Notice(
            "no_cluster",
            "caution",
            f"{column} is empty in {counted(unnamed, 'row')}. Each of those counts as a cluster of its own; if they "
            "belong to others, fill the column in.",
            brief="rows without a cluster",
            statement=f"Rows without a value of {column} ({unnamed:,}) each formed a cluster of their own.",
        )
