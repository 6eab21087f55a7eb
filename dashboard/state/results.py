"""From the work to the figures on the screen."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd

import core
from core.common.errors import Cancelled
from core.data.scale import Options, Scale
from core.results.analysis import run, samples_of
from core.results.bootstrap import finished, pending
from core.results.items import alpha_effects, item_statistics
from core.results.pairing import samples
from core.validity.checks import RETEST, Check, checks_of, key_of
from core.validity.correlations import Measure
from core.validity.outside import baseline_correlation
from core.validity.waves import occasions_behind
from dashboard.state.memory import Memory
from dashboard.work.outside import measures_in
from dashboard.work.work import Work


class Question(NamedTuple):
    """All that the figures depend on. Whatever else changes in the work needs no new fit."""

    data: core.Responses
    scale: Scale
    baseline: Scale
    options: Options
    pool: tuple[str, ...]
    keys: tuple[str, ...]  # of the coefficients with a card
    measures: tuple[Measure, ...] = ()  # the outside ones, which have a card too

    @classmethod
    def of(cls, work: Work, data: core.Responses) -> "Question":
        history = work.history
        keys = work.coefficients_for(history.scale)
        return cls(data, history.scale, history.baseline, work.options, history.pool, keys, measures_in(work, data))

    @property
    def check_names(self) -> dict[str, str]:
        """The cards that are no coefficient's, by key: an outside measure's name, or nothing for the retest."""
        names = {key_of(measure): measure.name for measure in self.measures}
        return names | ({RETEST: ""} if occasions_behind(self.data) else {})

    def with_toggled(self, item: str) -> "Question":
        return self._replace(scale=self.scale.with_items(self.data.in_file_order(set(self.scale.items) ^ {item})))

    @property
    def of_sample(self) -> Hashable:
        """The part that the revised scale's fits depend on."""
        return self.data, self.scale, self.baseline, self.options


@dataclass(frozen=True, eq=False)
class Results:
    question: Question
    analysis: core.Analysis
    statistics: pd.DataFrame
    final: bool  # False while the bootstrap, or L4's longer search, is still to come
    checks: tuple[Check, ...] = ()
    with_baseline: core.Estimate | None = None
    # The if-toggled changes so far, by item and coefficient. They grow, by the work of anyone who has these results.
    effects: dict[str, Mapping[str, core.Estimate]] = field(default_factory=dict)

    @property
    def halves(self) -> list[list[str]]:
        """Of the split behind L4, if that has a card."""
        return self.analysis.coefficients.get("l4", core.Estimate()).details.get("halves", [])

    def lacking(self, keys: Iterable[str], item: str) -> list[str]:
        return [key for key in keys if key not in self.effects.get(item, ())]

    def note(self, item: str, changes: Mapping[str, core.Estimate]) -> None:
        """Without the influences, which for all items would take several times the room of the data."""
        self.effects[item] = {
            **self.effects.get(item, {}),
            **{key: replace(change, influence=None) for key, change in changes.items()},
        }


def answer(question: Question, previous: Results | None = None, kept: Memory | None = None) -> Results:
    """Everything that the cards, the notices and the item list show, so that drawing them computes nothing."""
    kept = Memory() if kept is None else kept
    if results := kept.recall(question):
        return results
    data, scale, baseline, options, pool, keys, measures = question
    places = [each.of_sample for each in (question, question._replace(scale=baseline))]
    known = [*(samples_of(previous.analysis) if previous else ()), *filter(None, map(kept.recall, places))]
    pair = samples(data, scale, baseline, options, known=known)
    try:
        lender = core.Analysis(pair[0], {}, core.Analysis(pair[1], {}))
        analysis = run(data, scale, baseline, options, keys, previous=lender, hurry=True)
        analysis.change, analysis.notices  # noqa: B018
        results = Results(
            question,
            analysis,
            item_statistics(analysis, pool),
            final=not pending(analysis),
            checks=checks_of(analysis, measures),
            with_baseline=baseline_correlation(analysis) if analysis.baseline else None,
        )
        for item, change in alpha_effects(analysis, len(pool)).items():
            results.note(item, {"alpha": change})
    except Cancelled:
        for place, sample in zip(places, pair, strict=True):  # the fits so far serve the next attempt
            kept.keep(place, sample)
        raise
    kept.forget(places[0])  # the preview, whose fits the results now hold
    _keep(results, kept)
    return results


def finish(results: Results, kept: Memory) -> Results:
    """With the slow steps that follow the cards."""
    known = results if results.final else kept.recall(results.question)
    if known and known.final:
        return known
    analysis = finished(results.analysis)
    analysis.change, analysis.notices  # noqa: B018
    results = replace(results, analysis=analysis, final=True)
    _keep(results, kept)
    return results


def _keep(results: Results, kept: Memory) -> None:
    """Many results have one baseline, so it is counted once. It comes last, to outlast them."""
    question = results.question
    baseline = samples_of(results.analysis)[1]
    kept.keep(question, results, besides=baseline)
    kept.keep(question._replace(scale=question.baseline).of_sample, baseline)
