"""Fixed-width files, as scanners write them: perhaps an ID, and then one character for each answer."""

import csv
import io
import re

import numpy as np

from core.reading.table import check_size

# ConQuest writes M for a missing answer.
_OMITTED = " .-_M"
_SYMBOLS = re.compile(r"[0-9M .*_-]+|[A-Ja-jTt09M .*_?-]+")
# A last column of measurements. Among answers, some row would have no omission, or several.
_DECIMAL = re.compile(r"-?\d+\.\d+")
_SHORTEST = 4


def as_table(text: str) -> str | None:
    """The answers as CSV with a header, or None if the text is not of this kind."""
    top = [line for line in text[:100_000].split("\n")[:200] if line.strip()]
    if len(top) < 4 or not re.search(r"[0-9A-Ja-jTt*]{4}", "\n".join(top[1:])):
        return None
    # The first line may be a header, and the last of those looked at may be cut short.
    for skipped in (0, 1):
        if start := _start(top[skipped : None if len(text) < 100_000 else -1]):
            return _rewritten([line for line in text.split("\n") if line.strip()][skipped:], *start)
    return None


def _start(lines: list[str]) -> tuple[str, int] | None:
    """The separator before the answers, or else the place in the line at which they begin."""
    for separator in ",;\t":
        if all(separator in line for line in lines):
            ids, _, strings = zip(*(line.rpartition(separator) for line in lines), strict=True)
            return (separator, 0) if _are_ids(ids, separator) and _are_answers(strings) else None
    width = max(map(len, lines))
    if len(lines) < 3 or width > 2000:
        return None
    characters = np.array([list(line.ljust(width)) for line in lines])
    used = (characters != " ").any(axis=0)
    end = int(np.flatnonzero(used)[-1]) + 1
    start = int(np.flatnonzero(~used[:end])[-1]) + 1 if not used[:end].all() else 0
    # An ID that touches the answers shows by characters that no answer has.
    symbols = set(characters[:, (start + end) // 2 : end].ravel()) | set(_OMITTED + "*9")
    strange = [place for place in range(start, (start + end) // 2) if len(set(characters[:, place]) - symbols) > 2]
    start = strange[-1] + 1 if strange else start
    fits = _are_ids([line[:start] for line in lines], None) and _are_answers([line[start:] for line in lines])
    return ("", start) if fits else None


def _are_ids(ids: list[str] | tuple[str, ...], separator: str | None) -> bool:
    if not "".join(ids).strip():
        return True
    numbers = max(sum(part.strip(" -").replace(".", "").isdecimal() for part in text.split(separator)) for text in ids)
    return numbers <= 2 and len(set(ids)) > 0.8 * len(ids)


def _are_answers(strings: list[str] | tuple[str, ...]) -> bool:
    strings = [text.strip('"').rstrip() for text in strings]
    width = max(map(len, strings))
    joined = "".join(text.ljust(width) for text in strings)
    if width < _SHORTEST or not _SYMBOLS.fullmatch(joined) or sum(map(joined.count, _OMITTED)) > 0.3 * len(joined):
        return False
    if all(_DECIMAL.fullmatch(text.strip()) for text in strings if text):
        return False
    places = [set(joined[place::width]) for place in range(width)]
    # Numbers have their decimal point in one place, begin alike, or use all ten digits.
    digits = len(set(joined) & set("0123456789"))
    varied = sum(len(place - set(_OMITTED)) > 1 for place in places)
    return {"."} not in places and varied > 0.6 * width and (digits <= 7 or width >= 20)


def _rewritten(lines: list[str], separator: str, start: int) -> str:
    pairs = [line.rpartition(separator)[::2] if separator else (line[:start], line[start:]) for line in lines]
    strings = [answers.strip('"').rstrip() for _, answers in pairs]
    width = max(map(len, strings))
    check_size(len(lines), width)
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    first = int(not any(name.strip() for name, _ in pairs))
    writer.writerow(["id", *(f"Q{number}" for number in range(1, width + 1))][first:])
    for (name, _), answers in zip(pairs, strings, strict=True):
        writer.writerow([name.strip('" '), *(mark.strip(_OMITTED) for mark in answers.ljust(width))][first:])
    return file.getvalue()
