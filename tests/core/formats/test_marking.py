"""Marking by a key, as teachers do it. Each expected mark is known from how the file was made."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import core
from core.common.errors import InputError
from core.reading import Choices, inspect
from tests.core.reading.exports import text

KEYS = {"A": "DAABACDBDBAB", "B": "BCDDDBAACDDC"}
NAMES = [f"Q{number}" for number in range(1, 13)]


def scores(data):
    return data.to_frame()[list(data.items)].to_numpy()


def codes(data):
    return {notice.code: notice for notice in data.notices}


def exam(keys=KEYS, people=40):
    """The true marks, and a row of ID, version and answers for each person."""
    rng = np.random.default_rng(3)
    marks = rng.normal(size=(people, 1)) + rng.normal(size=(people, 12)) > -0.6
    rows = []
    for person, own in enumerate(marks):
        version = list(keys)[person % len(keys)]
        pairs = zip(keys[version], own, strict=True)
        answers = [right if mark else rng.choice(sorted({*"ABCD"} - {right})) for right, mark in pairs]
        rows.append([f"s{person}", version, *answers])
    return marks, rows


def first_marks(answers, key):
    """The marks on one question, which stands beside two plain ones."""
    rows = [[f"s{row}", answer, "AB"[row % 2], "ABC"[row % 3]] for row, answer in enumerate(answers)]
    data = core.read(text([["id", "Q1", "Q2", "Q3"], ["KEY", key, "A", "A"], *rows]))
    return data.to_frame()["Q1"].fillna(-1).tolist()


@pytest.mark.parametrize(
    ("answers", "key", "marks"),
    [
        (["A,C", "C,A", "C; A", "A", "A,B"], "A,C", [1, 1, 1, 0, 0]),
        (["AC", "CA", "ca", "A", "BC"], "CA", [1, 1, 1, 0, 0]),
        (["Red;Blue", "Blue;Red", "Red", "Green"], "Red;Blue", [1, 1, 0, 0]),
        # Here the order is the answer.
        (["CAB", "ABC", "BCA", "CAB"], "CAB", [1, 0, 0, 1]),
        (["Rises, falls", "Falls, rises", "Rises, rises"], "Rises, falls", [1, 0, 0]),
        (["Rises, falls", "Falls, rises", "Neither"], "Rises, falls", [1, 0, 0]),
        (["1,5", "5,1", "1.5", "1"], "1.50", [1, 0, 1, 0]),
        (["Aa", "aa", "AA", "Bb"], "Aa", [1, 0, 0, 0]),
        (["AaBb", "AABB", "aabb"], "AABB", [0, 1, 0]),
        (["Paris", "paris", "PARIS", "Rome"], "Paris", [1, 1, 1, 0]),
        (["No", "no", "Yes"], "NO", [1, 1, 0]),
        (["a", "A", "b"], "A", [1, 1, 0]),
        (["Na", "K", "Cl", "", "NA"], "Na", [1, 0, 0, -1, -1]),
        (["Na", "K", "Cl", ""], "K", [0, 1, 0, -1]),
        (["null", "alternative", "both"], "null", [1, 0, 0]),
        (["null", "A", "B"], "A", [-1, 1, 0]),
        (["A. Lima", "B. New Delhi", "C. Rome"], "B", [0, 1, 0]),
        (["A. Lima", "B. New Delhi", "C. Rome"], "New Delhi", [0, 1, 0]),
        (["A", "B", "C"], "B. New Delhi", [0, 1, 0]),
    ],
)
def test_which_answers_are_right(answers, key, marks):
    assert first_marks(answers, key) == marks


def test_options_that_differ_in_case_stay_apart_under_their_codebook():
    file = b"Q1,Q2\nAa,A\naa,B\nAA,A\nAa,A\n"
    data = core.read(file, key={"Q1": "aa", "Q2": "A"})
    again = core.read(file, codebook=core.codebook_of(data))
    assert again.options["Q1"].tolist() == ["Aa", "aa", "AA", "Aa"]
    assert scores(again)[:, 0].tolist() == [0, 1, 0, 0]


def test_written_out_options_and_ticks_ask_for_a_key():
    for one, other in (("A. Lima", "B. Rome"), ("AC", "BC")):
        rows = [[one, other, one], [other, one, one], [one, one, other], [other, other, other]]
        assert inspect(text([NAMES[:3], *rows])).question.code == "needs_key"


def test_a_listed_key_may_hold_spaces_and_commas():
    assert Choices(key='New Delhi, B C,"A,C"').key == ("New Delhi", "B", "C", "A,C")


@pytest.mark.parametrize("given", ["rows", "labels", "flag", "codebook"])
def test_each_version_is_marked_by_its_own_key(given):
    marks, rows = exam()
    key_rows = {
        "rows": [["KEY", version, *key] for version, key in KEYS.items()],
        "labels": [[f"Key {version}", "", *key] for version, key in KEYS.items()],
    }
    file = text([["id", "version", *NAMES], *key_rows.get(given, []), *rows])
    data = core.read(file, key=None if given in key_rows else KEYS)
    if given == "codebook":
        data = core.read(file, codebook=core.codebook_of(data))
    assert_array_equal(scores(data), marks)
    assert data.key["Q1"] == ("A: D", "B: B")
    assert "exam_versions" not in codes(data)


def test_a_person_of_no_known_version_is_not_marked_and_that_is_said():
    _, rows = exam()
    rows[0][1] = "C"
    data = core.read(text([["id", "form", *NAMES], *rows]), key=KEYS)
    assert np.isnan(scores(data)[0]).all()
    assert "1 person has no marks" in codes(data)["exam_versions"].text


def test_several_keys_need_a_version_column():
    _, rows = exam()
    keys = [["KEY", *key] for key in KEYS.values()]
    with pytest.raises(InputError, match="who had which"):
        core.read(text([["id", *NAMES], *keys, *([row[0], *row[2:]] for row in rows)]))


@pytest.mark.parametrize("name", ["version", "room"])
def test_one_key_for_two_versions_is_a_problem_with_a_cure(name):
    marks, rows = exam()
    file = text([["id", name, *NAMES], *rows])
    key = dict(zip(NAMES, KEYS["A"], strict=True))
    notice = codes(core.read(file, key=key))["exam_versions"]
    assert notice.severity == "problem"
    assert_array_equal(scores(core.read(file, key=key, **notice.cure.values)), marks[::2])


def test_groups_that_share_their_key_are_no_problem():
    _, rows = exam({"A": KEYS["A"], "B": KEYS["A"]})
    assert "exam_versions" not in codes(core.read(text([["id", "class", *NAMES], *rows]), key=KEYS["A"]))
    named = core.read(text([["id", "version", *NAMES], *rows]), key=KEYS["A"])
    assert codes(named)["exam_versions"].severity == "caution"


def test_the_key_row_is_found_when_the_id_is_last_but_a_person_may_be_called_key():
    marks, rows = exam({"A": KEYS["A"]})
    data = core.read(text([[*NAMES, "id"], [*KEYS["A"], "KEY"], *([*row[2:], row[0]] for row in rows)]))
    assert_array_equal(scores(data), marks)
    named = [[row[0], f"Name{place}" if place else "Key", *row[2:]] for place, row in enumerate(rows)]
    assert_array_equal(scores(core.read(text([["id", "surname", *NAMES], *named]), key=KEYS["A"])), marks)


@pytest.mark.parametrize("answers", [("yes", "no"), (1, 0)])
def test_a_yes_or_no_beside_the_key_is_no_question(answers):
    marks, rows = exam({"A": KEYS["A"]})
    rows = [[*row[2:], answers[int(own.mean() < 0.7)]] for row, own in zip(rows, marks, strict=True)]
    data = core.read(text([[*NAMES, "English first"], *rows]), key=KEYS["A"])
    assert list(data.items) == NAMES


def test_blanks_are_asked_about_until_they_are_scored():
    marks, rows = exam({"A": KEYS["A"]})
    rows[0][2] = ""
    marks[0, 0] = False
    rows.append(["absent", "A", *[""] * 12])
    file = text([["id", "version", *NAMES], *rows])
    notice = codes(core.read(file, key=KEYS["A"]))["blanks_in_exam"]
    assert "1 of 40 people left 1 answer blank" in notice.text
    cured = core.read(file, key=KEYS["A"], **notice.cure.values)
    assert "blanks_in_exam" not in codes(cured)
    assert_array_equal(scores(cured), [*marks, [np.nan] * 12])
