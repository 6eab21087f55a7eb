"""The confirmatory model's fit, AVE, HTMT, KMO and Bartlett's test. R's figures are from tests/r/confirmation.R."""

import numpy as np
import pytest
from pytest import approx

import core
from core.details import distinctness
from core.models.factor.total import correlated_factors, general_factor
from core.results.confirmation import confirm
from core.results.items import toggled_sample

TRAITS = {name: [f"{name}{number}" for number in range(1, 6)] for name in "ACE"}
ITEMS = [item for items in TRAITS.values() for item in items]
REVERSED = ["A1", "C4", "C5", "E1", "E2"]


@pytest.fixture(scope="module")
def frame():
    answers = core.example("bfi").to_frame().iloc[:600][ITEMS]
    return answers.assign(school=np.arange(600) // 5, weight=1 + np.arange(600) % 3)


def analysis(data, **keywords):
    return core.analyze(data, **{"items": ITEMS, "reverse": REVERSED, "only": []} | keywords)


@pytest.mark.parametrize(
    ("keywords", "scaling"),
    [
        ({"missing": "listwise"}, 1.141257),
        ({"missing": "listwise", "cluster": "school"}, 1.188616),
        ({"missing": "listwise", "people_weights": "weight"}, 1.340062),
        ({}, 1.157853),
        ({"cluster": "school"}, 1.200448),
        ({"people_weights": "weight"}, 1.363823),
    ],
    ids=str,
)
def test_the_scaling_factor_is_that_of_lavaans_mlr(frame, keywords, scaling):
    fit = confirm(analysis(frame, **keywords), scales=TRAITS).fit.iloc[0]
    assert fit["chi_square"] / fit["scaled_chi_square"] == approx(scaling, abs=1e-5)


def test_the_indices_with_missing_answers_are_lavaans(frame):
    fit = confirm(analysis(frame), scales=TRAITS).fit.iloc[0]
    assert fit[["chi_square", "cfi", "tli", "srmr"]].tolist() == approx([389.6063, 0.857767, 0.828339, 0.061516], 1e-5)


def test_ave_htmt_kmo_and_bartlett_are_rs(frame):
    complete = frame.dropna()
    found = confirm(analysis(complete), scales=TRAITS)
    assert found.scales["ave"].tolist() == approx([0.3227506, 0.3445722, 0.3927514], abs=1e-5)
    assert found.correlations["htmt"].tolist() == approx([0.4244080, 0.6436163, 0.4203717], abs=1e-6)
    explored = core.structure(analysis(complete), 3)
    assert (explored.kmo, explored.bartlett["chi_square"], explored.bartlett["df"]) == approx(
        (0.8308906, 2084.3101083, 105)
    )


def test_a_matrix_gives_the_same_figures_but_no_scaled_test(frame):
    complete = frame[ITEMS].dropna()
    raw, matrix = (
        confirm(analysis(each), scales=TRAITS) for each in (complete, core.read(complete.cov(), matrix=len(complete)))
    )
    assert matrix.fit["tli"].iloc[0] == approx(raw.fit["tli"].iloc[0])
    assert matrix.scales["ave"].tolist() == approx(raw.scales["ave"].tolist())
    assert matrix.correlations["htmt"].tolist() == approx(raw.correlations["htmt"].tolist())
    assert matrix.fit["scaled_chi_square"].isna().all()


@pytest.mark.slow
def test_the_standard_errors_of_ave_and_htmt_are_the_jackknifes():
    population = core.Subscales([[0.8, 0.7, 0.6]] * 2, [0.8, 0.8])
    data = population.sample(150, 0, 0.03)

    def figures(rows):
        sample = core.analyze(data.take(rows), subscales=population.subscales, only=[]).sample
        pair = next(distinctness.correlations(sample, 0.95))
        ave = next(iter(distinctness.variance_extracted(sample, 0.95).values()))
        return [[each[name + end] for end in ("", "_low", "_high")] for each, name in ((ave, "ave"), (pair, "htmt"))]

    (_, low, high), (htmt, _, htmt_high) = figures(np.arange(150))
    left_out = np.array([figures(np.delete(np.arange(150), row)) for row in range(150)])[:, :, 0]
    assert np.array([(high - low) / 2, htmt_high - htmt]) / 2.0 == approx(np.sqrt(149) * left_out.std(axis=0), rel=0.06)


def test_other_people_are_scored_as_the_analysis_was(frame):
    explored, others = frame.iloc[:300], frame.iloc[300:]
    found = confirm(analysis(explored, items=TRAITS["C"], reverse=["C4", "C5"], drop="C3"), others)
    direct = core.analyze(others, items=["C1", "C2", "C4", "C5"], reverse=["C4", "C5"])
    assert found.scales[["alpha", "omega"]].iloc[0].tolist() == approx([direct.alpha.value, direct.omega.value])
    assert found.fit["chi_square"].iloc[0] == approx(core.factor_details(direct).fit["chi_square"].iloc[0])
    with pytest.raises(core.InputError, match="lack “C1”"):
        confirm(direct, others.drop(columns="C1"))


def test_exploratory_factors_are_confirmed_as_their_placed_items(frame):
    result = analysis(frame.iloc[:400], factors=3)
    found = confirm(result, frame.iloc[400:])
    assert found.scales["length"].tolist() == [len(items) for items in core.structure(result).groups]


def test_a_model_that_cannot_be_fitted_says_why_and_keeps_the_rest(frame):
    found = confirm(analysis(frame), scales={"A": TRAITS["A"], "lone": ["C1"]})
    assert found.fit.empty
    assert "has one item" in found.sentence
    assert found.scales.loc["A", "alpha"] > 0.6


@pytest.mark.parametrize("gaps", [0.0, 0.03])
def test_a_large_model_from_its_neighbour_is_the_model_fitted_afresh(gaps):
    population = core.Subscales([[0.8, 0.7, 0.7, 0.6, 0.5]] * 10, np.linspace(0.5, 0.8, 10).tolist())
    data = population.sample(500, 0, gaps)
    keywords = {"subscales": population.subscales, "only": ["omega", "omega_h"]}
    toggled = toggled_sample(core.analyze(data, **keywords), "Q1")
    assert all(fit(toggled).guide is not None for fit in (correlated_factors, general_factor))
    revised, afresh = core.analyze(data, drop="Q1", **keywords), core.analyze(data, items=toggled.items, **keywords)
    for key in keywords["only"]:
        ours, theirs = revised.coefficients[key], afresh.coefficients[key]
        assert ours.value == approx(theirs.value, abs=1e-6)
        assert np.linalg.norm(ours.influence - theirs.influence) < 1e-4 * theirs.se
