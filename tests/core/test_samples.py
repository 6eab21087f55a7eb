"""Clusters, people's weights and z-scores, against R (tests/r/relatives.R), repeated rows and the jackknife."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import core
from core.coefficients import COEFFICIENTS, HEADLINE
from core.models.factor.saturated import fit_saturated
from core.results.holdout import held_out_rows
from tests.core.test_relatives import COMPLETE, HOLES, RELATIVES

BINARY = core.Graded([0.6, 1.0, 1.3, 0.8, 0.9], [-1, 0, 0.5, 1, -0.5])
KEYS = (*HEADLINE, *RELATIVES, "irt_dimitrov", "proctor_sr", "proctor_fr")


def with_design(frame):
    return frame.assign(room=np.arange(len(frame)) // 20, weight=1 + np.arange(len(frame)) % 7)


def analyzed(frame, only=KEYS, **options):
    return core.analyze(frame, items=[each for each in frame if each not in ("room", "weight")], only=only, **options)


def codes(result):
    return {notice.code for notice in result.notices}


@pytest.fixture(params=[0, 0.1], ids=["complete", "gaps"])
def frame(request):
    return with_design(BINARY.sample(700, 2, request.param).to_frame())


@pytest.mark.parametrize(("cluster", "se"), [(None, 0.007057213), ("room", 0.0063985526)])
def test_weighted_alpha_agrees_with_the_survey_package(cluster, se):
    alpha = analyzed(with_design(COMPLETE), "alpha", people_weights="weight", cluster=cluster).alpha
    assert (alpha.value, alpha.se) == (approx(0.80971972, abs=1e-8), approx(se, rel=2e-4))


@pytest.mark.parametrize(
    ("options", "omega", "loading"),
    [
        ({"people_weights": "weight"}, (0.8157615319, 0.0070803485), (1.233315633, 0.037638586)),
        ({"cluster": "room"}, (0.8114681417, 0.0057230009), (1.228610570, 0.032608429)),
    ],
    ids=str,
)
def test_full_information_omega_agrees_with_lavaan(options, omega, loading):
    result = analyzed(with_design(HOLES), "omega", **options)
    assert (result.omega.value, result.omega.se) == approx(omega, rel=1e-5)
    assert core.factor_details(result).parameters.iloc[0, :2].tolist() == approx(loading, rel=1e-5)


def test_whole_weights_are_repeated_rows_that_form_a_cluster(frame):
    repeated = frame.assign(room=range(len(frame))).loc[frame.index.repeat(frame["weight"])]
    weighted, expected = analyzed(frame, people_weights="weight"), analyzed(repeated, cluster="room")
    for key in KEYS:
        # With gaps, each pair's divisor of count − 1 differs a little. SR's gradient is smoothed over its spread.
        assert weighted.coefficients[key].value == approx(expected.coefficients[key].value, abs=3e-4), key
        assert weighted.coefficients[key].se == approx(expected.coefficients[key].se, rel=0.1 if "sr" in key else 0.005)
    assert weighted.n == 700
    for details, table, columns in (
        (core.guttman_details, "types", ["proportion", "se"]),
        (core.irt_details, "parameters", ["estimate", "se"]),
        (core.factor_details, "parameters", ["standardized", "loading_se", "rescaled_error_se"]),
        (core.factor_details, "fit", ["srmr"]),
    ):
        found, wanted = (getattr(details(each), table)[columns].to_numpy() for each in (weighted, expected))
        assert found == approx(wanted, rel=0.005, nan_ok=True)


def test_the_saturated_model_is_weighted():
    frame = with_design(BINARY.sample(300, 2, 0.2).to_frame())
    fits = [analyzed(frame, [], people_weights="weight"), analyzed(frame.loc[frame.index.repeat(frame["weight"])], [])]
    moments = [each.sample.moments for each in fits]
    found, expected = (fit_saturated(each)[0] * np.sqrt(np.outer(*[np.diag(each.covariance)] * 2)) for each in moments)
    assert found == approx(expected, abs=1e-4)


def test_the_size_of_the_weights_is_immaterial_and_equal_ones_change_nothing(frame):
    def figures(frame, **options):
        return analyzed(frame, **options).to_frame().drop(columns="method").to_numpy()

    options = {"people_weights": "weight", "cluster": "room", "z_scores": True}
    assert figures(frame.assign(weight=frame["weight"] * 1e5), **options) == approx(figures(frame, **options), abs=1e-6)
    assert figures(frame.assign(weight=2.5), people_weights="weight") == approx(figures(frame), abs=1e-6)


def test_everything_at_once_agrees_with_a_jackknife_of_clusters():
    frame = with_design(BINARY.sample(4000, 3, 0.1).to_frame()).assign(room=np.arange(4000) % 25)
    options = {"people_weights": "weight", "z_scores": True}
    whole = analyzed(frame, cluster="room", **options)
    rests = [whole.data.take(np.flatnonzero(frame["room"] != room)) for room in range(25)]
    rests = [core.analyze(rest, items=whole.items, only=[], **options).sample for rest in rests]
    for key in set(KEYS) - {"proctor_sr", "l4", "glb"}:  # these three jump
        values = [COEFFICIENTS[key].value(rest) for rest in rests]
        assert whole.coefficients[key].se == approx(np.sqrt(24) * np.std(values), rel=0.03), key


def test_copying_each_row_within_its_cluster_adds_no_certainty():
    frame = with_design(BINARY.sample(400, 5).to_frame())
    once, thrice = (analyzed(each, ["l4", "glb"], cluster="room") for each in (frame, frame.loc[frame.index.repeat(3)]))
    for key in ("l4", "glb"):  # so no copy of a held-out row took part in the choice
        assert thrice.coefficients[key].details["cross_fitted"] == approx(
            once.coefficients[key].details["cross_fitted"], abs=1e-3
        )
    options = {"cluster": "room", "interval": "bootstrap", "resamples": 50, "people_weights": "weight"}
    once, thrice = (analyzed(each, "alpha", **options).alpha for each in (frame, frame.loc[frame.index.repeat(3)]))
    assert thrice.confidence_interval() == approx(once.confidence_interval())


def test_folds_subsamples_and_the_hold_out_take_whole_clusters(frame):
    result = analyzed(frame, [], cluster="room")
    sampling, rooms = result.sample.sampling, frame["room"].to_numpy()
    drawn = [*sampling.folds(1), sampling.subsample(200, np.random.default_rng(1))]
    for rows in (*drawn, held_out_rows(result.data, 0.3, 1, "room")):
        assert set(np.unique(rooms[rows], return_counts=True)[1]) == {20}
    assert sorted(np.concatenate(drawn[:5])) == list(range(700))


def test_groups_that_share_people_get_a_paired_difference():
    before = COMPLETE[:300].assign(room=range(300))
    after = before.assign(N5=COMPLETE["N5"][300:600].to_numpy())
    both = pd.concat([before.assign(time="before"), after.assign(time="after")])
    difference = core.by_group(core.analyze(both, items=list(COMPLETE), cluster="room", only="alpha"), "time")

    def alpha(scores):
        return 1.25 * (1 - scores.var(axis=0).sum() / scores.sum(axis=1).var())

    scores = [each[list(COMPLETE)].to_numpy() for each in (before, after)]
    jackknife = [np.subtract(*(alpha(np.delete(each, person, axis=0)) for each in scores)) for person in range(300)]
    assert difference.differences["se"][0] == approx(np.sqrt(299) * np.std(jackknife), rel=0.02)


def test_a_group_that_is_one_cluster_has_no_interval():
    groups = core.by_group(analyzed(with_design(COMPLETE[:80]), ["omega", "irt"], cluster="room"), "room")
    assert all("one cluster" in each.reason for each in groups.analyses["0"].coefficients.values() if each.value)
    assert groups.coefficients["se"].isna().all()


@pytest.mark.parametrize("options", [{"cluster": "room"}, {"people_weights": "weight"}], ids=str)
@pytest.mark.parametrize("details", [core.factor_details, core.irt_details, core.guttman_details])
def test_chi_square_tests_are_left_out_with_a_reason(options, details):
    frame = with_design(BINARY.sample(400, 1).to_frame())
    assert "p" in details(analyzed(frame, [])).fit
    found = details(analyzed(frame, [], **options))
    assert "p" not in found.fit and sum("χ² tests" in note for note in found.notes) == 1
    assert not any("tau-equivalence" in note for note in found.notes)


def test_a_total_has_no_irt_model_of_its_own():
    total = core.analyze(COMPLETE, subscales={"a": ["N1", "N2"], "b": ["N3", "N4", "N5"]}, only="alpha")
    details = core.irt_details(total)
    assert not details.tables() and "Each subscale has one" in details.notes[0]


def test_a_row_of_weight_zero_is_as_if_it_were_not_there(frame):
    frame.loc[frame.index[:50], "weight"] = 0
    found, expected = (analyzed(each, HEADLINE, people_weights="weight") for each in (frame, frame[50:]))
    assert found.n == expected.n == 650
    assert found.to_frame()["low"].tolist() == approx(expected.to_frame()["low"].tolist())
    assert codes(found) - codes(expected) == {"zero_weights"}


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({}, None),
        ({"room": np.arange(700) // 70}, "few_clusters"),
        ({"room": np.where(np.arange(700) < 400, 0, np.arange(700) // 5)}, "few_clusters"),
        ({"room": np.maximum(np.arange(700), 9 - np.arange(700))}, "clusters_of_one"),
        ({"room": np.where(np.arange(700) < 5, np.nan, np.arange(700) // 10)}, "no_cluster"),
        ({"weight": np.where(np.arange(700) < 3, 150, 1), "room": np.arange(700) // 2}, "extreme_weights"),
    ],
)
def test_an_awkward_design_gets_its_notice(columns, code):
    frame = with_design(BINARY.sample(700, 1).to_frame()).assign(**columns)
    found = codes(analyzed(frame, "alpha", cluster="room", people_weights="weight"))
    assert code in found or not code
    assert code or not found & {"few_clusters", "clusters_of_one", "no_cluster", "extreme_weights", "zero_weights"}


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"weight": [-1] + [1] * 99}, "negative in 1 row"),
        ({"weight": [1] * 98 + [np.nan] * 2}, "missing in 2 rows, first for person 99"),
        ({"weight": 0}, "all zero"),
        ({"weight": ["heavy", "light"] * 50}, "no column of numbers"),
        ({"room": 1}, "only one cluster"),
        ({"room": range(100)}, "clusters of one"),
    ],
)
def test_an_impossible_design_is_refused_with_its_cause(columns, message):
    with pytest.raises(core.InputError, match=message):
        analyzed(with_design(COMPLETE[:100]).assign(**columns), "alpha", cluster="room", people_weights="weight")
