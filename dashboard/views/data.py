"""The file, the answers in it, and their correlations."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import param

import core
from core.data.moments import correlation
from core.runtime.progress import steps
from dashboard import markup
from dashboard.plots import models
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import column
from dashboard.views.base import Computed, View
from dashboard.views.columns import Columns
from dashboard.views.containers import folded
from dashboard.views.pages import page
from dashboard.views.reading import FileReading

MOST_PASTED = 2_000_000
MOST_SCORES = 15
SHADES = 7


@page("data", "answers", "Answers", lambda context: not context.loader.pending)
class Answers(Computed):
    about = "answers"

    def key(self) -> tuple[Any, ...]:
        return self.state.data, self.state.history.pool, self.state.results

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        data, pool, _ = self.key()
        notes = markup.part("notes", [notice.text for notice in analysis.notices if notice.severity == "note"])
        if data.scores is None:
            return lambda: [markup.part("notes", ["Answers need raw data, and these data are a matrix."]) + notes]
        return lambda: [
            markup.render("answers", rows=[_answers(data, item) for item in steps(pool)], n=data.n, label=data.label)
            + notes
        ]


def _answers(data: Any, item: str) -> dict[str, Any]:
    scores = data.scores[:, data.positions([item])[0]]
    given = scores[~np.isnan(scores)]
    values, counts = np.unique(given, return_counts=True)
    low, high = data.ranges.get(item) or (given.min(initial=np.inf), given.max(initial=-np.inf))
    names = [f"{value:g}" for value in values[: MOST_SCORES + 1]]
    if len(values) > MOST_SCORES:
        counts, edges = np.histogram(given, SHADES)
        values = edges[:-1]
        names = [f"{edge:.3g}–" for edge in edges[:-1]]
    shades = np.clip((values - low) / ((high - low) or 1), 0, 1) * (SHADES - 1)
    shares = [
        (name, count / len(given), round(shade)) for name, count, shade in zip(names, counts, shades, strict=True)
    ]
    return {"item": item, "gaps": len(scores) - len(given), "range": f"{low:.4g} to {high:.4g}", "shares": shares}


@page("items", "correlations", "Correlations")
class Correlations(Computed):
    about = "correlations"

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        sample = analysis.sample
        if len(sample.items) < 2:
            return lambda: [markup.part("notes", ["Correlations need two items that vary. Switch more on."])]
        values = np.where(sample.moments.counts < 2, np.nan, correlation(sample.moments.covariance))
        matrix = pd.DataFrame(values, list(sample.items), list(sample.items))
        return lambda: [[models.heat_map(matrix, sample.data.label, "Correlations", "correlations", 1)]]


class Paste(View):
    follows = ()
    cells = param.String(label="Cells")

    def build(self) -> Any:
        box = self.field("cells", height=220, max_length=MOST_PASTED)
        return column(Fragment(markup.explanation("paste")), box, self.button("Read these cells", self._read, True))

    def _read(self) -> None:
        if len(self.cells) >= MOST_PASTED:  # the browser has cut it off
            raise core.InputError(
                f"A paste is limited to {MOST_PASTED:,} characters. Save the cells as a file, and open that."
            )
        self.context.loader.open_bytes("pasted.txt", self.cells.encode)


@page("data", "file", "Columns")
class File(View):
    follows = ()

    def build(self) -> Any:
        paste = folded("Paste data from a spreadsheet", Paste, "paste")
        return column(self.adopt(FileReading), self.adopt(Columns), self.adopt(paste), gap=4)
