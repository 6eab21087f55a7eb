"""A pass mark that the user drags across the distribution of the sum, and the list of who passes."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from markupsafe import Markup

import core
from core.coefficients.sample import Sample
from core.common import checks
from core.common.errors import Unavailable
from core.data.scoring import score_range
from core.exams.decisions import PassDecisions
from core.exams.marks import lowest_pass, mark_of
from core.exams.pass_list import pass_list
from core.exams.score_range import ScoreRange, range_of
from dashboard import markup
from dashboard.report import sheets
from dashboard.state.state import OUT_OF_DATE
from dashboard.state.tasks import Task
from dashboard.views.base import Computed, busy
from dashboard.views.pages import has_scores, page
from dashboard.views.pass_list import Listing, as_table, lister, mark_keywords
from dashboard.views.write_up import download
from dashboard.words import exams, numbers
from dashboard.work.extras import PassMark

TILES = {
    "pass_share": "Pass",
    "consistency": "Consistency: same result twice",
    "accuracy": "Accuracy: the decision is right",
    "kappa": "κ: consistency beyond chance",
}
STOPS = 200  # of the slider, for scores that come in no steps
PRORATED_FROM = 0.8  # the share of answers that the offer to prorate asks for


@page("scores", "pass", "Pass mark", has_scores)
class Passing(Computed):
    about = exams.PASSING
    follows = ("work", "results", "names_shown")

    def controls(self) -> list[Any]:
        self._listing = Listing()
        self._writing = Task(self.state.host, "Writing the file")
        return [busy(self._writing)]

    def actions(self) -> Mapping[str, Callable[..., None]]:
        return {
            "drag": lambda _, score: self._set_score(checks.number("The pass mark", score), self._is_share),
            "type": self._typed,
            "kind": lambda offered, kind: self._set_score(self._score_or(offered), kind == "share"),
            "keep": lambda offered: self._set_score(self._score_or(offered), self._is_share),
            "remove": lambda _: self._set(None),
            "blanks_wrong": lambda _: self.context.loader.reread(blanks_wrong=True),
            "guessing": lambda _: self.state.choose(irt_model="guessing"),
            "prorate": lambda _: self.state.choose(least_answers=PRORATED_FROM),
            "download": self._download,
            "show_names": lambda _, on: setattr(self.state, "names_shown", on),
            "filter": lambda _, who: self._list(Listing(who)),
            "more": lambda _: self._list(self._listing.longer()),
        }

    @property
    def _is_share(self) -> bool:
        mark = self.state.history.pass_mark
        return bool(mark and mark.is_share)

    def _sample(self) -> Sample:
        results = self.state.results
        if not results:
            raise core.InputError(OUT_OF_DATE)
        return results.analysis.sample

    def _score_or(self, offered: float) -> float:
        """The mark as a score, if there is one: it may have been typed since the page offered its own."""
        mark = self.state.history.pass_mark
        with suppress(Unavailable, core.InputError):
            if mark:
                return mark_of(self._sample(), mark.mark, mark.is_share)
        return offered

    def _typed(self, _: None, text: str) -> None:
        value = checks.number("The pass mark", text)
        self._set(PassMark(value / 100, True) if self._is_share else PassMark(value))

    def _set_score(self, score: float, as_share: bool) -> None:
        try:
            highest = range_of(self._sample()).highest
        except Unavailable as error:
            raise core.InputError(str(error)) from None
        if as_share and highest <= 0:
            raise core.InputError("The highest score is not above 0, so give the pass mark as a score.")
        self._set(PassMark(min(score / highest, 1), True) if as_share else PassMark(score))

    def _set(self, mark: PassMark | None) -> None:
        with suppress(Unavailable):
            if mark:
                mark_of(self._sample(), mark.mark, mark.is_share)  # refuses a mark outside the range
        self.state.revise(replace(self.state.history, pass_mark=mark))

    def _list(self, listing: Listing) -> None:
        self._listing = listing
        self.draw()

    def _download(self, ending: str) -> None:
        """Of the work as it is now, even if the page still shows an earlier mark."""
        state = self.state
        analysis = state.settled()
        everyone = state.everyone
        work = state.work
        keywords = mark_keywords(work)

        def write() -> bytes:
            found = pass_list(analysis(), **keywords, data=everyone)
            table = as_table(found, work, everyone)
            return sheets.as_csv(table) if ending == "csv" else sheets.as_workbook([("Pass list", table)])

        if keywords:
            download(self, self._writing, "-pass-list.csv" if ending == "csv" else "-pass-list.xlsx", write)

    def key(self) -> tuple[Any, ...]:
        state = self.state
        return *super().key(), state.history.pass_mark, state.work.scoring.least, state.names_shown, self._listing

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        state = self.state
        chosen = state.history.pass_mark
        level = state.work.level
        least = state.work.scoring.least
        everyone = state.everyone
        names_shown = state.names_shown
        listing = self._listing
        make_list = lister(state, analysis)

        def blocks() -> list[Any]:
            try:
                possible = range_of(analysis.sample)
            except Unavailable as error:
                return [markup.part("notes", [str(error)])]
            stops = replace(possible, step=possible.step or (possible.highest - possible.lowest) / STOPS)
            mark = chosen or PassMark(_stop(stops, (possible.lowest + possible.highest) / 2))
            try:
                result = core.pass_decisions(analysis, mark.mark, level, cut_is_share=mark.is_share, least=least)
            except core.InputError as error:  # a revision has left the mark out of reach
                result = PassDecisions(notes=(error.text,))
            score = mark.mark * possible.highest if mark.is_share else mark.mark
            score = result.mark if result.people else score
            chart = markup.render(
                "pass_mark",
                result=result,
                mark=mark,
                is_chosen=bool(chosen),
                score=score,
                possible=possible,
                step=stops.step,
                stop=_stop(stops, score),
                blanks=_lacking_a_score(analysis) if least is None else 0,
                is_exam=_is_exam(analysis),
                prorated=PRORATED_FROM,
                words=exams,
            )
            found = make_list()
            return [chart + _estimates(result), listing.html(found, analysis, everyone, level, names_shown)]

        return blocks


def _stop(stops: ScoreRange, score: float) -> float:
    """The slider's place: the lowest of its stops that passes."""
    first = stops.lowest + (stops.step or 0)
    return round(min(max(lowest_pass(stops, score), first), stops.highest), 10)


def _lacking_a_score(analysis: core.Analysis) -> int:
    """The people who answered some questions but not all."""
    scores = core.scale_scores(analysis)
    return int((scores["score"].isna() & (scores["answered"] > 0)).sum())


def _is_exam(analysis: core.Analysis) -> bool:
    """A blank can be wrong only where an answer can earn no points."""
    return not analysis.scale.reverse and all(score_range(analysis.data, item)[0] <= 0 for item in analysis.items)


def _estimates(result: PassDecisions) -> Markup:
    cautions = [notice.text for notice in result.notices]
    notes = markup.render("pass_cautions", notices=result.notices)
    notes += markup.part("notes", [note for note in result.notes if note not in cautions])
    table = markup.table(result.decisions, "All estimates, as shares", result.level)
    if not table:
        return notes
    facts = markup.render("facts", facts=list(_facts(result)))
    folded = markup.part("folded", "All estimates", [table], "decisions")
    return facts + markup.part("answer", _summary(result)) + folded + notes


def _facts(result: PassDecisions) -> Iterator[tuple[str, str, list[str]]]:
    for key, title in TILES.items():
        estimate = result.figures.get(key)
        if estimate and estimate.value is not None:
            write = numbers.number if key == "kappa" else exams.share
            lines = []
            if limits := estimate.confidence_interval(result.level):
                lines.append(f"[{write(limits.low)}, {write(limits.high)}]")
            change = result.change.get(key)
            if change and change.value is not None:
                limits = change.confidence_interval(result.level)
                span = f" [{write(limits.low, True)}, {write(limits.high, True)}]" if limits else ""
                lines.append(f"Δ {write(change.value, True)}{span}")
            yield title, write(estimate.value), lines


def _summary(result: PassDecisions) -> str:
    said = exams.people_at_the_mark(result)
    passing = result.figures.get("false_pass")
    if passing and passing.value is not None:
        said.append(
            f"Of everyone, {exams.share(passing.value)} are expected to pass with a true score below the mark, and "
            f"{exams.share(result.figures['false_fail'].value)} to fail with one that reaches it."
        )
    return " ".join(said)
