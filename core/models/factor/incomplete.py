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
from core.runtime.progress import checkpoint, chunks

STACK_CELLS = 20_000  # people × (missing answers)² in one stack, which bounds the memory


class Stack(NamedTuple):
    """People who lack equally many answers, so that their small matrices can be handled together."""

    rows: np.ndarray
    patterns: np.ndarray  # the items that are missing, for each distinct pattern
    pattern_of: np.ndarray  # each person's
    masses: np.ndarray  # the weight of each pattern's people


class Incomplete:
    """Standardised scores with missing answers. The complete rows are summed once.

    Without missing answers, the scores have the very matrix that a fit took for their maximum likelihood covariance.
    """

    def __init__(self, moments: ScoreMoments) -> None:
        self.scores = moments.centred / np.sqrt(np.diag(moments.covariance))
        if not moments.has_gaps:
            self.scores /= np.sqrt(1 - 1 / moments.n)
        self.weights = moments.weighted(np.ones(len(self.scores)))
        self.answered = moments.answered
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
        solution = layout.at(parameters)
        inverted = inverse_of(layout, solution)
        if inverted is None:
            return None
        precision, logdet = inverted
        means = parameters[layout.size :]
        mass, totals, products = self._sums
        sums = totals - mass * means
        products = products - np.outer(means, totals) - np.outer(sums, means)
        spread = np.zeros_like(products)
        entropy = 0.0
        for stack, deviations, uncertainty in self._filled(means, precision):
            weights = self.weights[stack.rows]
            sums += weights @ deviations
            weighted = deviations * np.sqrt(weights)[:, None]
            products += weighted.T @ weighted
            np.add.at(spread, _cells(stack), uncertainty * stack.masses[:, None, None])
            entropy += float(stack.masses @ np.linalg.slogdet(uncertainty)[1]) / 2
        whole = complete_point(layout, solution, precision, logdet, (products + spread) / self.mass, self.mass)
        by_mean = precision @ sums

        def information() -> np.ndarray:
            matrix = block_diag(whole.information, self.mass * precision)
            for stack, deviations, uncertainty in self._filled(means, precision):
                root = np.linalg.cholesky(uncertainty)
                matrix -= _lost_information(solution, precision, stack, deviations, root, self.weights[stack.rows])
            mixed = precision @ (solution.u * (by_mean @ solution.v) + solution.v * (by_mean @ solution.u))
            matrix[layout.size :, : layout.size] += mixed
            matrix[: layout.size, layout.size :] += mixed.T
            return matrix

        def fallback() -> np.ndarray:
            return block_diag(whole.fallback, self.mass * precision)

        constant = float(np.vdot(precision, spread)) - self.answers * np.log(2 * np.pi)
        return Point(whole.loglik + entropy + constant / 2, np.append(whole.gradient, by_mean), information, fallback)

    def gradients(self, layout: Layout, parameters: np.ndarray, directions: np.ndarray | None = None) -> np.ndarray:
        """Each person's weighted gradient, whole or along many `directions`. For one, `scores_along` is quicker."""
        solution = layout.at(parameters)
        means = parameters[layout.size :]
        precision = np.linalg.inv(solution.implied)
        pu, pv = precision @ solution.u, precision @ solution.v
        constant = np.einsum("ij,ij->j", solution.u, pv)
        found = np.zeros((len(self.scores), len(parameters) if directions is None else directions.shape[1]))

        def along(deviations: np.ndarray, unseen: np.ndarray | float) -> np.ndarray:
            of_model = (deviations @ pu) * (deviations @ pv) + unseen - constant
            whole = np.hstack([of_model, deviations @ precision])
            return whole if directions is None else whole @ directions

        complete = np.flatnonzero(self.complete)
        for part in chunks(len(complete)):
            found[complete[part]] = along(self.scores[complete[part]] - means, 0.0)
        for stack, deviations, uncertainty in self._filled(means, precision):
            unseen = (pu[stack.patterns] * (uncertainty @ pv[stack.patterns])).sum(axis=1)
            found[stack.rows] = along(deviations, unseen[stack.pattern_of])
        return found * self.weights[:, None]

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
    size = solution.u.shape[1]
    of_mean = root.mT @ precision[stack.patterns]
    flat = of_mean.reshape(-1, len(precision))  # one product is far quicker than a stack of small ones
    a, b = ((flat @ vectors).reshape(*of_mean.shape[:2], size) for vectors in (solution.u, solution.v))
    pulls = filled @ precision
    of_model = a[stack.pattern_of] * (pulls @ solution.v)[:, None] + b[stack.pattern_of] * (pulls @ solution.u)[:, None]
    linear = np.concatenate([of_model, of_mean[stack.pattern_of]], axis=2) * np.sqrt(weights)[:, None, None]
    linear = linear.reshape(-1, linear.shape[2])
    lost = linear.T @ linear

    first, second = np.triu_indices(root.shape[1])
    scale = np.sqrt(stack.masses[:, None] / (1 + (first == second)))[:, :, None]
    quadratic = ((a[:, first] * b[:, second] + b[:, first] * a[:, second]) * scale).reshape(-1, size)
    lost[:size, :size] += quadratic.T @ quadratic
    return lost
