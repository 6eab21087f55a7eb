"""Keys across two wordings, the number of factors, and figures that the data do not pin down."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import core
from core.factors.general import has_general_dimension
from tests.validation import situations as made

# Thurstone's nine tests (213 people), as in Bechtoldt (1961): three each of verbal ability, fluency and reasoning.
THURSTONE = """828 776 439 432 447 447 541 380 779 493 464 489 432 537 358 460 425 443 401 534 359 674 590 381 350 424
541 402 367 446 288 320 325 555 598 452"""
# Two wordings whose factors correlate −.37: too little for the rule that keeps related factors together.
OPPOSITES = made.ratings([[0.49] * 5 + [-0.49] * 5, [0.63] * 5 + [0] * 5, [0] * 5 + [0.63] * 5])
FIRST, SECOND = (tuple(f"Q{number}" for number in numbers) for numbers in (range(1, 6), range(6, 11)))


def notices(result):
    return {notice.code: notice for notice in result.notices}


@pytest.mark.parametrize("blocks", [{}, {"calm": FIRST, "tense": SECOND}], ids=["no blocks", "named blocks"])
def test_two_wordings_are_keyed_as_one_scale_and_either_direction_cures_it(blocks):
    data = replace(OPPOSITES(3000, np.random.default_rng(0)), blocks=blocks)
    notice = notices(core.analyze(data, only="alpha"))["mis_keyed"]
    instead = tuple(notice.cure.values["instead"])
    assert {notice.items, instead} == {FIRST, SECOND}
    one, other = (core.analyze(data, reverse=items, only="alpha") for items in (notice.items, instead))
    assert one.alpha.value == approx(other.alpha.value)
    assert not one.suggested_reverse + other.suggested_reverse


def test_the_opposite_direction_leaves_other_scales_alone():
    result = core.analyze(core.example("bfi"), reverse=["C4", "C5", "E1", "E2", "O2", "O5"], only=[])
    assert notices(result)["mis_keyed"].cure.values == {"instead": ["A2", "A3", "A4", "A5"]}


def test_a_general_dimension_makes_a_small_loading_enough():
    data = made.ratings([-0.2, 0.7, 0.7, 0.7, 0.7])(2000, np.random.default_rng(0))
    assert core.analyze(data, only=[]).suggested_reverse == ("Q1",)


@pytest.mark.parametrize(("between", "expected"), [(0.0, False), (0.1, False), (0.2, True), (-0.2, True)])
@pytest.mark.parametrize("seed", range(3))
def test_the_general_dimension_depends_on_neither_order_nor_keys(between, expected, seed):
    """The two blocks' sums correlate 25 b / 17: .15 for b = .1, and .29 for b = .2."""
    matrix = np.kron([[0.6, between], [between, 0.6]], np.ones((5, 5))) + 0.4 * np.eye(10)
    rng = np.random.default_rng(seed)
    signs, order = rng.choice([-1, 1], 10), rng.permutation(10)
    assert has_general_dimension((matrix * np.outer(signs, signs))[np.ix_(order, order)]) == expected


def test_thurstones_tests_have_three_factors_and_the_disagreement_is_told():
    matrix = np.zeros((9, 9))
    matrix[np.triu_indices(9, 1)] = np.array(THURSTONE.split(), float) / 1000
    names = list("abcdefghi")
    data = core.read(pd.DataFrame(matrix + matrix.T + np.eye(9), names, names), matrix=213)
    result = core.analyze(data, factors="auto", only="omega_h")
    assert core.structure(result).factors == 3
    assert "from 3 factors" in notices(result)["factor_rules_disagree"].text
    assert "factor_rules_disagree" not in notices(core.analyze(data, factors=3, only=[]))


@pytest.mark.parametrize("model", [{}, {"general": "bifactor"}, {"subscales": None, "factors": 3}], ids=str)
def test_omega_hierarchical_of_unrelated_parts_reaches_down_to_zero(model):
    population = core.Subscales([[0.8, 0.7, 0.7, 0.6]] * 3, [0, 0, 0])
    keywords = {"subscales": population.subscales, "only": "omega_h"} | model
    found = [core.analyze(population.sample(200, seed), **keywords).omega_h for seed in range(12)]
    high = [each for each in found if float(each) > 0.15]
    assert len(high) >= 3
    assert all(each.confidence_interval().low < 0.05 for each in high)
    assert all("weak_general_factor" in notices(each) for each in high)


def test_the_bootstrap_keeps_that_interval():
    population = core.Subscales([[0.8, 0.7, 0.7, 0.6]] * 3, [0, 0, 0])
    keywords = {"subscales": population.subscales, "only": "omega_h", "resamples": 50}
    data = population.sample(200, 1)
    plain, resampled = (core.analyze(data, interval=each, **keywords).omega_h for each in ("robust", "bootstrap"))
    assert resampled.confidence_interval() == plain.confidence_interval()


def test_scores_centred_within_clusters_have_no_alpha_between_them():
    frame = made.scale(300, np.random.default_rng(0)).to_frame()
    classes = np.arange(300) // 7
    centred = (frame - frame.groupby(classes).transform("mean")).round(2).assign(unit=classes)
    found = core.levels(core.analyze(centred, items=list(frame), cluster="unit", only="alpha"), toggles=False)
    assert found.between["alpha"].value is None
    assert "centred" in found.between["alpha"].reason
    assert found.within["alpha"].value > 0.7


def test_omega_within_clusters_of_noise_reaches_down_to_zero():
    found = []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        scores = rng.standard_normal((150, 1)).repeat(2, axis=0) + rng.standard_normal((300, 3))
        frame = pd.DataFrame(scores, columns=list("abc")).assign(unit=np.arange(300) // 2)
        result = core.analyze(frame, items=list("abc"), cluster="unit", only=[])
        found.append(core.levels(result, toggles=False).within["omega"])
    high = [each for each in found if float(each) > 0.2]
    assert len(high) >= 3
    assert all(each.confidence_interval().low < 0.05 for each in high)


def test_clusters_that_do_not_differ_cast_no_doubt_on_a_general_factor():
    population = core.Subscales([[0.8, 0.7, 0.7]] * 3, [0.7] * 3)
    frame = population.sample(300, 0).to_frame().assign(unit=np.arange(300) % 10)
    result = core.analyze(frame, subscales=population.subscales, cluster="unit", only="omega_h")
    assert "weak_general_factor" not in notices(result)
