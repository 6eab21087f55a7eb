"""The one-factor model behind omega: Raykov (2004)."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from core.coefficients.omega import component_weights
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.data.moments import ScoreMoments, correlation
from core.details.fit_tests import chi_square_row, comparative_indices, need_simple_sample
from core.factors.counting import parallel_analysis
from core.models.factor.one_factor import components, one_factor
from core.models.factor.one_factor_fit import FactorFit
from core.models.factor.saturated import fit_saturated
from core.results.analysis import Analysis, sample_of
from core.results.tables import Tables
from core.runtime.threads import one_blas_thread

OFFERED_PAIRS = 5


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FactorDetails(Tables):
    """`parameters` and `error_covariances` with SEs, `fit` tests, `residuals` as correlations, the `largest_residuals`
    as candidates for a correlated error, and the `eigenvalues` of parallel analysis.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("lsat7"))
    >>> core.factor_details(result).residuals.shape
    (5, 5)
    """

    parameters: pd.DataFrame = None
    error_covariances: pd.DataFrame = None
    fit: pd.DataFrame = None
    largest_residuals: pd.DataFrame = None
    residuals: pd.DataFrame = field(default=None, repr=False)
    eigenvalues: pd.DataFrame = None


@one_blas_thread()
def factor_details(analysis: Analysis) -> FactorDetails:
    """Loadings, error variances and θ* = θ / (Σ b)², with fit, residuals and a test of tau-equivalence.

    Standard errors are the paper's under `interval="model"`, and robust otherwise. χ² is the normal-theory
    likelihood ratio, with n − 1 for complete data as in the paper; it is left out with clusters or weights.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("lsat7"))
    >>> core.factor_details(result).parameters["standardized"].idxmax()
    'Q3'
    """
    sample = sample_of(analysis)
    try:
        fit = one_factor(sample)
        sample.weights  # noqa: B018 (they may be unavailable too)
    except Unavailable as error:
        return FactorDetails(notes=(str(error),))
    names = [" + ".join(component) for component in components(sample)]
    notes = []
    tests: list[dict[str, Any]] = []
    observed = fit.moments.covariance
    if sample.scale.subscales or sample.scale.factors:
        notes.append(
            "This is one factor for all the items. It is not the model behind this scale's ω, which has several."
        )
    try:
        observed, saturated = _unrestricted(fit)
        tests = [{"test": "one_factor"}]
        need_simple_sample(sample.sampling)
        tests = _fit_tests(sample, fit, saturated)
        notes += _verdicts(tests)
    except Unavailable as error:
        notes.append(str(error))
    sd = np.sqrt(np.diag(observed))
    residuals = (observed - fit.implied) / np.outer(sd, sd)
    if tests:
        # With gaps the means are parameters too, but they are free and leave next to no residual.
        tests[0]["srmr"] = math.sqrt(np.mean(residuals[np.tril_indices(len(sd))] ** 2))
    pairs = zip(*np.triu_indices(len(sd), 1), strict=True)
    open_pairs = [pair for pair in pairs if pair not in fit.structure.pairs and abs(residuals[pair]) > 1e-4]
    largest = sorted(open_pairs, key=lambda pair: -abs(residuals[pair]))[:OFFERED_PAIRS]
    if sample.options.z_scores or sample.scale.has_estimated_weights:
        notes.append(
            "The SEs of θ* take the items' weights as known, though they come from these data; that of ω does not."
        )
    parameters, covariances = _parameters(sample, fit, names)
    return FactorDetails(
        parameters=parameters,
        error_covariances=covariances,
        fit=pd.DataFrame(tests),
        largest_residuals=pd.DataFrame(
            [{"item": names[j], "other_item": names[m], "residual": residuals[j, m]} for j, m in largest]
        ),
        residuals=pd.DataFrame(residuals, index=names, columns=names),
        eigenvalues=_eigenvalues(sample),
        notes=tuple(notes),
    )


def _parameters(sample: Sample, fit: FactorFit, names: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    k = len(names)
    pairs = fit.structure.pairs
    weights = component_weights(sample)
    variances = np.diag(fit.errors) * ~fit.on_bound
    signal = weights @ fit.loadings
    rescaled = weights**2 * variances / signal**2
    of_rescaled = np.zeros((2 * k + len(pairs), k))
    of_rescaled[:k] = -2 * np.outer(weights, rescaled) / signal
    of_rescaled[k : 2 * k] = np.diag(weights**2 / signal**2)
    gradients = np.hstack([np.eye(len(of_rescaled)), of_rescaled])
    se = fit.model_se(gradients) if sample.options.interval == "model" else fit.robust_se(gradients, sample.sampling)
    columns = {
        "loading": fit.loadings,
        "loading_se": se[:k],
        "standardized": fit.standardized_loadings,
        "error_variance": variances,
        "error_variance_se": np.where(fit.on_bound, np.nan, se[k : 2 * k]),
        "rescaled_error": rescaled,
        "rescaled_error_se": np.where(fit.on_bound, np.nan, se[-k:]),
    }
    columns |= {"weight": weights} if sample.scale.weights and not sample.scale.parcels else {}
    covariances = [
        {"item": names[j], "other_item": names[m], "covariance": fit.errors[j, m], "se": se[2 * k + place]}
        | {"correlation": correlation(fit.errors)[j, m]}
        for place, (j, m) in enumerate(pairs)
    ]
    return pd.DataFrame(columns, index=pd.Index(names, name="item")), pd.DataFrame(covariances)


def _unrestricted(fit: FactorFit) -> tuple[np.ndarray, float]:
    """The covariances without a model, and their log-likelihood, which is that of standardised items."""
    moments = fit.moments
    if isinstance(moments, ScoreMoments) and moments.has_gaps:
        standardized, _, loglik = fit_saturated(moments)
        return standardized * np.outer(fit.sd, fit.sd), loglik
    logdet = np.linalg.slogdet(correlation(moments.covariance))[1]
    return moments.covariance, -moments.n / 2 * (logdet + fit.structure.k)


def _fit_tests(sample: Sample, fit: FactorFit, saturated: float) -> list[dict[str, Any]]:
    moments = fit.moments
    k = fit.structure.k
    if moments.has_gaps:
        n = moments.n
        answers = np.diag(moments.counts)
        unrelated = -float(answers @ (np.log(2 * np.pi * (answers - 1) / answers) + 1)) / 2
    else:
        n = moments.n - 1
        unrelated = -moments.n / 2 * k
    doubled = 2 * n / moments.n
    loglik = fit.maximum.point.loglik
    df = k * (k + 1) // 2 - fit.structure.size
    model = chi_square_row("one_factor", doubled * (saturated - loglik), df, n)
    model |= comparative_indices(model["chi_square"], df, doubled * (saturated - unrelated), k)
    if sample.options.equal_loadings:
        return [model]
    try:
        equal = one_factor(replace(sample, options=replace(sample.options, equal_loadings=True)))
    except Unavailable:
        return [model]
    return [model, chi_square_row("tau_equivalence", doubled * (loglik - equal.maximum.point.loglik), k - 1)]


def _verdicts(tests: list[dict[str, Any]]) -> list[str]:
    verdicts = []
    if tests[0]["df"] == 0:
        verdicts.append("The model has as many parameters as there are covariances, so its fit cannot be tested.")
    elif tests[0]["rmsea_low"] > 0.05:
        verdicts.append("One factor fits poorly (RMSEA is clearly above .05). Look at the largest residuals.")
    for test in tests[1:]:
        verdicts.append(
            "The loadings differ by more than chance, so tau-equivalence fails: prefer omega to alpha."
            if test["p"] < 0.05
            else "The loadings do not differ by more than chance: if the errors are uncorrelated, alpha is enough."
        )
    return verdicts


def _eigenvalues(sample: Sample) -> pd.DataFrame:
    parallel = parallel_analysis(sample)
    if not parallel:
        return pd.DataFrame()
    index = pd.RangeIndex(1, len(parallel[0]) + 1, name="component")
    return pd.DataFrame({"eigenvalue": parallel[0], "chance": parallel[1]}, index=index).head(10)
