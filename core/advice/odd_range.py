"""Items whose range is unlike that of the rest."""

import numpy as np

from core.coefficients.sample import Sample
from core.common.notice import Notice
from core.data.moments import ScoreMoments


def notices(sample: Sample) -> list[Notice]:
    """A survey may number its questions on years of service or sex along with its ratings."""
    moments = sample.moments
    if not isinstance(moments, ScoreMoments) or len(sample.items) < 4 or sample.n < 30:
        return []
    lows = np.fmin.reduce(moments.scores)
    highs = np.fmax.reduce(moments.scores)
    low, high = np.median(lows), np.median(highs)
    if not 3 <= high - low <= 10 or np.mean((lows == low) & (highs == high)) <= 0.5:
        return []
    # Marks start at zero, and right/wrong items among them are usual.
    odd = (highs - lows > 3 * (high - low)) | ((highs - lows == 1) & (low != 0))
    return [
        Notice(
            "odd_range",
            "caution",
            f"“{sample.labels[place]}” runs from {lows[place]:g} to {highs[place]:g}, and most items from {low:g} to "
            f"{high:g}. Check that it belongs to this scale, and that all its values are scores.",
            (sample.items[place],),
            brief="unusual range",
        )
        for place in np.flatnonzero(odd)[:5].tolist()
    ]
