"""What toggling each item would do to α, for all items at once."""

from dataclasses import replace

import numpy as np

from core.coefficients.alpha import ALPHA
from core.coefficients.sample import Sample
from core.data.moments import ScoreMoments
from core.inference.estimate import Estimate
from core.runtime.progress import chunks


def alpha_changes(current: Sample, baseline: Sample) -> dict[str, Estimate]:
    """The changes for the baseline's items, whose toggling leaves the people as they are.

    A toggle moves the weights w by s along one item j, and so the sum's variance by 2 s (Sw)_j + s² S_jj. Each person's
    influence moves in the same way. Items for which α would fail, and scores with weights from the data, are left out.
    """
    now = ALPHA.on(current)
    scale = current.scale
    if now.value is None or now.influence is None or scale.has_estimated_weights or current.options.z_scores:
        return {}
    union = scale.with_items(current.data.in_file_order(scale.items + baseline.scale.items))
    every = next((each for each in (current, baseline) if each.scale == union), None) or replace(current, scale=union)
    moments = every.moments
    if not isinstance(moments, ScoreMoments) or moments.counts.min() < 2:
        return {}
    signs = np.array([-1.0 if item in scale.items else 1.0 for item in every.items])
    weights = every.given_weights * (signs < 0)
    moves = every.given_weights * signs

    def toggled(with_sum: np.ndarray, own: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The sum of the variances and the variance of the sum, with a column for each toggle."""
        traces = (own @ weights**2)[..., None] + signs * moves**2 * own
        return traces, (with_sum @ weights)[..., None] + 2 * moves * with_sum + moves**2 * own

    traces, totals = toggled(moments.covariance @ weights, np.diag(moments.covariance))
    sizes = len(current.items) + signs
    sound = (sizes >= 2) & (totals > 1e-6 * np.trace(moments.covariance * np.outer(moves, moves)))
    sound &= traces * sizes > (1 + 1e-6) * totals
    totals = np.where(sound, totals, 1)
    factors = sizes / np.maximum(sizes - 1, 1)
    influences = np.zeros((len(signs), current.data.n))
    for rows in chunks(current.n):
        on_traces, on_totals = toggled(*_influences(moments, weights, rows))
        influences[:, current.rows[rows]] = ((on_totals * (traces / totals) - on_traces) * (factors / totals)).T
    values = (factors * (1 - traces / totals)).tolist()
    return {
        item: replace(now, value=values[place], influence=influences[place]) - now
        for place, item in enumerate(every.items)
        if sound[place] and item in baseline.scale.items
    }


def _influences(moments: ScoreMoments, weights: np.ndarray, rows: slice) -> tuple[np.ndarray, np.ndarray]:
    """These people's influences on each item's covariance with the weighted sum, and on its variance."""
    centred = moments.centred[rows]
    scaled = weights[:, None] / moments.divisors
    means = moments.pair_means
    expected = moments.covariance * moments.divisors / moments.masses
    if moments.has_gaps:
        answered = moments.answered[rows]
        constant = answered @ (scaled * (means * means.T - expected)) - centred @ (scaled * means.T)
        with_sum = centred * (centred @ scaled - answered @ (scaled * means)) + answered * constant
        own = centred**2 - answered * np.diag(expected)
    else:
        with_sum = centred * (centred @ scaled) - (scaled * expected).sum(axis=0)
        own = centred**2 - np.diag(expected)
    return moments.weighted(with_sum, rows), moments.weighted(own / np.diag(moments.divisors), rows)
