"""The item response model and the Guttman scale."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup

import core
from core.details.irt import IrtDetails
from core.models.irt.item_response import item_response
from core.results.bootstrap import extended
from dashboard import markup
from dashboard.plots import models
from dashboard.state.state import OUT_OF_DATE
from dashboard.ui.layout import row
from dashboard.views import known
from dashboard.views.base import Computed, Context, View
from dashboard.views.containers import folded
from dashboard.views.pages import page
from dashboard.words.numbers import limits, number
from dashboard.words.tables import Label, by_item


@page("methods", "irt", "IRT")
class Irt(Computed):
    about = "irt"

    def controls(self) -> list[Any]:
        model = self.field("irt_model", write=self._choose_model, width=230)
        guessing = self.field("guessing", shown=self._has_guessing, width=170)
        return [
            self.form(model, guessing, "common_calibration"),
            self.adopt(folded(known.TITLE, known.KnownItems, "known")),
        ]

    def _choose_model(self, model: str) -> None:
        self.state.choose(irt_model=model, guessing=None)

    def _has_guessing(self) -> bool:
        options = self.state.work.options
        results = self.state.results
        irt = results.analysis.coefficients.get("irt") if results else None
        is_fitted = options.irt_model == "auto" and irt is not None and "guessing" in irt.details
        return options.irt_model == "guessing" or options.guessing is not None or is_fitted

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        tables = self.tables()
        label = self.state.data.label
        level = self.state.work.level

        def blocks() -> list[Any]:
            details = core.irt_details(extended(analysis, ["irt_dimitrov"]), level)
            top = tables(details, "scale", "changes", "fit", notes=True)
            if details.parameters is None:
                return [top]
            curves, *information = models.item_response(details, label)
            return [
                markup.part("finding", _model_in_words(analysis, details)) + top,
                [curves],
                information,
                _by_quantity(details.parameters, level, label),
            ]

        return blocks


def _model_in_words(analysis: core.Analysis, details: IrtDetails) -> str:
    """The menu may only say that the choice is automatic."""
    sentence = f"These estimates are from the {item_response(analysis.sample).name}."
    guessing = details.parameters[details.parameters["quantity"] == "guessing"]
    if guessing.empty or analysis.options.guessing is not None:
        return sentence
    estimate, low, high = guessing.iloc[0][["estimate", "low", "high"]]
    return f"{sentence} The chance of guessing right is put at {number(estimate)} {limits(low, high)}".strip() + "."


def _by_quantity(parameters: pd.DataFrame, level: float, label: Label) -> Markup:
    """The paper's Table 1: the estimates together, and folded away a table with intervals for each quantity."""
    tables = [
        markup.table(rows.drop(columns="quantity"), markup.term(quantity), level, label)
        for quantity, rows in parameters.groupby("quantity", sort=False)
    ]
    overview = markup.table(by_item(parameters), "Item parameters", level, label)
    return overview + markup.part("folded", "Standard errors and intervals", tables)


class ScaleOrder(View):
    follows = ("work",)

    def build(self) -> Any:
        self._list = self.fragment(move=self._move)
        return row(
            self.button("Order by endorsement", lambda: self.state.choose(proctor_order=())),
            self._list,
            align="flex-start",
        )

    def _order(self) -> list[str]:
        results = self.state.results
        history = self.state.history
        means = results.statistics["mean"].to_dict() if results else {}
        chosen = [item for item in self.state.work.options.proctor_order if item in history.pool]
        return chosen + sorted(
            (item for item in history.pool if item not in chosen), key=lambda item: -means.get(item, 0)
        )

    def _move(self, move: list[Any]) -> None:
        order = self._order()
        _, place, step = move
        if place >= len(order):
            raise core.InputError(OUT_OF_DATE)
        order.insert(place + step, order.pop(place))
        self.state.choose(proctor_order=tuple(order))

    def draw(self) -> None:
        self._list.fill(markup.render("ordering", entries=self._order(), label=self.state.data.label))


def _may_be_cumulative(context: Context) -> bool:
    """Some item has two scores, or the work holds a Guttman scale's known parameters."""
    data = context.state.data
    pool = context.state.history.pool
    if context.state.work.known.model == "guttman":
        return True
    if data.scores is None:
        return False
    some = data.scores[:2000, data.positions(pool)]
    return any(len(np.unique(scores[~np.isnan(scores)])) == 2 for scores in some.T)


@page("methods", "guttman", "Guttman scale", _may_be_cumulative)
class Guttman(Computed):
    about = "guttman"

    def controls(self) -> list[Any]:
        order = folded("Set the order of the items, easiest first", ScaleOrder)
        return [self.adopt(order), self.adopt(folded(known.TITLE, known.KnownTypes, "known"))]

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        tables = self.tables()
        label = self.state.data.label
        level = self.state.work.level

        def blocks() -> list[Any]:
            details = core.guttman_details(extended(analysis, ["proctor_sr", "proctor_fr"]), level)
            top = tables(details, "scale", "changes", "fit", notes=True)
            return [top, models.scalogram(details, label), tables(details, "types", "patterns")]

        return blocks
