"""Items in such large units that the sum is little else."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from core.coefficients.sample import Sample
from core.common.notice import Cure, Notice
from core.common.phrases import quoted
from core.data.moments import ScoreMoments

TIMES_THE_SD = 3  # of the typical item
MOST, NEARLY_ALL = 0.5, 0.8  # of the items' variance


def notices(sample: Sample) -> Iterator[Notice]:
    moments = sample.moments
    k = len(sample.items)
    if k < 2 or sample.n < 5 or sample.scale.has_estimated_weights or sample.options.z_scores:
        return
    variances = np.diag(moments.covariance) * sample.weights**2
    large = variances >= max(TIMES_THE_SD**2 * np.sort(variances)[(k - 1) // 2], variances.max() / 10)
    if large.any() and isinstance(moments, ScoreMoments):  # a common answer among rare ones is not in larger units
        ranges = (np.fmax.reduce(moments.scores) - np.fmin.reduce(moments.scores)) * np.abs(sample.weights)
        large &= ranges >= 2 * np.sort(ranges)[(k - 1) // 2]
    share = variances[large].sum() / variances.sum()
    if share < MOST:
        return
    names = quoted(compress(sample.labels, large))
    one = large.sum() == 1
    amount = f"{'over 99%' if share > 0.99 else format(share, '.0%')} of the items' variance"
    yield Notice(
        "dominant_item",
        "problem" if share >= NEARLY_ALL else "caution",
        f"{names} {'holds' if one else 'hold'} {amount}, so the sum is mostly {'that item' if one else 'those items'} "
        "and α runs low. If the items are in different units, standardise them.",
        tuple(compress(sample.items, large)),
        Cure("Standardise the items", "options", {"z_scores": True}),
        flag="--z-scores",
        brief="uneven units",
        statement=f"{names} held {amount}, and so dominated the sum.",
    )
