"""The steps of a revision, and any two of them compared."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import param

import core
from dashboard import markup
from dashboard.plots import revising
from dashboard.plots.comparison import comparison
from dashboard.report.sections.reliability import coefficient_table
from dashboard.ui.layout import column
from dashboard.views.base import Computed
from dashboard.views.containers import folded
from dashboard.views.pages import page
from dashboard.words.verdict import conclusion
from dashboard.work import review


class Versions(Computed):
    about = "versions"

    start = param.Integer(label="From")
    end = param.Integer(label="To")

    def controls(self) -> list[Any]:
        self._picked_for: str | None = None  # the scale whose steps the user chose
        fields = [
            self.field(
                name, choices=self._steps, read=partial(self._step, name), write=partial(self._pick, name), width=290
            )
            for name in ("start", "end")
        ]
        return [self.form(*fields)]

    def _steps(self) -> dict[str, int]:
        history = self.state.history
        return {history.title(index): index for index in range(len(history.steps))}

    def _step(self, name: str) -> int:
        """The baseline and the current step, until the user chooses others."""
        history = self.state.history
        if self._picked_for != history.name or max(self.start, self.end) >= len(history.steps):
            self.param.update(start=history.pinned, end=history.position)
        return getattr(self, name)

    def _pick(self, name: str, index: int) -> None:
        self._picked_for = self.state.history.name
        setattr(self, name, index)

    def key(self) -> tuple[Any, ...]:
        steps = self.state.history.steps
        return self.state.data, steps[self.end].scale, steps[self.start].scale, self.state.work

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        data, scale, baseline, work = self.key()

        def blocks() -> list[Any]:
            if scale == baseline:
                return [markup.part("notes", ["These two are the same scale. Revise it, or choose another step."])]
            result = review.compare(data, scale, baseline, work)
            finding = " ".join(conclusion(result, work.level, work.history.planned))
            return comparison_blocks(result, work.level, finding, work.history.planned)

        return blocks


def comparison_blocks(result: core.Analysis, level: float, finding: str, planned: bool = True) -> list[Any]:
    """A revision counts as `planned` on people who had no part in choosing it."""
    table = markup.table(coefficient_table(result, level).drop(columns="method"), f"On {result.n:,} people", level)
    notes = markup.part("notes", [notice.text for notice in result.notices if notice.severity != "note"])
    return [markup.part("finding", finding) + table + notes, comparison(result, level, planned)]


@page("revise", "history", "History")
class Steps(Computed):
    about = "history"

    def build(self) -> Any:
        return column(super().build(), self.adopt(folded("Compare any two steps", Versions, "versions")))

    def actions(self) -> Mapping[str, Callable[..., None]]:
        state = self.state
        self._known: tuple[Any, review.Known] = (None, {})
        return {
            "go": lambda index: state.revise(state.history.at(index)),
            "pin": lambda index: state.revise(state.history.pinning(index)),
            "name": lambda index, name: state.revise(state.history.naming(index, name)),
            "reason": lambda index, reason: state.revise(state.history.explaining(index, reason)),
        }

    def key(self) -> tuple[Any, ...]:
        return self.state.data, self.state.work.options, self.state.question.keys, self.state.history

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        data, options, keys, history = self.key()
        if self._known[0] != (data, options, keys):
            self._known = ((data, options, keys), {})
        known = self._known[1]

        def blocks() -> list[Any]:
            values = review.step_values(data, history, options, keys, known)
            return [
                revising.history(values) if len(values) > 1 else [],
                markup.render("history", history=history, values=values),
            ]

        return blocks
