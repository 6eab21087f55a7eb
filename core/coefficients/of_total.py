"""Omega total and omega hierarchical: two shares of a total's variance under a model of its subscales."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from core.coefficients.alpha import alpha_gradient, alpha_of
from core.coefficients.base import covariance_influence, wants_published, with_interval
from core.coefficients.sample import Sample
from core.coefficients.weak_general import WEAK_GENERAL, bracketed, independent_people, is_weak
from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.common.notice import Notice
from core.common.phrases import quoted
from core.data.moments import correlation
from core.inference import intervals
from core.inference.estimate import Estimate
from core.models.factor.several_factors import Correlated, SecondOrder
from core.models.factor.several_factors_fit import SeveralFactors
from core.models.factor.total import correlated_factors, general_factor, membership


class Part(NamedTuple):
    """Some of the total's variance, with its gradients in the total's loading on each factor, and in the links."""

    variance: float
    by_loading: np.ndarray
    by_link: np.ndarray


def _subscale_correlations(sample: Sample) -> np.ndarray:
    sums = np.array(list(membership(sample).values())) * sample.weights
    return correlation(sums @ sample.moments.covariance @ sums.T)


def _alpha_of_subscales(sample: Sample) -> Estimate:
    """α with the subscales' sums as its items."""
    try:
        parts = sample.parts("Alpha")
    except Unavailable as error:
        return Estimate(reason=str(error))
    pattern = np.array(list(membership(sample).values()), float)
    matrix = pattern @ parts.matrix @ pattern.T
    influence = covariance_influence(sample, parts, pattern.T @ alpha_gradient(matrix) @ pattern)
    return with_interval(sample, alpha_of(matrix), influence, "")


@dataclass(frozen=True)
class Share:
    """The share of the model's variance of the total that all the factors explain, or the general one alone."""

    sample: Sample
    is_general: bool

    @lazy
    def fit(self) -> SeveralFactors:
        return general_factor(self.sample) if self.is_general else correlated_factors(self.sample)

    @lazy
    def _weights(self) -> np.ndarray:
        return self.fit.sd * self.sample.weights

    @lazy
    def _variance(self) -> float:
        return float(self._weights @ self.fit.solution.implied @ self._weights)

    @lazy
    def _part(self) -> Part:
        layout = self.fit.layout
        solution = self.fit.solution
        sums = self._weights @ solution.loadings
        links = solution.links
        if not self.is_general:
            phi, x, y = layout.correlations(links)
            return Part(sums @ phi @ sums, 2 * phi @ sums, 2 * (sums @ x) * (sums @ y))
        gammas = self.fit.on_general(self.sample.weights)
        signal = sums @ gammas
        if isinstance(layout, Correlated):  # both loadings are the root of the one link
            by_link = np.array([signal**2 / links[0] if signal else 0.0])
        else:
            by_link = 2 * signal * sums[layout.linked] if isinstance(layout, SecondOrder) else np.empty(0)
        return Part(signal**2, 2 * signal * gammas, by_link)

    @property
    def value(self) -> float:
        return float(self._part.variance / self._variance)

    def _gradients(self) -> tuple[np.ndarray, np.ndarray]:
        """In the model's parameters, and in the items' weights."""
        layout = self.fit.layout
        solution = self.fit.solution
        part = self._part
        weights = self._weights
        items, factors = layout.loading_cells
        loadings, links, _ = layout.slices
        slope = -2 * self.value * (weights @ solution.u) * (weights @ solution.v)
        slope[loadings] += weights[items] * part.by_loading[factors]
        slope[links] += part.by_link
        by_weight = solution.loadings @ part.by_loading - 2 * self.value * solution.implied @ weights
        return slope / self._variance, by_weight * self.fit.sd / self._variance

    def estimate(self) -> Estimate:
        sample = self.sample
        value = self.value
        slope, by_weight = self._gradients()
        published = None
        if wants_published(sample) and value > 0 and not (sample.is_matrix or sample.scale.has_estimated_weights):
            se = self.fit.model_se(slope)
            published = ("Raykov's inverted interval", se, partial(intervals.inverted, value, se))
        features = {
            f"{self._model} {'FIML' if sample.moments.has_gaps else 'ML'}": True,
            "equal loadings on the general factor": self._has_equal_gammas,
            "equal loadings within subscales": sample.options.equal_loadings,
            "correlated errors": any(set(pair) <= set(sample.items) for pair in sample.scale.correlate),
        }
        variant = ", ".join(feature for feature, present in features.items() if present)
        influence = sample.with_weights(self.fit.influence(slope), lambda: by_weight)
        details = {} if self.is_general else {"also_called": "ω total"}
        notices = tuple(self._notices())
        found = with_interval(
            sample, value, influence, variant, published, share=True, notices=notices, details=details
        )
        if self.is_general and any(notice.code in ("on_bound", WEAK_GENERAL.code) for notice in notices):
            return bracketed(found, _alpha_of_subscales(sample))
        return found

    @property
    def _model(self) -> str:
        return self.sample.scale.general if self.is_general else "correlated-factors"

    @property
    def _has_equal_gammas(self) -> bool:
        return self.is_general and isinstance(self.fit.layout, Correlated)

    def _notices(self) -> Iterator[Notice]:
        sample = self.sample
        layout = self.fit.layout
        solution = self.fit.solution
        names = list(membership(sample))
        if self.is_general and is_weak(_subscale_correlations(sample), independent_people(sample)):
            yield WEAK_GENERAL
        held = self.fit.without_error
        if held.any():
            finding = f"the error variance of {quoted(compress(sample.labels, held))} was held at its bound of zero"
            yield self._on_bound(finding, tuple(compress(sample.items, held)))
        if isinstance(layout, SecondOrder) and (held := np.abs(solution.links) >= 1).any():
            merged = quoted(compress(compress(names, layout.linked), held))
            yield self._on_bound(f"the variance of {merged} beyond the general factor was held at its bound of zero")
        if self._has_equal_gammas and (self.value == 0 or abs(solution.links[0]) >= 1):
            bound = "one" if self.value else "zero"
            yield self._on_bound(
                f"the two subscales' loadings on the general factor were held at their bound of {bound}"
            )
        if self._has_equal_gammas:
            yield Notice(
                "two_subscales",
                "note",
                "With two subscales, ω hierarchical has to assume that both load equally on the general factor.",
                brief="equal loadings assumed",
                statement="The two subscales' standardized loadings on the general factor were set equal.",
            )
        if not self.is_general and np.linalg.eigvalsh(solution.phi)[0] < 0:
            yield Notice(
                "subscales_alike",
                "caution",
                "Some subscales are too alike to tell apart: their factors correlate more than real ones can. They may "
                "be one scale.",
                brief="subscales too alike",
                statement="The estimated correlation matrix of the subscales' factors was not positive definite.",
            )

    def _on_bound(self, finding: str, items: tuple[str, ...] = ()) -> Notice:
        statement = f"In the {self._model} model, {finding}"
        text = f"{statement}, so ω {'hierarchical is' if self.is_general else 'total and its interval are'} doubtful."
        return Notice("on_bound", "caution", text, items, brief="doubtful fit", statement=f"{statement}.")
