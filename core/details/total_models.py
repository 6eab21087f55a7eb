"""Tables of the models behind a total's omegas."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.data.moments import ScoreMoments
from core.details.fit_tests import chi_square_row, comparative_indices
from core.details.scaled_test import scaling_factor
from core.models.factor.saturated import saturated_model
from core.models.factor.several_factors_fit import SeveralFactors
from core.models.factor.total import correlated_factors, membership, standardized_loadings

OFFERED_PAIRS = 5


def _unrelated_loglik(sample: Sample) -> float:
    moments = sample.moments
    if not (isinstance(moments, ScoreMoments) and moments.has_gaps):
        return -moments.n / 2 * len(sample.items)
    answers = np.diag(moments.masses)
    return -float(answers @ (np.log(2 * np.pi * np.diag(moments.divisors) / answers) + 1)) / 2


def _residuals(sample: Sample, fit: SeveralFactors) -> np.ndarray:
    observed = saturated_model(sample).covariance
    return (observed - fit.solution.implied) / np.sqrt(np.outer(np.diag(observed), np.diag(observed)))


def _df(fit: SeveralFactors) -> int:
    k = len(fit.sd)
    return k * (k + 1) // 2 - fit.free_count


def fit_row(sample: Sample, name: str, fit: SeveralFactors) -> dict[str, Any]:
    """The normal-theory likelihood ratio, with n − 1 for complete data; its indices; and the scaled χ²."""
    saturated = saturated_model(sample).loglik
    moments = sample.moments
    k = len(sample.items)
    df = _df(fit)
    n = moments.n if moments.has_gaps else moments.n - 1
    doubled = 2 * n / moments.n
    row = chi_square_row(name, doubled * (saturated - fit.loglik), df, n)
    row |= comparative_indices(row["chi_square"], df, doubled * (saturated - _unrelated_loglik(sample)), k)
    row["srmr"] = math.sqrt(np.mean(_residuals(sample, fit)[np.tril_indices(k)] ** 2))
    row |= {"scaled_chi_square": math.nan, "scaled_p": math.nan}
    with suppress(Unavailable):
        scaled = chi_square_row(name, row["chi_square"] / scaling_factor(sample, fit, df), df)
        row |= {"scaled_chi_square": scaled["chi_square"], "scaled_p": scaled["p"]}
    return row


def fit_notes(sample: Sample, row: Mapping[str, Any]) -> Iterator[str]:
    """What to know about the `fit_row` of the correlated factors."""
    if row["df"] <= 0:
        return
    if math.isnan(row["scaled_chi_square"]) and not sample.is_matrix:
        try:
            scaling_factor(sample, correlated_factors(sample), row["df"])
        except Unavailable as error:
            yield str(error)
    if not sample.sampling.is_simple:
        yield (
            "Only the scaled χ² allows for clusters and people's weights. The plain one, RMSEA, CFI and TLI do not, "
            "which mostly makes them look worse. With few clusters, even the scaled χ² finds misfit too often."
        )


def residual_tables(sample: Sample) -> dict[str, pd.DataFrame]:
    """What the correlated factors leave of the items' correlations, and the pairs where that is most."""
    fit = correlated_factors(sample)
    items = list(sample.items)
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
