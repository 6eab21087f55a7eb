"""The options of each multiple-choice question, and changing its key."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import core
from core.exams.choices import BLANK, credit_for_all, key_with, options_of, right_options
from core.exams.options import OptionStatistics
from dashboard import markup
from dashboard.plots import exams as plots
from dashboard.state.state import OUT_OF_DATE, State
from dashboard.views.base import Computed, Context
from dashboard.views.pages import page
from dashboard.views.pass_list import lister
from dashboard.words import exams
from dashboard.words.tables import brief

MOST_IN_A_MENU = 10


def change_key(state: State, item: str, right: Iterable[str]) -> None:
    """Count these options as right, as one step of the history. `BLANK` among them gives everyone credit."""
    data = state.data
    wanted = set(right)
    if item not in questions_of(state):
        raise core.InputError(OUT_OF_DATE)
    key = tuple(option for option in credit_for_all(data, item) if option in wanted or BLANK in wanted)
    if not key:
        raise core.InputError("A question needs a right option. Tick another one first, or switch the question off.")
    own = None if set(key) == set(data.key.get(item, ())) else key
    state.revise(state.history.marked(item, own, exams.key_change(data.label(item), key)))


def key_menu(state: State, item: str) -> list[tuple[str, str, bool]]:
    """What the item list offers in place of reversing: each value for `choose_key`, its text, and whether it holds."""
    data = state.data
    scale = state.history.scale
    if item not in data.options or item in scale.reverse:  # a reversal must stay in sight, so that it can be undone
        return []
    right = right_options(data, scale, item)
    single = [(f"={each}", brief(each), right == (each,)) for each in options_of(data, item)[:MOST_IN_A_MENU]]
    menu = [*single, ("all", "All\N{EM SPACE}(everyone gets credit)", BLANK in right)]
    now = [] if any(holds for *_, holds in menu) else [("now", brief("/".join(right)) or "none", True)]
    return [*now, *menu, ("more", "Several…", False)]


def choose_key(context: Context, item: str, value: str) -> None:
    context.focus.item = item
    if value == "more":
        context.state.open("items", "options")
    elif value == "all":
        change_key(context.state, item, [BLANK])
    elif value != "now":
        data = context.state.data
        right = right_options(data, context.state.history.scale, item)
        right = data.key[item] if BLANK in right else right
        change_key(context.state, item, key_with(data, right, value.removeprefix("=")))


def questions_of(state: State) -> list[str]:
    return [item for item in state.history.pool if item in state.data.options]


def has_questions(context: Context) -> bool:
    return bool(questions_of(context.state))


@page("items", "options", "Options", has_questions)
class Options(Computed):
    about = exams.OPTIONS

    def controls(self) -> list[Any]:
        self._picks = 0
        self._item = ""  # the question shown, or about to be
        self.follow(self.context.focus, "item")
        return []

    def actions(self) -> Mapping[str, Callable[..., None]]:
        state = self.state
        return {
            "open": lambda place: state.open(*place),
            "pick": lambda _, item: self._turn_to(item),
            "turn": self._turn,
            "show": self._show,
            "only": lambda choice: self._rekey(choice[0], choice[1:]),
            "credit": self._credit,
            "everyone": lambda item: self._rekey(item, [BLANK]),
            "restore": lambda item: self._rekey(item, state.data.key.get(item, ())),
        }

    def _turn_to(self, item: str) -> None:
        self._item = item
        self.context.focus.item = item

    def _turn(self, step: int) -> None:
        questions = questions_of(self.state)
        if self._item in questions:
            place = questions.index(self._item) + step
            self._turn_to(questions[min(max(place, 0), len(questions) - 1)])

    def _show(self, item: str) -> None:
        self._picks += 1  # the table of all questions lies below, so the page scrolls back up
        self._turn_to(item)
        self.draw()

    def _rekey(self, item: str, right: Iterable[str]) -> None:
        change_key(self.state, item, right)
        self._turn_to(item)  # a mended question stays, although it is no longer the weakest

    def _credit(self, choice: list[str], on: bool) -> None:
        item, option = choice
        data = self.state.data
        right = set(right_options(data, self.state.history.scale, item)) - {BLANK}
        self._rekey(item, right | {option} if on else right - {option})

    def key(self) -> tuple[Any, ...]:
        return self.state.results, self.context.focus.item, self._picks, self.state.history.pass_mark

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        questions = questions_of(self.state)
        focus = self.context.focus.item
        picks = self._picks
        make_list = lister(self.state, analysis)
        data = analysis.data

        def blocks() -> tuple[str, list[Any]]:
            result = core.option_statistics(analysis, questions)
            if result.questions is None:
                return "", [markup.part("notes", result.notes)]
            item = focus if focus in questions else _weakest(result)
            rows = {name: plots.commonest(each) for name, each in result.options.groupby("item", sort=False)}
            shown = {
                "questions": result.questions,
                "rows": rows,
                "item": item,
                "data": data,
                "words": exams,
                "scale": analysis.scale,
            }
            found = make_list()
            question = markup.render(
                "question",
                right=right_options(data, analysis.scale, item),
                hidden=int((result.options["item"] == item).sum()) - len(rows[item]),
                picks=picks,
                changed=exams.changed_results(found) if found else "",
                **shown,
            )
            curves = plots.option_curves(result, item, "Who chose what")
            return item, [question, [curves], markup.render("questions", **shown)]

        return blocks

    def present(self, outcome: Any) -> None:
        self._item, blocks = outcome
        super().present(blocks)


def _weakest(result: OptionStatistics) -> str:
    doubtful = result.questions["better"].dropna()
    return str(doubtful.index[0] if len(doubtful) else result.questions["rest_r"].fillna(1).idxmin())
