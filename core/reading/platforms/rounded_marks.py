"""Marks that were rounded for export. Twelve questions worth 10 in all show as 0.83, and six of those miss 5.00."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.reading.table import Column

# A quiz has at most this many raw points, counted in its smallest unit.
_MOST_UNITS = 1000
# Partial credit comes in halves, thirds and so on, up to this.
_FINEST_SHARE = 12
_MOST_DECIMALS = 7
_SLACK = 1e-9


def unrounded(questions: Sequence[Column], grade: Column, out_of: float | None) -> list[Column] | None:
    """The questions with exact marks and maxima, if these add up to more people's `grade` than the rounded ones do."""
    if not out_of or not all(question.most for question in questions):
        return None
    shown = np.array([question.most for question in questions], dtype=float)
    rounding = _rounding(np.concatenate([shown, *(question.values for question in questions)]))
    maxima = _exact_maxima(shown, out_of, rounding)
    if maxima is None:
        return None
    exact = [
        replace(question, numbers=_exact_marks(question.numbers, most, rounding), most=most)
        for question, most in zip(questions, maxima.tolist(), strict=True)
    ]
    return exact if _agreeing(exact, grade) > _agreeing(questions, grade) else None


def _rounding(numbers: np.ndarray) -> float:
    """Half of the last decimal place that these numbers use."""
    fitting = (places for places in range(_MOST_DECIMALS) if np.allclose(numbers, numbers.round(places), 0, _SLACK))
    return 0.5 * 10.0 ** -next(fitting, _MOST_DECIMALS) + _SLACK


def _exact_maxima(shown: np.ndarray, out_of: float, rounding: float) -> np.ndarray | None:
    """The simplest division of the grade that rounds to the maxima shown."""
    for units in range(len(shown), _MOST_UNITS + 1):
        weights = np.round(shown * units / out_of)
        maxima = weights * out_of / units
        if weights.sum() == units and weights.all() and (np.abs(maxima - shown) <= rounding).all():
            return maxima
    return None


def _exact_marks(shown: np.ndarray, most: float, rounding: float) -> np.ndarray:
    """Each mark as the simplest share of the maximum that rounds to it."""
    exact = shown
    for parts in range(_FINEST_SHARE, 0, -1):
        nearest = np.round(shown / most * parts) / parts * most
        exact = np.where(np.abs(nearest - shown) <= rounding, nearest, exact)
    return exact


def _agreeing(questions: Sequence[Column], grade: Column) -> int:
    sums = np.nansum([question.numbers for question in questions], axis=0)
    return int((np.abs(sums - grade.numbers) <= _rounding(grade.values)).sum())
