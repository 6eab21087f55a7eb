"""Orders that the words themselves give: usual adverbs on any adjective, and numbers between two worded ends."""

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

from core.reading.scoring.language import PLAIN, Degrees, graded, key, words
from core.reading.scoring.vocabulary import Order, is_middle, is_negated, known_order, two_sided

_LONGEST_LABEL = 80


def word_order(labels: Collection[str]) -> Order | None:
    """The order of a usual scale, or of adverbs on one adjective; None if the words leave it open."""
    return known_order(labels) or (_by_adverbs(tuple(sorted(labels))) if len(labels) > 2 else None)


@lru_cache(maxsize=1024)
def _by_adverbs(labels: tuple[str, ...]) -> Order | None:
    if len(labels) > 9 or max(map(len, labels)) > _LONGEST_LABEL:
        return None
    middle = [label for label in labels if is_middle(label)]
    # "Mittelmäßig" may be the midpoint, or an adverb like the others.
    for midpoint in (middle, []) if middle else ([],):
        graded_labels = [label for label in labels if label not in midpoint]
        texts = _without_common_start([key(label) for label in graded_labels])
        for degrees in words().degrees if len(texts) > 1 else ():
            for adjective in dict.fromkeys(rest for rest, _ in _readings(texts[0], degrees)):
                strengths = [dict(_readings(text, degrees)).get(adjective) for text in texts]
                ranked = {each: label for each, label in zip(strengths, graded_labels, strict=True) if each is not None}
                if len(ranked) == len(texts):
                    return _mirrored(labels, adjective, degrees) or _with_midpoint(ranked, midpoint)
    return None


def _without_common_start(texts: list[str]) -> list[str]:
    """Of "I am very sure" and "I am not sure", the last two words."""
    while all(" " in text for text in texts) and len({text.split(" ")[0] for text in texts}) == 1:
        texts = [text.partition(" ")[2] for text in texts]
    return texts


def _readings(text: str, degrees: Degrees) -> Iterator[tuple[str, int]]:
    """Each adjective that the text may be a degree of, with that degree. A bare adverb has the adjective ""."""
    space = "" if text >= "\u3040" else " "
    for adverb, strength in degrees.adverbs.items():
        for rest in _without(text, adverb, space):
            if strength > 0:
                opposed = (prefix for prefix in degrees.opposites if rest.startswith(prefix) and rest != prefix)
                yield from ((rest.removeprefix(prefix), -strength) for prefix in opposed)
            yield rest, strength


def _without(text: str, adverb: str, space: str) -> list[str]:
    if not adverb:
        return [text]
    if text == adverb:
        return [""]
    before, around, after = adverb.partition("*")
    places = [(before, after)] if around else [(adverb + space, ""), ("", space + adverb)]
    fitting = [(start, end) for start, end in places if text.startswith(start) and text.endswith(end)]
    return [text.removeprefix(start).removesuffix(end) for start, end in fitting]


def _mirrored(labels: Sequence[str], adjective: str, degrees: Degrees) -> Order | None:
    """From "very unhelpful" to "very helpful", each side has the degrees of the other, chosen or not."""
    adverbs = [(adverb, strength) for adverb, strength in degrees.adverbs.items() if strength > 0]
    for prefix in degrees.opposites:
        scale = graded([prefix + adjective, adjective], adverbs)
        # A plain "not useful" is as often the foot of a one-sided scale.
        plain = -PLAIN if prefix.endswith(" ") or not prefix.isascii() else 0
        if any(scale.ranks.get(key(label), 0) < 0 and scale.ranks[key(label)] != plain for label in labels):
            return two_sided(labels, scale)
    return None


def _with_midpoint(ranked: dict[int, str], midpoint: Sequence[str]) -> Order | None:
    """The midpoint goes between "slightly" and "fairly", if that is about the middle."""
    below = [(ranked[strength],) for strength in sorted(ranked) if strength <= 1]
    above = [(ranked[strength],) for strength in sorted(ranked) if strength > 1]
    if not midpoint:
        return (*below, *above)
    return (*below, tuple(midpoint), *above) if abs(len(below) - len(above)) <= 1 else None


def is_an_end(label: str) -> bool:
    """Whether the words could label the end of a numbered scale, as "Not at all sure" and "Very sure" do."""
    text = key(label)
    if len(text) > _LONGEST_LABEL:
        return False
    return any(abs(strength) > PLAIN for degrees in words().degrees for _, strength in _readings(text, degrees))


def between_ends(numbers: Collection[int], labels: Collection[str]) -> tuple[tuple[str, ...], bool] | None:
    """The labels of a scale of numbers that has words at its ends, and whether it is known which end is low."""
    ends = sorted((label for label in labels if not is_middle(label)), key=_side)
    middle = [label for label in labels if is_middle(label)]
    first = min(*numbers, 2)
    last = max(numbers)
    # Beside a 1, a word is the 0 of a scale up to 10. Otherwise words and numbers were typed for the same answers.
    if not 1 <= len(ends) <= 2 or len(middle) > 1 or last > 10 or not (first == 2 or (first, last) == (1, 9)):
        return None
    rungs = [str(number) for number in range(first, last + 1)]
    if middle:
        if len(rungs) % 2 == 0 or int(rungs[len(rungs) // 2]) in numbers:
            return None
        rungs[len(rungs) // 2] = middle[0]
    sides = [_side(end) for end in ends]
    if len(ends) == 2:
        return (ends[0], *rungs, ends[1]), sides[0] < sides[1]
    if not sides[0]:
        return None
    unchosen = str(first - 1 if sides[0] > 0 else last + 1)
    return ((unchosen, *rungs, ends[0]) if sides[0] > 0 else (ends[0], *rungs, unchosen)), True


def _side(label: str) -> int:
    """−1 for the low end of a scale, 1 for the high end, and 0 if the words do not say."""
    text = key(label)
    for scale in words().two_sided:
        if text in scale.ranks:
            return 1 if scale.ranks[text] > 0 else -1
    for scale in (*words().scales, *words().ladders):
        if text in scale.ranks and scale.ranks[text] in (0, max(scale.names)):
            return 1 if scale.ranks[text] else -1
    return -1 if is_negated(label) else 0
