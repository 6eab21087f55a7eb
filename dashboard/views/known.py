"""Reliability from parameters that the user already has."""

from collections.abc import Callable
from typing import Any

import core
from core.models.graded import NORMAL_METRIC
from dashboard import markup
from dashboard.ui.layout import row
from dashboard.views.base import Computed
from dashboard.words.tables import by_item


class KnownParameters(Computed):
    about = "known"

    def controls(self) -> list[Any]:
        def redraw(_: Any) -> None:
            self.draw()

        ui = self.ui
        self._irt = [
            ui.text("Discriminations a", "1.8, 0.5, 1.25, 1, 0.2", redraw, 240),
            ui.text("Difficulties b", "0.2, 0.75, -1, 1.5, -1.5", redraw, 240),
            ui.select("Metric of a", {"Normal (1.702)": NORMAL_METRIC, "Logistic (1)": 1.0}, redraw, 150),
        ]
        self._guttman = [
            ui.text("Proportions of the true types", "0.24, 0.15, 0.22, 0.13, 0.08, 0.18", redraw, 280),
            ui.number("Error rate", 0.078, redraw, step=0.01),
            ui.number("Its SE", 0.00764, redraw, step=0.001),
        ]
        self._model = ui.select("Model", {"IRT items": "irt", "Guttman scale": "guttman"}, redraw, 150)
        return [row(self._model, *self._irt, *self._guttman)]

    def sync(self) -> None:
        for widget in self._irt + self._guttman:
            self.ui.sync(widget, visible=(widget in self._irt) == (self._model.value == "irt"))

    def key(self) -> tuple[Any, ...]:
        widgets = self._irt if self._model.value == "irt" else self._guttman
        return self._model.value, self.state.work.level, *(widget.value for widget in widgets)

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        (model, level, first, second, third), tables = self.key(), self.tables()

        def blocks() -> list[Any]:
            if model == "guttman":
                return [tables(core.guttman_from_parameters(_numbers(first), second or 0, third, level), "scale")]
            details = core.irt_from_parameters(
                _numbers(first), [_numbers(each) for each in second.split(",")], metric=third
            )
            return [
                tables(details, "scale", notes=True) + markup.table(by_item(details.parameters), "The items", level)
            ]

        return blocks


def _numbers(text: str) -> list[float]:
    try:
        return [float(word) for word in text.replace("−", "-").replace(",", " ").split()]
    except ValueError:
        raise core.InputError(
            f"“{text}” is not a list of numbers. Use a point for decimals, and commas between items."
        ) from None
