"""The table of item statistics, and the chart of difficulty against discrimination."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from core import Responses
from core.data.scoring import score_range
from dashboard import markup
from dashboard.state.results import Results
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import column
from dashboard.views.base import View
from dashboard.views.pages import page
from dashboard.words.tables import brief

WEAK = 0.2  # the item-rest correlation below which test makers usually look at an item again
LINES_EVERY = 0.2
SHORT_NAME = 12  # letters; on a phone, a longer name shows only when its point is touched


@page("items", "table", "Statistics")
class ItemTable(View):
    follows = ("work", "results", "effects")

    def build(self) -> Any:
        self._order = ""
        self._descending = False
        self._finds = 0  # each click on the chart scrolls to its row, also a second one on the same point
        self._charted: tuple[Any, ...] = ()
        self._chart = self.fragment(find=self._find)
        self._table = self.fragment(sort=self._sort, options=lambda _: self.state.open("items", "options"))
        return column(Fragment(markup.explanation("items")), self._chart, self._table, gap=4)

    def _find(self, item: str) -> None:
        self._finds += 1
        self.context.focus.item = item
        self.draw()

    def _sort(self, name: str) -> None:
        self._descending = name == self._order and not self._descending
        self._order = name
        self.draw()

    def _sorted(self, statistics: pd.DataFrame, keys: tuple[str, ...]) -> pd.DataFrame:
        effects = self.state.effects
        if self._order in keys:
            values = [float(effects.get(item, {}).get(self._order, math.nan)) for item in statistics.index]
        else:
            values = statistics.get(self._order, range(len(statistics)))
        order = pd.Series(values, statistics.index).sort_values(ascending=not self._descending, kind="stable")
        return statistics.loc[order.index]

    def draw(self) -> None:
        results = self.state.results
        if results:
            self._draw_chart(results)
            self._draw_table(results)
        else:
            self._charted = ()
            self._chart.fill("")
            self._table.fill(markup.part("notes", ["The table follows once the estimates are ready."]))

    def _marks(self, data: Responses) -> dict[str, Any]:
        names = {"label": data.label, "wordings": data.descriptions}
        return names | {"found": self.context.focus.item, "stale": not self.state.is_current}

    def _draw_chart(self, results: Results) -> None:
        data = results.analysis.data
        marks = self._marks(data)
        if (results, marks) != self._charted:  # not again for each new effect
            self._charted = (results, marks)
            chart = chart_of(results.statistics, data)
            title = "Difficulty against discrimination"
            self._chart.fill(markup.render("item_chart", chart=chart, title=title, **marks) if chart.dots else "")

    def _draw_table(self, results: Results) -> None:
        statistics = results.statistics
        keys = results.analysis.headline
        data = results.analysis.data
        table = markup.render(
            "item_table",
            statistics=self._sorted(statistics, keys),
            columns=[name for name in ("mean", "sd", "item_rest", "loading") if statistics[name].notna().any()],
            effects=self.state.effects,
            keys=keys,
            order=self._order,
            descending=self._descending,
            finds=self._finds,
            questions=data.options,
            level=self.state.work.level,
            planned=self.state.history.planned,
            **self._marks(data),
        )
        self._table.fill(table)


class Dot(NamedTuple):
    item: str
    name: str
    left: float  # in percent of the chart, as is `bottom`
    bottom: float
    kind: str


class Chart(NamedTuple):
    dots: list[Dot]
    levels: list[tuple[float, float]]  # each line's correlation, and its height
    weak: float = WEAK


def chart_of(statistics: pd.DataFrame, data: Responses) -> Chart:
    """Each item's mean, as a share of its range, against its item-rest correlation. The weakest items come first."""
    means = statistics["mean"].to_numpy(float)
    rests = statistics["item_rest"].to_numpy(float)
    known = [place for place in np.argsort(rests, kind="stable") if np.isfinite(means[place] + rests[place])]
    if not known:
        return Chart([], [])
    items = statistics.index[known]
    rests = rests[known]
    first_line = min(math.floor(rests.min() / LINES_EVERY), 0)
    last_line = max(math.ceil(rests.max() / LINES_EVERY), 2)

    def height(rest: float) -> float:
        return round(100 * (rest / LINES_EVERY - first_line) / (last_line - first_line), 1)

    lowest, highest = np.array([score_range(data, item) for item in items]).T
    lefts = (100 * (means[known] - lowest) / (highest - lowest)).clip(0, 100).round(1)
    bottoms = np.array([height(rest) for rest in rests])
    names = [brief(data.label(item), 30) for item in items]
    kinds = np.where(statistics["kept"].to_numpy()[known], np.where(rests < WEAK, "low", ""), "off")
    leftward = lefts + np.array([len(name) for name in names]) > 100  # the name would run off the right edge
    has_room = _room_for_names(names, lefts, bottoms, leftward)
    dots = []
    for place, item in enumerate(items):
        looks = {"crowded": not has_room[place], "leftward": leftward[place], "long": len(names[place]) > SHORT_NAME}
        kind = " ".join([kinds[place], *(look for look, applies in looks.items() if applies)])
        dots.append(Dot(item, names[place], lefts[place], bottoms[place], kind))
    lines = [line * LINES_EVERY for line in range(first_line, last_line + 1)]
    return Chart(dots, [(line, height(line)) for line in lines])


def _room_for_names(names: list[str], lefts: np.ndarray, bottoms: np.ndarray, leftward: np.ndarray) -> np.ndarray:
    """A name stands beside its point, unless it would cover another point or an earlier name.

    A letter takes about one percent of the chart's width, and a line of text seven of its height.
    """
    widths = np.array([2 + len(name) for name in names])
    starts = np.where(leftward, lefts - widths, lefts)
    ends = starts + widths
    named = np.zeros(len(names), dtype=bool)
    for place in range(len(names)):
        up = np.abs(bottoms - bottoms[place])
        covers_point = (up < 5) & (lefts > starts[place]) & (lefts < ends[place])
        covers_name = named & (up < 7) & (starts < ends[place]) & (ends > starts[place])
        named[place] = not (covers_point | covers_name).any()
    return named
