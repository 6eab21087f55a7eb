"""Full-information ML for a model of several factors, at a cost that goes by the number of missing answers.

The gradient is that of complete data, with each missing answer at its expectation (Fisher's identity). The
information is that of complete data less the variance of that gradient over the missing answers (Louis, 1982).
The parameters are those of the `Layout`, followed by the k means.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag
from scipy.sparse import coo_array

from core.common.lazy import lazy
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
    """Standardised scores with missing answers.

    Without missing answers, the scores have the very matrix that a fit took for their maximum likelihood covariance.
    """

    def __init__(self, moments: ScoreMoments) -> None:
        self.scores = np.ascontiguousarray(moments.centred / np.sqrt(np.diag(moments.covariance)))
        if not moments.has_gaps:
            self.scores /= np.sqrt(1 - 1 / moments.n)
        self.weights = moments.weighted(np.ones(len(self.scores)))
        self.answered = moments.answered
        k = self.scores.shape[1]
        lacking = (self.answered == 0).sum(axis=1)
        self.complete = lacking == 0
        self.mass = float(self.weights[lacking < k].sum())
        self.answers = float(self.weights @ (k - lacking))
        counts = np.unique(lacking[(lacking > 0) & (lacking < k)])
        self.stacks = [stack for count in counts for stack in self._stacks(np.flatnonzero(lacking == count))]

    @lazy
    def _sums(self) -> tuple[np.ndarray, np.ndarray]:
        """Of the scores and of their products, with 0 for a missing answer."""
        return self.weights @ self.scores, (self.scores.T * self.weights) @ self.scores

    @lazy
    def _gaps(self) -> tuple[np.ndarray, np.ndarray]:
        """The row and the item of every missing answer, stack by stack."""
        rows = [np.repeat(stack.rows, stack.patterns.shape[1]) for stack in self.stacks]
        items = [stack.patterns[stack.pattern_of].ravel() for stack in self.stacks]
        return np.concatenate([np.empty(0, int), *rows]), np.concatenate([np.empty(0, int), *items])

    def _stacks(self, rows: np.ndarray) -> Iterator[Stack]:
        missing = np.nonzero(self.answered[rows] == 0)[1].reshape(len(rows), -1)
        order = np.lexsort(missing.T)
        count = missing.shape[1]
        is_new = np.append(True, np.diff(missing[order], axis=0).any(axis=1))
        cost = np.cumsum(count + count**2 * is_new) // STACK_CELLS
        cuts = np.flatnonzero(np.diff(cost)) + 1
        for part, first in zip(np.split(order, cuts), np.split(is_new, cuts), strict=True):
            first[0] = True
            pattern_of = np.cumsum(first) - 1
            yield Stack(rows[part], missing[part[first]], pattern_of, np.bincount(pattern_of, self.weights[rows[part]]))

    def _expected(self, means: np.ndarray, precision: np.ndarray) -> Iterator[tuple[Stack, np.ndarray, np.ndarray]]:
        """The missing answers' expectations, given each person's other answers, and their covariances."""
        of_means = precision @ means
        for stack in self.stacks:
            checkpoint()
            uncertainty = np.linalg.inv(precision[_cells(stack)])
            missing = stack.patterns[stack.pattern_of]
            pulls = (precision[missing] @ self.scores[stack.rows, :, None])[:, :, 0] - of_means[missing]
            yield stack, -np.einsum("ijl,il->ij", uncertainty[stack.pattern_of], pulls), uncertainty

    def _filled(self, means: np.ndarray, precision: np.ndarray) -> Iterator[tuple[Stack, np.ndarray, np.ndarray]]:
        """As `_expected`, with each person's whole row of deviations from the means."""
        for stack, expected, uncertainty in self._expected(means, precision):
            scores = self.scores[stack.rows]
            np.put_along_axis(scores, stack.patterns[stack.pattern_of], expected, axis=1)
            yield stack, scores - means, uncertainty

    def _filled_sums(self, means: np.ndarray, precision: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
        """The expected sums of the deviations and of their products, and what the missing answers add to log L.

        The sums with zeros for those answers are known, so only what they add is worked out.
        """
        k = len(means)
        among_missing = np.zeros(k * k)
        added = 0.0
        values = [np.empty(0)]
        for stack, expected, uncertainty in self._expected(means, precision):
            weights = self.weights[stack.rows]
            values.append((expected * weights[:, None]).ravel())
            squares = uncertainty[stack.pattern_of] + expected[:, :, None] * expected[:, None, :]
            rows, columns = _cells(stack)
            places = (rows * k + columns)[stack.pattern_of]
            among_missing += np.bincount(places.ravel(), (squares * weights[:, None, None]).ravel(), k * k)
            added += float(stack.masses @ (np.linalg.slogdet(uncertainty)[1] + stack.patterns.shape[1])) / 2
        people, items = self._gaps
        filling = coo_array((np.concatenate(values), (items, people)), shape=(k, len(self.scores)))
        crossed = filling @ self.scores
        totals, products = self._sums
        totals = totals + np.bincount(items, filling.data, k)
        products = products + crossed + crossed.T + among_missing.reshape(k, k)
        sums = totals - self.mass * means
        return sums, products - np.outer(means, totals) - np.outer(sums, means), added

    def point(self, layout: Layout, parameters: np.ndarray) -> Point | None:
        solution = layout.at(parameters)
        inverted = inverse_of(layout, solution)
        if inverted is None:
            return None
        precision, logdet = inverted
        means = parameters[layout.size :]
        sums, products, added = self._filled_sums(means, precision)
        whole = complete_point(layout, solution, precision, logdet, products / self.mass, self.mass)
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

        loglik = whole.loglik + added - self.answers * np.log(2 * np.pi) / 2
        return Point(loglik, np.append(whole.gradient, by_mean), information, fallback)

    def gradients(self, layout: Layout, parameters: np.ndarray, directions: np.ndarray | None = None) -> np.ndarray:
        """Each person's weighted gradient, whole or along many `directions`. For one, `scores_along` is quicker."""
        solution = layout.at(parameters)
        means = parameters[layout.size :]
        precision = np.linalg.inv(solution.implied)
        pu = precision @ solution.u
        pv = precision @ solution.v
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
        solution = layout.at(parameters)
        means = parameters[layout.size :]
        precision = np.linalg.inv(solution.implied)
        change = solution.change(direction[: layout.size])
        quadratic = precision @ change @ precision / 2
        linear = precision @ direction[layout.size :]
        scores = np.zeros(len(self.scores))
        constant = np.vdot(precision, change) / 2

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
