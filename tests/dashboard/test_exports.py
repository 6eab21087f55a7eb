import csv
import io
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from bokeh.document import Document
from bokeh.io.doc import patch_curdoc
from bokeh.models import CustomJS
from pytest import approx

import core
from dashboard.learn.setup import Setup
from dashboard.report import html, sheets
from dashboard.report.content import Report
from dashboard.report.manuscript import Manuscript
from dashboard.report.of_work import report_of
from dashboard.report.scored import scored
from dashboard.report.script import script
from dashboard.words.verdict import verdict
from dashboard.work import review
from dashboard.work.confirming import looking
from dashboard.work.extras import Known, Thresholds
from dashboard.work.work import Holdout


def assert_script_reproduces(state):
    names = {}
    exec(script(report_of(state.dataset, state.work)), names)
    assert names["result"].to_dict() == state.settled()().to_dict()
    return names


@pytest.fixture
def report(state, upload, awkward_file, awkward_names, switch):
    upload("<i>file.csv", awkward_file)
    switch(awkward_names[0])
    state.revise(state.history.naming(1, "=SUM(A1)"))
    state.revise(replace(state.history, own_half=tuple(awkward_names[1:3])))
    state.set(group="group", thresholds=Thresholds(reported=True), known=Known(a="<b>x", reported=True))
    analysis = state.results.analysis
    return report_of(state.dataset, state.work, analysis, core.short_forms(analysis))


@pytest.mark.slow
def test_the_script_reproduces_a_revision_of_a_file(
    state, loader, upload, switch, awkward_file, awkward_names, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "it's.csv").write_bytes(awkward_file)
    upload("it's.csv", awkward_file)
    loader.reread(scale_range=[0, 1], separator=",")
    state.set(holdout=Holdout(0.3, 2, late=False), group="group")
    state.set_options(interval="bootstrap", resamples=50, seed=4, irt_model="1pl")
    switch(awkward_names[3])
    state.revise(state.history.pinning(1))
    items = tuple(awkward_names[1:])
    state.rescore("Model", items=items, reverse=items[:1], weights=((items[1], 2.0),), correlate=(items[2:],))
    state.change(looking(state.work))
    names = assert_script_reproduces(state)
    assert names["confirmation"].to_dict() == review.confirmation(state.work, state.held_out).to_dict()


@pytest.mark.parametrize("setup", [None, Setup(error_correlation=0.3), Setup(kind="graded"), Setup(kind="proctor")])
def test_the_script_reproduces_examples_and_simulations(state, loader, switch, setup):
    if setup:
        loader.open_simulation(setup)
    switch(state.history.pool[1])
    assert_script_reproduces(state)


def test_the_paragraph_has_apa_figures_and_only_the_references_that_it_cites():
    result = core.analyze(core.example("lsat7"), drop="Q5", interval="model", only=["alpha"])
    text = Manuscript.of(Report(analysis=result)).plain
    assert "(N = 1,000)" in text
    assert "was .438, 95% CI [.379, .493]" in text
    assert "dropping Q5 changed α by −.015, 95% CI [−.046, +.016]" in text
    assert [entry.split(",")[0] for entry in text.split("References\n\n")[1].split("\n\n")] == ["Cronbach", "Feldt"]


def test_the_paragraph_owns_up_to_how_the_items_were_chosen(state, switch):
    def written():
        return Manuscript.of(report_of(state.dataset, state.work)).plain

    switch("quad")
    state.revise(state.history.pinning(1))
    assert "selected from 13 on the same respondents" in written()
    state.set(holdout=Holdout(0.3, 1, late=True))
    state.change(looking(state.work))
    assert "In 219 held-out respondents, Cronbach's α was" in written()
    assert "once. They were set aside after revision had begun" in written()


def test_the_verdict_tells_real_changes_from_chance():
    exam = core.example("mathexam")
    assert verdict(core.analyze(exam, drop=["quad", "payflow"]), 0.95) == (
        "Dropping quad and payflow lowered L4 and IRT by more than chance; the change in α and ω is within chance."
    )
    assert (
        verdict(core.analyze(core.example("lsat7"), drop="Q5", only="alpha"), 0.95)
        == "Dropping Q5 changed α by no more than chance."
    )


def test_plots_leave_the_current_document_alone(report):
    """They are drawn in worker threads, where the current document is whoever's turn it is on the server."""
    other = Document()
    other.js_on_event("document_ready", CustomJS(code="another_visitors_script()"))
    theme = other.theme
    with patch_curdoc(other):
        page = html.as_html(report)
    assert "another_visitors_script" not in page
    assert (other.theme, other.session_destroyed_callbacks) == (theme, set())


def test_names_stay_text_in_the_html_report(report):
    page = html.as_html(report)
    assert "&lt;b&gt;x&lt;/b&gt;" in page
    assert not [raw for raw in ("<b>x", "</script><i>", "<i>file", "<u>g") if raw in page]


def test_excel_has_full_precision_and_no_formulas(report, awkward_names):
    book = openpyxl.load_workbook(io.BytesIO(sheets.as_excel(report)))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert book.worksheets[0]["B2"].value == approx(report.analysis.alpha.value, abs=1e-14)
    assert {*awkward_names, "=SUM(A1)", "=cmd()"} <= {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f"]


def test_no_csv_cell_starts_a_formula(report, state):
    with zipfile.ZipFile(io.BytesIO(sheets.as_csv_archive(report))) as archive:
        files = [archive.read(name) for name in archive.namelist()]
    files.append(sheets.as_csv(scored(state.dataset.responses, state.work)))
    cells = {cell for content in files for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for cell in row}
    assert {"'=1+1", "'=cmd()"} <= cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "@"))]


def test_scored_data_are_reversed_and_summed_with_gaps_left_blank(state, loader, switch):
    loader.open_example("bfi")
    state.set(active=1)
    state.revise(state.history.keyed(("A1",), True, "A1"))
    switch("A5")
    raw, table = state.data.to_frame(), pd.read_csv(io.BytesIO(sheets.as_csv(scored(state.data, state.work))))
    np.testing.assert_array_equal(table["Sum of A"], 7 - raw["A1"] + raw["A2"] + raw["A3"] + raw["A4"])
    np.testing.assert_array_equal(table["Sum of N"], raw.filter(regex=r"N\d").sum(axis=1, skipna=False))
