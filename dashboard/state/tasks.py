"""Work off the server's thread, whose newest result alone reaches the page."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from operator import call
from typing import Any, Protocol, TypeVar
from weakref import WeakSet

import param

from core.common.errors import Cancelled, InputError
from core.runtime.progress import watching
from core.runtime.threads import one_blas_thread
from dashboard.state.turns import Turn

T = TypeVar("T")
log = logging.getLogger(__name__)
# Two pools, so that a queue of slow jobs never stands in front of someone's cards.
_POOLS = {urgent: ThreadPoolExecutor(64, "reliascope") for urgent in (True, False)}
_SPARE_POOL = ThreadPoolExecutor(4, "reliascope")
# Progress shows only for work that lasts, and sooner for the cards than for what follows them.
_FIRST_URGENT_REPORT_SECONDS = 0.15
_FIRST_REPORT_SECONDS = 0.45
_REPORT_EVERY_SECONDS = 0.3
_FAULT = "This calculation failed through a fault of ours. Your work is unchanged; the server's log has the details."
_tasks: WeakSet["Task"] = WeakSet()


class Host(Protocol):
    """Where the page lives."""

    def page_queue(self) -> Callable[[Callable[[], None]], object] | None:
        """A function with which any thread can have something done on the page; None if there is no event loop."""

    def is_present(self) -> bool: ...


class Script:
    """No page: every task runs at once, in the caller's thread."""

    def page_queue(self) -> None:
        return None

    def is_present(self) -> bool:
        return True


class Task(param.Parameterized):
    """One kind of background work. Starting it again cancels the run before, and discards its results."""

    status = param.String("idle", doc="idle, running, stopped or failed")
    progress = param.Number(None, doc="The share done, once the run has lasted long enough to show it; else None.")
    error = param.String()

    def __init__(self, host: Host, label: str, urgent: bool = False, spare: bool = False) -> None:
        super().__init__()
        self.label = label
        self._host = host
        self._urgent = urgent
        self._spare = spare
        self._run: threading.Event | None = None  # set when that run is no longer wanted
        self._again: Callable[[], None] | None = None
        _tasks.add(self)

    def start(self, work: Callable[[], Any], done: Callable[[Any], None]) -> None:
        """Call `done` on the page with what `work` returns or, if it is a generator, with each value that it yields."""
        self._abandon()
        self._run = run = threading.Event()
        self._again = partial(self.start, work, done)
        self.param.update(status="running", progress=None, error="")
        send = self._host.page_queue()
        job = partial(self._work, run, Turn(self._urgent, self._spare and bool(send)), work, done)
        if send:
            (_SPARE_POOL if self._spare else _POOLS[self._urgent]).submit(job, send)
        else:
            job(call)

    def start_after(self, seconds: float, action: Callable[[], object]) -> None:
        """Do something on the page after a pause, in which nothing is computed."""
        send = self._host.page_queue()
        if send is None:
            action()
            return

        def finish() -> None:
            self.status = "idle"
            action()

        self.status = "running"
        threading.Timer(seconds, send, [finish]).start()

    def cancel(self) -> None:
        """Stop at the user's wish, who may `resume`."""
        if self.status == "running":
            self._abandon()
            self.param.update(status="stopped", progress=None)

    def resume(self) -> None:
        if self._again:
            self._again()

    def clear(self) -> None:
        self._abandon()
        self._again = None
        self.param.update(status="idle", progress=None, error="")

    def _abandon(self) -> None:
        if self._run:
            self._run.set()

    def _work(
        self, run: threading.Event, turn: Turn, work: Callable[[], Any], done: Callable[[Any], None], send: Any
    ) -> None:
        report_at = time.monotonic() + (_FIRST_URGENT_REPORT_SECONDS if self._urgent else _FIRST_REPORT_SECONDS)
        share = 0.0

        def tell(action: Callable[..., Any], *arguments: Any, **changes: Any) -> None:
            if not run.is_set():
                send(lambda: None if run.is_set() else action(*arguments, **changes))

        def watcher(done: float | None) -> None:
            nonlocal report_at, share
            turn.wait_for_quiet(run)
            turn.offer()
            if run.is_set() or not threading.main_thread().is_alive() or not self._host.is_present():
                raise Cancelled
            share = share if done is None else done
            if time.monotonic() > report_at and not self._spare:
                report_at = time.monotonic() + _REPORT_EVERY_SECONDS
                tell(self.param.update, progress=share)

        def finish(*results: Any) -> None:
            self._again = None
            self.param.update(status="idle", progress=None)
            for result in results:
                done(result)

        if run.is_set():
            return
        try:
            with turn, watching(watcher), one_blas_thread():
                watcher(None)
                outcome = work()
                if isinstance(outcome, Iterator):
                    for part in outcome:
                        tell(done, part)
            if isinstance(outcome, Iterator):
                tell(finish)
            else:
                tell(finish, outcome)
        except Cancelled:
            tell(self.cancel)
        except InputError as error:
            tell(self.param.update, status="failed", progress=None, error=str(error))
        except Exception:
            log.exception("%s failed", self.label)
            tell(self.param.update, status="failed", progress=None, error=_FAULT)


def is_busy(host: Host) -> bool:
    """Whether a page still waits for any result. Nobody waits for spare work."""
    return any(task._host is host and task.status == "running" and not task._spare for task in _tasks)


def if_quick(work: Callable[[], T], seconds: float) -> T | None:
    """The result of work that takes no longer than this, done here and now; else None, and a `Task` should do it."""

    def watcher(_: float | None) -> None:
        if time.monotonic() > deadline:
            raise Cancelled

    with suppress(Exception), Turn(urgent=True, first=True):  # the task will report any failure
        deadline = time.monotonic() + seconds
        with watching(watcher), one_blas_thread():
            return work()
    return None


def in_batches(parts: Iterator[Any], seconds: float = 0.25) -> Iterator[list[Any]]:
    """Gather a generator's values, so that the page is redrawn a few times a second at most."""
    batch = []
    sent = time.monotonic()
    for part in parts:
        batch.append(part)
        if time.monotonic() - sent > seconds:
            yield batch
            batch = []
            sent = time.monotonic()
    if batch:
        yield batch
