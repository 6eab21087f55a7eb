"""Outside measures, the correlation with the baseline, the retest, and short forms by the full form."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import core
from core.validity.ordering import in_order
from tests.validation import redundant, situations
from tests.validation.validity import Case, retest_truth

ITEMS = [f"Q{number}" for number in range(1, 9)]
N = ["N1", "N2", "N3", "N4", "N5"]


def waves(n=80, occasions=2, seed=0):
    """A frame for each occasion, with an ID and an outside measure."""
    answers, outside = Case("", n, occasions=occasions).draw(np.random.default_rng(seed))
    ids = [f"p{number}" for number in range(n)]
    return [pd.DataFrame(each, columns=ITEMS).assign(id=ids, health=outside) for each in answers]


def stacked(frames, names=("pre", "post", "follow-up")):
    rows = pd.concat([frame.assign(time=name) for frame, name in zip(frames, names, strict=False)])
    return rows.sample(frac=1, random_state=0).reset_index(drop=True)


def retested(frames, **keywords):
    data = core.occasions(core.read(stacked(frames), items=ITEMS), id="id", occasion="time")
    return core.retest(core.analyze(data, only="alpha", **keywords))


def test_outside_correlations_are_pearsons_among_those_who_have_the_measure():
    frame = waves()[0].assign(health=lambda frame: frame["health"].mask(frame.index % 5 == 0))
    result = core.analyze(frame, items=ITEMS, drop=["Q7", "Q8"], reverse="Q2", weights={"Q1": 2}, only="alpha")
    found = core.against(result, "health")
    keyed = frame[ITEMS] * [2, -1, 1, 1, 1, 1, 1, 1]
    after, before = (keyed[items].sum(axis=1).corr(frame["health"]) for items in (ITEMS[:6], ITEMS))
    assert [found.r["health"].value, found.change["health"].value] == approx([after, after - before])
    assert found.to_dict()["health"]["n"] == 64


def test_another_scale_keeps_its_own_keys_and_a_matrix_gives_the_same():
    frame = core.example("bfi").to_frame().dropna().iloc[:300]
    expected = frame[N].sum(axis=1).corr(frame["E3"] + frame["E4"] - frame["E1"])
    for data in (core.read(frame), core.read(frame.cov(), matrix=300)):
        other = core.analyze(data, items=["E1", "E3", "E4"], reverse="E1", only=())
        found = core.against(core.analyze(data, items=N, only=()), {"E": other, "own": ["N1", "E3"]})
        assert found.r["E"].value == approx(expected)
        assert found.notes == ("“own” and the scale have 1 item in common, which inflates r.",)
    assert found.r["E"].se == approx((1 - expected**2) / np.sqrt(299))


def figures(data, **options):
    result = core.analyze(data, items=ITEMS, drop=["Q7", "Q8"], only=(), **options)
    outside, likeness = core.against(result, "health"), core.with_baseline(result)
    found = [outside.r["health"], likeness.r]
    if "weights" not in options:
        found += [outside.change["health"], likeness.corrected]
    if not {"weights", "z_scores"} & set(options):
        again = core.retest(result)
        found += [*again.estimates.values(), again.change["icc_agreement"]]
    return found


@pytest.mark.parametrize("options", [{}, {"z_scores": True}, {"weights": "loadings"}, {"people_weights": "weight"}])
def test_a_persons_influence_is_what_leaving_them_out_does(options):
    """With missing answers and drop-outs, so that every path has a part in it."""
    rng = np.random.default_rng(1)
    frames = [frame.assign(weight=np.resize([1, 2.5], 2000)) for frame in waves(2000)]
    for frame in frames:
        frame[ITEMS] = frame[ITEMS].mask(rng.random((2000, 8)) < 0.05)
    data = core.occasions(core.read(frames[0], items=ITEMS), frames[1].iloc[400:], id="id")
    whole = figures(data, **options)
    for person in (3, 1500):
        without = figures(data.take(np.delete(np.arange(2000), person)), **options)
        for before, after in zip(whole, without, strict=True):
            typical = before.se / np.sqrt(2000)
            assert before.value - after.value == approx(before.influence[person], rel=0.03, abs=0.03 * typical)


def test_the_corrected_correlation_is_that_of_forms_answered_separately():
    rng = np.random.default_rng(2)
    trait = rng.standard_normal((40_000, 1))
    once, again = (0.6 * trait + 0.8 * rng.standard_normal((40_000, 8)) for _ in range(2))
    data = situations.responses(once)
    for baseline, revision in ((slice(8), {"drop": ITEMS[3:]}), (slice(6), {"drop": "Q1", "add": ["Q7", "Q8"]})):
        result = core.analyze(data, items=ITEMS[baseline], only=(), **revision)
        separately = np.corrcoef(once[:, baseline].sum(axis=1), again[:, data.positions(result.items)].sum(axis=1))
        found = core.with_baseline(result)
        assert found.corrected.value == approx(separately[0, 1], abs=0.006)
        assert found.r.value > separately[0, 1] + 0.1


def test_raters_give_the_iccs_of_psych():
    """The example of psych::ICC: six targets and four judges, with ICC2 = .2897638 and ICC3 = .7148407."""
    marks = np.array([[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7]])
    frame = pd.DataFrame({"who": np.repeat(list("abcdef"), 4), "judge": list("WXYZ") * 6, "mark": marks.ravel()})
    data = core.occasions(
        core.read(frame.assign(twin=frame["mark"]), items=["mark", "twin"]), id="who", occasion="judge"
    )
    found = core.retest(core.analyze(data, items="mark", only=()))
    assert [found.icc_agreement.value, found.icc_consistency.value] == approx([0.2897638, 0.7148407], abs=1e-6)
    assert found.pairs.query("figure == 'r'")["estimate"].tolist() == approx(
        np.corrcoef(marks.T)[np.triu_indices(4, 1)]
    )


def test_rows_columns_and_two_files_give_one_retest():
    before, after = waves()
    wide = core.read(
        pd.concat([after[ITEMS].add_prefix("post_").iloc[:, ::-1], before[ITEMS].add_prefix("pre_")], axis=1)
    )
    wide = core.occasions(replace(wide, occasions={column: column.split("_")[0] for column in wide.columns}))
    files = core.occasions(core.read(before, items=ITEMS), after.iloc[::-1].rename(columns=str.lower), id="id")
    expected = retested([before, after], reverse="Q2", drop="Q8")
    for data, prefix in ((files, ""), (wide, "pre_"), (wide, "post_")):
        items = [prefix + item for item in ITEMS]
        found = core.retest(core.analyze(data, items=items, reverse=items[1], drop=items[7], only="alpha"))
        assert found.agreement.to_numpy() == approx(expected.agreement.to_numpy())
        assert found.by_occasion["estimate"].tolist() == approx(expected.by_occasion["estimate"].tolist())
    sums = np.array([frame[ITEMS[:7]].sum(axis=1) - 2 * frame["Q2"] for frame in (before, after)])
    assert [expected.r.value, expected.shift.value] == approx([retest_truth(sums)[key] for key in ("r", "shift")])
    assert "several occasions" in core.retest(core.analyze(wide, items=wide.columns, only=())).r.reason


def test_those_who_left_still_count_and_are_named():
    before, after = waves(6000)
    truth = retest_truth(np.array([frame[ITEMS].sum(axis=1) for frame in (before, after)]))
    stayed = after[before[ITEMS].sum(axis=1) < 20]
    found, completers = retested([before, stayed]), retested([before, stayed], missing="listwise")
    assert found.icc_agreement.value == approx(truth["icc_agreement"], abs=0.02)
    assert completers.icc_agreement.value < truth["icc_agreement"] - 0.1
    assert [notice.code for notice in found.notices] == ["selective_dropout"] and "higher" in found.notices[0].text
    assert found.n == completers.n == len(stayed)


def test_ids_are_matched_and_every_exception_is_told():
    before, after = waves(12)
    before["id"] = ["007", "ab", "x", "x", "", *"cdefghi"]
    after["id"] = ["7", "AB", "x", "new", "", *"cdefghi"]
    data = core.occasions(core.read(before, items=ITEMS), after, id="id")
    assert data.waves["2"].rows.tolist() == [0, 1, -1, -1, -1, *range(5, 12)]
    assert [sentence[:16] for sentence in data.matching] == ["9 people matched", "For 2 of them th", "1 ID stands more"]
    assert core.retest(core.analyze(data, only="alpha")).analyses["2"].n == 12


def test_people_set_aside_take_their_later_answers_with_them():
    before, after = waves()
    data = core.occasions(core.read(stacked([before, after]), items=ITEMS), id="id", occasion="time")
    held = core.set_aside(data, 0.4)[1]
    theirs = retested([frame[frame["id"].isin(held.texts("id"))] for frame in (before, after)])
    found = core.retest(core.analyze(held, only="alpha"))
    assert found.agreement.to_numpy() == approx(theirs.agreement.to_numpy())
    assert found.by_occasion["estimate"].tolist() == approx(theirs.by_occasion["estimate"].tolist())


def test_a_rule_excludes_rows_of_every_occasion_and_is_still_told():
    frames = [frame.assign(seconds=np.roll(np.arange(80), 20 * turn)) for turn, frame in enumerate(waves(occasions=3))]
    kept = core.exclude(core.read(stacked(frames), items=ITEMS), ["seconds<10", "time=follow-up"])
    result = core.analyze(core.occasions(kept, id="id", occasion="time"), only="alpha")
    expected = retested([frame[frame["seconds"] >= 10] for frame in frames[:2]])
    assert core.retest(result).agreement.to_numpy() == approx(expected.agreement.to_numpy())
    assert (result.n, core.retest(result).n, result.data.flow.counts) == (70, 60, [10, 0])


def test_a_second_file_is_scored_and_screened_as_the_first():
    marks = (waves()[0][ITEMS] > 1).astype(float).mask(np.eye(80, 8) > 0).assign(id=waves()[0]["id"])
    first = core.read(marks.assign(seconds=np.arange(80) + 50), items=ITEMS, blanks_wrong=True)
    kept = core.exclude(first, ["seconds>124"])
    for second, people in ((marks, 75), (marks.assign(seconds=np.arange(80)[::-1] + 47), 73)):
        found = core.retest(core.analyze(core.occasions(kept, second, id="id"), only=()))
        assert found.n == people
        assert found.scores.dropna().diff(axis=1)["2"].abs().max() == 0
        assert ("Only the first file was checked for “seconds>124”." in found.notes) == (second is marks)


def test_a_declared_missing_code_holds_in_a_second_file_that_alone_has_it():
    before, after = waves()
    coded, blank = (after.assign(Q1=after["Q1"].mask(after.index < 6, code)) for code in (-9, np.nan))

    def retest_with(second, **choices):
        data = core.occasions(core.read(before, items=ITEMS, **choices), second, id="id")
        return core.retest(core.analyze(data, only=()))

    assert retest_with(coded, missing_codes=[-9]).r.value == approx(retest_with(blank).r.value)
    assert "-9" in retest_with(coded).notices[0].text


@pytest.mark.parametrize(
    "names", ["2 10", "T2 T10", "Pre Post", "baseline posttest FU1 FU2", "test retest", "2024-03-01 2024-11-02"]
)
def test_occasions_fall_into_their_order(names):
    assert in_order(names.split()[::-1]) == names.split()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"id": "id"}, "each row's occasion"),
        ({"occasion": "time"}, "who each row is from"),
        ({"id": "time", "occasion": "id"}, "2 to 12 occasions"),
        ({"id": "Q1", "occasion": "time"}, "nobody can be matched"),
        ({"id": "id", "occasion": "time", "first": "pres"}, "Did you mean “pre”"),
        ({"id": "id", "second": pd.DataFrame(np.eye(9, 5), columns=list("abcde"))}, "none of the items"),
        ({}, "side by side"),
    ],
)
def test_occasions_that_cannot_be_joined_are_refused(keywords, message):
    with pytest.raises(core.InputError, match=message):
        core.occasions(core.read(stacked(waves()), items=ITEMS), **keywords)


def test_awkward_retests_give_a_reason_or_a_bare_figure():
    before, after = waves()
    same = retested([before, before])
    assert (same.icc_agreement.value, same.sem.value, same.sem.se) == (approx(1), 0, None)
    assert "does not vary" in retested([before, after.assign(**dict.fromkeys(ITEMS, 2))]).r.reason
    assert "at least 4 people" in retested([before, after.iloc[:3]]).r.reason
    assert "has no “Q8”" in retested([before, after.assign(Q8=np.nan)]).r.reason
    shortened = retested([before, after.assign(Q8=np.nan)], drop="Q8")
    assert shortened.r.se and shortened.change["r"].value is None


def test_forms_like_the_full_one_equal_enumeration_with_and_without_locks():
    frame = waves(200)[0]
    result, full = core.analyze(frame, items=ITEMS, only=()), frame[ITEMS].sum(axis=1)
    for locks, free in (({}, ITEMS), ({"keep": "Q1", "exclude": "Q8"}, ITEMS[:7])):
        found = core.short_forms(result, "full", against="health", **locks)
        for length in (2, 4):
            sets = [list(each) for each in combinations(free, length) if not locks or "Q1" in each]
            best = max(sets, key=lambda items: frame[items].sum(axis=1).corr(full))
            row, score = found.forms.loc[length], frame[best].sum(axis=1)
            assert (row["items"], row["estimate"]) == (best, approx(score.corr(full)))
            assert row["alpha"] == approx(core.analyze(frame, items=best, only="alpha").alpha.value)
            assert found.outside_of(length) == {"health": approx(score.corr(frame["health"]))}
    assert found.notes == ("Locked into every form: “Q1”.", "Locked out of every form: “Q8”.")


def test_alpha_picks_the_twins_that_the_notice_names_and_the_full_form_does_not():
    data = redundant.twins(0.6, 0.8)(400, np.random.default_rng(0))
    result = core.analyze(data, only="alpha")
    assert [notice.items for notice in result.notices if notice.code == "redundant_items"] == [("Q1", "Q2")]
    assert core.short_forms(result).forms["items"][2] == ["Q1", "Q2"]
    assert core.short_forms(result, "full").forms["items"][2] != ["Q1", "Q2"]
    for cured in ({"correlate": [("Q1", "Q2")]}, {"drop": "Q1"}):
        assert "redundant_items" not in [notice.code for notice in core.analyze(data, only=(), **cured).notices]


@pytest.mark.parametrize("name", redundant.SOUND)
def test_sound_scales_are_seldom_called_redundant(name):
    assert redundant.rates(redundant.SOUND[name], 300, 10)[redundant.LEAST_EXCESS] <= 0.1
