"""What we say about data: each notice where it belongs, and nowhere else."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import core
from core.advice.missing_answers import alpha_at_length
from tests.validation import situations as made
from tests.validation.advice import CASES, rate

AUTHORS_KEY = {"A1", "C4", "C5", "E1", "E2", "O2", "O5"}


def draw(make, n, seed=1):
    return make(n, np.random.default_rng(seed))


def notices(data, only="alpha", **choices):
    return {notice.code: notice for notice in core.analyze(data, only=only, **choices).notices}


@pytest.mark.slow
@pytest.mark.parametrize("code", CASES)
def test_a_notice_is_given_where_it_should_be_and_seldom_elsewhere(code):
    """A few samples of every situation in the study, pooled."""
    found, false = (
        np.mean([rate(code, make, n, samples=5) for (_, make), sizes in cases.items() for n in sizes])
        for cases in CASES[code][1:]
    )
    assert found >= 0.8
    assert false <= 0.1


def test_keys_are_suggested_within_blocks_and_all_are_named():
    result = core.analyze(core.example("bfi"), only="alpha")
    assert set(result.suggested_reverse) == AUTHORS_KEY
    assert all(f"“{item}”" in result.warnings[0] + result.warnings[1] for item in AUTHORS_KEY)
    assert not core.analyze(core.example("bfi"), reverse=sorted(AUTHORS_KEY), only="alpha").suggested_reverse


@pytest.mark.parametrize("people", [2800, 500])
def test_keys_never_cross_unrelated_scales_in_a_file_without_blocks(people):
    data = replace(core.example("bfi").take(np.arange(people)), blocks={})
    found = set(core.analyze(data, only="alpha").suggested_reverse)
    assert found == AUTHORS_KEY if people == 2800 else {"C4", "C5"} <= found <= AUTHORS_KEY


def test_subscales_come_before_blocks():
    parts = {"warm": ["A1", "A2", "A3", "A5"], "tense": ["N1", "N2", "N3"]}
    data = replace(core.example("bfi"), blocks={})
    assert core.analyze(data, subscales=parts, only="alpha").suggested_reverse == ("A1",)


def test_a_tie_goes_to_the_items_with_the_higher_means():
    scores = draw(made.ratings([0.7, 0.7, -0.7, -0.7]), 300).scores
    for shift, expected in (([1, 1, 0, 0], ("Q3", "Q4")), ([0, 0, 1, 1], ("Q1", "Q2"))):
        assert core.analyze(made.responses(scores + shift), only="alpha").suggested_reverse == expected


def test_a_weakly_opposed_item_is_named_but_not_reversed():
    found = notices(draw(made.ratings([-0.2, 0.5, 0.5, 0.5, 0.5]), 3000))
    assert found["opposed_item"].items == ("Q1",)
    assert "mis_keyed" not in found


def test_a_multiple_choice_question_is_never_to_be_reversed():
    data = draw(made.exam_with_reversed, 400)
    assert core.analyze(data, only="alpha").suggested_reverse == ("Q11",)
    chosen = np.where(data.scores[:, 10] == 1, "A", "B")
    assert not core.analyze(replace(data, options={"Q11": chosen}, key={"Q11": ("A",)}), only="alpha").suggested_reverse


def test_a_negative_alpha_is_explained_by_its_cause():
    found = notices(draw(made.ratings([0.7, 0.7, -0.7, -0.7]), 200))
    assert "reversing" in found["negative_alpha"].text
    assert "negative_alpha" not in notices(draw(made.scale, 200))


def test_the_cure_for_a_dominant_item_works():
    data = draw(made.other_units, 150)
    notice = notices(data)["dominant_item"]
    assert notice.items == ("Q1",)
    assert "dominant_item" not in notices(data, **notice.cure.values)


@pytest.mark.parametrize(("n", "severity"), [(3, "problem"), (20, "caution"), (30, None)])
def test_few_people(n, severity):
    assert getattr(notices(draw(made.scale, n)).get("few_people"), "severity", None) == severity


def test_rows_of_zeros_are_found_under_reversal_and_alpha_is_given_without_them():
    data = draw(made.absent_raters, 200)
    present = core.analyze(data.take(np.flatnonzero(data.scores.any(axis=1))), only="alpha").alpha
    assert f"{present.value:.2f} without" in notices(data)["zero_rows"].text
    assert "zero_rows" in notices(data, reverse=list(data.items))


def test_an_item_bank_gets_the_reliability_of_the_length_taken():
    population = core.Congeneric([0.45] * 40)
    scores = population.sample(10_000, 1).scores.copy()
    scores[np.random.default_rng(1).random(scores.shape).argsort() >= 10] = np.nan
    result = core.analyze(made.responses(scores), only=["alpha", "l4"])
    short = alpha_at_length(result.sample, 10)
    assert (result.alpha.value, short) == approx(
        (population.reliability(), population.reliability(population.items[:10])), abs=0.025
    )
    assert f"10 such items is about {short:.2f}" in result.warnings[0]
    assert "listwise" not in repr(result.to_dict()["coefficients"]) + " ".join(result.warnings)


@pytest.mark.parametrize(("make", "apart"), [(made.filtered, 1), (made.unlinked, 4)])
def test_models_that_the_answers_do_not_identify_are_withheld(make, apart):
    data = draw(make, 400)
    result = core.analyze(data, only=["omega", "irt"])
    assert (result.omega.value, result.irt.value) == (None, None)
    (notice,) = result.omega.notices
    assert (notice.code, len(notice.items)) == ("not_identified", apart)
    assert core.analyze(data, drop=notice.items, only="omega").omega.value > 0.5


def test_a_pairwise_alpha_above_one_is_withheld():
    scores = np.array([[1, 1], [5, 5], [2, 1], [4, 5], *[[3, np.nan], [np.nan, 3]] * 6])
    covariance = pd.DataFrame(scores).cov().to_numpy()
    assert 2 * (1 - np.trace(covariance) / covariance.sum()) > 1
    alpha = core.analyze(made.responses(scores), only="alpha").alpha
    assert alpha.value is None
    assert "above 1" in alpha.reason


def test_alpha_is_resampled_with_its_constant_items():
    scores = draw(made.exam, 80).scores[:, 6:12].copy()
    scores[:, 0] = np.arange(80) == 3
    result = core.analyze(made.responses(scores), only="alpha", interval="bootstrap", resamples=60)
    resamples = [scores[result.sample.sampling.resample(0, number)] for number in range(60)]
    assert sum(not each[:, 0].any() for each in resamples) > 10
    assert result.alpha._resamples.values == approx(
        [6 / 5 * (1 - each.var(axis=0).sum() / each.sum(axis=1).var()) for each in resamples]
    )


@pytest.mark.parametrize(("loadings", "n", "told"), [([0.7, 0.45, 0.3], 60, True), ([0.7] * 5, 200, False)])
def test_bootstrap_fits_on_a_bound_are_reported(loadings, n, told):
    data = core.Congeneric(loadings).sample(n, 2)
    assert not core.analyze(data, only="omega").omega.notices
    assert ("on_bound" in notices(data, only="omega", interval="bootstrap", resamples=60)) == told


def test_thresholds_keep_their_numbers_when_a_category_is_unused():
    scores = draw(made.scale, 400).scores[:, :4].copy()
    scores[scores[:, 0] == 3, 0], scores[scores[:, 1] == 1, 1] = 2, 2
    table = core.irt_details(core.analyze(made.responses(scores), only="irt")).parameters
    names = table[table["quantity"].str.fullmatch(r"b\d")].groupby("item")["quantity"].agg(" ".join)
    assert names.tolist()[:3] == ["b1 b3 b4", "b2 b3 b4", "b1 b2 b3 b4"]


def test_alpha_of_right_and_wrong_answers_is_also_called_kr20():
    exam = draw(made.exam, 50)
    assert core.analyze(exam, only="alpha").alpha.details == {"also_called": "KR-20"}
    assert not core.analyze(exam, only="alpha", z_scores=True).alpha.details
    assert not core.analyze(draw(made.scale, 50), only="alpha").alpha.details


@pytest.mark.parametrize("missing", ["available", "listwise"])
def test_groups_are_compared_on_the_items_that_all_were_asked(missing):
    data = draw(made.in_two_groups(made.one_not_asked), 200)
    found = core.by_group(core.analyze(data, only="alpha", missing=missing), "group")
    expected = core.by_group(core.analyze(data, items=data.items[:7], only="alpha"), "group")
    pd.testing.assert_frame_equal(found.differences, expected.differences)
    assert "Group b was not asked “Q8”." in found.notes
    assert notices(data)["item_not_asked"].items == ("Q8",)


def test_groups_of_a_group_stay_within_it():
    data = core.example("bfi")
    men = core.by_group(core.analyze(data, items=["N1", "N2", "N3"], only="alpha"), "gender").analyses["1"]
    found = core.by_group(men, "education").analyses["3"]
    frame = data.to_frame().query("gender == 1 and education == 3")[["N1", "N2", "N3"]]
    assert (found.n, found.alpha.value) == approx((len(frame), core.analyze(frame, only="alpha").alpha.value))


def test_groups_that_share_people_are_pointed_out_or_paired():
    rng = np.random.default_rng(0)
    before = made.normal([0.6] * 5, 100, rng)
    data = made.responses(
        np.vstack([before, before + 0.3 * rng.standard_normal(before.shape)]),
        groups={"time": np.repeat(["pre", "post"], 100)},
        identifiers={"id": np.tile(np.arange(100), 2).astype(str)},
    )
    apart, paired = (core.by_group(core.analyze(data, only="alpha", cluster=each), "time") for each in (None, "id"))
    assert "choose “id” as the cluster" in apart.notes[0]
    assert "are paired" in paired.notes[0]
    assert paired.differences["se"][0] < apart.differences["se"][0] / 2
