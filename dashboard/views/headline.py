"""What stands above the tabs: a message if there is one, the four cards, the verdict and the warnings."""

from typing import Any

from core.reading import Reading
from dashboard import markup
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import column
from dashboard.views.base import View, busy
from dashboard.words import verdict
from dashboard.work.work import WHOLE_FILE

MOST_BLOCKS_OFFERED = 8


class Messages(View):
    follows = ("message",)

    def build(self) -> Any:
        fragment = self.fragment(dismiss=lambda _: setattr(self.state, "message", None), accept=self._accept)
        fragment.styles = {"position": "sticky", "top": "0", "z-index": "20"}  # seen however far down the user is
        return fragment

    def draw(self) -> None:
        self.layout.fill(markup.render("message", message=self.state.message))

    def _accept(self, _: None) -> None:
        if self.state.message and self.state.message.accept:
            self.state.message.accept()


class Headline(View):
    follows = ("work", "results", "is_late")

    def build(self) -> Any:
        state = self.state
        self._cards = Fragment()
        self._notices = self.fragment(
            reverse=self._reverse,
            scale=lambda index: state.set(active=index),
            data=lambda _: setattr(state, "tab", "data"),
        )
        # It covers the verdict, which is out of date anyway, so that a slow estimate moves nothing on the page.
        estimating = busy(state.figures)
        estimating.styles = {
            "position": "absolute",
            "z-index": "2",
            "width": "100%",
            "top": "10px",
            "background": "#f5f6f8",
        }
        notices = column(estimating, self._notices, gap=0, position="relative")
        return column(self._cards, busy(state.resampling), notices, gap=0, margin_bottom="8px")

    def draw(self) -> None:
        state, work, results = self.state, self.state.work, self.state.results
        analysis, stale = results and results.analysis, not state.is_current
        if results and stale and not state.is_late:
            return
        provisional = bool(results and not results.final)
        self._cards.fill(
            markup.render("cards", analysis=analysis, level=work.level, stale=stale, provisional=provisional)
        )
        on_whole_file = work.history.name == WHOLE_FILE and len(work.scales) > 2
        notices = markup.render(
            "notices",
            stale=stale,
            query=_query(state.dataset.reading),
            verdict=analysis and verdict.verdict(analysis, work.level),
            optimism=verdict.OPTIMISM if analysis and verdict.shows_gain(analysis) and not work.confirmation else "",
            blocks=[(i, each.name) for i, each in enumerate(work.scales) if on_whole_file and i != work.active][
                :MOST_BLOCKS_OFFERED
            ],
            warnings=analysis.warnings if analysis else (),
            miskeyed=results.miskeyed if results and not stale else (),
            ready=results is not None,
        )
        self._notices.fill(notices)

    def _reverse(self, items: list[str]) -> None:
        history = self.state.history
        keys = tuple(item for item in history.pool if (item in items) != (item in history.scale.reverse))
        self.state.rescore(f"Reverse {verdict.listed(map(self.state.data.label, items))}", reverse=keys)


def _query(reading: Reading | None) -> str:
    """What the reader noticed and left for the user to decide."""
    if reading and reading.suspected_codes:
        return "Some values look like codes for “no answer”, and still count as scores."
    if reading and reading.repeats and not reading.choices.repeats:
        return "Some people appear more than once, and every row still counts."
    return ""
