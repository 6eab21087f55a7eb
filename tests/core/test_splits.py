from itertools import product

import numpy as np
import pytest
from pytest import approx

import core
from core.results.analysis import run
from core.results.bootstrap import finished, pending
from core.splits import exact, search
from core.splits.best import best_split, split_value


def covariance(k, seed, loading=0.6):
    rng = np.random.default_rng(seed)
    scores = loading * rng.normal(size=(150, 1)) + rng.normal(size=(150, k))
    return np.cov((scores * rng.uniform(0.5, 2, k)).T)


def every_value(matrix, equal=False):
    halves = np.array([each for each in product([0, 1], repeat=len(matrix)) if 0 < sum(each) < len(matrix)])
    halves = halves[np.abs(2 * halves.sum(axis=1) - len(matrix)) <= 1] if equal else halves
    return 4 * np.einsum("si,ij,sj->s", halves, matrix, 1 - halves) / matrix.sum()


@pytest.mark.parametrize("k", [2, 3, 6, 11])
@pytest.mark.parametrize("equal", [False, True])
def test_the_best_split_equals_enumeration(k, equal):
    for seed, loading in product(range(3), (0, 0.6)):
        matrix = covariance(k, seed, loading)
        assert best_split(matrix, equal).value == approx(every_value(matrix, equal).max())


def test_no_half_is_empty_when_every_split_is_negative():
    best = best_split(np.eye(4) * 1.2 - 0.2)
    assert best.value < 0
    assert abs(best.signs.sum()) < 4


@pytest.mark.parametrize("k", [21, 24, 26])
def test_bounds_prune_no_winner_and_the_search_finds_it(k):
    for seed in range(4):
        matrix = covariance(k, seed, loading=0.3 * seed)
        best = split_value(matrix, exact.enumerate_best(matrix))
        nearly = search.start_then_improve(matrix, search.odd_even(k)[None])
        assert split_value(matrix, exact.prove_best(matrix, nearly)) == approx(best, abs=1e-12)
        assert split_value(matrix, search.tabu(matrix[None], 64, 0)[0]) == approx(best, abs=1e-12)


def test_proof_is_certain_even_when_all_splits_tie_and_is_not_claimed_for_long_tests():
    assert best_split(np.eye(24) + 0.4).proven
    assert best_split(covariance(32, 0)).proven
    assert not best_split(covariance(45, 0)).proven
    assert best_split(covariance(27, 1), equal_halves=True).signs.sum() in (-1, 1)


@pytest.mark.parametrize("drop", [[], ["quad"]])
def test_alpha_is_the_mean_of_the_equal_splits(drop):
    result = core.analyze(core.example("mathexam"), drop=drop, only=["alpha", "l4"])
    k = len(result.items)
    assert core.split_details(result).equal_splits.mean() == approx(result.alpha.value * (1 - k % 2 / k**2))


def test_raju_and_angoff_feldt_recover_reliability_from_unequal_halves():
    """Both are exact for parallel items, however they are divided; Guttman's formula is not."""
    matrix = core.read(np.eye(6) * 0.64 + 0.36, matrix=500)
    found = core.split_half(core.analyze(matrix), matrix.items[:2])
    truth = core.Congeneric([0.6] * 6).reliability()
    assert (found["raju"], found["angoff_feldt"], found["guttman"]) == approx((truth, truth, truth * 8 / 9))


def test_start_then_improve_ends_where_no_move_or_swap_helps():
    matrix = covariance(12, 5)
    signs = search.start_then_improve(matrix, search.hadamard_starts(12))
    for first, second in product(range(12), repeat=2):
        if first == second or signs[first] != signs[second]:
            assert split_value(matrix, np.where(np.isin(range(12), [first, second]), -signs, signs)) <= split_value(
                matrix, signs
            )


def test_callender_osburn_follows_its_definition():
    matrix = covariance(7, 2)

    def coefficient(halves):
        return 4 * matrix[np.ix_(*halves)].sum() / matrix[np.ix_(halves[0] + halves[1], halves[0] + halves[1])].sum()

    first, second = max(((i, j) for i in range(7) for j in range(i)), key=lambda pair: matrix[pair])
    halves = ([first], [second])
    while left := [item for item in range(7) if item not in halves[0] + halves[1]]:
        pairs = [([i], [j]) for i in left for j in left if i != j] or [(left, []), ([], left)]
        halves = max(((halves[0] + i, halves[1] + j) for i, j in pairs), key=coefficient)
    assert split_value(matrix, search.callender_osburn(matrix)) == approx(coefficient(halves))


def test_the_corrections_bring_l4_back_toward_the_truth():
    population = core.Congeneric([0.45] * 14)
    summaries = [
        core.l4_bias(core.analyze(population.sample(300, seed), only="l4")).summary.iloc[0] for seed in range(12)
    ]
    l4, crossed, corrected = (
        np.mean([each[name] for each in summaries]) for name in ("l4", "cross_fitted", "corrected")
    )
    assert l4 > population.reliability() + 0.04
    assert (crossed, corrected) == approx((population.reliability(),) * 2, abs=0.02)
    assert summaries[0]["critical_size"] > 3000


def test_the_card_cautions_only_when_the_bias_matters():
    population = core.Congeneric([0.6] * 14)
    assert "too high" in core.analyze(population.sample(100, 1)).l4.cautions[0]
    assert not core.analyze(population.sample(5000, 1)).l4.cautions


def test_too_few_people_for_folds_leaves_the_value():
    l4 = core.analyze(core.Congeneric([0.7] * 5).sample(12, 1)).l4
    assert l4.value > 0
    assert l4.confidence_interval() is None
    assert "20 people" in l4.reason


@pytest.mark.parametrize("k", [11, 12])
def test_the_bracket_starts_no_lower_than_that_of_the_mean_equal_split(k):
    results = [core.analyze(core.Congeneric([0.5] * k).sample(100, seed), only=["alpha", "l4"]) for seed in range(6)]
    lows = np.array([[each.l4.confidence_interval().low, each.alpha.confidence_interval().low] for each in results])
    assert (lows[:, 0] - lows[:, 1] * (1 - k % 2 / k**2)).min() == approx(0, abs=1e-12)


@pytest.mark.slow
def test_the_low_limit_allows_for_the_dependence_of_the_folds():
    """Where the cross-fitted value sets the limit, the SE behind it must match that value's spread over samples."""
    population = core.Congeneric([0.5] * 6, None, (), [0.7, 0.7, 0.7, -0.7, -0.7, -0.7])
    found = [core.analyze(population.sample(400, seed), only="l4").l4 for seed in range(300)]
    crossed = np.array([each.details["cross_fitted"] for each in found])
    one_se_below = np.array([each.confidence_interval(0.6827).low for each in found])
    assert np.mean(crossed - one_se_below) / crossed.std() == approx(1, abs=0.1)  # 0.8 without the factor


def test_the_interval_of_a_change_allows_for_rival_splits():
    """With the two best splits held fixed, the SE is 2.3 times too large here; averaging over rivals leaves 1.5."""
    population = core.Congeneric([0.55] * 10)
    changes = [core.analyze(population.sample(200, seed), drop="Q1", only="l4").change["l4"] for seed in range(80)]
    assert 0.9 < np.mean([each.se for each in changes]) / np.std([each.value for each in changes]) < 1.7


def test_a_long_test_gets_a_quick_split_and_then_the_final_one():
    rng = np.random.default_rng(6)
    data = core.read(rng.normal(size=(300, 12)) @ rng.normal(0.15, 0.4, (12, 56)) + rng.normal(size=(300, 56)))
    final = core.analyze(data, only="l4")
    quick = run(data, final.scale, final.scale, final.options, ["l4"], hurry=True)
    assert pending(quick)
    assert quick.l4.value < final.l4.value
    assert finished(quick).to_dict() == final.to_dict()
    assert not pending(finished(quick))
    assert core.analyze(data, only="l4", seed=5).l4.details["halves"] == final.l4.details["halves"]


def test_the_long_search_finds_a_proven_best():
    matrix = covariance(30, 3)
    assert split_value(matrix, search.long_tabu(matrix, 0)) == approx(best_split(matrix).value, abs=1e-12)
