"""Short forms: the curve, the table, and the locks."""

from collections.abc import Callable, Mapping
from typing import Any

import core
from core.results.analysis import run
from core.shortening.forms import CRITERIA, ShortForms
from dashboard import markup
from dashboard.plots import revising
from dashboard.views.base import Computed, View
from dashboard.views.containers import folded
from dashboard.views.pages import page
from dashboard.words import short_forms as words
from dashboard.words.explanations import Explanation
from dashboard.words.terms import term


class Locks(View):
    follows = ("work",)

    def build(self) -> Any:
        return self.fragment(lock=lambda item, lock: self.state.revise(self.state.history.locking(item, lock)))

    def draw(self) -> None:
        history = self.state.history
        data = self.state.data
        rows = dict.fromkeys(history.pool, "free")
        rows |= dict.fromkeys(history.locked_in, "in") | dict.fromkeys(history.locked_out, "out")
        options = {"free": "free", "in": "in", "out": "out"}
        names = {"label": data.label, "wordings": data.descriptions}
        self.layout.fill(markup.render("choices", rows=rows, options=options, action="lock", **names))


@page("revise", "short", "Short forms")
class Shortening(Computed):
    about = Explanation(
        "The best items at each length. Those closest to the full form keep its meaning; the most reliable ones often "
        "repeat each other. Choosing flatters a form, so trust the cross-validated figure.",
        (
            "To cross-validate, the search is repeated without each fifth of the people, and its choice is scored on "
            "that fifth: Σ over the fifths f of [n(f) / n × the form's value on everyone + f's influences on it].",
        ),
    )

    def controls(self) -> list[Any]:
        return [
            self.form(
                self.field("short_form_coefficient", choices={term(key): key for key in CRITERIA}, width=250),
                self.field("target", label="Target reliability"),
                self.field("least_per_subscale", shown=lambda: self.state.history.is_total),
            ),
            self.adopt(folded("Lock items in or out", Locks)),
        ]

    def actions(self) -> Mapping[str, Callable[..., None]]:
        return {"apply": lambda items: self.state.rescore(f"Short form of {len(items)}", items=tuple(items))}

    def key(self) -> tuple[Any, ...]:
        state = self.state
        work = self.state.work
        return state.short_form_question, work.short_form_target, work.least_per_subscale, state.history.scale.items

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        asked, target, least, current = self.key()
        question, key, keep, exclude = asked
        known = self.state.current_short_forms

        def searched() -> ShortForms:
            if known and known.least_per_subscale == least:
                return known
            whole = run(question.data, question.scale, question.baseline, question.options, ())
            locks = {"keep": keep, "exclude": exclude, "least_per_subscale": least}
            return core.short_forms(whole, key, against=question.measures, **locks)

        def search() -> Any:
            result = searched()
            notes = markup.part("notes", result.notes)
            if result.forms.empty:
                return (asked, result), [notes]
            shown = {"result": result, "named": lambda item: words.named(question.data, item)}
            items = result.shortest(target, reliability=True)
            offer = markup.part("finding", words.shortest(result, target), items and ("Apply it", "apply", items))
            offer += markup.render("short_form", items=items or (), beside=words.beside(result, items), **shown)
            table = markup.render("short_forms", current=current, **shown)
            return (asked, result), [offer, revising.short_forms(result, target=target), notes + table]

        return search

    def present(self, outcome: Any) -> None:
        self.state.short_forms, blocks = outcome
        self.body.show(blocks)
