"""The splits behind L4: Benton (2013)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from core.coefficients import l4
from core.coefficients.alpha import alpha_of
from core.coefficients.sample import Sample
from core.common.errors import InputError, Unavailable
from core.results.analysis import Analysis, sample_of
from core.results.api import Names, resolve
from core.results.tables import Tables
from core.runtime.progress import steps
from core.runtime.threads import one_blas_thread
from core.splits import exact, search
from core.splits.best import best_split, split_value
from core.splits.bias import verhelst

LIST_UP_TO = 16
SAMPLED_SPLITS = 10_000
FEW_PEOPLE = 400
FAR_EXTRAPOLATION = (
    f"With under {FEW_PEOPLE} people the correction reaches far beyond its points; trust the bracket more."
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SplitDetails(Tables):
    """`splits` has the coefficients of the best and the odd/even split, `halves` each item's half in the best, and
    `searches` what each algorithm finds. `equal_splits` is the coefficient of every equal split, or of a sample.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("lsat7"))
    >>> core.split_details(result).splits.index.tolist()
    ['best', 'odd_even']
    """

    splits: pd.DataFrame = None
    halves: pd.DataFrame = None
    searches: pd.DataFrame = None
    equal_splits: np.ndarray | None = None
    alpha: float | None = None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class L4Bias(Tables):
    """`summary` has L4, its cross-fitted and corrected values and the critical sample size; `curve` the regression.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("lsat7"))
    >>> core.l4_bias(result).summary.columns.tolist()
    ['l4', 'cross_fitted', 'corrected', 'critical_size']
    """

    summary: pd.DataFrame = None
    curve: pd.DataFrame = None


def _coefficients(matrix: np.ndarray, signs: np.ndarray) -> dict[str, Any]:
    first = signs > 0
    total = matrix.sum()
    covariance = matrix[first][:, ~first].sum()
    share = first.mean()
    imbalance = (signs @ matrix.sum(axis=1)) ** 2 / total
    return {
        "sizes": f"{first.sum()} + {(~first).sum()}",
        "guttman": float(4 * covariance / total),
        "raju": float(covariance / (total * share * (1 - share))),
        "angoff_feldt": float(4 * covariance / (total - imbalance)) if total - imbalance > 1e-12 * total else math.nan,
    }


def split_half(analysis: Analysis, half: Names) -> pd.Series:
    """The coefficients of the split that has these items in one half and the rest in the other.

    With c the covariance of the halves, V the total variance and p one half's share of the items: Guttman 4c / V;
    Raju (1977) c / (p (1 − p) V); Angoff-Feldt (Feldt, 1975) 4c / (V − (V1 − V2)² / V).

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("lsat7"))
    >>> core.split_half(result, ["Q1", "Q2"])["sizes"]
    '2 + 3'
    """
    sample = sample_of(analysis)
    chosen = resolve(sample.data, half)
    signs = np.array([1.0 if item in chosen else -1.0 for item in sample.items])
    if strays := [item for item in chosen if item not in sample.scale.items]:
        raise InputError(f"“{sample.data.label(strays[0])}” is not one of the kept items, so it is in neither half.")
    if abs(signs.sum()) == len(signs):
        raise InputError("One half is empty. Put at least one item in each.")
    try:
        return pd.Series(_coefficients(l4.parts(sample).matrix, signs))
    except Unavailable as error:
        raise InputError(str(error)) from None


@one_blas_thread()
def split_details(analysis: Analysis) -> SplitDetails:
    """The best split, the distribution of the equal ones, and a comparison of the algorithms on these data.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("lsat7"))
    >>> len(core.split_details(result).equal_splits)
    10
    """
    sample = sample_of(analysis)
    try:
        matrix = l4.parts(sample).matrix
        best = sample.once(l4.split)
    except Unavailable as error:
        return SplitDetails(notes=(str(error),))
    k = len(matrix)
    rng = np.random.default_rng(sample.options.seed)
    notes = []
    if k <= LIST_UP_TO:
        equal = exact.all_signs(k)[::2]
        equal = equal[np.abs(equal.sum(axis=1)) <= 1]
    else:
        equal = search.random_equal_splits(k, SAMPLED_SPLITS, rng)
        notes.append(
            f"The distribution is of {SAMPLED_SPLITS:,} equal splits drawn at random; there are too many to list."
        )
    if k % 2:
        notes.append(
            f"With {k} items no split is exactly equal. The nearest ones average {1 - 1 / k**2:.3f} times alpha, so "
            "even the best split can fall below alpha. Raju's coefficient allows for the unequal lengths."
        )
    splits = {"best": _coefficients(matrix, best.signs), "odd_even": _coefficients(matrix, search.odd_even(k))}
    return SplitDetails(
        splits=pd.DataFrame.from_dict(splits, orient="index").rename_axis("split"),
        halves=pd.DataFrame({"half": np.where(best.signs > 0, 1, 2)}, index=pd.Index(sample.items, name="item")),
        searches=_compare_searches(sample, matrix, rng),
        equal_splits=split_value(matrix, equal),
        alpha=alpha_of(matrix),
        notes=tuple(notes),
    )


def _compare_searches(sample: Sample, matrix: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    k = len(matrix)
    seed = sample.options.seed
    odd_even = search.odd_even(k)[None]
    best = best_split(matrix, seed=seed) if sample.options.equal_halves else sample.once(l4.split)

    def improved(*starts: np.ndarray) -> np.ndarray:
        return search.start_then_improve(matrix, np.vstack([odd_even, *starts]))

    methods: dict[str, Callable[[], np.ndarray]] = {"exhaustive": lambda: best.signs} if best.proven else {}
    methods |= {
        "tabu": lambda: search.tabu(matrix[None], 64, seed)[0] if best.proven else best.signs,
        "improve_hadamard": lambda: improved(search.hadamard_starts(k)),
        "improve_random": lambda: improved(search.random_equal_splits(k, 5, rng)),
        "improve_odd_even": improved,
        "callender_osburn": lambda: search.callender_osburn(matrix),
    }
    found = {}
    for name in steps(list(methods)):
        signs = methods[name]()
        found[name] = signs * signs[0]  # the first item is always in the first half
    table = pd.DataFrame.from_dict(
        {name: _coefficients(matrix, signs) for name, signs in found.items()}, orient="index"
    )
    table["shortfall"] = (table["guttman"].max() - table["guttman"]).round(12)
    table["first_half"] = [list(compress(sample.items, signs > 0)) for signs in found.values()]
    return table.drop(columns=["raju", "angoff_feldt"]).rename_axis("search")


@one_blas_thread()
def l4_bias(analysis: Analysis) -> L4Bias:
    """How much L4 owes to chance: by cross-fitting, and by Verhelst's regression of L4 on 1 / √n.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("lsat7"))
    >>> len(core.l4_bias(result).curve)
    7
    """
    sample = sample_of(analysis)
    estimate = analysis.l4
    try:
        parts = l4.parts(sample)
        curve = verhelst(
            sample.once(l4.people), sample.sampling, parts, sample.options.equal_halves, sample.options.seed
        )
    except Unavailable as error:
        return L4Bias(notes=(str(error),))
    summary = {
        "l4": estimate.value,
        "cross_fitted": estimate.details.get("cross_fitted", math.nan),
        "corrected": curve.corrected,
        "critical_size": curve.critical_size,
    }
    fitted = curve.corrected + curve.slope / np.sqrt(curve.sizes)
    return L4Bias(
        summary=pd.DataFrame([summary]),
        curve=pd.DataFrame({"size": curve.sizes, "mean_l4": curve.means, "fitted": fitted}),
        notes=(FAR_EXTRAPOLATION,) if sample.n < FEW_PEOPLE else (),
    )
