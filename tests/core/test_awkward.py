"""Data and choices that go wrong: a reason or a warning that names the item, and the rest still works."""

import json
from itertools import permutations

import numpy as np
import pytest
from pytest import approx

import core
from dashboard.report import content, text


@pytest.fixture
def scores(neuroticism):
    return neuroticism.dropna().head(150).reset_index(drop=True)


def warned(result, *words):
    return any(all(word in warning for word in words) for warning in result.warnings)


def test_a_constant_item_is_set_aside(scores):
    result = core.analyze(scores.assign(same=3), items=[*scores, "same"])
    assert result.alpha.value == approx(core.analyze(scores).alpha.value)
    assert warned(result, "“same” is constant")


def test_an_item_that_is_constant_only_after_deletion(scores):
    scores = scores.assign(rare=[3] + [2] * 149, N1=scores["N1"].mask(scores.index == 0))
    assert warned(core.analyze(scores, items=list(scores), missing="listwise"), "“rare”", "who remain")


@pytest.mark.parametrize("gaps", [False, True])
def test_a_duplicate_is_named(scores, gaps):
    result = core.analyze(scores.assign(twin=scores["N2"].mask(gaps & (scores.index < 9))), items=[*scores, "twin"])
    assert warned(result, "“twin” duplicates “N2”")
    assert "twin" in result.omega.reason
    assert result.alpha.value > 0.8
    assert warned(result, "run away", "twin")


@pytest.mark.slow
@pytest.mark.parametrize("interval", ["robust", "model", "bootstrap"])
@pytest.mark.parametrize(("n", "cautioned"), [(100, True), (300, False)])
def test_a_small_sample_on_few_binary_items_is_cautioned(interval, n, cautioned):
    data = core.Graded([0.6, 1.0, 1.5, 0.8, 0.9], [-1, 0, 0.5, 1, -0.5]).sample(n, 1)
    assert warned(core.analyze(data, only="irt", interval=interval, resamples=100), "under 200 people") == cautioned


def test_the_miskeyed_item_is_found_in_any_column_order(scores):
    flipped = scores.assign(N2=7 - scores["N2"])
    for order in list(permutations(scores))[::17]:
        assert warned(core.analyze(flipped[list(order)], only="alpha"), "reverse-scored: “N2”.")
    assert not core.analyze(flipped, reverse="N2", only="alpha").warnings


def test_an_even_division_of_keys_gets_one_answer_in_any_order(scores):
    flipped = scores.drop(columns="N5").assign(N1=7 - scores["N1"], N3=7 - scores["N3"])
    found = {
        frozenset(core.advice.keys.suggested_reverse(core.analyze(flipped[list(order)], only=[]).sample))
        for order in permutations(flipped)
    }
    assert found in ({frozenset(["N1", "N3"])}, {frozenset(["N2", "N4"])})


def test_a_heywood_case_is_held_on_its_bound_and_named():
    result = core.analyze(core.read(np.array([[1, 0.8, 0.7], [0.8, 1, 0.4], [0.7, 0.4, 1]]), matrix=200))
    assert result.omega.value == approx(2.5**2 / (2.5**2 + 0.36 + 0.51), abs=1e-5)
    assert warned(result, f"“{result.items[0]}”", "bound")


def test_several_dimensions_are_pointed_out():
    assert warned(
        core.analyze(core.Congeneric([0.5] * 8, None, (), [0.5] * 4 + [-0.5] * 4).sample(300)), "2 dimensions"
    )
    assert not warned(core.analyze(core.Congeneric([0.5] * 8).sample(300)), "dimensions")


def test_a_spread_of_difficulty_is_not_a_second_dimension():
    data = core.Graded([1.2] * 40, np.linspace(-1.5, 1.5, 40)).sample(1500)
    assert np.linalg.eigvalsh(data.to_frame().corr())[-2] > 1.5
    assert not warned(core.analyze(data, only="alpha"), "dimensions")


def test_two_items_and_few_people_keep_alpha_and_l4(scores):
    pair, few = core.analyze(scores[["N1", "N2"]]), core.analyze(scores.head(4), items=list(scores))
    assert pair.alpha.value == approx(pair.l4.value)
    assert "3 items" in pair.omega.reason
    assert few.alpha.value == approx(1.25 * (1 - scores.head(4).var().sum() / scores.head(4).sum(axis=1).var()))
    assert few.l4.value is not None
    assert "more people than items" in few.omega.reason


def test_items_that_never_meet_leave_the_models(scores):
    scores.loc[:74, "N4"] = scores.loc[75:, "N5"] = np.nan
    result = core.analyze(scores)
    assert "“N4” and “N5”" in result.alpha.reason
    assert min(result.omega.value, result.irt.value) > 0.7
    assert "listwise" in core.analyze(scores, missing="listwise").alpha.reason


def test_planned_gaps_are_no_second_dimension_and_thin_pairs_are_named(scores):
    booklets, thin = scores.copy(), scores.assign(N5=scores["N5"].mask(scores.index > 2))
    booklets.loc[:74, ["N1", "N2"]] = booklets.loc[75:, ["N4", "N5"]] = np.nan
    assert not warned(core.analyze(booklets), "dimensions")
    result = core.analyze(thin, items=list(thin))
    assert warned(result, "Only 3 people", "“N5”")
    assert "above 1" in result.l4.reason


def test_ranks_are_called_what_they_are(scores):
    ranks = scores.rank(axis=1)
    ranks.iloc[0, 0] += 1
    result = core.analyze(ranks, items=list(ranks), only="alpha")
    assert warned(result, "as ranks")
    assert not warned(result, "reverse-scored")


def test_a_negative_weight_is_a_key(scores):
    assert not warned(core.analyze(scores.assign(N5=7 - scores["N5"]), weights=[1, 1, 1, 1, -1]), "reverse-scored")


def test_a_group_in_which_an_item_is_constant_is_pointed_out(scores):
    scores = scores.assign(group=["a", "b"] * 75, N5=scores["N5"].mask(scores.index % 2 == 1, 3))
    assert "Group b has another scale" in core.by_group(core.analyze(scores, only="alpha"), "group").notes[0]


def test_listwise_deletion_keeps_the_same_people_after_a_drop(scores):
    scores.loc[:9, "N5"] = np.nan
    result = core.analyze(scores, missing="listwise", drop="N5")
    assert result.n == 140
    assert warned(result, "10 people", "same people")


def test_an_unidentified_model_is_refused(scores):
    result = core.analyze(scores, drop="N5", correlate=[("N1", "N2"), ("N3", "N4")])
    assert "not identified" in result.omega.reason
    assert result.baseline.omega.value is not None


def test_what_needs_raw_data_or_few_scores_says_so():
    assert "matrix" in core.analyze(core.example("raykov2004_cov"), interval="bootstrap").irt.reason
    assert "continuous" in core.analyze(core.Congeneric([0.7] * 4).sample(100)).irt.reason
    assert "negative true variance" in core.analyze(core.example("lsat6")).irt_dimitrov.reason


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"drop": "N6"}, "N6"),
        ({"items": ["N1", "N2"], "drop": "N3"}, "not among the baseline"),
        ({"weights": [1, 2]}, "2 weights for 5 items"),
        ({"weights": [1, 1, 0, 1, 1]}, "N3"),
        ({"weights": "best"}, "loadings"),
        ({"correlate": [("N1", "N1")]}, "two different items"),
        ({"parcels": [["N1", "N2"], ["N2", "N3"]]}, "two parcels"),
        ({"only": "beta"}, "beta"),
        ({"missing": "pairwise"}, "available, listwise"),
        ({"seed": -1}, "“Seed” is a whole number from 0"),
        ({"drop": ["N1", "N2", "N3", "N4", "N5"]}, "No items"),
    ],
)
def test_bad_choices_are_refused_by_name(scores, arguments, words):
    with pytest.raises(core.InputError, match=words):
        core.analyze(scores, **arguments)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_tiny_ragged_data_always_give_a_whole_report(seed):
    rng = np.random.default_rng(seed)
    n, k, top = rng.choice([2, 3, 6, 15, 70]), rng.integers(2, 7), rng.choice([1, 1, 4])
    noise = rng.normal(size=(n, 1)) * rng.choice([-3, 0, 1, 30], k) + rng.normal(size=(n, k)) + rng.normal(size=k)
    values = np.where(rng.random((n, k)) < rng.choice([0, 0.3]), np.nan, np.clip(noise.round(), 0, top))
    names = tuple("abcdef"[:k])
    data = core.Responses(
        name="noise", columns=names, items=names, n=int(n), scores=values, groups={"g": rng.choice(["x", "y"], n)}
    )
    choices = {
        "missing": ["available", "listwise"],
        "interval": ["robust", "model"],
        "weights": [None, None, "maximal", "loadings"],
        "correlate": [[], [], [("a", "b")]],
        "irt_model": ["2pl", "1pl"],
        **{
            name: [False, True]
            for name in ("common_calibration", "equal_loadings", "standardized_halves", "equal_halves")
        },
    }
    result = core.analyze(data, drop="a", **{name: each[rng.integers(len(each))] for name, each in choices.items()})
    extras = {
        "group": "g",
        "short_forms": core.short_forms(result, ["alpha", "omega", "irt"][seed % 3]),
    }
    report = content.Report(analysis=result, title="noise", above=0.7, **extras)
    for entry in json.loads(text.as_json(report))["coefficients"].values():
        assert entry.get("reason") or entry["low"] <= entry["high"]
    assert "nan" not in text.as_text(report).lower().split()


@pytest.mark.parametrize(("values", "told"), [(range(31), "0 to 30"), ((1, 2), "1 to 2"), ((2, 3, 4), None)])
def test_a_background_question_that_is_numbered_like_the_ratings_is_pointed_out(values, told):
    ratings = core.Graded([1.0] * 5, [[-1.5, -0.5, 0.5, 1.5]] * 5).sample(200, 1).to_frame() + 1
    frame = ratings.assign(Q6=np.resize(values, 200))
    found = [text for text in core.analyze(frame, items=list(frame), only="alpha").warnings if "runs from" in text]
    assert [text.split(",")[0] for text in found] == ([f"“Q6” runs from {told}"] if told else [])
    assert not warned(core.analyze(frame, items=list(frame), drop="Q6", only="alpha"), "runs from")
