"""Reliability within groups of people, and the differences between groups."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain, combinations
from typing import Any

import numpy as np
import pandas as pd

from core.advice.not_asked import not_asked
from core.coefficients.sample import Sample
from core.common.errors import InputError
from core.common.phrases import counted, quoted
from core.data.responses import Responses
from core.data.scoring import choose_people
from core.inference.estimate import check_level
from core.results.analysis import Analysis, run, samples_of
from core.results.bootstrap import bootstrapped
from core.results.resampling import pinned
from core.results.tables import Tables
from core.runtime.progress import steps

MAX_GROUPS = 30
ALL_PAIRS_UP_TO = 6


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Groups(Tables):
    """`coefficients` within each group, their `differences`, and each group's own analysis in `analyses`.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("bfi"), items=["N1", "N2", "N3"], only="alpha")
    >>> core.by_group(result, "gender").analyses["1"].n
    919
    """

    coefficients: pd.DataFrame
    differences: pd.DataFrame
    analyses: Mapping[str, Analysis]


def group_labels(data: Responses, column: str) -> np.ndarray:
    """Each person's group as text, "" for none."""
    if column in data.groups:
        return np.asarray(data.groups[column])
    if data.scores is None:
        raise InputError("Groups need each person's answers, and the data are a matrix. Load the item scores.")
    if column in data.columns:
        values = data.scores[:, data.positions([column])[0]]
        if 2 <= len(np.unique(values[~np.isnan(values)])) <= MAX_GROUPS:
            return np.array(["" if np.isnan(value) else f"{value:g}" for value in values])
    choices = f"Choose from: {', '.join(data.groups)}." if data.groups else "This file has none."
    raise InputError(f"“{column}” is not a column with 2 to {MAX_GROUPS} different values to group by. {choices}")


def by_group(analysis: Analysis, column: str, confidence_level: float = 0.95) -> Groups:
    """Repeat an analysis within each value of a column. The groups are scored on the items that all were asked.

    A difference takes the groups to be independent, unless they share values of the analysis's `cluster` column, as
    before and after do; then it is paired.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("bfi"), items=["N1", "N2", "N3"], only="alpha")
    >>> core.by_group(result, "gender").differences[["group", "minus"]].to_numpy().tolist()
    [['2', '1']]
    """
    revised, baseline = samples_of(analysis)
    labels = group_labels(revised.data, str(column))
    check_level(confidence_level)
    everyone = True if revised.among is None else revised.among
    asked = _answering(revised, baseline)
    names = sorted({str(label) for label in labels[asked.rows]} - {""}, key=_natural)
    unasked = not_asked(asked, *np.unique(labels, return_inverse=True))
    lacking = {item for items in unasked.values() for item in items}
    shared = [item for item in revised.items if item not in lacking]
    scales = [pinned(sample) for sample in (revised, baseline)]
    if len(shared) > 1:
        scales = [scale.with_items(item for item in scale.items if item not in lacking) for scale in scales]
    analyses = {
        name: bootstrapped(
            run(revised.data, scales[0], scales[1], revised.options, analysis.coefficients, (labels == name) & everyone)
        )
        for name in steps(names)
    }
    pairs = [pair for pair in combinations(names, 2) if len(names) <= ALL_PAIRS_UP_TO or pair[0] == names[0]]
    results = (analysis, *analyses.values())
    keys = [key for key in analysis.coefficients if any(each.coefficients[key].value is not None for each in results)]
    within = [
        {"coefficient": key, "group": name, "n": result.n, **result.coefficients[key].to_row(confidence_level)}
        for key in keys
        for name, result in analyses.items()
    ]
    between = [
        {"coefficient": key, "group": second, "minus": first}
        | (analyses[second].coefficients[key] - analyses[first].coefficients[key]).to_row(confidence_level)
        for key in keys
        for first, second in (pairs if len(shared) > 1 or not unasked else ())
    ]
    notes = [
        f"Group {name}: {text}"
        for name, result in analyses.items()
        for text in dict.fromkeys(
            chain(*((each.reason, *each.cautions) for each in map(result.coefficients.__getitem__, keys)))
        )
        if text
    ]
    for name, result in analyses.items():
        aside = [item for item in result.items if item in revised.items and item not in result.sample.items]
        if aside := [item for item in aside if item not in lacking]:
            names_aside = quoted(map(revised.data.label, aside))
            notes.append(
                f"Group {name} has another scale than the rest: no two of its answers to {names_aside} differ."
            )
    notes += [
        f"Group {name} was not asked {quoted(map(revised.data.label, items))}." for name, items in unasked.items()
    ]
    if unasked and len(shared) > 1:
        notes.append(f"So every group is scored on the {len(shared)} items that all were asked.")
    elif unasked:
        notes.append("The groups share too few items to be compared, so each is scored on its own.")
    notes += _overlap(revised, labels, str(column))
    if not keys:
        notes.append("No coefficient can be estimated for this scale, so there is nothing to compare.")
    if ungrouped := int((labels[revised.rows] == "").sum()):
        notes.append(f"{ungrouped:,} people have no value of “{column}” and are in no group.")
    if "l4" in keys:
        notes.append("L4 runs higher in smaller groups, so its difference is fair only between groups of like size.")
    return Groups(
        coefficients=pd.DataFrame(within), differences=pd.DataFrame(between), analyses=analyses, notes=tuple(notes)
    )


def _answering(revised: Sample, baseline: Sample) -> Sample:
    """Both scales' items and everyone with an answer: listwise deletion would hide a group that lacks an item."""
    data = revised.data
    scale = revised.scale.with_items(data.in_file_order(revised.scale.items + baseline.scale.items))
    rows = choose_people(data, scale.items, "available", revised.among)
    return Sample(data, scale, revised.options, rows, revised.among)


def _overlap(sample: Sample, labels: np.ndarray, column: str) -> list[str]:
    """Whether the differences are paired, or should be."""
    cluster = sample.options.cluster
    rows = sample.rows[labels[sample.rows] != ""]
    for name in [cluster] if cluster else [each for each in sample.data.identifiers if each != column]:
        people = pd.DataFrame({"who": sample.data.texts(name)[rows], "group": labels[rows]}).drop_duplicates()
        if count := people["who"][people["who"].duplicated() & (people["who"] != "")].nunique():
            found = f"More than one group has rows for {counted(count, 'value')} of “{name}”"
            if cluster:
                return [f"{found}, so the differences are paired."]
            return [
                f"{found}, but the differences take the groups to be different people. If they are the same people, "
                f"choose “{name}” as the cluster to pair them."
            ]
    return []


def _natural(name: str) -> tuple[Any, ...]:
    try:
        return (0, float(name), name)
    except ValueError:
        return (1, 0, name)
