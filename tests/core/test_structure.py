"""Exploratory factor analysis, the ω's from it, and the notice of several dimensions.

R's figures are from tests/r/structure.R (psych 2.2.9).
"""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import core
from core.factors.counting import average_partials, factor_count, parallel_analysis
from tests.validation.structure import passed, rated, traits

REVERSED = ["A1", "C4", "C5", "E1", "E2", "O2", "O5"]
ITEMS = [f"{scale}{number}" for scale in "ACENO" for number in range(1, 6)]
BOTH = ["omega", "omega_h"]
FACTANAL = {  # for every fourth item, the largest loading and the communality; then the factors' correlations
    "listwise": (
        [0.394107, 0.575469, 0.668500, 0.343406, 0.817605, 0.538044, 0.521684],
        [0.170364, 0.488104, 0.490074, 0.442249, 0.663075, 0.325357, 0.274056],
        [0.000968, 0.040389, 0.172741, 0.198757, 0.202903, 0.206898, 0.227784, 0.228621, 0.235263, 0.318940],
    ),
    "available": (
        [0.358729, 0.578362, 0.643414, 0.342059, 0.817352, 0.533829, 0.520646],
        [0.148921, 0.484509, 0.465610, 0.440368, 0.658568, 0.323792, 0.273125],
        [0.005868, 0.029161, 0.174901, 0.198065, 0.200891, 0.207745, 0.220938, 0.229888, 0.234955, 0.313962],
    ),
}


def framed(scores):
    return pd.DataFrame(scores, columns=[f"Q{number + 1}" for number in range(scores.shape[1])])


def two_traits(n=400, between=0.3):
    return framed(traits(np.random.default_rng(0), n, 2, 4, between, (0.6, 0.8)))


def found_in(data, factors=None, **choices):
    return core.structure(core.analyze(data, only=[], **choices), factors)


def dimensions(data, **choices):
    notices = core.analyze(data, only=[], **choices).notices
    return next((notice for notice in notices if notice.code == "several_dimensions"), None)


@pytest.fixture(scope="module")
def bfi():
    return core.example("bfi")


@pytest.fixture(scope="module")
def three(bfi):
    """Three of the scales, keyed, among the people who completed them."""
    frame = bfi.to_frame()[ITEMS[:15]].dropna()
    return frame.assign(**{item: 7 - frame[item] for item in REVERSED[:5]})


@pytest.mark.parametrize("missing", FACTANAL)
def test_the_big_five_as_factanal_and_oblimin_find_them(bfi, missing):
    found, (loadings, communalities, correlations) = found_in(bfi, missing=missing), FACTANAL[missing]
    rows = found.loadings.loc[ITEMS[::4]]
    assert rows["loading"].abs().tolist() == approx(loadings, abs=2e-5)
    assert rows["communality"].tolist() == approx(communalities, abs=2e-5)
    between = found.factor_correlations.to_numpy()[np.triu_indices(5, 1)]
    assert sorted(np.abs(between)) == approx(correlations, abs=2e-5)
    assert sorted("".join({item[0] for item in group}) for group in found.groups) == list("ACENO")
    assert (found.unclear, list(found.reverse)) == (("E3", "N4", "O4"), REVERSED)
    assert found.opinions == {"parallel": 5 if missing == "listwise" else 6, "map": 5}


def test_the_map_test_as_psych(bfi):
    averages = average_partials(core.analyze(bfi, missing="listwise", only=[]).sample)
    assert averages[1:8] == approx([0.024921, 0.018937, 0.017519, 0.015695, 0.014645, 0.015980, 0.019372], abs=1e-6)


def test_the_larger_number_wins_if_each_factor_has_three_items():
    found = found_in(core.example("mathexam"))
    assert (found.opinions, found.factors) == ({"parallel": 2, "map": 1}, 2)


def test_the_omegas_as_r(bfi, three):
    def omegas(data, **choices):
        return [each.value for each in core.analyze(data, only=BOTH, **choices).coefficients.values()]

    assert omegas(three, factors=3) == approx([0.850137, 0.537153], abs=1e-5)
    two = {"items": ITEMS[:10], "reverse": REVERSED[:3], "missing": "listwise"}
    assert omegas(bfi, factors=2, **two) == approx([0.783759, 0.375657], abs=1e-5)
    # psych divides by the observed variance of the sum, and we by the model's.
    assert omegas(three, factors=3, z_scores=True) == approx([0.851396, 0.538923], abs=3e-4)


def test_standard_errors_are_near_the_jackknifes(three):
    result = core.analyze(three.head(400), factors=3, only=BOTH)
    assert [result.omega.se, result.omega_h.se] == approx([0.013819, 0.045652], rel=0.1)


@pytest.mark.parametrize("factors", [1, 2, 3, 4])
@pytest.mark.parametrize("choices", [{}, {"z_scores": True}, {"weights": {"A2": 3.0}}], ids=str)
def test_an_influence_is_the_slope_in_a_persons_weight(three, factors, choices):
    def analysis(weight):
        data = three.head(400).assign(w=[weight] + [1.0] * 399)
        return core.analyze(data, items=ITEMS[:15], factors=factors, people_weights="w", only=BOTH, **choices)

    level, more, less = map(analysis, (1.0, 1.02, 0.98))
    for key, estimate in level.coefficients.items():
        slope = (more.coefficients[key].value - less.coefficients[key].value) / 0.04
        assert estimate.influence[0] == approx(slope, rel=0.01, abs=2e-6)


def test_a_known_second_order_model_is_recovered_from_its_matrix():
    pattern, general = np.kron(np.eye(3), [[0.8], [0.7], [0.6]]), np.array([0.8, 0.7, 0.6])
    matrix = pattern @ (np.outer(general, general) + np.diag(1 - general**2)) @ pattern.T
    common = matrix.sum()
    np.fill_diagonal(matrix, 1)
    result = core.analyze(core.read(matrix, matrix=500), factors="auto", only=BOTH)
    assert result.omega.value == approx(common / matrix.sum(), abs=1e-6)
    assert result.omega_h.value == approx((pattern @ general).sum() ** 2 / matrix.sum(), abs=1e-6)
    assert core.structure(result).loadings["loading"].tolist() == approx([0.8, 0.7, 0.6] * 3, abs=1e-5)


def test_normal_theory_agrees_between_scores_and_their_matrix():
    scores = two_traits()
    raw = core.analyze(scores, factors=2, interval="model", only=BOTH)
    matrix = core.analyze(core.read(scores.cov(), matrix=len(scores)), factors=2, only=BOTH)
    assert [raw.omega.se, raw.omega_h.se] == approx([matrix.omega.se, matrix.omega_h.se])


def test_order_units_and_direction_of_items_change_nothing(three):
    before = found_in(three, 3)
    changed = (three * np.linspace(0.5, 20, 15)).assign(C2=lambda frame: -frame["C2"])[ITEMS[:15][::-1]]
    after = found_in(changed, 3, items=list(changed))
    assert after.reverse == ("C2",)
    assert list(map(set, after.groups)) == list(map(set, before.groups))
    assert after.pattern.abs().to_numpy() == approx(before.pattern.abs().to_numpy(), abs=1e-5)


def test_on_a_tie_the_items_with_the_higher_means_keep_their_direction():
    scores = two_traits()[["Q1", "Q2", "Q3", "Q4"]] * [1, 1, -1, -1]
    assert found_in(scores + np.array([3, 3, 2, 2])).reverse == ("Q3", "Q4")
    assert found_in(scores + np.array([2, 2, 3, 3])).reverse == ("Q1", "Q2")


def test_a_revision_keeps_its_baselines_number_of_factors():
    scores = framed(traits(np.random.default_rng(0), 500, 3, 4, 0.3))
    result = core.analyze(scores, factors="auto", drop=["Q1", "Q2", "Q3"], only=BOTH)
    assert (factor_count(result.sample), core.structure(result, "auto").factors) == (3, 2)


def test_too_many_factors_are_not_identified_and_alpha_stays():
    result = core.analyze(two_traits(), factors=5, only=["alpha", "omega"])
    assert (result.omega.value, result.alpha.value > 0.7) == (None, True)
    assert "not_identified" in [notice.code for notice in result.notices]
    found = core.structure(result)
    assert (found.factors, found.suggested, json.loads(json.dumps(found.to_dict()))["groups"]) == (None, 2, [])
    with pytest.raises(core.InputError, match="factors"):
        core.structure(result, 0)


def test_a_factor_that_the_matrix_lacks_is_not_identified():
    result = core.analyze(core.read(0.4 + 0.6 * np.eye(8), matrix=300), factors=2, only="omega")
    assert [notice.code for notice in result.omega.notices] == ["not_identified"]


def test_unrelated_factors_have_a_total_but_no_general_factor():
    result = core.analyze(core.read(np.kron(np.eye(3), 0.5 + 0.5 * np.eye(3)), matrix=300), factors=3, only=BOTH)
    assert (result.omega.value, result.omega_h.value) == (approx(0.75), None)


def test_a_heywood_case_is_named():
    result = core.analyze(core.example("lsat6"), factors=2, only="omega")
    assert [(notice.code, notice.items) for notice in result.omega.notices] == [("on_bound", ("Q5",))]


def test_a_structure_comes_back_on_like_people_and_not_on_others():
    scores = two_traits(800)
    found = found_in(scores.head(400))
    again = found.tested_on(scores.tail(400)).replication
    assert (again["congruence"].min() > 0.97, again["found_again"].tolist()) == (True, [4, 4])
    alphas = [core.analyze(scores.tail(400), items=items, only="alpha").alpha.value for items in found.groups]
    assert again["alpha_on_new_people"].tolist() == approx(alphas)
    mixed = scores.tail(400).rename(columns={"Q1": "Q5", "Q5": "Q1", "Q3": "Q7", "Q7": "Q3"})
    assert found.tested_on(mixed).replication["congruence"].max() < 0.85


def test_copies_of_people_make_no_factors_once_they_are_clusters():
    scores = framed(np.repeat(np.random.default_rng(0).standard_normal((60, 10)), 10, axis=0))
    data, items = scores.assign(person=np.arange(600) // 10), list(scores)
    counts = [
        parallel_analysis(core.analyze(data, items=items, only=[], **choices).sample)[2]
        for choices in ({}, {"cluster": "person"})
    ]
    assert (counts[0] > 1, counts[1]) == (True, 0)


def test_the_weight_of_the_notice_fits_the_size_of_the_problem():
    assert dimensions(core.example("mathexam")).severity == "note"
    assert [dimensions(two_traits(2000, between)).severity for between in (0.4, 0.0)] == ["caution", "problem"]


def test_the_notice_leads_to_the_scales_only_if_the_blocks_explain_it(bfi):
    mixed = bfi.to_frame()[list(np.random.default_rng(0).permutation(ITEMS))].set_axis(ITEMS, axis=1)
    notices = [dimensions(bfi), dimensions(mixed)]
    assert [(each.severity, each.cure.values["page"]) for each in notices] == [
        ("problem", "table"),
        ("problem", "structure"),
    ]


def test_dimensions_that_the_model_has_need_no_notice(bfi):
    assert not any(dimensions(bfi, **each) for each in ({"subscales": bfi.blocks}, {"factors": 5}, {"factors": "auto"}))
    assert dimensions(bfi, factors=2).severity == "caution"


def test_rare_answers_make_no_further_dimension():
    rng = np.random.default_rng(0)
    drawn = [framed(passed(traits(rng, 1200, 1, 16, 0, (0.45, 0.45)), 1.4, 2.7)) for _ in range(12)]
    samples = [core.analyze(each, items=list(each), only=[]) for each in drawn]
    assert sum(parallel_analysis(each.sample)[2] > 1 for each in samples) >= 4
    assert sum(notice.code == "several_dimensions" for each in samples for notice in each.notices) <= 1


def test_one_trait_of_ratings_gets_no_notice():
    assert dimensions(framed(rated(traits(np.random.default_rng(0), 300, 1, 12, 0)))) is None


@pytest.mark.slow
def test_an_accident_of_rare_answers_in_first_place_is_no_dimension():
    scores = rated(traits(np.random.default_rng(0), 1500, 1, 8, 0, (0.24, 0.24)))
    rare = np.zeros((1500, 2))
    rare[:2, 0] = rare[1:3, 1] = 1
    data = framed(np.hstack([scores, rare]))
    assert parallel_analysis(core.analyze(data, items=list(data), only=[]).sample)[2] == 2
    assert dimensions(data, items=list(data)) is None


def test_omega_hierarchical_from_few_people_is_said_to_err_low(three):
    codes = [
        [each.code for each in core.analyze(data, factors=3, only=BOTH).omega_h.notices]
        for data in (three[:300], three)
    ]
    assert codes == [["omega_h_low"], []]


def test_omega_hierarchical_near_zero_keeps_a_wide_interval():
    """Two traits that cancel in the sum: the true ω_h is 0, and so nearly is its standard error."""
    estimate = core.analyze(two_traits(between=-0.4), factors=2, only="omega_h").omega_h
    low, high = estimate.confidence_interval()
    assert (low, high > estimate.value + 2.3 * estimate.se) == (0, True)
