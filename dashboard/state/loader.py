"""Getting data and saved work onto the screen. Whatever fails, what was there stays."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import param

from core import Codebook, InputError
from core.common.phrases import counted
from core.data.scale import Named
from core.reading import Choices
from dashboard.learn.lesson import Lesson
from dashboard.learn.setup import Setup
from dashboard.serving.folders import Folders
from dashboard.state.state import Message, State
from dashboard.state.tasks import Task
from dashboard.work import codebooks, dataset, opening, questionnaire, saving
from dashboard.work.carrying import carried_to
from dashboard.work.dataset import Dataset, Pending, Source
from dashboard.work.people import People
from dashboard.work.saving import Saved
from dashboard.work.work import Work


def interpret(name: str, content: bytes, awaiting: Saved | None = None) -> Dataset | Pending | Saved:
    """What a file is. For work that awaits its data, that work: with these data if they fit it."""
    if saving.is_saved_work(name, content):
        return saving.load(content, name)
    source = Source(kind="file", name=name, content=content)
    if not awaiting:
        try:
            return dataset.read(source)
        except InputError as error:
            raise InputError(f"{name} could not be read. {error}") from None
    # Work from before platforms were recognised names the columns of the plain table.
    # And where today's reader would ask which columns are items, the work knows.
    items = tuple(dict.fromkeys(item for history in awaiting.work.scales for item in history.pool))
    as_saved = (awaiting.source.choices, replace(awaiting.source.choices, platform="none"))
    for choices in (*as_saved, *(replace(each, items=items) for each in as_saved)):
        with suppress(InputError):
            found = dataset.read(replace(source, choices=choices))
            if isinstance(found, Dataset) and not saving.missing_items(
                awaiting.work, awaiting.work.described(found.responses)
            ):
                return replace(awaiting, dataset=found)
    return awaiting


class Study(NamedTuple):
    """What the next file with the same columns can take over."""

    name: str
    codebook: Codebook
    people: People
    totals: Named = ()  # each with the names of its scales


class Loader(param.Parameterized):
    last_study: Study | None = param.Parameter()  # type: ignore[assignment]
    pending: Pending | None = param.Parameter(doc="A file that awaits a choice on the Data tab.")  # type: ignore[assignment]

    def __init__(self, state: State, folders: Folders) -> None:
        super().__init__()
        self.state = state
        self.folders = folders
        self.task = Task(state.host, "Reading")
        self.task.param.watch(self._failed, "error")
        self._asked: Choices | None = None
        self._left_behind: tuple[Dataset, Work] | None = None
        self._awaiting: tuple[Saved, Message] | None = None

    @property
    def shown(self) -> Dataset | Pending:
        """What the Data tab is about."""
        return self.pending or self.state.dataset

    def open_bytes(self, name: str, content: Callable[[], bytes], take: Callable[[Any], None] | None = None) -> None:
        """`take` stands in for our own, for a caller that has more to do when the file has been read."""
        self._asked = None
        # Saved work waits for its data only as long as its request is on the screen.
        awaiting = self._awaiting[0] if self._awaiting and self._awaiting[1] is self.state.message else None
        place = self.state.place

        def usual(found: Dataset | Pending | Saved) -> None:
            self.take(found, stay=self.state.place != place)

        self.task.start(lambda: interpret(name, content(), awaiting), take or usual)

    def open_example(self, name: str) -> None:
        self.task.clear()
        self.take(dataset.example(name))

    def open_simulation(self, setup: Setup, lesson: Lesson | None = None) -> None:
        self.task.clear()
        loaded = dataset.simulation(setup)
        self.show(loaded, replace(Work.start(loaded.responses), level=self.state.work.level), lesson=lesson)

    @property
    def choices(self) -> Choices:
        """As last asked for, so that a choice made during a slow reading builds on the one before."""
        return self._asked if self._asked and self.task.status == "running" else self.shown.source.choices

    def reread(self, **changes: Any) -> None:
        """Read the same file with other choices, and carry the work over."""
        self._asked = replace(self.choices, **changes)
        self.task.start(partial(dataset.read, replace(self.shown.source, choices=self._asked)), self._attempt_reread)

    def take(self, found: Dataset | Pending | Saved, stay: bool = False) -> None:
        """`stay` keeps the tab, which the user chose while the file was being read."""
        where: dict[str, Any] = {"tab": self.state.tab, "pages": self.state.pages} if stay else {}
        if isinstance(found, Pending):
            self.pending = found
            self.state.message = None
            self.state.open("data", "file")
            self._remember_codebook()
            self._offer_last_codebook()
        elif isinstance(found, Saved):
            self.state.attempt(self._take_saved, found, where)
        else:
            self.show(found, Work.start(found.responses), **where)
            self._offer_last_codebook()

    def apply_codebook(self, book: Codebook) -> None:
        """To the data on the screen or, if the codebook answers its question, to the file that awaits a choice."""
        state = self.state
        if self.pending:
            self.task.start(partial(opening.opened, self.pending.source, book), lambda found: self.show(*found))
            return
        state.edit(codebooks.with_codebook(state.work, state.dataset.responses, book), "the codebook")
        scales = counted(len(state.work.scales_proper), "scale")
        state.message = Message(f"Applied the codebook: {scales}.", False, "Undo", state.undo_edit)

    def _remember_codebook(self) -> None:
        """Of the work that is being left, if the user has added anything to what the reader proposed."""
        state = self.state
        if state.dataset.source.kind not in ("file", "frame"):
            return
        start = Work.start(state.dataset.responses)
        work = state.work
        if (work.codebook, work.scales, work.people) != (start.codebook, start.scales, start.people):
            book = codebooks.codebook_in(work, state.everyone)
            totals = tuple((each.name, tuple(dict(each.scale.subscales))) for each in work.scales if each.is_total)
            self.last_study = Study(state.dataset.title, book, work.people, totals)

    def _offer_last_codebook(self) -> None:
        study = self.last_study
        shown = self.shown
        headers = shown.responses.headers if isinstance(shown, Dataset) else shown.reading.headers
        if not study or not opening.fits(study.codebook, headers):
            return
        text = f"This file has the columns of {study.name}."
        offer = "Use its codebook and its rules on people" if study.people.in_force else "Use its codebook"
        self.state.message = Message(text, False, offer, partial(self._use_study, study), also=self.state.message)

    def _use_study(self, study: Study) -> None:
        state = self.state
        if self.pending:
            self.apply_codebook(study.codebook)
            return
        work = codebooks.with_codebook(state.work, state.dataset.responses, study.codebook)
        data = work.described(state.dataset.responses)
        work = questionnaire.with_totals(work, data, study.totals)
        state.edit(replace(work, people=study.people.for_another_study(data)), "the codebook")
        rules = ", and the rules under Data › People" if study.people.in_force else ""
        text = f"Applied the codebook: {counted(len(work.scales_proper), 'scale')}{rules}."
        state.message = Message(text, False, "Undo", state.undo_edit)

    def _take_saved(self, saved: Saved, where: dict[str, Any]) -> None:
        state = self.state
        loaded = saved.dataset or (state.dataset if saved.fingerprint == state.dataset.responses.fingerprint else None)
        if loaded:
            self.show(loaded, saved.work, **where)
            if saved.fingerprint != loaded.responses.fingerprint:
                state.message = Message(
                    "These scores differ from those that the work was saved with, so its figures will too."
                )
            return
        again = self._awaiting and self._awaiting[0] is saved
        why = (
            "That file does not have the items of the saved work." if again else "This work was saved without its data."
        )
        state.message = request = Message(f"{why} Now open {saved.source.name}, or dismiss this.", is_error=False)
        self._awaiting = (saved, request)

    def _attempt_reread(self, found: Dataset | Pending) -> None:
        self.state.attempt(self._reread, found)

    def _reread(self, found: Dataset | Pending) -> None:
        state = self.state
        if isinstance(found, Pending) or found.source.content is not state.dataset.source.content:
            self.take(found)
            return
        # A wrong guess at the header renames every column. The work waits out such a reading, for the next one.
        waited = self._left_behind and self._left_behind[0].source.content is found.source.content
        before, work = (
            self._left_behind
            if self._left_behind and waited and all(len(each.steps) == 1 for each in state.work.scales)
            else (state.dataset, state.work)
        )
        lost = any(len(each.steps) > 1 and not set(each.pool) & set(found.responses.columns) for each in work.scales)
        self._left_behind = (before, work) if lost else None
        self.pending = None
        text = "This reading has none of a revised scale's columns. The scale comes back if they do."
        carried = carried_to(work, found.responses, before.responses)
        state.attempt(partial(state.show, found, carried, saved=None, message=Message(text, False) if lost else None))

    def show(self, loaded: Dataset, work: Work, lesson: Lesson | None = None, **changes: Any) -> None:
        state = self.state
        # A teacher goes from lesson to lesson, and has no work in them to lose.
        at_stake = state.is_unsaved and state.dataset.source.kind != "simulation"
        message = self._way_back(f"You had unsaved work on {state.dataset.title}.") if at_stake else None
        self._remember_codebook()
        state.show(loaded, work, message=message, lesson=lesson, **changes)
        self.pending = self._awaiting = self._left_behind = None

    def _way_back(self, text: str) -> Message:
        state = self.state
        back = partial(state.show, state.dataset, state.work, saved=state.saved, message=None, lesson=state.lesson)
        return Message(text, is_error=False, offer="Go back to it", accept=back)

    def _failed(self, event: param.parameterized.Event) -> None:
        if error := event.new:
            self.task.clear()
            self.state.message = Message(error)
