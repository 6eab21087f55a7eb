"""Full-information ML for a model of several factors, at a cost that goes by the number of missing answers.

The gradient is that of complete data, with each missing answer at its expectation (Fisher's identity). The
information is that of complete data less the variance of that gradient over the missing answers (Louis, 1982).
The parameters are those of the `Layout`, followed by the k means.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from core.data.moments import ScoreMoments
from core.models.factor.several_factors import Layout, Solution, complete_point, inverse_of
from core.models.newton import Point
from core.runtime.progress import checkpoint

STACK_CELLS = 20_000  # people × (missing answers)² in one stack, which bounds the memory


class Stack(NamedTuple):
    """People who lack equally many answers, so that their small matrices can be handled together."""

    rows: np.ndarray
    patterns: np.ndarray  # the items that are missing, for each distinct pattern
    pattern_of: np.ndarray  # each person's
    masses: np.ndarray  # the weight of each pattern's people


class Incomplete:
    """Standardised scores with missing answers. The complete rows are summed once."""

    def __init__(self, moments: ScoreMoments) -> None:
        self.scores = moments.centred / np.sqrt(np.diag(moments.covariance))
        self.weights, self.answered = moments.weighted(np.ones(len(self.scores))), moments.answered
        lacking, k = (self.answered == 0).sum(axis=1), self.scores.shape[1]
        self.complete = lacking == 0
        whole, weights = self.scores[self.complete], self.weights[self.complete]
        self._sums = weights.sum(), weights @ whole, (whole.T * weights) @ whole
        self.mass, self.answers = float(self.weights[lacking < k].sum()), float(self.weights @ (k - lacking))
        counts = np.unique(lacking[(lacking > 0) & (lacking < k)])
        self.stacks = [stack for count in counts for stack in self._stacks(np.flatnonzero(lacking == count))]

    def _stacks(self, rows: np.ndarray) -> Iterator[Stack]:
        missing = np.nonzero(self.answered[rows] == 0)[1].reshape(len(rows), -1)
        order, count = np.lexsort(missing.T), missing.shape[1]
        is_new = np.append(True, np.diff(missing[order], axis=0).any(axis=1))
        cost = np.cumsum(count + count**2 * is_new) // STACK_CELLS
        cuts = np.flatnonzero(np.diff(cost)) + 1
        for part, first in zip(np.split(order, cuts), np.split(is_new, cuts), strict=True):
            first[0] = True
            pattern_of = np.cumsum(first) - 1
            yield Stack(rows[part], missing[part[first]], pattern_of, np.bincount(pattern_of, self.weights[rows[part]]))

    def _filled(self, means: np.ndarray, precision: np.ndarray) -> Iterator[tuple[Stack, np.ndarray, np.ndarray]]:
        """Deviations from the means with missing answers at their expectation, and those answers' covariances."""
        for stack in self.stacks:
            checkpoint()
            uncertainty = np.linalg.inv(precision[_cells(stack)])
            deviations = (self.scores[stack.rows] - means) * self.answered[stack.rows]
            missing = np.arange(len(deviations))[:, None], stack.patterns[stack.pattern_of]
            pulls = (deviations @ precision)[missing]
            deviations[missing] = -np.einsum("ijl,il->ij", uncertainty[stack.pattern_of], pulls)
            yield stack, deviations, uncertainty

    def point(self, layout: Layout, parameters: np.ndarray) -> Point | None:
        solution, means = layout.at(parameters), parameters[layout.size :]
        if (inverted := inverse_of(layout, solution)) is None:
            return None
        (precision, logdet), (mass, totals, products) = inverted, self._sums
        sums = totals - mass * means
        products = products - np.outer(means, totals) - np.outer(sums, means)
        spread, lost, entropy = np.zeros_like(products), np.zeros((len(parameters),) * 2), 0.0
        for stack, deviations, uncertainty in self._filled(means, precision):
            weights, root = self.weights[stack.rows], np.linalg.cholesky(uncertainty)
            sums += weights @ deviations
            products += (deviations.T * weights) @ deviations
            np.add.at(spread, _cells(stack), uncertainty * stack.masses[:, None, None])
            entropy += float(stack.masses @ np.log(np.einsum("ijj->ij", root)).sum(axis=1))
            lost += _lost_information(solution, precision, stack, deviations, root, weights)

        whole = complete_point(layout, solution, precision, logdet, (products + spread) / self.mass, self.mass)
        by_mean, u, v = precision @ sums, solution.u, solution.v
        information = block_diag(whole.information, self.mass * precision) - lost
        mixed = precision @ (u * (by_mean @ v) + v * (by_mean @ u))
        information[layout.size :, : layout.size] += mixed
        information[: layout.size, layout.size :] += mixed.T
        constant = float(np.vdot(precision, spread)) - self.answers * np.log(2 * np.pi)
        fallback = block_diag(whole.fallback, self.mass * precision)
        return Point(whole.loglik + entropy + constant / 2, np.append(whole.gradient, by_mean), information, fallback)

    def scores_along(self, layout: Layout, parameters: np.ndarray, direction: np.ndarray) -> np.ndarray:
        """Each person's gradient along a direction, times their weight."""
        solution, means = layout.at(parameters), parameters[layout.size :]
        precision, change = np.linalg.inv(solution.implied), solution.change(direction[: layout.size])
        quadratic, linear = precision @ change @ precision / 2, precision @ direction[layout.size :]
        scores, constant = np.zeros(len(self.scores)), np.vdot(precision, change) / 2

        def along(deviations: np.ndarray) -> np.ndarray:
            return np.einsum("ij,ij->i", deviations @ quadratic + linear, deviations) - constant

        scores[self.complete] = along(self.scores[self.complete] - means)
        for stack, deviations, uncertainty in self._filled(means, precision):
            unseen = (quadratic[_cells(stack)] * uncertainty).sum(axis=(1, 2))
            scores[stack.rows] = along(deviations) + unseen[stack.pattern_of]
        return scores * self.weights


def _cells(stack: Stack) -> tuple[np.ndarray, np.ndarray]:
    return stack.patterns[:, :, None], stack.patterns[:, None, :]


def _lost_information(
    solution: Solution, precision: np.ndarray, stack: Stack, filled: np.ndarray, root: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """The complete gradient is linear and quadratic in the missing answers; add up the variances of both parts."""
    size, of_mean = solution.u.shape[1], root.mT @ precision[stack.patterns]
    a, b, pulls = of_mean @ solution.u, of_mean @ solution.v, (filled @ precision)[:, None]
    of_model = a[stack.pattern_of] * (pulls @ solution.v) + b[stack.pattern_of] * (pulls @ solution.u)
    linear = np.concatenate([of_model, of_mean[stack.pattern_of]], axis=2) * np.sqrt(weights)[:, None, None]
    linear = linear.reshape(-1, linear.shape[2])
    lost, (first, second) = linear.T @ linear, np.triu_indices(root.shape[1])
    scale = np.sqrt(stack.masses[:, None] / (1 + (first == second)))[:, :, None]
    quadratic = ((a[:, first] * b[:, second] + b[:, first] * a[:, second]) * scale).reshape(-1, size)
    lost[:size, :size] += quadratic.T @ quadratic
    return lost
