"""Several studies on the command line and on the page."""

import io
import json
import zipfile

import pandas as pd
import pytest
from pytest import approx

import core
from dashboard.cli import main
from dashboard.ui.browser import Browser
from dashboard.views.base import Context
from dashboard.views.studies import StudiesPage

ITEMS = ["A1", "A2", "A3", "N1", "N2", "N3"]
BFI = core.example("bfi").to_frame()[ITEMS].dropna().astype(int)
BOOK = "column,scale,direction,low,high\n" + "".join(
    f"{item},<b>{item[0]}</b>,{'-' if item == 'A1' else '+'},1,6\n" for item in ITEMS
)
PARTS = {"one.csv": BFI[:150], "<i>two.csv": BFI[150:400], "three.csv": BFI[400:520]}


@pytest.fixture
def files(tmp_path):
    for name, part in PARTS.items():
        part.assign(id=[f"{row:04}" for row in range(len(part))]).to_csv(tmp_path / name, index=False)
    (tmp_path / "empty.csv").touch()
    (tmp_path / "codebook.csv").write_text(BOOK)
    return [tmp_path / name for name in (*PARTS, "empty.csv")]


@pytest.fixture
def run(files, tmp_path, capsys):
    def command(name, *flags):
        status = main([name, *map(str, [*files, "--codebook", tmp_path / "codebook.csv", *flags])])
        return status, *capsys.readouterr()

    return command


def test_the_command_line_gives_what_python_gives_and_names_the_file_that_fails(run, files):
    status, out, err = run("report", "--format", "json", "--only", "alpha,omega", "--drop", "N3", "--level", "0.9")
    report = json.loads(out)
    expected = core.analyze_studies(
        files, codebook=BOOK.encode(), only=["alpha", "omega"], drop="N3", confidence_level=0.9
    )
    pd.testing.assert_frame_equal(pd.DataFrame(report["studies"]), expected.estimates, check_dtype=False)
    pd.testing.assert_frame_equal(pd.DataFrame(report["summary"]), expected.summary, check_dtype=False)
    assert (status, report["failed"][0]["study"]) == (0, "empty.csv")
    assert "empty.csv is left out" in err


def test_text_and_html_show_the_table_and_keep_names_as_text(run, files):
    alpha = core.analyze(PARTS["<i>two.csv"], items=ITEMS[3:], only="alpha").alpha.value
    (line,) = [line for line in run("report", "--only", "alpha")[1].splitlines() if line.startswith("  <i>two")]
    assert f"{alpha:.3f} [" in line
    html = run("report", "--only", "alpha", "--format", "html")[1]
    assert f"<b>{alpha:.3f}</b>" in html and html.count("<figure>") == 2
    assert "<i>two" not in html and "<b>N</b>" not in html


@pytest.mark.parametrize("flags", [("--cut", "3"), ("--format", "latex"), ("--drop", "N9"), ("--codebook", "lost.csv")])
def test_what_cannot_be_done_for_several_files_is_refused(run, flags):
    status, out, err = run("report", *flags)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert flags[0] in err or flags[1] in err


def test_each_study_gets_its_scores_beside_its_own_ids(run, tmp_path):
    (tmp_path / "out").mkdir()
    assert run("score", "--output", tmp_path / "out")[0] == 0
    assert {path.name for path in (tmp_path / "out").iterdir()} == {
        f"{n}-scored.csv" for n in ("one", "i-two", "three")
    }
    scored = pd.read_csv(tmp_path / "out/i-two-scored.csv", dtype={"id": str})
    part = PARTS["<i>two.csv"]
    assert scored["Sum of <b>A</b>"].tolist() == (7 - part["A1"] + part["A2"] + part["A3"]).tolist()
    assert scored["id"][7] == "0007"


@pytest.fixture
def view(state, loader, files):
    state.open("scales", "studies")
    view = StudiesPage(Context(state, loader, Browser()))
    view.set_shown(True)
    for path in [*files, files[0].with_name("codebook.csv")]:
        view._chosen.add_upload(path.name, path.read_bytes())
    return view


def test_a_cell_opens_a_workbench_with_its_figure_and_a_revision_can_be_carried_to_all(view, state, switch):
    table = view._outcome.result.table()
    assert list(table.index) == list(PARTS) and list(view._outcome.result.failed) == ["empty.csv"]
    cell = ["three.csv", "<b>N</b>"]
    view.actions()["open"](cell)
    assert (state.dataset.title, state.history.name, state.tab) == (*cell, "revise")
    assert state.results.analysis.alpha.value == table.loc[tuple(cell)]

    switch("N3")
    state.message.accept()
    assert state.place[:2] == ("scales", "studies")
    assert view._outcome.result.table().equals(table)
    view._choose_codebook("screen/")
    shorter = core.analyze(PARTS["one.csv"], items=["N1", "N2"], only="alpha").alpha.value
    assert view._outcome.result.table().loc["one.csv", "<b>N</b>"] == approx(shorter)


def test_the_downloads_follow_the_table(view, state):
    sent = {}
    view.context.browser.download = sent.__setitem__
    view.actions()["remove"]("one.csv")
    state.set(level=0.8)
    for action in ("scores", "tables"):
        view.actions()[action](None)
    scores, tables = (zipfile.ZipFile(io.BytesIO(content)) for content in sent.values())
    assert scores.namelist() == ["i-two-scored.csv", "three-scored.csv", "left-out.txt"]
    low = core.analyze(PARTS["three.csv"], items=ITEMS[3:], only="alpha").alpha.confidence_interval(0.8).low
    assert pd.read_csv(tables.open("studies.csv")).iloc[-1, -3] == approx(low)
