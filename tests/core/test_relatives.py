"""The optional coefficients, against R (tests/r/relatives.R), the jackknife and known truths."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import multivariate_normal

import core
from core.coefficients import COEFFICIENTS
from core.models.factor.minimum_trace import error_form
from core.models.ordinal import bivariate_normal
from core.models.ordinal.polychoric import polychorics

ORDINAL = ("alpha_ordinal", "omega_ordinal")
RELATIVES = ("lambda2", "lambda6", "glb", "spearman_brown", *ORDINAL)
BFI = core.example("bfi").to_frame()
N5 = BFI[["N1", "N2", "N3", "N4", "N5"]]
COMPLETE = N5.dropna()
HOLES = N5.assign(N1=N5["N1"].mask(N5.index % 3 == 0), N4=N5["N4"].mask(N5.index % 4 == 0))
MISFIT = BFI[[*N5, "C4", "C5", "E1", "E2"]].dropna()
EMPTY_CELL = (COMPLETE[:100] >= [6, 3, 4, 4, 5]).astype(int)


def analyzed(frame, only=RELATIVES, **options):
    return core.analyze(frame, items=list(frame), only=only, **options)


def codes(estimate):
    return [notice.code for notice in estimate.notices]


@pytest.mark.parametrize(
    ("frame", "options", "lavaan"),
    [
        (COMPLETE, {}, (0.83935476, 0.82841033)),
        (HOLES, {}, (0.83455841, 0.82441832)),
        (COMPLETE[:60], {}, (0.81143126, 0.80210812)),
        (COMPLETE, {"correlate": [("N1", "N2")]}, (0.83935476, 0.77512269)),
        (MISFIT, {}, (0.80177914, 0.80614085)),
        (EMPTY_CELL, {}, (0.76140896, 0.68073006)),
    ],
    ids=["complete", "gaps", "sparse", "correlated errors", "misfit", "empty cell"],
)
def test_ordinal_coefficients_agree_with_lavaan_and_semtools(frame, options, lavaan):
    result = analyzed(frame, ORDINAL, **options)
    assert (result.alpha_ordinal.value, result.omega_ordinal.value) == approx(lavaan, abs=2e-7)
    assert codes(result.omega_ordinal) == ["empty_cells"] * (frame is EMPTY_CELL)


def test_standardised_items_give_the_figures_of_psych():
    result = analyzed(COMPLETE, ["alpha", "lambda6"], z_scores=True)
    assert (result.alpha.value, result.lambda6.value) == approx((0.81407207, 0.79819147), abs=1e-8)


def test_the_bivariate_normal_agrees_with_scipy():
    for h, k, rho in [(0, 0, 0.5), (0, -1, 0.3), (1.2, 0, -0.8), (-2, 2.5, 0.99), (-0.4, -0.4, -0.95)]:
        expected = multivariate_normal.cdf([h, k], cov=[[1, rho], [rho, 1]], abseps=1e-10)
        assert bivariate_normal.below(*np.array([h, k, rho], dtype=float)) == approx(expected, abs=1e-8)


def test_ordinal_omega_is_the_correlation_of_parallel_forms_with_uneven_scores():
    rng, loadings = np.random.default_rng(1), np.array([0.8, 0.7, 0.6, 0.5])
    trait = rng.standard_normal((60_000, 1))
    latent = trait * loadings + rng.standard_normal((2, 60_000, 4)) * np.sqrt(1 - loadings**2)
    first, second = np.array([0, 1, 5])[np.digitize(latent, [0.3, 1.2])]
    result = analyzed(pd.DataFrame(first, columns=list("abcd")), ORDINAL, weights=[1, 2, 1, 0.5])
    truth = np.corrcoef(first @ [1, 2, 1, 0.5], second @ [1, 2, 1, 0.5])[0, 1]
    assert result.omega_ordinal.value == approx(truth, abs=0.01)
    assert result.alpha_ordinal.value > truth + 0.05


@pytest.mark.parametrize("seed", range(12))
def test_the_glb_is_proved_by_a_solution_on_each_side(seed):
    """A feasible X bounds the error variance from above. The Θ that it implies is feasible, and reaches that bound."""
    rng = np.random.default_rng(seed)
    k = rng.integers(2, 25)
    scores = rng.normal(size=(k + 3 + 20 * seed, k)) + rng.normal(size=(k + 3 + 20 * seed, 2)) @ rng.normal(size=(2, k))
    matrix = np.cov(scores * rng.uniform(0.2, 5, k), rowvar=False)
    form = error_form(matrix)
    errors = np.diag(matrix @ form) / np.diag(form)  # from (S − Θ) X = 0
    assert np.diag(form).min() > 1 - 1e-8 and np.linalg.eigvalsh(form)[0] > -1e-8
    assert errors.min() > -1e-4 and np.linalg.eigvalsh(matrix - np.diag(errors))[0] > -1e-3
    assert errors.sum() == approx(np.vdot(form, matrix), rel=1e-4)


def test_the_glb_of_one_factor_is_its_reliability_and_tops_the_other_bounds():
    loadings, errors = np.array([0.9, 0.7, 0.6, 0.5, 0.3]), np.array([1, 0.5, 2, 0.4, 1])
    assert np.vdot(error_form(matrix := np.outer(loadings, loadings) + np.diag(errors)), matrix) == approx(errors.sum())
    result = core.analyze(core.example("mathexam"), only="glb")
    assert result.glb.value == approx(0.821061, abs=1e-6)  # psych::glb.algebraic
    assert result.alpha.value < result.lambda2.value < result.l4.value < result.glb.value


def test_the_bracket_of_the_glb_holds_a_truth_that_the_sample_overshoots():
    population = core.Congeneric([0.5] * 20, [1] * 20)
    glb = core.analyze(population.sample(150, 1), only="glb").glb
    assert glb.value - 3 * glb.se > population.reliability() > glb.confidence_interval().low
    assert glb.details["cross_fitted"] == approx(population.reliability(), abs=0.05)
    assert codes(glb) == ["glb_inflated"]


def test_spearman_brown_steps_up_the_correlation_of_odd_and_even_items():
    r = COMPLETE[["N1", "N3", "N5"]].sum(axis=1).corr(COMPLETE[["N2", "N4"]].sum(axis=1))
    assert analyzed(COMPLETE, "spearman_brown").spearman_brown.value == approx(2 * r / (1 + r))


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (COMPLETE, {}),
        (HOLES, {"z_scores": True}),
        (MISFIT, {"correlate": [("N1", "N2")], "weights": {"N3": 2}}),
        (COMPLETE, {"weights": "loadings"}),
    ],
    ids=["plain", "z-scores with gaps", "misfit", "estimated weights"],
)
def test_standard_errors_agree_with_a_jackknife_of_clusters(frame, options):
    items, frame = list(frame), frame[:1800].assign(block=np.arange(1800) % 30)
    whole = core.analyze(frame, items=items, cluster="block", only=RELATIVES, **options)
    data = whole.data
    rests = [data.take(np.flatnonzero(frame["block"] != block)) for block in range(30)]
    rests = [core.analyze(rest, items=items, only=[], **options).sample for rest in rests]
    for key, estimate in whole.coefficients.items():
        if estimate.value is not None:
            values = [COEFFICIENTS[key].value(rest) for rest in rests]
            assert estimate.se == approx(np.sqrt(29) * np.std(values), rel=0.04), key


@pytest.mark.slow
def test_every_relative_has_paired_changes_previews_groups_and_a_bootstrap():
    result = core.analyze(BFI[:600], items=list(N5), drop="N5", only=RELATIVES, interval="bootstrap", resamples=60)
    robust = core.analyze(BFI[:600], items=list(N5), drop="N5", only=RELATIVES)
    table, groups = core.item_table(robust), core.by_group(robust, "gender")
    assert groups.differences["se"].notna().sum() == len(RELATIVES)
    for key in RELATIVES:
        assert table.loc["N5", f"{key}_change"] == approx(-robust.change[key].value)
        assert result.change[key].se == approx(robust.change[key].se, rel=0.35)


def test_nothing_optional_is_computed_until_it_is_asked_for():
    result = core.analyze(COMPLETE)
    assert not set(RELATIVES) & set(result.coefficients)
    assert not [each for each in result.sample._outcomes if each.__name__ in ("polychorics", "_form")]


def test_an_unused_category_gets_no_threshold_and_a_note():
    frame = COMPLETE.replace({"N2": {3: 2}})
    ranks = frame.assign(N2=frame["N2"].rank(method="dense"))
    found, expected = analyzed(frame, ORDINAL).alpha_ordinal, analyzed(ranks, ORDINAL).alpha_ordinal
    assert (found.value, found.se) == approx((expected.value, expected.se))
    assert [(notice.code, notice.items) for notice in found.notices[1:]] == [("unused_category", ("N2",))]


def test_a_perfect_order_is_held_on_the_bound_and_said():
    result = analyzed(COMPLETE[:300].assign(coarse=COMPLETE["N1"] // 2), ORDINAL)
    assert polychorics(result.sample).matrix[0, -1] == 0.999
    for estimate in result.coefficients.values():
        assert "polychoric_on_bound" in codes(estimate) and estimate.confidence_interval().high < 1


def test_a_matrix_that_is_not_positive_definite_is_used_as_it_is_and_said():
    result = analyzed(core.example("mathexam").to_frame().iloc[:30, :13], ORDINAL)
    assert np.linalg.eigvalsh(polychorics(result.sample).matrix)[0] < 0
    for estimate in result.coefficients.values():
        assert "polychorics_not_definite" in codes(estimate) and 0 < estimate.value < 1


@pytest.mark.parametrize(
    ("data", "options", "keys", "reason"),
    [
        (core.example("raykov2004_cov"), {}, ORDINAL, "the data are a matrix"),
        (core.Congeneric([1] * 3, [1] * 3).sample(99, 1), {}, ORDINAL, "up to 25 different scores"),
        (
            COMPLETE.assign(total=COMPLETE.sum(axis=1)),
            {"items": [*N5, "total"]},
            ("lambda6", "glb"),
            "others determine",
        ),
        (COMPLETE, {"subscales": {"a": ["N1", "N2"], "b": ["N3", "N4", "N5"]}}, ("omega_ordinal",), "for a total"),
        (COMPLETE, {"items": ["N1", "N2"]}, ("omega_ordinal",), "at least 3 items"),
    ],
)
def test_what_cannot_be_computed_says_why(data, options, keys, reason):
    assert all(reason in each.reason for each in core.analyze(data, only=keys, **options).coefficients.values())


@pytest.mark.parametrize("seed", range(40))
def test_small_awkward_samples_give_an_estimate_or_a_reason(seed):
    rng = np.random.default_rng(seed)
    n, k = rng.integers(3, 40), rng.integers(2, 8)
    latent = rng.normal(size=(n, 1)) * rng.uniform(-1, 4, k) + rng.normal(size=(n, k))
    scores = np.digitize(latent, np.sort(rng.normal(1, 1.5, rng.integers(1, 6)))).astype(float)
    scores[rng.random((n, k)) < rng.choice([0, 0.3])] = np.nan
    names = tuple(map(str, range(k)))
    data = core.Responses(name="awkward", columns=names, items=names, n=n, scores=scores)
    for key, estimate in core.analyze(data, only=RELATIVES).coefficients.items():
        assert estimate.reason or np.isfinite([estimate.value, *estimate.confidence_interval()]).all(), key
        assert not float(estimate) > 1 + 1e-9, key


def test_ordinal_alpha_says_that_it_is_not_of_the_sum_and_gives_no_standard_error_of_measurement():
    assert codes(analyzed(COMPLETE, ORDINAL).alpha_ordinal) == ["not_of_the_sum"]
    table = core.classical_details(analyzed(COMPLETE, ORDINAL)).measurement
    assert table["coefficient"].tolist() == ["omega_ordinal"]
