"""The exact reliability of the sum score under an item response model."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from core.coefficients.base import Coefficient, Source, covariance_influence, model_wald, wants_published, with_interval
from core.coefficients.sample import Sample
from core.coefficients.stratified import stratified
from core.common.errors import Unavailable
from core.common.notice import Notice
from core.common.phrases import quoted
from core.data.scores import remembered
from core.inference.estimate import Estimate, SharedFit
from core.models.factor.total import membership, subscale_scores
from core.models.irt.curves import Curves
from core.models.irt.fit import RUNAWAY_SLOPE, IrtFit
from core.models.irt.grid import Grid
from core.models.irt.item_response import item_response, model_key

RAYKOV_ET_AL = Source(
    "Raykov et al., 2010",
    "Raykov, T., Dimitrov, D. M., & Asparouhov, T. (2010). Evaluation of scale reliability with binary measures using "
    "latent variable modeling. *Structural Equation Modeling, 17*(2), 265–279.",
)


def variances(curves: Curves, weights: np.ndarray, grid: Grid) -> tuple[float, float]:
    """The true and the error variance of the weighted sum."""
    true, errors = curves.covariances(grid)
    return float(weights @ true @ weights), float(weights**2 @ errors)


def reliability(curves: Curves, weights: np.ndarray, grid: Grid) -> float:
    true, error = variances(curves, weights, grid)
    return true / (true + error)


def variance_gradients(fit: IrtFit, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The derivatives of the true and of the error variance in the model's parameters."""
    curves = fit.curves
    nodes, mass = fit.grid
    step, square_step = curves.steps
    means = curves.score_moments(nodes)[0]
    true_score = weights @ means
    weight = weights[curves.item_of, None]
    on_true = 2 * weight * step[:, None] * (true_score - true_score @ mass)
    on_error = weight**2 * (square_step[:, None] - 2 * step[:, None] * means[curves.item_of])
    return curves.chain(on_true * mass, nodes), curves.chain(on_error * mass, nodes)


def reliability_gradient(fit: IrtFit, weights: np.ndarray) -> np.ndarray:
    true, error = variances(fit.curves, weights, fit.grid)
    on_true, on_error = variance_gradients(fit, weights)
    return (error * on_true - true * on_error) / (true + error) ** 2


def weight_gradient(fit: IrtFit, weights: np.ndarray) -> np.ndarray:
    covariances, errors = fit.curves.covariances(fit.grid)
    true, error = variances(fit.curves, weights, fit.grid)
    return 2 * (error * covariances @ weights - true * errors * weights) / (true + error) ** 2


def calibrated(sample: Sample) -> tuple[Sample, np.ndarray]:
    """The sample whose fit we use, and our weight for each of its items (0 for those left out of the score)."""
    source = sample.calibration or sample
    if source is not sample:
        sample.need_items(2, "IRT reliability")
    item_response(source)  # its reason for failing comes before that of estimated weights
    weights = dict(zip(sample.items, sample.weights, strict=True))
    return source, np.array([weights.get(item, 0.0) for item in source.items])


def _notices(sample: Sample) -> Iterator[Notice]:
    fit = item_response(sample)
    steep = np.abs(fit.curves.slopes) > RUNAWAY_SLOPE
    if steep.any():
        yield Notice(
            "on_bound",
            "caution",
            f"The IRT slope of {quoted(compress(sample.labels, steep))} has run away (over {RUNAWAY_SLOPE:g}), so IRT "
            "reliability is probably too high. Look for near-duplicate items, or try the 1PL.",
            tuple(compress(sample.items, steep)),
            brief="likely too high",
        )
    # The one situation in which the coverage study finds this interval short, under every method.
    if fit.curves.is_binary and model_key(sample) != "1pl" and len(sample.items) < 10 and sample.n < 200:
        yield Notice(
            "irt_small_sample",
            "caution",
            "With under 200 people and few right/wrong items, IRT reliability runs a little high, and its 95% interval "
            "covers only 90% to 93% of the time.",
            brief="a little high",
        )


def from_fit(
    sample: Sample,
    source: Sample,
    value: float,
    gradient: np.ndarray,
    by_weight: Callable[[], np.ndarray],
    variant: str,
) -> Estimate:
    """An estimate that is a function of the IRT parameters, and of a weight for each of the source's items."""
    fit = item_response(source)
    published = model_wald(sample, value, gradient, fit.covariance) if wants_published(sample) else None
    shared = SharedFit(gradient, fit.covariance) if published else None
    variant = f"{fit.name}, {variant}"
    if source is not sample:
        variant += ", common calibration"
    fields: dict[str, Any] = {"details": {**fit.details}, "notices": (*_notices(source),), "_shared_fit": shared}
    influence = sample.with_weights(fit.influence(gradient), lambda: by_weight()[np.isin(source.items, sample.items)])
    return with_interval(sample, value, influence, variant, published, share=True, **fields)


class _Stratum(NamedTuple):
    """A subscale's `members` among the total's items, the `source` of its fit, and a weight for each item of that."""

    members: np.ndarray
    source: Sample
    weights: np.ndarray


@remembered
def _strata(sample: Sample) -> list[_Stratum]:
    sample.need_scores("IRT reliability")
    sources = subscale_scores(sample.calibration or sample)
    found = []
    weights = dict(zip(sample.items, sample.weights, strict=True))
    for name, members in membership(sample).items():
        try:
            item_response(source := sources[name])
        except Unavailable as error:
            raise Unavailable(f"In subscale {quoted([name])}: {error}") from error
        found.append(_Stratum(members, source, np.array([weights.get(item, 0.0) for item in source.items])))
    return found


def _of_total(sample: Sample) -> tuple[float, np.ndarray]:
    strata = _strata(sample)
    errors = np.zeros((len(sample.items),) * 2)
    for members, source, weights in strata:
        fit = item_response(source)
        errors[np.ix_(members, members)] = 1 - reliability(fit.curves, weights, fit.grid)
    return stratified(sample.parts("IRT reliability").matrix, errors)


def _estimate_of_total(sample: Sample) -> Estimate:
    """It varies with the subscales' reliabilities, and with their shares of the observed variance."""
    rho, gradient = _of_total(sample)
    parts = sample.parts("IRT reliability")
    strata = _strata(sample)
    influence = covariance_influence(sample, parts, gradient)
    by_weight = np.zeros(len(sample.items))
    for members, source, weights in strata:
        fit = item_response(source)
        share = members @ parts.matrix @ members / parts.matrix.sum()
        influence = influence + share * fit.influence(reliability_gradient(fit, weights))
        by_weight[members] = share * weight_gradient(fit, weights)[weights != 0]
    models = dict.fromkeys(item_response(each.source).name for each in strata)
    variant = f"{' and '.join(models)}, stratified by subscale"
    if sample.calibration:
        variant += ", common calibration"
    notices = tuple(notice for each in strata for notice in _notices(each.source))
    influence = sample.with_weights(influence, lambda: by_weight)
    return with_interval(sample, rho, influence, variant, notices=notices)


def value(sample: Sample) -> float:
    if sample.scale.subscales:
        return _of_total(sample)[0]
    source, weights = calibrated(sample)
    return reliability(item_response(source).curves, weights, item_response(source).grid)


def estimate(sample: Sample) -> Estimate:
    """ρ = Var T(θ) / (Var T(θ) + Σ w² E Var(Y | θ)), with T(θ) = Σ w E(Y | θ), by quadrature.

    It assumes one normal trait, local independence, and the curves of the model chosen. Y is an item's real
    score, not its rank. This is the quantity that Raykov, Dimitrov and Asparouhov (2010) approximate.
    A total has a model for each subscale s, and ρ = 1 − Σ var_s (1 − ρ_s) / var.
    """
    if sample.scale.subscales:
        return _estimate_of_total(sample)
    source, weights = calibrated(sample)
    fit = item_response(source)
    gradient = reliability_gradient(fit, weights)
    by_weight = partial(weight_gradient, fit, weights)
    return from_fit(sample, source, value(sample), gradient, by_weight, "sum score")


IRT = Coefficient(
    "irt",
    "IRT reliability",
    "IRT",
    value,
    estimate,
    about="The reliability of the sum under an item response model. It suits right/wrong items and short ratings.",
    sources=(RAYKOV_ET_AL,),
    model_source=RAYKOV_ET_AL,
    place=40,
)
