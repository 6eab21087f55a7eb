"""The item response model behind IRT reliability: Raykov, Dimitrov and Asparouhov (2010)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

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
from core.models.irt.graded import MAX_SLOPE, NORMAL_METRIC, GradedFit, ItemCurves
from core.models.irt.item_response import item_response
from core.models.irt.patterns import MAX_CATEGORIES
from core.results.analysis import Analysis, change_table, sample_of
from core.results.tables import Tables
from core.runtime.threads import one_blas_thread

TRAIT = np.linspace(-4, 4, 81)
NO_MODEL_OF_A_TOTAL = (
    "A total has no item response model of its own. Each subscale has one, and the total's IRT reliability combines "
    "theirs by the stratified formula. Open a subscale to see its model."
)
Quantity = tuple[str, float, np.ndarray]  # its name, its value, and its gradient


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
        fit, weights = item_response(sample), sample.weights
        published = sample.options.interval == "model"
        covariance = fit.covariance if published else fit.robust_covariance(sample.sampling)
    except Unavailable as error:
        return IrtDetails(notes=(str(error),))
    rows = []
    for index, item in enumerate(sample.items):
        for quantity, value, gradient in _item_quantities(fit, index):
            used = np.flatnonzero(gradient)
            variance = gradient[used] @ covariance[np.ix_(used, used)] @ gradient[used]
            # An SE that took a slope on its bound as known would be far too small.
            se = math.sqrt(variance) if variance > 0 and fit.maximum.free[used].all() else math.nan
            rows.append([item, quantity, value, se, *_limits(quantity, value, se, published, confidence_level)])
    estimates = {key: getattr(analysis, key) for key in ("irt", "irt_dimitrov")}
    scale = {
        key: estimate.to_row(confidence_level) for key, estimate in estimates.items() if estimate.value is not None
    }
    notes = [estimate.reason for estimate in estimates.values() if estimate.reason]
    if analysis.baseline and "irt_dimitrov" in scale:
        notes.append("The interval of the change by the 2010 formulas errs on the wide side.")
    if sample.n < 300:
        notes.append("With under 300 people, the intervals of a steep item's variances can be too short.")
    tests = []
    for test in (irt_fit.table_tests, lambda fit: [irt_fit.m2(fit)], lambda _: [_slope_test(sample)]):
        try:
            need_simple_sample(sample.sampling)
            tests += test(fit)
        except Unavailable as error:
            notes.append(str(error))
    if np.abs(fit.curves.slopes).max() >= MAX_SLOPE:
        notes.append(f"A slope is held at its bound of {MAX_SLOPE:g}, so that item's figures have no standard errors.")
    return replace(
        _from_curves(fit.curves, weights, sample.items, scale),
        parameters=pd.DataFrame(rows, columns=["item", "quantity", "estimate", "se", "low", "high"]),
        changes=change_table(analysis, list(scale), confidence_level),
        fit=pd.DataFrame(tests),
        notes=tuple(dict.fromkeys(notes)),
    )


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
    slopes, intercepts = curves.slopes, curves.intercepts
    names, weights, notes = [f"Item {number + 1}" for number in range(len(slopes))], np.ones(len(slopes)), []
    scale = {"irt": {"estimate": irt.reliability(curves, weights, curves.grid())}}
    try:
        if len(curves.item_of) == len(slopes):
            scale["irt_dimitrov"] = {"estimate": irt_dimitrov.reliability(curves, weights, names)[0]}
    except Unavailable as error:
        notes.append(str(error))
    rows = []
    for index, name in enumerate(names):
        found = {"": irt.variances(curves.subset([index]), np.ones(1), curves.grid())}
        if len(intercepts[index]) == 1 and not irt_dimitrov.objection(slopes[index], intercepts[index][0]):
            found["_2010"] = tuple(irt_dimitrov.item_variances(slopes[index], intercepts[index][0]))
        for suffix, variances in found.items():
            rows += [[name, quantity, value] for quantity, value, _ in _split_variance(suffix, variances, np.zeros(2))]
    parameters = pd.DataFrame(rows, columns=["item", "quantity", "estimate"])
    return replace(_from_curves(curves, weights, names, scale), parameters=parameters, notes=tuple(notes))


def _from_curves(curves: ItemCurves, weights: np.ndarray, names: Sequence[str], scale: dict[str, Any]) -> IrtDetails:
    nodes, mass = curves.grid()
    across = curves.information(nodes).sum(axis=0)
    scale = scale | {"marginal": {"estimate": float(mass @ (across / (across + 1)))}}
    information, (means, spreads) = curves.information(TRAIT).sum(axis=0), curves.score_moments(TRAIT)
    columns = {
        "information": information,
        "trait_se": 1 / np.sqrt(np.maximum(information, 1e-12)),
        "score_sem": np.sqrt(weights**2 @ spreads),
    }
    index, lowest = pd.Index(TRAIT.round(1), name="trait"), [levels[0] for levels in curves.levels]
    return IrtDetails(
        scale=pd.DataFrame.from_dict(scale, orient="index").rename_axis("coefficient"),
        information=pd.DataFrame(columns, index=index),
        curves=pd.DataFrame(means.T + lowest, index=index, columns=list(names)),
    )


def _limits(quantity: str, value: float, se: float, published: bool, level: float) -> tuple[float, float]:
    """The paper's limits are symmetric. Ours follow the skew of slopes and of shares, and so cover better."""
    if not published and quantity in ("a", "slope"):
        return intervals.stretched(value, se, (1 if quantity == "a" else NORMAL_METRIC) / 3, level)
    if not published and quantity.startswith("reliability") and 0 < value < 1:
        return intervals.logit_limits(value, se, math.inf, level)
    return intervals.wald(value, se, math.inf, level)


def _split_variance(suffix: str, variances: Sequence[float], gradients: Any) -> Iterator[Quantity]:
    (true, error), (on_true, on_error) = variances, gradients
    yield f"true_variance{suffix}", true, on_true
    yield f"error_variance{suffix}", error, on_error
    yield f"reliability{suffix}", true / (true + error), (error * on_true - true * on_error) / (true + error) ** 2


def _item_quantities(fit: GradedFit, item: int) -> Iterator[Quantity]:
    curves, slope, intercepts = fit.curves, fit.curves.slopes[item], fit.curves.intercepts[item]
    alone, thresholds = np.eye(1, len(curves.slopes), item)[0], np.flatnonzero(curves.item_of == item).tolist()
    on_slope = fit.gradient(alone, np.zeros(len(curves.item_of)))
    on_intercepts = [fit.gradient(0 * alone, np.eye(1, len(curves.item_of), each)[0]) for each in thresholds]
    yield "slope", slope, on_slope
    yield "a", slope / NORMAL_METRIC, on_slope / NORMAL_METRIC
    for number, intercept, on_intercept in zip(
        _threshold_numbers(curves, item), intercepts, on_intercepts, strict=True
    ):
        if slope:
            name = "b" if len(intercepts) == number == 1 else f"b{number}"
            yield name, -intercept / slope, (intercept / slope * on_slope - on_intercept) / slope
    yield from _split_variance("", irt.variances(curves, alone, fit.grid), irt.variance_gradients(fit, alone))
    if len(intercepts) == 1 and not irt_dimitrov.objection(slope, intercepts[0]):
        unit = curves.steps[0][thresholds[0]] ** 2
        by_slope, by_intercept = irt_dimitrov.item_derivatives(slope, intercepts[0])
        gradients = unit * (np.outer(by_slope, on_slope) + np.outer(by_intercept, on_intercepts[0]))
        yield from _split_variance("_2010", tuple(unit * irt_dimitrov.item_variances(slope, intercepts[0])), gradients)


def _threshold_numbers(curves: ItemCurves, item: int) -> list[int]:
    """b3 is the step into the fourth category for every item, so an item with an unused category skips a number."""
    own = curves.levels[item]
    shared = max((levels for levels in curves.levels if set(own) <= set(levels)), key=len)
    if len(own) == 2 and own[0] == shared[0] and own[1] == shared[-1]:  # right or wrong, for full marks or none
        return [1]
    if np.array_equal(shared, shared.round()) and np.ptp(shared) < min(2 * len(shared) - 2, MAX_CATEGORIES):
        shared = np.arange(shared[0], shared[-1] + 1)  # also a category that no item's answers use
    return np.searchsorted(shared, own[1:]).tolist()


def _slope_test(sample: Sample) -> dict[str, Any]:
    """The likelihood-ratio test of one slope for all items (1PL) against one each (2PL)."""
    has_one = sample.options.irt_model == "1pl"
    other = replace(sample, options=replace(sample.options, irt_model="2pl" if has_one else "1pl"), near=None)
    gain = (item_response(other).loglik - item_response(sample).loglik) * (1 if has_one else -1)
    return chi_square_row("1pl_against_2pl", 2 * gain, len(sample.items) - 1)
