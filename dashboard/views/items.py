"""The item list with its switches."""

from typing import Any, NamedTuple

from core import Estimate
from core.common.phrases import counted
from dashboard import markup
from dashboard.ui.layout import PAPER, column
from dashboard.views.base import View
from dashboard.views.options import choose_key, key_menu
from dashboard.words.numbers import people
from dashboard.work.confirming import held_out_people

LONG_NAME = 16
# Below the cards on a narrow page; on a wide one beside them, within reach however far down the user reads.
_PLACE = """
:host { flex: 1 1 100% !important; order: 1; margin-bottom: 8px !important; --height: 50vh; }
@container (min-width: 900px) {
  :host { position: sticky !important; top: 12px; order: 0; flex: 0 0 var(--width) !important; }
  :host { --height: calc(100vh - 128px); }
}"""


class _Row(NamedTuple):
    item: str
    label: str
    about: str
    kept: bool
    reversed: bool
    menu: list[tuple[str, str, bool]]  # of a multiple-choice question's keys
    rest: float | None
    half: int | None
    effect: Estimate | None
    bar: list[float] | None  # the interval's low end, the estimate and the high end, in percent of the cell
    stale: bool


class ItemList(View):
    follows = ("work", "results", "effects", "previewed")

    def build(self) -> Any:
        state = self.state
        self._earlier, self._data = dict[tuple[str, str], Estimate](), state.data
        self._list = self.fragment(
            switch=lambda item, on: state.revise(state.history.switched(item, on, state.data.label(item))),
            reverse=lambda item, on: state.revise(state.history.keyed((item,), on, state.data.label(item))),
            rekey=lambda item, value: choose_key(self.context, item, value),
            undo=lambda _: state.revise(state.history.at(state.history.undo_target)),
            redo=lambda _: state.revise(state.history.at(state.history.redo_target)),
            pin=lambda _: state.revise(state.history.pinning(state.history.position)),
            reset=lambda _: state.rescore("Back to the baseline", items=state.history.baseline.items),
            preview=lambda key: setattr(state, "previewed", key),
            cancel=lambda _: state.previews.cancel(),
            resume=lambda _: state.previews.resume(),
        )
        # Progress is drawn inside the list, where its coming and going moves nothing else.
        state.previews.param.watch(
            lambda *events: self.draw() if any(map(_shows_progress, events)) else None, ["status", "progress"]
        )
        layout = column(self._list, **PAPER, padding="10px 12px")
        layout.stylesheets = [_PLACE]
        return layout

    def draw(self) -> None:
        state, history, level = self.state, self.state.history, self.state.work.level
        results, stale = state.results, not state.is_current
        # The last previews stay, dimmed, until new ones replace them, so that the list does not blink.
        keys, previewed = state.question.keys, state.previewed_key
        if not results or state.data is not self._data:
            self._earlier, self._data = {}, state.data
        fresh = {item: each[previewed] for item, each in state.effects.items() if results and previewed in each}
        self._earlier |= {(item, previewed): effect for item, effect in fresh.items()}
        effects = {item: self._earlier[item, previewed] for item in history.pool if (item, previewed) in self._earlier}
        bars = _bars(effects, level)
        rests = results.statistics["item_rest"].to_dict() if results else {}
        halves = results.halves if results else ()
        half_of = {item: number for number, items in enumerate(halves, start=1) for item in items}
        rows = [
            _Row(
                item,
                state.data.label(item),
                state.data.descriptions.get(item, item),
                item in history.scale.items,
                item in history.scale.reverse,
                key_menu(state, item),
                rests.get(item),
                half_of.get(item),
                effects.get(item),
                bars.get(item),
                stale or item not in fresh,
            )
            for item in history.pool
        ]
        share = 36 if max(len(row.about) for row in rows) > LONG_NAME else 30
        self.layout.styles = self.layout.styles | {"--width": f"clamp(300px, {share}%, {20 * share}px)"}
        held = f" ({held_out_people(state.work, state.held_out):,} more are held out)" if state.held_out else ""
        facts = {
            "title": state.work.title(state.dataset.title),
            "people": (people(results.analysis) if results else counted(state.data.n, "row")) + held,
            "credit": state.dataset.credit,
        }
        shown = {"history": history, "rows": rows, "keys": keys, "previewed": previewed, "level": level, "stale": stale}
        shown |= {"previews": state.previews, "done": len(fresh) / len(rows)}
        self._list.fill(markup.render("item_list", **facts, **shown))


def _shows_progress(event: Any) -> bool:
    """Whether the bar or its button has just come or gone; between those moments, new effects redraw the list."""
    return None in (event.old, event.new) or bool({event.old, event.new} & {"stopped", "failed"})


def _bars(effects: dict[str, Estimate], level: float) -> dict[str, list[float]]:
    """All on one scale, with no change in the middle."""
    spans = {}
    for item, effect in effects.items():
        if effect.value is not None:
            low, high = effect.confidence_interval(level) or (effect.value, effect.value)
            spans[item] = (low, effect.value, high)
    reach = max((abs(end) for span in spans.values() for end in span), default=0) or 1
    return {item: [round(50 + 45 * end / reach, 1) for end in span] for item, span in spans.items()}
