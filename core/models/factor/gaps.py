"""The one-factor likelihood with gaps, by a short cut that uncorrelated errors allow.

A person's log-likelihood is then a sum over their items, plus g = (q² / (1 + p) − log(1 + p)) / 2 with p = Σ b² / θ
and q = Σ b (x − μ) / θ. Both are linear in the answers, so every derivative is a few products with the data.
With correlated errors, or an error variance so small that these sums would cancel, `People` does the work.
"""

from typing import NamedTuple

import numpy as np

from core.common.lazy import lazy
from core.models.factor.people import People, people_point
from core.models.factor.structure import Structure
from core.models.newton import Point
from core.runtime.progress import chunks

LEAST_ERROR = 0.01  # as a share of the item's variance


class _At(NamedTuple):
    """The parameters, and each person's posterior mean and variance of the factor."""

    loadings: np.ndarray
    errors: np.ndarray
    means: np.ndarray
    trait: np.ndarray
    doubt: np.ndarray


class WithGaps:
    """The likelihood of `centred / sd`. The parameters are those of `Structure`, followed by the means."""

    def __init__(
        self, structure: Structure, centred: np.ndarray, sd: np.ndarray, answered: np.ndarray, weights: np.ndarray
    ) -> None:
        self._structure = structure
        self._centred = centred
        self._sd = sd
        self._answered = answered
        self._w = weights

    @lazy
    def _totals(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each item's answers, their sum, and their sum of squares."""
        w = self._w
        centred = self._centred
        return w @ self._answered, w @ centred / self._sd, w @ (centred * centred) / self._sd**2

    def _at(self, parameters: np.ndarray) -> _At | None:
        """None where the short cut does not hold."""
        structure = self._structure
        full = structure.expand(parameters[: structure.size])
        means = parameters[structure.size :]
        loadings = full[: structure.k]
        errors = full[structure.k :]
        if structure.pairs or errors.min() < LEAST_ERROR:
            return None
        ratio = loadings / errors
        doubt = 1 / (1 + self._answered @ (ratio * loadings))
        trait = doubt * (self._centred @ (ratio / self._sd) - self._answered @ (ratio * means))
        return _At(loadings, errors, means, trait, doubt)

    def _in_general(self, parameters: np.ndarray) -> Point | None:
        return people_point(self._structure, self._centred / self._sd, self._answered, self._w, parameters)

    def point(self, parameters: np.ndarray) -> Point | None:
        at = self._at(parameters)
        if at is None:
            return self._in_general(parameters)
        b, errors, means, trait, doubt = at
        w = self._w
        count, total, square = self._totals
        off = total - count * means
        squared_off = square - 2 * means * total + count * means**2
        loglik = (
            w @ (trait**2 / doubt + np.log(doubt)) - count @ np.log(2 * np.pi * errors) - squared_off @ (1 / errors)
        )
        # Each item's sums of the factor, of its square, and of its product with the item.
        first, second = np.stack([w * trait, w * (trait**2 + doubt)]) @ self._answered
        product = (w * trait) @ self._centred / self._sd - means * first
        by_loading = (product - b * second) / errors
        by_mean = (off - b * first) / errors
        residual = (squared_off - 2 * b * product + b**2 * second) / errors
        gradient = np.concatenate([by_loading, (residual - count) / (2 * errors), by_mean])

        def information() -> np.ndarray:
            """Louis's identity: that of known factor scores, less the posterior covariance of the gradients."""
            known = [
                [second, by_loading, first],
                [by_loading, (residual - count / 2) / errors, by_mean],
                [first, by_mean, count],
            ]
            matrix = -self._missing(at)
            item = np.arange(len(b))
            matrix.reshape(3, len(b), 3, len(b))[:, item, :, item] += (np.array(known) / errors).transpose(2, 0, 1)
            return self._structure.contract_square(matrix)

        def fallback() -> np.ndarray:
            general = self._in_general(parameters)
            return information() if general is None else general.fallback

        return Point(float(loglik) / 2, self._structure.contract(gradient), information, fallback)

    def _missing(self, at: _At) -> np.ndarray:
        """With a known factor score f, a gradient is linear in u = x − μ − b f and in u f, u² and the like.

        So it is quadratic in f, which is normal, and its covariance has one term for the slope and one for the bend.
        """
        b, errors, means, trait, doubt = at
        k = len(at.loadings)
        total = np.zeros((3 * k, 3 * k))
        for rows in chunks(len(trait), 4096):
            answered = self._answered[rows].T
            centred = self._centred[rows].T
            root = np.sqrt(self._w[rows] * doubt[rows])
            slopes = np.empty((3, k, len(root)))
            np.multiply(answered, root, out=slopes[2])
            along = slopes[2] * trait[rows]
            slopes[1] = centred * root / self._sd[:, None] - means[:, None] * slopes[2] - b[:, None] * along
            slopes[0] = slopes[1] - b[:, None] * along
            total += (flat := slopes.reshape(3 * k, -1)) @ flat.T
        factors = np.concatenate([1 / errors, -b / errors**2, -b / errors])
        total *= factors * factors[:, None]
        bends = np.stack([-b / errors, b**2 / (2 * errors**2)])
        spread = self._answered.T * (np.sqrt(2 * self._w) * doubt)
        total[: 2 * k, : 2 * k] += np.tile(spread @ spread.T, (2, 2)) * np.outer(bends, bends)
        return total

    def scores_along(self, direction: np.ndarray, parameters: np.ndarray) -> np.ndarray:
        """Each person's weighted gradient times a direction in all the parameters, tied or not."""
        centred = self._centred
        answered = self._answered
        w = self._w
        sd = self._sd
        at = self._at(parameters)
        if at is None:
            blocks = (
                People(self._structure, parameters, centred[rows] / sd, answered[rows], w[rows]).scores() @ direction
                for rows in chunks(len(w))
            )
            return w * np.concatenate(list(blocks))
        b, errors, means, trait, doubt = at
        moved = direction.reshape(3, -1)
        on_loading = moved[0] / errors
        on_error = moved[1] / (2 * errors**2)
        on_mean = moved[2] / errors
        # The terms in 1, in the factor and in its square, first for x and then for a plain answer.
        with_trait = on_loading - 2 * b * on_error
        of_scores = np.stack([on_mean - 2 * means * on_error, with_trait]) / sd @ centred.T
        constant = on_error * (means**2 - errors) - on_mean * means
        of_answers = (
            np.stack([constant, -with_trait * means - b * on_mean, b * (b * on_error - on_loading)]) @ answered.T
        )
        plain = (centred * centred) @ (on_error / sd**2) + of_scores[0] + of_answers[0]
        return w * (plain + trait * (of_scores[1] + of_answers[1]) + (trait**2 + doubt) * of_answers[2])
