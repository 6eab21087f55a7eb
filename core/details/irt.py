"""The item response model behind IRT reliability: Raykov, Dimitrov and Asparouhov (2010)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from core.coefficients import irt, irt_dimitrov
from core.coefficients.sample import Sample
from core.common import checks
from core.common.errors import InputError, Unavailable
from core.details import irt_fit
from core.details.fit_tests import chi_square_row, need_simple_sample
from core.inference import intervals
from core.inference.estimate import check_level
from core.models.irt.curves import NORMAL_METRIC, Curves, Quantity
from core.models.irt.fit import MAX_SLOPE, IrtFit
from core.models.irt.graded import ItemCurves
from core.models.irt.item_response import item_response, model_key
from core.results.analysis import Analysis, change_table, sample_of
from core.results.tables import Tables
from core.runtime.threads import one_blas_thread

TRAIT = np.linspace(-4, 4, 81)
NO_MODEL_OF_A_TOTAL = (
    "A total has no item response model of its own. Each subscale has one, and the total's IRT reliability combines "
    "theirs by the stratified formula. Open a subscale to see its model."
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class IrtDetails(Tables):
    """`parameters` is the paper's Table 1, a row for each item and quantity. `scale` has the reliabilities,
    `changes` their revision effects, `fit` the tests,
    `information` the test information and standard errors, and `curves` each item's expected score.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("lsat7"))
    >>> core.irt_details(result).scale.index.tolist()
    ['irt', 'irt_dimitrov', 'marginal']
    """

    parameters: pd.DataFrame = None
    scale: pd.DataFrame = None
    changes: pd.DataFrame = None
    fit: pd.DataFrame = None
    information: pd.DataFrame = field(default=None, repr=False)
    curves: pd.DataFrame = field(default=None, repr=False)


@one_blas_thread()
def irt_details(analysis: Analysis, confidence_level: float = 0.95) -> IrtDetails:
    """Slopes in both metrics, difficulties, and each item's variances and reliability, exactly and by the paper's
    formulas (`_2010`), with intervals; fit; and the comparison of one slope with a slope for each item.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("lsat7"))
    >>> table = core.irt_details(result).parameters
    >>> table[table["quantity"] == "slope"]["estimate"].round(1).tolist()
    [1.0, 1.1, 1.7, 0.8, 0.7]
    """
    sample = sample_of(analysis)
    sample = replace(sample, calibration=None) if sample.calibration else sample
    check_level(confidence_level)
    if sample.scale.subscales:
        return IrtDetails(notes=(NO_MODEL_OF_A_TOTAL,))
    try:
        fit = item_response(sample)
        weights = sample.weights
        published = sample.options.interval == "model"
        covariance = fit.covariance if published else fit.robust_covariance(sample.sampling)
    except Unavailable as error:
        return IrtDetails(notes=(str(error),))
    estimates = {key: getattr(analysis, key) for key in ("irt", "irt_dimitrov")}
    scale = {
        key: estimate.to_row(confidence_level) for key, estimate in estimates.items() if estimate.value is not None
    }
    notes = [estimate.reason for estimate in estimates.values() if estimate.reason]
    if analysis.baseline and "irt_dimitrov" in scale:
        notes.append("The interval of the change by the 2010 formulas errs on the wide side.")
    if sample.n < 300:
        notes.append("With under 300 people, the intervals of a steep item's variances can be too short.")
    tests, reasons = _tests_of_fit(sample, fit)
    notes += reasons
    if np.abs(fit.curves.slopes).max() >= MAX_SLOPE:
        notes.append(f"A slope is held at its bound of {MAX_SLOPE:g}, so that item's figures have no standard errors.")
    return replace(
        _from_curves(fit.curves, weights, sample.items, scale),
        parameters=_parameter_table(sample, fit, covariance, confidence_level),
        changes=change_table(analysis, list(scale), confidence_level),
        fit=pd.DataFrame(tests),
        notes=tuple(dict.fromkeys(notes)),
    )


def _parameter_table(sample: Sample, fit: IrtFit, covariance: np.ndarray, level: float) -> pd.DataFrame:
    published = sample.options.interval == "model"
    rows = []
    for index, item in enumerate(sample.items):
        # An SE that took a slope on its bound as known would be far too small.
        is_on_bound = abs(fit.curves.slopes[index]) >= MAX_SLOPE
        for name, (value, gradient) in _item_quantities(fit, index):
            used = np.flatnonzero(gradient)
            variance = gradient[used] @ covariance[np.ix_(used, used)] @ gradient[used]
            se = math.sqrt(variance) if variance > 0 and not is_on_bound else math.nan
            rows.append([item, name, value, se, *_limits(name, value, se, published, level)])
    return pd.DataFrame(rows, columns=["item", "quantity", "estimate", "se", "low", "high"])


def _tests_of_fit(sample: Sample, fit: IrtFit) -> tuple[list[dict[str, Any]], list[str]]:
    """The tests that can be made, and the reasons why the others cannot."""
    rows = []
    reasons = []
    for test in (irt_fit.table_tests, lambda fit: [irt_fit.m2(fit)], lambda _: _slope_test(sample)):
        try:
            need_simple_sample(sample.sampling)
            rows += test(fit)
        except Unavailable as error:
            reasons.append(str(error))
    return rows, reasons


def curves_from_parameters(a: Sequence[float], b: Sequence[Any], metric: float = NORMAL_METRIC) -> ItemCurves:
    slopes = checks.number("The metric", metric, 0.001, 100) * np.array(checks.numbers("the values of a", a))
    thresholds = [np.array(checks.numbers("the values of b", np.atleast_1d(each))) for each in checks.listed("b", b)]
    if not len(slopes) or len(slopes) != len(thresholds):
        raise InputError(f"There are {len(slopes)} values of a and {len(thresholds)} of b. Give both for each item.")
    intercepts = tuple(-slope * each for slope, each in zip(slopes, thresholds, strict=True))
    for number, (slope, steps) in enumerate(zip(slopes, intercepts, strict=True), start=1):
        if not 0 < abs(slope) <= MAX_SLOPE or not len(steps) or not (np.abs(steps) < 200).all():
            raise InputError(f"Item {number} needs a moderate b, and an a other than 0 up to {MAX_SLOPE / metric:.1f}.")
        if (np.diff(steps) >= 0).any():
            raise InputError(f"The thresholds of item {number} are out of order. List them from easiest to hardest.")
    return ItemCurves(slopes, intercepts, tuple(np.arange(len(steps) + 1.0) for steps in intercepts))


def irt_from_parameters(a: Sequence[float], b: Sequence[Any], *, metric: float = NORMAL_METRIC) -> IrtDetails:
    """Reliability of items that are already calibrated: P = expit(metric × a × (θ − b)) on a standard normal trait.

    Use `metric=1` for logistic slopes. An ordered item has a list of thresholds as its b, and scores 0, 1, 2, ...

    Examples
    --------
    >>> import core
    >>> known = core.irt_from_parameters(a=[1.8, 0.5, 1.25, 1, 0.2], b=[0.2, 0.75, -1, 1.5, -1.5])
    >>> round(float(known.scale.loc["irt_dimitrov", "estimate"]), 3)
    0.597
    """
    curves = curves_from_parameters(a, b, metric)
    slopes = curves.slopes
    intercepts = curves.intercepts
    names = [f"Item {number + 1}" for number in range(len(slopes))]
    weights = np.ones(len(slopes))
    notes = []
    scale = {"irt": {"estimate": irt.reliability(curves, weights, curves.grid())}}
    try:
        if curves.is_binary:
            scale["irt_dimitrov"] = {"estimate": irt_dimitrov.reliability(curves, weights, names)[0]}
    except Unavailable as error:
        notes.append(str(error))
    rows = []
    for index, name in enumerate(names):
        found = {"": irt.variances(curves.subset([index]), np.ones(1), curves.grid())}
        if len(intercepts[index]) == 1 and not irt_dimitrov.objection(slopes[index], intercepts[index][0]):
            found["_2010"] = tuple(irt_dimitrov.item_variances(slopes[index], intercepts[index][0]))
        for suffix, variances in found.items():
            rows += [[name, key, each.value] for key, each in _split_variance(suffix, variances, np.zeros(2))]
    parameters = pd.DataFrame(rows, columns=["item", "quantity", "estimate"])
    return replace(_from_curves(curves, weights, names, scale), parameters=parameters, notes=tuple(notes))


def _from_curves(curves: Curves, weights: np.ndarray, names: Sequence[str], scale: dict[str, Any]) -> IrtDetails:
    nodes, mass = curves.grid()
    across = curves.information(nodes).sum(axis=0)
    scale = scale | {"marginal": {"estimate": float(mass @ (across / (across + 1)))}}
    information = curves.information(TRAIT).sum(axis=0)
    means, spreads = curves.score_moments(TRAIT)
    columns = {
        "information": information,
        "trait_se": 1 / np.sqrt(np.maximum(information, 1e-12)),
        "score_sem": np.sqrt(weights**2 @ spreads),
    }
    index = pd.Index(TRAIT.round(1), name="trait")
    lowest = [levels[0] for levels in curves.levels]
    return IrtDetails(
        scale=pd.DataFrame.from_dict(scale, orient="index").rename_axis("coefficient"),
        information=pd.DataFrame(columns, index=index),
        curves=pd.DataFrame(means.T + lowest, index=index, columns=list(names)),
    )


def _limits(quantity: str, value: float, se: float, published: bool, level: float) -> tuple[float, float]:
    """The paper's limits are symmetric. Ours follow the skew of slopes and of shares, and so cover better."""
    if not published and quantity in ("a", "slope"):
        return intervals.stretched(value, se, (1 if quantity == "a" else NORMAL_METRIC) / 3, level)
    if not published and quantity.startswith(("reliability", "guessing")) and 0 < value < 1:
        return intervals.logit_limits(value, se, math.inf, level)
    return intervals.wald(value, se, math.inf, level)


def _split_variance(suffix: str, variances: Sequence[float], gradients: Any) -> Iterator[tuple[str, Quantity]]:
    true, error = variances
    on_true, on_error = gradients
    total = true + error
    yield f"true_variance{suffix}", Quantity(true, on_true)
    yield f"error_variance{suffix}", Quantity(error, on_error)
    yield f"reliability{suffix}", Quantity(true / total, (error * on_true - true * on_error) / total**2)


def _item_quantities(fit: IrtFit, item: int) -> Iterator[tuple[str, Quantity]]:
    yield from fit.curves.named_parameters(item)
    alone = np.eye(1, len(fit.curves.slopes), item)[0]
    yield from _split_variance("", irt.variances(fit.curves, alone, fit.grid), irt.variance_gradients(fit, alone))
    curves = irt_dimitrov.plain_logistic(fit.curves)
    if curves is None or len(curves.intercepts[item]) > 1:
        return
    slope = curves.slopes[item]
    intercept = curves.intercepts[item][0]
    if irt_dimitrov.objection(slope, intercept):
        return
    unit = np.ptp(curves.levels[item]) ** 2
    own_threshold = curves.item_of == item
    gradients = [
        unit * curves.gradient(by_slope * alone, by_intercept * own_threshold)
        for by_slope, by_intercept in zip(*irt_dimitrov.item_derivatives(slope, intercept), strict=True)
    ]
    yield from _split_variance("_2010", tuple(unit * irt_dimitrov.item_variances(slope, intercept)), gradients)


def _slope_test(sample: Sample) -> list[dict[str, Any]]:
    """The likelihood-ratio test of one slope for all items (1PL) against one each (2PL), if the model is either."""
    own = model_key(sample)
    if own not in ("1pl", "2pl"):
        return []
    other: Literal["1pl", "2pl"] = "2pl" if own == "1pl" else "1pl"
    refitted = replace(sample, options=replace(sample.options, irt_model=other), near=None)
    logliks = {own: item_response(sample).loglik, other: item_response(refitted).loglik}
    return [chi_square_row("1pl_against_2pl", 2 * (logliks["2pl"] - logliks["1pl"]), len(sample.items) - 1)]
