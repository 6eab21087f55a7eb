"""Each coefficient by a grouping column."""

from collections.abc import Callable
from typing import Any

import core
from dashboard import markup
from dashboard.plots import revising
from dashboard.views.base import Computed


class Groups(Computed):
    about = "groups"

    def controls(self) -> list[Any]:
        self._column = self.ui.select("Group by", {}, lambda column: self.state.set(group=column or None), width=290)
        return [self._column]

    def sync(self) -> None:
        group, columns = self.state.work.group, self.state.data.groups
        self.ui.sync(
            self._column, options={"(nothing)": "", **self.labelled(columns)}, value=group if group in columns else ""
        )

    def key(self) -> tuple[Any, ...]:
        return *super().key(), self.state.work.group

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        column, level, tables = self.state.work.group, self.state.work.level, self.tables()
        prompt = "Choose a column." if self.state.data.groups else "These data have no column to group people by."

        def blocks() -> list[Any]:
            if not column:
                return [markup.part("notes", [prompt])]
            result = core.by_group(analysis, column, level)
            return [
                revising.groups(result),
                tables(result, differences="Differences", coefficients="Within groups", notes=True),
            ]

        return blocks
