"""The splits behind L4."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from markupsafe import Markup

import core
from dashboard import markup
from dashboard.plots import splits
from dashboard.state.tasks import Task
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import column, dim
from dashboard.views.base import Computed, View, busy
from dashboard.views.containers import folded
from dashboard.views.pages import page
from dashboard.words.numbers import number


class SplitOptions(View):
    follows = ()

    def build(self) -> Any:
        return self.form(
            self.field("equal_halves", label="Equal halves only"),
            self.field("standardized_halves", label="Standardise the items"),
        )


class OwnSplit(View):
    def build(self) -> Any:
        self._values = Fragment()
        self._items = self.fragment(move=self._move)
        self._search = Task(self.state.host, "Finding the best split")
        starts = self.form(
            self.button("Start from odd/even", lambda: self._start(None)),
            self.button("Start from the best", self._start_from_best),
        )
        explanation = Fragment(markup.explanation("own_split"))
        return column(explanation, starts, busy(self._search), self._values, self._items)

    def _start_from_best(self) -> None:
        """L4 may have no card, or the cards may lag, so the search is not taken for done."""
        settled = self.state.settled()
        question = self.state.question

        def start(l4: core.Estimate) -> None:
            if l4.value is None:
                raise core.InputError(f"There is no best split to start from. {l4.reason}")
            if question == self.state.question:
                self._start(l4.details["halves"][0])

        self._search.start(lambda: settled().l4, partial(self.state.attempt, start))

    def _start(self, half: Collection[str] | None) -> None:
        self._search.clear()
        chosen = None if half is None else tuple(item for item in self.state.history.pool if item in half)
        self.state.revise(replace(self.state.history, own_half=chosen))

    def _move(self, item: str, half: str) -> None:
        self._start(set(self._half()) - {item} | ({item} if half == "1" else set()))

    def _half(self) -> tuple[str, ...]:
        history = self.state.history
        return history.scale.items[::2] if history.kept_half is None else history.kept_half

    def draw(self) -> None:
        state = self.state
        half = self._half()
        rows = {item: "1" if item in half else "2" for item in state.history.scale.items}
        options = {"1": "half 1", "2": "half 2"}
        named = {"label": state.data.label, "wordings": state.data.descriptions}
        self._items.fill(markup.render("choices", rows=rows, options=options, action="move", **named))
        dim(self._values, not state.is_current)
        if state.results and state.is_current:
            self._values.fill(_own_values(state.results.analysis, half, state.work.level))


def _own_values(analysis: core.Analysis, half: tuple[str, ...], level: float) -> Markup:
    try:
        values = core.split_half(analysis, half).to_dict()
    except core.InputError as error:
        return markup.part("finding", str(error))
    if "l4" in analysis.coefficients:
        values["l4"] = float(analysis.l4)
    return markup.table(pd.DataFrame([values]), "Your split", level)


@page("methods", "splits", "Split halves")
class BestSplit(Computed):
    about = "best_split"

    def build(self) -> Any:
        folds = (
            folded("Try a split of your own", OwnSplit, "own"),
            folded("How much does L4 owe to chance?", Bias, "bias"),
            folded("What other ways of searching find", Searches, "searches"),
            folded("Options for L4", SplitOptions),
        )
        return column(super().build(), *map(self.adopt, folds), gap=2)

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        tables = self.tables()
        label = self.state.data.label

        def blocks() -> list[Any]:
            details = core.split_details(analysis)
            l4 = analysis.l4
            if l4.value is None:
                return [tables(details, notes=True)]
            status = (
                "proven to be the best" if l4.details["proven"] else "the best that the search found, but not proven"
            )
            halves = markup.part("finding", f"This split gives L4 = {number(l4.value)}, and is {status}.")
            halves += markup.render("halves", halves=l4.details["halves"], label=label)
            return [halves, splits.distribution(details), tables(details, "splits", notes=True)]

        return blocks


class Searches(Computed):
    about = "searches"

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        level = self.state.work.level
        label = self.state.data.label

        def blocks() -> list[Any]:
            details = core.split_details(analysis)
            if details.searches is None:
                return [markup.part("notes", details.notes)]
            values = markup.table(details.searches.drop(columns="first_half"), markup.term("searches"), level)
            halves = markup.table(details.searches[["first_half"]], "One half of each split", level, label)
            return [values + markup.part("folded", "The splits that they found", [halves])]

        return blocks


class Bias(Computed):
    about = "bias"

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        tables = self.tables()

        def blocks() -> list[Any]:
            result = core.l4_bias(analysis)
            return [tables(result, "summary", notes=True), splits.bias(result)]

        return blocks
