"""The write-up's sentences on people: who was read, excluded, set aside and analysed."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from core.common.phrases import counted
from core.people.careless import KINDS, flags
from core.people.selection import origin_of
from core.results.people import careless_kinds, estimates_without
from dashboard.report.apa_facts import Facts
from dashboard.words.people import in_prose
from dashboard.words.prose import Italic, Prose, Sentence, listed
from dashboard.work.confirming import is_tested

CARELESS = "careless_rows"
ROWS_LEFT_BY_READER = ("rows_chosen", "one_row_kept")  # the codes of the notices that tell of them


def sample_size(facts: Facts) -> Prose:
    """In brackets, to follow the subject of the study."""
    size = f"{facts.n:,}"
    if facts.clusters_are_people:
        size += f" observations of {counted(facts.clusters, 'respondent')}"
    elif facts.report.analysis.options.cluster:
        size += f" observations in {counted(facts.clusters, 'cluster')}"
    return (" (", Italic("N"), f" = {size})")


def flow(facts: Facts) -> Iterator[Sentence]:
    yield from (notice.statement for notice in facts.file_notices if notice.code in ROWS_LEFT_BY_READER)
    steps = [*_excluded(facts), *_set_aside(facts), *_without_answers(facts)]
    if steps:
        unit = "observation" if facts.report.analysis.options.cluster else "respondent"
        steps.append(f"{_were(facts.n)} analyzed")
        told = listed(steps, between="; ") if len(steps) > 2 else ", and ".join(steps)
        yield f"Of {counted(facts.flow.read.n, unit)}, {told}."


def _were(count: int) -> str:
    return {0: "none were", 1: "1 was"}.get(count, f"{count:,} were")


def _excluded(facts: Facts) -> Iterator[str]:
    counts = Counter[str]()
    for exclusion, count in zip(facts.flow.exclusions, facts.flow.counts, strict=True):
        counts[in_prose(exclusion.rule, facts.flow.read)] += count
    if counts:
        (first_reason, first_count), *others = counts.items()
        further = [f"{count:,} {reason}" if count else f"none {reason}" for reason, count in others]
        yield listed([f"{_were(first_count)} excluded {first_reason}", *further])


def _set_aside(facts: Facts) -> Iterator[str]:
    if facts.flow.held_out is None:
        return
    count = int(facts.flow.set_aside.sum())
    if facts.is_of_held_out:
        yield f"{_were(int(facts.flow.kept.sum()) - count)} drawn at random for exploration"
    else:
        yield f"{_were(count)} set aside at random for confirmation"


def _without_answers(facts: Facts) -> Iterator[str]:
    options = facts.report.analysis.options
    count = facts.report.data.n - facts.n
    lack = "had missing answers" if options.missing == "listwise" else "answered none of the items"
    if count:
        yield f"{count:,} {lack} or had a weight of zero" if options.people_weights else f"{count:,} {lack}"


def with_careless(facts: Facts) -> Iterator[Sentence]:
    first = facts.scales[0]
    if not any(scale.alpha_with_careless and scale.alpha_with_careless.value is not None for scale in facts.scales):
        return
    if "random" in careless_kinds(facts.flow):
        yield "Excluding respondents whose answers fit badly raises α by construction."
    if facts.has_several_scales:
        yield "Table 1 also gives α with the flagged respondents kept in."
    elif first.alpha_with_careless:
        yield f"With the flagged respondents kept in, α was {first.report.figure(first.alpha_with_careless)}."


def careless_but_kept(facts: Facts) -> Iterator[Sentence]:
    """Once for a questionnaire, as the people are the same for all its scales."""
    analyses = [scale.analysis for scale in facts.scales]
    if len(analyses) < 2 or not any(notice.code == CARELESS for each in analyses for notice in each.notices):
        return
    flow = facts.flow
    reverse = {item for each in analyses for item in each.scale.reverse}
    flagged = np.any([flags(flow.read, kind, reverse).rows for kind in KINDS], axis=0)
    count = flagged[origin_of(facts.report.data).rows_read[facts.rows]].sum()
    without = [estimates_without(each, [~flow.kept, flagged], ["alpha"])["alpha"] for each in analyses]
    changes = [abs(float(other) - float(each.alpha)) for other, each in zip(without, analyses, strict=True)]
    yield (
        f"We kept {counted(int(count), 'respondent')} whose answers were nearly all the same or looked random; without "
        f"them, α would differ by up to {facts.report.number(np.fmax.reduce(changes))}."
    )


def looks(facts: Facts) -> Iterator[Sentence]:
    """How often the held-out people were examined, which a reader needs in order to trust a test on them."""
    work = facts.report.work
    if work is None:
        return
    count = len(work.looks)
    if count:
        yield f"We examined the held-out respondents {'once' if count == 1 else f'{count} times'}."
    if work.holdout and not (is_tested(work) or any(scale.confirmation for scale in facts.scales)):
        yield "The estimates reported here have not been confirmed on the held-out respondents."
    elif work.holdout and work.holdout.late:
        yield "They were set aside after revision had begun, so the test is not fully independent."
