"""Several studies under one codebook. Each is work of its own, so its workbench shows the table's very figures."""

from collections.abc import Mapping
from typing import NamedTuple

import core
from core.results.studies import Studies, compare_studies
from core.runtime.progress import steps
from dashboard.work import review
from dashboard.work.dataset import Dataset
from dashboard.work.work import Work

SAVED_WORK = "It is saved work, which has scales of its own. Give its data file instead."


class Study(NamedTuple):
    dataset: Dataset
    work: Work


def compared(
    studies: Mapping[str, Study], failed: Mapping[str, str], known: dict[str, review.Analyses] | None = None
) -> Studies:
    """The studies share their settings. `known` keeps each one's analyses for the next call."""
    known = {} if known is None else known
    failed = dict(failed)
    analyses = {}
    for name, (dataset, work) in steps(list(studies.items())):
        try:
            people = work.parts(dataset.responses)[0]
            found = review.scale_overview(people, work, known.setdefault(name, {}))
        except core.InputError as error:
            failed[name] = str(error)
        else:
            analyses[name] = {history.name: analysis for history, analysis in found}
    if not studies:
        return compare_studies({}, failed)
    work = next(iter(studies.values())).work
    return compare_studies(analyses, failed, work.level, work.scoring.kind, work.scoring.least)
