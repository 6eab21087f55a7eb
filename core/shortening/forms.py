"""The best short form at each length, with a cross-validated figure beside it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from core.coefficients import COEFFICIENTS
from core.coefficients.sample import Sample
from core.common import checks, limits
from core.common.errors import InputError, Unavailable
from core.common.phrases import counted
from core.data.moments import correlation
from core.inference.estimate import Estimate
from core.models.factor.total import membership
from core.results.analysis import Analysis, sample_of
from core.results.api import Names, resolve
from core.results.items import pool_of
from core.results.tables import Tables, records
from core.runtime.progress import checkpoint, steps
from core.runtime.threads import one_blas_thread
from core.shortening import scores, search
from core.shortening.losses import with_losses


class Criterion(NamedTuple):
    shortest: int
    exact_up_to: int  # unlocked items
    most_items: int
    score: Callable[[Sample], search.Score]
    least_per_subscale: int  # with fewer, a total has no such coefficient


CRITERIA = {
    "alpha": Criterion(2, 24, 150, scores.alpha_score, 0),
    "omega": Criterion(3, 7, 100, scores.omega_score, 2),
    "irt": Criterion(3, 5, 100, scores.irt_score, 3),
}
RATE_ALL_UP_TO = 11


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ShortForms(Tables):
    """`forms` has a row for each length: the `items`, their `estimate`, the `validated` figure, and `proven`. If any
    form has no item of some subscale or block, the column `without` names those.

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

    def shortest(self, target: float, validated: bool = True) -> tuple[str, ...] | None:
        """The items of the shortest form that reaches `target`; judged by the validated figure where there is one."""
        target = checks.number("The target", target)
        figures = self.forms["validated"].fillna(self.forms["estimate"]) if validated else self.forms["estimate"]
        reaching = self.forms["items"][(figures >= target) & (self.forms["estimate"] >= target)]
        return tuple(reaching.iloc[0]) if len(reaching) else None

    def to_dict(self) -> dict[str, Any]:
        return {str(row.pop("length")): row for row in records(self.forms)}


@one_blas_thread()
def short_forms(
    analysis: Analysis,
    coefficient: str = "alpha",
    *,
    keep: Names = (),
    exclude: Names = (),
    least_per_subscale: int = 1,
) -> ShortForms:
    """The set of items with the highest alpha, omega or IRT reliability at each length.

    The pool is the baseline's and the revision's items; `keep` locks items in and `exclude` locks them out.
    A form of a total has `least_per_subscale` items of each subscale, or all that it has. Omega needs 2, and IRT 3.
    For `validated`, the search is repeated without each of five folds of people, and its choice is scored on that
    fold. That score is the form's figure on everyone plus the fold's influences on it, which agrees to first order
    with a fit on the fold alone and spares us fitting a model to a fifth of the people.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("mathexam"), only="alpha")
    >>> len(core.short_forms(result).shortest(0.7, validated=False))
    7
    """
    if not isinstance(coefficient, str) or coefficient not in CRITERIA:
        raise InputError(f"Short forms are chosen by {', '.join(CRITERIA)}; not by “{coefficient}”.")
    source, asked = (
        sample_of(analysis),
        checks.whole("The least number of items per subscale", least_per_subscale, 0, limits.MAX_ITEMS),
    )
    least = max(asked, CRITERIA[coefficient].least_per_subscale)
    result = partial(ShortForms, coefficient=coefficient, least_per_subscale=asked)
    kept, excluded, pool = resolve(source.data, keep), resolve(source.data, exclude), pool_of(analysis)
    for item in kept:
        if item in excluded or item not in pool:
            why = "is locked both in and out" if item in excluded else "is locked in, but is not an item of this scale"
            raise InputError(f"“{source.data.label(item)}” {why}. Unlock it.")
    scale = source.scale.with_items(item for item in pool if item not in excluded)
    options = replace(source.options, common_calibration=False)
    whole = Sample(source.data, scale, options, source.rows, preview=True)
    try:
        chosen, proven = _search(whole, coefficient, kept, least)
    except Unavailable as error:
        return result(forms=_table([]), notes=(str(error),))

    notes, by_fold = [], []
    try:
        whole.need_scores("Cross-validation")
        for held in steps(whole.sampling.folds(options.seed)):
            training = replace(whole, rows=np.delete(whole.rows, held))
            by_fold.append((whole.rows[held], _search(training, coefficient, kept, least)[0]))
    except Unavailable as error:
        by_fold, notes = [], [f"No cross-validated figures. {error}"]

    rows = []
    for length in steps(list(chosen)):
        forms = {chosen[length], *(choice[length] for _, choice in by_fold if length in choice)}
        fits = {items: COEFFICIENTS[coefficient].on(_form(whole, items)) for items in forms}
        if (estimate := fits[chosen[length]].value) is not None:
            parts = [_held_out(fits.get(choice.get(length, ())), held, whole) for held, choice in by_fold]
            rows.append([length, estimate, sum(parts) if parts else np.nan, proven, list(chosen[length])])
    if source.scale.subscales and least:
        why = f", which {COEFFICIENTS[coefficient].name} needs" * (least > asked)
        notes.append(f"Each form keeps at least {counted(least, 'item')} of each subscale that has so many{why}.")
    table, losses = with_losses(_table(rows), source, pool)
    return result(forms=table, notes=(*losses, *notes))


def _table(rows: list[list[Any]]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=["length", "estimate", "validated", "proven", "items"]).set_index("length")


def _form(whole: Sample, items: tuple[str, ...]) -> Sample:
    return whole if items == whole.items else replace(whole, scale=whole.scale.with_items(items), near=whole)


def _held_out(estimate: Estimate | None, held: np.ndarray, whole: Sample) -> float:
    """One fold's part of the validated figure."""
    if estimate is None or estimate.value is None or estimate.influence is None:
        return np.nan
    weights = whole.everyone.weights
    share = len(held) / whole.n if weights is None else weights[held].sum() / weights[whole.rows].sum()
    return estimate.value * share + float(estimate.influence[held].sum())


def _search(sample: Sample, key: str, kept: tuple[str, ...], least: int) -> tuple[dict[int, tuple[str, ...]], bool]:
    criterion, k = CRITERIA[key], len(sample.items)
    sample.need_items(criterion.shortest, "A short form")
    if k > criterion.most_items:
        raise Unavailable(f"This search takes up to {criterion.most_items} items, not {k}. Lock some out.")
    locked = np.array([item in kept for item in sample.items])
    free, members = int((~locked).sum()), np.reshape(list(membership(sample).values()), (-1, k)).T
    quota = search.Quota(members.astype(float), np.minimum(least, members.sum(axis=0)))

    def refit(form: np.ndarray) -> float:
        checkpoint()
        try:
            return COEFFICIENTS[key].value(_form(sample, tuple(compress(sample.items, form))))
        except Unavailable:
            return -np.inf

    proven = free <= criterion.exact_up_to
    if proven and key == "alpha":
        forms = search.best_alpha(sample.parts("Alpha").matrix, locked, quota)
        proven = not isinstance(sample.scale.weights, str)  # estimated weights differ from form to form
    elif proven:
        forms = search.try_all(
            quota.applied(lambda sets: np.array([refit(form) for form in sets])), locked, criterion.shortest
        )
    else:
        score = quota.applied(criterion.score(replace(sample, scale=replace(sample.scale, parcels=()))))
        if free <= RATE_ALL_UP_TO:
            forms = search.try_all(score, locked, criterion.shortest)
        else:
            seeds = search.clusters(correlation(sample.moments.covariance), range(criterion.shortest, min(k, 9)))
            forms = search.stepwise(score, locked, criterion.shortest, seeds)
    return {length: tuple(compress(sample.items, form)) for length, form in forms.items()}, proven
