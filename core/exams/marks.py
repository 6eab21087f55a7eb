"""A pass mark as it is typed, and the score that it stands for."""

import math
from decimal import Decimal

import numpy as np

from core.coefficients.sample import Sample
from core.common.errors import InputError, Unavailable
from core.exams.score_range import ScoreRange, range_of
from core.exams.sums import reaches

# A number with fewer decimals than these, such as 67% or 4.2 points, is taken to be exact and not a rounded one.
DECIMALS_OF_A_SHARE = 3
DECIMALS_OF_A_SCORE = 2


def mark_of(sample: Sample, cut: float, is_share: bool) -> float:
    """The pass mark as a score, which must be one that a person can reach and can miss."""
    if is_share and not 0 < cut <= 1:
        raise InputError(f"As a share of the highest score, a pass mark is above 0 and at most 1 (100%), not {cut:g}.")
    if sample.options.z_scores or sample.scale.has_estimated_weights:
        raise Unavailable(
            "A pass mark is not offered with standardised items or weights from the factor model, as its meaning would "
            "change with the sample. Use the plain sum, or weights of your own."
        )
    sample.need_scores("A pass mark")
    possible = range_of(sample)
    if is_share:
        mark = _unrounded(cut, DECIMALS_OF_A_SHARE, possible.highest, possible)
    else:
        mark = _unrounded(cut, DECIMALS_OF_A_SCORE, 1, possible)
    misses, attains = reaches(np.array([possible.lowest, possible.highest]), mark)
    if misses or not attains:
        raise InputError(
            f"A pass mark of {mark:g} is outside the score range, {possible.lowest:g} to {possible.highest:g}: "
            f"{'everyone' if misses else 'nobody'} would pass. Choose one above {possible.lowest:g} and up to "
            f"{possible.highest:g}, or give it as a share of the highest score."
        )
    return mark


def _unrounded(cut: float, fewest_decimals: int, unit: float, possible: ScoreRange) -> float:
    """`cut` × `unit`, or the possible score of which `cut` is the rounded form: 66.67% of 24 is 16, not 16.0008."""
    mark = round(cut * unit, 10)
    decimals = -int(Decimal(f"{cut:.12g}").as_tuple().exponent)
    if decimals < fewest_decimals:
        return mark
    rounding = abs(unit) * 10.0**-decimals / 2
    for step in (1, possible.step):
        # Where the steps are as fine as the rounding, every mark would be some score's rounded form.
        if step and step > 4 * rounding:
            nearest = possible.lowest + step * round((mark - possible.lowest) / step)
            if abs(nearest - mark) <= rounding * (1 + 1e-9):
                return round(nearest, 10)
    return mark


def lowest_pass(possible: ScoreRange, mark: float) -> float:
    """The lowest sum of a full set of answers that reaches the mark."""
    if possible.step is None:
        return mark
    steps = math.ceil((mark - possible.lowest) / possible.step - 1e-7)
    return round(possible.lowest + possible.step * steps, 10)


def is_too_near(low: np.ndarray, high: np.ndarray, mark: float) -> np.ndarray:
    """Whether the band of a person's score holds true scores on both sides of the mark."""
    return (low < mark) & reaches(high, mark)
