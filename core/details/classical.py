"""The relatives of alpha."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.coefficients import COEFFICIENTS, lambda2, lambda6
from core.coefficients.alpha import alpha_of
from core.common import checks
from core.common.errors import InputError, Unavailable
from core.data.moments import correlation
from core.results.analysis import Analysis, sample_of
from core.results.tables import Tables
from core.splits.best import best_split


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ClassicalDetails(Tables):
    """`statistics` has Guttman's λ1 to λ6 and more; `measurement` the SEM and Spearman-Brown by each coefficient.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("lsat7"))
    >>> list(core.classical_details(result).tables())
    ['statistics', 'measurement']
    """

    statistics: pd.DataFrame = None
    measurement: pd.DataFrame = None


def spearman_brown(reliability: float, factor: float) -> float:
    """m ρ / (1 + (m − 1) ρ): the reliability of a test m times as long, if the new items are parallel to the old.

    Examples
    --------
    >>> import core
    >>> round(core.spearman_brown(0.6, factor=2), 2)
    0.75
    """
    if checks.number("The factor", factor) <= 0 or not 0 <= checks.number("The reliability", reliability) <= 1:
        raise InputError("Spearman-Brown needs a reliability from 0 to 1 and a length above 0.")
    return factor * reliability / (1 + (factor - 1) * reliability)


def classical_details(analysis: Analysis, length: int | None = None) -> ClassicalDetails:
    """Standardised alpha, Guttman's (1945) lower bounds, SEM = SD √(1 − ρ), and Spearman-Brown for `length` items.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("lsat7"))
    >>> core.classical_details(result, length=10).measurement["spearman_brown"].round(2).tolist()[0]
    0.62
    """
    sample = sample_of(analysis)
    length = length and checks.whole("The length", length, 1, 1_000_000)
    try:
        matrix = sample.parts("Alpha").matrix
    except Unavailable as error:
        return ClassicalDetails(notes=(str(error),))
    k = len(matrix)
    total = matrix.sum()
    correlations = correlation(matrix)
    squares = (matrix - np.diag(np.diag(matrix))) ** 2
    first = 1 - np.trace(matrix) / total
    try:
        sixth = lambda6.value(sample)
        notes = tuple[str, ...]()
    except Unavailable as error:
        sixth = math.nan
        notes = (str(error),)
    plain_l4 = not (sample.options.equal_halves or sample.options.standardized_halves)
    statistics = {
        "standardized_alpha": alpha_of(correlations) if correlations.sum() > 1e-9 else math.nan,
        "mean_correlation": (correlations.sum() - k) / (k * (k - 1)),
        "lambda1": first,
        "lambda2": lambda2.lambda2_of(matrix),
        "lambda3": alpha_of(matrix),
        "lambda4": analysis.l4.value if plain_l4 else best_split(matrix, seed=sample.options.seed).value,
        "lambda5": first + 2 * math.sqrt(squares.sum(axis=0).max()) / total,
        "lambda6": sixth,
        "score_sd": math.sqrt(total),
    }
    length = length or 2 * k
    errors = []
    for key in analysis.headline:
        if COEFFICIENTS[key].gives_sem and (rho := COEFFICIENTS[key].on(sample).value) is not None:
            row = {"coefficient": key, "estimate": rho, "sem": math.sqrt(total * max(1 - rho, 0)), "length": length}
            with suppress(InputError):
                row["spearman_brown"] = spearman_brown(rho, length / k)
            errors.append(row)
    return ClassicalDetails(
        statistics=pd.DataFrame({"statistic": list(statistics), "value": list(statistics.values())}).set_index(
            "statistic"
        ),
        measurement=pd.DataFrame(errors),
        notes=notes,
    )
