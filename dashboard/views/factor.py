"""The model behind omega, and the weights and parcels that go into it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import param
from markupsafe import Markup

import core
from core.data.scale import random_parcels
from core.details.subscales import subscale_details
from dashboard import markup
from dashboard.plots import models, totals
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import column
from dashboard.views.base import Computed, View
from dashboard.views.containers import folded
from dashboard.views.pages import page
from dashboard.words.explanations import Explanation

OF_A_TOTAL = Explanation(
    "The model behind ω total: each subscale is a factor, and the factors correlate. A large residual marks two items "
    "that agree more, or less, than their subscales explain."
)
NOT_BEHIND_OMEGA = Explanation(
    "The ω of this scale comes from its exploratory factors, which are under Scales › Structure. The one-factor model "
    "here is only for comparison."
)


def _link(view: View, pair: list[str], wanted: bool) -> None:
    state = view.state
    others = tuple(each for each in state.history.scale.correlate if set(each) != set(pair))
    action = f"{'Correlate' if wanted else 'Uncorrelate'} the errors of {' and '.join(map(state.data.label, pair))}"
    state.rescore(action, correlate=(*others, tuple(pair)) if wanted else others)


class FactorOptions(View):
    follows = ()
    first = param.Parameter(label="Error of")
    second = param.Parameter(label="with error of")

    def build(self) -> Any:
        return self.form(
            self.field("first", choices=lambda: self._items_besides(None)),
            self.field("second", choices=lambda: self._items_besides(self.first)),
            self.button("Correlate", lambda: _link(self, [self.first, self.second], True), enabled=self._has_a_pair),
            "equal_loadings",
        )

    def _items_besides(self, other: str | None) -> dict[str, str]:
        return self.labelled(item for item in self.state.history.scale.items if item != other)

    def _has_a_pair(self) -> bool:
        return len(self.state.history.scale.items) > 1


@page("methods", "factor", "Factor model")
class FactorModel(Computed):
    about = Explanation("")  # which model this is depends on the scale, so the body explains it

    def build(self) -> Any:
        options = folded("Correlate any two errors, or make the loadings equal", FactorOptions)
        return column(super().build(), self.adopt(options))

    def actions(self) -> Mapping[str, Callable[..., None]]:
        return {"link": lambda pair: _link(self, pair, True), "unlink": lambda pair: _link(self, pair, False)}

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        tables = self.tables()
        label = self.state.data.label
        scale = self.state.history.scale

        def pairs(largest: Any) -> Markup:
            listed = [] if largest is None else largest.to_numpy().tolist()
            offered = [each for each in listed if {*each[:2]} <= {*scale.items}]
            if not offered and not scale.correlate:
                return Markup()
            return markup.render("pairs", chosen=scale.correlate, offered=offered, label=label)

        def of_one_factor() -> list[Any]:
            details = core.factor_details(analysis)
            top = markup.explanation(NOT_BEHIND_OMEGA if scale.factors else "factor")
            top += tables(details, "fit", notes=True)
            top += pairs(None if scale.factors else details.largest_residuals)
            top += tables(details, "error_covariances", "parameters")
            return [top, models.residuals(details, label), tables(details, "eigenvalues")]

        def of_a_total() -> list[Any]:
            details = subscale_details(replace(analysis, coefficients={}, is_resampled=False))
            top = markup.explanation(OF_A_TOTAL) + tables(details, "fit")
            top += markup.part("notes", details.notes[bool(details.verdict) :]) + pairs(details.largest_residuals)
            return [top, totals.residuals(details, label), tables(details, loadings="Standardised loadings")]

        return of_a_total if scale.subscales else of_one_factor


class Weights(View):
    rule: Any = param.Selector(
        objects={"My own (1 at first)": "own", "The loadings": "loadings", "Maximal reliability": "maximal"},
        label="Weights",
    )
    parcel_count = param.Integer(3, bounds=(1, None), label="Parcels")

    def build(self) -> Any:
        form = self.form(
            self.field("rule", read=self._rule, write=self._choose_rule),
            self.field("parcel_count", width=90),
            self.button("Deal at random", self._deal),
            self.button("Clear weights and parcels", self._clear),
        )
        self._table = self.fragment(weigh=self._weigh, parcel=self._parcel)
        return column(Fragment(markup.explanation("weights")), form, self._table)

    def _rule(self) -> str:
        weights = self.state.history.scale.weights
        return weights if isinstance(weights, str) else "own"

    def _choose_rule(self, rule: str) -> None:
        self.state.rescore(f"Weights: {rule}", weights=() if rule == "own" else rule)

    def _deal(self) -> None:
        parcels = random_parcels(self.state.history.scale.items, self.parcel_count, self.state.work.options.seed)
        self.state.rescore(f"{self.parcel_count} random parcels", parcels=parcels)

    def _clear(self) -> None:
        self.state.rescore("Clear weights and parcels", weights=(), parcels=())

    def _weigh(self, item: str, text: str) -> None:
        weights = self.state.history.scale.weights
        given = ({} if isinstance(weights, str) else dict(weights)) | {item: float(text or 1)}
        changed = tuple((each, weight) for each, weight in given.items() if weight != 1)
        self.state.rescore(f"Weight {given[item]:g} for {self.state.data.label(item)}", weights=changed)

    def _parcel(self, item: str, text: str) -> None:
        """Parcels keep the numbers that the user gave them, so an unused number is an empty parcel."""
        pool = self.state.history.pool
        number = float(text or 0)
        if number % 1 or not 0 <= number <= len(pool):
            raise core.InputError(f"A parcel's number is a whole number from 1 to {len(pool)}, or blank for none.")
        numbers = self._parcel_numbers() | {item: int(number)}
        parcels = tuple(
            tuple(each for each in pool if numbers.get(each) == place + 1) for place in range(max(numbers.values()))
        )
        self.state.rescore(f"Change the parcel of {self.state.data.label(item)}", parcels=parcels)

    def _parcel_numbers(self) -> dict[str, int]:
        return {
            item: number for number, parcel in enumerate(self.state.history.scale.parcels, start=1) for item in parcel
        }

    def draw(self) -> None:
        state = self.state
        scale = state.history.scale
        parcels = self._parcel_numbers()
        estimated = isinstance(scale.weights, str)
        weights: dict[str, float] = {}
        if not isinstance(scale.weights, str):
            weights = dict.fromkeys(scale.items, 1.0) | dict(scale.weights)
        elif state.results and state.is_current:
            weights = dict(state.results.analysis.weights)
        rows = [(item, weights.get(item), parcels.get(item, "")) for item in scale.items]
        named = {"label": state.data.label, "wordings": state.data.descriptions}
        self._table.fill(markup.render("weights", rows=rows, estimated=estimated, **named))
