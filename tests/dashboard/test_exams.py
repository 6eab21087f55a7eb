"""Exams in the reports, the scored data and the pages."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest

import core
import dashboard
from core.reading.examples import example_path
from dashboard.app import App
from dashboard.cli import main
from dashboard.plots.showing import figures_of
from dashboard.report.manuscript import Manuscript
from dashboard.report.of_work import report_of
from dashboard.report.scored import scored
from dashboard.report.script import script
from dashboard.ui.fragment import Fragment
from dashboard.views.known import KnownItems, KnownTypes
from dashboard.views.models import Guttman
from dashboard.views.options import Options, change_key, choose_key, key_menu
from dashboard.views.passing import Passing
from dashboard.views.spread import Spread
from dashboard.work import links
from dashboard.work.extras import PassMark

EXAM = str(example_path("simulated_exam"))


def opened(kind, **query):
    app = App(links.read({"example": "simulated_exam", "cards": "alpha", **query}))
    view = kind(app._page.context)
    view.set_shown(True)
    return app._state, view


def text_of(view):
    assert (view.task.status, view.task.error) == ("idle", "")
    return " ".join(fragment.markup for fragment in view.body.layout.select(Fragment))


def act(view, action, *arguments):
    view.guarded(view.actions())[action](*arguments)


def test_the_json_has_options_and_decisions(capsys):
    assert (
        main(
            [
                "report",
                EXAM,
                "--only",
                "alpha",
                "--cut",
                "0.5",
                "--cut-is-share",
                "--drop",
                "Q7,Q15",
                "--format",
                "json",
            ]
        )
        == 0
    )
    report = json.loads(capsys.readouterr().out)
    expected = core.pass_decisions(core.analyze(EXAM, drop=["Q7", "Q15"], only="alpha"), 0.5, cut_is_share=True)
    assert report["options"]["Q20"]["A"] == {"keyed": False, "count": 0, "share": 0, "rest_r": None}
    assert report["decisions"]["mark"] == 11
    assert report["decisions"]["change"]["kappa"]["low"] == expected.change["kappa"].confidence_interval().low


def test_the_short_report_has_only_the_doubtful_question_and_what_was_asked(capsys):
    main(["report", EXAM, "--only", "alpha"])
    plain = capsys.readouterr().out
    main(["report", EXAM, "--only", "alpha", "--cut", "12", "--target", "0.9"])
    asked = capsys.readouterr().out
    assert "Doubtful and changed keys" in plain
    assert len(asked.splitlines()) < 200
    for words in ("of 240 people pass", "For α = .90"):
        assert words in asked
        assert words not in plain
    assert main(["report", EXAM, "--only", "alpha", "--cut", "25"]) == 2
    assert "outside the score range, 0 to 24" in capsys.readouterr().err


def test_changed_keys_and_the_mark_reach_the_paragraph_the_script_and_the_scored_data(capsys):
    state, _ = opened(Passing, cut="12")
    change_key(state, "Q7", "D")
    change_key(state, "Q15", [""])
    report = report_of(state.dataset, state.work, state.results.analysis, cards_only=True)
    expected = core.pass_decisions(state.results.analysis, 12)
    paragraph = Manuscript.of(report).plain
    assert "We changed the key of Q7 from B to D. Everyone was given credit for Q15." in paragraph
    assert f"consistency was {report.figure(expected.figures['consistency'])}" in paragraph
    exec(script(report), {})
    assert repr(expected) in capsys.readouterr().out
    table, bands = scored(state.data, state.work), core.score_bands(state.results.analysis)
    assert table["Low end of the 95% band of All items"].dropna().tolist() == bands["low"].tolist()


@pytest.mark.slow
def test_each_way_to_change_a_key():
    state, view = opened(Options)
    steps = [
        (("credit", ["Q7", "D"], True), ("B", "D")),
        (("only", ["Q7", "D"]), ("D",)),
        (("credit", ["Q7", "D"], False), ("D",)),  # the last right option stays
        (("everyone", "Q7"), ("A", "B", "C", "D", "")),
        (("credit", ["Q7", "A"], False), ("B", "C", "D")),
        (("restore", "Q7"), None),
    ]
    assert "beats the key" in text_of(view)
    for action, right in steps:
        act(view, *action)
        assert dict(state.history.scale.answers).get("Q7") == right
        assert "Q7" in text_of(view)
    choose_key(view.context, "Q7", "=C")
    assert [text for _, text, holds in key_menu(state, "Q7") if holds] == ["C"]


def test_the_mark_is_a_score_or_a_share_and_outlasts_a_revision():
    state, view = opened(Passing)
    act(view, "drag", None, "18")
    act(view, "kind", 18, "share")
    assert state.history.pass_mark == PassMark(0.75, True)
    act(view, "type", None, "140")
    assert "100%" in state.message.text
    state.rescore("Shorten", items=state.history.pool[:12])
    assert "mark of 9 out of 12" in text_of(view)
    act(view, "kind", 9, "score")
    state.rescore("Shorten", items=state.history.pool[:8])
    assert "outside the score range, 0 to 8" in text_of(view)


def test_typed_options_stay_text():
    chosen = pd.DataFrame(dict(core.example("simulated_exam").options)).iloc[:, :6].replace({"A": "<b>x</b>"})
    app = dashboard.explore(chosen, key=dict.fromkeys(chosen, "<b>x</b>"))
    (view := Options(app._page.context)).set_shown(True)
    assert "&lt;b&gt;x" in text_of(view)
    assert "<b>x" not in text_of(view)


@pytest.mark.slow
def test_each_result_plots():
    result = core.analyze(core.example("simulated_exam"), only="alpha")
    results = core.option_statistics(result), core.score_distribution(result), core.pass_decisions(result, 12)
    found = [[each.caption for each in figures_of(each)] for each in (*results, core.items_needed(result))]
    assert list(map(len, found)) == [5, 2, 1, 1]
    assert found[0][1] == "The options of Q7"


def exam_file(blanks=0.0):
    table = pd.read_csv(EXAM, dtype=str)
    table["Student"] = [
        table["Student"][0],
        *(f"{a}{b}a Smith" for a in "ABCDEFGHIJKL" for b in "abcdefghijklmnopqrst"),
    ]
    questions = table.columns[table.columns.str.fullmatch(r"Q\d+")]
    blanked = np.random.default_rng(0).random((len(table), len(questions))) < blanks
    blanked[0] = False  # the key
    table[questions] = table[questions].mask(blanked)
    return table


def with_file(table):
    state, view = opened(Passing, example="lsat7")
    view.context.loader.open_bytes("exam.csv", table.to_csv(index=False).encode)
    state.open("scores", "pass")
    act(view, "type", None, "12")
    return state, view


def paragraph_of(state):
    return Manuscript.of(report_of(state.dataset, state.work, state.results.analysis, cards_only=True)).plain


@pytest.mark.slow
def test_the_list_masks_names_until_asked_and_the_download_has_them():
    table = exam_file()
    state, view = with_file(table)
    change_key(state, "Q7", "D")
    marks = table.iloc[1:].set_index("Student").filter(regex=r"^Q\d+$")
    key = table.iloc[0][marks.columns]
    passed = (marks == key.mask(key.index == "Q7", "D")).sum(axis=1) >= 12
    changed = passed.index[passed != ((marks == key).sum(axis=1) >= 12)]
    assert f"{len(changed)} results changed" in text_of(view) and "Smith" not in text_of(view)
    act(view, "show_names", None, True)
    act(view, "filter", None, "Result changed")
    assert re.findall(r"\w+ Smith", text_of(view)) == list(changed)

    act(view, "show_names", None, False)
    sent = []
    view.context.browser.download = lambda name, content: sent.append(content)
    act(view, "download", "csv")
    saved = pd.read_csv(io.BytesIO(sent[0])).set_index("Student")
    assert (saved["Result at a mark of 12"] == "pass").equals(passed)
    assert list(saved.index[saved["Result changed"] == "yes"]) == list(changed)


@pytest.mark.parametrize("answer", ["blanks_wrong", "prorate"])
@pytest.mark.slow
def test_blanks_are_asked_about_once_and_the_true_base_is_written_up(answer):
    table = exam_file(blanks=0.01)
    complete = int(table.iloc[1:].filter(regex=r"^Q\d+$").notna().all(axis=1).sum())
    state, view = with_file(table)
    assert "Do blanks count as wrong?" in text_of(view)
    assert f"Of the {complete} respondents with a score" in paragraph_of(state)
    assert f"left {240 - complete} respondents without a score" in paragraph_of(state)
    act(view, answer, None)
    assert "Do blanks count as wrong?" not in text_of(view) and "of 240 people pass" in text_of(view)
    assert "Of the 240 respondents, " in paragraph_of(state)


def test_a_typed_mark_outlasts_a_press_on_the_button_beside_it():
    state, view = opened(Passing)
    act(view, "type", None, "18")
    act(view, "keep", 12)  # drawn before the typing
    assert state.history.pass_mark == PassMark(18)
    act(view, "kind", 12, "share")
    assert state.history.pass_mark == PassMark(0.75, True)


def test_a_mark_between_two_sums_says_which_passes():
    state, view = opened(Passing, cut="0.67:share")
    assert "16.08 out of 24 (in effect, 17)" in text_of(view) and "(in effect, 17)" in paragraph_of(state)
    act(view, "type", None, "66.67")
    assert "With a mark of 16 out of 24," in text_of(view)


def test_credit_for_all_leaves_one_count_of_questions_and_is_a_correction():
    state, _ = opened(Passing, cut="12")
    change_key(state, "Q15", [""])
    assert re.findall(r"(\d+)[ -]items?\b", paragraph_of(state)) == ["24"]
    assert not state.work.is_revised


def test_quick_presses_turn_one_question_each():
    _, view = opened(Options)
    for step in (1, 1, 1, -1):
        act(view, "turn", step)
    assert view.context.focus.item == "Q9"


def test_each_model_folds_in_its_known_parameters_and_only_one_is_reported():
    state, items = opened(KnownItems)
    (types := KnownTypes(items.context)).set_shown(True)
    assert "0.597" in text_of(items) and "scale reliability" in text_of(types)
    types._report(True)
    assert (state.work.known.model, types._is_reported(), items._is_reported()) == ("guttman", True, False)
    assert "0.597" in text_of(items)


def test_expected_patterns_are_counts_and_expected_sums_are_shares():
    _, guttman = opened(Guttman, example="stouffer_toby")
    assert "Expected count" in text_of(guttman) and "IRT model" not in text_of(guttman)
    assert "Share by the IRT model" in text_of(opened(Spread)[1])
