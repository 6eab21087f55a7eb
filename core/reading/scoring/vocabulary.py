"""The word answers whose order is common knowledge."""

import re
from collections.abc import Collection
from functools import lru_cache

from core.reading.cells import fold
from core.reading.scoring.language import PLAIN, Scale, key, words

# From lowest to highest, the labels that share each score.
Order = tuple[tuple[str, ...], ...]

_MIDDLE = re.compile(r"neither \w+ (n?or )?\w+( \(neutral\))?")
_UNDECIDED = r"(i )?(don'?t|do not) know|dk|no opinion|can'?t say"
_NO_ANSWER = re.compile(
    rf"{_UNDECIDED}|(i )?prefer not to (say|answer|respond)|(\w+ )?not applicable\b.*|does(n't| not) apply|inapplicable"
    r"|no (answer|response)|not (answered|reached|administered)|unanswered|refused|skipped"
    r"|omitted( or invalid)?|missing|absent|abs|excused|.*\(n/?a\)|n/a\b.*"
)


def is_middle(label: str) -> bool:
    return key(label) in words().middle or bool(_MIDDLE.fullmatch(key(label)))


def means_no_answer(label: str) -> bool:
    return bool(_NO_ANSWER.fullmatch(fold(label))) or key(label) in words().no_answer


def may_be_an_answer(label: str) -> bool:
    """Where "Don't know" was given a number, it may be a midpoint or a wrong answer; "Absent" may rate a symptom."""
    return bool(re.fullmatch(f"{_UNDECIDED}|absent", fold(label)))


def is_known_answer(text: str) -> bool:
    return key(text) in words().answers or is_middle(text)


def is_negated(label: str) -> bool:
    text = key(label)
    return any(word in (text if word >= "\u3040" else text.split()) for word in words().negations)


def known_order(labels: Collection[str]) -> Order | None:
    """The smallest usual scale that has all these labels, unused categories included."""
    return _known_order(tuple(labels))


@lru_cache(maxsize=1024)
def _known_order(labels: tuple[str, ...]) -> Order | None:
    if not all(len(label) == 1 or is_known_answer(label) for label in labels):
        return None
    fitting = [order for scale in words().scales if (order := _placed(labels, scale))]
    graded = [order for scale in words().two_sided if (order := two_sided(labels, scale))]
    whole = [order for order in graded if len(order) > 3 and all(rung[0] in labels for rung in order)]
    ladders = (order for ladder in words().ladders if (order := _placed(labels, ladder)))
    return min(whole or fitting or graded, key=len, default=None) or next(ladders, None)


def _ranked(labels: Collection[str], scale: Scale) -> dict[int, tuple[str, ...]] | None:
    """None if a label is not on the scale, or two different ones of equal rank leave their order open."""
    ranked: dict[int, tuple[str, ...]] = {}
    for label in labels:
        rank = scale.ranks.get(key(label))
        if rank is None or (rank in ranked and key(ranked[rank][0]) != key(label)):
            return None
        ranked[rank] = (*ranked.get(rank, ()), label)
    return ranked


def _placed(labels: Collection[str], scale: Scale) -> Order | None:
    ranked = _ranked(labels, scale)
    if not ranked:
        return None
    return tuple(ranked.get(rank, (scale.names[rank],)) for rank in sorted(scale.fixed | ranked.keys()))


def two_sided(labels: Collection[str], scale: Scale) -> Order | None:
    middle = tuple(label for label in labels if key(label) not in scale.ranks and is_middle(label))
    ranked = _ranked([label for label in labels if label not in middle], scale)
    if not ranked:
        return None
    low, high = ([abs(rank) for rank in ranked if sign * rank > 0] for sign in (-1, 1))
    # The two sides may be worded differently, as "not at all" and "very" are. Otherwise each mirrors the other.
    if not (len(low) == len(high) > 1 and min(max(low), max(high)) > PLAIN):
        ranked = {-rank: (scale.names[-rank],) for rank in ranked if -rank in scale.names} | ranked
    ranked |= {0: middle} if middle else {}
    return tuple(ranked[rank] for rank in sorted(ranked))
