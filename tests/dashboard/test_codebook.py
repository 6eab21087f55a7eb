"""The codebook in the work, on the command line and in the scored data."""

import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import core
import dashboard
from dashboard.cli import main
from dashboard.report import sheets
from dashboard.report.scored import scored
from dashboard.ui.browser import Browser
from dashboard.views.base import Context
from dashboard.views.columns import PAGE_ROWS, Columns
from dashboard.views.cures import apply_cure
from dashboard.work import codebooks, links, questionnaire, saving
from dashboard.work.extras import Scoring
from dashboard.work.work import Work
from tests.dashboard import by_hand

BFI = core.example("bfi")
ITEMS = [f"Q{number}" for number in range(1, 13)]
KEY = "column,scale\n" + "".join(f"{item},{'Calm' if place < 6 else 'Joy'}\n" for place, item in enumerate(ITEMS))


@pytest.fixture
def frame():
    scores = core.Graded([1.0] * 12, [[-1.5, -0.5, 0.5, 1.5]] * 12).sample(120, 1).scores
    return pd.DataFrame(scores - scores.min() + 1, columns=ITEMS).astype(int).astype(str)


@pytest.fixture
def context(state, loader):
    return Context(state, loader, Browser())


def pools(work):
    return {history.name: history.pool for history in work.listed}


def scores_of(state):
    return by_hand.read_table(sheets.as_csv(scored(state.dataset.responses, state.work)))


def notice(state, code):
    return next(each for each in state.everyone.notices if each.code == code)


def test_the_scored_file_has_every_row_and_cell_as_it_stood(frame, tmp_path):
    frame = frame.assign(
        id=["000700", "1.10", "1.1", "20240101123456789", "20240101123456788", *(f"{row}e1" for row in range(115))],
        when=[f"2024-03-{row % 28 + 1:02} 09:{row % 60:02}" for row in range(120)],
        remarks=[f'Said "no, thanks" {row} times' for row in range(120)],
        wave=["1", "2"] * 60,
    )
    frame.to_csv(path := tmp_path / "study.csv", index=False)
    for name in ("out.csv", "out.xlsx"):
        assert main(["score", str(path), "--where", "wave=2", "--output", str(tmp_path / name)]) == 0
    assert "repeated_people" not in [each.code for each in core.read(path).notices]
    from_excel = pd.read_excel(tmp_path / "out.xlsx", dtype=str, keep_default_na=False, engine="openpyxl")
    for table in (by_hand.read_table((tmp_path / "out.csv").read_bytes()), from_excel):
        assert table[frame.columns].to_numpy().tolist() == frame.to_numpy().tolist()
        sums = frame[ITEMS].astype(int).sum(axis=1).astype(str).where(frame["wave"] == "2", "")
        assert table["Sum of All items"].tolist() == sums.tolist()


def test_the_files_own_text_outlasts_saving_without_the_file(frame):
    app = dashboard.explore(frame.assign(id=[f"{row:05}" for row in range(120)], note="n/a"))
    saved = saving.load(saving.save(app._state.work, app._state.dataset), "work")
    table = scored(saved.dataset.responses, saved.work)
    assert (table["id"][7], table["note"][7]) == ("00007", "n/a")


def test_a_column_that_is_no_item_leaves_its_scale_and_comes_back_with_undo(state, loader, context):
    loader.open_example("bfi")
    before = state.work
    Columns(context)._change(["N5", "role"], "variable")
    assert pools(state.work) == pools(before) | {"N": ("N1", "N2", "N3", "N4")}
    assert "N5" not in state.work.named("All items").pool
    state.undo_edit()
    assert state.work == before


def test_a_change_in_a_ticked_row_is_made_in_all_of_them(state, loader, context):
    loader.open_example("bfi")
    view = Columns(context)
    view._tick(["A1", "C1", "age"], True)
    view._change(["A1", "high"], "7")
    view._change(["A2", "missing"], "6")
    view._change(["C1", "scale"], "Mixed")
    assert [state.data.ranges[each][1] for each in ("A1", "C1", "A2", "A3")] == [7, 7, 5, 6]
    assert (pools(state.work)["Mixed"], len(pools(state.work)["A"])) == (("A1", "C1", "age"), 4)


def test_scales_stay_as_the_user_left_them_when_the_file_is_read_again(state, loader, upload):
    upload("bfi.csv", BFI.to_frame().head(200).to_csv(index=False))
    state.remove_scale("C")
    state.edit(questionnaire.renamed(state.work, "A", "Warmth"), "renaming")
    loader.reread(missing_codes=[99])
    assert list(pools(state.work)) == ["Warmth", "E", "N", "O"]


def test_counting_an_unsure_column_leaves_the_codebooks_scales(state, loader, upload, context, frame):
    upload("study.csv", frame.assign(overall=frame["Q1"][::-1].to_numpy()).to_csv(index=False))
    unsure = notice(state, "unsure_columns")
    loader.apply_codebook(core.read_codebook(KEY.encode()))
    before = pools(state.work)
    apply_cure(context, unsure)
    assert pools(state.work) == before == {"Calm": tuple(ITEMS[:6]), "Joy": tuple(ITEMS[6:])}


def test_an_unsure_column_stands_switched_off_until_it_is_counted(state, upload, context, frame):
    upload("study.csv", frame.assign(overall=frame["Q1"][::-1].to_numpy()).to_csv(index=False))
    assert (state.history.pool[-1], state.results.analysis.items) == ("overall", tuple(ITEMS))
    apply_cure(context, notice(state, "unsure_columns"))
    assert (len(state.results.analysis.items), state.results.analysis.baseline) == (13, None)
    assert "unsure_columns" not in [each.code for each in state.results.analysis.notices]


def test_a_code_is_missing_only_in_the_items_that_the_notice_names(state, upload, context, frame):
    frame.loc[:5, "Q3"] = "99"
    upload("study.csv", frame.assign(age=[99] * 9 + list(range(111))).to_csv(index=False))
    apply_cure(context, notice(state, "missing_code"))
    assert state.data.to_frame()[["Q3", "age"]].isna().sum().tolist() == [6, 0]
    assert "missing_code" not in [each.code for each in state.results.analysis.notices]


def test_a_total_is_the_sum_of_its_subscales_whichever_is_revised(state, loader, switch):
    loader.open_example("bfi")
    state.edit(questionnaire.with_total(state.work, state.data, "ACN"), "the total")
    switch("C2")
    state.change(state.work.about("A", alone=False))
    switch("A1")
    table = scored(BFI, replace(state.work, scoring=Scoring()))
    np.testing.assert_array_equal(table["Sum of Total"], table["Sum of A"] + table["Sum of C"] + table["Sum of N"])
    assert [len(state.work.named(name).scale.items) for name in ("A", "C", "Total")] == [4, 4, 13]
    state.remove_scale("N")
    assert list(dict(state.work.named("Total").scale.subscales)) == ["A", "C"]
    state.remove_scale("C")
    assert ("Total" not in pools(state.work), state.message.text) == (True, "Deleted “C”, “Total”.")


def test_a_share_of_answers_holds_for_each_scale_and_the_total():
    work = questionnaire.with_total(Work.start(BFI), BFI, "ACEN")
    table = scored(BFI, replace(work, scoring=Scoring(least=0.8)))
    for name, needed in (("A", 4), ("Total", 16)):
        assert (table[f"Sum of {name}"].notna() == (table[f"Answered of {name}"] >= needed)).all()
    assert table["Sum of Total"].isna().any()


def test_a_total_from_an_older_link_keeps_its_items_until_it_may_follow():
    work = links.read({"example": "bfi", "items": "A1,A2,C1,C2", "subscales": "A:A1:A2,Own:C1:C2"}).work
    assert (work.history.own_items, len(work.history.scale.items)) == (True, 4)
    work = questionnaire.with_total_following(work, BFI, "Total")
    assert (work.history.own_items, len(work.history.scale.items), pools(work)["Own"]) == (False, 7, ("C1", "C2"))


def test_all_items_do_not_stand_beside_the_one_scale(state, loader, upload, frame):
    upload("study.csv", frame.to_csv(index=False))
    state.edit(questionnaire.with_scale(state.work, state.data, "Calm", ITEMS[:6]), "a scale")
    assert [each.name for each in state.work.offered] == ["Calm"]
    assert list(scores_of(state).filter(like="Sum of")) == ["Sum of Calm"]


def test_the_next_file_with_the_same_columns_is_offered_the_last_codebook(state, loader, upload, frame):
    upload("first.csv", frame.to_csv(index=False))
    loader.apply_codebook(core.read_codebook(KEY.encode()))
    state.edit(state.work.keyed({"Q2": True}, "Reverse"), "reversing")
    upload("second.csv", frame.drop(columns="Q11").rename(columns=str.lower).to_csv(index=False))
    assert (state.message.offer, state.message.also.offer) == ("Use its codebook", "Go back to it")
    state.message.accept()
    assert ([len(pool) for pool in pools(state.work).values()], state.work.keys.reverse) == ([6, 5], ("q2",))
    assert "Q11" in notice(state, "item_absent").text
    upload("other.csv", BFI.to_frame().head(50).to_csv(index=False))
    assert state.message.offer == "Go back to it"


def test_the_proposed_codebook_can_be_corrected_and_given_back(frame, tmp_path, capsys):
    frame.to_csv(path := tmp_path / "study.csv", index=False)
    assert main(["codebook", str(path)]) == 0
    book = pd.read_csv(io.StringIO(capsys.readouterr().out), dtype=str)
    book["scale"] = ["Calm"] * 6 + ["Joy"] * 6
    book.loc[1, ["direction", "low", "high"]] = ["reversed", "0", "10"]
    book.to_excel(tmp_path / "book.xlsx", index=False)
    arguments = ["report", str(path), "--codebook", str(tmp_path / "book.xlsx"), "--only", "alpha", "--drop", "Q12"]
    assert main([*arguments, "--format", "json"]) == 0
    report, scores = json.loads(capsys.readouterr().out), frame.astype(int)
    means = [scores[ITEMS[:6]].assign(Q2=10 - scores["Q2"]).sum(axis=1).mean(), scores[ITEMS[6:11]].sum(axis=1).mean()]
    assert {row["scale_name"]: row["mean"] for row in report["scales"]} == approx({"Calm": means[0], "Joy": means[1]})
    assert (report["codebook"][1]["direction"], len(report["baseline_items"])) == ("reversed", 12)
    assert main(arguments) == 0
    assert capsys.readouterr().out.split("\n\n")[1].startswith("All scales")


def test_a_file_of_many_scales_opens_as_their_table(state, upload, context):
    rng = np.random.default_rng(0)
    names = [f"{first}{second}x" for first in "abcdefgh" for second in "abcdefg"]
    scores = np.clip(np.round(3 + rng.normal(size=(40, 56)).repeat(10, axis=1) + rng.normal(size=(40, 560))), 1, 5)
    upload(
        "wide.csv", pd.DataFrame(scores, columns=[f"{n}{i}" for n in names for i in range(1, 11)]).to_csv(index=False)
    )
    assert (state.place.page, list(pools(state.work))) == ("table", names)
    (view := Columns(context)).set_shown(True)
    assert view._table.markup.count("Role of") == PAGE_ROWS
    assert len(codebooks.codebook_in(state.work, state.everyone).scales) == 56


def test_a_notebook_takes_an_analysis_or_its_keywords_and_gives_the_level_on_the_screen():
    keywords = {
        "items": ["A1", "A2", "A3", "A4"],
        "reverse": "A1",
        "drop": "A4",
        "only": "alpha",
        "missing": "listwise",
    }
    analysis = core.analyze(BFI, **keywords)
    for app in (dashboard.explore(analysis), dashboard.explore(BFI, **keywords)):
        app._state.choose(level=0.8)
        assert app.results.to_dict() == analysis.to_dict(0.8)
        assert "80% intervals" in repr(app.results)
    total = dashboard.explore(BFI, subscales={"X": ["A2", "A3"], "Y": ["N1", "N2"]}, only="alpha")._state.work
    assert (list(pools(total)), total.history.name, total.history.own_items) == (["X", "Y", "Total"], "Total", False)


def test_the_next_file_takes_over_the_total_and_the_exclusion_of_careless_people(state, loader, upload, frame):
    upload("first.csv", frame.to_csv(index=False))
    loader.apply_codebook(core.read_codebook(KEY.encode()))
    state.edit(questionnaire.with_total(state.work, state.data, ["Calm", "Joy"]), "the total")
    state.choose(exclude_careless=("random",))
    upload("second.csv", frame.head(90).to_csv(index=False))
    state.message.accept()
    assert (list(pools(state.work)), state.work.people.careless) == (["Calm", "Joy", "Total"], ("random",))


def test_guesses_about_a_variable_do_not_travel_to_the_next_study(state, upload, frame):
    upload("first.csv", frame.assign(consent=["yes", "no"] * 60, seconds=range(200, 320)).to_csv(index=False))
    book = codebooks.codebook_in(state.work, state.everyone)
    second = core.read(frame.assign(consent=["yes", "declined"] * 60, seconds=range(120)), codebook=book)
    assert not [each.code for each in second.notices if each.severity == "problem"]
    with pytest.raises(core.InputError, match="This is a codebook"):
        core.read(sheets.as_csv(book.to_frame()))


def test_scoring_gives_each_subscale_and_tells_why_a_later_row_is_out(frame, tmp_path, capsys):
    waves = {"pid": [f"p{row // 2}" for row in range(120)], "wave": [1, 2] * 60, "consent": ["no"] + ["yes"] * 119}
    frame.assign(**waves).to_csv(path := tmp_path / "waves.csv", index=False)
    flags = ["--subscale=X=Q1,Q2,Q3", "--subscale=Y=Q4,Q5", "--id=pid", "--occasion=wave", "--exclude=consent!=yes"]
    assert main(["score", str(path), *flags]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert (table["Sum of X"] + table["Sum of Y"] == table["Sum of Total"]).all()
    assert table.index[table["Excluded because"].notna()].tolist() == [0, 1]


def test_people_who_were_chosen_in_python_can_be_scored_and_excluded_further():
    state = dashboard.explore(core.exclude(BFI, ["age<18"]), only="alpha")._state
    state.choose(exclude=("age>60",))
    table = scored(state.dataset.responses, state.work)
    is_old = BFI.to_frame()["age"][state.everyone.index] > 60
    assert 0 < is_old.sum() == (table["Excluded because"].str.contains("60", na=False)).sum()
