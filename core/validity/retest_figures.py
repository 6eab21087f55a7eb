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
from core.validity.retest_moments import Stages, influence_of, joined

FIGURES = ("r", "icc_agreement", "icc_consistency", "sem", "smallest_change", "shift")
SEMS_IN_A_CHANGE = 1.96 * math.sqrt(2)  # 95% of the differences between two scores of an unchanged person are smaller
COMPLEX_STEP = 1e-30  # f(x + ih) = f(x) + ih f'(x), with no difference to lose digits in
NO_SPREAD = "The sum score does not vary on some occasion. Check the items, and which of them need reversing."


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
        try:
            means, covariance = joined(stages, values + 1j * COMPLEX_STEP * np.eye(len(values)))
        except np.linalg.LinAlgError:
            raise Unavailable(NO_SPREAD) from None
        _need_spread(covariance[0].real)
        stepped = self._of(means, covariance, len(stages[-1].rows))
        influence = influence_of(sample, stages, stepped.imag / COMPLEX_STEP)
        variant = "full information" if len(stages) > 1 else "complete pairs"
        form = _form(self.figure.key, stages[-1].occasions)
        return estimate_of(sample, str(self.figure), stepped[0].real, influence, form, variant)

    def on(self, sample: Sample) -> Estimate:
        """The estimate, or the reason why there is none."""
        try:
            return sample.once(self)
        except Unavailable as error:
            return Estimate(reason=str(error))

    def _of(self, means: np.ndarray, covariance: np.ndarray, people: int) -> np.ndarray:
        """The figure, for each row of means and its matrix."""
        key, earlier, later = self.figure
        variances = np.diagonal(covariance, axis1=1, axis2=2)
        if key == "shift":
            return means[:, later] - means[:, earlier]
        if key == "r":
            return covariance[:, earlier, later] / np.sqrt(variances[:, earlier] * variances[:, later])
        count = means.shape[1]
        variance = variances.mean(axis=1)
        common = (covariance.sum(axis=(1, 2)) - count * variance) / (count * (count - 1))
        error = variance - common
        of_means = ((means - means.mean(axis=1, keepdims=True)) ** 2).sum(axis=1) / (count - 1)
        of_occasions = of_means - error / people
        if key == "icc_consistency":
            return common / variance
        if key == "icc_agreement":
            return common / (variance + of_occasions)
        if (error + of_occasions)[0].real < 1e-12 * variance[0].real:  # the same scores twice, but for rounding
            return 0 * error
        sem = np.sqrt(error + of_occasions)
        return sem if key == "sem" else SEMS_IN_A_CHANGE * sem


def _need_spread(covariance: np.ndarray) -> None:
    variances = np.diag(covariance)
    if variances.min() <= 1e-10 * variances.max():
        raise Unavailable(NO_SPREAD)
    if (np.abs(covariance) > (1 + 1e-9) * np.sqrt(np.outer(variances, variances))).any():
        raise Unavailable("With these missing answers the pairwise covariances put r beyond 1. Use listwise deletion.")


def _form(key: str, occasions: int) -> Form:
    """The scale on which the interval is symmetric."""
    if key == "shift":
        return intervals.wald
    if key in ("sem", "smallest_change"):
        return intervals.positive
    return partial(intervals.fisher, occasions=2 if key == "r" else occasions)
