"""Multiple-choice questions whose key looks wrong, that are reversed, or that have options which nobody chose."""

from collections.abc import Iterator

from core.coefficients.sample import Sample
from core.common.notice import Cure, Notice
from core.common.phrases import counted, quoted
from core.exams.choices import Choices, choices_in, key_with

MOST_APART = 3  # wrong keys with a notice each; more would bury the page


def notices(sample: Sample) -> Iterator[Notice]:
    label = sample.data.label
    wrong = []
    unused = {}
    for question in choices_in(sample, sample.scale.items):
        if question.item not in sample.scale.reverse and question.rival is not None:
            wrong.append(question)
        counts = question.by_option()[:-1]
        if counts.any() and (idle := [question.options[at] for at in range(len(counts)) if not counts[at]]):
            unused[question.item] = f"{quoted(idle)} in “{label(question.item)}”"
    if len(wrong) > MOST_APART:
        yield _wrong_keys(sample, wrong)
    else:
        yield from (_wrong_key(sample, question) for question in wrong)
    if turned := tuple(i for i in sample.scale.items if i in sample.scale.reverse and i in sample.data.options):
        names = quoted(map(label, turned))
        yield Notice(
            "reversed_question",
            "caution",
            f"Reversing {names} gives credit for every wrong option. If the key is wrong, change the key instead.",
            turned,
            Cure("Undo the reversal", "reverse"),
            brief="question reversed",
            statement=f"Reverse-scoring {names} gave credit for every option but the key.",
        )
    if unused:
        more = f", nor some options of {counted(len(unused) - 5, 'more question')}" * (len(unused) > 5)
        yield Notice(
            "unused_option",
            "note",
            f"Nobody chose {'; '.join(list(unused.values())[:5])}{more}. An option that tempts nobody does no work.",
            tuple(unused),
            Cure("See the options", "open", {"tab": "items", "page": "options"}),
            brief="unused options",
        )


def _better(question: Choices) -> str:
    return question.options[question.rival or 0]


def _mended(sample: Sample, questions: list[Choices]) -> dict[str, list[str]]:
    return {each.item: key_with(sample.data, each.right, _better(each)) for each in questions}


def _wrong_key(sample: Sample, question: Choices) -> Notice:
    name = sample.data.label(question.item)
    better = quoted([_better(question)])
    key = quoted(question.right)
    share = question.shares[question.rival]
    key_share = question.shares[question.keyed].sum()
    return Notice(
        "wrong_key",
        "problem",
        f"The key of “{name}” may be wrong: people who did well on the other questions chose {better} ({share:.0%} of "
        f"all) rather than the key, {key} ({key_share:.0%}). Read the question again.",
        (question.item,),
        Cure(f"Make {better if len(better) < 16 else 'it'} the key", "key", _mended(sample, [question])),
        flag="--key",
        brief="key may be wrong",
        statement=f"In “{name}”, option {better} was more closely related to the rest of the test than the key, {key}.",
    )


def _wrong_keys(sample: Sample, questions: list[Choices]) -> Notice:
    label = sample.data.label
    shown = [f"{quoted([_better(each)])} in “{label(each.item)}”" for each in questions[:8]]
    found = ", ".join(shown) + f" and {len(questions) - len(shown)} more" * (len(questions) > len(shown))
    return Notice(
        "wrong_key",
        "problem",
        f"The keys of {len(questions)} questions may be wrong: people who did well on the others chose {found}. Check "
        "that the key is in the order of the questions, and is for this version of the test.",
        tuple(each.item for each in questions),
        Cure("Make these the keys", "key", _mended(sample, questions)),
        flag="--key",
        brief="keys may be wrong",
        statement=f"Another option was more closely related to the rest of the test than the key: {found}.",
    )
