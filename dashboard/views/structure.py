"""How many factors the items have, which items each one takes, and the scales that follow."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import core
from core.advice import scale_notices
from core.common.phrases import counted
from core.data.scale import MOST_FACTORS
from core.factors.extraction import most_factors
from core.results.structure import Replication, Structure, structure
from dashboard import markup
from dashboard.plots import structure as plots
from dashboard.plots.style import Figure
from dashboard.ui.layout import Blocks, column, row
from dashboard.views.base import Computed
from dashboard.views.pages import page
from dashboard.words.explanations import Explanation
from dashboard.words.structure import adequacy, opinions, wording
from dashboard.work import confirming, factors, review
from dashboard.work.places import QUESTIONNAIRE
from dashboard.work.work import WHOLE_FILE

ABOUT = Explanation(
    "Items that correlate form a factor. A loading is how closely an item follows one: .30 is weak, .70 strong, "
    "negative the other way round.",
    (
        "Maximum likelihood factor analysis of the correlations, rotated by direct oblimin from ten starts.",
        "An item is placed on the factor of its largest loading if that is at least .30, and .10 above the next.",
        "Where the two rules disagree, we start from the larger number if each factor then has two placed items.",
        "The data cannot tell which end of a trait you mean. Read the wordings, and turn a factor round if need be.",
    ),
    "Horn (1965); Velicer (1976); Jöreskog (1967); Jennrich and Sampson (1966); Schmid and Leiman (1957).",
)


class _Outcome(NamedTuple):
    key: tuple[Any, ...]
    found: Structure
    tested: Replication | None
    figures: list[Figure]


@page("scales", "structure", "Structure")
class FindingStructure(Computed):
    about = ABOUT

    def build(self) -> Any:
        layout = super().build()
        actions = self.guarded(self.actions())
        self._outcome: _Outcome | None = None
        self._included: dict[str, int] = {}  # the factor that the user chose for an unclear item
        self._turned: set[int] = set()  # the factors that are to point the other way
        self._head, self._table, self._plots = (Blocks(actions) for _ in range(3))
        sides = column(self._table.layout, flex="3 1 520px"), column(self._plots.layout, flex="2 1 340px")
        self.body.layout.objects = [self._head.layout, row(*sides, align="flex-start", gap="0 20px")]
        return layout

    def actions(self) -> Mapping[str, Callable[..., None]]:
        return {
            "count": lambda _, count: self._choose(int(count)),
            "choose": self._choose,
            "place": self._place,
            "turn": self._turn,
            "make": self._make,
            "omega": self._use_for_omega,
            "test": self._test,
            "set_aside": self._set_aside,
            "whole": lambda _: self.state.change(replace(self.state.work.about(WHOLE_FILE, False), factors=None)),
        }

    @property
    def _found(self) -> Structure:
        """What is on the page, which can be clicked until its successor is ready."""
        if not (self._outcome and self.state.is_current and self._outcome.key == self.key()):
            raise core.InputError("Those factors were out of date, so nothing was changed. Try it again.")
        return self._outcome.found

    def _choose(self, count: int) -> None:
        state = self.state
        if state.history.scale.factors:  # ω is from the factors shown, so it follows
            state.rescore(f"ω from {counted(count, 'factor')}", factors=count)
        else:
            state.set(factors=count)

    def _place(self, item: str, factor: str) -> None:
        if item in self._found.unclear:
            self._included[item] = int(factor)
            self._write()

    def _turn(self, choice: list[Any]) -> None:
        factor, is_turned = choice
        if factor in range(self._found.factors or 0):
            self._turned = self._turned | {factor} if is_turned else self._turned - {factor}
            self._write()

    def _make(self, _: None) -> None:
        state = self.state
        work = factors.with_factors_as_scales(state.work, state.data, self._found, self._included, self._turned)
        state.open(*QUESTIONNAIRE[:2])
        state.edit(work, "making scales of the factors")

    def _use_for_omega(self, count: int, wanted: bool) -> None:
        self.state.set(factors=count)
        self.state.rescore(f"ω from {counted(count if wanted else 1, 'factor')}", factors=count if wanted else None)

    def _set_aside(self, _: None) -> None:
        if not self.state.work.holdout:
            self.state.change(confirming.setting_aside(self.state.work))

    def _test(self, _: None) -> None:
        work = self.state.work
        look = factors.look_at(work, work.history, self._found.factors)
        if look and look not in work.looks:
            self.state.set(looks=(*work.looks, look))

    def key(self) -> tuple[Any, ...]:
        work = self.state.work
        return *super().key(), work.factors, work.holdout, work.looks, work.scales

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        key = self.key()
        work = self.state.work
        held_out = self.state.held_out
        label = self.state.data.label

        def outcome() -> _Outcome:
            found = structure(analysis, None if analysis.scale.factors else work.factors)
            is_tested = factors.look_at(work, work.history, found.factors) in work.looks
            figures = [] if found.eigenvalues.empty else [plots.scree(found)]
            figures += [plots.sorted_correlations(found, label)] if found.factors else []
            tested = found.tested_on(held_out, work.level) if held_out and is_tested else None
            return _Outcome(key, found, tested, figures)

        return outcome

    def present(self, outcome: Any) -> None:
        if self._outcome and self._outcome.found.groups != outcome.found.groups:
            self._included = {}  # the factors' numbers no longer mean what they did
            self._turned = set()
        if self._outcome and self._outcome.found.sample.scale != outcome.found.sample.scale:
            self._turned = set()  # nor need they point the way that they did
        self._outcome = outcome
        self._write()
        self._plots.show([[figure] for figure in outcome.figures])

    def _write(self) -> None:
        """All but the plots, which a choice about an unclear item does not change."""
        assert self._outcome
        _, found, tested, _ = self._outcome
        work = self.state.work
        data = self.state.data
        homes = factors.homes(work, found, self._included)
        names = factors.scale_names(work, found)
        scales = factors.scales_of(work, found, self._included)
        scored = {item: homes[item] for items in scales.values() for item in items}
        shown = {"found": found, "work": work, "label": data.label, "names": names, "homes": homes}
        head = markup.render(
            "structure",
            opinions=opinions(found) if found.opinions else "",
            count=found.factors or work.history.scale.factors or work.factors,
            most=min(most_factors(len(found.sample.items)), MOST_FACTORS),
            scales=scales,
            reverse=data.in_file_order(factors.keys(found, scored, self._turned)),
            replaced=[
                each.name
                for each in work.parts_of_questionnaire
                if not set(each.pool).isdisjoint(scored)
                and (each.name in scales or not each.is_revised)
                and set(each.pool) != set(scales.get(each.name, ()))
            ],
            whole=next((each for each in work.scales if each.name == WHOLE_FILE and each is not work.history), None),
            tested=tested,
            notices=scale_notices(found.sample),
            **shown,
        )
        if tested:
            table = tested.replication.rename(index=dict(zip(tested.replication.index, names, strict=False)))
            head += markup.table(table, markup.term("replication"), work.level)
            head += markup.part("notes", [*tested.notes, *review.confirmation_notes(work, None)])
        self._head.show([head])
        self._table.show([self._loadings(found, homes, shown)] if found.factors else [])

    def _loadings(self, found: Structure, homes: Mapping[str, int], shown: Mapping[str, Any]) -> Any:
        signs = [-1 if factor in self._turned else 1 for factor in range(found.factors or 0)]
        return markup.render(
            "loadings",
            signs=signs,
            reverse=factors.keys(found, homes, self._turned),
            wording=partial(wording, self.state.data),
            adequacy=adequacy(found),
            **shown,
        )
