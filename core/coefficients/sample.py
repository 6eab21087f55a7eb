"""What every coefficient is computed from: scores, and the weight of each item in their sum."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.common.notice import Notice
from core.data.moments import Parts
from core.data.scores import Scores
from core.models.factor.one_factor import one_factor

IMPOSSIBLE = Notice(
    "impossible_covariances",
    "problem",
    "Each pair of items was answered by different people, and their covariances give an α above 1, which no "
    "reliability can be. Use ω, or switch off the items that few people answered.",
    brief="above 1",
    statement="Pairwise covariances gave an alpha above 1, which is not reported.",
)


@dataclass(frozen=True, eq=False)
class Sample(Scores):
    @lazy
    def weights(self) -> np.ndarray:
        """Each item's weight in the score. Weights from the factor model are scaled to a mean size of 1."""
        if not self.scale.has_estimated_weights:
            sd = np.sqrt(np.diag(self.moments.covariance)) if self.options.z_scores else 1
            return self.given_weights / sd
        if self.options.z_scores:
            raise Unavailable("Standardised items are not offered with weights from the factor model. Choose one.")
        fit = one_factor(self)
        if np.abs(fit.standardized_loadings).max() < 1e-4:
            raise Unavailable("The items share no factor, so the factor model gives no weights. Use equal weights.")
        weights = fit.loadings if self.scale.weights == "loadings" else np.linalg.solve(fit.errors, fit.loadings)
        return weights / np.abs(weights).mean()

    def with_weights(self, influence: np.ndarray, by_weight: Callable[[], np.ndarray]) -> np.ndarray:
        """Add each person's influence by way of the weights, if those come from the data.

        `by_weight` gives the figure's gradient in the weights. The figure must not depend on their overall size.
        """
        if self.scale.has_estimated_weights:
            return influence + one_factor(self).influence(self.through_the_model(by_weight()))
        if self.options.z_scores:
            by_variance = -by_weight() * self.weights / (2 * np.diag(self.moments.covariance))
            return influence + self.moments.influence(np.diag(by_variance))
        return influence

    def through_the_model(self, by_weight: np.ndarray) -> np.ndarray:
        """Carry a gradient in estimated weights back to one in the factor model's parameters, from which they come."""
        fit = one_factor(self)
        k = len(by_weight)
        if self.scale.weights == "loadings":
            return np.append(by_weight / np.abs(fit.loadings).mean(), np.zeros(len(fit.structure.error_cells[0])))
        weights = np.linalg.solve(fit.errors, fit.loadings)  # which move by Θ⁻¹ (db − dΘ w)
        by_loading = np.linalg.solve(fit.errors, by_weight) / np.abs(weights).mean()
        crossed = np.outer(by_loading, weights)
        return np.append(by_loading, -fit.structure.traces((crossed + crossed.T) / 2, fit.loadings)[k:])

    def parts(self, what: str, standardized: bool = False) -> Parts:
        """The weighted items' covariances, for the coefficients that need every one of them."""
        self.need_items(2, what)
        if self.moments.counts.min() < 2:
            first, second = np.unravel_index(self.moments.counts.argmin(), self.moments.counts.shape)
            raise Unavailable(
                f"Fewer than two people answered both “{self.labels[first]}” and “{self.labels[second]}”, so they "
                "have no covariance. Switch one of them off."
            )
        parts = Parts(self.moments.covariance, self.weights, standardized and not self.options.z_scores)
        if parts.matrix.sum() <= 1e-10 * np.trace(parts.matrix):
            raise Unavailable("The sum score does not vary: its items cancel out. Check which items need reversing.")
        if self.moments.has_gaps and np.trace(parts.matrix) * len(parts.matrix) < (1 - 1e-9) * parts.matrix.sum():
            raise Unavailable(IMPOSSIBLE)
        return parts
