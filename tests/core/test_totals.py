"""A total of several subscales: known truths, influences, awkward revisions, the verdict and short forms."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import core
from core.details.distinctness import correlations
from core.models.factor import incomplete
from core.simulation.subscales import Subscales

LOADINGS = [0.8, 0.7, 0.6, 0.5]
POPULATION = Subscales([LOADINGS] * 3, [0.8, 0.7, 0.6])
PARTS = POPULATION.subscales
KEYS = ["alpha_stratified", "omega", "omega_h", "irt"]


def ratings(n=400, gaps=0.0, population=POPULATION):
    return (population.sample(n, 1, gaps).to_frame() * 1.2).round().clip(-1, 2)


def total(data, **keywords):
    return core.analyze(data, **{"subscales": PARTS, "only": KEYS} | keywords)


def values(result):
    return [estimate.value for estimate in result.coefficients.values()]


def codes(result):
    return {notice.code for notice in result.notices}


def test_the_population_gives_the_closed_forms():
    found, signal, error = POPULATION.coefficients(), sum(LOADINGS), 3 * sum(1 - each**2 for each in LOADINGS)
    general, own = (signal * 2.1) ** 2, signal**2 * (0.36 + 0.51 + 0.64)
    assert found["omega_h"] == approx(general / (general + own + error), abs=1e-6)
    assert found["omega"] == approx((general + own) / (general + own + error), abs=1e-6)
    assert found["alpha"] < found["alpha_stratified"] < POPULATION.reliability() == approx(found["omega"], abs=1e-6)


def test_the_stratified_coefficients_follow_from_the_subscales_own():
    frame = ratings()
    result = total(frame, only=["alpha", *KEYS])
    details, sums = core.subscale_details(result), pd.DataFrame({s: frame[list(PARTS[s])].sum(axis=1) for s in PARTS})
    for key, of_subscale in (("alpha_stratified", "alpha"), ("irt", "irt")):
        lost = sums.var() @ (1 - details.subscales[of_subscale]) / sums.sum(axis=1).var()
        assert result.coefficients[key].value == approx(1 - lost, abs=1e-6)
    assert details.correlations["observed"].tolist() == approx(sums.corr().to_numpy()[np.triu_indices(3, 1)])


@pytest.mark.parametrize(
    ("gaps", "keywords"),
    [
        (0.0, {"z_scores": True}),
        (0.0, {"weights": "loadings", "drop": PARTS["C"]}),
        (0.15, {"z_scores": True, "general": "bifactor", "drop": ["Q3", "Q4"]}),
        (0.15, {"weights": {"Q1": 2}, "correlate": [("Q2", "Q5")], "common_calibration": True, "drop": "Q12"}),
    ],
    ids=["z-scores", "estimated weights, two subscales", "bifactor with a pair of items", "common calibration"],
)
def test_influences_are_the_derivatives_in_peoples_weights(gaps, keywords):
    frame, push = ratings(600, gaps), np.random.default_rng(0).standard_normal(600)

    def weighted(step):
        return total(frame.assign(weight=1 + step * push), people_weights="weight", **keywords)

    up, down, result = weighted(0.05), weighted(-0.05), total(frame, **keywords)
    for key in KEYS[: 3 if "general" in keywords else 4]:  # IRT cannot fit a pair
        estimate, slope = result.coefficients[key], (up.coefficients[key].value - down.coefficients[key].value) / 0.1
        assert estimate.influence @ push == approx(slope, abs=0.02 * estimate.se), key


def test_the_observed_correlations_interval_is_fishers_for_normal_scores():
    pair = next(correlations(total(POPULATION.sample(20_000), only=()).sample, 0.95))
    assert np.arctanh(pair["observed_high"]) - np.arctanh(pair["observed"]) == approx(1.96 / 20_000**0.5, rel=0.03)


@pytest.mark.parametrize("general", ["second-order", "bifactor"])
def test_order_units_and_keys_do_not_matter(general):
    frame = ratings(gaps=0.05)
    other = (frame * 10 + 100).iloc[::-1, ::-1].assign(Q2=lambda table: -table["Q2"])
    turned = total(other, subscales=dict(reversed(PARTS.items())), reverse="Q2", general=general)
    assert values(turned) == approx(values(total(frame, general=general)), abs=1e-5)


def test_z_scores_are_the_standardised_items():
    frame = ratings() * np.arange(1, 13)
    assert values(total(frame, z_scores=True)) == approx(values(total(frame / frame.std())), abs=1e-6)


def test_people_are_handled_alike_in_stacks_of_any_size(monkeypatch):
    frame = ratings(gaps=0.2)
    whole = total(frame, only="omega").omega
    monkeypatch.setattr(incomplete, "STACK_CELLS", 50)
    assert total(frame, only="omega").omega.influence == approx(whole.influence, abs=1e-10)


def test_subscales_with_two_one_and_no_items():
    frame = ratings()
    two, one, none = (total(frame, drop=PARTS["A"][left:]) for left in (2, 1, 0))
    assert [key for key in KEYS if two.coefficients[key].value is None] == ["irt"]
    assert "“A”" in two.irt.reason
    assert [key for key in KEYS if one.coefficients[key].value is not None] == ["omega_h"]
    assert "not_identified" in codes(one)
    assert one.alpha.value > 0.7
    assert values(none) == approx(values(total(frame, subscales={name: PARTS[name] for name in "BC"})), abs=1e-6)
    assert {"empty_subscale", "two_subscales"} <= codes(none)
    for result in (two, one, none):
        assert core.subscale_details(result).correlations["observed"].notna().all()


def test_one_subscale_left_is_an_ordinary_scale():
    frame = ratings()
    result = total(frame, drop=[*PARTS["B"], *PARTS["C"]])
    plain = core.analyze(frame, items=PARTS["A"], only=["alpha", "omega", "irt"])
    assert [each for each in values(result) if each is not None] == approx(values(plain), abs=1e-6)
    assert "two subscales" in core.subscale_details(result).sentence


def test_a_model_that_is_not_identified_leaves_the_others():
    result = total(ratings(), correlate=list(combinations(PARTS["A"], 2)))
    assert [notice.code for notice in result.omega.notices] == ["not_identified"]
    assert (result.omega.value, result.omega_h.value) == (None, None)
    assert result.alpha_stratified.se
    assert result.irt.se


def test_subscales_that_nobody_answered_together_are_not_identified():
    frame = ratings(600)
    frame.loc[:299, list(PARTS["A"])] = frame.loc[300:, list(PARTS["B"])] = np.nan
    result = total(frame)
    assert [notice.code for notice in result.omega.notices] == ["not_identified"]
    assert [notice.code for notice in result.omega_h.notices] == ["not_identified"]  # two correlations, three loadings


def test_an_opposed_subscale_is_named_and_its_cure_works():
    frame = ratings(population=replace(POPULATION, general=[0.8, -0.7, 0.6]))
    (notice,) = (each for each in total(frame).notices if each.code == "opposed_subscale")
    assert notice.items == PARTS["B"]
    assert "opposed_subscale" not in codes(total(frame, reverse=notice.items))
    pair = total(frame, drop=PARTS["C"]).omega_h
    assert (pair.value, pair.notices[0].code) == (0, "on_bound")


@pytest.mark.parametrize(
    ("loading", "n", "verdict"), [(0.95, 600, "total"), (0.5, 600, "subscales"), (0.756, 150, "both")]
)
def test_the_verdict(loading, n, verdict):
    data = replace(POPULATION, general=[loading] * 3).sample(n, 1)
    assert core.subscale_details(total(data, only="omega")).verdict == verdict


def test_previews_groups_and_the_bootstrap():
    frame, keys = ratings(), KEYS[:3]
    revised = total(frame, drop="Q4")
    table = core.item_table(total(frame))
    assert [table[f"{key}_change"]["Q4"] for key in KEYS] == approx(
        [revised.change[key].value for key in KEYS], abs=1e-6
    )
    groups = core.by_group(total(frame.assign(wave=np.repeat(["a", "b"], 200)), only=keys), "wave")
    assert values(groups.analyses["a"]) == approx(values(total(frame[:200], only=keys)))
    resampled = total(frame, only=keys, drop="Q4", interval="bootstrap", resamples=100)
    assert [resampled.change[key].se for key in keys] == approx([revised.change[key].se for key in keys], rel=0.25)


def test_details_survive_having_nobody_left():
    details = core.subscale_details(total(ratings(8, gaps=0.5), missing="listwise"))
    assert details.verdict is None
    assert "at least 2 people" in details.sentence


def test_details_need_a_total():
    with pytest.raises(core.InputError, match="no subscales"):
        core.subscale_details(core.analyze(ratings(), only="alpha"))


def has_quota(items, least):
    return all(len(set(items) & set(own)) >= least for own in PARTS.values())


def test_alpha_forms_with_a_quota_equal_enumeration():
    frame = ratings()
    forms, matrix = core.short_forms(total(frame, only=()), least_per_subscale=2).forms, frame.cov()
    assert forms.index.tolist() == list(range(6, 13))
    for length in (6, 8):
        blocks = [
            matrix.loc[list(each), list(each)].to_numpy() for each in combinations(frame, length) if has_quota(each, 2)
        ]
        best = max(length / (length - 1) * (1 - np.trace(block) / block.sum()) for block in blocks)
        assert forms["estimate"][length] == approx(best)


@pytest.mark.parametrize(("key", "least"), [("omega", 2), ("irt", 3)])
def test_a_model_keeps_the_items_that_it_needs(key, least):
    found = core.short_forms(total(ratings(), only=()), key)
    assert found.forms.index.tolist() == list(range(3 * least, 13))
    assert all(has_quota(items, least) for items in found.forms["items"])
    assert f"at least {least} items" in found.notes[0]


def test_the_stepwise_search_keeps_the_quota_and_a_lost_block_is_named():
    data = core.example("bfi")
    result = core.analyze(data, subscales=data.blocks, only=())
    assert all({item[0] for item in items} == set("ACENO") for items in core.short_forms(result).forms["items"])
    for found in (core.short_forms(result, least_per_subscale=0), core.short_forms(core.analyze(data, only=()))):
        assert found.forms["without"][3] == "A, C, E, O"
        assert "no item of" in found.notes[0]
    assert set(core.short_forms(result, exclude=data.blocks["O"]).forms["without"]) == {"O"}
