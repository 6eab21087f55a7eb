"""The steps of a revision, short forms, and groups."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

import core
from core.results.tables import records
from dashboard.report.section import Section
from dashboard.words.terms import term
from dashboard.work import review
from dashboard.work.history import History

if TYPE_CHECKING:
    from dashboard.plots.style import Figure


class Steps(Section):
    key, title, place = "work", "History", 70
    has_figures = for_each_scale = True

    @property
    def essential(self) -> bool:  # type: ignore[override]
        """Whoever wrote down a reason wants it read."""
        return any(step.reason for step in self._history.steps)

    @property
    def _history(self) -> History:
        assert self.request.work
        return self.request.work.history

    def applies(self) -> bool:
        return bool(self.request.work) and (len(self._history.steps) > 1 or self.essential)

    def compute(self) -> pd.DataFrame:
        return review.step_values(self.analysis.data, self._history, self.analysis.options, self.analysis.headline)

    def tables(self) -> Mapping[str, pd.DataFrame]:
        history = self._history
        marks = {history.pinned: "baseline", history.position: "current"}
        about = [
            (each.action, each.name, len(each.scale.items), marks.get(i, "")) for i, each in enumerate(history.steps)
        ]
        return {
            "History": pd.DataFrame(about, self.result.index, ["action", "name", "length", "role"]).join(self.result)
        }

    def notes(self) -> Sequence[str]:
        reasons = [
            f"Step {number} ({step.action}): {step.reason}"
            for number, step in enumerate(self._history.steps, 1)
            if step.reason
        ]
        return list(filter(None, [*reasons, self._history.baseline_note]))

    def figures(self) -> Sequence["Figure"]:
        from dashboard.plots.revising import history  # plotting libraries are slow to load

        return history(self.result)

    def add_to(self, report: dict[str, Any]) -> None:
        reasons = [step.reason for step in self._history.steps]
        report["history"] = records(self.tables()["History"].assign(reason=reasons))


class ShortForms(Section):
    key, title, place = "short_forms", "Short forms", 80
    has_figures = True

    def applies(self) -> bool:
        return self.request.short_forms is not None

    def compute(self) -> core.ShortForms | None:
        return self.request.short_forms

    @property
    def heading(self) -> str:
        return f"Short forms by {term(self.result.coefficient)}"

    def add_to(self, report: dict[str, Any]) -> None:
        report["short_forms"] = self.result.to_dict()
        report["warnings"] += self.result.notes


class Groups(Section):
    key, title, place = "groups", "Groups", 90
    has_figures = True

    def applies(self) -> bool:
        return bool(self.request.group)

    def compute(self) -> core.Groups:
        return core.by_group(self.analysis, self.request.group or "", self.level)

    def add_to(self, report: dict[str, Any]) -> None:
        if not isinstance(self.result, core.Groups):
            return
        results = {name: result.to_dict(self.level) for name, result in self.result.analyses.items()}
        wanted = ("n", "coefficients", "baseline", "change", "warnings", "notices")
        report["groups"] = {name: {k: v for k, v in each.items() if k in wanted} for name, each in results.items()}
        report["group_differences"] = records(self.result.differences)

    def code(self) -> Iterator[str]:
        yield f"print(core.by_group(result, {self.request.group!r}, {self.level!r}))"
