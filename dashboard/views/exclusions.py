"""The rules on whom to leave out, each with a tick and its effect."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import param

import core
from core.people.careless import KINDS, rated_items
from core.people.identity import is_personal
from core.people.rules import ANSWERED, EMPTY, ROW, Rule, parse, row_numbers
from core.people.selection import origin_of
from core.results.people import BY_CONSTRUCTION
from dashboard import markup
from dashboard.ui.layout import column
from dashboard.views.base import Computed
from dashboard.views.names import ShowNames
from dashboard.words import people as words
from dashboard.words.explanations import Explanation
from dashboard.words.masking import shown_texts
from dashboard.work import screening
from dashboard.work.people import People

COMPARISONS = {"is": "=", "is not": "!=", "is under": "<", "is at most": "<=", "is over": ">", "is at least": ">="}
MOST_IN_A_MENU = 12  # values of a column; with more, the value is typed
EDITS = TICKING, UNTICKING, REMOVING, CHANGING = (
    "ticking a rule",
    "unticking a rule",
    "removing a rule",
    "a rule's value",
)


class Exclusions(Computed):
    follows = ("work", "results", "names_shown")
    about = Explanation(
        "Tick a rule to leave its people out of every scale and its baseline. Nobody is left out unless you say so.",
        (
            "Each person counts under the first ticked rule that fits. An empty cell fits only “is not”.",
            "Same answer: one answer on at least 90% of ten or more items, of which three or more run each way.",
            "Random: the answers are over 100 times likelier from uniform choices than from a graded response model "
            "of each scale. That also flags honest but erratic people, and a short scale hides most who guess.",
            "The time that is offered is two seconds an item, which is only a convention.",
        ),
    )

    subject = param.Parameter(label="Leave out people whose")
    comparison: Any = param.Selector(objects=COMPARISONS, label="Comparison")
    typed = param.String(label="Value")
    picked = param.Parameter(label="Value")

    def build(self) -> Any:
        self._outcome: dict[str, Any] | None = None
        listing = super().build()
        self._flagged = self.fragment(single_out=self._single_out)
        form = self.form(
            self.field("subject", choices=self._subjects, width=200),
            self.field("comparison", width=115),
            self.field("typed", shown=lambda: not self._values(), width=170, placeholder="120, a word, 2025-03-31"),
            self.field("picked", choices=self._values, shown=self._values, width=170),
            self.button("Add the rule", self._add),
            self.adopt(ShowNames),
        )
        return column(listing, form, self._flagged, gap=6)

    def actions(self) -> dict[str, Callable[..., None]]:
        return {"tick": self._tick, "remove": self._remove, "revalue": self._revalue, "undo": self._undo}

    def _subjects(self) -> dict[str, str]:
        data = self.state.everyone
        others = self.labelled(header for header in data.headers if header not in data.items)
        return others | {"Share of items answered": ANSWERED, "Row number": ROW} | self.labelled(data.items)

    def _values(self) -> dict[str, str]:
        """Empty if the value is to be typed."""
        data = self.state.everyone
        if self.subject not in data.headers or is_personal(data, self.subject):
            return {}
        values = sorted(set(data.texts(self.subject)))
        return {value or EMPTY: value or EMPTY for value in values} if len(values) <= MOST_IN_A_MENU else {}

    def _add(self) -> None:
        value = self.picked if self._values() else self.typed.strip()
        if self.subject == ANSWERED and value.isdecimal() and int(value) > 1:
            value += "%"
        rule = parse(str(Rule(self.subject, self.comparison, value)), self.state.everyone)
        data = self.state.everyone
        if rule.singles_out(data) and not rule.fits(data).any():
            raise core.InputError(f"Nobody has that value of “{data.label(rule.column)}”. Check its spelling.")
        self._tick(str(rule), True)
        if rule.singles_out(data):
            self.typed = ""

    def _tick(self, rule: str, on: bool) -> None:
        self._change(self.state.work.people.switched(rule, on), TICKING if on else UNTICKING)

    def _remove(self, rule: str) -> None:
        self._change(self.state.work.people.without(rule), REMOVING)

    def _single_out(self, rule: str, on: bool) -> None:
        if on:
            self._tick(rule, True)
        else:
            self._remove(rule)

    def _revalue(self, text: str, value: str) -> None:
        rule = replace(parse(text, self.state.everyone), value=value.strip())
        self._change(self.state.work.people.replacing(text, str(rule)), CHANGING)

    def _change(self, people: People, action: str) -> None:
        work = replace(self.state.work, people=people.checked(self.state.everyone))
        self.state.edit(work, action)

    def _undo(self, _: None) -> None:
        if self._undoable:
            self.state.undo_edit()

    @property
    def _undoable(self) -> str | None:
        """The work's last edit, if it was of a rule."""
        return self.state.last_edit if self.state.last_edit in EDITS else None

    def key(self) -> tuple[Any, ...]:
        return self.state.results, self.state.work.people

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        people = self.state.work.people
        reverse = self.state.work.keys.reverse
        everyone = self.state.everyone
        flow = origin_of(analysis.data).flow
        return lambda: {
            "everyone": everyone,
            "flow": flow,
            "n": analysis.n,
            "flags_matter": any(notice.code == "careless_rows" for notice in analysis.notices),
            "without_answers": analysis.data.n - analysis.n,
            "lines": screening.lines(analysis, people, reverse),
            "flagged": {kind: screening.flagged(flow.read, kind, reverse) for kind in KINDS},
        }

    def present(self, outcome: Any) -> None:
        self._outcome = outcome
        self._show()

    def draw(self) -> None:
        """The ticks follow the work at once, and the figures when they are ready."""
        self._show()
        super().draw()

    def _show(self) -> None:
        state = self.state
        outcome = self._outcome
        if outcome is None or outcome["everyone"] is not state.everyone:
            self.body.show([])
            self._flagged.fill("")
            return
        data = outcome["flow"].read
        shown = {"people": state.work.people, "careless": words.CARELESS, "data": data, **outcome}
        rules = markup.render(
            "rules",
            undo=self._undoable,
            scale=state.history.name if state.work.has_several_scales else "",
            in_words=lambda rule: words.on_screen(rule, data, state.names_shown),
            lead_in=lambda rule: words.around_number(rule, data),
            by_construction=BY_CONSTRUCTION,
            **shown,
        )
        self.body.show([rules])
        who = {name: shown_texts(data, name, state.names_shown) for name in list(data.identifiers)[:2]}
        self._flagged.fill(
            markup.render("flagged", who=who, row_numbers=row_numbers(data), items=list(rated_items(data)), **shown)
        )
