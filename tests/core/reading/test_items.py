"""Which columns are items, with what ranges, and which values are suspect."""

import numpy as np
import pandas as pd
import pytest

import core
from core.common.errors import InputError
from core.reading import Choices, inspect, read
from tests.validation import reading as study

N = 60


def ratings(names, low=1, high=5, seed=0):
    names = names.split()
    return pd.DataFrame(np.random.default_rng(seed).integers(low, high + 1, (N, len(names))), columns=names)


def test_other_columns_are_left_out_with_a_reason_and_can_be_chosen():
    frame = ratings("A1 A2 A3 B1 B2 B3")
    frame.insert(0, "x", np.arange(N))
    frame = frame.assign(
        s=frame.A1 + frame.A2 + frame.A3,
        m=frame[["B1", "B2", "B3"]].mean(axis=1).round(2),
        gender=[1.0, 2.0, np.nan] * 20,
        education=[1, 2, 3, 4, 5] * 12,
        wiek=np.arange(N) % 40 + 18,
        smoker=[1, 2] * 30,
        remark=[f"remark {n}" for n in range(N)],
        when=pd.date_range("2024-01-01", periods=N),
        nothing=np.nan,
    )
    reading = inspect(frame)
    data = reading.responses
    assert data.items == ("A1", "A2", "A3", "B1", "B2", "B3")
    assert data.blocks == {"A": ("A1", "A2", "A3"), "B": ("B1", "B2", "B3")}
    assert reading.left_out == {
        "x": "an ID",
        "s": "a total",
        "m": "a total",
        "gender": "a background variable",
        "education": "a background variable",
        "wiek": "values unlike those of the items",
        "smoker": "values unlike those of the items",
        "remark": "text",
        "when": "a date or a duration",
        "nothing": "empty",
    }
    assert all(f"“{name}”" in data.warnings[0] for name in reading.left_out)
    assert data.groups["gender"][:3].tolist() == ["1", "2", ""]
    assert read(frame, items=["education", "A1"]).items == ("A1", "education")
    with pytest.raises(InputError, match="“remark” holds words"):
        read(frame, items=["A1", "remark"])
    with pytest.raises(InputError, match="Did you mean “gender”"):
        read(frame, items=["A1", "gendre"])


@pytest.mark.parametrize(
    "frame",
    [
        ratings("mean interest matrix weight idea time", 0, 1),
        ratings("health income friends education"),
        ratings("sleep sex appetite guilt", 0, 3),
        ratings("a b c d e f g h i j k l m n"),
        ratings("ID1 ID2 ID3 score1 score2"),
        ratings("Q1_score Q2_score Q3_score"),
        ratings("q1 q2 q3").assign(q4=3, q5=lambda frame: frame.q3),
        ratings("q1 q2 q3") + 10**9,
        ratings("q1 q2 q3").head(4),
        ratings("a b c", 0, 1).assign(essay=np.arange(N) % 21),
        ratings("a b c", 0, 100),
        ratings("a b c", 0, 1000) / 7,
        ratings("a b c", 0, 1).assign(d=ratings("d", 0, 5).d),
    ],
    ids=lambda frame: " ".join(frame),
)
def test_real_items_stay(frame):
    assert read(frame).items == tuple(frame)


def test_a_total_that_is_not_the_plain_sum_is_known_by_name():
    frame = ratings("a b c d")
    assert read(frame.assign(SWLS_total=frame.a + frame.b + 6 - frame.c)).items == ("a", "b", "c", "d")


def test_ranges_are_the_scales_not_the_items():
    frame = ratings("A1 A2 A3").join(ratings("B1 B2 B3", 1, 7)).assign(A2=lambda frame: frame.A2.clip(2, 4))
    assert read(frame).ranges == {
        **dict.fromkeys(["A1", "A2", "A3"], (1, 5)),
        **dict.fromkeys(["B1", "B2", "B3"], (1, 7)),
    }
    assert read(frame, scale_range=(0, 10)).ranges["A2"] == (0, 10)
    assert read(ratings("q1 q2 q3").assign(extra=[2, 3, 4] * 20)).ranges["extra"] == (1, 5)
    marks = ratings("q1 q2", 0, 1).join(ratings("q3", 0, 4))
    assert read(marks).ranges == {"q1": (0, 1), "q2": (0, 1), "q3": (0, 4)}


@pytest.mark.parametrize("code", [-99, -1, 0, 9, 44, 99, 999])
def test_codes_are_pointed_out_and_applied_only_on_request(code):
    frame = ratings("q1 q2 q3")
    frame.loc[[3, 7], "q2"] = code
    reading = inspect(frame)
    assert reading.suspected_codes == {code: 2}
    assert reading.responses.items == ("q1", "q2", "q3")
    assert reading.responses.scores[3, 1] == code
    assert f"--missing-codes={code}" in reading.responses.warnings[0]
    applied = read(frame, missing_codes=[code])
    assert np.argwhere(np.isnan(applied.scores)).tolist() == [[3, 1], [7, 1]]
    assert (applied.warnings, applied.ranges["q2"]) == ((), (1, 5))


@pytest.mark.parametrize(("low", "high"), [(0, 1), (0, 4), (0, 10), (1, 9), (-3, 3), (-1, 1), (0, 100)])
def test_ordinary_scores_are_not_suspected(low, high):
    assert inspect(ratings("q1 q2 q3", low, high)).suspected_codes == {}


def test_values_outside_the_users_range_are_suspected():
    frame = ratings("q1 q2 q3")
    frame.loc[0, "q1"] = 6
    assert inspect(frame, Choices(scale_range=(1, 5))).suspected_codes == {6: 1}


def test_blanks_as_wrong_spares_absent_people_and_other_columns():
    data = read(b"q1,q2,age\n1,,20\n,,21\n0,1,\n", blanks_wrong=True)
    np.testing.assert_array_equal(data.scores, [[1, 0, 20], [np.nan, np.nan, 21], [0, 1, np.nan]])
    assert "Scored 1 blank as wrong (0)." in data.warnings


def scale(names, people=200):
    return study.answers(np.random.default_rng(3), people, len(names.split()), 5).set_axis(names.split(), axis=1)


def coded(top, seed=1):
    return np.random.default_rng(seed).integers(1, top + 1, 200)


@pytest.mark.parametrize(
    ("items", "others"),
    [
        ("Q1 Q2 Q3 Q4", {"source": 3, "floor": 5}),
        ("Q4_1 Q4_2 Q4_3 Q4_4", {"Q1": 2, "Q2": 5, "Q3": 4}),
        ("Q3 Q4 Q5 Q6 Q7", {"Q1": 2, "Q2": 3}),
        ("calm happy tense tired", {"floor": 3, "logins": 9}),
        ("Q1 Q2 Q3 Q4 calm happy tense", {"floor": 2}),
    ],
)
def test_a_column_needs_evidence(items, others):
    frame = pd.DataFrame({name: coded(top, seed) for seed, (name, top) in enumerate(others.items())}).join(scale(items))
    assert read(frame).items == tuple(items.split())


def test_an_unsure_column_is_named_and_offered():
    frame = scale("Q1 Q2 Q3 Q4").assign(floor=coded(5))
    (notice,) = (notice for notice in read(frame).notices if notice.severity == "caution")
    assert (notice.code, notice.items) == ("unsure_columns", ("floor",))
    assert read(frame, **notice.cure.values).items == tuple(frame)


def test_ticks_and_ranks_beside_ratings_are_no_scales():
    rng = np.random.default_rng(0)
    frame = scale("A1 A2 A3 A4").join(pd.DataFrame(rng.integers(0, 2, (200, 3))).add_prefix("own"))
    data = read(frame.join(pd.DataFrame(rng.random((200, 4)).argsort() + 1).add_prefix("rank")))
    assert (data.items, list(data.blocks)) == (("A1", "A2", "A3", "A4"), ["A"])


def test_the_blocks_of_a_questionnaire():
    bfi = core.example("bfi")
    assert list(bfi.blocks) == list("ACENO")
    shuffled = bfi.to_frame()[list(bfi.items)].sample(frac=1, axis=1, random_state=0)
    data = read(shuffled.set_axis([f"q{number + 1}" for number in range(25)], axis=1))
    assert len(data.items) == 25 and all(block == data.items for block in data.blocks.values())


def test_seven_is_a_code_beside_four_answers_and_a_penalty_is_none():
    frame = ratings("q1 q2 q3", 0, 3)
    frame.loc[[3, 7], "q2"] = [7, 9]
    assert inspect(frame).suspected_codes == {7: 1, 9: 1}
    marks = inspect(ratings("q1 q2 q3", -1, 1).replace(1, 4))
    assert (marks.suspected_codes, marks.responses.ranges["q1"]) == ({}, (-1, 4))
