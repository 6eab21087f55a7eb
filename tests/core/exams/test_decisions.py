"""Pass marks, bands and the length needed, against enumeration, simulated sittings and leaving people out."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest

import core
from core.exams.agreement import FIGURES, agreement
from core.exams.distribution import ONE_TRAIT
from core.exams.sums import SumModel, common_step
from core.models.irt.graded import ItemCurves
from tests.validation.exams import Exam, responses

CURVES = ItemCurves(
    np.array([1.2, 0.8, -0.6, 2.0]),
    (np.array([0.3]), np.array([1.0, -0.5]), np.array([0.2]), np.array([1.5, 0.0, -2.0])),
    (np.array([0.0, 1]), np.array([0, 0.5, 2]), np.array([1.0, 2]), np.array([0.0, 1, 2, 3])),
)
MODEL = SumModel(CURVES, np.array([1, 2, 1, 0.25]), constant=1.0)


def analysed(data, **keywords):
    return core.analyze(data, only="alpha", **keywords)


def values(result, cut, **keywords):
    return {key: each.value for key, each in core.pass_decisions(result, cut, **keywords).figures.items()}


@pytest.fixture(scope="module")
def maths():
    return core.example("mathexam").to_frame().head(300)


@pytest.mark.parametrize("weights", [(1, 2, 1, 0.25), (1, -1, 0, 1 / 3), (1, 2**0.5, 0.7, np.pi)])
def test_the_recursion_agrees_with_listing_every_pattern(weights):
    model, trait, mark = replace(MODEL, weights=np.array(weights)), np.array([-1.0, 0.4]), 2.1
    passing = np.split(CURVES.passing(trait), [1, 3, 4])
    chances = [np.vstack([[1, 1], each]) - np.vstack([each, [0, 0]]) for each in passing]
    expected = np.zeros(2)
    for pattern in product(*(range(len(levels)) for levels in CURVES.levels)):
        if 1 + np.dot(weights, [levels[at] for levels, at in zip(CURVES.levels, pattern, strict=True)]) >= mark:
            expected += np.prod([each[at] for each, at in zip(chances, pattern, strict=True)], axis=0)
    assert model.reaching(mark, trait)[0] == pytest.approx(expected, abs=1e-12)
    assert model.distribution(trait)[model.scores >= mark].sum(axis=0) == pytest.approx(expected, abs=1e-12)


def test_steps():
    assert [common_step(each, 20) for each in ([1, 2], [2, 3, 0.5], [0.33, 0.67])] == pytest.approx([1, 0.5, 0.01])
    assert common_step([1, 2**0.5], 20) is None


@pytest.mark.parametrize("mark", [3.1, 5.0, 8.75])  # the true score turns back, and crosses the first twice
def test_the_gradients_agree_with_small_differences(mark):
    direction = np.random.default_rng(0).normal(size=11)
    up, down = (
        agreement(replace(MODEL, curves=CURVES.at(CURVES.parameters + size * direction)), mark)
        for size in (1e-5, -1e-5)
    )
    for key, found in agreement(MODEL, mark).items():
        assert found.gradient @ direction == pytest.approx((up[key].value - down[key].value) / 2e-5, abs=1e-6), key


@pytest.mark.parametrize(("exam", "mark"), [(Exam(12), 7), (Exam(6, (-1, 0, 1), point=0.5), 3.5)])
def test_one_sitting_predicts_what_two_sittings_show(exam, mark):
    rng = np.random.default_rng(2)
    data = responses(exam.sit(rng.standard_normal(40_000), rng), exam.point * len(exam.thresholds))
    assert values(analysed(data), mark) == pytest.approx(exam.double_sittings(mark, 200_000), abs=0.007)


def test_a_total_is_said_to_be_more_consistent_than_one_trait_shows():
    rng, exam = np.random.default_rng(4), Exam(8)
    traits = np.sqrt(0.5) * (rng.standard_normal(20_000) + rng.standard_normal((2, 20_000)))
    first, second = (np.hstack([exam.sit(trait, rng) for trait in traits]) for _ in range(2))
    data = responses(first)
    found = core.pass_decisions(analysed(data, subscales={"A": data.items[:8], "B": data.items[8:]}), 8)
    assert (
        0 < np.mean((first.sum(axis=1) >= 8) == (second.sum(axis=1) >= 8)) - found.figures["consistency"].value < 0.04
    )
    assert ONE_TRAIT in found.notes


def test_a_persons_influence_is_what_leaving_them_out_does(maths):
    whole, less = (core.pass_decisions(analysed(each), 7).figures for each in (maths, maths.drop(index=5)))
    for key, estimate in whole.items():
        assert estimate.influence[5] == pytest.approx(estimate.value - less[key].value, rel=0.1, abs=1e-5), key


def test_order_rescaling_reversal_and_a_free_point_change_nothing(maths):
    expected, first = pytest.approx(values(analysed(maths), 7), abs=1e-5), maths.columns[0]
    assert values(analysed(maths.iloc[:, ::-1]), 7) == expected
    assert values(analysed(maths, weights=[0.1] * 13), 0.7) == expected
    assert values(analysed(maths.assign(**{first: 1 - maths[first]}), reverse=first), 7) == expected
    assert values(analysed(maths.assign(free=1), items=[*maths, "free"]), 8) == expected
    assert values(analysed(maths), 7 / 13, cut_is_share=True) == expected


def test_a_weight_counts_a_person_twice_and_clusters_undo_copies(maths):
    doubled = pd.concat([maths, maths.head(100)])
    weighted = analysed(maths.assign(w=[2] * 100 + [1] * 200), items=list(maths), people_weights="w")
    assert values(weighted, 7) == pytest.approx(values(analysed(doubled), 7), abs=1e-5)
    copies = pd.concat([maths.assign(who=[f"p{row}" for row in range(300)])] * 2).assign(row=range(600))
    clustered = core.pass_decisions(analysed(copies, items=list(maths), cluster="who"), 7).figures
    for key, estimate in core.pass_decisions(analysed(maths), 7).figures.items():
        assert clustered[key].se == pytest.approx(estimate.se, rel=0.01)


@pytest.mark.parametrize("is_share", [False, True])
def test_a_revision_keeps_a_score_or_moves_a_share(maths, is_share):
    kept = maths.iloc[:, 3:]
    found = core.pass_decisions(
        analysed(maths, drop=maths.columns[:3]), 0.5 if is_share else 6.5, cut_is_share=is_share
    )
    mark = 5 if is_share else 6.5
    before, after = maths.sum(axis=1) >= 6.5, kept.sum(axis=1) >= mark
    assert (found.mark, found.highest) == (mark, 10)
    assert (found.people["now_pass"], found.people["now_fail"]) == ((after & ~before).sum(), (before & ~after).sum())
    change = values(analysed(kept), mark)["consistency"] - values(analysed(maths), 6.5)["consistency"]
    assert found.change["consistency"].value == pytest.approx(change, abs=1e-5)
    assert 0 < found.change["consistency"].se < found.figures["consistency"].se


@pytest.mark.parametrize(
    ("cut", "is_share", "words"), [(14, False, "0 to 13"), (0, False, "everyone"), (60, True, "100%")]
)
def test_a_mark_out_of_range_is_refused(maths, cut, is_share, words):
    with pytest.raises(core.InputError, match=words):
        core.pass_decisions(analysed(maths), cut, cut_is_share=is_share)


def test_without_an_irt_fit_the_figures_have_a_reason(maths):
    continuous = analysed(core.Congeneric([0.6] * 4).sample(200, 1))
    for result, words in (
        (continuous, "continuous items"),
        (analysed(core.example("raykov2004_cov")), "matrix"),
        (analysed(maths, z_scores=True), "standardised"),
    ):
        found = core.pass_decisions(result, 1)
        assert all(words in found.to_dict()[key]["reason"] for key in FIGURES)
    sums, bands = continuous.data.scores.sum(axis=1), core.score_bands(continuous)
    assert core.pass_decisions(continuous, 1).figures["pass_share"].value == pytest.approx(np.mean(sums >= 1))
    sem = sums.std(ddof=1) * np.sqrt(1 - continuous.alpha.value)
    assert (bands["high"] - bands["low"]).median() == pytest.approx(2 * 1.959964 * sem)


def test_bands_hold_the_true_scores_of_the_weak_and_the_able():
    rng, exam = np.random.default_rng(3), Exam(20)
    trait = rng.standard_normal(40_000)
    result = analysed(responses(exam.sit(trait, rng)))
    bands, true = core.score_bands(result), exam.true_scores(trait).sum(axis=1)
    held = (bands["low"] <= true) & (true <= bands["high"])
    assert held.groupby(pd.qcut(trait, 5), observed=True).mean().between(0.94, 0.96).all()
    assert core.pass_decisions(result, 10).people["too_near"] == ((bands["low"] < 10) & (bands["high"] >= 10)).sum()
    assert core.score_bands(result, kind="mean")["low"].to_numpy() == pytest.approx(bands["low"].to_numpy() / 20)


def test_the_distribution_counts_sums_and_its_sem_averages_to_the_irt_reliability(neuroticism):
    result = core.analyze(neuroticism, only="irt")
    found, sums = core.score_distribution(result), neuroticism.dropna().sum(axis=1)
    assert found.scores["count"].to_dict() == sums.value_counts().to_dict()
    summary = found.summary.loc[0, ["lowest", "highest", "floor", "ceiling"]].tolist()
    assert summary == pytest.approx([5, 30, np.mean(sums == 5), np.mean(sums == 30)])
    scores, shares = found.scores.index.to_numpy(), found.scores["expected"].to_numpy()
    variance = shares @ (scores - shares @ scores) ** 2
    assert 1 - shares @ found.scores["sem"].fillna(0) ** 2 / variance == pytest.approx(result.irt.value, abs=0.02)
    assert f"{len(neuroticism) - len(sums)} people" in " ".join(found.notes)


def test_the_length_needed_is_the_first_that_reaches_the_target(maths):
    result = analysed(maths)
    needed, (low, high) = core.items_needed(result, 0.9).needed.loc["alpha"], result.alpha.confidence_interval()
    for name, reliability in (("length", result.alpha.value), ("fewest", high), ("most", low)):
        assert core.spearman_brown(reliability, (needed[name] - 1) / 13) < 0.9
        assert core.spearman_brown(reliability, needed[name] / 13) >= 0.9
    vague = analysed(core.Congeneric([0.3] * 3).sample(30, 1))
    assert vague.alpha.confidence_interval().low < 0 < vague.alpha.value
    assert core.items_needed(vague).to_dict()["needed"][0]["most"] is None
