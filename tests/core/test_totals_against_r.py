"""A total's omegas, their standard errors and the fit, against lavaan 0.6.14. The script is tests/r/totals.R."""

import numpy as np
import pytest
from pytest import approx

import core
from core.details.distinctness import factor_correlations

TRAITS = {name: [f"{name}{number}" for number in range(1, 6)] for name in "ACE"}
REVERSED = ["A1", "C4", "C5", "E1", "E2"]
INDICES = ["chi_square", "df", "rmsea", "rmsea_low", "rmsea_high", "cfi", "srmr"]


@pytest.fixture(scope="module")
def frame():
    answers = core.example("bfi").to_frame().iloc[:800][[item for own in TRAITS.values() for item in own]]
    answers[REVERSED] = 7 - answers[REVERSED]
    return answers.assign(school=np.arange(800) // 4, weight=1 + np.arange(800) % 3)


def total(data, **keywords):
    return core.analyze(data, **{"subscales": TRAITS, "only": ["omega", "omega_h"]} | keywords)


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ({}, (0.8407801, 0.0097386, 0.6475163, 0.0252430)),
        ({"drop": TRAITS["E"]}, (0.7825608, 0.0139882, 0.4906724, 0.0448579)),
        ({"drop": ["A1", "A4", "A5"]}, (0.8247007, 0.0108870, 0.5658951, 0.0369258)),
        (
            {"weights": {"A1": 0.5, "C2": 2, "E5": 3}, "correlate": [("A5", "E4")]},
            (0.8198264, 0.0124716, 0.6094085, 0.0313203),
        ),
        ({"equal_loadings": True}, (0.8393241, 0.0100609, 0.6461571, 0.0252514)),
        ({"cluster": "school"}, (0.8407801, 0.0090408, 0.6475163, 0.0244708)),
        ({"people_weights": "weight"}, (0.8330211, 0.0103028, 0.6342266, 0.0266904)),
    ],
    ids=["plain", "two subscales", "two items", "weights and a pair", "equal loadings", "clusters", "people's weights"],
)
def test_full_information_and_its_sandwich(frame, keywords, expected):
    result = total(frame, **keywords)
    assert (result.omega.value, result.omega_h.value) == approx(expected[::2], abs=1e-5)
    assert (result.omega.se, result.omega_h.se) == approx(expected[1::2], rel=1e-3)


def test_a_matrix(frame):
    complete = frame.iloc[:, :15].dropna()
    result = total(core.read(complete.cov(), matrix=len(complete)))
    assert (result.omega.value, result.omega_h.value) == approx((0.8419652, 0.6415790), abs=1e-5)
    modelled = total(complete, interval="model")
    assert (modelled.omega.se, modelled.omega_h.se) == approx((0.0085509, 0.0221859), rel=2e-3)
    expected = [459.7328639, 87, 0.0761923, 0.0694117, 0.0831252, 0.8603263, 0.0609047]
    assert core.subscale_details(result).fit[INDICES].iloc[0].tolist() == approx(expected, rel=1e-4)


def test_a_lone_item_loads_on_the_general_factor_itself(frame):
    general = total(frame, drop=["A1", "A2", "A3", "A4"]).omega_h
    assert (general.value, general.se) == approx((0.5729768, 0.0403083), abs=2e-5)


def test_the_bifactor_model_the_fit_and_the_factors_correlations(frame):
    result = total(frame, general="bifactor")
    assert (result.omega_h.value, result.omega_h.se) == approx((0.6163806, 0.0272982), abs=2e-5)
    details = core.subscale_details(result)
    expected = [
        [488.5027614, 87, 0.0759521, 0.0694632, 0.0825854, 0.8577820, 0.0604541],
        [324.5572994, 75, 0.0644925, 0.0573810, 0.0717772, 0.9116033, 0.0469703],
    ]
    assert details.fit[INDICES].to_numpy() == approx(np.array(expected), rel=1e-3)
    pairs = details.correlations
    assert pairs["disattenuated"].tolist() == approx([0.4571194, 0.6873721, 0.3883630], abs=1e-5)
    errors = [each.se for each in factor_correlations(result.sample)]
    assert errors == approx([0.0535977, 0.0422771, 0.0541087], rel=1e-3)


def test_a_bifactor_model_on_its_bound_says_so():
    data = core.example("ability")
    kinds = {kind: [item for item in data.items if kind in item] for kind in ("reason", "letter", "matrix", "rotate")}
    result = total(data, subscales=kinds, general="bifactor", missing="listwise")
    assert result.omega_h.value == approx(0.7522150, abs=1e-4)
    assert [notice.code for notice in result.omega_h.notices] == ["on_bound"]
    assert not result.omega.notices
