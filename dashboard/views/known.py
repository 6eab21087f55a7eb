"""Reliability from parameters that the user already has."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import core
from core.details.irt import IrtDetails
from core.models.irt.graded import NORMAL_METRIC
from dashboard import markup
from dashboard.ui.layout import row
from dashboard.views.base import Computed
from dashboard.views.pages import page
from dashboard.words.tables import by_item


@page("methods", "known", "Known parameters")
class KnownParameters(Computed):
    about = "known"

    def controls(self) -> list[Any]:
        def field(name: str) -> Callable[[Any], None]:
            return lambda value: self.state.set(known=replace(self.state.work.known, **{name: value}))

        ui, metrics = self.ui, {"Normal (1.702)": NORMAL_METRIC, "Logistic (1)": 1.0}
        self._model = ui.select("Model", {"IRT items": "irt", "Guttman scale": "guttman"}, field("model"), 150)
        self._fields = {
            "irt": {
                "a": ui.text("Discriminations a", "", field("a"), 240),
                "b": ui.text("Difficulties b", "", field("b"), 240),
                "metric": ui.select("Metric of a", metrics, field("metric"), 150),
            },
            "guttman": {
                "proportions": ui.text("Proportions of the true types", "", field("proportions"), 280),
                "error_rate": ui.number("Error rate", 0.0, field("error_rate"), step=0.01),
                "error_rate_se": ui.number("Its SE", 0.0, field("error_rate_se"), step=0.001),
            },
        }
        self._reported = ui.checkbox("Include in the report", field("reported"))
        return [row(self._model, *self._fields["irt"].values(), *self._fields["guttman"].values()), self._reported]

    def sync(self) -> None:
        known = self.state.work.known
        self.ui.sync(self._model, value=known.model)
        self.ui.tick(self._reported, known.reported)
        for model, widgets in self._fields.items():
            for name, widget in widgets.items():
                self.ui.sync(widget, value=getattr(known, name), visible=model == known.model)

    def key(self) -> tuple[Any, ...]:
        return self.state.work.known, self.state.work.level

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        (known, level), tables = self.key(), self.tables()

        def blocks() -> list[Any]:
            details = known.details(level)
            items = by_item(details.parameters) if isinstance(details, IrtDetails) else None
            return [tables(details, "scale", notes=True) + markup.table(items, "The items", level)]

        return blocks
