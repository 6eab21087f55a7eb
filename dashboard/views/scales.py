"""The table of a questionnaire's scales, with the keys that they seem to need."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import core
from core.advice.keys import reversed_instead
from core.coefficients import COEFFICIENTS
from core.results.scores import score_summary
from dashboard import markup
from dashboard.ui.layout import column
from dashboard.views.base import Computed
from dashboard.views.codebook_file import CodebookFile
from dashboard.views.containers import folded
from dashboard.views.cures import apply_cure
from dashboard.views.pages import page
from dashboard.views.scale_board import Board
from dashboard.words.prose import listed
from dashboard.words.terms import term
from dashboard.work import questionnaire, review
from dashboard.work.history import History
from dashboard.work.places import WORKBENCH


class _Row(NamedTuple):
    history: History
    analysis: core.Analysis
    summary: dict[str, float]
    notices: dict[str, core.Notice]


def _tagged(analysis: core.Analysis) -> dict[str, core.Notice]:
    """The scale's problems and cautions, each under a few words that name the coefficient if it is about one."""
    symbols = {
        notice: COEFFICIENTS[key].symbol for key, each in analysis.coefficients.items() for notice in each.notices
    }
    found = dict[str, core.Notice]()
    for notice in analysis.notices:
        if notice.severity != "note" and notice not in analysis.data.notices:
            words = notice.brief or term(notice.code).lower()
            found.setdefault(f"{symbols[notice]}: {words}" if notice in symbols else words, notice)
    return found


@page("scales", "table", "All scales")
class Scales(Computed):
    about = "scales"
    needs_results = False

    def build(self) -> Any:
        self._known: review.Analyses = {}
        key = folded("Load, paste or download a codebook", CodebookFile)
        return column(super().build(), self.adopt(Board), self.adopt(key), gap=4)

    def actions(self) -> Mapping[str, Callable[..., None]]:
        return {
            "show": self._show,
            "reverse": self._reverse,
            "total": self._total,
            "write": self._write,
            "cure": self._cure,
            "follow": self._follow,
        }

    def _show(self, name: str) -> None:
        self.state.change(self.state.work.about(name, alone=False))
        self.state.open(*WORKBENCH[:2])

    def _reverse(self, wanted: dict[str, bool]) -> None:
        state = self.state
        state.edit(
            state.work.keyed(wanted, "Reverse the suggested items"),
            f"reversing {listed(map(state.data.label, wanted), most=4)}",
        )

    def _cure(self, code: str) -> None:
        for notice in [each for each in self.state.data.notices if each.code == code][:1]:
            apply_cure(self.context, notice)

    def _total(self, _: None) -> None:
        state = self.state
        if any(history.is_total for history in state.work.scales):  # the second press of a double click
            return
        names = [history.name for history in state.work.parts_of_questionnaire]
        state.edit(questionnaire.with_total(state.work, state.data, names), "adding the total")

    def _follow(self, name: str) -> None:
        state = self.state
        state.edit(questionnaire.with_total_following(state.work, state.data, name), f"letting {name} follow")

    def _write(self, _: None) -> None:
        self.state.set(write_up=replace(self.state.work.write_up, all_scales=True))
        self.state.open("write", "text")

    def key(self) -> tuple[Any, ...]:
        return self.state.data, replace(self.state.work, active=0)

    def job(self, analysis: core.Analysis | None) -> Callable[[], Any]:
        data, work = self.key()
        known = self._known
        kept = self.state.memory

        def blocks() -> list[Any]:
            rows = [
                _Row(
                    history,
                    result,
                    score_summary(result, work.scoring.kind, work.scoring.least),
                    _tagged(result),
                )
                for history, result in review.scale_overview(data, work, known, kept)
            ]
            suggested = {
                row.history.name: {
                    item: item not in row.history.scale.reverse for item in row.analysis.suggested_reverse
                }
                for row in rows
                if row.analysis.suggested_reverse and not row.history.is_total
            }
            shown = {
                "rows": rows,
                "keys": list(dict.fromkeys(key for row in rows for key in row.analysis.headline)),
                "suggested": suggested,
                "instead": {
                    row.history.name: {
                        item: item not in row.history.scale.reverse for item in reversed_instead(row.analysis.sample)
                    }
                    for row in rows
                    if row.history.name in suggested
                },
                "wanted": {item: on for each in suggested.values() for item, on in each.items()},
                "problems": [
                    each for each in rows[0].analysis.notices if each in data.notices and each.severity != "note"
                ],
            }
            return [markup.render("scales", work=work, label=data.label, wordings=data.descriptions, **shown)]

        return blocks
