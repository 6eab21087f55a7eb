"""Each coefficient by a grouping column."""

from collections.abc import Callable
from typing import Any

import core
from dashboard import markup
from dashboard.plots import revising
from dashboard.views.base import Computed, Context
from dashboard.views.pages import has_scores, page


def _can_be_grouped(context: Context) -> bool:
    state = context.state
    has_other_columns = state.data.groups or len(state.data.columns) > len(state.history.baseline.items)
    return has_scores(context) and bool(has_other_columns or state.work.group)


@page("revise", "groups", "Groups", _can_be_grouped)
class Groups(Computed):
    about = "groups"

    def controls(self) -> list[Any]:
        return [self.field("group", choices=lambda: {"(nothing)": None, **self.labelled(self._columns())}, width=290)]

    def _columns(self) -> list[str]:
        data = self.state.data
        items = set(self.state.history.baseline.items)
        others = [column for column in data.columns if column not in items and data.scores is not None]
        return list(dict.fromkeys([*data.groups, *others]))

    def key(self) -> tuple[Any, ...]:
        return *super().key(), self.state.work.group

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        column = self.state.work.group
        level = self.state.work.level
        tables = self.tables()
        prompt = "Choose a column." if self._columns() else "These data have no column to group people by."

        def blocks() -> list[Any]:
            if not column:
                return [markup.part("notes", [prompt])]
            result = core.by_group(analysis, column, level)
            return [
                revising.groups(result),
                tables(result, differences="Differences", coefficients="Within groups", notes=True),
            ]

        return blocks
