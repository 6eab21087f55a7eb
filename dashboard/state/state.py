"""What one visitor has on the screen. Views read it and call its methods; it knows nothing of them."""

from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial
from itertools import chain
from operator import call
from typing import Any, NamedTuple

import param
from param.parameterized import batch_call_watchers

import core
from core.common.phrases import quoted
from core.results.bootstrap import pending
from core.shortening.forms import ShortForms
from dashboard.learn.lesson import Lesson
from dashboard.learn.setup import Setup
from dashboard.state import previews, turns
from dashboard.state.memory import SHARED, Memory
from dashboard.state.results import Question, Results, answer, finish
from dashboard.state.tasks import Host, Script, Task, if_quick, in_batches
from dashboard.work import questionnaire
from dashboard.work.dataset import Dataset
from dashboard.work.history import History
from dashboard.work.links import Link, opening_place
from dashboard.work.outside import keyed_alike
from dashboard.work.places import PAGES, QUESTIONNAIRE, STUDIES, Place
from dashboard.work.saving import missing_items
from dashboard.work.settings import with_settings
from dashboard.work.work import Work

# Up to this many answers, figures that take no longer than this come with the page or the click rather than after it.
QUICK_CELLS = 100_000
QUICK_SECONDS = 0.06
MOST_EDITS = 50
COLUMNS = Place("data", "file")
ITEM_TABLE = Place("items", "table")
OUT_OF_DATE = "That belonged to the scale or the data that you had before, so nothing was changed. Try it again."


class Message(NamedTuple):
    text: str
    is_error: bool = True
    offer: str = ""
    accept: Callable[[], None] | None = None
    also: Any = None  # another `Message`, to stand below this one


class _Edit(NamedTuple):
    """A change to the scales themselves, the codebook or the people, which no one scale's history can undo."""

    about: str
    before: Work
    after: Work

    @property
    def fields(self) -> list[str]:
        """Those of the work that it changed, but for the scale that is shown."""
        names = [each.name for each in fields(Work) if each.name != "active"]
        return [name for name in names if getattr(self.before, name) != getattr(self.after, name)]


class State(param.Parameterized):
    dataset: Dataset = param.Parameter()  # type: ignore[assignment]
    data: core.Responses = param.Parameter(doc="The people being explored: all but those excluded or held out.")  # type: ignore[assignment]
    work: Work = param.Parameter()  # type: ignore[assignment]
    saved: Work | None = param.Parameter(doc="The work as it was last saved or opened.")  # type: ignore[assignment]
    results: Results | None = param.Parameter(doc="May lag behind the work; see `is_current`.")  # type: ignore[assignment]
    effects: dict[str, Any] = param.Parameter(doc="The if-toggled changes so far, by item.")  # type: ignore[assignment]
    previewed = param.String(doc="The coefficient whose changes the user chose for the item list; see `previewed_key`.")
    message: Message | None = param.Parameter()  # type: ignore[assignment]
    short_forms: tuple[Any, ShortForms] | None = param.Parameter(doc="The last search, with its key.")  # type: ignore[assignment]
    is_late = param.Boolean(doc="The results have lagged long enough to be dimmed; mostly new ones come sooner.")
    tab = param.String()
    pages: dict[str, str] = param.Parameter(doc="The page last opened within each tab.")  # type: ignore[assignment]
    names_shown = param.Boolean(doc="Whether people's names are unmasked. Never saved, and off again for other data.")
    lesson: Lesson | None = param.Parameter()  # type: ignore[assignment]
    simulator: Setup | None = param.Parameter(doc="Its settings, while it is open.")  # type: ignore[assignment]

    def __init__(self, link: Link, host: Host | None = None) -> None:
        tab, page, self.fold = link.place
        super().__init__(
            effects={}, pages={tab: page} if page else {}, tab=tab, lesson=link.lesson, simulator=link.simulator
        )
        self.host = host or Script()
        self.figures = Task(self.host, "Estimating", urgent=True)
        self.previews = Task(self.host, "Trying each item")
        self.ahead = Task(self.host, "Trying each item ahead", spare=True)
        self.resampling = Task(self.host, "Bootstrapping")
        self.figures.param.watch(self._note_lateness, ["status", "progress"])
        self.previews.param.watch(lambda event: self.ahead.clear() if event.new == "stopped" else None, "status")
        self.held_out: core.Responses | None = None
        self._asked: Question | None = None
        self._edits: list[_Edit] = []
        self._columns: tuple[str, ...] = ()  # of the if-toggled table, as last asked for
        self.show(link.dataset, link.work)
        self.param.watch(lambda *_: self._ask(), ["tab", "pages", "lesson", "simulator", "previewed"], precedence=0)

    @property
    def place(self) -> Place:
        return Place(self.tab, self.pages.get(self.tab) or next(iter(PAGES[self.tab]), None))

    def open(self, tab: str, page: str | None = None) -> None:
        """Turn to a tab, and to one of its pages or else to the one last opened there."""
        self.param.update(tab=tab, pages=self.pages | ({tab: page} if page else {}))

    @property
    def shows_a_scale(self) -> bool:
        """Whether the page is about the scale shown. If not, its figures are not worked out."""
        if self.tab == "learn":
            return self.simulator is None and self.lesson is not None and not self.lesson.awaits_a_name
        return self.place not in (QUESTIONNAIRE, COLUMNS, STUDIES) and self.tab != "write"

    @property
    def history(self) -> History:
        return self.work.history

    @property
    def question(self) -> Question:
        return Question.of(self.work, self.data)

    @property
    def previewed_key(self) -> str:
        keys = self.question.keys
        return self.previewed if self.previewed in (*keys, *self.question.check_names) else keys[0]

    @property
    def memory(self) -> Memory:
        """Only data that anyone can open are worked on in common."""
        is_public = self.dataset.source.kind in ("example", "simulation") and self.data is self.dataset.responses
        return SHARED if is_public else self._own_memory

    @property
    def is_current(self) -> bool:
        return self.results is not None and self.results.question == self.question

    @property
    def short_form_question(self) -> tuple[Question, str, tuple[str, ...], tuple[str, ...]]:
        """The full form is the baseline with any added items, so short forms outlast the dropping of an item."""
        history = self.history
        used = {*history.baseline.items, *history.scale.items, *history.locked_in}
        whole = history.scale.with_items(item for item in history.pool if item in used)
        question = self.question._replace(scale=whole, baseline=whole)
        return question, self.work.short_form_coefficient, history.locked_in, history.locked_out

    @property
    def current_short_forms(self) -> ShortForms | None:
        return self.short_forms[1] if self.short_forms and self.short_forms[0] == self.short_form_question else None

    @property
    def truth(self) -> float | None:
        """The true reliability of the score on the screen, if its people are simulated."""
        setup = self.dataset.source.setup
        if not (setup and self.results):
            return None
        return setup.truth(self.results.analysis.scale, self.results.analysis.options)

    @property
    def link(self) -> Link:
        return Link(self.dataset, self.work, self.tab, self.lesson, self.simulator, self.pages.get(self.tab))

    @property
    def is_unsaved(self) -> bool:
        """Looking at another scale or at another confidence level is not worth a warning."""
        saved = self.saved
        return not saved or replace(self.work, active=saved.active, level=saved.level, write_up=saved.write_up) != saved

    def show(self, dataset: Dataset, work: Work, **changes: Any) -> None:
        """Turn to other data."""
        everyone = work.described(dataset.responses)
        data, self.held_out = work.parts(everyone)
        self.everyone: core.Responses = everyone  # under the codebook, with those who are excluded or held out
        self.names_shown = False
        first = self.dataset is None
        if not first and not changes.get("lesson") and not _same_source(dataset, self.dataset):
            changes = self._arrival(dataset, work) | changes
        self._asked = None
        self._edits = []
        self._own_memory = Memory()
        with batch_call_watchers(self):
            self.param.update(
                {"dataset": dataset, "data": data, "work": work, "saved": work, "results": None, "short_forms": None}
                | changes
            )
            self._ask()

    def _arrival(self, dataset: Dataset, work: Work) -> dict[str, Any]:
        """Other data open on their table of scales or on the workbench. The pages last opened may not apply to them."""
        if self.tab == "learn" and dataset.source.setup and not self.simulator:
            return {}
        tab, page, _ = opening_place(work)
        return {"tab": tab, "pages": {tab: page}, "simulator": None}

    def change(self, work: Work) -> None:
        everyone = self.everyone
        if work.codebook != self.work.codebook:
            everyone = work.described(self.dataset.responses)
        # A table stays on the page, and can be clicked, until its successor is ready.
        if not work.is_sound or missing_items(work, everyone):
            raise core.InputError(OUT_OF_DATE)
        data = self.data
        if work.choice_of_people != self.work.choice_of_people:
            data, self.held_out = work.parts(everyone)
            self._own_memory = Memory()
        work = keyed_alike(work, self.work, data)
        self.everyone = everyone
        with batch_call_watchers(self):  # figures that come at once are drawn together with the change
            self.param.update(
                work=work, data=data, message=None if self.message and self.message.is_error else self.message
            )
            self._ask()

    def revise(self, history: History) -> None:
        self.change(self.work.with_history(history))

    def rescore(self, action: str, **changes: Any) -> None:
        """Change the scale's items, weights, pairs or parcels, as one step of its history."""
        self.revise(self.history.revised(replace(self.history.scale, **changes), action))

    def set(self, **changes: Any) -> None:
        self.change(replace(self.work, **changes))

    def choose(self, **values: Any) -> None:
        """Change settings, by their keys in `dashboard.work.settings`."""
        self.change(with_settings(self.work, self.everyone, **values))

    def set_options(self, **changes: Any) -> None:
        self.change(self.work.with_options(self.everyone, **changes))

    def edit(self, work: Work, about: str) -> None:
        """Change the work so that `undo_edit` can take it back. `about` completes "Undo …"."""
        edit = _Edit(about, self.work, work)
        if not edit.fields:
            return
        earlier = self._edits
        self._edits = [*earlier[-MOST_EDITS:], edit]  # first, as the views that are drawn on the way offer to undo it
        try:
            self.change(work)
        except core.InputError:
            self._edits = earlier
            raise

    @property
    def last_edit(self) -> str | None:
        """What `undo_edit` would undo. Once a scale was revised, that would lose the revision, so there is none."""
        for edit in self._edits[-1:]:
            if all(getattr(edit.after, name) == getattr(self.work, name) for name in edit.fields):
                return edit.about
        return None

    def undo_edit(self) -> None:
        if self.last_edit:
            edit = self._edits.pop()
            self.message = None
            names = [*edit.fields, "active"] if "scales" in edit.fields else edit.fields
            self.set(**{name: getattr(edit.before, name) for name in names})

    def remove_scale(self, name: str) -> None:
        removed = self.work.named(name)
        work = questionnaire.without(self.work, self.everyone, name)
        gone = [each.name for each in self.work.scales if each.name not in [kept.name for kept in work.scales]]
        self.edit(work, f"deleting {name}")
        self.message = Message(f"Deleted {quoted(gone)}.", False, "Bring it back", partial(self._restore, removed))

    def _restore(self, history: History) -> None:
        if self.last_edit == f"deleting {history.name}":
            self.undo_edit()
            return
        self.message = None
        known = [item for each in self.work.scales for item in each.pool]
        work = self.work.adding(history.following(self.work.keys, known, "Keys as in the other scales"))
        self.change(questionnaire.tidied(work, self.everyone))

    def resume(self) -> None:
        """Carry on with what was stopped while the visitor's connection was down."""
        for task in (self.figures, self.previews):
            if task.status == "stopped":
                task.resume()

    def soon(self, action: Callable[[], None]) -> None:
        """Do something on the page once it has loaded, and has shown what it has so far."""
        (self.host.page_queue() or call)(action)

    def attempt(self, action: Callable[..., Any], *arguments: Any) -> None:
        """Do what the user asked; if it cannot be done, say why and leave all as it was."""
        try:
            action(*arguments)
        except core.InputError as error:
            self.message = Message(str(error))

    def settled(self) -> Callable[[], core.Analysis]:
        """A way for any thread to get the final analysis of the work as it is now, even if the screen lags."""
        question = self.question
        results = self.results
        memory = self.memory

        def analysis() -> core.Analysis:
            found = results if results and results.question == question else answer(question, results, memory)
            return finish(found, memory).analysis

        return analysis

    def _ask(self) -> None:
        question = self.question
        idle = self.figures.status == "stopped" or (not self.results and self.figures.status != "running")
        if question == self._asked and not (idle and self.shows_a_scale):
            self._preview()
            return
        self._asked = None
        self._columns = ()
        for task in (self.figures, self.previews, self.ahead, self.resampling):
            task.clear()
        if self.shows_a_scale:
            self._asked, work = question, partial(answer, question, self.results, self.memory)
            turns.note_click()
            results = self.memory.recall(question)
            if not results and question.data.n * len(question.pool) <= QUICK_CELLS:
                results = if_quick(work, QUICK_SECONDS)
            self._publish(results) if results else self.figures.start(work, self._publish)

    def _note_lateness(self, *_: Any) -> None:
        if self.figures.progress is not None or self.figures.status in ("stopped", "failed"):
            self.is_late = True

    def _publish(self, results: Results) -> None:
        """Show the cards, and start the slower work that follows them."""
        turns.note_click()
        self.param.update(results=results, effects=results.effects.copy(), is_late=False)
        self._preview()
        if not results.final and results is self.results and self.is_current:
            self.resampling.label = pending(results.analysis)
            self.resampling.start(partial(finish, results, self.memory), partial(setattr, self, "results"))

    def _preview(self) -> None:
        """Work out the if-toggled columns that are on the screen; then, in spare time, the rest."""
        results = self.results
        memory = self.memory
        if not (results and self.is_current and self.shows_a_scale):
            return
        keys = results.analysis.headline
        pool = results.question.pool
        columns = tuple(dict.fromkeys([*(keys if self.place == ITEM_TABLE else ()), self.previewed_key]))
        if columns == self._columns:
            return
        self._columns = columns

        def show(*_: Any) -> None:
            if results.effects != self.effects:
                self.effects = results.effects.copy()

        self.previews.clear()
        self.ahead.clear()
        show()
        if any(results.lacking(columns, item) for item in pool):  # a last, empty batch shows what others have added
            self.previews.start(lambda: chain(in_batches(previews.fill(results, columns, memory)), [[]]), show)
        self.ahead.start(partial(previews.work_ahead, results, memory, clicks=bool(self.host.page_queue())), show)


def _same_source(first: Dataset, second: Dataset) -> bool:
    """One file, though perhaps read in two ways."""
    return first.source.content is second.source.content and first.source.content is not None
