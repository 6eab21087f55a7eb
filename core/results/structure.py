"""Which items belong together: exploratory factor analysis, and its test on other people."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from core.coefficients.sample import Sample
from core.common.errors import InputError, Unavailable
from core.common.notice import Notice
from core.common.phrases import counted, quoted
from core.data.responses import Responses
from core.data.scale import Scale
from core.factors import counting
from core.factors.adequacy import adequacy
from core.factors.solution import Solution, correlations_of, solution
from core.reading import read
from core.results.analysis import Analysis, sample_of
from core.results.replication import Replication as Replication
from core.results.replication import replication
from core.results.tables import Tables, records
from core.runtime.threads import one_blas_thread

RULES = {"parallel": "parallel analysis", "map": "Velicer's MAP test"}
FEWEST_PEOPLE = 150
FEWEST_TO_RELY_ON = 3  # placed items of a factor


def factor_names(count: int) -> list[str]:
    return [f"Factor {number}" for number in range(1, count + 1)]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Structure(Tables):
    """The result of `core.structure`. If there is no solution, `factors` is None and `notes` say why.

    Attributes
    ----------
    loadings : a row for each item, sorted by factor and size: the `factor` of its largest standardised `loading`,
        whether it is `unclear`, its loading on each factor, and its `communality`
    factor_correlations, item_correlations : in the order of `loadings`
    eigenvalues : for the scree plot, with those of `chance`
    opinions : the number of factors by each rule, "parallel" and "map"; `suggested` follows from them
    kmo, bartlett : the Kaiser-Meyer-Olkin measure; the `chi_square`, `df` and `p` of Bartlett's test of sphericity
    groups : each factor's placed items
    reverse : the placed items that, as they are scored now, run against their factor

    Examples
    --------
    >>> import core
    >>> found = core.structure(core.analyze(core.example("bfi"), only="alpha"))
    >>> found.groups[0], found.unclear
    (('N1', 'N2', 'N3', 'N5'), ('E3', 'N4', 'O4'))
    """

    loadings: pd.DataFrame = field(default_factory=pd.DataFrame)
    factor_correlations: pd.DataFrame = field(default_factory=pd.DataFrame)
    eigenvalues: pd.DataFrame = field(default_factory=pd.DataFrame)
    item_correlations: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    factors: int | None = None
    opinions: Mapping[str, int] = field(default_factory=dict)
    suggested: int | None = None
    kmo: float | None = None
    bartlett: Mapping[str, float] | None = None
    groups: tuple[tuple[str, ...], ...] = ()
    unclear: tuple[str, ...] = ()
    reverse: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()
    sample: Sample

    @property
    def pattern(self) -> pd.DataFrame:
        """Each item's loading on each factor."""
        return self.loadings[factor_names(self.factors or 0)]

    def keys(self, homes: Mapping[str, int]) -> tuple[str, ...]:
        """Which of these items to reverse, from the file's scores, if each goes to the factor with this index."""
        pattern = self.pattern
        now = self.sample.scale.reverse
        return tuple(item for item, home in homes.items() if (pattern.loc[item].iloc[home] < 0) != (item in now))

    def to_dict(self) -> dict[str, Any]:
        pattern = self.pattern
        items = {
            item: {
                "loading": float(row["loading"]),
                "loadings": pattern.loc[item].tolist(),
                "communality": float(row["communality"]),
            }
            for item, row in self.loadings.iterrows()
        }
        return {
            "factors": self.factors,
            "groups": list(map(list, self.groups)),
            "unclear": list(self.unclear),
            "reverse": list(self.reverse),
            "correlations": self.factor_correlations.to_numpy().tolist(),
            "items": {item: items[item] for item in self.sample.items if item in items},
            "opinions": dict(self.opinions),
            "kmo": self.kmo,
            "bartlett": self.bartlett and dict(self.bartlett),
            "eigenvalues": records(self.eigenvalues),
            "notes": list(self.notes),
        }

    @one_blas_thread()
    def tested_on(self, data: Responses, confidence_level: float = 0.95) -> Replication:
        """Fit as many factors to other people, such as those of `core.set_aside`, and score our groups on them."""
        if not self.factors:
            raise InputError(f"There is no structure to test. {' '.join(self.notes)}")
        ours = self.sample
        data = read(data)
        if absent := [item for item in ours.items if item not in data.columns]:
            raise InputError(f"The new data lack {quoted(absent)}. Test the structure on the same items.")
        answers = ours.scale.answers
        names = factor_names(self.factors)
        parts = {
            name: Scale(items=items, reverse=self.keys(dict.fromkeys(items, index)), answers=answers)
            for index, (name, items) in enumerate(zip(names, self.groups, strict=True))
        }
        return replication(ours, parts, data, confidence_level)


@one_blas_thread()
def structure(analysis: Analysis, factors: Literal["auto"] | int | None = None) -> Structure:
    """Find which of the kept items belong together, by maximum likelihood factor analysis with an oblimin rotation.

    `factors` is a number, or "auto" for parallel analysis with Velicer's MAP as a second opinion. Without it, the
    analysis's own `factors` is used, or else "auto". An item is placed on the factor of its largest loading if that
    is at least .30 in size and .10 above the next. Missing answers are handled by pairwise correlations.

    Examples
    --------
    >>> import core
    >>> found = core.structure(core.analyze(core.example("bfi"), only="alpha"))
    >>> found.factors, found.reverse
    (5, ('A1', 'C4', 'C5', 'E1', 'E2', 'O2', 'O5'))
    """
    sample = sample_of(analysis)
    factors = replace(sample.scale, factors=factors).factors  # checked as the scale's own would be
    result = Structure(sample=sample)
    try:
        result = replace(result, opinions=counting.opinions(sample), eigenvalues=_eigenvalues(sample))
        result = replace(result, suggested=counting.suggested_count(sample), **adequacy(sample))
        if factors is None and sample.scale.factors:
            factors = counting.factor_count(sample)
        count = factors if isinstance(factors, int) else counting.suggested_count(sample)
        return _described(result, solution(sample, count))
    except Unavailable as error:
        return replace(result, notices=error.notices, notes=(str(error),))


def _eigenvalues(sample: Sample) -> pd.DataFrame:
    observed = np.linalg.eigvalsh(correlations_of(sample))[::-1]
    parallel = counting.parallel_analysis(sample)
    index = pd.RangeIndex(1, len(observed) + 1, name="component")
    table = pd.DataFrame({"eigenvalue": observed, "chance": parallel[1] if parallel else np.nan}, index)
    return table.head(max(12, 4 + max(counting.opinions(sample).values())))


def _described(result: Structure, found: Solution) -> Structure:
    sample = result.sample
    names = factor_names(found.count)
    items = np.array(found.items, dtype=object)
    order = np.lexsort((-np.abs(found.loading), ~found.placed, found.home))
    table = pd.DataFrame(found.rotation.pattern, pd.Index(items, name="item"), names)
    table.insert(0, "factor", found.home + 1)
    table.insert(1, "loading", found.loading)
    table.insert(2, "unclear", ~found.placed)
    notices = (*found.notices, *_doubts(sample, found))
    notes = [notice.text for notice in notices]
    if sample.moments.has_gaps:
        notes.append("With missing answers, each correlation is of the people who answered both items (pairwise).")
    return replace(
        result,
        factors=found.count,
        loadings=table.assign(communality=np.diag(found.fit.common)).iloc[order],
        factor_correlations=pd.DataFrame(found.rotation.correlations, pd.Index(names, name="factor"), names),
        item_correlations=pd.DataFrame(found.fit.correlations, items, items).iloc[order, order],
        groups=found.groups,
        unclear=tuple(items[~found.placed]),
        reverse=tuple(items[found.placed & (found.loading < 0)]),
        notices=notices,
        notes=tuple(notes),
    )


def _doubts(sample: Sample, found: Solution) -> Iterator[Notice]:
    if not any(counting.opinions(sample).values()):
        text = "Neither rule finds any factor: the items may share nothing, and these loadings may be chance."
        yield Notice("unrelated_items", "caution", text, brief="no factor")
    sizes = np.bincount(found.home[found.placed], minlength=found.count)
    if thin := int((sizes < FEWEST_TO_RELY_ON).sum()):
        text = f"{counted(thin, 'factor has', 'factors have')} fewer than three clear items, too few to rely on."
        yield Notice(
            "weak_factor", "caution", f"{text} Try fewer factors." if found.count > 1 else text, brief="weak factor"
        )
    if sample.n < FEWEST_PEOPLE and found.count > 1:
        text = f"With {sample.n} people the loadings are rough, and other people may well group the items differently."
        yield Notice("few_people", "caution", text, brief="few people")
