"""Word answers and answer keys."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from core.common.errors import InputError
from core.reading import Choices, WordSet, inspect, read


@pytest.mark.parametrize(
    "scale",
    [
        "Strongly disagree|Disagree|Neutral|Agree|Strongly agree",
        "Strongly disagree|Disagree|Somewhat disagree|Neither agree nor disagree|Somewhat agree|Agree|Strongly agree",
        "Disagree strongly|Disagree a little|Agree a little|Agree strongly",
        "Very dissatisfied|Dissatisfied|Satisfied|Very satisfied",
        "Very inaccurate|Moderately inaccurate|Slightly inaccurate|Slightly accurate|Moderately accurate|Very accurate",
        "Never|Seldom|Sometimes|Frequently|Always",
        "Not at all|Several days|More than half the days|Nearly every day",
        "None|Mild|Moderate|Severe",
        "1 - Hate it|2|3 (So-so)|4|Love it (5)",
    ],
)
def test_usual_scales_in_any_case_with_one_coding(scale):
    labels = scale.split("|")
    frame = pd.DataFrame({"a": labels[::-1], "b": [label.upper() for label in labels], "c": labels[-1]})
    top = len(labels)
    data = read(frame.to_csv(index=False).encode())
    assert data.scores.tolist() == [[top - row, row + 1, top] for row in range(top)]
    assert set(data.ranges.values()) == {(1, top)}


@pytest.mark.parametrize(("no", "yes"), [("No", "yes"), ("FALSE", "TRUE"), ("F", "T"), ("Incorrect", "Correct")])
def test_two_labels_score_zero_and_one(no, yes):
    assert read(f"a,b\n{yes},{no}\n{no},{no}\n{yes},{yes}\n".encode()).scores.tolist() == [[1, 0], [0, 0], [1, 1]]


def test_a_category_that_nobody_chose_keeps_its_place():
    assert read(b"a,b\nDisagree,Agree\nNeutral,Strongly agree\n").scores.tolist() == [[2, 4], [3, 5]]
    assert read(b"a,b\nNever,Rarely\nOften,Always\n").scores.tolist() == [[1, 2], [4, 5]]


def test_blocks_with_different_scales_keep_their_own():
    five = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]
    seven = [*five[:2], "Slightly disagree", "Neutral", "Slightly agree", *five[3:]]
    data = read(pd.DataFrame({"A1": five * 14, "A2": five[::-1] * 14, "B1": seven * 10, "B2": seven[::-1] * 10}))
    assert data.scores[0].tolist() == [1, 5, 1, 7]


def test_non_answers_and_stray_words_are_reported_gaps():
    reading = inspect(b"a,b\nAgree,Don't know\nDisagree,Agree\n-99,Disagree\n")
    assert_array_equal(reading.responses.scores, [[1, np.nan], [0, 1], [np.nan, 0]])
    assert set(reading.word_sets[0].gaps) == {"Don't know", "-99"}
    data = read(b"a,b\n1,2\n2,3\n3,3\n2,1\n3x,2\n")
    assert np.isnan(data.scores[4, 0]) and "“3x”" in data.warnings[0]


UNKNOWN = b'a,b\nwarm,cold\n"hot, very",warm\ncold,no idea\ncold,cold\n'


def test_unknown_labels_wait_for_an_order():
    reading = inspect(UNKNOWN)
    assert reading.responses is None and "--order" in reading.problem
    labels = ("warm", "hot, very", "cold", "no idea")
    assert reading.word_sets == (WordSet(columns=("a", "b"), labels=labels, ordered=False),)
    order = ["Cold", "cool", "warm", "hot, very"]
    assert "lacks “no idea”" in inspect(UNKNOWN, Choices(orders=[order])).problem
    data = read(UNKNOWN, orders=[order], missing_codes=["No idea"])
    assert_array_equal(data.scores, [[3, 1], [4, 3], [1, np.nan], [1, 1]])


def test_a_misspelt_label_is_never_scored_as_a_guess():
    rows = "Agree,Disagree\nNeutral,Agree\nDisagree,Neutral\nStrongly agree,Agre\n"
    assert "“Agre”" in inspect(f"q1,q2\n{rows}".encode()).problem


@pytest.mark.parametrize(
    ("low", "high", "first", "last"),
    [("Never", "Always", 1, 5), ("Not at all sure", "Wholly sure", 1, 7), ("Gar nicht froh", "Sehr froh", 0, 10)],
)
def test_numbers_between_two_worded_ends(low, high, first, last):
    scores = pd.DataFrame(np.random.default_rng(0).integers(first, last + 1, (60, 4)), dtype=float).add_prefix("s")
    scores["s2"] = scores["s2"].clip(first + 1, last - 1)
    scores["s3"] = [first, first + 1.5, *[first + 1, first + 2] * 29]
    data = read(scores.astype(object).replace({first: low, last: high}))
    assert_array_equal(data.scores, scores)
    assert set(data.ranges.values()) == {(first, last)}
    assert f"{low} = {first}, {high} = {last}" in data.warnings[0]


def test_ends_that_do_not_say_which_is_high_are_asked_about():
    cells = b"a,b\n" + b"2,3\n3,4\n4,2\n" * 4 + b"Dull,Lively\nLively,Dull\n"
    reading = inspect(cells)
    assert reading.question.code == "needs_order"
    assert reading.word_sets[0].labels == ("Dull", "2", "3", "4", "Lively")
    assert read(cells, orders=[reading.word_sets[0].labels]).scores[-1].tolist() == [5, 1]


def test_a_number_that_contradicts_its_words_is_a_question():
    labels = np.array(["Strongly disagree (1)", "Disagree (2)", "Neutral (7)", "Agree (3)", "Strongly agree (4)"])
    places = np.random.default_rng(0).integers(0, 5, (40, 3))
    frame = pd.DataFrame(labels[places]).add_prefix("q")
    notices = {notice.code: notice for notice in read(frame).notices}
    assert "Neutral = 7" in notices["words_scored"].text and notices["codes_against_words"].severity == "problem"
    cured = read(frame, **notices["codes_against_words"].cure.values)
    assert_array_equal(cured.scores, places + 1)
    assert [notice.code for notice in cured.notices] == ["words_scored"]
    downward = np.array(["Strongly disagree (5)", "Disagree (4)", "Neutral (3)", "Agree (2)", "Strongly agree (1)"])
    assert [notice.code for notice in read(pd.DataFrame(downward[places]).add_prefix("q")).notices] == ["words_scored"]


def test_unknown_words_do_not_hold_up_a_readable_scale():
    rng = np.random.default_rng(0)
    trips = pd.DataFrame(rng.choice(["none yet", "a trip", "some trips"], (40, 6))).add_prefix("go")
    likely = pd.DataFrame(rng.choice(["Unlikely", "Neutral", "Likely"], (40, 3)), columns=["bus", "car", "bike"])
    data = read(trips.join(likely))
    assert data.items == ("bus", "car", "bike") and data.notices[-1].code == "needs_order"
    assert inspect(trips.assign(x=rng.integers(1, 4, 40), y=rng.integers(1, 4, 40))).question.code == "needs_order"


def test_the_users_order_overrules_the_usual_one():
    assert read(b"a,b\nYes,No\nNo,No\n", orders=[["yes", "no"]]).scores.tolist() == [[0, 1], [1, 1]]


LETTERS = b"id,q1,q2,q3\n1,A,c,B\n2,B,C,\n3,A,D,A\n"


@pytest.mark.parametrize("key", ["ACB", "a, c, b", ["A", "C", "B"], {"q3": "B", "q1": "A", "q2": "C"}])
def test_multiple_choice(key):
    data = read(LETTERS, key=key)
    assert_array_equal(data.to_frame()[list(data.items)], [[1, 1, 1], [0, 1, np.nan], [1, 0, 0]])


def test_letters_wait_for_a_key():
    reading = inspect(LETTERS)
    assert "answer key" in reading.problem
    assert reading.multiple_choice == {"q1": ("A", "B"), "q2": ("c", "D"), "q3": ("A", "B")}
    with pytest.raises(InputError, match="2 answers for 3 columns"):
        read(LETTERS, key="AB")
    assert "Nobody gave the key's answer “E”" in read(LETTERS, key="ACE").warnings[-1]


def test_key_rows_two_right_answers_and_numbered_options():
    assert read(b"name,q1,q2\nKEY,A,B\nAnn,A,C\nBo,B,B\n").scores.tolist() == [[1, 0], [0, 1]]
    assert read(b"q1,q2\nA,C\nB,B\nC,A\n", key=["A|B", "A"]).scores.tolist() == [[1, 0], [1, 0], [0, 1]]
    assert read(b"q1,q2\n1,4\n2,3\n1,3\n", key="1,3").scores.tolist() == [[1, 0], [0, 1], [1, 1]]
