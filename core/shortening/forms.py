"""The best short form at each length, with a cross-validated figure beside it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from core.coefficients import COEFFICIENTS
from core.coefficients.sample import Sample
from core.common import checks, limits
from core.common.errors import InputError, Unavailable
from core.common.phrases import counted, quoted
from core.inference.estimate import Estimate
from core.results.analysis import Analysis, sample_of
from core.results.api import Names, resolve
from core.results.items import pool_of
from core.results.tables import Tables, records
from core.runtime.progress import steps
from core.runtime.threads import one_blas_thread
from core.shortening.choosing import CRITERIA, FULL, Choice, Form
from core.shortening.losses import with_losses
from core.validity.correlations import Measure, correlations_of
from core.validity.outside import Measures, measures_of

__all__ = ["CRITERIA", "ShortForms", "short_forms"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ShortForms(Tables):
    """The result of `core.short_forms`.

    Attributes
    ----------
    forms : a row for each length, with the `items`, their `estimate`, the `validated` figure, and whether the form is
        `proven` best. Forms chosen by the full form also have `alpha` and `alpha_validated`; the others have
        `with_full`, their correlation with it. If a form has no item of some subscale or block, `without` names those
    outside : each form's correlation with each outside measure
    outside_of_full : the full form's, by the measure's name
    keep, exclude : the items that were locked in and out

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("lsat7"))
    >>> core.short_forms(result).forms.index.tolist()
    [2, 3, 4, 5]
    """

    forms: pd.DataFrame
    coefficient: str
    least_per_subscale: int = 1
    outside: pd.DataFrame = field(default_factory=pd.DataFrame)
    outside_of_full: dict[str, float] = field(default_factory=dict)
    keep: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()

    def shortest(self, target: float, validated: bool = True, *, reliability: bool = False) -> tuple[str, ...] | None:
        """The items of the shortest form that reaches `target`; judged by the validated figure where there is one.

        The target is for the figure that the forms were chosen by or, with `reliability`, always for a reliability.
        """
        target = checks.number("The target", target)
        by_alpha = reliability and self.coefficient == FULL
        own = self.forms["alpha" if by_alpha else "estimate"]
        checked = self.forms["alpha_validated" if by_alpha else "validated"].fillna(own) if validated else own
        reaching = self.forms["items"][(checked >= target) & (own >= target)]
        return tuple(reaching.iloc[0]) if len(reaching) else None

    def outside_of(self, length: int) -> dict[str, float]:
        """One form's correlation with each outside measure."""
        if self.outside.empty:
            return {}
        own = self.outside[self.outside["length"] == length]
        return dict(zip(own["measure"], own["r"], strict=True))

    def to_dict(self) -> dict[str, Any]:
        found = {str(row.pop("length")): row for row in records(self.forms)}
        for row in records(self.outside):
            found[str(row["length"])].setdefault("against", {})[row["measure"]] = row["r"]
        return found


class _Fold(NamedTuple):
    held: np.ndarray  # rows of the data
    chosen: dict[int, Form]  # without those people


@one_blas_thread()
def short_forms(
    analysis: Analysis,
    coefficient: str = "alpha",
    *,
    keep: Names = (),
    exclude: Names = (),
    least_per_subscale: int = 1,
    against: Measures = (),
) -> ShortForms:
    """The set of items at each length that has the highest "alpha", "omega" or "irt" reliability; or, for "full", the
    highest correlation with the full form. Prefer that: reliability alone picks items that repeat each other.

    The full form is the baseline's and the revision's items; `keep` locks items in and `exclude` locks them out.
    A form of a total has `least_per_subscale` items of each subscale, or all that it has. Omega needs 2, and IRT 3.
    `against` takes outside measures, as `core.against` does; they are shown, and play no part in the choice.

    For `validated`, the search is repeated without each of five folds of people, and its choice is scored on that
    fold. That score is the form's figure on everyone plus the fold's influences on it, which agrees to first order
    with a fit on the fold alone and spares us fitting a model to a fifth of the people.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("mathexam"), only="alpha")
    >>> len(core.short_forms(result).shortest(0.7, validated=False))
    7
    >>> len(core.short_forms(result, "full").shortest(0.9))
    6
    """
    if not isinstance(coefficient, str) or coefficient not in CRITERIA:
        raise InputError(f"Short forms are chosen by {', '.join(CRITERIA)}; not by “{coefficient}”.")
    source = sample_of(analysis)
    asked = checks.whole("The least number of items per subscale", least_per_subscale, 0, limits.MAX_ITEMS)
    measures = measures_of(analysis, against)
    kept = resolve(source.data, keep)
    excluded = resolve(source.data, exclude)
    choice = _choice(analysis, coefficient, kept, excluded, max(asked, CRITERIA[coefficient].least_per_subscale))
    empty = ShortForms(
        forms=_table([], coefficient), coefficient=coefficient, least_per_subscale=asked, keep=kept, exclude=excluded
    )
    try:
        chosen, proven = choice.best()
    except Unavailable as error:
        return replace(empty, notes=(str(error),))
    notes = []
    try:
        folds = _folds(choice)
    except Unavailable as error:
        folds = []
        notes.append(f"No cross-validated figures. {error}")

    rows = [_row(choice, items, folds) | {"proven": proven} for items in steps(list(chosen.values()))]
    rows = [row for row in rows if not np.isnan(row["estimate"])]
    table, losses = with_losses(_table(rows, coefficient), source, pool_of(analysis))
    outside, of_full = _outside(choice, table, measures)
    notes = [*losses, *notes, *_constraints(choice, excluded, asked)]
    return replace(empty, forms=table, outside=outside, outside_of_full=of_full, notes=tuple(notes))


def _choice(analysis: Analysis, key: str, kept: Form, excluded: Form, least: int) -> Choice:
    source = analysis.sample
    items = pool_of(analysis)
    for item in kept:
        if item in excluded or item not in items:
            why = "is locked both in and out" if item in excluded else "is locked in, but is not an item of this scale"
            raise InputError(f"“{source.data.label(item)}” {why}. Unlock it.")
    options = replace(source.options, common_calibration=False)
    full = Sample(source.data, source.scale.with_items(items), options, source.rows, preview=True)
    free = tuple(item for item in items if item not in excluded)
    pool = full if free == items else replace(full, scale=full.scale.with_items(free))
    return Choice(pool, full, key, kept, least)


def _folds(choice: Choice) -> list[_Fold]:
    pool = choice.pool
    pool.need_scores("Cross-validation")
    places = pool.sampling.folds(pool.options.seed)
    return [_Fold(pool.rows[held], choice.without(held).best()[0]) for held in steps(places)]


def _row(choice: Choice, items: Form, folds: list[_Fold]) -> dict[str, Any]:
    in_folds = [fold.chosen.get(len(items), ()) for fold in folds]
    forms = {each: choice.form(each) for each in (items, *in_folds) if each}

    def figures(key: str) -> tuple[float, float]:
        found = {each: choice.estimate(form, key) for each, form in forms.items()}
        parts = [_held_out(found.get(each), fold.held, choice.pool) for each, fold in zip(in_folds, folds, strict=True)]
        return float(found[items]), sum(parts) if parts else np.nan

    row: dict[str, Any] = {"length": len(items), "items": list(items)}
    row["estimate"], row["validated"] = figures(choice.key)
    if choice.key == FULL:
        row["alpha"], row["alpha_validated"] = figures("alpha")
    else:
        row["with_full"] = correlations_of([forms[items]], choice.full, choice.full)[0]
    return row


def _held_out(estimate: Estimate | None, held: np.ndarray, pool: Sample) -> float:
    """One fold's part of the validated figure."""
    if estimate is None or estimate.value is None:
        return np.nan
    weights = pool.everyone.weights
    share = len(held) / pool.n if weights is None else weights[held].sum() / weights[pool.rows].sum()
    if estimate.influence is None:  # as for the full form's correlation with itself, which is 1 for everybody
        return share if estimate.value > 1 - 1e-9 else np.nan
    return estimate.value * share + float(estimate.influence[held].sum())


def _table(rows: list[dict[str, Any]], key: str) -> pd.DataFrame:
    beside = ["alpha", "alpha_validated"] if key == FULL else ["with_full"]
    columns = ["length", "estimate", "validated", *beside, "proven", "items"]
    return pd.DataFrame(rows, columns=columns).set_index("length")


def _outside(choice: Choice, table: pd.DataFrame, measures: Sequence[Measure]) -> tuple[pd.DataFrame, dict[str, float]]:
    forms = [choice.form(tuple(items)) for items in table["items"]] if measures else []
    rows = []
    of_full = {}
    for measure in steps(measures):
        try:
            found = correlations_of([*forms, choice.full], choice.full, measure.beside(choice.full))
        except Unavailable:
            found = [np.nan] * (len(forms) + 1)
        of_full[measure.name] = found.pop()
        rows += [(length, measure.name, r) for length, r in zip(table.index, found, strict=True)]
    return pd.DataFrame(rows, columns=["length", "measure", "r"]), of_full


def _constraints(choice: Choice, excluded: Form, asked: int) -> list[str]:
    """What the search was not free to choose."""
    notes = []
    label = choice.pool.data.label
    if choice.kept:
        notes.append(f"Locked into every form: {quoted(map(label, choice.kept), most=limits.MAX_ITEMS)}.")
    if excluded:
        notes.append(f"Locked out of every form: {quoted(map(label, excluded), most=limits.MAX_ITEMS)}.")
    least = choice.least_per_subscale
    if choice.pool.scale.subscales and least:
        why = f", which {COEFFICIENTS[choice.key].name} needs" if least > asked else ""
        notes.append(f"Each form keeps at least {counted(least, 'item')} of each subscale that has so many{why}.")
    return notes
