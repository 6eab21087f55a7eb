"""A confirmatory factor model, as a manuscript gives it."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from core.coefficients.base import Source
from core.coefficients.sample import Sample
from dashboard.words import numbers
from dashboard.words.apa_table import ApaTable
from dashboard.words.prose import Italic, Prose
from dashboard.words.structure import item_cell

Number = Callable[[float], str]

FORNELL = Source(
    "Fornell & Larcker, 1981",
    "Fornell, C., & Larcker, D. F. (1981). Evaluating structural equation models with unobservable variables and "
    "measurement error. *Journal of Marketing Research, 18*(1), 39–50.",
)
HENSELER = Source(
    "Henseler et al., 2015",
    "Henseler, J., Ringle, C. M., & Sarstedt, M. (2015). A new criterion for assessing discriminant validity in "
    "variance-based structural equation modeling. *Journal of the Academy of Marketing Science, 43*(1), 115–135.",
)


def chi_square_test(statistic: float, df: int, p: float) -> Prose:
    """Such as "χ²(5) = 12.30, p = .031"."""
    size = " < .001" if p < 0.001 else f" = {numbers.apa(p, 3)}"
    return f"χ²({df:,.0f}) = {statistic:,.2f}, ", Italic("p"), size


def fit_figures(row: Mapping[str, Any], number: Number) -> Prose:
    """The tests and indices of one model, without a full stop."""
    pieces = chi_square_test(row["chi_square"], row["df"], row["p"])
    if not math.isnan(row["scaled_chi_square"]):
        pieces += (
            " (Yuan–Bentler scaled ",
            *chi_square_test(row["scaled_chi_square"], row["df"], row["scaled_p"]),
            ")",
        )
    rmsea = f"{number(row['rmsea'])}, 90% CI [{number(row['rmsea_low'])}, {number(row['rmsea_high'])}]"
    return (
        *pieces,
        f", CFI = {number(row['cfi'])}, TLI = {number(row['tli'])}, RMSEA = {rmsea}, SRMR = {number(row['srmr'])}",
    )


def span(values: pd.Series, number: Number) -> str:
    low = number(values.min())
    high = number(values.max())
    return low if low == high else f"from {low} to {high}"


def distinctness(scales: pd.DataFrame, pairs: pd.DataFrame, number: Number) -> tuple[str, tuple[Source, ...]]:
    """A sentence on AVE and HTMT, if there are any, and the works that it cites."""
    told = {}
    if "ave" in scales and scales["ave"].notna().all():
        told[FORNELL] = f"the average variance extracted ({FORNELL.citation}) was {span(scales['ave'], number)}"
    if "htmt" in pairs and pairs["htmt"].notna().all():
        told[HENSELER] = f"the heterotrait–monotrait ratio ({HENSELER.citation}) was {span(pairs['htmt'], number)}"
    sentence = ", and ".join(told.values())
    return sentence and f"{sentence[0].upper()}{sentence[1:]}.", tuple(told)


def loadings_table(sample: Sample, scale_of: pd.Series, loadings: pd.Series, number: Number, where: str) -> ApaTable:
    """`where` completes the title, as " in the Held-Out Sample" does."""
    several = scale_of.nunique() > 1
    order = {name: place for place, (name, _) in enumerate(sample.scale.subscales)}
    rows = []
    for item in sorted(loadings.index, key=lambda item: order[scale_of[item]]):
        cell = item_cell(sample.data, item, item in sample.scale.reverse)
        rows.append([scale_of[item], cell, number(loadings[item])] if several else [cell, number(loadings[item])])
    note = f"Standardized maximum likelihood loadings, from {sample.n:,} respondents."
    if several:
        note += " Each item loads on its own scale's factor alone, and the factors correlate."
    if set(sample.scale.reverse) & set(loadings.index):
        note += " (R) = reverse-scored."
    headings: list[Prose] = [("Scale",), ("Item",), ("Loading",)] if several else [("Item",), ("Loading",)]
    title = f"Loadings of the Confirmatory Factor Model{where}"
    return ApaTable(title, headings, rows, note, f"the confirmatory loadings{where.lower()}", len(headings) - 1)
