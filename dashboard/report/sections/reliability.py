"""The answer: the coefficients, what a revision did to them, and what to beware of."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

import core
from core.validity.checks import checks_of
from dashboard.report.section import Section
from dashboard.words import verdict
from dashboard.words.terms import term
from dashboard.work import review
from dashboard.work.confirming import against_target
from dashboard.work.outside import measures_in

if TYPE_CHECKING:
    from dashboard.plots.style import Figure


def coefficient_table(analysis: core.Analysis, level: float) -> pd.DataFrame:
    """Less the coefficients without a card that do not apply."""
    table = analysis.to_frame(level)
    return table[table.index.isin(analysis.headline) | table["estimate"].notna()]


class Reliability(Section):
    key = "reliability"
    title = "Reliability"
    place = 10
    has_figures = True

    def tables(self) -> Mapping[str, pd.DataFrame]:
        return {"Coefficients": coefficient_table(self.analysis, self.level).drop(columns="method")}

    def notes(self) -> Sequence[str]:
        request = self.request
        checks = checks_of(self.analysis, measures_in(request.work, request.data) if request.work else ())
        return verdict.conclusion(self.analysis, self.level, request.planned, bool(request.confirmation), checks)

    def figures(self) -> Sequence["Figure"]:
        from dashboard.plots.comparison import comparison  # plotting libraries are slow to load

        return comparison(self.analysis, self.level, self.request.planned)

    def add_to(self, report: dict[str, Any]) -> None:
        """The analysis has written these keys itself."""


class Notices(Section):
    key = "warnings"
    title = "What to know"
    place = 20
    for_each_scale = True

    def applies(self) -> bool:
        return bool(self.notes())

    def notes(self) -> Sequence[str]:
        notices = [notice for notice in self.analysis.notices if notice not in self.analysis.data.notices]
        return [f"{notice.severity.capitalize()}: {notice.sentence}" for notice in notices]

    def add_to(self, report: dict[str, Any]) -> None:
        """The analysis has written these keys itself."""


class FileNotices(Notices):
    key = "file"
    title = "How the file was read"
    place = 25
    of_questionnaire = True

    def notes(self) -> Sequence[str]:
        notices = [notice for notice in self.analysis.notices if notice in self.analysis.data.notices]
        return [f"{notice.severity.capitalize()}: {notice.sentence}" for notice in notices]


class MinimumEffects(Section):
    key = "tests"
    title = "Minimum-effect tests"
    place = 30

    def _tests(self) -> Iterator[tuple[str, str, core.Estimate, float]]:
        above = self.request.above
        loss = self.request.loss_under
        if above is not None:
            yield from (("value", key, each, above) for key, each in self.analysis.coefficients.items())
        if loss is not None:
            yield from (("change", key, each, -loss) for key, each in self.analysis.change.items())

    def applies(self) -> bool:
        return any(self._tests())

    def notes(self) -> Sequence[str]:
        subjects = {"value": "{}", "change": "the change in {}"}
        return [
            verdict.minimum_effect(each, threshold, self.level, subjects[figure].format(term(key)))
            for figure, key, each, threshold in self._tests()
            if each.value is not None
        ]

    def add_to(self, report: dict[str, Any]) -> None:
        report["minimum_effect"] = [
            {"figure": figure, "coefficient": key, "threshold": threshold, "p": each.p_above(threshold)}
            for figure, key, each, threshold in self._tests()
        ]


class Confirmation(Section):
    key = "confirmation"
    title = "Confirmation on held-out people"
    place = 40
    for_each_scale = True

    def applies(self) -> bool:
        return bool((work := self.request.work) and (work.holdout or work.looks))

    def tables(self) -> Mapping[str, pd.DataFrame]:
        found = self.request.confirmation
        return {"Held-out people": coefficient_table(found, self.level).drop(columns="method")} if found else {}

    def notes(self) -> Sequence[str]:
        work = self.request.work
        if not work:
            return ()
        found = self.request.confirmation
        notes = review.confirmation_notes(work, found)
        return [f"{notes[0]} {against_target(work, found)}", *notes[1:]] if found else notes

    def add_to(self, report: dict[str, Any]) -> None:
        if found := self.request.confirmation:
            report["confirmation"] = found.to_dict(self.level)

    def code(self) -> Iterator[str]:
        if self.request.work and self.request.work.confirmation:
            yield "confirmation = core.analyze(held_out, **scale)"
            yield f"print(confirmation.to_frame({self.level!r}).to_string())"
