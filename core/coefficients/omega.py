"""McDonald's omega."""

from functools import partial
from itertools import chain, compress

import numpy as np

from core.coefficients import from_factors
from core.coefficients.base import Coefficient, Source, wants_published, with_interval
from core.coefficients.of_total import Share
from core.coefficients.sample import Sample
from core.common.notice import Notice
from core.common.phrases import quoted
from core.inference import intervals
from core.inference.estimate import Estimate
from core.models.factor.one_factor import components, one_factor

RAYKOV = Source(
    "Raykov, 2004",
    "Raykov, T. (2004). Point and interval estimation of reliability for multiple-component measuring instruments via "
    "linear constraint covariance structure modeling. *Structural Equation Modeling, 11*(3), 342–356.",
)
MCDONALD = Source("McDonald, 1999", "McDonald, R. P. (1999). *Test theory: A unified treatment*. Erlbaum.")


def component_weights(sample: Sample) -> np.ndarray:
    return np.ones(len(components(sample))) if sample.scale.parcels else sample.weights


def _variances(sample: Sample) -> tuple[float, float]:
    fit = one_factor(sample)
    weights = component_weights(sample)
    return float(weights @ fit.loadings) ** 2, float(weights @ fit.errors @ weights)


def value(sample: Sample) -> float:
    if sample.scale.subscales:
        return Share(sample, is_general=False).value
    if sample.scale.factors:
        return from_factors.omega_value(sample)
    true, error = sample.once(_variances)
    return true / (true + error)


def gradients(sample: Sample) -> tuple[np.ndarray, np.ndarray]:
    """∂ρ in the loadings, error variances and error covariances; and in the weights."""
    fit = one_factor(sample)
    true, error = sample.once(_variances)
    weights = component_weights(sample)
    on_true = error / (true + error) ** 2
    on_error = -true / (true + error) ** 2
    signal = weights @ fit.loadings
    by_error = on_error * fit.structure.traces(np.outer(weights, weights), fit.loadings)[len(weights) :]
    by_weight = on_true * 2 * signal * fit.loadings + on_error * 2 * fit.errors @ weights
    return np.concatenate([on_true * 2 * signal * weights, by_error]), by_weight


def estimate(sample: Sample) -> Estimate:
    """ρ = (w'b)² / ((w'b)² + w'Θw), from a one-factor maximum likelihood fit with signed loadings b.

    It assumes that one factor and the error covariances in Θ account for the covariances of the items, and that
    gaps are at random. Raykov (2004), Equations 2 to 5, with the model-based interval of his Equation 14.
    For a total it is ω total: 1'ΛΦΛ'1 / 1'Σ1, with a factor for each subscale, or with exploratory factors.
    """
    if sample.scale.subscales:
        return Share(sample, is_general=False).estimate()
    if sample.scale.factors:
        return from_factors.omega_estimate(sample)
    fit = one_factor(sample)
    omega = value(sample)
    slope, by_weight = gradients(sample)
    published = None
    if wants_published(sample) and omega > 0:
        through_weights = sample.through_the_model(by_weight) if sample.scale.has_estimated_weights else 0
        se = float(fit.model_se(slope + through_weights))
        published = ("Raykov's inverted interval", se, partial(intervals.inverted, omega, se))
    features = {
        "one-factor FIML" if fit.moments.has_gaps else "one-factor ML": True,
        "parcels": sample.scale.parcels,
        "equal loadings": sample.options.equal_loadings,
        "correlated errors": fit.structure.pairs,
    }
    notices = []
    if held := list(compress(components(sample), fit.on_bound)):
        names = quoted(" + ".join(map(sample.data.label, component)) for component in held)
        text = (
            f"The error variance of {names} is on its bound of zero (a Heywood case), so omega and its interval are "
            "doubtful."
        )
        notices.append(Notice("on_bound", "caution", text, tuple(chain(*held)), brief="doubtful fit"))
    variant = ", ".join(feature for feature, present in features.items() if present)
    influence = sample.with_weights(fit.influence(slope), lambda: by_weight)
    return with_interval(sample, omega, influence, variant, published, notices=tuple(notices), share=True)


OMEGA = Coefficient(
    "omega",
    "McDonald's ω",
    "ω",
    value,
    estimate,
    about="Like α, but it lets items differ in how well they measure the trait. It rests on a factor model.",
    sources=(MCDONALD, RAYKOV),
    model_source=RAYKOV,
    place=20,
)
