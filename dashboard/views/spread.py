"""The distribution of the sum, its error at each score, and the items that a target would take."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

import core
from core.common import checks
from dashboard import markup
from dashboard.plots import exams as plots
from dashboard.views.base import Computed
from dashboard.views.pages import page
from dashboard.words import exams
from dashboard.words.numbers import number


@page("scores", "spread", "Spread and error")
class Spread(Computed):
    about = exams.SPREAD

    def actions(self) -> Mapping[str, Callable[..., None]]:
        return {"target": self._aim}

    def _aim(self, _: None, typed: str) -> None:
        self.state.set(short_form_target=checks.share("The target", checks.number("The target", typed), 0.8))

    def key(self) -> tuple[Any, ...]:
        return *super().key(), self.state.work.short_form_target, self.state.work.scoring.least

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        work = self.state.work
        level = work.level
        target = work.short_form_target
        least = work.scoring.least

        def blocks() -> list[Any]:
            spread = core.score_distribution(analysis, level, least=least)
            needed = core.items_needed(analysis, target, level)
            below = markup.part("notes", spread.notes)
            if spread.scores is not None:
                table = markup.table(exams.bands_table(spread.scores, level), "Each sum and its band", level)
                where = markup.part("notes", ["Each person's band is in the scored data, under Write up."])
                below = markup.part("folded", "The band of each sum", [table, where], "bands") + below
            length = markup.render("length", target=target, answer=exams.length_needed(needed, level))
            by_each = markup.table(needed.needed, "By each coefficient", level) + markup.part("notes", needed.notes)
            facts = markup.render("facts", facts=_facts(spread.summary))
            return [facts, plots.distribution(spread), below + length + by_each]

        return blocks


def _facts(summary: pd.DataFrame) -> list[tuple[str, str, list[str]]]:
    """A title, a value and what stands below it."""
    row = summary.iloc[0].dropna() if len(summary) else {}
    titles = {"mean": "Mean sum", "sd": "SD", "sem": "Constant SEM"}
    facts = [(title, number(row[key], decimals=2), list[str]()) for key, title in titles.items() if key in row]
    for key, end in (("floor", "lowest"), ("ceiling", "highest")):
        if key in row:
            facts.append((f"At the {key} ({exams.points(row[end])})", exams.share(row[key]), []))
    return facts
