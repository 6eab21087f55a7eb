"""Decisions at a pass mark."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from core.coefficients.base import with_interval
from core.coefficients.irt import calibrated
from core.coefficients.sample import Sample
from core.common import checks
from core.common.errors import InputError, Unavailable
from core.common.notice import Notice
from core.common.phrases import counted
from core.exams.agreement import FIGURES, agreement
from core.exams.bands import score_bands
from core.exams.cautions import change_cautions, model_cautions
from core.exams.distribution import ONE_TRAIT, shares_of, without_score
from core.exams.marks import is_too_near, lowest_pass, mark_of
from core.exams.score_range import range_of, sum_model
from core.exams.sums import reaches
from core.inference import intervals
from core.inference.estimate import Estimate, check_level
from core.models.irt.item_response import item_response
from core.results.analysis import Analysis, sample_of
from core.results.scores import scale_scores
from core.results.tables import Tables
from core.runtime.threads import one_blas_thread

KEYS = ("pass_share", *FIGURES)
Estimates = Mapping[str, Estimate]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PassDecisions(Tables):
    """`figures` has an `Estimate` of the `pass_share`, `consistency`, `accuracy`, `kappa`, `false_pass` and
    `false_fail`; after a revision `baseline` and `change` have them too. The table `decisions` holds them all.

    `mark` is the pass mark as a score, out of `highest`, and `lowest_pass` the lowest possible sum that reaches it.
    `people` counts those with a score (`n`) and without (`no_score`), who pass, who are `too_near` to call, and whose
    decision a revision changes. `scores` has counts at each sum. `notices` are those `notes` that are cautions.

    Examples
    --------
    >>> import core
    >>> found = core.pass_decisions(core.analyze(core.example("mathexam"), only="alpha"), cut=7)
    >>> found.people["passed"], found.people["n"]
    (461, 729)
    """

    decisions: pd.DataFrame = None
    scores: pd.DataFrame = field(default=None, repr=False)
    mark: float = math.nan
    highest: float = math.nan
    lowest_pass: float = math.nan
    figures: Estimates = field(default_factory=dict)
    baseline: Estimates = field(default_factory=dict)
    change: Estimates = field(default_factory=dict)
    people: Mapping[str, int] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    level: float = 0.95

    def to_dict(self) -> dict[str, Any]:
        def written(estimates: Estimates) -> dict[str, Any]:
            return {key: each.to_dict(self.level) for key, each in estimates.items()}

        found: dict[str, Any] = {}
        if not math.isnan(self.mark):
            found |= {"mark": self.mark, "highest": self.highest, "lowest_pass": self.lowest_pass}
        found |= written(self.figures)
        if self.change:
            found |= {"baseline": written(self.baseline), "change": written(self.change)}
        notices = [notice.to_dict() for notice in self.notices]
        return found | {"people": dict(self.people), "notices": notices, "notes": list(self.notes)}


@one_blas_thread()
def pass_decisions(
    analysis: Analysis,
    cut: float,
    confidence_level: float = 0.95,
    *,
    cut_is_share: bool = False,
    least: float | None = None,
) -> PassDecisions:
    """How many pass with a sum of `cut` or more, how often a second sitting would agree, and how often that is right.

    With p = P(sum ≥ cut | θ) from the IRT model, consistency is E[p² + (1 − p)²], and κ corrects it for chance.
    Accuracy is the chance that the sum lies on the same side of the mark as the true score (Lee, 2010). They assume
    one normal trait, and sittings that are independent given it. A person is too near to call if their band
    (`core.score_bands`) holds the mark.

    With `cut_is_share`, `cut` is a share of the highest possible score, and so moves with a revision. A rounded `cut`
    stands for the score that it rounds, as 0.6667 of 24 does for 16. `least` is as in `core.scale_scores`.

    Examples
    --------
    >>> import core
    >>> found = core.pass_decisions(core.analyze(core.example("mathexam"), only="alpha"), cut=7)
    >>> [round(found.figures[key].value, 3) for key in ("consistency", "accuracy", "kappa")]
    [0.807, 0.855, 0.588]
    """
    sample = sample_of(analysis)
    cut = checks.number("The pass mark", cut)
    check_level(confidence_level)
    try:
        mark = mark_of(sample, cut, checks.switch("cut_is_share", cut_is_share))
    except Unavailable as error:
        return PassDecisions(figures=dict.fromkeys(KEYS, Estimate(reason=str(error))), notes=(str(error),))
    bands = score_bands(analysis, confidence_level, least=least)
    scores, low, high = bands[["score", "low", "high"]].to_numpy()[sample.rows].T
    figures = _figures(sample, mark, scores)
    notes = [*_notes(sample, figures, scores)]

    has_score = ~np.isnan(scores)
    passed = reaches(scores, mark)
    kinds = {"n": has_score, "passed": passed}
    if not np.isnan(low).all():
        kinds["too_near"] = is_too_near(low, high, mark)
    possible = range_of(sample)
    by_score = {kind: possible.tally(scores[among]) for kind, among in kinds.items()}
    kinds["no_score"] = ~has_score

    before: Estimates = {}
    if analysis.baseline:
        try:
            old_mark = mark_of(analysis.baseline.sample, cut, cut_is_share)
            old = scale_scores(analysis.baseline, least=least)["score"].to_numpy()[sample.rows]
            before = _figures(analysis.baseline.sample, old_mark, old)
            passed_before = reaches(old, old_mark)
            kinds["now_pass"] = passed & ~passed_before & ~np.isnan(old)
            kinds["now_fail"] = passed_before & ~passed & has_score
        except (InputError, Unavailable) as error:
            notes.append(f"There is no comparison with the baseline. {error}")
    change = {key: figures[key] - each for key, each in before.items()}
    people = {kind: int(among.sum()) for kind, among in kinds.items()}
    notices: list[Notice] = []
    if figures["consistency"].value is not None:
        notices += model_cautions(sample, mark)
    notices += change_cautions(people)
    return PassDecisions(
        decisions=_table(figures, before, change, confidence_level),
        scores=pd.DataFrame(by_score, index=pd.Index(possible.centres, name="score")),
        mark=mark,
        highest=possible.highest,
        lowest_pass=lowest_pass(possible, mark),
        figures=figures,
        baseline=before,
        change=change,
        people=people,
        notices=tuple(notices),
        level=confidence_level,
        notes=(*(notice.text for notice in notices), *notes),
    )


def _figures(sample: Sample, mark: float, scores: np.ndarray) -> dict[str, Estimate]:
    found = {"pass_share": _pass_share(sample, mark, scores)}
    try:
        model = sum_model(sample)
        fit = item_response(calibrated(sample)[0])
        for key, (value, gradient) in agreement(model, mark).items():
            found[key] = _share(sample, value, fit.influence(gradient), fit.name)
        reason = "There is no κ, as the model gives all but everyone the same decision."
    except Unavailable as error:
        reason = f"Consistency and accuracy need the IRT model, which has no fit here. {error}"
    return {key: replace(found.get(key, Estimate(reason=reason)), _key=key) for key in KEYS}


def _share(sample: Sample, value: float, influence: np.ndarray, variant: str) -> Estimate:
    """Limits on the logit scale, since a share may lie near either end."""
    if not 1e-9 < value < 1 - 1e-9:
        influence = np.zeros(len(influence))
    estimate = with_interval(sample, min(max(value, 0), 1), influence, variant)
    if estimate.se is None:
        return estimate
    limits = partial(intervals.logit_limits, value, estimate.se, sample.sampling.degrees_of_freedom(influence))
    return replace(estimate, _limits=limits)


def _pass_share(sample: Sample, mark: float, scores: np.ndarray) -> Estimate:
    if np.isnan(scores).all():
        return Estimate(reason="Nobody has a sum, so there is no share who pass.")
    shares = shares_of(sample, scores)
    passed = reaches(scores, mark)
    return _share(sample, float(shares @ passed), shares * (passed - shares @ passed), "observed")


def _notes(sample: Sample, figures: Estimates, scores: np.ndarray) -> Iterator[str]:
    yield from dict.fromkeys(each.reason for each in figures.values() if each.value is None and each.reason)
    yield from without_score(scores)
    if figures["consistency"].value is None:
        return
    if sample.moments.has_gaps:
        yield f"Consistency and accuracy are those of a sitting with all {counted(len(sample.scale.items), 'answer')}."
    if sample.scale.subscales:
        yield ONE_TRAIT
    if sample.options.interval != "robust":
        yield f"These intervals are robust ones; {sample.options.interval} intervals are not offered for decisions."


def _table(figures: Estimates, before: Estimates, change: Estimates, level: float) -> pd.DataFrame:
    rows = {key: each.to_row(level) for key, each in figures.items() if each.value is not None}
    for key in rows.keys() & change.keys():
        moved = change[key].to_row(level)
        rows[key] |= {"baseline": float(before[key]), "change": moved["estimate"]}
        rows[key] |= {"change_low": moved["low"], "change_high": moved["high"]}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("figure")
