"""Who computes next, among the jobs of all visitors of one process.

Python runs one thread at a time, so letting all jobs run at once only makes each slow, and starves the server's own
thread. Instead they take turns at their checkpoints: urgent ones first, then short ones, then long ones in rotation.
Spare jobs, which nobody is waiting for, come last, and run only while nobody clicks.
"""

import threading
import time
from itertools import count

from core.common.errors import Cancelled

URGENT_SECONDS = 0.3  # an urgent job that takes longer than this is a long one after all
SHORT_SECONDS = 1.0
SLICE_SECONDS = 0.05
# A job that reaches no checkpoint for this long, inside a file parser say, is not waited for.
PATIENCE_SECONDS = 0.15
QUIET_SECONDS = 0.12  # after a click, the server and the browser have drawing to do
SPARE_SECONDS = 5.0
_URGENT, _SHORT, _LONG, _SPARE = range(4)  # the order in which jobs go

_changed = threading.Condition()
_waiting: set["Turn"] = set()
_tickets = count()
_holder: "Turn | None" = None
_clicked = 0.0


def note_click() -> None:
    global _clicked
    _clicked = time.monotonic()


def until_quiet() -> float:
    """The seconds for which a spare job should still wait."""
    return max(_clicked + QUIET_SECONDS - time.monotonic(), 0)


class Turn:
    """One job's place in the queue. Enter it to wait for a turn, and call `offer` at each checkpoint."""

    def __init__(self, urgent: bool, spare: bool = False, first: bool = False) -> None:
        self._urgent = urgent
        self._spare = spare
        self._used = 0.0  # seconds
        self._ticket = -1 if first else next(_tickets)
        self._asked = self._seen = self._slice_began = time.monotonic()

    def _rank(self) -> tuple[int, int]:
        if self._spare:
            return _SPARE, self._ticket
        if self._urgent and self._used < URGENT_SECONDS:
            return _URGENT, self._ticket
        return _SHORT if self._used < SHORT_SECONDS else _LONG, self._ticket

    def _must_wait(self) -> bool:
        is_taken = _holder is not None and time.monotonic() - _holder._seen < PATIENCE_SECONDS
        return is_taken or min(_waiting, key=Turn._rank) is not self

    def __enter__(self) -> "Turn":
        global _holder
        with _changed:
            _waiting.add(self)
            while self._must_wait():
                _changed.wait(PATIENCE_SECONDS / 2)
            _waiting.remove(self)
            _holder = self
            self._seen = self._slice_began = time.monotonic()
        return self

    def __exit__(self, *_: object) -> None:
        global _holder
        with _changed:
            if _holder is self:
                _holder = None
            _changed.notify_all()

    def wait_for_quiet(self, abandoned: threading.Event) -> None:
        """On a server that is never quiet a spare job gives up, or such jobs would pile up with their data."""
        if self._spare and until_quiet():
            self.__exit__()
            while (seconds := until_quiet()) and not abandoned.wait(seconds):
                if time.monotonic() > self._asked + SPARE_SECONDS:
                    raise Cancelled
            self.__enter__()

    def offer(self) -> None:
        """Step aside if another job has a better claim."""
        now = time.monotonic()
        self._used += now - self._seen
        self._seen = now
        if self._used > SHORT_SECONDS and now - self._slice_began > SLICE_SECONDS:
            self._ticket = next(_tickets)
        with _changed:
            step_aside = _holder is not self or any(other._rank() < self._rank() for other in _waiting)
        if step_aside:
            self.__exit__()
            self.__enter__()
