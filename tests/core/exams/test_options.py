"""Options against pandas, and the notices about keys."""

import csv

import numpy as np
import pandas as pd
import pytest

import core
from core.exams.choices import key_with
from core.reading.examples import example_path
from data import simulated_exam
from tests.validation.exams import doubted, multiple_choice

EXAM = core.example("simulated_exam")
CHOSEN = pd.DataFrame(dict(EXAM.options), index=EXAM.index)
KEY = "".join(right for (right,) in EXAM.key.values())


def analysed(data=EXAM, **keywords):
    return core.analyze(data, only="alpha", **keywords)


def notices(result):
    return {notice.code: notice for notice in result.notices}


def options(result, item):
    return core.option_statistics(result, item).options.set_index("option")


def test_the_script_makes_the_example():
    with example_path("simulated_exam").open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == simulated_exam.rows()


@pytest.mark.parametrize("item", ["Q1", "Q2", "Q7"])
def test_shares_and_correlations_agree_with_pandas(item):
    marks = EXAM.to_frame()[list(EXAM.items)].assign(Q3=lambda table: 3 * table["Q3"], Q7=CHOSEN["Q7"].isin(["A", "D"]))
    rest = marks.drop(columns=list({item, "Q2"})).astype(float).sum(axis=1)
    found = options(analysed(drop="Q2", weights={"Q3": 3}, answers={"Q7": ["A", "D"]}), item)
    assert found["share"].to_dict() == pytest.approx(CHOSEN[item].value_counts(normalize=True).to_dict())
    assert found["rest_r"].tolist() == pytest.approx([rest.corr(CHOSEN[item] == option) for option in "ABCD"])
    assert found.loc[found["keyed"], "count"].sum() == marks[item].sum()


def test_the_groups_of_ability_are_equal_and_ignore_the_order_of_people():
    found, turned = (core.option_statistics(analysed(each), "Q7") for each in (EXAM, EXAM.take(np.arange(240)[::-1])))
    shares = found.by_ability.pivot(index="group", columns="option", values="share")
    assert shares.mean().tolist() == pytest.approx(found.options["share"].tolist())
    assert shares["D"].is_monotonic_increasing
    pd.testing.assert_frame_equal(found.by_ability, turned.by_ability)


def test_a_blank_is_an_option_only_when_it_is_scored():
    blanked = CHOSEN.assign(Q1=CHOSEN["Q1"].mask(np.arange(EXAM.n) < 24))
    missing, wrong = (options(analysed(core.read(blanked, key=KEY, blanks_wrong=on)), "Q1") for on in (False, True))
    assert missing["share"].to_dict() == pytest.approx(blanked["Q1"].value_counts(normalize=True).to_dict())
    assert wrong.loc["", "share"] == pytest.approx(0.1)


def test_a_weight_counts_a_person_twice():
    weighted = core.read(CHOSEN.assign(w=[2] * 80 + [1] * 160), key=KEY)
    copied = core.read(pd.concat([CHOSEN, CHOSEN.head(80)]), key=KEY)
    found = options(analysed(weighted, items=list(CHOSEN), people_weights="w"), "Q7")
    pd.testing.assert_frame_equal(found.drop(columns="count"), options(analysed(copied), "Q7").drop(columns="count"))


def test_the_wrong_key_is_named_and_its_cure_ends_the_notice():
    notice = notices(before := analysed())["wrong_key"]
    after = analysed(answers=notice.cure.values)
    assert (notice.items, notice.cure.values) == (("Q7",), {"Q7": ["D"]})
    assert "wrong_key" not in notices(after)
    assert after.alpha.value > before.alpha.value
    assert "wrong_key" not in notices(analysed(answers={"Q7": ["B", "D"]}))


def test_a_key_that_nobody_chose_and_many_wrong_keys():
    assert doubted(EXAM, Q7="D", Q20="A") == {"Q20": ["C"]}
    found = [
        each for each in analysed(answers=dict.fromkeys(["Q1", "Q2", "Q3"], "C")).notices if each.code == "wrong_key"
    ]
    assert [each.cure.values for each in found] == [{"Q1": ["D"], "Q2": ["A"], "Q3": ["A"], "Q7": ["D"]}]


def test_an_unused_option_and_a_reversed_question():
    found = notices(analysed(reverse="Q7"))
    assert found["unused_option"].items == ("Q20",)
    assert options(analysed(), "Q20").loc["A", "share"] == 0
    assert found["reversed_question"].items == ("Q7",)
    assert "wrong_key" not in found


def test_credit_for_all_adds_a_point_to_every_sum():
    free, without = analysed(answers={"Q7": [*"ABCD", ""]}), analysed(items=[i for i in EXAM.items if i != "Q7"])
    first, second = core.pass_decisions(free, 13), core.pass_decisions(without, 12)
    pd.testing.assert_frame_equal(first.decisions, second.decisions)
    assert first.people == second.people
    assert core.score_distribution(free).summary.loc[0, ["lowest", "highest"]].tolist() == [1, 24]


@pytest.mark.slow
def test_false_alarms_are_rare_and_hits_are_usual():
    rng, alarms, hits = np.random.default_rng(0), 0, 0
    for _ in range(60):
        data = multiple_choice(120, rng.uniform(1, 2, 30), rng)
        alarms += bool(doubted(data))
        hits += doubted(data, Q1="B" if data.key["Q1"] == ("A",) else "A").get("Q1") == [*data.key["Q1"]]
    assert alarms <= 6
    assert hits >= 48


def test_items_without_options_say_so():
    result = analysed(core.example("lsat7"))
    assert "no options" in core.option_statistics(result).notes[0]
    with pytest.raises(core.InputError, match="not a multiple-choice question"):
        core.option_statistics(result, "Q1")


def test_mending_one_versions_key_keeps_the_others():
    data = core.read(b"version,q1,q2\nA,B,A\nA,C,C\nB,C,D\nB,A,D\n", key={"A": "BA", "B": "CD"})
    assert key_with(data, data.key["q1"], "A: C") == ["A: C", "B: C"]
    assert key_with(EXAM, ("B",), "C") == ["C"]
