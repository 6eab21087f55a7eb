"""A TOML file whose every fault is reported with its line."""

import re
import tomllib
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from core import InputError
from core.common.checks import suggestion

MAX_BYTES = 50_000  # some ten times the longest lesson; finding a line takes longer the longer the file is
_KINDS = {str: "text in quotes", int: "a whole number", list: "a list in [ ]", dict: "a table"}
_REQUIRED: Any = object()
Keys = tuple[str | int, ...]


class Fault(InputError):
    """Its message starts with the file and the line."""


@dataclass(frozen=True)
class Table:
    """The whole file, or a table within it."""

    file_name: str
    source: str
    values: dict[str, Any]
    keys: Keys = ()  # the way to it from the top

    @classmethod
    def parse(cls, file_name: str, content: bytes) -> "Table":
        if len(content) > MAX_BYTES:
            raise Fault(f"{file_name}: a lesson has at most {MAX_BYTES:,} bytes. Put its data in a file beside it.")
        try:
            source = content.decode("utf-8-sig")
            return cls(file_name, source, tomllib.loads(source))
        except UnicodeDecodeError as error:
            line = error.object[: error.start].count(b"\n") + 1
            raise Fault(f"{file_name}, line {line}: this is not UTF-8. Save the file in that encoding.") from None
        except (ValueError, RecursionError) as error:
            place = re.search(r"at line (\d+)", str(error))
            line = int(place[1]) if place else _unfinished_line(source)
            what = "It is nested too deeply" if isinstance(error, RecursionError) else str(error).split(" (at ")[0]
            raise Fault(f"{file_name}, line {line}: this is not valid TOML. {what}.") from None

    def fault(self, key: str | None, message: str, quoting: str = "") -> Fault:
        """On the line where the key is set or, in a text of several lines, on the one that has `quoting`."""
        first = _line_of(self.source, (*self.keys, key) if key in self.values else self.keys)
        later = self.source.split("\n")[first - 1 :]
        offset = next((place for place, line in enumerate(later) if quoting in line), 0)
        return Fault(f"{self.file_name}, line {first + offset}: {message}")

    @contextmanager
    def blaming(self, key: str | None) -> Iterator[None]:
        try:
            yield
        except Fault:
            raise
        except InputError as error:
            raise self.fault(key, error.text) from None

    def allow(self, known: Iterable[str]) -> None:
        known = list(known)
        for key in self.values:
            if key not in known:
                hint = " Keys of the whole lesson stand above the first [heading]." if self.keys else ""
                raise self.fault(key, f"“{key}” means nothing here. {suggestion(key, known)}{hint}")

    def get(self, key: str, kind: type, default: Any = _REQUIRED) -> Any:
        if key not in self.values:
            if default is _REQUIRED:
                raise self.fault(None, f"“{key}” is missing. Add it, as {_KINDS[kind]}.")
            return default
        value = self.values[key]
        if type(value) is not kind:
            raise self.fault(key, f"“{key}” must be {_KINDS[kind]}.")
        if isinstance(value, str) and not value.strip():
            raise self.fault(key, f"“{key}” is empty.")
        return value

    def table(self, key: str, required: bool = False) -> "Table":
        values = self.get(key, dict) if required else self.get(key, dict, {})
        return Table(self.file_name, self.source, values, (*self.keys, key))

    def tables(self, key: str) -> list["Table"]:
        listed = self.values.get(key, [])
        if not isinstance(listed, list) or not all(isinstance(each, dict) for each in listed):
            raise self.fault(key, f"Start each of these with a line [[{key}]].")
        return [Table(self.file_name, self.source, each, (*self.keys, key, place)) for place, each in enumerate(listed)]


def _parsed(lines: list[str]) -> dict[str, Any] | None:
    try:
        return tomllib.loads("\n".join(lines) + "\n")
    except (ValueError, RecursionError):
        return None


def _unfinished_line(source: str) -> int:
    """Where a text or a list begins that the file never ends."""
    lines = source.split("\n")
    return 1 + next(count for count in range(len(lines), -1, -1) if _parsed(lines[:count]) is not None)


def _line_of(source: str, keys: Keys) -> int:
    """The parser keeps no lines, so this looks for the shortest start of the file that has the key."""
    lines = source.split("\n")

    def is_set_by(line: int) -> bool:
        starts = (_parsed(lines[:end]) for end in range(line, len(lines) + 1))
        found: Any = next(each for each in starts if each is not None)  # to the end of that line's statement
        try:
            for key in keys:
                found = found[key]
        except LookupError:
            return False
        return True

    return 1 + bisect_left(range(1, len(lines)), True, key=is_set_by)
