"""What stands above a page: a message if there is one, the cards, the verdict and the notices."""

from dataclasses import replace
from typing import Any

from core import Notice
from core.advice.keys import other_way
from dashboard import markup
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import column
from dashboard.views.base import View, busy
from dashboard.views.cures import apply_cure
from dashboard.words import verdict
from dashboard.work.places import WORKBENCH, Place

OUTSIDE = Place("revise", "outside")


class Messages(View):
    follows = ("message",)

    def build(self) -> Any:
        fragment = self.fragment(dismiss=lambda _: setattr(self.state, "message", None), accept=self._accept)
        fragment.styles = {"position": "sticky", "top": "0", "z-index": "20"}  # seen however far down the user is
        return fragment

    def draw(self) -> None:
        self.layout.fill(markup.render("message", message=self.state.message))

    def _accept(self, offer: str) -> None:
        message = self.state.message
        while message and message.offer != offer:
            message = message.also
        if message and message.accept:
            message.accept()


class Headline(View):
    """In full where the coefficients are the subject, and as one line elsewhere."""

    follows = ("work", "results", "is_late", "tab", "pages")

    def build(self) -> Any:
        state = self.state
        self._cards = Fragment()
        self._shown = tuple[Notice, ...]()
        self._notices = self.fragment(
            cure=self._cure,
            open=lambda place: state.open(*place),
            plan=lambda _, on: state.revise(replace(state.history, planned=on)),
        )
        # It covers what is out of date anyway, so that a slow estimate moves nothing on the page.
        estimating = busy(state.figures)
        estimating.styles = {"position": "absolute", "z-index": "2", "width": "100%", "background": "#f5f6f8"}
        return column(
            estimating,
            self._cards,
            busy(state.resampling),
            self._notices,
            gap=0,
            margin_bottom="8px",
            position="relative",
        )

    def draw(self) -> None:
        state = self.state
        stale = not state.is_current
        if state.results and stale and not state.is_late:
            return
        lesson = state.lesson if state.tab == "learn" else None
        watched = lesson is not None and not lesson.page  # a lesson with a page of its own needs the room for that
        in_full = state.place == WORKBENCH
        self._draw_cards(stale, in_full or watched)
        self._draw_notices(stale, in_full, with_verdict=in_full or watched or state.place == OUTSIDE)

    def _draw_cards(self, stale: bool, in_full: bool) -> None:
        work = self.state.work
        results = self.state.results
        scale = work.history.scale
        cards = markup.render(
            "cards",
            analysis=results.analysis if results else None,
            keys=results.analysis.headline if results else work.coefficients_for(scale),
            checks=results.checks if results else (),
            level=work.level,
            planned=work.history.planned,
            provisional=bool(results and not results.final),
            stale=stale,
            in_full=in_full,
        )
        self._cards.fill(cards)
        # These two pages are themselves the answer to several dimensions, and estimates that assume one would distract.
        is_modelled = {Place("scales", "structure"): scale.factors, Place("scales", "total"): scale.subscales}
        self._cards.visible = bool(is_modelled.get(self.state.place, True))

    def _draw_notices(self, stale: bool, in_full: bool, with_verdict: bool) -> None:
        state = self.state
        work = state.work
        results = state.results
        planned = work.history.planned
        self._shown = results.analysis.notices if results else ()
        if not self._cards.visible:
            self._shown = tuple(each for each in self._shown if each.code not in ("mis_keyed", "several_dimensions"))
        said: tuple[str, ...] = ()
        if results and results.analysis.baseline and with_verdict:
            said = verdict.conclusion(results.analysis, work.level, planned, bool(work.confirmation), results.checks)
            said = (said[0], verdict.likeness(results.with_baseline, work.level), *said[1:])
        notices = markup.render(
            "notices",
            stale=stale,
            in_full=in_full,
            conclusion=said,
            with_verdict=with_verdict and (bool(said) or state.place != OUTSIDE),
            planned=planned if results and verdict.shows_gain(results.analysis) else None,
            notices=list(enumerate(self._shown)),
            here=state.place,
            data=state.data,
            reading=bool(state.dataset.reading),
        )
        self._notices.fill(notices)

    def _cure(self, chosen: list[Any]) -> None:
        place, code, *instead = chosen
        if self.state.is_current and place < len(self._shown) and self._shown[place].code == code:
            notice = self._shown[place]
            apply_cure(self.context, other_way(notice) if instead else notice)
