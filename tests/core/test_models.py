"""The fits, against slow and plain ways to the same numbers."""

from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.special import expit
from scipy.stats import multivariate_normal, norm

import core
from core.coefficients import irt
from core.coefficients.proctor import type_by_score
from core.details.irt_fit import m2
from core.models.factor.gaps import WithGaps
from core.models.factor.people import People, people_point
from core.models.factor.structure import Structure, matrix_point
from core.models.irt.graded.answer_sums import SparseSums
from core.models.irt.grid import normal_grid
from core.models.irt.item_response import item_response
from core.models.newton import TOLERANCE
from core.models.proctor import guttman_scale

MIXED = core.Graded([0.6, 1.0, 1.5, 0.8, 0.9], [[-1, 0, 1], 0, [-0.5, 0.5], [-1.5, -1, 0, 1], -0.5])
BINARY = core.Graded([0.6, 1.0, 1.5, 0.8, 0.9], [-1, 0, 0.5, 1, -0.5])


def assert_derivatives(evaluate, parameters, tolerance=1e-6):
    point, steps = evaluate(parameters), 1e-5 * np.eye(len(parameters))
    pairs = [(evaluate(parameters + step), evaluate(parameters - step)) for step in steps]
    assert point.gradient == approx([(up.loglik - down.loglik) / 2e-5 for up, down in pairs], abs=1e-4)
    numeric = np.array([(down.gradient - up.gradient) / 2e-5 for up, down in pairs])
    assert point.information == approx(numeric, abs=tolerance * np.abs(numeric).max())


@pytest.mark.parametrize("pairs", [(), ((0, 1), (1, 3))])
@pytest.mark.parametrize("tied", [None, np.linspace(0.8, 1.2, 5)])
def test_factor_likelihoods(pairs, tied):
    structure, rng = Structure(5, pairs, tied), np.random.default_rng(0)
    parameters = np.concatenate([rng.uniform(0.4, 0.9, structure.size - len(pairs)), np.full(len(pairs), 0.1)])
    scores = core.Congeneric([0.7] * 5).sample(60, 1, gaps=0.2).scores
    answered, means = ~np.isnan(scores), rng.normal(0, 0.1, 5)

    def evaluate(values):
        return people_point(structure, np.nan_to_num(scores), answered.astype(float), np.ones(len(scores)), values)

    loadings, errors = structure.unpack(parameters)
    implied = np.outer(loadings, loadings) + errors
    plain = sum(
        multivariate_normal(means[seen], implied[seen][:, seen]).logpdf(row[seen])
        for row, seen in zip(scores, answered, strict=True)
    )
    assert evaluate(np.append(parameters, means)).loglik == approx(plain)
    assert_derivatives(evaluate, np.append(parameters, means))
    assert_derivatives(lambda values: matrix_point(structure, np.cov(np.nan_to_num(scores).T), 60, values), parameters)


@pytest.mark.parametrize("tied", [None, np.linspace(0.8, 1.2, 5)])
def test_the_short_cut_with_gaps_equals_the_likelihood_person_by_person(tied):
    structure, rng = Structure(5, (), tied), np.random.default_rng(0)
    parameters = np.append(rng.uniform(0.4, 0.9, structure.size), rng.normal(0, 0.1, 5))
    raw, sd, weights = core.Congeneric([0.7] * 5).sample(60, 1, gaps=0.2).scores, rng.uniform(1, 3, 5), rng.random(60)
    people = np.nan_to_num(raw), (~np.isnan(raw)).astype(float), weights
    short, direction = WithGaps(structure, people[0] * sd, sd, *people[1:]), rng.normal(size=15)
    found, expected = short.point(parameters), people_point(structure, *people, parameters)
    for part in ("loglik", "gradient", "information"):
        assert getattr(found, part) == approx(getattr(expected, part), abs=1e-9)
    scores = People(structure, parameters, *people).scores()
    assert short.scores_along(direction, parameters) == approx(weights * (scores @ direction), abs=1e-9)


@pytest.mark.parametrize("model", ["2pl", "1pl"])
def test_a_fit_guided_by_its_neighbour_equals_a_cold_one_with_the_whole_information(model):
    data = core.Graded(np.linspace(0.5, 1.4, 16), [[-1.2, -0.4, 0.3, 1.1]] * 16).sample(1500, 3, gaps=0.05)
    warm = core.analyze(data, drop="Q4", only="irt", irt_model=model)
    cold = item_response(core.analyze(data, items=warm.items, only=[], irt_model=model).sample)
    assert item_response(warm.sample).guide is not None
    point = cold.likelihood.point(cold.grid, 1e-7, item_response(warm.sample).maximum.parameters)
    assert point.gradient @ np.linalg.solve(point.information, point.gradient) < TOLERANCE
    gradient = irt.reliability_gradient(cold, np.ones(15))
    assert warm.irt.value == approx(irt.reliability(cold.curves, np.ones(15), cold.grid), abs=1e-6)
    assert warm.irt.se**2 == approx(gradient @ cold.robust_covariance(warm.sample.sampling) @ gradient, rel=1e-4)


@pytest.mark.parametrize(("population", "gaps"), [(BINARY, 0), (BINARY, 0.2), (MIXED, 0), (MIXED, 0.2)])
@pytest.mark.parametrize("model", ["2pl", "1pl"])
@pytest.mark.parametrize("sparse_in_chunks", [False, True])
def test_graded_likelihood(population, gaps, model, sparse_in_chunks, monkeypatch):
    if sparse_in_chunks:
        monkeypatch.setattr("core.models.irt.graded.likelihood.sums_of", SparseSums)
        monkeypatch.setattr("core.models.irt.graded.likelihood.CHUNK", 25)
    data = population.sample(150, 2, gaps)
    fit = item_response(core.analyze(data, only="irt", irt_model=model).sample)
    nodes, plain = np.linspace(-8, 8, 801), np.ones((150, 801))
    for column, slope, intercepts in zip(data.scores.T, fit.curves.slopes, fit.curves.intercepts, strict=True):
        chances = -np.diff([np.ones(801), *expit(slope * nodes + intercepts[:, None]), np.zeros(801)], axis=0)
        plain[~np.isnan(column)] *= chances[column[~np.isnan(column)].astype(int)]
    assert fit.loglik == approx(np.log(plain @ norm.pdf(nodes) * 0.02).sum(), abs=1e-4)
    assert_derivatives(lambda values: fit.likelihood.point(fit.grid, 1e-5, values), fit.maximum.parameters * 1.05, 2e-5)
    direction = fit.maximum.parameters
    down, up = (fit.likelihood.point(fit.grid, 1, direction * (1 + step)).gradient for step in (-1e-5, 1e-5))
    assert fit.maximum.point.times(direction) == approx((down - up) / 2e-5, abs=1e-4)


@pytest.mark.parametrize(("k", "a"), [(5, 0.5), (5, 2.5), (60, 1.5)])
def test_doubling_the_quadrature_moves_nothing(k, a, monkeypatch):
    data = core.Graded([a] * k, np.linspace(-1, 1, k)).sample(600, 1)
    result = core.analyze(data, only="irt")
    finer = normal_grid(2 * (len(item_response(result.sample).grid.nodes) - 1))
    monkeypatch.setattr("core.models.irt.graded.ItemCurves.grid", lambda _: finer)
    assert core.analyze(data, only="irt").irt.value == approx(result.irt.value, abs=1e-5)


def test_irt_reliability_is_the_correlation_of_two_testings():
    """With real scores that are not their ranks."""
    curves, weights, rng = MIXED._curves, np.array([1, 2, 1, 0.5, 1]), np.random.default_rng(0)
    levels = (np.array([0, 1, 2, 10.0]), *curves.levels[1:])
    trait = rng.standard_normal(200_000)

    def total():
        ranks = [
            (expit(a * trait + d[:, None]) > rng.random(len(trait))).sum(axis=0)
            for a, d in zip(curves.slopes, curves.intercepts, strict=True)
        ]
        return weights @ [scores[rank] for scores, rank in zip(levels, ranks, strict=True)]

    uneven = type(curves)(curves.slopes, curves.intercepts, levels)
    assert irt.reliability(uneven, weights, curves.grid()) == approx(np.corrcoef(total(), total())[0, 1], abs=0.005)


def test_information_is_the_variance_of_the_score_function():
    curves, trait = MIXED._curves, np.array([0.3])

    def chances(at):
        return -np.diff([1, *expit(curves.slopes[3] * at + curves.intercepts[3]), 0])

    slopes = (chances(0.3 + 1e-6) - chances(0.3 - 1e-6)) / 2e-6
    assert curves.information(trait)[3, 0] == approx((slopes**2 / chances(0.3)).sum())


def test_m2_for_ordered_items_has_its_chi_square_mean():
    tests = [m2(item_response(core.analyze(MIXED.sample(600, seed), only="alpha").sample)) for seed in range(120)]
    assert tests[0]["df"] == 5
    assert np.mean([test["chi_square"] for test in tests]) == approx(5, abs=0.75)  # 2.6 Monte Carlo SEs


def test_proctor_likelihood():
    data = core.Guttman([2, 1, 1, 3, 2], 0.12).sample(200, 1, gaps=0.1)
    fit = guttman_scale(core.analyze(data, only="proctor_fr").sample)
    assert_derivatives(fit.mismatches.point, fit.maximum.parameters * 1.1)
    assert fit.mismatches.em_step(fit.maximum.parameters) == approx(fit.maximum.parameters, abs=1e-5)


@pytest.mark.parametrize("proportions", [[0.2, 0.05, 0.3, 0.1, 0.15, 0.2], [0.3, 0, 0.2, 0.1, 0, 0.1, 0.3], [0.25] * 4])
def test_the_recursion_for_assigned_types_equals_enumeration(proportions):
    k, shares, rate = len(proportions) - 1, np.array(proportions), 0.17
    expected = np.zeros((k + 1, k + 1))
    for pattern in product([0, 1], repeat=k):
        errors = (np.tri(k + 1, k, -1) != pattern).sum(axis=1)
        joint = shares * rate**errors * (1 - rate) ** (k - errors)
        expected[:, joint.argmax()] += joint
    assert type_by_score(shares, rate) == approx(expected)


def test_omega_takes_the_higher_of_two_peaks():
    """Many loose items lead the first principal component, but a few tight ones fit better."""
    population = core.Congeneric([0.97] * 3 + [0] * 9, None, (), [0] * 3 + [0.55] * 9)
    loadings = core.factor_details(core.analyze(population.sample(500, 1))).parameters["standardized"]
    assert loadings[:3].min() > 0.9
    assert loadings[3:].abs().max() < 0.2


def test_irt_takes_the_higher_of_two_peaks_whatever_the_baseline():
    """The peaks are those that a general-purpose optimiser finds from many starts."""
    bfi, openness = core.example("bfi"), ["O1", "O2", "O3", "O4", "O5"]
    revised = core.analyze(bfi, items=[*openness, "N3", "N4", "N5"], reverse=["O2", "O5"], drop="N5", only="irt")
    assert revised.irt.details["loglik"] == approx(-30055.17, abs=0.02)
    cold = core.analyze(bfi, items=["E1", "E2", "E3", "E4", "N2", "N3", "N4", "N5"], reverse=["E1", "E2"], only="irt")
    assert cold.irt.details["loglik"] == approx(-36315.96, abs=0.02)


def test_a_very_steep_item_converges_and_is_named():
    frame = core.example("ability").to_frame()[342:642][["letter.33", "matrix.45", "reason.19", "rotate.4", "rotate.6"]]
    assert "run away" in core.analyze(frame, only="irt").irt.cautions[0]


def test_proctors_order_of_many_tied_items_does_not_follow_the_columns():
    for seed in range(4):
        frame = core.Congeneric([0.8] * 6).sample(30, seed).to_frame()
        halved = frame > frame.median()
        first, second = (core.analyze(each, only="proctor_fr").proctor_fr for each in (halved, halved.iloc[:, ::-1]))
        assert first.details["loglik"] == approx(second.details["loglik"])


def test_parcels_are_sums_of_items(neuroticism):
    sums = neuroticism.assign(N1=neuroticism["N1"] + neuroticism["N4"], N2=neuroticism["N2"] + neuroticism["N5"])
    parcelled = core.analyze(neuroticism, parcels=[["N1", "N4"], ["N2", "N5"]]).omega
    expected = core.analyze(sums, items=["N1", "N2", "N3"]).omega
    assert (parcelled.value, parcelled.se) == approx((expected.value, expected.se), abs=1e-6)


def test_two_components_with_equal_loadings_give_the_split_half_coefficient(neuroticism):
    complete, halves = neuroticism.dropna(), [["N1", "N3"], ["N2", "N4", "N5"]]
    assert "equal loadings" in core.analyze(complete, parcels=halves).omega.reason
    result = core.analyze(complete, parcels=halves, equal_loadings=True)
    assert result.omega.value == approx(core.split_half(result, halves[0])["guttman"], abs=1e-6)


def test_random_parcels_follow_the_seed(neuroticism):
    first, again, other = (core.analyze(neuroticism, parcels=3, seed=seed).omega.value for seed in (1, 1, 2))
    assert first == again != other


def test_an_item_whose_slope_is_on_its_bound_gets_no_standard_errors():
    """Its reliability would otherwise get a narrow interval, as if the slope were known."""
    population = core.Graded([0.4, 1.3, 0.8, 1.0, 0.6], [0, 0.5, -1, 1, -0.5])
    tables = (core.irt_details(core.analyze(population.sample(60, seed), only="irt")).parameters for seed in range(40))
    table = next(each for each in tables if each is not None and each.query("quantity == 'slope'").estimate.max() == 15)
    steep = table["item"] == table.query("quantity == 'slope' and estimate == 15")["item"].iloc[0]
    assert table[steep]["se"].isna().all()
    assert table[~steep]["se"].notna().any()


def test_a_change_under_estimated_weights_comes_with_a_caution():
    data = core.Congeneric([0.3, 0.5, 0.6, 0.7, 0.8]).sample(200, 1)
    cases = [{"weights": "maximal", "drop": "Q1"}, {"weights": "maximal"}, {"weights": [1, 2, 1, 2, 1], "drop": "Q1"}]
    found = [any("too short" in text for text in core.analyze(data, **case).warnings) for case in cases]
    assert found == [True, False, False]


def test_a_slope_of_zero_gives_no_interval_rather_than_a_tiny_one():
    frame = core.example("bfi").to_frame()[["A1", "A2", "C4", "C1"]][:300]
    result = core.analyze(frame, only="irt", irt_model="1pl").irt
    assert (result.value, result.se) == (approx(0, abs=1e-8), None)
