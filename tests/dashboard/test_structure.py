"""The Structure page, the scales that it makes, and its part of a report."""

import json
from dataclasses import replace
from types import SimpleNamespace

import pytest

import core
from dashboard.cli import main
from dashboard.report.content import Report
from dashboard.report.manuscript import Manuscript, as_markdown
from dashboard.report.of_work import report_of
from dashboard.report.sections.structure import FactorStructure
from dashboard.views.base import Context
from dashboard.views.structure import FindingStructure
from dashboard.work import dataset, factors, questionnaire
from dashboard.work.work import Work
from tests.core.test_structure import two_traits

FIRST, SECOND = ("Q1", "Q2", "Q3", "Q4"), ("Q5", "Q6", "Q7", "Q8")


@pytest.fixture
def view(state, loader, upload):
    upload("two.csv", two_traits().assign(Q2=lambda frame: -frame["Q2"]).round(2).to_csv(index=False))
    state.open("scales", "structure")
    shown = FindingStructure(Context(state, loader, SimpleNamespace()))
    shown.set_shown(True)
    return shown


def click(view, action, *arguments):
    view.guarded(view.actions())[action](*arguments or [None])


def text(view):
    return "".join(each.markup for each in view.layout.select() if hasattr(each, "markup"))


def test_the_factors_become_keyed_scales_and_that_can_be_undone(view, state):
    click(view, "make")
    made = {each.pool: each.scale.reverse for each in state.work.parts_of_questionnaire}
    assert made == {FIRST: ("Q2",), SECOND: ()}
    assert (state.place[:2], state.work.is_written_up_whole) == (("scales", "table"), True)
    state.undo_edit()
    assert (len(state.work.scales), state.history.scale.reverse) == (1, ())


def test_the_report_on_the_scales_tells_how_they_were_found(view, state, capsys):
    click(view, "make")
    report = Report(analysis=state.settled()(), dataset=state.dataset, **Report.asked_in(state.work))
    section = dict(report.chosen())["Factor structure of all the items"]
    [table] = section.apa_tables()
    assert [heading[0] for heading in table.headings[1:3]] == [each.name for each in state.work.parts_of_questionnaire]
    assert table.rows[0][1] == report.number(section.result.pattern.iloc[0, 0])
    exec(*section.code(), {"core": core, "data": state.data})
    assert capsys.readouterr().out.strip() == repr(section.result)


def test_a_factor_can_be_turned_round(view, state):
    names = factors.scale_names(state.work, view._found)
    place = next(place for place, items in enumerate(view._found.groups) if "Q2" in items)
    for _ in range(2):  # a double click
        click(view, "turn", [place, True])
    click(view, "make")
    assert state.work.named(names[place]).scale.reverse == state.work.keys.reverse == ("Q1", "Q3", "Q4")


def test_items_placed_by_hand_are_written_up_with_their_scales():
    data = core.example("bfi")
    start = Work(scales=Work.start(data).scales[:1])
    found = core.structure(core.analyze(data, only=[]))
    work = factors.with_factors_as_scales(start, data, found, {"N4": 0, "E3": 1})
    work = questionnaire.renamed(work, "Factor 1", "Worry")
    written = as_markdown(Manuscript.of(report_of(dataset.example("bfi"), work)))
    assert "we assigned E3 to Factor 2 and N4 to Worry by judgment. O4 could not be placed." in written


def test_loadings_have_their_wordings(view, state):
    state.data = replace(state.data, descriptions={"Q1": "I <like> parties"})
    view._write()
    assert "I &lt;like&gt; parties" in text(view)


def test_an_item_that_is_already_reversed_stays_so(view, state):
    state.rescore("Reverse", reverse=("Q2", "Q5"))
    click(view, "make")
    assert state.work.keys.reverse == ("Q2",)


@pytest.mark.slow
def test_the_page_follows_toggles(view, switch):
    assert "Make these 2 scales" in text(view)
    switch(*SECOND)
    assert "Make this scale" in text(view)


def test_too_many_factors_say_so_and_can_be_put_right(view, state):
    state.set(factors=7)
    assert "not identified" in text(view)
    click(view, "count", None, "2")
    assert "Make these 2 scales" in text(view)


@pytest.mark.slow
def test_omega_can_come_from_the_factors_shown(view, state):
    click(view, "omega", 2, True)
    assert "2 factors" in state.results.analysis.coefficients["omega_h"].method
    click(view, "choose", 1)
    assert state.history.scale.factors == 1
    click(view, "omega", 1, False)
    assert "omega_h" not in state.results.analysis.coefficients


def test_each_number_of_factors_that_is_tested_on_held_out_people_counts_as_a_look(view, state):
    click(view, "set_aside")
    assert "came back" not in text(view)
    click(view, "test")
    assert "Every factor came back, and 8 of 8" in text(view)
    report = Report(analysis=state.results.analysis, dataset=state.dataset, **Report.asked_in(state.work))
    assert "Every factor came back" in FactorStructure(report).notes()[-1]
    click(view, "choose", 1)
    assert "came back" not in text(view)
    click(view, "test")
    assert len(state.work.looks) == 2


def test_people_set_aside_after_scales_were_found_count_as_seen():
    data = core.read(two_traits())
    found = core.structure(core.analyze(data, only="alpha"))
    assert factors.with_factors_as_scales(Work.start(data), data, found, {}).is_revised
    blocks = core.read(core.example("bfi").to_frame().filter(regex="^[AC]"))  # whose keys add a step to each scale
    found = core.structure(core.analyze(blocks, only=[]))
    assert factors.with_factors_as_scales(Work.start(blocks), blocks, found, {}).is_revised


def test_factors_that_are_the_files_blocks_keep_their_names_and_unclear_items():
    data = core.example("bfi")
    found = core.structure(core.analyze(data, only="alpha"))
    scales = factors.scales_of(Work.start(data), found, {})
    assert {name: data.in_file_order(items) for name, items in scales.items()} == data.blocks
    assert "N4" not in factors.scales_of(Work.start(data), found, {"N4": -1})["N"]


def test_the_command_line_reports_the_structure(tmp_path, capsys, awkward_names):
    (path := tmp_path / "two.csv").write_text(two_traits().rename(columns={"Q1": awkward_names[0]}).to_csv(index=False))
    items = ",".join([awkward_names[0], *FIRST[1:], *SECOND])
    arguments = ["report", str(path), "--items", items, "--factors", "auto", "--only", "omega", "--format"]
    main([*arguments, "json"])
    found = json.loads(capsys.readouterr().out)["structure"]
    assert (found["factors"], len(found["correlations"]), len(found["items"]["Q5"]["loadings"])) == (2, 2, 2)
    main([*arguments, "html"])
    page = capsys.readouterr().out
    assert ("oblimin rotation placed 8 of 8 items" in page, awkward_names[0] in page) == (True, False)
