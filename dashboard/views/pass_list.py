"""The list of who passed, for the page of the pass mark and for its download."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup

import core
from core.exams.pass_list import FAIL, NO_SCORE, PASS, PassList, pass_list
from core.people.identity import personal_columns
from dashboard import markup
from dashboard.report.scored import exclusion_reasons
from dashboard.state.state import State
from dashboard.words import exams
from dashboard.words.masking import shown_texts
from dashboard.work.work import Work

ROWS_AT_A_TIME = 100  # the list is drawn again at each step of a drag


def mark_keywords(work: Work) -> dict[str, Any]:
    """For `core.pass_list`; empty while the scale shown has no mark."""
    mark = work.history.pass_mark
    if mark is None:
        return {}
    return {
        "cut": mark.mark,
        "cut_is_share": mark.is_share,
        "confidence_level": work.level,
        "least": work.scoring.least,
    }


def lister(state: State, analysis: core.Analysis) -> Callable[[], PassList | None]:
    """A way for any thread to get the list. People who are left out of the estimates still need their result."""
    keywords = mark_keywords(state.work)
    everyone = state.everyone

    def make() -> PassList | None:
        try:
            return pass_list(analysis, **keywords, data=everyone) if keywords else None
        except core.InputError:  # the page of the pass mark says why
            return None

    return make


def as_table(found: PassList, work: Work, everyone: core.Responses) -> pd.DataFrame:
    """With nobody masked, in the order of the file."""
    who = found.who if len(found.who.columns) else found.who.assign(Row=np.arange(len(found.who)) + 1)
    table = pd.concat([who, exams.pass_list_columns(found, work.level)], axis=1)
    if work.people.in_force:
        table["Left out of the estimates because"] = exclusion_reasons(everyone, work)
    return table


def _selections(results: pd.DataFrame) -> dict[str, np.ndarray]:
    """The rows that each entry of the menu shows."""
    selections = {"Everyone": np.ones(len(results), dtype=bool)}
    if "changed" in results:
        selections["Result changed"] = results["changed"].to_numpy()
    selections["Too near to call"] = results["too_near"].to_numpy()
    selections |= {result.capitalize(): (results["result"] == result).to_numpy() for result in (PASS, FAIL, NO_SCORE)}
    return {name: np.flatnonzero(rows) for name, rows in selections.items() if rows.any()}


@dataclass(frozen=True)
class Listing:
    """Which part of the list is on the page."""

    selection: str = "Everyone"
    most: int = ROWS_AT_A_TIME

    def longer(self) -> "Listing":
        return replace(self, most=5 * self.most)

    def html(
        self, found: PassList | None, analysis: core.Analysis, everyone: core.Responses, level: float, names_shown: bool
    ) -> Markup:
        if found is None:
            return Markup()
        results = found.results.reset_index(drop=True)
        selections = _selections(results)
        selection = self.selection if self.selection in selections else "Everyone"
        rows = selections[selection]
        if "changed" in results:  # those are the people to write to
            rows = rows[np.argsort(~results["changed"].to_numpy()[rows], kind="stable")]
        return markup.render(
            "pass_list",
            found=found,
            rows=results.iloc[rows[: self.most]],
            unlisted=max(len(rows) - self.most, 0),
            who={column: shown_texts(everyone, column, names_shown) for column in everyone.identifiers},
            counts={name: len(each) for name, each in selections.items()},
            selection=selection,
            names=markup.render("show_names", on=names_shown) if personal_columns(everyone) else "",
            left_out=everyone.n - analysis.data.n,
            items=len(analysis.items),
            level=level,
            words=exams,
        )
