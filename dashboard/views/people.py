"""Who counts, in the order in which one decides it: whom to exclude, how people were sampled, whom to set aside."""

from functools import partial
from typing import Any

import param

import core
from dashboard import markup
from dashboard.state.state import OUT_OF_DATE, Message
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import column
from dashboard.views.base import View
from dashboard.views.exclusions import Exclusions
from dashboard.views.levels import Levels, Toggles
from dashboard.views.pages import has_scores, page
from dashboard.words.explanations import Explanation
from dashboard.words.terms import term
from dashboard.work.work import Holdout

NOTHING = "(none)"
EDIT = "the clusters or weights"
SAMPLING = Explanation(
    "Rows form a cluster if they belong together, as one person's days or one class's pupils do. Every interval then "
    "allows for that. Survey weights make each estimate one of the population that was sampled."
)
HOLDING_OUT = "Set people aside before you revise, to test the revision on them under Revise › Confirm."


def _heading(text: str) -> Fragment:
    return Fragment(markup.part("heading", text))


class Design(View):
    def build(self) -> Any:
        titles = {"cluster": "Clusters (person, class, …)", "people_weights": "People's weights"}
        self.menus = {
            name: self.field(
                name, label=title, choices=partial(self._columns, name), write=partial(self._choose, name), width=200
            )
            for name, title in titles.items()
        }
        self._weights = self.fragment()
        return column(Fragment(markup.explanation(SAMPLING)), self.form(*self.menus.values()), self._weights, gap=4)

    def _columns(self, option: str) -> dict[str, str]:
        """The reader may have taken either column for an item, so those are offered too, after the others."""
        data = self.state.data
        pool = set(self.state.history.pool)
        columns = sorted(data.columns, key=pool.__contains__)
        if option == "cluster":
            columns = [*data.identifiers, *(each for each in data.groups if each not in pool), *columns]
        return {NOTHING: "", **self.labelled(columns)}

    def _choose(self, option: str, name: str) -> None:
        state = self.state
        before = state.work
        state.edit(before.with_options(state.everyone, **{option: name}), EDIT)
        if state.work.scales != before.scales:
            text = f"“{state.data.label(name)}” now says how people were sampled, so it is no longer an item."
            state.message = Message(text, False, "Undo", self._undo)

    def _undo(self) -> None:
        if self.state.last_edit != EDIT:
            raise core.InputError(OUT_OF_DATE)
        self.state.undo_edit()

    def draw(self) -> None:
        results = self.state.results
        sampling = results.analysis.sample.sampling if results else None
        notes = []
        if sampling and sampling.weights is not None:
            notes.append(
                f"The weights run from {sampling.weights.min():.2g} to {sampling.weights.max():,.1f} times their mean. "
                f"With them, these {sampling.n:,} rows count as about {sampling.effective_n:,.0f} of equal weight."
            )
        self._weights.fill(markup.part("notes", notes))


class HoldOut(View):
    follows = ("work",)

    share = param.Integer(30, bounds=(1, 99), step=5, label="Share, in percent")
    seed_of_draw = param.Integer(1, bounds=(0, 2**32 - 1), label="Seed")

    def build(self) -> Any:
        def is_open() -> bool:
            return self.state.work.holdout is None

        self._status = self.fragment()
        form = self.form(
            self.field("share", shown=is_open),
            self.field("seed_of_draw", shown=is_open),
            self.button("Set people aside", self._set_aside, shown=is_open),
            self.button("Bring them back", lambda: self.state.set(holdout=None), shown=lambda: not is_open()),
        )
        return column(self._status, form, gap=4)

    def _set_aside(self) -> None:
        work = self.state.work
        holdout = Holdout(self.share / 100, self.seed_of_draw, late=work.is_revised, cluster=work.options.cluster)
        self.state.set(holdout=holdout)

    def draw(self) -> None:
        holdout = self.state.work.holdout
        held_out = self.state.held_out
        text = HOLDING_OUT
        if holdout and held_out:
            text = (
                f"{held_out.n:,} rows are set aside (seed {holdout.seed}) for a test under Revise › Confirm. They were "
                "drawn from all rows read, so no rule moves anybody in or out."
            )
        self._status.fill(markup.explanation(Explanation(text)))


@page("data", "people", "People", lambda context: has_scores(context) and not context.loader.pending)
class People(View):
    follows = ("work",)

    def build(self) -> Any:
        self._levels = column(
            _heading("Reliability within and between clusters"),
            self.adopt(Levels),
            _heading(term("if_toggled")),
            self.adopt(Toggles),
            gap=0,
        )
        return column(
            self.adopt(Exclusions),
            _heading("Clusters and weights"),
            self.adopt(Design),
            _heading("Hold-out"),
            self.adopt(HoldOut),
            self._levels,
            gap=0,
        )

    def draw(self) -> None:
        self._levels.visible = bool(self.state.work.options.cluster)
