"""Tables of the models behind a total's omegas."""

import math
from typing import Any

import numpy as np
import pandas as pd

from core.coefficients.sample import Sample
from core.data.moments import ScoreMoments, correlation
from core.data.scores import remembered
from core.details.fit_tests import chi_square_row
from core.models.factor.saturated import fit_saturated
from core.models.factor.several_factors_fit import SeveralFactors
from core.models.factor.total import correlated_factors, membership, standardized_loadings

OFFERED_PAIRS = 5


@remembered
def _unrestricted(sample: Sample) -> tuple[np.ndarray, float, float]:
    """The standardised items' covariances; the log-likelihood of those, and that of unrelated items."""
    moments, k = sample.moments, len(sample.items)
    if isinstance(moments, ScoreMoments) and moments.has_gaps:
        answers, divisors = np.diag(moments.masses), np.diag(moments.divisors)
        return *fit_saturated(moments), -float(answers @ (np.log(2 * np.pi * divisors / answers) + 1)) / 2
    observed = correlation(moments.covariance)
    return observed, -moments.n / 2 * (np.linalg.slogdet(observed)[1] + k), -moments.n / 2 * k


def _residuals(sample: Sample, fit: SeveralFactors) -> np.ndarray:
    observed = _unrestricted(sample)[0]
    return (observed - fit.solution.implied) / np.sqrt(np.outer(np.diag(observed), np.diag(observed)))


def fit_row(sample: Sample, name: str, fit: SeveralFactors) -> dict[str, Any]:
    """The normal-theory likelihood ratio, with n − 1 for complete data as in the one-factor model, and its indices."""
    (_, saturated, unrelated), moments, k = _unrestricted(sample), sample.moments, len(sample.items)
    n, df = moments.n - (not moments.has_gaps), k * (k + 1) // 2 - fit.free_count
    doubled = 2 * n / moments.n
    row = chi_square_row(name, doubled * (saturated - fit.loglik), df, n)
    misfit = max(row["chi_square"] - df, 0)
    cfi = 1 - misfit / max(doubled * (saturated - unrelated) - k * (k - 1) / 2, misfit, 1e-12)
    return row | {"cfi": cfi, "srmr": math.sqrt(np.mean(_residuals(sample, fit)[np.tril_indices(k)] ** 2))}


def residual_tables(sample: Sample) -> dict[str, pd.DataFrame]:
    """What the correlated factors leave of the items' correlations, and the pairs where that is most."""
    fit, items = correlated_factors(sample), list(sample.items)
    residuals = _residuals(sample, fit)
    pairs = zip(*np.triu_indices(len(items), 1), strict=True)
    open_pairs = [pair for pair in pairs if pair not in fit.layout.pairs and abs(residuals[pair]) > 1e-4]
    largest = sorted(open_pairs, key=lambda pair: -abs(residuals[pair]))[:OFFERED_PAIRS]
    rows = [{"item": items[j], "other_item": items[m], "residual": residuals[j, m]} for j, m in largest]
    return {"residuals": pd.DataFrame(residuals, items, items), "largest_residuals": pd.DataFrame(rows)}


def loading_table(sample: Sample, general: SeveralFactors | None) -> pd.DataFrame:
    """Standardised: on the item's own subscale among correlated factors, and on the general factor."""
    own = standardized_loadings(sample)
    homes = np.array(list(membership(sample)), object)[np.argmax(list(membership(sample).values()), axis=0)]
    table = pd.DataFrame({"subscale": homes, "loading": own}, pd.Index(sample.items, name="item"))
    if general is None:
        return table
    solution = general.solution
    loadings = solution.loadings @ general.on_general(sample.weights) / np.sqrt(np.diag(solution.implied))
    return table.assign(general_loading=loadings)
