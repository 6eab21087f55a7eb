"""Who passes, against sums worked out from the letters; and marks as teachers type them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
from tests.validation.exams import Exam, responses

EXAM = core.example("simulated_exam")
CHOSEN = pd.DataFrame(dict(EXAM.options))
KEY = pd.Series({item: right for item, (right,) in EXAM.key.items()})
SUMS = (CHOSEN == KEY).sum(axis=1).to_numpy()


def analysed(data=EXAM, **keywords):
    return core.analyze(data, only=[], **keywords)


def codes(found):
    return {notice.code for notice in found.notices if notice.severity == "caution"}


def test_the_list_agrees_with_the_letters_and_with_the_counts():
    result = analysed()
    table, people = core.pass_list(result, 12).to_frame(), core.pass_decisions(result, 12).people
    assert table["Student"].tolist() == list(EXAM.identifiers["Student"])
    assert table["score"].tolist() == SUMS.tolist()
    assert table["percentage"].to_numpy() == pytest.approx(100 * SUMS / 24)
    assert table["result"].tolist() == ["pass" if each >= 12 else "fail" for each in SUMS]
    assert table["too_near"].equals((table["low"] < 12) & (table["high"] >= 12))
    assert ((table["result"] == "pass").sum(), table["too_near"].sum()) == (people["passed"], people["too_near"])
    assert "changed" not in table and "rows" not in table


@pytest.mark.parametrize("drop", [[], ["Q15", "Q20"]])
def test_a_mended_key_and_a_dropped_question_name_whose_result_changes(drop):
    now = (KEY.mask(KEY.index == "Q7", "D") == CHOSEN).drop(columns=drop).mean(axis=1).to_numpy() >= 0.5
    found = core.pass_list(analysed(answers={"Q7": "D"}, drop=drop), 0.5, cut_is_share=True).results
    assert found["first_score"].tolist() == SUMS.tolist()
    assert found["changed"].tolist() == (now != (SUMS >= 12)).tolist()
    assert found["changed"].any()


@pytest.mark.parametrize(
    ("share", "needed"), [(0.6667, 16), (0.667, 16), (2 / 3, 16), (0.6666, 16), (0.67, 17), (0.6668, 17), (0.5417, 13)]
)
def test_a_rounded_share_stands_for_the_score_that_it_rounds(share, needed):
    found = core.pass_decisions(analysed(), share, cut_is_share=True)
    assert (found.lowest_pass, found.people["passed"]) == (needed, (needed <= SUMS).sum())


def test_so_does_a_rounded_score_but_not_where_any_score_is_possible():
    thirds = analysed(weights=[1 / 3] * 24)
    assert core.pass_decisions(thirds, 4.67).people["passed"] == (SUMS >= 14).sum()
    assert core.pass_decisions(thirds, 4.7).people["passed"] == (SUMS >= 15).sum()
    fine = responses(np.random.default_rng(0).integers(0, 1001, (200, 4)) / 1000)
    assert core.pass_decisions(analysed(fine), 0.625, cut_is_share=True).mark == 2.5
    assert core.pass_decisions(analysed(fine), 2.25).mark == 2.25


def test_credit_for_all_covers_a_blank_but_not_an_absence():
    letters = CHOSEN.copy()
    letters.iloc[0] = None
    letters.loc[1, "Q15"] = None
    data = core.read(letters, key="".join(KEY))
    found = core.pass_list(analysed(data, answers={"Q15": [*"ABCD", ""]}), 12, least=1).results
    assert found.iloc[0][["result", "answered"]].tolist() == ["no score", 0]
    assert found.iloc[1][["score", "answered"]].tolist() == [(CHOSEN == KEY).drop(columns="Q15").loc[1].sum() + 1, 24]


def test_people_outside_the_analysis_get_their_result_and_repeats_are_counted():
    everyone = replace(EXAM, identifiers={"Name": np.array(["Ann", "Ann", "", "", *map(str, range(236))])})
    found = core.pass_list(analysed(everyone.take(np.arange(100))), 12, data=everyone).results
    assert found["score"].tolist() == SUMS.tolist()
    assert found["rows"].tolist()[:5] == [2, 2, 1, 1, 1]


def test_cautions_follow_the_model_the_mark_and_the_class():
    rng = np.random.default_rng(0)
    data = responses(Exam(20, guessing=0.25).sit(rng.standard_normal(400), rng))
    guessing = analysed(data, irt_model="guessing")
    found = [codes(core.pass_decisions(guessing, mark)) for mark in (8, 12)]
    assert found == [{"mark_near_chance"}, set()]
    assert codes(core.pass_decisions(analysed(data, weights=[2] * 20), 24)) == {"no_guessing"}
    small = analysed(data.take(np.arange(50)), irt_model="guessing", drop="Q3")
    assert codes(core.pass_decisions(small, 12)) == {"guessing_small_sample", "pass_share_change_short"}


def test_with_guessing_one_sitting_predicts_two_where_the_2pl_does_not():
    exam, rng = Exam(20, guessing=0.25), np.random.default_rng(2)
    data = responses(exam.sit(rng.standard_normal(10_000), rng))
    truth = exam.exactly(8)
    assert truth["kappa"] == pytest.approx(exam.double_sittings(8, 100_000)["kappa"], abs=0.015)
    with_guessing, without = (core.pass_decisions(analysed(data, irt_model=m), 8).figures for m in ("guessing", "2pl"))
    for key in ("consistency", "accuracy", "kappa"):
        assert abs(with_guessing[key].value - truth[key]) < 3 * with_guessing[key].se
    assert without["kappa"].value - truth["kappa"] > 0.1
