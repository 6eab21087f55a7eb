"""Which coefficients to show, and alpha's relatives."""

from collections.abc import Callable
from typing import Any

import core
from core.coefficients import COEFFICIENTS, keys_for
from dashboard import markup
from dashboard.ui.layout import column
from dashboard.views.base import Computed, View
from dashboard.views.containers import folded
from dashboard.views.factor import Weights
from dashboard.views.pages import page
from dashboard.words.guidance import guidance

# Those that a scale brings, such as a total's, are listed only while it does.
ON_OFFER = tuple(key for key, each in COEFFICIENTS.items() if each.headline and not each.brought_by)


class Classical(Computed):
    about = "classical"

    def controls(self) -> list[Any]:
        return [self.field("length")]

    def key(self) -> tuple[Any, ...]:
        return *super().key(), self.state.work.other_length

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        tables = self.tables()
        length = self.state.work.other_length
        return lambda: [tables(core.classical_details(analysis, length), "measurement", "statistics", notes=True)]


@page("methods", "coefficients", "Coefficients")
class Coefficients(View):
    follows = ("work", "data")

    def build(self) -> Any:
        folds = (
            folded("Alpha's relatives, and reliability at another length", Classical, "classical"),
            folded("Item weights and parcels", Weights, "weights"),
        )
        self._choices = self.fragment(card=self._choose, standardise=lambda _, on: self.state.set_options(z_scores=on))
        return column(self._choices, *map(self.adopt, folds))

    def _choose(self, key: str, wanted: bool) -> None:
        cards = set(self.state.work.cards) - {key} | ({key} if wanted else set())
        if not cards:
            raise core.InputError("At least one coefficient needs a card. Choose another before you remove this one.")
        self.state.set(cards=tuple(each for each in COEFFICIENTS if each in cards))

    def draw(self) -> None:
        work = self.state.work
        scale = self.state.history.scale
        brought = keys_for(scale, ())
        shown = {"offered": keys_for(scale, [*ON_OFFER, *work.cards]), "chosen": work.cards, "brought": brought}
        advice = guidance(self.state.data, scale)
        self._choices.fill(
            markup.render("coefficient_choices", guidance=advice, z_scores=work.options.z_scores, **shown)
        )
