"""The codebook on the screen: a row for each column, in which everything can be changed."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

import core
from core.common.phrases import counted
from core.reading.codebook.sheet import facts_from
from dashboard import markup
from dashboard.state.state import OUT_OF_DATE
from dashboard.ui.layout import column
from dashboard.views.base import View
from dashboard.views.codebook_file import CodebookButtons
from dashboard.words.masking import shown_texts
from dashboard.words.prose import listed
from dashboard.work import codebooks
from dashboard.work.work import WHOLE_FILE

PAGE_ROWS = 60  # so that a file of thousands of columns is as quick as any other
PEOPLE_PICTURED = 20_000
MOST_BARS = 12
SWITCHED_OFF = "Switched off"
OTHERS = "Other columns"


class Bar(NamedTuple):
    title: str
    height: int  # in percent of the tallest
    is_stray: bool  # outside the range


class Row(NamedTuple):
    entry: core.Entry
    cells: dict[str, str]
    bars: list[Bar]
    examples: str  # of its cells, where there are no scores to picture


class Group(NamedTuple):
    title: str
    columns: list[str]  # all that match the search, also on other pages
    rows: list[Row]
    is_off: bool  # they stand in an item list, but do not count


class Columns(View):
    follows = ("work", "data", "names_shown")

    def build(self) -> Any:
        self._search = ""
        self._page = 0
        self._ticked: set[str] = set()
        self._pictured: tuple[core.Responses, core.Responses] | None = None
        self.follow(self.context.loader, "pending")
        self._table = self.fragment(
            search=self._find,
            turn=self._turn,
            tick=lambda column, on: self._tick([column], on),
            tick_group=lambda title, on: self._tick(self._groups().get(title, []), on),
            tick_found=lambda on: self._tick([each for group in self._groups().values() for each in group], on),
            untick=lambda _: self._tick(list(self._ticked), False),
            change=self._change,
            undo=lambda _: self.state.undo_edit(),
        )
        return column(self.adopt(CodebookButtons), self._table)

    def _find(self, _: None, text: str) -> None:
        self._search = text
        self._page = 0
        self.draw()

    def _turn(self, pages: int) -> None:
        self._page = max(self._page + pages, 0)
        self.draw()

    def _tick(self, columns: list[str], on: bool) -> None:
        self._ticked = self._ticked.union(columns) if on else self._ticked.difference(columns)
        self.draw()

    def _change(self, cell: list[str], value: Any) -> None:
        """A change in a ticked row is made in every ticked row."""
        state = self.state
        name, heading = cell
        headers = state.everyone.headers
        if name not in headers:
            raise core.InputError(OUT_OF_DATE)
        is_shared = name in self._ticked and heading != "wording"
        columns = [each for each in headers if each in self._ticked] if is_shared else [name]
        what = listed(map(state.data.label, columns)) if len(columns) < 3 else counted(len(columns), "column")
        state.edit(self._changed(columns, heading, value), f"the {heading} of {what}")

    def _changed(self, columns: list[str], heading: str, value: Any) -> Any:
        work = self.state.work
        reading = self.state.dataset.responses
        if heading == "direction":
            verb = "Reverse" if value else "Unreverse"
            return work.keyed(
                dict.fromkeys(columns, bool(value)), f"{verb} {listed(map(reading.label, columns), most=4)}"
            )
        if heading == "role":
            return codebooks.with_role(work, reading, columns, value)
        text = value.strip()
        if heading == "scale":
            names = [text] if text in [each.name for each in work.scales] else text.split(";")
            return codebooks.with_scale_names(work, reading, columns, filter(None, map(str.strip, names)))
        if heading == "coding":  # one box takes a coding or a key
            facts = facts_from({"coding" if "=" in text else "key": text}) if text else {}
            return codebooks.stating(work, reading, columns, **{"coding": None, "key": None} | facts)
        if heading in ("low", "high") and not text:
            return codebooks.stating(work, reading, columns, **{heading: None})
        return codebooks.stating(work, reading, columns, **facts_from({heading: text}))

    def _groups(self) -> dict[str, list[str]]:
        """The columns that match the search, under their first scale."""
        data = self.state.everyone
        wanted = self._search.casefold().strip()
        scales = self.state.work.scales_proper
        titles = ["Items" if each.name == WHOLE_FILE else f"Scale {each.name}" for each in scales]
        homes = {item: SWITCHED_OFF for each in scales for item in each.pool}
        for title, history in reversed(list(zip(titles, scales, strict=True))):
            homes.update(dict.fromkeys(history.scale.items, title))
        groups: dict[str, list[str]] = {title: [] for title in (*titles, SWITCHED_OFF, OTHERS)}
        for name in data.headers:
            title = homes.get(name, OTHERS)
            if wanted in f"{name} {data.descriptions.get(name, '')} {title}".casefold():
                groups[title].append(name)
        return {title: columns for title, columns in groups.items() if columns}

    def _people(self) -> core.Responses:
        everyone = self.state.everyone
        if self._pictured is None or self._pictured[0] is not everyone:
            is_large = everyone.scores is not None and everyone.n > PEOPLE_PICTURED
            rows = np.linspace(0, everyone.n - 1, PEOPLE_PICTURED).astype(int)
            self._pictured = (everyone, everyone.take(rows) if is_large else everyone)
        return self._pictured[1]

    def draw(self) -> None:
        state = self.state
        if self.context.loader.pending:
            self._table.fill("")
            return
        data = self._people()
        groups = self._groups()
        self._ticked.intersection_update(data.headers)
        found = [name for columns in groups.values() for name in columns]
        self._page = min(self._page, max(len(found) - 1, 0) // PAGE_ROWS)
        first = self._page * PAGE_ROWS
        book = codebooks.codebook_in(state.work, data, found[first : first + PAGE_ROWS])
        shown = []
        for title, columns in groups.items():
            if rows := [_row(book[name], data, state.names_shown) for name in columns if name in book]:
                shown.append(Group(title, columns, rows, title == SWITCHED_OFF))
        reading = state.dataset.reading
        values = {
            "groups": shown,
            "span": (first + 1, first + len(book), len(found)),
            "scales": [each.name for each in state.work.parts_of_questionnaire],
            "reasons": reading.left_out if reading else {},
        }
        choices = {"ticked": self._ticked, "search": self._search, "undo": state.last_edit}
        self._table.fill(markup.render("codebook", data=data, **values, **choices))


def _row(entry: core.Entry, data: core.Responses, names_shown: bool) -> Row:
    cells = entry.cells()
    cells["coding"] = cells["key"] or cells["coding"]
    if data.scores is None:
        return Row(entry, cells, [], "")
    if data.has_scores_in(entry.column) and entry.role != "id":
        return Row(entry, cells, _bars(data.scores[:, data.positions([entry.column])[0]], entry), "")
    distinct = dict.fromkeys(filter(None, shown_texts(data, entry.column, names_shown)[:200]))
    return Row(entry, cells, [], ", ".join(list(distinct)[:5]))


def _bars(scores: np.ndarray, entry: core.Entry) -> list[Bar]:
    """One for each score, with a gap for a whole number in the range that nobody gave; or else a histogram."""
    given = scores[~np.isnan(scores)]
    if not len(given):
        return []
    low = given.min() if entry.low is None else entry.low
    high = given.max() if entry.high is None else entry.high
    values = np.unique(given)
    if high - low < MOST_BARS and not (values % 1).any() and not low % 1:
        values = np.union1d(values, np.arange(low, high + 1))
    if len(values) <= MOST_BARS + 2:
        counts = np.bincount(np.searchsorted(values, given), minlength=len(values))
        names = [f"{value:g}" for value in values]
        strays = (values < low) | (values > high)
    else:
        counts, edges = np.histogram(given, MOST_BARS)
        names = [f"{start:.3g} to {end:.3g}" for start, end in pairwise(edges)]
        strays = (edges[1:] < low) | (edges[:-1] > high)
    heights = np.ceil(100 * counts / counts.max()).astype(int)
    return [
        Bar(f"{name}: {count:,}", int(height), bool(stray))
        for name, count, height, stray in zip(names, counts, heights, strays, strict=True)
    ]
