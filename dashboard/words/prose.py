"""Sentences for a write-up: plain strings, with some pieces in italics."""

from collections.abc import Iterable

LONGEST_PARAGRAPH = 250  # words: a page of a manuscript


class Italic(str):
    """A piece of a sentence, such as the N of a sample's size."""


class Pause(str):
    """The space between two sentences at which a long text starts a new paragraph."""


Prose = tuple[str, ...]
Sentence = str | Prose
PAUSE = Pause(" ")


def joined(sentences: Iterable[Sentence]) -> Prose:
    """One text."""
    pieces: list[str] = []
    space = " "
    for sentence in sentences:
        if isinstance(sentence, Pause):
            space = sentence
        elif sentence:
            pieces += [space, sentence] if isinstance(sentence, str) else [space, *sentence]
            space = " "
    return tuple(pieces[1:])


def paragraphs(prose: Prose) -> list[Prose]:
    """The text cut at its pauses, if it is too long for one paragraph."""
    if len("".join(prose).split()) <= LONGEST_PARAGRAPH:
        return [prose]
    found: list[Prose] = [()]
    for piece in prose:
        if isinstance(piece, Pause):
            found.append(())
        else:
            found[-1] += (piece,)
    return found


def starred(reference: str) -> Prose:
    """From a `Source`'s reference, where *stars* mark the italics. Never for a user's text."""
    return tuple(Italic(piece) if place % 2 else piece for place, piece in enumerate(reference.split("*")))


def set_off(name: str) -> str:
    """A name of several words would run into the sentence around it."""
    return f"“{name}”" if " " in name else name


def listed(words: Iterable[str], most: int | None = None, between: str = ", ") -> str:
    """Such as "a, b, and c"; with `most`, a longer list ends in "and 2 more"."""
    words = list(words)
    if most and len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    if len(words) < 3 and between == ", ":
        return " and ".join(words)
    return between.join([*words[:-1], f"and {words[-1]}"] if len(words) > 1 else words)
