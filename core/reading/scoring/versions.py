"""Exams that come in versions, each with its own key.

An option then carries its version, so that one key serves everyone: "A: D|B: C" is D in version A and C in version B.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.common.errors import InputError
from core.common.notice import Notice
from core.common.phrases import counted, quoted
from core.reading.cells import fold
from core.reading.notices import doubt, note, reread
from core.reading.scoring.options import Question, read_question
from core.reading.scoring.scored import Answers
from core.reading.table import Column

_NAME = re.compile(
    r"((test|exam|key|quiz|paper)[ _.-]?)?(versi[oó]ne?|versão|versie|ver|form|booklet|variante?|paper|вариант)"
    r"([ _.-]?(id|code|no|number|letter))?"
)
# These may name a version too, but more often something else.
_LOOSE_NAME = re.compile(r"group|gruppe|groupe|grupo|set|code|type|tipo|modelo?|colou?r|series?|key")
_MOST_VERSIONS = 8
# The fewest people by whom a version can be judged, in a column that is named as one and in any other.
_FEWEST_IF_NAMED = 4
_FEWEST = 10
# Under another version's key, people agree with each other more than with the key, and score far below the best
# version. Both are shares of the answers.
_AGREEMENT_BEYOND_KEY = 0.1
_BELOW_BEST = 0.15
_PEOPLE_TO_JUDGE = 2000


def version_column(columns: Sequence[Column], versions: Sequence[str] = ()) -> Column | None:
    """The column that says who had which version. Given some `versions`, it must hold one of them."""
    wanted = set(map(fold, versions))
    for pattern in (_NAME, _LOOSE_NAME) if wanted else (_NAME,):
        for column in columns:
            fits = pattern.fullmatch(fold(column.name)) and 0 < column.variety <= _MOST_VERSIONS
            if fits and (not wanted or wanted.intersection(map(fold, column.categories()[1]))):
                return column
    return None


def keys_of_rows(columns: Sequence[Column], rows: Sequence[tuple[str, Mapping[str, str]]]) -> dict[str, str]:
    """One key from the file's key rows. Each has what follows "KEY" in its label, and its cells by column."""
    cells = [own for _, own in rows]
    if all(own == cells[0] for own in cells):
        return dict(cells[0]) if cells else {}
    for column in columns:
        versions = [own.get(column.name) or suffix for suffix, own in rows]
        if all(versions) and len(set(versions)) == len(versions) and version_column([column], versions):
            keys = [{name: answer for name, answer in own.items() if name != column.name} for own in cells]
            return joined(dict(zip(versions, keys, strict=True)))
    raise InputError(
        f"The file has {len(rows)} different keys, but nothing says who had which. Add a column “version”, and fill "
        "it in for each key and each person."
    )


def joined(keys: Mapping[str, Mapping[str, str]]) -> dict[str, str]:
    """One key from those of the versions."""
    parts: dict[str, list[str]] = {}
    for version, key in keys.items():
        for name, answer in key.items():
            parts.setdefault(name, []).extend(f"{version}: {option.strip()}" for option in answer.split("|"))
    return {name: "|".join(own) for name, own in parts.items()}


def split(column: Column, answer: str) -> dict[str, str]:
    """Each version's answer, if the key is one that `joined` made."""
    parts = [part.partition(": ") for part in answer.split("|")]
    if not all(option for _, _, option in parts) or any(": " in word for word in column.words):
        return {}
    versions = dict.fromkeys(version.strip() for version, _, _ in parts)
    return {own: "|".join(option for version, _, option in parts if version.strip() == own) for own in versions}


def rows_by_version(column: Column, versions: Sequence[str]) -> list[np.ndarray]:
    codes, labels = column.categories()
    return [np.isin(codes, [at for at, label in enumerate(labels) if fold(label) == fold(own)]) for own in versions]


def read_by_version(column: Column, answers: Mapping[str, str], versions: Column, usual_gaps: set[str]) -> Question:
    """Whoever has no version with a key has no answer."""
    codes = np.full(len(column.numbers), -1)
    words: list[str] = []
    right: list[str] = []
    questions = [read_question(column, answer, usual_gaps) for answer in answers.values()]
    for version, question, rows in zip(answers, questions, rows_by_version(versions, list(answers)), strict=True):
        own, options = question.chosen.categories()
        rows &= own >= 0
        used, places = np.unique(own[rows], return_inverse=True)
        codes[rows] = len(words) + places
        words += [f"{version}: {options[code]}" for code in used]
        right += [f"{version}: {option}" for option in question.right]
    chosen = replace(questions[0].chosen, codes=codes, words=tuple(words))
    return replace(questions[0], chosen=chosen, right=tuple(right))


def describe_versions(column: Column, versions: Sequence[str], answered: np.ndarray) -> list[Notice]:
    text = (
        f"Each version in “{column.label}” was marked by its own key. If the versions also put the questions in "
        "another order, the totals are right, but each item's figures mix several questions."
    )
    notices = [note("versions_marked", text)]
    unmarked = answered & ~np.any(rows_by_version(column, versions), axis=0)
    if unmarked.any():
        text = (
            f"{counted(int(unmarked.sum()), 'person has', 'people have')} no marks, as “{column.label}” is empty or "
            f"is none of {quoted(versions)}. Fill in the version, or give its key."
        )
        notices.append(doubt("exam_versions", text))
    return notices


def one_key_for_several(columns: Sequence[Column], answers: Answers) -> list[Notice]:
    """A notice if the people fall into versions, and all were marked by the same key."""
    names = [name for name in answers.key if name in answers.scored and name in answers.options]
    if len(names) < 2:
        return []
    chosen = np.column_stack([answers.options[name].categories()[0] for name in names])
    is_right = np.column_stack([answers.scored[name].numbers > 0 for name in names])
    named = version_column(columns)
    others = [column for column in columns if column is not named and column.name not in answers.key]
    for column in filter(None, [named, *others]):
        if not 1 < column.variety <= _MOST_VERSIONS:
            continue
        shares, misfits = _judge(column, chosen, is_right, _FEWEST_IF_NAMED if column is named else _FEWEST)
        if misfits:
            return [_misfit(column, shares, misfits)]
    if named is None or named.variety < 2:
        return []
    text = f"One key marked every version in “{named.label}”. If their right answers differ, give each its own key."
    return [doubt("exam_versions", text, _flag(named.categories()[1]))]


def _judge(column: Column, chosen: np.ndarray, is_right: np.ndarray, fewest: int) -> tuple[dict[str, float], list[str]]:
    """Each group's share of right answers, and the groups that seem to follow another key."""
    codes, labels = column.categories()
    shares = {}
    agreements = {}
    for code, label in enumerate(labels):
        rows = np.flatnonzero((codes == code) & (chosen >= 0).any(axis=1))[:_PEOPLE_TO_JUDGE]
        if len(rows) >= fewest:
            shares[label] = float(is_right[rows].sum() / (chosen[rows] >= 0).sum())
            agreements[label] = _agreement(chosen[rows])
    best = max(shares.values(), default=0)
    return shares, [
        label
        for label, share in shares.items()
        if agreements[label] - share > _AGREEMENT_BEYOND_KEY and best - share > _BELOW_BEST
    ]


def _agreement(chosen: np.ndarray) -> float:
    """The share of answers that are the most usual one in the other half of the people."""
    matches = 0
    for half, other in ((chosen[::2], chosen[1::2]), (chosen[1::2], chosen[::2])):
        usual = [np.bincount(answers[answers >= 0], minlength=1).argmax() for answers in other.T]
        matches += int((half == usual).sum())
    return matches / int((chosen >= 0).sum())


def _misfit(column: Column, shares: Mapping[str, float], misfits: list[str]) -> Notice:
    best = max(shares, key=shares.__getitem__)
    text = (
        f"The exam seems to have versions, and the key fits only some. Where “{column.label}” is “{best}”, "
        f"{shares[best]:.0%} of the answers are right; where it is “{misfits[0]}”, {shares[misfits[0]]:.0%}. "
        "Give each version its own key, as one row labelled KEY for each, or keep one version."
    )
    return Notice(
        "exam_versions",
        "problem",
        text,
        cure=reread(f"Keep only “{best}”", where={column.name: best}),
        flag=_flag(list(shares)) if version_column([column], list(shares)) else "--where",
        brief="versions?",
        statement="One key was used for what appear to be several versions of the exam.",
    )


def _flag(versions: Sequence[str]) -> str:
    return "--key " + ",".join(f"{version}=..." for version in versions)
