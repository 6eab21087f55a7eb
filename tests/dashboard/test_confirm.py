"""The Confirm page, and what the write-up and the script say of it."""

from types import SimpleNamespace

import pytest

import core
from dashboard.report.manuscript import Manuscript, as_markdown
from dashboard.report.of_work import report_of
from dashboard.report.r_script import as_r
from dashboard.report.script import script
from dashboard.views.base import Context
from dashboard.views.confirm import Confirm
from dashboard.words.numbers import apa, number
from dashboard.work import confirming, questionnaire, saving
from tests.dashboard.test_structure import text

pytestmark = pytest.mark.slow
TRAITS = {name: [f"{name}{number}" for number in range(1, 6)] for name in "AC"}
KEYS = ["A1", "C4", "C5"]
ANSWERS = core.example("bfi").to_frame()[TRAITS["A"] + TRAITS["C"]].astype("Int64")
FIRST, SECOND = ANSWERS.iloc[:500], ANSWERS.iloc[500:800]


@pytest.fixture
def view(state, loader, upload):
    upload("first.csv", FIRST.to_csv(index=False))
    state.change(state.work.keyed(dict.fromkeys(KEYS, True), "Keys").about("A", alone=False))
    state.open("revise", "confirm")
    shown = Confirm(Context(state, loader, SimpleNamespace()))
    shown.set_shown(True)
    return shown


def cfi_of(people, drop=()):
    total = core.analyze(people, subscales=TRAITS, reverse=KEYS, drop=drop, only="omega")
    return core.subscale_details(total).fit["cfi"].iloc[0]


def written(state):
    return as_markdown(Manuscript.of(report_of(state.dataset, state.work)))


def test_the_scales_fit_needs_no_total(view, state):
    assert number(cfi_of(FIRST)) in text(view)
    assert "CFI" not in written(state)


def test_the_held_out_fit_is_on_the_page_in_the_write_up_and_in_the_script(view, state, capsys):
    view._set_aside()
    cfi = cfi_of(state.held_out)
    assert number(cfi) not in text(view)
    state.change(confirming.looking(state.work))
    assert number(cfi) in text(view)
    assert f"CFI = {apa(cfi, state.work.write_up.decimals)}" in written(state)
    assert "Loadings of the Confirmatory Factor Model in the Held-Out Sample" in written(state)
    code = script(report_of(state.dataset, state.work)).replace("'first.csv'", "FIRST")
    exec(code, {"FIRST": FIRST})
    assert f"{cfi:.4f}".rstrip("0") in capsys.readouterr().out


def test_revising_another_scale_takes_another_look_and_renaming_none(view, state, switch):
    view._set_aside()
    state.change(confirming.looking(confirming.looking(state.work)))
    state.change(questionnaire.renamed(state.work, "C", "Order"))
    assert (len(state.work.looks), confirming.is_tested(state.work)) == (1, True)
    state.change(state.work.about("Order", alone=False))
    switch("C3")
    state.change(state.work.about("A", alone=False))
    assert "correlated factors, on the held-out people" not in text(view)
    assert "held-out sample" not in written(state)
    state.change(confirming.looking(state.work))
    assert len(state.work.looks) == 2
    assert number(cfi_of(state.held_out, "C3")) in text(view)


def test_a_second_sample_is_tested_kept_and_told_when_it_shaped_the_scales(view, state, switch):
    view._open_second_sample("second.csv", SECOND.rename(columns=str.lower).to_csv(index=False).encode())
    assert number(cfi_of(SECOND)) in text(view)
    assert "not fully independent" not in text(view) + written(state)
    switch("A1")
    assert number(cfi_of(SECOND, "A1")) in text(view)
    assert all("not fully independent" in each for each in (text(view), written(state)))
    for with_data in (True, False):
        again = saving.load(saving.save(state.work, state.dataset, with_data), "work")
        assert bool(again.work.second_sample.file) == with_data


def test_rules_on_people_reach_the_second_sample_where_they_can(view, state, upload, tmp_path, monkeypatch, capsys):
    first = FIRST.assign(seconds=range(100, 600), consent="yes")
    second = SECOND.assign(seconds=range(50, 350))
    upload("first.csv", first.to_csv(index=False))
    state.change(state.work.keyed(dict.fromkeys(KEYS, True), "Keys"))
    state.choose(exclude=("seconds<120", "consent!=yes"))
    state.open("revise", "confirm")
    view._open_second_sample("second.csv", second.to_csv(index=False).encode())
    cfi = cfi_of(SECOND.iloc[70:])
    assert number(cfi) in text(view)
    for said in (text(view), written(state)):
        assert all(part in said for part in ("left out 70 of", "1 rule for exclusion could not be applied"))
    monkeypatch.chdir(tmp_path)
    for name, frame in (("first.csv", first), ("second.csv", second)):
        frame.to_csv(name, index=False)
    exec(script(report_of(state.dataset, state.work)), {})
    assert f"{cfi:.4f}".rstrip("0") in capsys.readouterr().out


def test_a_second_sample_of_the_short_form_alone_has_no_change_and_needs_no_clusters(view, state, upload, switch):
    upload("one.csv", FIRST[TRAITS["C"]].assign(school=[f"s{row % 40}" for row in range(500)]).to_csv(index=False))
    state.choose(cluster="school")
    switch("C5")
    view._open_second_sample("short.csv", SECOND[TRAITS["C"][:4]].to_csv(index=False).encode())
    for said in (text(view), written(state)):
        assert all(part in said for part in ("change was not tested", "no usable values of “school”", "CFI"))
    assert "In that sample the revision" not in written(state)


def test_a_second_sample_without_an_item_is_refused(view, state):
    with pytest.raises(core.InputError, match="lack “C2”"):
        view._open_second_sample("second.csv", SECOND.drop(columns="C2").to_csv(index=False).encode())
    assert state.work.second_sample.file is None


def test_scales_that_share_an_item_are_fitted_one_by_one(view, state):
    state.change(questionnaire.with_scale(state.work, state.data, "Mixed", ["A2", "A3", "C1", "C2"]))
    assert "The scale as one factor" in text(view)
    assert "in two scales" in text(view)


@pytest.mark.parametrize("left", [3, 2, 1, 0])
def test_a_scale_too_short_to_test_is_shown_written_up_and_scripted(view, state, upload, switch, left):
    upload("short.csv", FIRST[TRAITS["C"]].to_csv(index=False))
    switch(*TRAITS["C"][left:])
    view._set_aside()
    state.change(confirming.looking(state.work))
    assert view.task.status == "idle"
    assert ("cannot be tested" if left == 3 else "cannot be given") in text(view)
    assert "CFI" not in written(state)
    assert as_r(report_of(state.dataset, state.work)).endswith("analyses()\n")
