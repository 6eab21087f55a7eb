"""Figures that span the work: its steps, its scales, and its test on held-out people."""

from collections.abc import Hashable, MutableMapping
from contextlib import suppress
from typing import Any, Protocol

import pandas as pd

import core
from core.coefficients import COEFFICIENTS
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.phrases import counted
from core.data.scale import Options, Scale
from core.results.analysis import run
from core.results.bootstrap import bootstrapped
from core.results.pairing import samples
from core.runtime.progress import steps
from core.validity.checks import checks_of
from dashboard.words import verdict
from dashboard.work.history import History
from dashboard.work.outside import measures_in
from dashboard.work.work import Work

Analyses = MutableMapping[tuple[Any, ...], core.Analysis]
Known = MutableMapping[tuple[Scale, Scale], dict[str, float]]


class Kept(Protocol):
    """A visitor's `Memory`."""

    def recall(self, key: Hashable) -> Any: ...

    def keep(self, key: Hashable, value: Any) -> int: ...


def compare(data: core.Responses, scale: Scale, baseline: Scale, work: Work) -> core.Analysis:
    return bootstrapped(run(data, scale, baseline, work.options, work.coefficients_for(scale)))


def step_values(
    data: core.Responses, history: History, options: Options, keys: tuple[str, ...], known: Known | None = None
) -> pd.DataFrame:
    """What the cards show at each step, numbered from 1. `known` keeps the figures for the next call."""
    known = {} if known is None else known
    fitted = list[Sample]()
    pairs = [(step.scale, history.baseline_for(step.scale)) for step in history.steps]
    for pair in steps([pair for pair in dict.fromkeys(pairs) if pair not in known]):
        sample, baseline = samples(data, *pair, options, known=fitted, preview=True)
        fitted = [baseline]
        values = {}
        for key in keys:
            with suppress(Unavailable):
                values[key] = COEFFICIENTS[key].value(sample)
        known[pair] = values
    index = pd.RangeIndex(1, len(pairs) + 1, name="step")
    return pd.DataFrame([known[pair] for pair in pairs], index=index, columns=list(keys), dtype=float)


def scale_overview(
    data: core.Responses, work: Work, known: Analyses | None = None, kept: Kept | None = None
) -> list[tuple[History, core.Analysis]]:
    """`known` keeps the analyses for the next call. `kept` may have older ones, and a class's of an example."""
    known = {} if known is None else known
    asked = [(data, each.scale, each.baseline, work.options, work.cards) for each in work.listed]

    def analysis(question: tuple[Any, ...]) -> core.Analysis:
        found = known.get(question) or (kept and kept.recall(question))
        if not found:
            found = compare(data, question[1], question[2], work)
            if kept:
                kept.keep(question, found)
        return found

    found = [analysis(question) for question in steps(asked)]
    known.clear()
    known.update(zip(asked, found, strict=True))
    return list(zip(work.listed, found, strict=True))


def confirmation(work: Work, held_out: core.Responses | None) -> core.Analysis | None:
    """The revision on the held-out people, but only if the user has chosen to look, and the look was counted."""
    look = work.confirmation
    return compare(held_out, look.scale, look.baseline, work) if look and held_out else None


def confirmation_notes(work: Work, result: core.Analysis | None) -> tuple[str, ...]:
    notes = []
    if result:
        checks = checks_of(result, measures_in(work, result.data))
        found = (
            " ".join(verdict.conclusion(result, work.level, planned=True, checks=checks))
            or "The scale is the baseline, so there is no change to test."
        )
        notes.append(f"On {counted(result.n, 'held-out person', 'held-out people')}: {found}")
    if len(work.looks) > 1:
        notes.append(
            f"The held-out people have been looked at {len(work.looks)} times. Each further look makes them part "
            "of the "
            "exploration, so report this number."
        )
    elif work.looks or work.holdout:
        notes.append(f"Looks at the held-out people so far: {len(work.looks)}.")
    if work.holdout and work.holdout.late:
        notes.append(
            "These people were set aside after revising had begun on everyone, so the test is not fully independent."
        )
    return tuple(notes)
