"""How far one person's score may lie from their true score."""

import math
from typing import Literal

import numpy as np
import pandas as pd

from core.coefficients import COEFFICIENTS
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.data.responses import Responses
from core.exams.score_range import range_of, sum_model
from core.inference.estimate import check_level
from core.inference.intervals import quantile
from core.results.analysis import Analysis, sample_of
from core.results.scores import scale_scores, score_terms
from core.runtime.threads import one_blas_thread


def constant_sem(sample: Sample) -> tuple[str, float]:
    """SD × √(1 − α), with the key of that α: the stratified one for a total."""
    key = "alpha_stratified" if sample.scale.subscales and "alpha_stratified" in COEFFICIENTS else "alpha"
    variance = sample.parts("The standard error of measurement").matrix.sum()
    return key, math.sqrt(variance * min(max(1 - COEFFICIENTS[key].value(sample), 0), 1))


def band(sample: Sample, scores: np.ndarray, level: float, stretch: float = 1.0) -> tuple[np.ndarray, np.ndarray]:
    """The true scores T that lie within z × SEM(T) of each sum; NaN if there is no SEM.

    Taking the SEM at T, and not at the score, keeps the band from vanishing at a perfect score.
    """
    try:
        possible = range_of(sample)
        true = np.linspace(possible.lowest, possible.highest, 2001)
        try:
            sem = np.interp(true, *sum_model(sample).error_by_true_score)
        except Unavailable:
            sem = constant_sem(sample)[1]
    except Unavailable:
        return scores * np.nan, scores * np.nan
    margin = quantile(level) * stretch * sem
    reach_up = np.maximum.accumulate(true + margin)
    reach_down = np.minimum.accumulate((true - margin)[::-1])[::-1]
    return np.interp(scores, reach_up, true), np.interp(scores, reach_down, true)


@one_blas_thread()
def score_bands(
    analysis: Analysis,
    confidence_level: float = 0.95,
    *,
    kind: Literal["sum", "mean"] = "sum",
    least: float | None = None,
    data: Responses | None = None,
) -> pd.DataFrame:
    """`core.scale_scores`, with the `low` and `high` end of the band that is likely to hold each person's true score.

    It uses the IRT model's standard error of measurement at each score or, with no such model, the constant one.
    A score from m of the k items has an error √(k / m) times as large.

    Examples
    --------
    >>> import core
    >>> bands = core.score_bands(core.analyze(core.example("mathexam"), only="alpha"))
    >>> bands.loc[0, ["score", "low", "high"]].round(1).tolist()
    [9.0, 5.7, 11.2]
    """
    check_level(confidence_level)
    sample = sample_of(analysis)
    table = scale_scores(analysis, kind, least, data)
    per_score = score_terms(sample).sizes.sum() if kind == "mean" else 1
    sums = table["score"].to_numpy() * per_score
    answered = table["answered"].to_numpy()
    ends = np.full((2, len(sums)), np.nan)
    for count in np.unique(answered[~np.isnan(sums)]):
        rows = answered == count
        ends[:, rows] = band(sample, sums[rows], confidence_level, math.sqrt(len(sample.scale.items) / count))
    return table.assign(low=ends[0] / per_score, high=ends[1] / per_score)
