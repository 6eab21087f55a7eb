"""Reliability within and between clusters, and what each item does to it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from core.clustered.coefficients import LEVELS, cluster_share
from core.clustered.covariances import decomposition
from core.coefficients.sample import Sample
from core.common import checks
from core.common.errors import InputError, Unavailable
from core.inference.estimate import Estimate, check_level
from core.results.analysis import Analysis, samples_of
from core.results.items import effect_columns, pool_of
from core.results.pairing import samples
from core.results.tables import Tables, records
from core.runtime.progress import steps
from core.runtime.threads import one_blas_thread

ByLevel = Mapping[str, Mapping[str, Estimate]]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Levels(Tables):
    """The result of `core.levels`.

    Attributes
    ----------
    within, between : the `Estimate`s "alpha" and "omega" at that level
    baseline, change : the same by level, for the baseline's items and for revised − baseline; empty without one
    coefficients : all of those as a table
    clusters : how many there are, their harmonic mean size, and the sum score's intraclass correlation
    if_toggled : the change in each figure if an item were dropped, or added back
    effects : the same as `Estimate`s, by item and by a name such as "within_alpha"

    Examples
    --------
    >>> import core
    >>> pupils = core.example("lsat7").to_frame().assign(school=[row % 50 for row in range(1000)])
    >>> list(core.levels(core.analyze(pupils, cluster="school", only="alpha")).tables())
    ['coefficients', 'clusters', 'if_toggled']
    """

    coefficients: pd.DataFrame
    clusters: pd.DataFrame = None
    if_toggled: pd.DataFrame = None
    within: Mapping[str, Estimate]
    between: Mapping[str, Estimate]
    baseline: ByLevel
    change: ByLevel
    confidence_level: float
    effects: ByLevel = field(default_factory=dict)

    @property
    def estimates(self) -> ByLevel:
        return {"within": self.within, "between": self.between}

    def to_dict(self) -> dict[str, Any]:
        """As it stands under `levels` in the JSON report."""
        revision = {"baseline": self._figures(self.baseline), "change": self._figures(self.change)}
        tables = {name: records(table) for name, table in self.tables().items() if name != "coefficients"}
        return self._figures(self.estimates) | (revision if self.change else {}) | tables | {"notes": list(self.notes)}

    def _figures(self, levels: ByLevel) -> dict[str, Any]:
        return {
            level: {key: estimate.to_dict(self.confidence_level) for key, estimate in each.items()}
            for level, each in levels.items()
        }


@one_blas_thread()
def levels(analysis: Analysis, confidence_level: float = 0.95, *, toggles: bool = True) -> Levels:
    """α and ω within and between the clusters of an analysis that has them (Lai, 2021).

    *Within* is the reliability of a row's deviation from its cluster's mean: of a person's ups and downs from day to
    day, or of the differences among one class's pupils. *Between* is that of a cluster's observed mean: a person's
    average over their days, or a class's. It assumes that a cluster's rows are interchangeable. The intervals come
    from the clusters' influences, under every interval method. `toggles=False` saves a refit for each item.

    Examples
    --------
    >>> import core
    >>> people = core.Congeneric([1, 1, 1], [0.1, 0.1, 0.1]).sample(60, seed=1).to_frame()
    >>> days = core.Congeneric([0.6, 0.6, 0.6], [1, 1, 1]).sample(600, seed=2).to_frame()
    >>> diary = (days + people.to_numpy().repeat(10, axis=0)).assign(person=people.index.repeat(10))
    >>> found = core.levels(core.analyze(diary, cluster="person", only="alpha"))
    >>> round(found.within["alpha"].value, 1), round(found.between["alpha"].value, 1)
    (0.5, 0.9)
    """
    revised, baseline = samples_of(analysis)
    check_level(confidence_level)
    if not revised.options.cluster:
        raise InputError("Levels need clusters. Name their column, as in core.analyze(data, cluster='participant').")
    now = _estimates(revised)
    before = _estimates(baseline) if analysis.baseline else {}
    change = _differences(now, before)
    rows = [
        {"level": level, "coefficient": key, **estimate.to_row(confidence_level)}
        | (_revision(before[level][key], change[level][key], confidence_level) if change else {})
        for level, each in now.items()
        for key, estimate in each.items()
    ]
    clusters = _clusters(revised)
    wanted = checks.switch("toggles", toggles) and clusters is not None
    effects = _effects(analysis) if wanted else {}
    return Levels(
        coefficients=pd.DataFrame(rows),
        clusters=clusters,
        if_toggled=_if_toggled(analysis, effects, confidence_level) if wanted else None,
        effects=effects,
        within=now["within"],
        between=now["between"],
        baseline=before,
        change=change,
        confidence_level=confidence_level,
        notes=tuple(dict.fromkeys(_notes(revised, now))),
    )


def _estimates(sample: Sample) -> ByLevel:
    return {level: {key: each.on(sample) for key, each in both.items()} for level, both in LEVELS.items()}


def _differences(after: ByLevel, before: ByLevel) -> ByLevel:
    return {level: {key: after[level][key] - each for key, each in both.items()} for level, both in before.items()}


def _revision(before: Estimate, change: Estimate, confidence_level: float) -> dict[str, float]:
    row = change.to_row(confidence_level)
    return {"baseline": float(before), "change": row["estimate"], "change_low": row["low"], "change_high": row["high"]}


def _clusters(sample: Sample) -> pd.DataFrame | None:
    try:
        found = decomposition(sample)
        share = cluster_share(sample)
    except Unavailable:
        return None
    sizes = {"clusters": len(found.sizes), "rows": sample.n, "harmonic_size": 1 / found.inverse_size}
    return pd.DataFrame([sizes | {"intraclass_correlation": share}])


def _effects(analysis: Analysis) -> ByLevel:
    current, baseline = samples_of(analysis)
    pool = pool_of(analysis)
    effects = {}
    for item in steps(pool):
        scale = current.scale.with_items(current.data.in_file_order(set(current.scale.items) ^ {item}))
        known = (current, baseline)
        toggled, _ = samples(current.data, scale, baseline.scale, current.options, current.among, known, True)
        changes = _differences(_estimates(toggled), _estimates(current))
        named = {f"{level}_{key}": each for level, both in changes.items() for key, each in both.items()}
        effects[item] = {name: each.picked_from(len(pool)) for name, each in named.items()}
    return effects


def _if_toggled(analysis: Analysis, effects: ByLevel, confidence_level: float) -> pd.DataFrame:
    rows = {
        item: {"kept": item in analysis.items} | effect_columns(each, confidence_level)
        for item, each in effects.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("item")


def _notes(sample: Sample, found: ByLevel) -> Iterator[str]:
    for estimate in (each for both in found.values() for each in both.values()):
        yield from filter(None, (estimate.reason, *estimate.cautions))
    if float(found["between"]["alpha"]) < 0:
        yield "α between clusters is below 0: they differ no more than chance would make them. Read it as 0."
    if sample.options.interval == "bootstrap":
        yield "The intervals within and between clusters are cluster-robust ones; they are not bootstrapped."
