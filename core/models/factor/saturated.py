"""The unrestricted normal model against which a factor model's fit is judged."""

from typing import NamedTuple

import numpy as np

from core.common.errors import Unavailable
from core.data.moments import ScoreMoments, correlation
from core.data.scores import Scores, remembered
from core.models.factor.structure import inverse_and_logdet
from core.runtime.progress import chunks

MAX_WORK = 2e8


class Saturated(NamedTuple):
    """The maximum likelihood fit to the items, centred and divided by their pairwise SDs."""

    covariance: np.ndarray
    means: np.ndarray
    loglik: float


@remembered
def saturated_model(scores: Scores) -> Saturated:
    moments = scores.moments
    if isinstance(moments, ScoreMoments) and moments.has_gaps:
        return fit_saturated(moments)
    observed = correlation(moments.covariance)
    k = len(observed)
    return Saturated(observed, np.zeros(k), -moments.n / 2 * (np.linalg.slogdet(observed)[1] + k))


def fit_saturated(moments: ScoreMoments) -> Saturated:
    """By the EM algorithm."""
    gaps = moments.answered == 0
    lacking = gaps.sum(axis=1)
    k = gaps.shape[1]
    if moments.counts.min() < 2 or (lacking.astype(float) ** 3).sum() + gaps.size * k > MAX_WORK:
        raise Unavailable("Fit statistics are left out: with these gaps the unrestricted model is out of reach.")
    scores = moments.centred / np.sqrt(np.diag(moments.covariance))
    # People who lack equally many items can be handled as one stack of small matrices.
    groups = [np.flatnonzero(lacking == count) for count in np.unique(lacking[lacking < k])]
    stacks = [group[rows] for group in groups for rows in chunks(len(group))]
    weights = moments.weighted(np.ones(len(scores)))
    mass = weights[lacking < k].sum()
    means = np.zeros(k)
    covariance = np.eye(k)
    previous = -np.inf
    for _ in range(500):
        inverted = inverse_and_logdet(covariance)
        if inverted is None:
            break
        precision, logdet = inverted
        loglik = 0.0
        sums = np.zeros(k)
        products = np.zeros((k, k))
        for rows in stacks:
            deviations = (scores[rows] - means) * ~gaps[rows]
            missing = np.nonzero(gaps[rows])[1].reshape(len(rows), -1)
            cells = (missing[:, :, None], missing[:, None, :])
            uncertainty = np.linalg.inv(precision[cells])
            pulls = np.take_along_axis(deviations @ precision, missing, axis=1)
            np.put_along_axis(deviations, missing, -np.einsum("ijl,il->ij", uncertainty, pulls), axis=1)
            constants = logdet + (k - missing.shape[1]) * np.log(2 * np.pi) - np.linalg.slogdet(uncertainty)[1]
            weighted = moments.weighted(deviations, rows)
            loglik -= (weights[rows] @ constants + np.vdot(deviations @ precision, weighted)) / 2
            sums += weighted.sum(axis=0)
            products += weighted.T @ deviations
            np.add.at(products, cells, moments.weighted(uncertainty, rows))
        if loglik - previous < 1e-6:
            return Saturated(covariance, means, float(loglik))
        shift = sums / mass
        previous = loglik
        means = means + shift
        covariance = products / mass - np.outer(shift, shift)
    raise Unavailable("Fit statistics are left out: the unrestricted model did not converge on these gaps.")
