"""Headers, titles, closing rows, long format, pattern counts and repeated people."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from core.common.errors import InputError
from core.reading import Choices, Repeats, inspect, read

BODY = "1,2,2\n3,3,4\n2,1,1\n4,4,3\n2,3,3\n1,1,2\n"
SCORES = [[1, 2, 2], [3, 3, 4], [2, 1, 1], [4, 4, 3], [2, 3, 3], [1, 1, 2]]


def scores(data):
    return data.to_frame()[list(data.items)].to_numpy()


@pytest.mark.parametrize("import_row", ['"{""ImportId"":""a""}",x,y,z,w\n', ""])
def test_qualtrics(import_row):
    text = 'ResponseId,Q1,Q2,Q3,Q4\nResponse ID,"I am\ncalm",I am tense,I am glad,What is your age?\n' + import_row
    text += "".join(f"R_{n},{line},{n % 4 + 1}\n" for n, line in enumerate(BODY.split()))
    data = read(text.encode())
    assert data.items == ("Q1", "Q2", "Q3")
    assert data.descriptions["Q1"] == "I am calm"
    assert scores(data).tolist() == SCORES


def test_surveymonkey():
    reading = inspect(
        b"Respondent ID,How often?,,,Which do you own?,,Gender\n,Walk,Run,Swim,Bike,Car,Response\n"
        b"11,Never,Often,Always,Bike,,Male\n12,Often,Rarely,Sometimes,Bike,Car,Female\n13,Always,Often,Never,,,Male\n"
    )
    data = reading.responses
    assert data.items == ("How often? [Walk]", "How often? [Run]", "How often? [Swim]")
    assert [data.label(item) for item in data.items] == ["Walk", "Run", "Swim"]
    assert scores(data).tolist() == [[1, 4, 5], [4, 2, 3], [5, 4, 1]]
    assert data.to_frame()["Which do you own? [Car]"].tolist() == [0, 1, 0]
    assert list(data.blocks) == ["How often?"]
    assert data.groups["Gender"].tolist() == ["Male", "Female", "Male"]


MOODLE = b"""Surname,Email address,Grade/6.00,Q. 1 /1.00,Q. 2 /5.00
Ash,a@example.org,-,-,-
Ash,a@example.org,3.00,1.00,2.00
Birch,b@example.org,1.00,0.00,1.00
Ash,a@example.org,4.00,1.00,3.00
Ash,c@example.org,2.00,0.00,2.00
Overall average,,2.50,0.50,2.00
"""


def test_moodle():
    reading = inspect(MOODLE)
    data = reading.responses
    assert_array_equal(scores(data), [[np.nan, np.nan], [1, 2], [0, 1], [1, 3], [0, 2]])
    assert [data.ranges[item] for item in data.items] == [(0, 1), (0, 5)]
    assert reading.repeats == Repeats(columns=("Email address",), people=1, rows=2)
    assert "Overall average" in data.warnings[0]
    assert scores(read(MOODLE, repeats="first")).tolist() == [[1, 2], [0, 1], [0, 2]]
    assert scores(read(MOODLE, repeats="last")).tolist() == [[0, 1], [1, 3], [0, 2]]


@pytest.mark.parametrize("closing", ["2.17,2.33,2.5", "13,14,15", "\n,,\nMean,2.33,2.5\nSD,1.2,1.0\nN,6,6", "a,b,c"])
def test_closing_rows_are_not_people(closing):
    data = read(f"a,b,c\n{BODY}{closing}\n".encode())
    assert scores(data).tolist() == SCORES
    assert "Left out" in data.warnings[0]


def test_people_who_look_like_closing_rows_stay():
    assert read(b"name,a,b\nAnn,1,2\nBo,2,2\nMax,3,1\n").n == 3
    assert read(b"a,b\nGood,Poor\nVery poor,Good\nAverage,Very good\n").n == 3
    assert read(b"id,a,b\nx1,1,2\nx2,2,2\nx3,,\n").n == 3
    assert read(b"a,b\n1,2\n,\n3,1\n").n == 3


@pytest.mark.parametrize("header", ["0,1,2", "101,102,103", "A,B,C"])
def test_items_named_by_numbers_or_letters(header):
    assert read(f"{header}\n{BODY}".encode()).items == tuple(header.split(","))


def test_first_rows_that_are_people():
    assert read(b"s1,1,2,3\ns2,2,2,4\ns3,3,1,1\n").n == 3
    assert read(b"Agree,Disagree\nNeutral,Agree\nAgree,Agree\n").n == 3
    assert read(f"a,b,c\nabsent,absent,absent\n{BODY}".encode()).n == 7


def test_the_layout_can_be_set():
    text = f"one,two,three\n7,8,9\n{BODY}".encode()
    data = read(text, skip_rows=1, header_rows=1)
    assert (data.items, data.scores.tolist()) == (("7", "8", "9"), SCORES)
    assert read(text, skip_rows=2, header_rows=0).scores.tolist() == SCORES


def test_each_guess_given_back_as_a_choice_changes_nothing():
    text = "Pilot\n\nä;b\n1,5;2\n2;3\n1;1\n".encode("cp1252")
    reading = inspect(text)
    guessed = {guess.field: guess.value for guess in reading.guesses}
    assert guessed == {"encoding": "cp1252", "separator": "semicolon", "decimal": ",", "skip_rows": 2, "header_rows": 1}
    assert all(guess.value in guess.alternatives for guess in reading.guesses)
    assert read(text, **guessed).fingerprint == reading.responses.fingerprint
    assert reading.preview[:3] == (("Pilot", ""), ("", ""), ("ä", "b"))


def test_names():
    assert read(f"q,q,q (2)\n{BODY}".encode()).items == ("q", "q (3)", "q (2)")
    assert read(f'<b>x</b>,=1+1,"it\'s ""q1"""\n{BODY}'.encode()).items == ("<b>x</b>", "=1+1", 'it\'s "q1"')
    stem = "Over the last two weeks how often did you feel"
    data = read(f"{stem} tired,{stem} sad,{stem} lost\n{BODY}".encode(), items=["sad", f"{stem} tired"])
    assert data.items == (f"{stem} tired", f"{stem} sad")
    assert (data.label(data.items[0]), data.descriptions[data.items[0]]) == ("tired", f"{stem} tired")


LONG = b"id,arm,item,score,rt\n9,x,age,1,5\n9,x,b,2,6\n2,y,b,9,7\n2,y,age,3,8\n3,x,age,2,9\n"


def test_long_format():
    data = read(LONG, long=["id", "item", "score"], missing_codes=[9])
    assert data.items == ("age", "b")
    assert_array_equal(scores(data), [[1, 2], [3, np.nan], [2, np.nan]])
    assert data.groups["arm"].tolist() == ["x", "y", "x"]


def test_long_format_with_repeated_answers_waits_for_a_choice():
    text, long = LONG + b"9,x,b,4,1\n", ("id", "item", "score")
    reading = inspect(text, Choices(long=long))
    assert "more than one answer" in reading.problem and reading.repeats.rows == 1
    assert scores(read(text, long=long, repeats="first"))[0].tolist() == [1, 2]
    assert scores(read(text, long=long, repeats="last"))[0].tolist() == [1, 4]


def test_long_format_is_noticed():
    rows = "".join(f"{person},{item},{(person * item) % 3}\n" for person in range(1, 9) for item in (1, 2, 3))
    assert "long format" in inspect(f"id,question,answer\n{rows}".encode()).problem


def test_pattern_counts():
    text = b"a,b,freq\n0,0,2\n0,1,0\n1,0,1\n1,1,3\n"
    assert read(text, counts="freq").scores.tolist() == [[0, 0], [0, 0], [1, 0], [1, 1], [1, 1], [1, 1]]
    assert "--counts freq" in inspect(text).problem
    for count in (b"1.5", b"-1", b"many", b""):
        with pytest.raises(InputError, match="freq"):
            read(text.replace(b"1,1,3", b"1,1," + count), counts="freq")


@pytest.mark.parametrize(
    "header",
    [
        'Q1,Q2,Q3\nCalm,Tense,Sad\n"{""ImportId"":""QID1""}","{""ImportId"":""QID2""}","{""ImportId"":""QID3""}"\n',
        "Are you calm?,Are you tense?,Are you sad?\nResponse,Response,Response\n",
    ],
)
def test_a_survey_export_that_pandas_read_gives_what_the_file_gives(header):
    content = (header + "1,2,2\n3,3,4\n5,4,5\n2,1,2\n").encode()
    through_pandas, direct = read(pd.read_csv(io.BytesIO(content))), read(content)
    assert (through_pandas.n, through_pandas.fingerprint) == (4, direct.fingerprint)
