"""Reliability from parameters that the user already has."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, ClassVar, Literal

from core.details.irt import IrtDetails
from dashboard import markup
from dashboard.views.base import Computed
from dashboard.words.tables import by_item

TITLE = "Reliability from parameters that you already have"


class KnownParameters(Computed):
    """A fold of its model's page. The report takes one model's known parameters: those ticked last."""

    about = "known"
    needs_results = False
    model: ClassVar[Literal["irt", "guttman"]]
    fields: ClassVar[tuple[str, ...]]

    def controls(self) -> list[Any]:
        reported = self.field("known_reported", read=self._is_reported, write=self._report)
        return [self.form(*self.fields, reported)]

    def _is_reported(self) -> bool:
        known = self.state.work.known
        return known.reported and known.model == self.model

    def _report(self, on: bool) -> None:
        self.state.choose(known_reported=on, known_model=self.model)

    def key(self) -> tuple[Any, ...]:
        return replace(self.state.work.known, model=self.model), self.state.work.level

    def job(self, analysis: None) -> Callable[[], Any]:
        known, level = self.key()
        tables = self.tables()

        def blocks() -> list[Any]:
            details = known.details(level)
            items = by_item(details.parameters) if isinstance(details, IrtDetails) else None
            return [tables(details, "scale", notes=True) + markup.table(items, "The items", level)]

        return blocks


class KnownItems(KnownParameters):
    model = "irt"
    fields = ("known_a", "known_b", "known_metric")


class KnownTypes(KnownParameters):
    model = "guttman"
    fields = ("known_proportions", "known_error_rate", "known_error_rate_se")
