import pytest
from pytest import approx

import core
from dashboard.work import codebooks
from dashboard.work.confirming import looking
from dashboard.work.work import Holdout

LABELS = "a,b,c\n" + "meh,fine,grand\nfine,fine,grand\ngrand,grand,fine\nmeh,meh,meh\n" * 6


def test_the_screen_shows_what_analyze_gives(state, switch):
    switch("quad", "payflow")
    expected = core.analyze(
        core.example("mathexam"), drop=["quad", "payflow"], only=list(state.results.analysis.coefficients)
    )
    assert state.results.analysis.to_dict() == expected.to_dict()


def test_a_preview_is_what_the_toggle_gives(state, switch):
    switch("quad")
    before, preview = state.results.analysis, state.effects["hesse"]
    switch("hesse")
    afresh = core.analyze(state.data, drop=["quad", "hesse"])
    assert set(preview) == {"alpha", "omega", "l4", "irt"}
    for key, effect in preview.items():
        assert state.results.analysis.coefficients[key].to_dict() == afresh.coefficients[key].to_dict()
        change = afresh.coefficients[key].value - before.coefficients[key].value
        assert effect.value == (approx(change, abs=1e-14) if key == "alpha" else change)  # α adds up in another order


@pytest.mark.slow
def test_too_few_items_give_reasons_and_switching_back_recovers(state, switch):
    pool, before = state.history.pool, state.results.analysis.to_dict()
    switch(*pool[2:])
    assert [each.value is None for each in state.results.analysis.coefficients.values()] == [False, True, False, True]
    switch(*pool[:2])
    assert "Switch more on" in state.results.analysis.alpha.reason
    switch(*pool, on=True)
    assert state.results.analysis.to_dict() == before


def test_undo_redo_and_a_branch_lose_no_step(state, switch):
    switch("quad", "deriv")
    state.revise(state.history.at(state.history.undo_target))
    assert "deriv" in state.history.scale.items
    assert state.history.redo_target == 2
    switch("hesse")
    assert [(step.action, step.parent) for step in state.history.steps[1:]] == [
        ("Drop quad", 0),
        ("Drop deriv", 1),
        ("Drop hesse", 1),
    ]


def test_a_pinned_baseline_allows_additions_and_removals_at_once(state, switch):
    switch("quad")
    state.revise(state.history.pinning(1))
    switch("quad", on=True)
    switch("hesse")
    expected = core.analyze(state.data, items=state.history.baseline.items, add="quad", drop="hesse")
    assert state.results.analysis.change["omega"].to_dict() == expected.change["omega"].to_dict()


def test_a_reversal_applies_to_the_baseline_too(state):
    state.revise(state.history.keyed(("quad",), True, "quad"))
    assert state.results.analysis.baseline is None
    assert state.results.analysis.alpha.value == core.analyze(state.data, reverse="quad").alpha.value


def test_the_bootstrap_replaces_the_robust_intervals(state):
    state.set_options(interval="bootstrap", resamples=50)
    assert "bootstrap" in state.results.analysis.alpha.method


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02" * 99, b"PK\x03\x04 broken"])
def test_a_failed_load_keeps_the_data_and_the_work(state, switch, upload, content):
    switch("quad")
    work, results = state.work, state.results
    upload("bad.csv", content)
    assert state.message.is_error
    assert (state.work, state.results) == (work, results)


def test_a_file_that_needs_a_choice_waits_beside_the_old_data(state, loader, upload):
    upload("labels.csv", LABELS)
    assert (state.tab, state.dataset.source.name) == ("data", "mathexam")
    loader.reread(orders=[["meh", "fine", "grand"]])
    assert loader.pending is None
    assert state.data.scores[0].tolist() == [1, 2, 3]


def test_other_data_leave_a_way_back_to_unsaved_work(state, switch, loader):
    switch("quad")
    work = state.work
    loader.open_example("lsat7")
    state.message.accept()
    assert (state.work, state.is_unsaved, state.results.analysis.n) == (work, True, 729)


def test_a_new_reading_of_the_same_file_keeps_the_history(state, switch, loader, upload, neuroticism):
    upload("scores.csv", neuroticism.fillna(-99).to_csv(index=False))
    switch("N5")
    loader.reread(missing_codes=[-99])
    assert state.results.analysis.alpha.value == approx(core.analyze(neuroticism, drop="N5").alpha.value)


def test_keys_and_steps_outlast_a_change_of_columns_and_a_wrong_header(state, switch, loader, upload, neuroticism):
    upload("scores.csv", neuroticism.head(200).to_csv(index=False))
    state.revise(state.history.keyed(("N2",), True, "N2"))
    switch("N5")
    state.change(codebooks.with_role(state.work, state.dataset.responses, ["N4"], "variable"))
    assert (state.history.scale.items, state.history.scale.reverse) == (("N1", "N2", "N3"), ("N2",))
    loader.reread(header_rows=0, skip_rows=1, items=None)
    assert "comes back" in state.message.text
    loader.reread(header_rows=None, skip_rows=None)
    assert (state.history.scale.items, state.history.scale.reverse) == (("N1", "N2", "N3"), ("N2",))


def test_a_new_reading_shows_no_held_out_result_without_another_look(state, switch, loader, upload, neuroticism):
    upload("scores.csv", neuroticism.head(200).to_csv(index=False))
    state.set(holdout=Holdout(0.3, 1, late=False))
    switch("N5")
    state.change(looking(state.work))
    loader.reread(missing_codes=[6])
    assert (state.work.confirmation, len(looking(state.work).looks)) == (None, 2)


def test_held_out_people_are_unseen_and_each_new_look_counts(state, switch):
    state.set(holdout=Holdout(0.3, 1, late=False))
    assert (state.results.analysis.n, state.held_out.n) == (510, 219)
    switch("quad")
    state.change(looking(looking(state.work)))
    switch("deriv")
    assert state.work.confirmation is None
    state.change(looking(state.work))
    state.set(holdout=None)
    assert (len(state.work.looks), state.results.analysis.n) == (2, 729)


def test_a_refused_change_leaves_all_as_it_was(state):
    work = state.work
    state.attempt(lambda: state.set(holdout=Holdout(0.999, 1, late=False)))
    assert "at least 20" in state.message.text
    assert state.work == work


def test_each_scale_keeps_its_own_history(state, loader, switch):
    loader.open_example("bfi")
    assert [history.name for history in state.work.scales] == ["All items", "A", "C", "E", "N", "O"]
    state.set(active=1)
    switch("A1")
    state.set(active=2)
    assert state.settled()().items == ("C1", "C2", "C3", "C4", "C5")
    state.set(active=1)
    state.remove_scale(state.history.name)
    state.message.accept()
    assert state.settled()().items == ("A2", "A3", "A4", "A5")
