"""Omega hierarchical."""

from core.coefficients import from_factors
from core.coefficients.base import Coefficient, Source
from core.coefficients.of_total import Share
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.inference.estimate import Estimate


def _is_exploratory(sample: Sample) -> bool:
    if not (sample.scale.subscales or sample.scale.factors):
        raise Unavailable(
            "ω hierarchical is for a score with several parts. Make a total of scales, or choose factors."
        )
    return not sample.scale.subscales


def value(sample: Sample) -> float:
    return from_factors.hierarchical_value(sample) if _is_exploratory(sample) else Share(sample, is_general=True).value


def estimate(sample: Sample) -> Estimate:
    """The general factor's share of the model's variance of the sum: (w'g)² / w'Σw.

    g holds the items' loadings on it: γ_s λ_j in a second-order model, or a bifactor model's own. The model must hold.
    Zinbarg, Revelle, Yovel and Li (2005). Without subscales, g is from exploratory factors.
    """
    if _is_exploratory(sample):
        return from_factors.hierarchical_estimate(sample)
    return Share(sample, is_general=True).estimate()


OMEGA_H = Coefficient(
    "omega_h",
    "ω hierarchical",
    "ωh",
    value,
    estimate,
    optional=True,
    brought_by=lambda scale: bool(scale.subscales or scale.factors),
    about="How much of a total reflects the one thing that all its parts share. Near ω total, the total is one thing.",
    sources=(
        Source(
            "Zinbarg et al., 2005",
            "Zinbarg, R. E., Revelle, W., Yovel, I., & Li, W. (2005). Cronbach's α, Revelle's β, and McDonald's ωH: "
            "Their relations with each other and two alternative conceptualizations of reliability. "
            "*Psychometrika, 70*(1), 123–133.",
        ),
    ),
    place=25,
)
