"""Getting data and saved work onto the screen. Whatever fails, what was there stays."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import param

from core import InputError
from core.coefficients.base import quoted
from dashboard.learn.setup import Setup
from dashboard.serving.shelf import Shelf
from dashboard.state.state import Message, State
from dashboard.state.tasks import Task
from dashboard.work import dataset, saving
from dashboard.work.dataset import Dataset, Pending, Source
from dashboard.work.saving import Saved
from dashboard.work.work import Work


def interpret(name: str, content: bytes, awaiting: Saved | None = None) -> Dataset | Pending | Saved:
    if saving.is_saved_work(name, content):
        return saving.load(content, name)
    source = Source(kind="file", name=name, content=content)
    return dataset.read(replace(source, choices=awaiting.source.choices) if awaiting else source)


class Loader(param.Parameterized):
    pending: Pending | None = param.Parameter(doc="A file that awaits a choice on the Data tab.")  # type: ignore[assignment]

    def __init__(self, state: State, shelf: Shelf) -> None:
        super().__init__()
        self.state, self.shelf = state, shelf
        self.task = Task(state.host, "Reading")
        self.task.param.watch(self._failed, "error")
        self._awaiting: tuple[Saved, Message] | None = None

    @property
    def shown(self) -> Dataset | Pending:
        """What the Data tab is about."""
        return self.pending or self.state.dataset

    def open_bytes(self, name: str, content: Callable[[], bytes]) -> None:
        # Saved work waits for its data only as long as its request is on the screen.
        awaiting = self._awaiting[0] if self._awaiting and self._awaiting[1] is self.state.message else None
        self.task.start(lambda: interpret(name, content(), awaiting), partial(self.take, awaiting=awaiting))

    def open_shelved(self, name: str) -> None:
        self.open_bytes(name, partial(self.shelf.read, name))

    def open_example(self, name: str) -> None:
        self.task.clear()
        self.take(dataset.example(name))

    def open_simulation(self, setup: Setup, lesson: str | None = None) -> None:
        self.task.clear()
        loaded = dataset.simulation(setup)
        self._replace(loaded, replace(Work.start(loaded.responses), level=self.state.work.level), lesson=lesson)

    def reread(self, **changes: Any) -> None:
        """Read the same file with other choices, and carry the work over."""
        source = self.shown.source
        source = replace(source, choices=replace(source.choices, **changes))
        self.task.start(partial(dataset.read, source), self._reread)

    def take(self, found: Dataset | Pending | Saved, awaiting: Saved | None = None) -> None:
        if isinstance(found, Pending):
            self.pending = found
            self.state.param.update(tab="data", message=None)
        elif isinstance(found, Saved):
            self._take_saved(found)
        elif awaiting:
            self.state.attempt(self._attach, awaiting, found)
        else:
            self._replace(found, Work.start(found.responses))

    def _take_saved(self, saved: Saved) -> None:
        if saved.dataset:
            self.state.attempt(self._replace, saved.dataset, saved.work)
        elif saved.fingerprint == self.state.dataset.responses.fingerprint:
            self.state.attempt(self._attach, saved, self.state.dataset)
        else:
            request = Message(f"This work was saved without its data. Now open {saved.source.name}.", is_error=False)
            self._awaiting, self.state.message = (saved, request), request

    def _attach(self, saved: Saved, loaded: Dataset) -> None:
        if missing := saving.missing_items(saved.work, loaded.responses):
            raise InputError(
                f"{loaded.source.name} lacks {quoted(missing)}, which the saved work uses. "
                f"Open the work again, then {saved.source.name}."
            )
        self._replace(loaded, saved.work)
        if saved.fingerprint != loaded.responses.fingerprint:
            self.state.message = Message(
                "These scores differ from those that the work was saved with, so its figures will too."
            )

    def _reread(self, found: Dataset | Pending) -> None:
        state = self.state
        if isinstance(found, Pending) or found.source.content is not state.dataset.source.content:
            self.take(found)
            return
        work = state.work.carried_to(found.responses, state.dataset.responses)
        lost = any(
            len(history.steps) > 1 and not set(history.pool) <= set(found.responses.columns)
            for history in state.work.scales
        )
        message = self._way_back("Some scales used columns that this reading lacks.") if lost else None
        self.pending = None
        state.attempt(partial(state.show, found, work, saved=None, message=message))

    def _replace(self, loaded: Dataset, work: Work, lesson: str | None = None) -> None:
        state = self.state
        # A teacher goes from lesson to lesson, and has no work in them to lose.
        at_stake = state.is_unsaved and state.dataset.source.kind != "simulation"
        message = self._way_back(f"You had unsaved work on {state.dataset.title}.") if at_stake else None
        state.show(loaded, work, message=message, lesson=lesson)
        self.pending = None

    def _way_back(self, text: str) -> Message:
        state = self.state
        back = partial(state.show, state.dataset, state.work, saved=state.saved, message=None, lesson=state.lesson)
        return Message(text, is_error=False, offer="Go back to it", accept=back)

    def _failed(self, event: param.parameterized.Event) -> None:
        if error := event.new:
            self.task.clear()
            self.state.message = Message(error)
