"""The factor by which skewed answers, clusters and people's weights inflate a factor model's χ²."""

from itertools import combinations

import numpy as np
from scipy.linalg import block_diag

from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.data.moments import ScoreMoments
from core.data.scores import remembered
from core.models.factor.incomplete import Incomplete
from core.models.factor.saturated import saturated_model
from core.models.factor.several_factors import Layout
from core.models.factor.several_factors_fit import SeveralFactors
from core.models.newton import invert

# With gaps or clusters the work grows with the fourth power of the items; 60 of them take a second or two.
MOST_ITEMS = 60
MOST_GRADIENTS = 3e7  # people × parameters, which bounds the memory
OUT_OF_REACH = (
    f"The scaled χ² is left out: with missing answers or clusters it is offered for up to {MOST_ITEMS} items, and "
    "fewer in very large samples."
)


def scaling_factor(sample: Sample, fit: SeveralFactors, df: int) -> float:
    """c = (tr(A₁⁻¹B₁) − tr(A₀⁻¹B₀)) / df, for the unrestricted model 1 and the fitted model 0.

    A is the observed information, and B the covariance of the log-likelihood's gradient over people or clusters. If
    the model holds, χ² / c has a mean of df whatever the answers' distribution. Yuan and Bentler (2000), as in lavaan's
    MLR.
    """
    if df <= 0:
        raise Unavailable("The model leaves nothing to test.")
    moments = sample.need_scores("The scaled χ²")
    unrestricted = _unrestricted_trace(sample)
    if moments.n * len(fit.parameters) > MOST_GRADIENTS:
        raise Unavailable("The scaled χ² is left out for a sample this large.")
    covariance = fit.covariance
    if not moments.has_gaps:  # the fit had no need of the means
        covariance = block_diag(covariance, fit.solution.implied / moments.n)
    restricted = _trace(sample, fit.gradients(), covariance)
    factor = (unrestricted - restricted) / df
    if not factor > 0:
        raise Unavailable("The scaled χ² is left out: its scaling factor is not positive in these data.")
    return factor


def _trace(sample: Sample, gradients: np.ndarray, covariance: np.ndarray) -> float:
    return float(np.vdot(sample.sampling.covariance([gradients]), covariance))


@remembered
def _unrestricted_trace(sample: Sample) -> float:
    moments = sample.need_scores("The scaled χ²")
    people = Incomplete(moments)
    k = len(sample.items)
    if not moments.has_gaps and sample.sampling.clusters is None:
        return _trace_from_distances(moments, people)

    # The unrestricted model is one without factors, in which all errors covary.
    layout = Layout(np.zeros((k, 0), bool), tuple(combinations(range(k), 2)))
    if k > MOST_ITEMS or moments.n * layout.size > MOST_GRADIENTS:
        raise Unavailable(OUT_OF_REACH)
    saturated = saturated_model(sample)
    parameters = np.append(saturated.covariance[layout.error_cells], saturated.means)
    point = people.point(layout, parameters)
    try:
        if point is None:
            raise Unavailable("The covariances are not positive definite.")
        covariance = invert(point.information, np.ones(len(parameters), bool), "covariances")
    except Unavailable:
        raise Unavailable("The scaled χ² is left out: these people do not pin down every covariance.") from None
    return _trace(sample, people.gradients(layout, parameters), covariance)


def _trace_from_distances(moments: ScoreMoments, people: Incomplete) -> float:
    """For complete, independent rows it is a matter of each one's squared Mahalanobis distance d: (d² + k) / 2."""
    scores = people.scores
    precision = np.linalg.inv((scores.T * people.weights) @ scores / moments.n)
    distances = np.einsum("ij,ij->i", scores @ precision, scores)
    return float(people.weights**2 @ (distances**2 + len(precision))) / (2 * moments.n)
