"""The scores that a scale can give, its model, and the bars of a histogram."""

import math
from dataclasses import dataclass

import numpy as np

from core.coefficients.irt import calibrated
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.data.scores import remembered
from core.data.scoring import keyed_scores, score_range
from core.exams.choices import BLANK
from core.exams.sums import SumModel, common_step
from core.models.irt.item_response import item_response
from core.models.irt.patterns import patterns_of
from core.results.scores import score_terms

MOST_BARS = 130
BARS_WITHOUT_STEP = 30


@dataclass(frozen=True)
class ScoreRange:
    lowest: float
    highest: float
    step: float | None  # between neighbouring scores; None if they are as good as continuous

    @lazy
    def edges(self) -> np.ndarray:
        """Of a histogram's bars. Each holds the same number of possible scores, and only one if there is room."""
        if self.step is None:
            return np.linspace(self.lowest, max(self.highest, self.lowest + 1e-9), BARS_WITHOUT_STEP + 1)
        count = round((self.highest - self.lowest) / self.step) + 1
        each = 1 if count <= MOST_BARS else math.ceil(count / (2 * BARS_WITHOUT_STEP))
        return self.lowest + self.step * (each * np.arange(math.ceil(count / each) + 1) - 0.5)

    @property
    def centres(self) -> np.ndarray:
        return ((self.edges[1:] + self.edges[:-1]) / 2).round(10)

    def tally(self, scores: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
        bars = np.searchsorted(self.edges[1:-1], scores, side="right")
        return np.bincount(bars, weights, len(self.edges) - 1)


@remembered
def range_of(sample: Sample) -> ScoreRange:
    sample.need_scores("The distribution of scores")
    if not sample.items:
        raise Unavailable(
            "Nobody's score differs from anyone else's, so there is nothing to show. Switch more items on."
        )
    scale = sample.scale
    _, factors, centres = score_terms(sample)
    ends = np.array([score_range(sample.data, item) for item in scale.items], dtype=float)
    for place, item in enumerate(scale.items):
        if BLANK in dict(scale.answers).get(item, ()):  # credit for all raises the floor
            ends[place] = _constant_score(sample, item)
    ends = np.nan_to_num((ends - centres[:, None]) * factors[:, None])
    lowest = float(ends.min(axis=1).sum())
    highest = float(ends.max(axis=1).sum())
    try:
        levels = patterns_of(sample).levels
    except Unavailable:
        return ScoreRange(lowest, highest, None)
    distances = [weight * np.diff(each) for weight, each in zip(sample.weights, levels, strict=True)]
    return ScoreRange(lowest, highest, common_step(np.concatenate([*distances, np.ptp(ends, 1)]), highest - lowest))


@remembered
def sum_model(sample: Sample) -> SumModel:
    """Items that do not vary have no curve, but add to everyone's sum."""
    source, weights = calibrated(sample)
    _, factors, centres = score_terms(sample)
    items = sample.scale.items
    fixed = np.array([0 if item in sample.items else _constant_score(sample, item) for item in items])
    if np.isnan(fixed).any():
        name = sample.data.label(items[np.isnan(fixed).argmax()])
        raise Unavailable(f"“{name}” has no answers, so nobody has a whole score. Switch it off.")
    return SumModel(item_response(source).curves, weights, float(factors @ (fixed - centres)))


def _constant_score(sample: Sample, item: str) -> float:
    scores = keyed_scores(sample.data, (item,), sample.scale.reverse, sample.rows, sample.scale.answers)
    return float(np.fmax.reduce(scores[:, 0]))
