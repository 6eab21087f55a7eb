"""The variants of platforms' exports: other languages, other layouts, and marks that the platform rounded."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import core
from core.reading import inspect
from tests.core.reading.exports import (
    KEY,
    MARKS,
    QUESTIONS,
    RATINGS,
    TIME,
    N,
    chosen,
    mark,
    name,
    number,
    rating,
    table,
    text,
    total,
)


def scores(data):
    return data.to_frame()[list(data.items)].to_numpy()


def said(data, code):
    return " ".join(notice.text for notice in data.notices if notice.code == code)


def moodle(maxima, grade, rows):
    header = ["Surname", "State", f"Grade/{grade}", *(f"Q. {q} /{most}" for q, most in enumerate(maxima, start=1))]
    return core.read(text([header, *([name(p), "Finished", *row] for p, row in enumerate(rows))]))


def test_moodles_dash_is_no_points_unless_the_attempt_has_no_grade():
    rows = [["1.00", "-", "1.00"], ["2.00", "1.00", "1.00"], ["0.00", "-", "0.00"], ["-", "-", "-"]]
    data = moodle(["1.00", "1.00"], "2.00", rows)
    assert_array_equal(scores(data), [[0, 1], [1, 1], [0, 0], [np.nan, np.nan]])
    assert "2 times" in said(data, "platform")


@pytest.mark.parametrize("weights", [[1] * 12, [1, 2, 1, 3, 1, 2, 1], [1, 1, 1]])
def test_moodles_rounded_marks_get_their_digits_back(weights):
    maxima = 10 * np.array(weights) / sum(weights)
    exact = np.random.default_rng(2).choice([0, 0.5, 1, 1], size=(60, len(weights))) * maxima
    rows = [[f"{value:.2f}" for value in (row.sum(), *row)] for row in exact]
    data = moodle([f"{most:.2f}" for most in maxima], "10.00", rows)
    assert_allclose(scores(data), exact, atol=1e-12)
    assert_allclose([data.ranges[item][1] for item in data.items], maxima)


def test_marks_that_add_up_are_left_as_they_are():
    rows = [["0.33", "0.33", "0"], ["1.00", "0.33", "0.67"], ["0.67", "0", "0.67"]]
    assert scores(moodle(["0.33", "0.67"], "1.00", rows))[1].tolist() == [0.33, 0.67]


def test_moodles_averages_in_any_language():
    file = table({"Sukunimi": name, "Tila": "Palautettu", "Arvosana/4": total}, lambda q: {f"K. {q + 1} /1": mark(q)})
    file += text([["Ryhmän keskiarvo", "", 2, 0.5, 0.5, 0.5, 0.5], ["Kokonaiskeskiarvo", "", 2, 0.4, 0.6, 0.5, 0.5]])
    assert_array_equal(scores(core.read(file)), MARKS)


@pytest.mark.parametrize(
    ("response", "right"),
    [("Risposta data {}", "Risposta giusta"), ("回答{}", "标准答案{}"), ("الاستجابة {}", "الإجابة الصحيحة {}")],
)
def test_moodles_responses_in_other_languages(response, right):
    file = table(
        {"Nome": name, "Voto/4": total}, lambda q: {response.format(q + 1): chosen(q), right.format(q + 1): KEY[q]}
    )
    data = core.read(file)
    assert_array_equal(scores(data), MARKS)
    assert [data.key[item] for item in data.items] == [(letter,) for letter in KEY]


def test_an_option_that_reads_as_a_gap_survives_a_platform():
    rows = [[name(p), 0, answer, "Na", "AB"[p % 2], "A"] for p, answer in enumerate(["Na", "K", "Cl", "-"])]
    header = ["Surname", "Grade/2.00", "Response 1", "Right answer 1", "Response 2", "Right answer 2"]
    data = core.read(text([header, *rows]))
    assert scores(data)[:, 0].tolist() == [1, 0, 0, 0]
    assert data.key["Question 1"] == ("Na",)


def test_canvas_with_split_names_and_an_assignment_worth_nothing():
    people = {"LastName": name, "FirstName": "Al", "ID": number, "Section": "A"}
    below = [["Points Possible", "", "", "", 1, 1, 1, 1, 0, "(read only)"]]
    after = {"Practice (5999)": mark(0), "Current Score (2025)": total}
    file = table(people, lambda q: {f"Quiz {q} (500{q})": mark(q)}, after, below)
    file += text([["Student", "Test", 9, "A", 0, 0, 0, 0, 0, 0]])
    assert_array_equal(scores(core.read(file)), MARKS)


@pytest.mark.parametrize(("people", "worth"), [({}, "1.0"), ({"name": name, "id": number}, "0.0")])
def test_a_canvas_survey_is_read_by_its_answers(people, worth):
    file = table(
        people | {"section": "A", "section_id": 7, "submitted": TIME},
        lambda q: {f"910{q}: {QUESTIONS[q]}": rating(q), worth: mark(q) if not people else 0},
        {"n correct": total, "n incorrect": 0, "score": total},
    )
    data = core.read(file)
    assert data.items == QUESTIONS
    assert_array_equal(scores(data), RATINGS)


def test_a_google_quiz_with_plain_points_or_with_none():
    def form(answer, points):
        return table({"Timestamp": TIME}, lambda q: {QUESTIONS[q]: answer(q), f"{QUESTIONS[q]} [Score]": points(q)})

    assert_array_equal(scores(core.read(form(chosen, mark))), MARKS)
    assert_array_equal(scores(core.read(form(rating, lambda _: "-- / 0"))), RATINGS)


@pytest.mark.parametrize("names", [("SC1", "SC2", "SC3", "SC4"), ("Q_a", "Q_b", "Q_c", "Q_d")])
def test_qualtrics_items_may_be_named_like_its_records(names):
    origins = ["startDate", "_recordId", "QID1", "QID2", "QID3", "QID4", "SC_9x", "Q_TotalDuration"]
    below = [["Start", "Response", *QUESTIONS, "Score", "Time"], [f'{{"ImportId":"{each}"}}' for each in origins]]
    people = {"StartDate": TIME, "ResponseId": lambda p: f"R_{p}"}
    file = table(people, lambda q: {names[q]: rating(q)}, {"SC0": rating(0), "Q_TotalDuration": rating(1)}, below)
    assert core.read(file).items == names


def test_sosci_is_named_and_its_codes_are_gaps():
    ratings = RATINGS.astype(float)
    ratings[0, :2] = np.nan
    cells = RATINGS.copy()
    cells[0, :2] = [-9, -1]
    after = {"TIME001": rating(0), "LASTPAGE": rating(1), "MAXPAGE": rating(1), "MISSREL": 0}
    data = core.read(
        table({"CASE": number, "QUESTNNR": "base"}, lambda q: {f"AB01_0{q + 1}": lambda p: cells[p, q]}, after)
    )
    assert "SoSci" in said(data, "platform")
    assert_array_equal(scores(data), ratings)


def test_a_log_of_trials_is_not_read_as_people():
    rows = [[p, "keys", q, 900 * q + p, QUESTIONS[q], MARKS[p, q]] for p in range(N) for q in range(4)]
    file = text([["subject", "trial_type", "trial_index", "time_elapsed", "word", "correct"], *rows])
    assert inspect(file).question.code == "long_format"
    assert_array_equal(scores(core.read(file, long=["subject", "word", "correct"])), MARKS)


def test_another_table_lower_in_the_sheet_is_left_out():
    empty = [""] * 5
    rows = [[name(p), *RATINGS[p]] for p in range(N)]
    other = [["Workload form", *empty[1:]], ["", "User 1", "User 2", "User 3", ""], ["effort", 7, 6, 7, ""]]
    parts = [*rows[:12], empty, ["New design", *empty[1:]], *rows[12:], empty, *other]
    data = core.read(text([["name", "q1", "q2", "q3", "q4"], *parts]))
    assert_array_equal(data.to_frame()[list(data.items)].dropna(), RATINGS)
    assert "Workload form" in said(data, "further_table")
    assert "New design" in said(data, "rows_left_out")


def test_m_is_an_omission_among_answer_letters():
    data = core.read(b"101  abcdab\n102  aMcdbb\n103  bbcaMa\n104  cadbac\n105  acbdcb\n", key="abcdab")
    assert_array_equal(scores(data)[1], [1, np.nan, 1, 1, 0, 1])


def test_listwise_deletion_leaves_out_whoever_skipped_a_moodle_question():
    rows = [[row.sum(), *row] for row in MARKS]
    data = moodle(["1"] * 4, "4", [*rows, [1, 1, "-", "-", "-"], [0, "-", "-", "-", "-"]])
    assert core.analyze(data, only="alpha").n == N + 2
    assert core.analyze(data, only="alpha", missing="listwise").n == N


def test_a_last_column_of_long_decimals_is_no_string_of_answers():
    words = np.array(["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"])[RATINGS - 1]
    measures = np.random.default_rng(0).normal(size=N) / 10
    rows = [[f"p{p}", *words[p], measures[p]] for p in range(N)]
    assert_array_equal(scores(core.read(text([["id", "q1", "q2", "q3", "q4", "outside"], *rows]))), RATINGS)
