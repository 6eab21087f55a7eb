"""The distribution of the sum, and its error of measurement at each score."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.coefficients import COEFFICIENTS
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.phrases import counted
from core.exams.bands import band, constant_sem
from core.exams.score_range import range_of, sum_model
from core.exams.sums import reaches
from core.inference.estimate import check_level
from core.results.analysis import Analysis, sample_of
from core.results.scores import scale_scores, score_summary
from core.results.tables import Tables
from core.runtime.threads import one_blas_thread

ONE_TRAIT = (
    "The model takes the total to measure one trait, and counts what sets its subscales apart as error. So the total "
    "is probably more precise than it says."
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ScoreDistribution(Tables):
    """`scores` has a row for each sum (or each bar's centre, if sums are many): its `count` and `share`, the share
    `expected` by the IRT model, the `sem` of a person with that true score, and the band from `low` to `high`.
    `summary` has the mean, the SD, the possible range, the shares at its `floor` and `ceiling`, and the constant SEM.

    Examples
    --------
    >>> import core
    >>> found = core.score_distribution(core.analyze(core.example("mathexam"), only="alpha"))
    >>> found.summary.loc[0, ["lowest", "highest", "ceiling"]].round(2).tolist()
    [0.0, 13.0, 0.04]
    """

    scores: pd.DataFrame = None
    summary: pd.DataFrame = None


@one_blas_thread()
def score_distribution(
    analysis: Analysis, confidence_level: float = 0.95, *, least: float | None = None
) -> ScoreDistribution:
    """The sums that people got, and the standard error of measurement (SEM) at each beside the constant one.

    At a true score T(θ) the SEM is √Σ w² Var(Y | θ), from the IRT model; the constant one is SD √(1 − α).
    `least` is as in `core.scale_scores`.

    Examples
    --------
    >>> import core
    >>> found = core.score_distribution(core.analyze(core.example("mathexam"), only="alpha"))
    >>> found.scores["sem"].loc[[7, 12]].round(1).tolist()
    [1.6, 0.9]
    """
    sample = sample_of(analysis)
    notes = []
    check_level(confidence_level)
    summary = score_summary(analysis, least=least)
    try:
        key, summary["sem"] = constant_sem(sample)
        notes.append(f"The constant SEM is from {COEFFICIENTS[key].name}.")
    except Unavailable as error:
        notes.append(str(error))
    try:
        possible = range_of(sample)
    except Unavailable as error:
        return ScoreDistribution(summary=pd.DataFrame([summary]).dropna(how="all"), notes=(*notes, str(error)))
    scores = scale_scores(analysis, least=least)["score"].to_numpy()[sample.rows]
    notes += without_score(scores)
    shares = shares_of(sample, scores)[~np.isnan(scores)]
    scores = scores[~np.isnan(scores)]
    centres = possible.centres
    columns = {"count": possible.tally(scores), "share": possible.tally(scores, shares)}
    try:
        model = sum_model(sample)
        nodes, mass = model.curves.grid()
        columns["expected"] = possible.tally(model.scores, model.distribution(nodes) @ mass)
        columns["sem"] = np.interp(centres, *model.error_by_true_score, left=np.nan, right=np.nan)
        if sample.scale.subscales:
            notes.append(ONE_TRAIT)
    except Unavailable as error:
        notes.append(f"The SEM at each score needs the IRT model, so the bands use the constant one. {error}")
    columns["low"], columns["high"] = band(sample, centres, confidence_level)
    ends = {"floor": reaches(-scores, -possible.lowest), "ceiling": reaches(scores, possible.highest)}
    summary = {"n": len(scores), **summary, "lowest": possible.lowest, "highest": possible.highest}
    summary |= {name: float(shares @ there) if len(scores) else np.nan for name, there in ends.items()}
    return ScoreDistribution(
        scores=pd.DataFrame(columns, index=pd.Index(centres, name="score")),
        summary=pd.DataFrame([summary]),
        notes=tuple(notes),
    )


def shares_of(sample: Sample, scores: np.ndarray) -> np.ndarray:
    """Each person's part of all those with a score."""
    weights = ~np.isnan(scores) * (1.0 if sample.sampling.weights is None else sample.sampling.weights)
    return weights / (weights.sum() or 1)


def without_score(scores: np.ndarray) -> Iterator[str]:
    if count := int(np.isnan(scores).sum()):
        yield (
            f"Missing answers leave {counted(count, 'person', 'people')} of {len(scores):,} without a sum, so they are "
            "not counted here. In an exam, count blanks as wrong; in a questionnaire, allow a score from fewer answers."
        )
