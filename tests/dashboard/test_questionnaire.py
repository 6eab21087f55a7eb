"""Several scales in one file: keys, making scales, scoring keys, and scored data."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import core
import dashboard
from dashboard.report import sheets
from dashboard.report.manuscript import Manuscript
from dashboard.report.of_work import report_of
from dashboard.report.scored import scored
from dashboard.state.state import State
from dashboard.views.scale_board import NEW, Board
from dashboard.work import links, questionnaire, review
from dashboard.work.extras import Scoring
from dashboard.work.places import QUESTIONNAIRE
from dashboard.work.work import Work

BFI = core.example("bfi")
KEY = ("A1", "C4", "C5", "E1", "E2", "O2", "O5")


@pytest.fixture
def work():
    return Work.start(BFI).keyed(dict.fromkeys(KEY, True), "Key")


def pools(work):
    return {history.name: history.pool for history in work.listed}


def test_a_link_with_the_key_opens_on_the_five_scales():
    link = links.read({"example": "bfi", "reverse": ",".join(KEY)})
    found = review.scale_overview(BFI, replace(link.work, cards=("alpha",)))
    assert link.place == QUESTIONNAIRE
    # psych::alpha
    assert [result.alpha.value for _, result in found] == approx([0.703, 0.727, 0.762, 0.814, 0.600], abs=5e-4)
    assert links.write(link) == f"example=bfi&reverse={','.join(KEY)}"


def test_a_key_set_in_one_scale_reaches_the_others_and_so_does_its_undoing():
    work = Work.start(BFI)
    keyed = work.with_history(work.history.keyed(("C4",), True, "C4"))
    assert [each.name for each in keyed.scales if each.scale.reverse == ("C4",)] == ["All items", "C"]
    in_c = keyed.about("C")
    undone = in_c.with_history(in_c.history.at(in_c.history.undo_target))
    assert [(each.scale.reverse, each.position) for each in undone.scales] == [((), 0)] * 6


def test_scales_that_disagree_keep_their_keys_until_the_item_is_keyed_again():
    work = Work.start(BFI)
    work = work.replacing("A", work.named("A").keyed(("A1",), True, "A1"))  # as format 1 allowed
    work = work.with_history(work.history.switched("N1", False, "N1")).about("All items")
    assert (work.disputed, work.named("A").scale.reverse, work.history.scale.reverse) == ({"A1"}, ("A1",), ())
    table = scored(BFI, work)
    np.testing.assert_array_equal(
        table["Sum of A"], table["A1 (as in A)"] + table[["A2", "A3", "A4", "A5"]].sum(axis=1, skipna=False)
    )
    assert not work.keyed({"A1": False}, "Key").disputed


def test_an_item_takes_its_key_along_and_a_total_follows_its_parts(work):
    work = questionnaire.with_total(work, BFI, ["A", "C"])
    work = questionnaire.renamed(questionnaire.moved(work, BFI, ["E1", "E3"], "E", "A"), "A", "Warmth")
    assert work.named("Warmth").scale.reverse == ("A1", "E1")
    assert work.named("E").pool == ("E2", "E4", "E5")
    total = work.named("Total").scale
    assert dict(total.subscales) == {"Warmth": work.named("Warmth").pool, "C": work.named("C").pool}
    assert (len(total.items), total.reverse) == (12, ("A1", "C4", "C5", "E1"))
    assert work.is_sound


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda work: questionnaire.renamed(work, "A", "C"), "name of its own"),
        (lambda work: questionnaire.with_scale(work, BFI, "One", ["A1"]), "at least two items"),
        (lambda work: questionnaire.moved(work, BFI, work.named("A").pool, "A", None), "without items"),
        (lambda work: questionnaire.with_total(questionnaire.moved(work, BFI, ["A1"], None, "C"), BFI, "AC"), "twice"),
    ],
)
def test_a_change_that_cannot_be_made_says_why(work, change, message):
    with pytest.raises(core.InputError, match=message):
        change(work)


def test_changes_to_the_scales_are_undone_in_turn_but_never_at_the_cost_of_a_revision():
    state = State(links.read({"example": "bfi"}))
    first = state.work
    state.edit(questionnaire.renamed(state.work, "A", "Warmth"), "renaming A")
    state.remove_scale("C")
    state.undo_edit()
    assert (list(pools(state.work)), state.last_edit) == (["Warmth", *"CENO"], "renaming A")
    state.undo_edit()
    assert state.work == first
    state.remove_scale("C")
    state.revise(state.history.switched("N1", False, "N1"))
    assert state.last_edit is None
    state.message.accept()
    assert "C" in pools(state.work)


def test_the_scored_items_add_up_to_every_scales_score(work):
    table = pd.read_csv(io.BytesIO(sheets.as_csv(scored(BFI, work))))
    for name in "ACENO":
        items = table[[f"{item} (reversed)" if item in KEY else item for item in BFI.blocks[name]]]
        np.testing.assert_array_equal(table[f"Sum of {name}"], items.sum(axis=1, skipna=False))
    assert [column.split()[0] for column in table.filter(like="(reversed)")] == list(KEY)


@pytest.mark.parametrize("kind", ["sum", "mean"])
def test_a_score_needs_only_as_many_answers_as_the_user_says(work, kind):
    table = scored(BFI, replace(work, scoring=Scoring(kind=kind, least=4)))
    items = table.filter(regex=r"^N\d")
    expected = items.mean(axis=1).where(items.count(axis=1) >= 4) * (5 if kind == "sum" else 1)
    np.testing.assert_allclose(table[f"{kind.capitalize()} of N"], expected)
    assert 0 < expected.isna().sum() < items.isna().any(axis=1).sum()


def test_a_file_of_one_scale_can_be_named_given_a_forgotten_item_and_divided():
    app = dashboard.explore(BFI.to_frame()[["N1", "N2", "N3", "N4", "N5"]].head(100), items=["N1", "N2", "N3", "N4"])
    state = app._state
    board = Board(app._page.context)
    board._drop("All items", ["", "N5"])
    board._place({("All items", "N1"), ("All items", "N2")}, NEW, copy=False)
    assert pools(state.work) == {"Scale 1": ("N1", "N2")}
    assert state.work.named("All items").pool == ("N1", "N2", "N3", "N4", "N5")
    state.undo_edit()
    state.edit(questionnaire.renamed(state.work, "All items", "Worry"), "renaming")
    assert "the Worry scale" in Manuscript.of(report_of(state.dataset, state.work, cards_only=True)).plain
