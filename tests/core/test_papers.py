"""Each figure of the four papers that can be reproduced. docs/methods.md lists their misprints."""

import pytest
from pytest import approx

import core

TRUE_A, TRUE_B = [1.8, 0.5, 1.25, 1, 0.2], [0.2, 0.75, -1, 1.5, -1.5]
TABLE_A, TABLE_B = [1.546, 0.548, 1.962, 1.112, 0.164], [0.140, 0.725, -0.914, 1.471, -1.683]


def test_raykov_2004_example():
    result = core.analyze(core.example("raykov2004_cov"))
    details = core.factor_details(result)
    assert (result.omega.value, result.alpha.value) == approx((0.718, 0.631), abs=5e-4)
    assert details.parameters["rescaled_error"].tolist() == approx([0.0354, 0.0894, 0.1393, 0.1289], abs=5e-5)
    assert details.parameters["rescaled_error_se"].tolist() == approx([0.0053, 0.0133, 0.0228, 0.0158], abs=5e-5)
    assert details.parameters.loc["Y4", ["loading", "loading_se"]].tolist() == approx([0.1215, 0.0962], abs=5e-5)
    assert details.fit.iloc[0][["chi_square", "df", "p", "rmsea"]].tolist() == approx([0.18, 2, 0.91, 0], abs=7e-3)
    # The paper's limits come from a rounded table; these are its method at full precision.
    assert result.omega.se / result.omega.value**2 == approx(0.04578, abs=5e-6)
    assert result.omega.confidence_interval() == approx((0.6744, 0.7673), abs=5e-5)


def test_raykov_2004_without_its_weak_component():
    omega = core.analyze(core.example("raykov2004_cov"), drop="Y4").omega
    assert (omega.value, *omega.confidence_interval()) == approx((0.78228, 0.7441, 0.8246), abs=5e-5)


def test_raykov_2004_population():
    population = core.Congeneric([1, 1.5, 2, 0.1], [1, 2, 3, 3])
    assert population.reliability() == approx(21.16 / 30.16)
    assert population.coefficients(["Q1", "Q2", "Q3"])["omega"] == approx(20.25 / 26.25)


@pytest.mark.parametrize(
    ("a", "b", "items", "whole", "shorter"),
    [
        (TRUE_A, TRUE_B, [0.547, 0.148, 0.356, 0.213, 0.034], (0.5673, 0.5970), (0.6173, 0.6412)),
        (TABLE_A, TABLE_B, [0.491, 0.165, 0.546, 0.248, 0.019], (0.5839, 0.6211), (0.6456, 0.6812)),
    ],
)
def test_raykov_2010_from_its_parameters(a, b, items, whole, shorter):
    details = core.irt_from_parameters(a, b)
    assert details.parameters.query("quantity == 'reliability_2010'")["estimate"].tolist() == approx(items, abs=6e-4)
    assert details.scale["estimate"][["irt", "irt_dimitrov"]].tolist() == approx(whole, abs=1e-4)
    assert core.irt_from_parameters(a[:4], b[:4]).scale["estimate"].tolist()[:2] == approx(shorter, abs=1e-4)


def test_raykov_2010_variances_of_table_1():
    found = core.irt_from_parameters(TABLE_A, TABLE_B).parameters.groupby("quantity")["estimate"].agg(list)
    assert found["true_variance_2010"] == approx([0.122, 0.038, 0.090, 0.029, 0.005], abs=6e-4)
    assert found["error_variance_2010"] == approx([0.126, 0.193, 0.075, 0.089, 0.234], abs=6e-4)
    assert core.Graded(TRUE_A, TRUE_B).coefficients()["alpha"] == approx(0.5141, abs=1e-4)


@pytest.mark.parametrize(
    ("proportions", "rate", "rate_se", "sr", "fr", "fr_se"),
    [
        ([0.17, 0.01, 0.08, 0.09, 0.07, 0.59], 0.163, 0.014, 0.720, 0.661, 0.035),
        ([0.05, 0.15, 0.23, 0.25, 0.13, 0.19], 0.038, 0.006, 0.925, 0.932, 0.012),
        ([0.11, 0.12, 0.27, 0.26, 0.20, 0.03], 0.074, 0.009, 0.818, 0.861, 0.018),
        ([0.24, 0.15, 0.22, 0.13, 0.08, 0.18], 0.078, 0.008, 0.872, 0.852, 0.016),
        ([0.14, 0.10, 0.14, 0.30, 0.21, 0.11], 0.028, 0.005, 0.951, 0.951, 0.010),
        ([0.33, 0.11, 0.14, 0.13, 0.17, 0.13], 0.051, 0.010, 0.932, 0.907, 0.019),
    ],
)
def test_proctor_table_1(proportions, rate, rate_se, sr, fr, fr_se):
    """The table's inputs are rounded, which moves its results by up to .003."""
    scale = core.guttman_from_parameters(proportions, rate, rate_se).scale
    assert (*scale["estimate"], scale["se"]["proctor_fr"]) == approx((sr, fr, fr_se), abs=0.003)


@pytest.mark.parametrize(("order", "rate", "g2"), [((), 0.15106, 25.930), ("ABCD", 0.15130, 27.164)])
def test_proctor_on_stouffer_and_toby(order, rate, g2):
    """By plain EM. B and C are endorsed equally, and the likelihood puts C first."""
    result = core.analyze(core.example("stouffer_toby"), proctor_order=list(order))
    details = core.guttman_details(result)
    assert result.proctor_sr.details["order"] == list(order or "ACBD")
    assert details.scale["estimate"]["error_rate"] == approx(rate, abs=1e-5)
    assert details.fit.set_index("test").loc["g2", ["chi_square", "df"]].tolist() == approx([g2, 10], abs=1e-3)
    assert details.patterns["count"].sum() == 216
