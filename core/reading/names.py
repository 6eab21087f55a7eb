"""Unique names, short names, and the blocks that names form."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

_LONG = 40
_GRID_PATTERNS = (re.compile(r"(.+?) ?\[(.+)\]"), re.compile(r"(.{15,}?)(?: - |: |\? |->)(.+)"))
# A1, bfi_03r and Q4_2; IS1G14A; Moodle's "Q. 1 /1.00".
_NUMBERED = (
    re.compile(r"(.*?[^\W\d].*?)[ ._#-]*(?<!\d)\d+(?:[ ._-]?(?:r|rev|reversed))?", re.IGNORECASE),
    re.compile(r"(\w*[^\W\d]\w*\d)[ ._]?[a-z]", re.IGNORECASE),
    re.compile(r"([^\W\d]{1,12})[ ._#-]*\d+\b.*|([^\W\d]{1,12})\d+_.*"),
)


def unique(names: Sequence[str]) -> list[str]:
    """The names, with a number after each repeat."""
    taken, seen, result = set(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        if seen[name] > 1:
            while f"{name} ({seen[name]})" in taken:
                seen[name] += 1
            name = f"{name} ({seen[name]})"
            taken.add(name)
        result.append(name)
    return result


def shorten(names: Sequence[str]) -> list[tuple[str, str]]:
    """For each header, a unique short name and the stem that it shares with others ("" for none)."""
    parts = [(name, "") for name in names]
    for pattern in _GRID_PATTERNS:
        matches = [pattern.fullmatch(name[:2000]) for name in names]
        shared = Counter(match[1] for match in matches if match)
        for position, match in enumerate(matches):
            if match and shared[match[1]] > 1 and not parts[position][1]:
                parts[position] = (match[2], match[1])
    # Sentences that open alike, with no mark between the stem and the rest.
    openings = defaultdict(list)
    for position, (name, stem) in enumerate(parts):
        if not stem and len(name) > _LONG:
            openings[name[:30]].append(position)
    for positions in (positions for positions in openings.values() if len(positions) > 2):
        words = [names[position].split(" ") for position in positions]
        common = next((i for i, column in enumerate(zip(*words, strict=False)) if len(set(column)) > 1), 0)
        for position, split in zip(positions, words, strict=True):
            parts[position] = (" ".join(split[common:]), " ".join(split[:common]))

    headers = set(names)
    labels = [_clip(part) for part, _ in parts]
    # A short name must never be another column's header, and a header that is short keeps its name.
    shortened = [position for position, label in enumerate(labels) if label != names[position]]
    distinct = unique([*headers, *(labels[position] for position in shortened)])[len(headers) :]
    for position, label in zip(shortened, distinct, strict=True):
        labels[position] = label
    return [(label, stem) for label, (_, stem) in zip(labels, parts, strict=True)]


def _clip(text: str, length: int = 60) -> str:
    return text if len(text) <= length else text[: length - 1].rsplit(" ", 1)[0].rstrip(",.;:") + "…"


def find_blocks(stems: dict[str, str]) -> dict[str, tuple[str, ...]]:
    """Sets of two or more columns with one stem, or with one name and a running number. `stems` is by header."""
    blocks = defaultdict(list)
    for name, stem in stems.items():
        bare = re.sub(r" ?/ ?[\d.,]+$", "", name)
        matches = (pattern.fullmatch(bare[:200]) for pattern in _NUMBERED)
        prefix = stem or next((match[1] or match[2] for match in matches if match), "")
        if prefix:
            blocks[prefix].append(name)
    found = {prefix: tuple(names) for prefix, names in blocks.items() if len(names) > 1}
    return dict(zip(unique([_clip(prefix) for prefix in found]), found.values(), strict=True))
