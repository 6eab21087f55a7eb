"""The words of every language in `languages/`, and in the user's own folder, loaded once and on demand."""

import os
import re
import tomllib
import unicodedata
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from core.common.errors import InputError
from core.reading.cells import fold

FOLDER = Path(__file__).with_name("languages")
OWN_FOLDER = "RELIASCOPE_LANGUAGES"
PLAIN = 4  # The strength of "agree" without an adverb.
# Latin and Cyrillic accents, and Arabic vowel signs.
_MARKS = re.compile("[\u0300-\u036f\u0640\u064b-\u0655]")
_LETTERS = str.maketrans({"ı": "i", "ى": "ي", "ة": "ه"} | dict.fromkeys(",，、。-–/", " "))
# Chinese and Japanese need no spaces.
_SPARE_SPACE = re.compile("(?<=[\u3040-\u9fff]) | (?=[\u3040-\u9fff])")


@lru_cache(maxsize=8192)
def key(text: str) -> str:
    """The form in which a word is looked up: without case, accents, commas and hyphens."""
    text = _MARKS.sub("", unicodedata.normalize("NFD", fold(text[:200]))).translate(_LETTERS)
    return _SPARE_SPACE.sub("", " ".join(text.split()))


@dataclass(frozen=True)
class Scale:
    """`ranks` gives each label's place, and `names` each place's label. `fixed` places count even when unused."""

    ranks: dict[str, int]
    names: dict[int, str]
    fixed: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Degrees:
    """How one language grades any adjective: adverbs with their strengths, negative for "hardly" and "not".

    An adverb stands before or after the adjective, or around it where it has a "*". `opposites` turn it round.
    """

    adverbs: dict[str, int]
    opposites: tuple[str, ...]


@dataclass
class Words:
    """Labels and names are in the form of `key`. The ranks of a two-sided scale are strengths, negative on one side."""

    scales: list[Scale] = field(default_factory=list)
    ladders: list[Scale] = field(default_factory=list)
    two_sided: list[Scale] = field(default_factory=list)
    degrees: list[Degrees] = field(default_factory=list)
    middle: set[str] = field(default_factory=set)
    no_answer: set[str] = field(default_factory=set)
    negations: set[str] = field(default_factory=set)
    answers: set[str] = field(default_factory=set)
    names: dict[str, set[str]] = field(default_factory=dict)


@cache
def words() -> Words:
    own = sorted(Path(folder).glob("*.toml")) if (folder := os.environ.get(OWN_FOLDER)) else []
    known = Words()
    for path in (*own, *sorted(FOLDER.glob("*.toml"), key=lambda path: (path.stem != "en", path.stem))):
        try:
            _add(known, tomllib.loads(path.read_text("utf-8-sig")))
        except (OSError, ValueError, TypeError, LookupError, AttributeError) as error:
            raise InputError(f"The word list {path.name} cannot be read ({error}). Correct or remove it.") from None
    for scale in (*known.scales, *known.ladders, *known.two_sided):
        known.answers.update(label for label in scale.ranks if len(label) > 1 or not label.isascii())
    return known


def _add(known: Words, language: dict[str, Any]) -> None:
    for scale in language.get("scales", ()):
        known.scales.append(_scale({rank: f"*{rung}" for rank, rung in enumerate(scale.split(" < "))}))
    known.ladders += [_scale(dict(enumerate(ladder["rungs"]))) for ladder in language.get("ladders", ())]
    adverbs = [("", PLAIN)]
    adverbs += [(word, int(strength)) for strength, listed in language.get("adverbs", {}).items() for word in listed]
    known.two_sided += [graded(poles.split(" < "), adverbs) for poles in language.get("poles", ())]
    if "degrees" in language:
        strengths = {key(word): strength for word, strength in adverbs}
        strengths |= {key(word): int(strength) for strength, listed in language["degrees"].items() for word in listed}
        known.degrees.append(Degrees(strengths, tuple(language.get("opposites", ()))))
    for sides in language.get("two_sided", ()):
        known.two_sided.append(_scale({int(strength): "|".join(labels) for strength, labels in sides.items()}))
    for kind in ("middle", "no_answer", "negations"):
        getattr(known, kind).update(map(key, language.get(kind, ())))
    for kind, names in language.get("names", {}).items():
        known.names.setdefault(kind, set()).update(map(name_key, names))


def name_key(name: str) -> str:
    """As `key`, and without any punctuation."""
    return key(" ".join(re.findall(r"[^\W_]+", _MARKS.sub("", name))))


def _scale(rungs: dict[int, str]) -> Scale:
    labels = {rank: rung.removeprefix("*").split("|") for rank, rung in rungs.items()}
    return Scale(
        {key(label): rank for rank, synonyms in labels.items() for label in synonyms},
        {rank: synonyms[0].lower() for rank, synonyms in labels.items()},
        frozenset(rank for rank, rung in rungs.items() if rung.startswith("*")),
    )


def graded(poles: list[str], adverbs: list[tuple[str, int]]) -> Scale:
    """Each pole with each adverb, before it or after it."""
    scale = Scale({}, {})
    for sign, pole in zip((-1, 1), poles, strict=True):
        space = "" if _SPARE_SPACE.search(f"{pole} ") else " "
        for adverb, strength in adverbs:
            scale.names.setdefault(sign * strength, f"{adverb}{space}{pole}".strip())
            for label in (key(adverb) + space + key(pole), key(pole) + space + key(adverb)):
                scale.ranks[label.strip()] = sign * strength
    return scale
