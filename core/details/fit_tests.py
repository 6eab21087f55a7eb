"""Rows for a table of χ² tests."""

import math
from typing import Any

from scipy import special

from core.common.errors import Unavailable
from core.data.sampling import Sampling


def need_simple_sample(sampling: Sampling) -> None:
    if not sampling.is_simple:
        raise Unavailable(
            "χ² tests, and the indices made from them, are left out: they take people to be independent and of equal "
            "weight, and would find misfit too often with clusters or people's weights."
        )


def chi_square_row(name: str, statistic: float, df: int, n: float | None = None) -> dict[str, Any]:
    """With `n`, also RMSEA = √(max(χ² − df, 0) / (df n)) and its customary 90% interval."""
    statistic = max(statistic, 0.0)
    row = {"test": name, "chi_square": statistic, "df": df, "p": special.chdtrc(df, statistic) if df > 0 else math.nan}
    if n is None or df <= 0:
        return row
    misfits = {
        "rmsea": max(statistic - df, 0),
        "rmsea_low": _noncentrality(statistic, df, 0.95),
        "rmsea_high": _noncentrality(statistic, df, 0.05),
    }
    return row | {name: math.sqrt(misfit / (df * n)) for name, misfit in misfits.items()}


def comparative_indices(statistic: float, df: int, unrelated: float, k: int) -> dict[str, float]:
    """CFI and TLI: how much less the model misfits than k `unrelated` items do, in all and for each df."""
    unrelated_df = k * (k - 1) / 2
    misfit = max(statistic - df, 0)
    worst = unrelated - unrelated_df
    tli = 1 - (statistic - df) / df / (worst / unrelated_df) if df > 0 and worst > 0 else math.nan
    return {"cfi": 1 - misfit / max(worst, misfit, 1e-12), "tli": tli}


def _noncentrality(statistic: float, df: int, below: float) -> float:
    return float(special.chndtrinc(statistic, df, below)) if special.chdtr(df, statistic) > below else 0.0
