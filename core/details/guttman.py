"""Proctor's model of a Guttman scale."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.coefficients.proctor import flat_reliability, scale_reliability
from core.common import checks
from core.common.errors import InputError, Unavailable
from core.details.fit_tests import need_simple_sample
from core.details.irt_fit import need_complete, pattern_tests
from core.inference import intervals
from core.inference.estimate import Estimate, check_level
from core.models.irt.patterns import GAP
from core.models.proctor import MAX_ITEMS, guttman_scale
from core.results.analysis import Analysis, change_table, sample_of
from core.results.tables import Tables
from core.runtime.threads import one_blas_thread

MOST_PATTERNS = 500


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GuttmanDetails(Tables):
    """`scale` has SR, FR and the error rate, `changes` their revision effects, `types` each true type's proportion
    and the hardest item that it passes, `fit` the tests, and `patterns` the commonest patterns with their types.

    Examples
    --------
    >>> import core
    >>> details = core.guttman_details(core.analyze(core.example("stouffer_toby")))
    >>> int(details.patterns["count"].sum())
    216
    """

    scale: pd.DataFrame = None
    changes: pd.DataFrame = None
    types: pd.DataFrame = None
    fit: pd.DataFrame = None
    patterns: pd.DataFrame = None


@one_blas_thread()
def guttman_details(analysis: Analysis, confidence_level: float = 0.95) -> GuttmanDetails:
    """The maximum likelihood fit of Proctor's model. Patterns list the items from easiest to hardest.

    Examples
    --------
    >>> import core
    >>> core.guttman_details(core.analyze(core.example("stouffer_toby"))).scale.index.tolist()
    ['proctor_sr', 'proctor_fr', 'error_rate']
    """
    sample = sample_of(analysis)
    keys = ("proctor_sr", "proctor_fr")
    try:
        fit = guttman_scale(sample)
        covariance = fit.covariance if sample.sampling.is_simple else fit.robust_covariance(sample.sampling)
        se = np.sqrt(np.maximum(np.diag(covariance), 0))
    except Unavailable as error:
        return GuttmanDetails(notes=(str(error),))
    k = len(fit.order)
    counts = fit.patterns.counts
    notes = []
    tests = []
    estimates: dict[str, Estimate] = {key: getattr(analysis, key) for key in keys}
    scale = {key: estimate.to_row(confidence_level) for key, estimate in estimates.items()}
    scale["error_rate"] = _wald_row(fit.error_rate, se[-1], confidence_level)
    types = {"passes_up_to": ["", *(sample.items[item] for item in fit.order)], "proportion": fit.proportions}

    codes = fit.patterns.codes[:, fit.order]
    assigned = fit.assigned_types()
    logliks = np.concatenate([chunk for _, chunk, _, _ in fit.mismatches.terms(fit.maximum.parameters)])
    has_gaps = (codes == GAP).any()
    try:
        need_simple_sample(sample.sampling)
        need_complete(fit.patterns)
        tests = pattern_tests(counts, logliks, 2.0**k, k + 1)
    except Unavailable as error:
        notes.append(str(error))
    answered = np.flatnonzero(fit.mismatches.answered)
    shown = answered[np.argsort(-counts[answered], kind="stable")[:MOST_PATTERNS]]
    patterns = {
        "pattern": ["".join("-+."[code] for code in row) for row in codes[shown]],
        "count": counts[shown].round().astype(int),
        "expected": np.nan if has_gaps else counts.sum() * np.exp(logliks[shown]),
        "type": assigned[shown],
        "errors": fit.mismatches.errors[shown, assigned[shown]].astype(int),
    }
    if sample.sampling.weights is not None:
        notes.append("The patterns' counts are sums of people's weights, which are scaled to a mean of 1.")
    if len(answered) > MOST_PATTERNS:
        notes.append(f"The table lists the {MOST_PATTERNS} commonest of {len(answered):,} patterns.")
    return GuttmanDetails(
        scale=_by_coefficient(scale),
        changes=change_table(analysis, keys, confidence_level),
        types=pd.DataFrame(types | {"se": np.where(fit.proportions > 0, se[:-1], np.nan)}).rename_axis("type"),
        fit=pd.DataFrame(tests),
        patterns=pd.DataFrame(patterns),
        notes=tuple(notes),
    )


def check_guttman(proportions: Sequence[float], error_rate: float) -> np.ndarray:
    shares = np.array(checks.numbers("the proportions", proportions))
    if not 2 <= len(shares) <= MAX_ITEMS + 1 or shares.min() < 0 or not shares.any():
        raise InputError(f"Give 2 to {MAX_ITEMS + 1} proportions of true types, none below 0 and not all 0.")
    if not 0 <= checks.number("The error rate", error_rate) < 0.5:
        raise InputError(f"The error rate is at least 0 and below .5, not {error_rate:g}.")
    return shares


def guttman_from_parameters(
    proportions: Sequence[float], error_rate: float, error_rate_se: float | None = None, confidence_level: float = 0.95
) -> GuttmanDetails:
    """SR and FR from the proportions of the K + 1 true types, which are scaled to add up to 1, and the error rate.

    Examples
    --------
    >>> import core
    >>> core.guttman_from_parameters([1, 1, 1, 1], error_rate=0.1).scale["estimate"].round(3).tolist()[1]
    0.748
    """
    shares = check_guttman(proportions, error_rate)
    checks.number("The error rate's SE", error_rate_se or 0, 0, 1)
    check_level(confidence_level)
    flat, slope = flat_reliability(len(shares) - 1, error_rate)
    scale = {
        "proctor_sr": {"estimate": scale_reliability(shares, error_rate)},
        "proctor_fr": _wald_row(flat, abs(slope) * (error_rate_se or math.nan), confidence_level),
    }
    types = pd.DataFrame({"proportion": shares / shares.sum()}).rename_axis("type")
    return GuttmanDetails(scale=_by_coefficient(scale), types=types)


def _wald_row(value: float, se: float, level: float) -> dict[str, float]:
    low, high = intervals.wald(value, se, math.inf, level)
    return {"estimate": value, "se": se, "low": low, "high": high}


def _by_coefficient(rows: dict[str, dict[str, float]]) -> pd.DataFrame:
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("coefficient")
