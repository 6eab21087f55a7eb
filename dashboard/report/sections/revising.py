"""The steps of a revision, short forms, and groups."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

import core
from core.coefficients import COEFFICIENTS
from core.results.tables import records
from core.shortening.choosing import FULL
from dashboard.report.section import Section
from dashboard.words.terms import term
from dashboard.work import review
from dashboard.work.history import History

if TYPE_CHECKING:
    from dashboard.plots.style import Figure


class Steps(Section):
    key = "work"
    title = "History"
    place = 70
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
    key = "short_forms"
    title = "Short forms"
    place = 80
    has_figures = True

    def applies(self) -> bool:
        return self.request.short_forms is not None

    def compute(self) -> core.ShortForms | None:
        return self.request.short_forms

    @property
    def heading(self) -> str:
        key = self.result.coefficient
        return f"Short forms by {'their correlation with the full form' if key == FULL else term(key)}"

    def tables(self) -> Mapping[str, pd.DataFrame]:
        data = self.request.data
        used = data.in_file_order(item for items in self.result.forms["items"] for item in items)
        wordings = {item: data.descriptions[item] for item in used if item in data.descriptions}
        tables = dict(super().tables())
        if wordings:
            tables["The items' wordings"] = pd.DataFrame(wordings.items(), columns=["item", "wording"])
        return tables

    def add_to(self, report: dict[str, Any]) -> None:
        report["short_forms"] = self.result.to_dict()
        report["warnings"] += self.result.notes

    def sentences(self) -> Iterator[str]:
        """Only if the scale is one of these forms: how it was chosen is then part of the method."""
        forms = self.result.forms
        items = self.analysis.items
        key = self.result.coefficient
        if not self.analysis.baseline or len(items) not in forms.index:
            return
        form = forms.loc[len(items)]
        if tuple(form["items"]) != items:
            return
        criterion = "correlation with the full form" if key == FULL else COEFFICIENTS[key].name
        among = f"Of all sets of {len(items)} items" if form["proven"] else "In a stepwise search"
        if self.result.keep or self.result.exclude:
            among += f", with {len(self.result.keep)} locked in and {len(self.result.exclude)} locked out"
        checked = ""
        if pd.notna(form["validated"]):
            checked = f" ({self.request.number(form['validated'])} under five-fold cross-validation of the search)"
        yield f"{among}, the retained items had the highest {criterion}{checked}."

    def code(self) -> Iterator[str]:
        found = self.result
        given = {"keep": list(found.keep), "exclude": list(found.exclude)}
        keywords = [f"{name}={items!r}" for name, items in given.items() if items]
        if self.analysis.scale.subscales:
            keywords.append(f"least_per_subscale={found.least_per_subscale!r}")
        if found.outside_of_full:
            keywords.append("against=measures")  # which the section on outside measures has defined
        yield f"print(core.short_forms({', '.join(['result', repr(found.coefficient), *keywords])}))"


class Groups(Section):
    for_each_scale = True
    key = "groups"
    title = "Groups"
    place = 90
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
