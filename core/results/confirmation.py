"""The confirmatory factor model of one or more scales, on the people at hand or on others."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from core.coefficients.omega import OMEGA
from core.coefficients.sample import Sample
from core.common import checks
from core.common.checks import Names
from core.common.errors import InputError, Unavailable
from core.common.phrases import quoted
from core.data.responses import Responses
from core.data.scale import Options, Scale
from core.details.distinctness import correlations, pair_matrix
from core.details.subscales import subscale_analyses, subscale_table
from core.details.total_models import fit_notes, fit_row, loading_table, residual_tables
from core.factors.counting import chosen_solution
from core.inference.estimate import check_level
from core.models.factor.total import correlated_factors
from core.results.analysis import Analysis, run, sample_of
from core.results.api import resolve
from core.results.tables import Tables, records
from core.runtime.threads import one_blas_thread
from core.validity.occasions import read_like

ONE_SCALE = "Scale"
# The customary marks of a close fit (Hu and Bentler, 1999), and of scales too alike to tell apart (Henseler, 2015).
AT_LEAST = {"cfi": 0.95, "tli": 0.95}
AT_MOST = {"rmsea": 0.06, "srmr": 0.08}
HIGHEST_HTMT = 0.85
FEW_PEOPLE = 200  # with 100, a true model misses a mark in a fifth to two fifths of samples


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Confirmation(Tables):
    """The result of `core.confirm`. If the model cannot be fitted, `fit` is empty and `notes` say why.

    Attributes
    ----------
    fit : one row: χ² with its df and p, RMSEA with its 90% interval, CFI, TLI, SRMR, and the scaled χ² with its p
    scales : a row for each, with its own α and ω, and its average variance extracted (`ave`) in the model
    correlations : a row for each pair: `observed` between their sums, `disattenuated` between their factors, `htmt`
    loadings : each item's standardised loading on its scale's factor
    largest_residuals : the pairs of items whose correlation the model misses by most
    n : the number of people
    sentence : which customary marks of a close fit are met. It is also the first of the `notes`

    Examples
    --------
    >>> import core
    >>> explore, held_out = core.set_aside(core.example("bfi"))
    >>> result = core.analyze(explore, items=["N1", "N2", "N3", "N4", "N5"], only="alpha")
    >>> int(core.confirm(result, held_out).fit["df"].iloc[0])
    5
    """

    fit: pd.DataFrame = field(default_factory=pd.DataFrame)
    scales: pd.DataFrame
    correlations: pd.DataFrame
    loadings: pd.DataFrame = field(default_factory=pd.DataFrame)
    largest_residuals: pd.DataFrame = field(default_factory=pd.DataFrame)
    n: int
    sentence: str
    sample: Sample

    def correlation_matrix(self) -> pd.DataFrame:
        """The factors' correlations below the diagonal, and HTMT above it."""
        return pair_matrix(self.correlations, list(self.scales.index), "disattenuated", "htmt")

    def to_dict(self) -> dict[str, Any]:
        return {"n": self.n} | super().to_dict() | {"fit": next(iter(records(self.fit)), None)}


def confirm(
    analysis: Analysis,
    data: Any = None,
    *,
    scales: Mapping[str, Names] | None = None,
    confidence_level: float = 0.95,
) -> Confirmation:
    """Fit a factor for each scale, with free correlations, and say how well that model holds.

    Parameters
    ----------
    analysis : gives the kept items, their keys and correlated errors, and the options
    data : other people with the same items, such as those of `core.set_aside` or a second sample. Without them the
        model is fitted to the analysis's own people, which flatters it if the items were chosen on those
    scales : the items of each scale, by its name. By default the analysis's subscales, or the placed items of its
        exploratory factors, or else all its items as one scale

    Examples
    --------
    >>> import core
    >>> explore, held_out = core.set_aside(core.example("bfi"))
    >>> result = core.analyze(explore, reverse=["A1", "C4", "C5"], only=[])
    >>> traits = {name: [f"{name}{number}" for number in range(1, 6)] for name in "AC"}
    >>> found = core.confirm(result, held_out, scales=traits)
    >>> found.n, bool(found.correlations["htmt"].iloc[0] < 0.85)
    (840, True)
    """
    sample = sample_of(analysis)
    check_level(confidence_level)
    model = _model(sample, scales)
    if data is None:
        return confirmation(sample.data, model, sample.options, confidence_level)
    others = data if isinstance(data, Responses) else read_like(data, sample.data)
    need_items(others, model.items)
    return confirmation(others, model, sample.options, confidence_level)


def need_items(others: Responses, items: Iterable[str]) -> None:
    """Refuse other people who lack one of these items, as a model without it would be another model."""
    present = set(others.columns)
    if others.scores is not None:
        present = set(compress(others.columns, ~np.isnan(others.scores).all(axis=0)))
    absent = [others.label(item) for item in items if item not in present]
    if absent:
        raise InputError(f"The new data lack {quoted(absent)}. Give the items the same headers in both samples.")


def _model(sample: Sample, scales: Mapping[str, Names] | None) -> Scale:
    if scales is None:
        return model_of(sample)
    if not isinstance(scales, Mapping) or not scales:
        raise InputError("scales is a dictionary from each scale's name to its items.")
    named = {str(name): resolve(sample.data, checks.names("A scale", items)) for name, items in scales.items()}
    items = sample.data.in_file_order(item for each in named.values() for item in each)
    return replace(sample.scale, items=items, subscales=tuple(named.items()), factors=None)


def model_of(sample: Sample, name: str = ONE_SCALE) -> Scale:
    """The sample's scale, with a subscale for each of its model's factors."""
    scale = sample.scale
    if scale.subscales:
        return replace(scale, factors=None)
    if scale.factors:
        try:
            groups = chosen_solution(sample).groups
        except Unavailable as error:
            raise InputError(f"There are no factors to confirm. {error}") from None
        parts = tuple((f"Factor {number}", items) for number, items in enumerate(groups, 1) if len(items) > 1)
        if parts:
            placed = sample.data.in_file_order(item for _, items in parts for item in items)
            return replace(scale, items=placed, subscales=parts, factors=None)
    return replace(scale, subscales=((name, scale.items),), factors=None)


@one_blas_thread()
def confirmation(data: Responses, model: Scale, options: Options, level: float) -> Confirmation:
    """`model` has a subscale for each factor. It is a model of the items, so their weights and parcels play no part."""
    model = replace(model, weights=(), parcels=())
    whole = run(data, model, model, replace(options, interval="robust"), ())
    sample = whole.sample
    tables: dict[str, pd.DataFrame] = {}
    try:
        row = fit_row(sample, "correlated_factors", correlated_factors(sample))
        tables["fit"] = pd.DataFrame([row]).drop(columns="test")
        tables["loadings"] = loading_table(sample, None).rename(columns={"subscale": "scale_name"})
        tables["largest_residuals"] = residual_tables(sample)["largest_residuals"]
        notes = [
            _against_marks(sample, row),
            *(each.text for each in OMEGA.on(sample).notices),
            *fit_notes(sample, row),
        ]
    except Unavailable as error:
        notes = [f"The model's fit cannot be given. {error}"]
    constant = [data.label(item) for item in model.items if item not in sample.items]
    if constant:
        notes.append(f"The model leaves out {quoted(constant)}, on which these people do not differ.")
    pairs = pd.DataFrame(correlations(sample, level))
    return Confirmation(
        scales=subscale_table(sample, subscale_analyses(whole), level).rename_axis("scale_name"),
        correlations=pairs,
        n=sample.n,
        sentence=notes[0],
        sample=sample,
        notes=(*notes, *_too_alike(pairs)),
        **tables,
    )


def misses(row: Mapping[str, Any]) -> list[str]:
    """The indices that fall short of their customary marks. A model with nothing to test has none."""
    if row["df"] <= 0:
        return []
    low = [name for name, mark in AT_LEAST.items() if not row[name] >= mark]
    return low + [name for name, mark in AT_MOST.items() if not row[name] <= mark]


def _against_marks(sample: Sample, row: Mapping[str, Any]) -> str:
    if row["df"] <= 0:
        return "The model has as many parameters as there are covariances, so its fit cannot be tested."
    if not sample.sampling.is_simple:
        return "The customary marks of a close fit do not hold with clusters or people's weights."
    missed = [name.upper() for name in misses(row)]
    if not missed:
        return "The model meets all four customary marks of a close fit."
    sentence = f"Of the four customary marks of a close fit, the model misses {', '.join(missed)}."
    if len(missed) == len(AT_LEAST) + len(AT_MOST):
        sentence = "The model misses all four customary marks of a close fit."
    if sample.n < FEW_PEOPLE:
        sentence += " With so few people, a true model often misses some."
    return sentence


def _too_alike(pairs: pd.DataFrame) -> Iterator[str]:
    for pair in pairs.itertuples():
        if pair.htmt > HIGHEST_HTMT:
            yield f"“{pair.subscale}” and “{pair.other_subscale}” may measure one thing: their HTMT is above .85."
