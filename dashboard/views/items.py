"""The item list with its switches."""

from typing import Any, NamedTuple

from core import Estimate, Interval
from core.coefficients import COEFFICIENTS
from core.common.phrases import counted
from core.people.selection import origin_of
from core.validity.waves import waves_of
from dashboard import markup, theme
from dashboard.ui.layout import PAPER, column
from dashboard.views.base import View
from dashboard.views.options import choose_key, key_menu
from dashboard.words.numbers import people
from dashboard.words.tables import brief
from dashboard.words.verdict import judged_interval
from dashboard.work.confirming import held_out_people

LONG_NAME = 16
SHORT_LIST = 6  # rows that fit on any screen
# Below the cards on a narrow page; on a wide one beside them, within reach however far down the user reads.
_PLACE = """
:host { flex: 1 1 100% !important; order: 1; margin-bottom: 8px !important; --height: 50vh; }
@container (min-width: 900px) {
  :host { position: sticky !important; top: 12px; order: 0; flex: 0 0 var(--width) !important; }
  :host { --height: calc(100vh - 128px); }
}"""


class _Preview(NamedTuple):
    effect: Estimate
    limits: Interval | None  # those that the verdict would judge it by
    bar: list[float]  # the interval's low end, the estimate and the high end, in percent of the cell

    @property
    def is_real(self) -> bool:
        return bool(self.limits and (self.limits.low > 0 or self.limits.high < 0))


class _Row(NamedTuple):
    item: str
    label: str
    about: str
    kept: bool
    reversed: bool
    menu: list[tuple[str, str, bool]]  # of a multiple-choice question's keys
    rest: float | None
    half: int | None
    preview: _Preview | None
    stale: bool


class ItemList(View):
    follows = ("work", "results", "effects", "previewed")

    def build(self) -> Any:
        state = self.state
        self._earlier = dict[tuple[str, str], Estimate]()
        self._data = state.data
        self._list = self.fragment(
            switch=lambda item, on: state.revise(state.history.switched(item, on, state.data.label(item))),
            reverse=lambda item, on: state.revise(state.history.keyed((item,), on, state.data.label(item))),
            rekey=lambda item, value: choose_key(self.context, item, value),
            undo=lambda _: state.revise(state.history.at(state.history.undo_target)),
            redo=lambda _: state.revise(state.history.at(state.history.redo_target)),
            pin=lambda _: state.revise(state.history.pinning(state.history.position)),
            reset=lambda _: state.rescore("Back to the baseline", items=state.history.baseline.items),
            preview=lambda key: setattr(state, "previewed", key),
            columns=lambda _: state.open("data", "file"),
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
        state = self.state
        previewed = state.previewed_key
        symbols = {key: COEFFICIENTS[key].symbol for key in state.question.keys}
        symbols |= {key: f"r {brief(name, 14)}" if name else "ICC" for key, name in state.question.check_names.items()}
        fresh = {item: each[previewed] for item, each in state.effects.items() if state.results and previewed in each}
        rows = self._rows(previewed, fresh)
        share = 36 if max(len(row.about) for row in rows) > LONG_NAME else 30
        self.layout.styles = self.layout.styles | {"--width": f"clamp(300px, {share}%, {20 * share}px)"}
        listing = markup.render(
            "item_list",
            title=state.work.title(state.dataset.title),
            counted_line=self._counted(),
            credit=state.dataset.credit,
            history=state.history,
            rows=rows,
            may_scroll=len(rows) > SHORT_LIST,
            symbols=symbols,
            previewed=previewed,
            colour=theme.COLOUR.get(previewed, theme.ACCENT),
            stale=not state.is_current,
            previews=state.previews,
            done=len(fresh) / len(rows),
        )
        self._list.fill(listing)

    def _counted(self) -> str:
        """Such as "10 of 34 columns, 822 people"."""
        state = self.state
        columns = f"{len(state.history.scale.items):,} of {counted(len(state.data.headers), 'column')}"
        who = people(state.results.analysis) if state.results else counted(state.data.n, "row")
        others = [f"{held_out_people(state.work, state.held_out):,} more are held out"] if state.held_out else []
        excluded = sum(origin_of(state.data).flow.counts)
        if excluded:
            others.append(f"{excluded:,} excluded")
        held = f" ({', '.join(others)})" if others else ""
        if state.work.retest.choice_of_rows:
            who += f" on occasion “{next(iter(waves_of(state.data)), '')}”"
        return f"{columns}, {who}{held}"

    def _rows(self, previewed: str, fresh: dict[str, Estimate]) -> list[_Row]:
        state = self.state
        history = state.history
        results = state.results
        # The last previews stay, dimmed, until new ones replace them, so that the list does not blink.
        if not results or state.data is not self._data:
            self._earlier = {}
            self._data = state.data
        self._earlier |= {(item, previewed): effect for item, effect in fresh.items()}
        effects = {item: self._earlier[item, previewed] for item in history.pool if (item, previewed) in self._earlier}
        signs = {check.key: check.found.sign for check in results.checks} if results else {}
        previews = _previews(effects, state.work.level, history.planned, signs.get(previewed, 1))
        rests = results.statistics["item_rest"].to_dict() if results else {}
        halves = results.halves if results else ()
        half_of = {item: number for number, items in enumerate(halves, start=1) for item in items}
        is_current = state.is_current
        return [
            _Row(
                item,
                state.data.label(item),
                state.data.descriptions.get(item, item),
                item in history.scale.items,
                item in history.scale.reverse,
                key_menu(state, item),
                rests.get(item),
                half_of.get(item),
                previews.get(item),
                stale=not is_current or item not in fresh,
            )
            for item in history.pool
        ]


def _shows_progress(event: Any) -> bool:
    """Whether the bar or its button has just come or gone; between those moments, new effects redraw the list."""
    return None in (event.old, event.new) or bool({event.old, event.new} & {"stopped", "failed"})


def _previews(effects: dict[str, Estimate], level: float, planned: bool, sign: int) -> dict[str, _Preview]:
    """The bars are all on one scale, with no change in the middle and gains to the right."""
    limits = {item: judged_interval(effect, level, planned, sign) for item, effect in effects.items()}
    spans = {
        item: sorted(sign * end for end in (effect.value, *(limits[item] or [effect.value] * 2)))
        for item, effect in effects.items()
        if effect.value is not None
    }
    reach = max((abs(end) for span in spans.values() for end in span), default=0) or 1
    return {
        item: _Preview(effect, limits[item], [round(50 + 45 * end / reach, 1) for end in spans.get(item, ())])
        for item, effect in effects.items()
    }
