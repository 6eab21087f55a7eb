"""The word answers whose order is common knowledge. Every label here is folded to lower case."""

import re
from collections.abc import Collection

from core.reading.cells import fold

_ONE_WAY = [
    scale.split("|")
    for scale in (
        "no|yes",
        "n|y",
        "false|true",
        "f|t",
        "wrong|right",
        "wrong|correct",
        "incorrect|correct",
        "incorrect|partially correct|correct",
        "fail|pass",
        "unchecked|checked",
        "not selected|selected",
        "nein|ja",
        "nee|ja",
        "falsch|richtig",
        "falsch|wahr",
        "non|oui",
        "faux|vrai",
        "no|sí",
        "no|si",
        "não|sim",
        "falso|verdadero",
        "no|maybe|yes",
        "no|sometimes|yes",
        "low|medium|high",
        "low|moderate|high",
        "very low|low|medium|high|very high",
        "very low|low|moderate|high|very high",
        "never|sometimes|often",
        "never|sometimes|always",
        "never|rarely|sometimes|often",
        "never|sometimes|often|always",
        "never|sometimes|usually|always",
        "never|sometimes|often|almost always",
        "almost never|sometimes|often|almost always",
        "never|rarely|sometimes|often|always",
        "never|rarely|sometimes|often|very often",
        "never|rarely|sometimes|often|almost always",
        "never|rarely|sometimes|often|all the time",
        "never|rarely|sometimes|usually|always",
        "never|rarely|sometimes|very often|always",
        "never|rarely|sometimes|most of the time|always",
        "never|rarely|occasionally|often|always",
        "never|rarely|occasionally|often|very often",
        "almost never|rarely|sometimes|often|almost always",
        "never|almost never|sometimes|fairly often|very often",
        "never|almost never|sometimes|often|almost always",
        "never|almost never|sometimes|almost always|always",
        "never|sometimes|about half the time|most of the time|always",
        "never|rarely|sometimes|often|very often|always",
        "never|rarely|sometimes|often|usually|always",
        "never|very rarely|rarely|occasionally|often|very often|always",
        "never|almost never|rarely|sometimes|often|very often|always",
        "never|almost never|rarely|sometimes|often|almost always|always",
        "never|rarely|occasionally|sometimes|often|usually|always",
        "not at all|several days|more than half the days|nearly every day",
        "none of the time|a little of the time|some of the time|most of the time|all the time",
        "none of the time|rarely|some of the time|often|all the time",
        "not at all|a little|moderately|quite a bit|extremely",
        "not at all|a little bit|moderately|quite a bit|extremely",
        "not at all|a little bit|somewhat|quite a bit|very much",
        "not at all|a little|quite a bit|very much",
        "not at all|a little|somewhat|a lot",
        "not at all|slightly|moderately|very|extremely",
        "none at all|a little|a moderate amount|a lot|a great deal",
        "none|mild|moderate|severe",
        "none|mild|moderate|severe|very severe",
        "none|mild|moderate|severe|extreme",
        "not true|somewhat true|certainly true",
        "not at all true|hardly true|moderately true|exactly true",
        "not at all important|slightly important|moderately important|very important|extremely important",
        "not important|slightly important|moderately important|important|very important",
        "poor|fair|good|excellent",
        "poor|fair|good|very good|excellent",
        "very poor|poor|fair|good|very good",
        "very poor|poor|average|good|very good",
        "very poor|poor|fair|good|excellent",
        "terrible|poor|average|good|excellent",
        "nie|selten|manchmal|oft|immer",
        "jamais|rarement|parfois|souvent|toujours",
        "nunca|casi nunca|a veces|casi siempre|siempre",
        "stimme überhaupt nicht zu|stimme nicht zu|weder noch|stimme zu|stimme voll und ganz zu",
        "trifft nicht zu|trifft eher nicht zu|trifft eher zu|trifft zu",
        "trifft nicht zu|trifft eher nicht zu|teils-teils|trifft eher zu|trifft zu",
        "totalmente en desacuerdo|en desacuerdo|ni de acuerdo ni en desacuerdo|de acuerdo|totalmente de acuerdo",
    )
]
_SYNONYMS = {
    "seldom": "rarely",
    "frequently": "often",
    "very frequently": "very often",
    "all of the time": "all the time",
}

_POLES = [
    pair.split("|")
    for pair in (
        "disagree|agree",
        "dissatisfied|satisfied",
        "unsatisfied|satisfied",
        "unlikely|likely",
        "unfavorably|favorably",
        "unfavourably|favourably",
        "unfavorable|favorable",
        "unfavourable|favourable",
        "inaccurate|accurate",
        "unimportant|important",
        "uncomfortable|comfortable",
        "uncharacteristic|characteristic",
        "disapprove|approve",
        "oppose|support",
        "negative|positive",
        "difficult|easy",
        "bad|good",
        "untrue|true",
        "false|true",
    )
]
# The plain word has strength 4. Adverbs of one strength cannot be ordered, and neither can "mostly" and the plain word.
_STRENGTHS = {
    **dict.fromkeys(("slightly", "mildly", "a little"), 1),
    **dict.fromkeys(("somewhat", "tend to", "partly", "partially", "rather", "fairly"), 2),
    "moderately": 3,
    **dict.fromkeys(("", "mostly"), 4),
    **dict.fromkeys(("strongly", "very", "very much", "definitely"), 5),
    **dict.fromkeys(("very strongly", "completely", "totally", "extremely", "entirely", "fully"), 6),
}
_GRADED = {
    (low, high): {
        form.format(adverb, word).strip(): (sign * strength, form.format(adverb, opposite).strip())
        for sign, word, opposite in ((-1, low, high), (1, high, low))
        for adverb, strength in _STRENGTHS.items()
        for form in ("{0} {1}", "{1} {0}")
    }
    for low, high in _POLES
}
_MIDDLE = re.compile(r"neutral|undecided|uncertain|unsure|not sure|neither|neither \w+,? n?or \w+( \(neutral\))?")
_NO_ANSWER = re.compile(
    r"(i )?(don'?t|do not) know|(i )?prefer not to (say|answer|respond)|not applicable|does(n't| not) apply|dk"
    r"|no (answer|response|opinion)|not (answered|reached|administered)|unanswered|refused|skipped"
    r"|omitted( or invalid)?|missing|absent|abs|excused|can'?t say|keine angabe|k\. ?a|weiss nicht|.*\(n/?a\)|n/a\b.*"
)
_ANSWERS = {label for labels in (*_ONE_WAY, _SYNONYMS, *_GRADED.values()) for label in labels if len(label) > 1}


def is_middle(label: str) -> bool:
    return bool(_MIDDLE.fullmatch(label))


def means_no_answer(label: str) -> bool:
    return bool(_NO_ANSWER.fullmatch(label))


def is_known_answer(text: str) -> bool:
    label = fold(text)
    return label in _ANSWERS or is_middle(label)


def known_order(labels: Collection[str]) -> list[str] | None:
    """The smallest usual scale that has all these labels, from lowest to highest, unused categories included."""
    spelling = {_SYNONYMS.get(label, label): label for label in labels}
    fitting = [scale for scale in _ONE_WAY if spelling.keys() <= set(scale)]
    if fitting and len(spelling) == len(labels):
        return [spelling.get(label, label) for label in min(fitting, key=len)]
    middle = [label for label in labels if is_middle(label)]
    sides = [label for label in labels if label not in middle]
    for graded in _GRADED.values():
        if sides and len(middle) <= 1 and all(label in graded for label in sides):
            ranked = {graded[label][0]: label for label in sides}
            if len(ranked) < len(sides):
                return None
            mirrored = {-graded[label][0]: graded[label][1] for label in sides}
            ranked = mirrored | ranked | dict(zip([0], middle, strict=False))
            return [ranked[rank] for rank in sorted(ranked)]
    return None
