"""The one-factor likelihood person by person: full-information ML with gaps, and scores for influences.

A person's precision matrix on the items that they answered is P = Θ⁻¹ − c u u', with u = Θ⁻¹ b and
c = 1 / (1 + b'u). Sums of such matrices over people are matrix products, so no person needs an inversion.
The parameters are those of `Structure`, followed by the k means.
"""

import numpy as np

from core.models.factor.structure import Structure, inverse_and_logdet
from core.models.newton import Point
from core.runtime.progress import chunks


def _dot(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", x, y)[:, None]


class People:
    """Some people's terms of the likelihood. `scores` is 0 wherever `answered` is."""

    def __init__(
        self,
        structure: Structure,
        parameters: np.ndarray,
        scores: np.ndarray,
        answered: np.ndarray,
        weights: np.ndarray,
    ) -> None:
        self.structure = structure
        self.w = weights[:, None]
        self.loadings, errors = structure.unpack(parameters)
        variances = np.diag(errors)
        # Θ⁻¹ is diagonal, apart from one small block on the items with correlated errors.
        self.linked = np.unique(np.array(structure.pairs, dtype=int))
        self.diagonal = answered / variances
        answers = weights @ answered
        logdet = float(answers @ np.log(variances))
        if structure.pairs:
            seen = answered[:, self.linked]
            both = seen[:, :, None] * seen[:, None, :]
            identity = np.eye(len(self.linked))
            block = errors[np.ix_(self.linked, self.linked)] * both + identity * (1 - both)
            self.block = np.linalg.inv(block) * both
            self.diagonal[:, self.linked] = 0
            logdet += float(weights @ (np.linalg.slogdet(block)[1] - seen @ np.log(variances[self.linked])))

        self.u = self._unweighted(np.broadcast_to(self.loadings, scores.shape))
        self.c = 1 / (1 + self.u @ self.loadings)[:, None]
        self.pb = self.c * self.u
        deviations = scores - answered * parameters[structure.size :]
        self.r = self.times(deviations)
        self.t = (self.r @ self.loadings)[:, None]
        quadratic = float(weights @ _dot(self.r, deviations)[:, 0])
        self.loglik = (
            -(logdet - float(np.vdot(self.w, np.log(self.c))) + quadratic + answers.sum() * np.log(2 * np.pi)) / 2
        )

    def _unweighted(self, x: np.ndarray) -> np.ndarray:
        """Θ⁻¹ x for each person."""
        product = self.diagonal * x
        if self.structure.pairs:
            product[:, self.linked] = np.einsum("ijl,il->ij", self.block, x[:, self.linked])
        return product

    def times(self, x: np.ndarray) -> np.ndarray:
        """P x for each person."""
        return self._unweighted(x) - self.pb * _dot(self.u, x)

    def _column(self, item: int) -> np.ndarray:
        return self.times(np.broadcast_to(np.eye(self.structure.k)[item], self.r.shape))

    def _sandwich(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Σ diag(x) P diag(y) over people."""
        x = x * self.w
        total = np.diag(np.einsum("ij,ij->j", x * self.diagonal, y)) - (x * self.pb).T @ (y * self.u)
        if self.structure.pairs:
            left = np.broadcast_to(x, y.shape)[:, self.linked]
            total[np.ix_(self.linked, self.linked)] += np.einsum("ij,ijl,il->jl", left, self.block, y[:, self.linked])
        return total

    def scores(self) -> np.ndarray:
        """Each person's gradient, before their weight, in all the parameters."""
        r = self.r
        own = self.diagonal - self.pb * self.u
        pair_scores = [r[:, [j]] * r[:, [m]] - self._column(j)[:, [m]] for j, m in self.structure.pairs]
        if self.structure.pairs:
            own[:, self.linked] += np.einsum("ijj->ij", self.block)
        return np.hstack([r * self.t - self.pb, (r * r - own) / 2, *pair_scores, r])

    def information(self) -> np.ndarray:
        """The observed information, in all the parameters."""
        r = self.r
        t = self.t
        pb = self.pb
        c = self.c
        k = self.structure.k
        b = slice(0, k)
        theta = slice(k, 2 * k)
        mean = slice(-k, None)
        ones = np.ones_like(r)
        one = np.ones_like(t)
        w = self.w
        wr = self.w * r
        shared = pb * self.u
        cross = (t * wr).T @ pb
        own = np.einsum("ij,ij->j", w * self.diagonal, self.diagonal - 2 * shared)
        squares = (w * shared).T @ shared + np.diag(own)
        for item in self.linked:
            squares[item] = squares[:, item] = (w * self._column(item) ** 2).sum(axis=0)

        total = np.zeros((3 * k + len(self.structure.pairs),) * 2)
        total[b, b] = self._sandwich(t * t + c, ones) - (c * wr).T @ r + cross + cross.T - (w * pb).T @ pb
        total[b, theta] = wr.T @ (pb * r) + self._sandwich(one, t * r - pb)
        total[b, mean] = self._sandwich(t, ones) + wr.T @ pb
        total[theta, theta] = self._sandwich(r, r) - squares / 2
        total[theta, mean] = self._sandwich(r, ones)
        total[mean, mean] = self._sandwich(one, ones)
        total = np.triu(total) + np.triu(total, 1).T
        for index, (j, m) in enumerate(self.structure.pairs, start=2 * k):
            first = self._column(j)
            second = self._column(m)
            moved = first * wr[:, [m]] + second * wr[:, [j]]
            change = moved.T @ r - (w * first).T @ second
            column = np.concatenate([self.structure.traces((change + change.T) / 2, self.loadings), moved.sum(axis=0)])
            total[index] = total[:, index] = column
        return total


def people_point(
    structure: Structure, scores: np.ndarray, answered: np.ndarray, weights: np.ndarray, parameters: np.ndarray
) -> Point | None:
    """The full-information log-likelihood, with the outer product of the scores as the fallback."""
    if structure.pairs and inverse_and_logdet(structure.unpack(parameters)[1]) is None:
        return None
    size = 3 * structure.k + len(structure.pairs)
    loglik = 0.0
    gradient = np.zeros(size)
    information = np.zeros((size, size))
    outer = np.zeros((size, size))
    for rows in chunks(len(scores)):
        people = People(structure, parameters, scores[rows], answered[rows], weights[rows])
        own = people.scores()
        loglik += people.loglik
        gradient += weights[rows] @ own
        information += people.information()
        outer += (people.w * own).T @ own
    square = structure.contract_square
    return Point(loglik, structure.contract(gradient), square(information), square(outer))
