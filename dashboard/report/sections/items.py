"""The item table."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

import core
from core.results.items import item_statistics, pool_of
from core.results.tables import records
from dashboard.report.section import Section


class Items(Section):
    key = "items"
    title = "Items"
    place = 50

    def compute(self) -> pd.DataFrame:
        if self.request.affordable:
            return core.item_table(self.analysis, self.level)
        return item_statistics(self.analysis, pool_of(self.analysis))

    def tables(self) -> Mapping[str, pd.DataFrame]:
        effects = [column for column in self.result if column.endswith(("_change", "_low", "_high"))]
        toggled = {"Change if the item were dropped, or added back": self.result[effects]} if effects else {}
        return {"Item statistics": self.result.drop(columns=effects)} | toggled

    def notes(self) -> Sequence[str]:
        return ()

    def add_to(self, report: dict[str, Any]) -> None:
        report["item_table"] = records(self.result)
