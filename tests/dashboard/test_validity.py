"""Outside measures and the retest on the screen, in the verdict, and in every way out."""

import json
from dataclasses import replace
from urllib.parse import parse_qsl

import numpy as np
import pytest
from pytest import approx

import core
from core.validity.checks import checks_of
from core.validity.outside import measures_of
from dashboard.cli import main
from dashboard.report import manuscript
from dashboard.report.of_work import report_of
from dashboard.report.script import script
from dashboard.state.state import State
from dashboard.views.items import _previews
from dashboard.words import verdict
from dashboard.work import links, questionnaire, saving
from dashboard.work.outside import with_retest
from dashboard.work.retest import Retest
from dashboard.work.second_file import SecondFile
from tests.core.test_validity import ITEMS, stacked, waves
from tests.validation import situations


def csv(frame):
    return frame.to_csv(index=False).encode()


def narrowed():
    """Q1 and Q2 load little, but carry what the outside measure Q9 has."""
    loadings = [[0.1, 0.1] + [0.7] * 6 + [-0.2], [0.7, 0.7] + [0] * 6 + [-0.7]]
    data = situations.responses(situations.normal(loadings, 500, np.random.default_rng(0)))
    return core.analyze(data, items=ITEMS, drop=["Q1", "Q2"], only=["alpha", "omega"])


def test_the_verdict_says_when_reliability_rose_and_a_negative_correlation_weakened():
    result = narrowed()
    checks = checks_of(result, measures_of(result, "Q9"))
    assert checks[0].found.change.value > 0.1
    lead = verdict.conclusion(result, 0.95, checks=checks)[0]
    assert "raised α and ω by more than chance. Although reliability rose, it weakened the correlation with Q9" in lead
    back = core.analyze(result.data, items=ITEMS[2:], add=["Q1", "Q2"], only="alpha")
    said = verdict.conclusion(back, 0.95, checks=checks_of(back, measures_of(back, "Q9")))
    assert "weakened" not in said[0] and said[1].startswith("It strengthened the correlation with Q9")


def test_l4_alone_never_leads_the_verdict():
    neutral = core.analyze(narrowed().data, items=ITEMS, drop="Q1", only=["alpha", "l4"])
    gain = narrowed().change["alpha"]
    nothing = replace(gain, value=0.0, _limits=lambda _: (-0.01, 0.01))
    vars(neutral)["change"] = {"alpha": nothing, "l4": gain}
    said = verdict.conclusion(neutral, 0.95)
    assert said[0] == "Dropping Q1 changed α by no more than chance." and said[1].startswith("Only L4 rose")
    vars(neutral)["change"] = {"alpha": gain, "l4": gain}
    assert verdict.verdict(neutral, 0.95) == "Dropping Q1 raised α and L4 by more than chance."


def test_a_preview_is_the_toggles_change_and_is_bold_when_the_verdict_would_be(state, upload, switch):
    upload("study.csv", csv(stacked(waves(120))))
    state.choose(id="id", occasion="time", against=("health",))
    for place, key in enumerate(("against:health", "retest")):
        state.previewed = key
        preview = state.effects["Q8"][key]
        switch("Q8")
        change = state.results.checks[place].found.change
        assert (preview.value, *preview.after_selection()) == approx((change.value, *change.after_selection()))
        switch("Q8", on=True)
    borderline = replace(change, value=0.011, choices=8, _limits=lambda _: (0.001, 0.021))
    bold = [_previews({"Q": borderline}, 0.95, *how)["Q"].is_real for how in ((False, 1), (True, 1), (False, -1))]
    assert bold == [False, True, True]


def test_another_scale_is_followed_through_links_and_revisions():
    state = State(links.read({"example": "bfi", "cards": "alpha"}))
    state.change(state.work.about("N"))
    state.open("revise", "compare")
    state.choose(against=("E", "age", "N"))
    assert [check.measure for check in state.results.checks] == ["E", "age"]
    before = state.results.checks[0].found.estimate.value
    state.change(state.work.keyed({"E1": True, "E2": True}, "Key"))
    assert before > -0.1 > -0.2 > state.results.checks[0].found.estimate.value
    assert links.read(dict(parse_qsl(links.write(state.link).lstrip("?")))).work.against == state.work.against
    followed = state.results.checks[0].found.estimate.value
    state.change(questionnaire.renamed(state.work, "E", "age"))
    assert [check.measure for check in state.results.checks] == ["age (scale)", "age"]
    assert state.results.checks[0].found.estimate.value == followed
    with pytest.raises(core.InputError, match="no column “agee”"):
        state.choose(against=("agee",))


@pytest.mark.parametrize("layout", ["rows", "files"])
def test_every_way_out_agrees_with_the_cards(layout, state, upload, switch, tmp_path, monkeypatch, capsys):
    before, after = waves()
    monkeypatch.chdir(tmp_path)
    (tmp_path / "first.csv").write_bytes(csv(stacked([before, after]) if layout == "rows" else before))
    (tmp_path / "second.csv").write_bytes(csv(after))
    upload("first.csv", (tmp_path / "first.csv").read_bytes())
    second = SecondFile.of("second.csv", csv(after))
    chosen = Retest(id="id", occasion="time") if layout == "rows" else Retest(id="id", second_file=second)
    state.change(with_retest(state.work, state.everyone, chosen))
    state.choose(against=("health",), cards=("alpha",))
    switch("Q8")
    outside, retest = (check.found.estimate.value for check in state.results.checks)

    saved = saving.load(saving.save(state.work, state.dataset), "work")
    report = report_of(saved.dataset, saved.work)
    flags = ["--occasion", "time"] if layout == "rows" else ["--second-file", "second.csv"]
    main(["report", "first.csv", "--drop", "Q8", "--against", "health", "--id", "id", "--format", "json", *flags])
    for found in (report.to_dict(), json.loads(capsys.readouterr().out)):
        assert found["against"]["health"]["r"]["estimate"] == approx(outside)
        assert (found["retest"]["icc_agreement"]["estimate"], found["n"]) == (approx(retest), 80)
        assert "repeated_people" not in [notice["code"] for notice in found["notices"]]
    exec(script(report), {})
    printed, written = capsys.readouterr().out, manuscript.as_markdown(manuscript.Manuscript.of(report))
    for value in (outside, retest):
        assert f"{value:.4f}" in printed and report.number(value) in written
    assert saving.load(saving.save(state.work, state.dataset, with_data=False), "work").work.retest.second_file is None


def test_two_rows_a_person_prompt_a_retest_and_ten_a_diary():
    frames = waves(occasions=10)
    cures = [
        next(each.cure for each in core.read(stacked(some, names)).notices if each.code == "repeated_people")
        for some, names in ((frames[:2], ("pre", "post")), (frames, range(10)))
    ]
    assert [cure.values for cure in cures] == [{"id": "id", "occasion": "time"}, {"cluster": "id"}]


def test_side_by_side_an_item_has_one_direction_and_one_retest(state, upload):
    before, after = (frame[ITEMS] for frame in waves())
    upload("wide.csv", csv(before.add_suffix("_pre").join(after.add_suffix("_post"))))
    state.change(state.work.keyed({"Q1_pre": True}, "Reverse"))
    state.choose(side_by_side=True, cards=("alpha",))
    assert set(state.work.keys.reverse) == {"Q1_pre", "Q1_post"}
    state.change(state.work.keyed({"Q1_post": False, "Q2_post": True}, "Reverse"))
    assert set(state.work.keys.reverse) == {"Q2_pre", "Q2_post"}
    written = manuscript.as_markdown(manuscript.Manuscript.of(report_of(state.dataset, state.work)))
    assert written.count("Test–retest agreement") == 1
