"""A scale's correlations with outside measures and with its own baseline."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from core.common import checks
from core.common.checks import Names
from core.common.errors import InputError, Unavailable
from core.common.phrases import counted
from core.data.responses import Responses
from core.data.scale import Scale
from core.inference.estimate import Estimate, check_level
from core.results.analysis import Analysis, sample_of, samples_of
from core.results.tables import Tables
from core.runtime.threads import one_blas_thread
from core.validity.correlations import Measure, between_forms
from core.validity.estimates import compared

Measures = Names | Mapping[str, Names | Scale | Analysis] | Iterable[Measure]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Against(Tables):
    """The table `outside`, and by each measure's name the estimates `r` and, after a revision, `baseline` and `change`.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("bfi"), items=["N1", "N2", "N3", "N4", "N5"], drop="N5", only="alpha")
    >>> round(float(core.against(result, "age").change["age"]), 3)
    0.012
    """

    outside: pd.DataFrame
    r: Mapping[str, Estimate]
    baseline: Mapping[str, Estimate]
    change: Mapping[str, Estimate]
    level: float = 0.95

    def to_dict(self) -> dict[str, Any]:
        found = {}
        for name, r in self.r.items():
            found[name] = {"n": r.details.get("n", 0), "r": r.to_dict(self.level)}
            if name in self.change:
                found[name]["baseline"] = self.baseline[name].to_dict(self.level)
                found[name]["change"] = self.change[name].to_dict(self.level)
        return found


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class WithBaseline(Tables):
    """The estimates `r` and `corrected`, and both in the table `with_baseline`.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("mathexam"), drop="quad", only="alpha")
    >>> found = core.with_baseline(result)
    >>> float(found.corrected) < float(found.r)
    True
    """

    with_baseline: pd.DataFrame
    r: Estimate
    corrected: Estimate
    level: float = 0.95

    def to_dict(self) -> dict[str, Any]:
        return {"r": self.r.to_dict(self.level), "corrected": self.corrected.to_dict(self.level)}


@one_blas_thread()
def against(analysis: Analysis, measures: Measures, confidence_level: float = 0.95) -> Against:
    """The correlation of the scale's sum with each outside measure, and how the revision changed it.

    `measures` are columns of numbers. For another scale of the file, give a dictionary from its name to its analysis,
    or to its items if they are keyed as in this analysis. Each r uses the people who have that measure, and a change
    is paired on them.

    Examples
    --------
    >>> import core
    >>> data = core.example("bfi")
    >>> result = core.analyze(data, items=["N1", "N2", "N3", "N4", "N5"], only="alpha")
    >>> outgoing = core.analyze(data, items=["E1", "E2", "E3", "E4", "E5"], reverse=["E1", "E2"], only="alpha")
    >>> found = core.against(result, {"age": "age", "Extraversion": outgoing})
    >>> found.to_frame()["estimate"].round(2).tolist()
    [-0.12, -0.22]
    """
    chosen = measures_of(analysis, measures)
    check_level(confidence_level)
    found = {measure.name: compared(analysis, measure.on) for measure in chosen}
    rows = [
        {"measure": name, "n": each.estimate.details.get("n", 0), **each.to_row(confidence_level)}
        for name, each in found.items()
    ]
    notes = [f"{name}: {each.estimate.reason}" for name, each in found.items() if each.estimate.reason]
    notes += filter(None, (overlap(analysis, measure) for measure in chosen))
    return Against(
        outside=pd.DataFrame(rows).set_index("measure") if rows else pd.DataFrame(),
        r={name: each.estimate for name, each in found.items()},
        baseline={name: each.baseline for name, each in found.items() if each.baseline},
        change={name: each.change for name, each in found.items() if each.change},
        level=confidence_level,
        notes=tuple(notes),
    )


def overlap(analysis: Analysis, measure: Measure) -> str:
    """A caution if the measure is not wholly outside the scale; else nothing."""
    revised, baseline = samples_of(analysis)
    shared = {*revised.scale.items, *baseline.scale.items}.intersection(measure.scale.items)
    if not shared:
        return ""
    return f"“{measure.name}” and the scale have {counted(len(shared), 'item')} in common, which inflates r."


def measures_of(analysis: Analysis, measures: Measures) -> tuple[Measure, ...]:
    sample = sample_of(analysis)
    if isinstance(measures, Mapping):
        return tuple(_measure(sample.data, sample.scale, str(name), each) for name, each in measures.items())
    given = [measures] if isinstance(measures, str | int) else checks.listed("The outside measures", measures)
    return tuple(
        each if isinstance(each, Measure) else column_measure(sample.data, str(each)) for each in dict.fromkeys(given)
    )


def column_measure(data: Responses, name: str) -> Measure:
    """A column counts as it stands in the file, even if a scale reverses it."""
    column = data.column(name)
    if column not in data.columns:
        raise InputError(f"“{name}” holds text, and an outside measure needs numbers. Compare its groups instead.")
    return Measure(name, Scale(items=(column,)))


def _measure(data: Responses, keys: Scale, name: str, given: Names | Scale | Analysis) -> Measure:
    if isinstance(given, str):
        return Measure(name, column_measure(data, given).scale)
    if isinstance(given, Analysis) and given.data.fingerprint != data.fingerprint:
        raise InputError(f"“{name}” was analysed on other data. Read the data once, and use it for both scales.")
    if isinstance(given, Analysis | Scale):
        scale = given.scale if isinstance(given, Analysis) else given
    else:
        scale = Scale(items=tuple(checks.names("A scale's items", given)), reverse=keys.reverse, answers=keys.answers)
    if not scale.items:
        raise InputError(f"“{name}” has no items. Give it at least one.")
    return Measure(name, scale.with_items(dict.fromkeys(map(data.resolve, scale.items))))


@one_blas_thread()
def with_baseline(analysis: Analysis, confidence_level: float = 0.95) -> WithBaseline:
    """How closely the revised sum follows the baseline's.

    `r` is their correlation. It is flattered by the items that both have, whose error counts in both; `corrected`
    takes that out, and so estimates the correlation if the two forms were answered separately.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("bfi"), items=["N1", "N2", "N3", "N4", "N5"], drop="N5", only="alpha")
    >>> round(float(core.with_baseline(result).r), 2)
    0.97
    """
    sample_of(analysis)
    check_level(confidence_level)
    if not analysis.baseline:
        raise InputError("There is no revision to compare with the baseline. Drop or add an item first.")
    r = baseline_correlation(analysis)
    corrected = baseline_correlation(analysis, corrected=True)
    rows = {"r_with_baseline": r.to_row(confidence_level), "r_corrected": corrected.to_row(confidence_level)}
    return WithBaseline(
        with_baseline=pd.DataFrame.from_dict(rows, orient="index").rename_axis("figure"),
        r=r,
        corrected=corrected,
        level=confidence_level,
        notes=tuple(dict.fromkeys(filter(None, [r.reason, corrected.reason]))),
    )


def baseline_correlation(analysis: Analysis, corrected: bool = False) -> Estimate:
    try:
        return between_forms(*samples_of(analysis), corrected)
    except Unavailable as error:
        return Estimate(reason=str(error))
