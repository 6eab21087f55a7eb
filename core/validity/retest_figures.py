"""The figures of a retest, from the means and covariances of the sum across occasions."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.inference import intervals
from core.inference.estimate import Estimate
from core.validity.estimates import Form, estimate_of
from core.validity.retest_moments import Stage, Stages, joined

FIGURES = ("r", "icc_agreement", "icc_consistency", "sem", "smallest_change", "shift")
SEMS_IN_A_CHANGE = 1.96 * math.sqrt(2)  # 95% of the differences between two scores of an unchanged person are smaller
COMPLEX_STEP = 1e-30  # f(x + ih) = f(x) + ih f'(x), with no difference to lose digits in


class Figure(NamedTuple):
    """One of `FIGURES`. The correlation and the shift are of one pair of occasions, the others of them all."""

    key: str
    earlier: int = 0
    later: int = 1


def pairs_of(occasions: int) -> list[Figure]:
    return [Figure(key, *pair) for pair in combinations(range(occasions), 2) for key in ("r", "shift")]


@dataclass(frozen=True)
class RetestFigure:
    """Works out one figure for a sample whose data are `Occasions`."""

    figure: Figure
    stages: Stages

    def __call__(self, sample: Sample) -> Estimate:
        """With the mean variance v, the mean covariance c, e = v − c and o = var(means) − e / n:

        ICC(C,1) = c / v, ICC(A,1) = c / (v + o), and SEM = √(e + o). These are the single-score intraclass
        correlations of a two-way layout of people and occasions (psych's ICC3 and ICC2), and the SEM for agreement.
        Influences come by the delta method, so the intervals assume no distribution.
        """
        stages = sample.once(self.stages)
        values = np.concatenate([stage.values for stage in stages])
        _need_spread(stages, values)
        value = float(self._of(stages, values))
        steps = values + 1j * COMPLEX_STEP * np.eye(len(values))
        gradient = np.array([self._of(stages, step).imag for step in steps]) / COMPLEX_STEP
        influence = np.hstack([stage.influences for stage in stages]) @ gradient
        key = self.figure.key
        if key in ("sem", "smallest_change") and value < 1e-6 * math.sqrt(stages[0].values[stages[0].occasions]):
            value, influence = 0.0, 0 * influence  # the same scores twice: all that is left is rounding
        variant = "full information" if len(stages) > 1 else "complete pairs"
        return estimate_of(sample, str(self.figure), value, influence, _form(key, stages[-1].occasions), variant)

    def on(self, sample: Sample) -> Estimate:
        """The estimate, or the reason why there is none."""
        try:
            return sample.once(self)
        except Unavailable as error:
            return Estimate(reason=str(error))

    def _of(self, stages: list[Stage], values: np.ndarray) -> np.ndarray:
        means, covariance = joined(stages, values)
        key, earlier, later = self.figure
        if key == "shift":
            return means[later] - means[earlier]
        if key == "r":
            return covariance[earlier, later] / np.sqrt(covariance[earlier, earlier] * covariance[later, later])
        count = len(means)
        variance = np.trace(covariance) / count
        common = (covariance.sum() - np.trace(covariance)) / (count * (count - 1))
        error = variance - common
        of_occasions = ((means - means.mean()) ** 2).sum() / (count - 1) - error / len(stages[-1].rows)
        if key == "icc_consistency":
            return common / variance
        if key == "icc_agreement":
            return common / (variance + of_occasions)
        total_error = error + of_occasions
        sem = np.sqrt(total_error) if total_error.real > 0 else 0 * total_error
        return sem if key == "sem" else SEMS_IN_A_CHANGE * sem


def _need_spread(stages: list[Stage], values: np.ndarray) -> None:
    try:
        variances = np.diag(covariance := joined(stages, values)[1])
    except np.linalg.LinAlgError:
        variances = np.zeros(1)
    if variances.min() <= 1e-10 * variances.max():
        raise Unavailable("The sum score does not vary on some occasion. Check the items and which need reversing.")
    if (np.abs(covariance) > (1 + 1e-9) * np.sqrt(np.outer(variances, variances))).any():
        raise Unavailable("With these missing answers the pairwise covariances put r beyond 1. Use listwise deletion.")


def _form(key: str, occasions: int) -> Form:
    """The scale on which the interval is symmetric."""
    if key == "shift":
        return intervals.wald
    if key in ("sem", "smallest_change"):
        return intervals.positive
    return partial(intervals.fisher, occasions=2 if key == "r" else occasions)
