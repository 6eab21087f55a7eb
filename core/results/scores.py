"""Each person's score on a scale."""

import math
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from core.coefficients.sample import Sample
from core.common import checks
from core.common.errors import InputError, Unavailable
from core.data.responses import Responses
from core.data.scoring import keyed_scores, score_range
from core.results.analysis import Analysis, sample_of


def scale_scores(
    analysis: Analysis, kind: Literal["sum", "mean"] = "sum", least: float | None = None, data: Responses | None = None
) -> pd.DataFrame:
    """Each person's `score`, after reversal and weighting, and the number of items that they `answered`.

    A person needs `least` answers for a score: a share of the items, such as 0.8, or a count; by default all. With
    fewer than all, the score is prorated by points: it lies as far along the whole range as the answers lie along
    theirs. `data` are other people to score in the same way, such as those held out. The index is that of the data.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("bfi"), items=["A1", "A2", "A3", "A4", "A5"], reverse="A1", only="alpha")
    >>> core.scale_scores(result, "mean", least=0.6)["score"].head(3).tolist()
    [4.0, 4.2, 3.8]
    """
    sample = sample_of(analysis)
    data = data or sample.data
    scale = sample.scale
    checks.one_of("kind", kind, ("sum", "mean"))
    needed = least_answers(least, len(scale.items))
    try:
        scores = keyed_scores(data, scale.items, scale.reverse, np.arange(data.n), scale.answers)
        terms = score_terms(sample)
    except Unavailable as error:
        raise InputError(str(error)) from None
    answered = ~np.isnan(scores)
    counts = answered.sum(axis=1)
    totals = np.nansum((scores - terms.centres) * terms.factors, axis=1)
    floors, spans = _points(sample, terms)
    within_reach = answered @ spans
    shares = (totals - answered @ floors) / np.where(within_reach > 0, within_reach, np.nan)
    sums = np.where(answered.all(axis=1), totals, floors.sum() + shares * spans.sum())
    sums[counts < needed] = np.nan
    score = sums / terms.sizes.sum() if kind == "mean" else sums
    return pd.DataFrame({"score": score, "answered": counts}, index=data.index)


def least_answers(least: float | None, items: int) -> int:
    """How many of a scale's items a person must answer for a score."""
    if least is None:
        return max(items, 1)
    if isinstance(least, float) and 0 < least < 1:
        return max(math.ceil(round(least * items, 9)), 1)
    count = checks.whole("The least number of answers, unless it is a share such as 0.8,", least, 1)
    return max(min(count, items), 1)


def _points(sample: Sample, terms: "Terms") -> tuple[np.ndarray, np.ndarray]:
    """The least that each item adds to the sum, and how much more it can add. Standardised items count alike."""
    ends = np.array([score_range(sample.data, item) for item in sample.scale.items], dtype=float).reshape(-1, 2)
    ends *= terms.factors[:, None]
    spans = np.ptp(ends, axis=1)
    if sample.options.z_scores or not (spans > 0).all():
        return np.zeros(len(ends)), terms.sizes
    return ends.min(axis=1), spans


class Terms(NamedTuple):
    """The sum is Σ factor × (answer − centre) over all the scale's items. A mean divides it by Σ size."""

    sizes: np.ndarray
    factors: np.ndarray
    centres: np.ndarray


def score_terms(sample: Sample) -> Terms:
    """An item that does not vary still counts, unless the items are standardised."""
    scale = sample.scale
    given = dict(zip(sample.items, sample.weights, strict=True) if isinstance(scale.weights, str) else scale.weights)
    weights = np.array([given.get(item, 1.0) for item in scale.items])
    if not sample.options.z_scores:
        return Terms(np.abs(weights), weights, 0 * weights)
    varying = np.isin(scale.items, sample.items)
    factors = 0 * weights
    centres = 0 * weights
    factors[varying] = sample.weights
    centres[varying] = sample.need_scores("A score").means
    return Terms(np.abs(weights), factors, centres)


def score_summary(
    analysis: Analysis, kind: Literal["sum", "mean"] = "sum", least: float | None = None
) -> dict[str, float]:
    """The `mean` and `sd` of the scores of the people analysed. A matrix has only the SD."""
    sample = sample_of(analysis)
    try:
        if sample.is_matrix:
            sd = float(np.sqrt(sample.parts("The SD").matrix.sum()))
            return {"mean": np.nan, "sd": sd / (np.abs(sample.weights).sum() if kind == "mean" else 1)}
        scores = scale_scores(analysis, kind, least)["score"].to_numpy()[sample.rows]
    except (InputError, Unavailable):
        scores = np.array([])
    count = int((known := ~np.isnan(scores)).sum())
    if count < 2:
        return {"mean": np.nan, "sd": np.nan}
    weights = None if sample.sampling.weights is None else sample.sampling.weights[known]
    mean = float(np.average(scores[known], weights=weights))
    return {
        "mean": mean,
        "sd": float(np.sqrt(np.average((scores[known] - mean) ** 2, weights=weights) * count / (count - 1))),
    }
