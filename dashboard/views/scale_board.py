"""Which items form which scale: tick, search or drag them."""

from typing import Any, NamedTuple

from core import InputError
from core.common.phrases import counted
from dashboard import markup
from dashboard.views.base import View
from dashboard.words.prose import listed
from dashboard.work import questionnaire
from dashboard.work.history import History
from dashboard.work.work import WHOLE_FILE

NOWHERE, NEW = "", "\0new"  # as targets; no scale can have these names
MOST_BOXES = 60
MOST_SHOWN = 150  # items in one box; the search finds the others


class _Box(NamedTuple):
    name: str
    history: History | None
    items: list[str]  # that match the search


class Board(View):
    follows = ("work", "data")

    def build(self) -> Any:
        state = self.state
        self._search = ""
        self._ticked = set[tuple[str, str]]()
        return self.fragment(
            search=self._find,
            tick=lambda entry, on: self._tick({tuple(entry)}, on),
            tick_shown=self._tick_shown,
            move=lambda _, target: self._place(self._ticked, target[1:], copy=False),
            copy=lambda _, target: self._place(self._ticked, target[1:], copy=True),
            new=lambda _: self._place(self._ticked, NEW, copy=False),
            drop=self._drop,
            reverse=self._reverse,
            rename=lambda name, new: state.edit(questionnaire.renamed(state.work, name, new), f"renaming {name}"),
            delete=state.remove_scale,
            undo=lambda _: state.undo_edit(),
        )

    def _boxes(self) -> list[_Box]:
        work = self.state.work
        data = self.state.data

        def matching(items: Any) -> list[str]:
            texts = {item: f"{item} {data.label(item)} {data.descriptions.get(item, '')}".casefold() for item in items}
            return [item for item, text in texts.items() if self._search.casefold().strip() in text]

        scales = work.parts_of_questionnaire or tuple(each for each in work.scales if not each.is_total)
        taken = {item for each in scales for item in each.pool} | work.options.design_columns
        boxes = [_Box(each.name, each, matching(each.pool)) for each in scales]
        boxes += [_Box(each.name, each, []) for each in work.scales if each.is_total]
        return [*boxes, _Box(NOWHERE, None, matching(item for item in data.columns if item not in taken))]

    def _find(self, _: None, text: str) -> None:
        self._search = text
        self.draw()

    def _tick(self, entries: set[Any], on: bool) -> None:
        self._ticked = self._ticked | entries if on else self._ticked - entries
        self.draw()

    def _tick_shown(self, on: bool) -> None:
        self._tick({(box.name, item) for box in self._boxes() for item in box.items} if on else self._ticked, on)

    def _drop(self, target: str, dragged: list[str]) -> None:
        """A ticked item takes the other ticked ones along."""
        entry = (dragged[0], dragged[1])
        self._place(self._ticked if entry in self._ticked else {entry}, target, copy=False)

    def _place(self, entries: set[tuple[str, str]], target: str, copy: bool) -> None:
        state = self.state
        work = state.work
        data = state.data
        items = data.in_file_order(item for _, item in entries if item in data.columns)
        if not items:
            raise InputError("Tick the items first.")
        if target == NEW:
            work = questionnaire.with_scale(work, data, f"Scale {len(work.parts_of_questionnaire) + 1}", items)
            target = work.history.name
        for source in sorted({name for name, _ in entries}):
            own = [item for name, item in entries if name == source]
            stays = copy or (source == WHOLE_FILE and target not in (NOWHERE, WHOLE_FILE))  # it is still an item
            work = questionnaire.moved(work, data, own, None if stays else source or None, target or None)
        self._ticked = set()
        what = listed(map(data.label, items)) if len(items) < 3 else counted(len(items), "item")
        state.edit(work, f"putting {what} in {target or 'no scale'}")
        self.draw()

    def _reverse(self, item: str, on: bool) -> None:
        verb = "Reverse" if on else "Unreverse"
        label = self.state.data.label(item)
        self.state.edit(self.state.work.keyed({item: on}, f"{verb} {label}"), f"the key of {label}")

    def draw(self) -> None:
        state = self.state
        boxes = self._boxes()
        pools = {box.name: box.history.pool if box.history else state.data.columns for box in boxes}
        self._ticked = {(name, item) for name, item in self._ticked if item in pools.get(name, ())}
        found = [box for box in boxes if box.items or not self._search.strip() or len(boxes) <= MOST_BOXES]
        shown = {
            "boxes": boxes,
            "drawn": found[:MOST_BOXES],
            "hidden": len(found[MOST_BOXES:]),
            "ticked": self._ticked,
            "search": self._search,
            "most": MOST_SHOWN,
        }
        self.layout.fill(markup.render("scale_board", work=state.work, data=state.data, undo=state.last_edit, **shown))
