"""Fits and results that may be asked for again, within one bound for the whole process.

Each visitor has a `Memory` of their own, which goes when they leave or turn to other data. Only the bundled examples
and simulated samples use the one that all visitors share.
"""

import threading
from collections.abc import Hashable
from functools import partial
from itertools import count
from types import FunctionType, MethodType
from typing import Any, NamedTuple
from weakref import WeakSet

import numpy as np
import pandas as pd

import core
from core.data.scores import Scores

LIMIT_BYTES = 256 * 2**20
_OBJECT_BYTES = 200  # about what Python needs for each small object
_PLAIN = {type(None), str, bool, int, float}  # most objects are these, and too small to count

_lock = threading.Lock()
_clock = count()
_memories: WeakSet["Memory"] = WeakSet()


class _Entry(NamedTuple):
    value: Any
    size: int
    used: int


class Memory:
    """Once all memories together pass the limit, what has been unused for longest is forgotten."""

    def __init__(self) -> None:
        self._entries: dict[Hashable, _Entry] = {}
        self.size = 0
        with _lock:
            _memories.add(self)

    def recall(self, key: Hashable) -> Any:
        with _lock:
            if entry := self._entries.pop(key, None):
                self._entries[key] = entry._replace(used=next(_clock))
        return entry.value if entry else None

    def forget(self, key: Hashable) -> None:
        with _lock:
            self._forget(key)

    def keep(self, key: Hashable, value: Any, besides: Any = None) -> int:
        """Give the value's size in bytes, `besides` a part that is kept on its own. Keep it again if it grows."""
        size = size_of(value, besides)
        with _lock:
            self._forget(key)
            if size <= LIMIT_BYTES / 4:
                self._entries[key] = _Entry(value, size, next(_clock))
                self.size += size
            while sum(each.size for each in _memories) > LIMIT_BYTES:
                oldest = min((each for each in _memories if each._entries), key=Memory._unused_since)
                oldest._forget(next(iter(oldest._entries)))
        return size

    def _unused_since(self) -> int:
        return next(iter(self._entries.values())).used

    def _forget(self, key: Hashable) -> None:
        if entry := self._entries.pop(key, None):
            self.size -= entry.size


SHARED = Memory()


def size_of(value: Any, besides: Any = None) -> int:
    """The bytes that a value holds, less the data and the neighbours of its samples, which others hold anyway."""
    total = 0
    seen = {id(besides)}
    waiting = [value]
    while waiting:
        each = waiting.pop()
        if type(each) in _PLAIN or id(each) in seen or isinstance(each, (float, type, core.Responses)):
            continue
        seen.add(id(each))
        total += _OBJECT_BYTES
        if isinstance(each, np.ndarray):
            total += each.nbytes if each.base is None else 0
            waiting.append(each.base)
        elif isinstance(each, (tuple, list)):
            waiting += each
        elif isinstance(each, dict):
            waiting += each.values()
        elif isinstance(each, pd.DataFrame):
            total += 8 * each.size
        elif isinstance(each, partial):
            waiting += [each.func, each.args, each.keywords]
        elif isinstance(each, MethodType):
            waiting.append(each.__self__)
        elif isinstance(each, FunctionType):
            waiting += [cell.cell_contents for cell in each.__closure__ or ()]
        elif isinstance(each, Scores):
            waiting += [part for name, part in list(vars(each).items()) if name != "near"]
        else:
            waiting += getattr(each, "__dict__", {}).values()
    return total
