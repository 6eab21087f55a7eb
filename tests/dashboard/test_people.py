"""Rules on people, on the page and on every way out."""

import json
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import core
from dashboard.cli import main
from dashboard.report.manuscript import Manuscript
from dashboard.report.of_work import report_of
from dashboard.report.scored import scored
from dashboard.report.script import script
from dashboard.views.base import Context
from dashboard.views.exclusions import Exclusions
from dashboard.views.write_up import WriteUp
from dashboard.work import dataset, links, screening
from dashboard.work.confirming import looking
from dashboard.work.people import People
from dashboard.work.work import Holdout, Work
from tests.validation.people import simulated

REVERSE = ("A1", "A2", "A3", "A4")


def study():
    """The first 15 people answer in a straight line, the last 10 gave no consent, and the 10 before were slow."""
    answers, _ = simulated(1, 12, reversed_each=4)(300, np.random.default_rng(3))
    answers.iloc[:15] = np.array([0, 4, 4] * 5)[:, None]
    rows = np.arange(300)
    return (answers + 1).assign(
        id=[f"P{row:03}" for row in rows],
        email=[f"person{row}@example.org" for row in rows],
        consent=np.where(rows < 290, "yes", "no"),
        seconds=np.where(rows // 10 == 28, 900, 15 + rows * 2),
    )


def alpha(frame):
    return core.analyze(frame.filter(regex=r"A\d"), reverse=REVERSE, only="alpha").alpha.value


@pytest.fixture
def page(state, loader, upload):
    upload("study.csv", study().to_csv(index=False))
    state.set(cards=("alpha",))
    state.rescore("Reverse", reverse=REVERSE)
    state.open("data", "people")
    view = Exclusions(Context(state, loader, SimpleNamespace()))
    view.set_shown(True)
    return view


def act(page, action, *arguments):
    page.guarded(page.actions())[action](*arguments)


def lines(state):
    found = screening.lines(state.results.analysis, state.work.people, REVERSE)
    return {line.key: line for line in found}


def test_each_line_has_its_people_and_alpha_with_and_without_it(state, page):
    frame = study()
    assert list(lines(state)) == ["consent!=yes", "seconds<24", "straight", "random"]
    act(page, "tick", "seconds<24", True)
    act(page, "tick", "straight", True)
    found = lines(state)
    assert [(line.fits, line.removes) for line in found.values()][:3] == [(10, 10), (5, 5), (15, 10)]
    assert found["straight"][-2:] == pytest.approx((alpha(frame[15:]), alpha(frame[5:])))
    assert found["consent!=yes"][-2:] == pytest.approx((alpha(frame[15:290]), alpha(frame[15:])))
    act(page, "revalue", "seconds<24", "55")
    assert list(lines(state))[1] == "seconds<55"
    assert state.data.n == 280
    for _ in range(4):
        act(page, "undo", None)
    assert (state.work.people, state.data.n) == (People(), 300)


def test_a_bad_rule_changes_nothing(state, page):
    before = state.work
    for rule, cause in (("minutes<2", "no column"), ("seconds<soon", "holds numbers"), ("seconds>0", "none of 300")):
        act(page, "tick", rule, True)
        assert cause in state.message.text
        assert (state.work, state.data.n) == (before, 300)


def test_an_exclusion_is_no_revision_but_a_test_on_other_people_is_another_look(state, page, switch):
    act(page, "tick", "consent!=yes", True)
    assert not state.work.is_revised
    state.set(holdout=Holdout(0.3, 1))
    switch("A12")
    analysis = state.results.analysis
    assert analysis.baseline.n == analysis.n == 290 - state.held_out.n
    state.change(looking(state.work))
    act(page, "tick", "straight", True)
    assert state.work.confirmation is None


def test_the_write_up_the_script_and_the_scored_data_agree(state, page, tmp_path, monkeypatch):
    frame = study()
    for rule in ("consent!=yes", "email=person20@example.org", "straight"):
        act(page, "tick", rule, True)
    report = report_of(state.dataset, state.work, cards_only=True)
    said = Manuscript.of(report).plain
    assert (
        "Of 300 respondents, 10 were excluded because “consent” was not “yes”, 1 individually, and 15 for "
        "giving one answer to at least 90% of items that were keyed both ways, and 274 were analyzed."
    ) in said
    assert f"kept in, α was {report.number(alpha(frame[:290].drop(20)))}" in said
    assert "example.org" not in said
    reasons = scored(state.dataset.responses, state.work)["Excluded because"]
    assert (len(reasons), (reasons != "").sum(), reasons[299]) == (300, 26, "consent is not “yes”")
    monkeypatch.chdir(tmp_path)
    frame.to_csv("study.csv", index=False)
    names = {}
    exec(script(report), names)
    assert names["result"].alpha.value == pytest.approx(alpha(frame[15:290].drop(20)))


def test_names_stay_off_the_write_up_page_until_they_are_asked_for(state, loader, page):
    act(page, "tick", "email=person20@example.org", True)
    view = WriteUp(Context(state, loader, SimpleNamespace()))
    for shown in (False, True):
        state.names_shown = shown
        view.set_shown(True)
        assert ("person20@" in view.body.layout.objects[0].markup) == shown


def test_a_link_keeps_ticked_and_unticked_rules():
    link = links.read({"example": "bfi"})
    people = People(rules=("age<18", "education=(empty)", "(answered)<90%"), unticked=("age<18",), careless=("random",))
    pairs = links.pairs_of(replace(link.work, people=people), link.dataset.responses)
    assert links.read({"example": "bfi"} | dict(pairs)).work.people == people


def test_rules_travel_to_the_next_study_but_not_those_on_single_people():
    people = People(rules=("consent!=yes", "id=P007", "(row)=3", "seconds<60"), careless=("straight",))
    found = people.for_another_study(core.read(study().drop(columns="seconds")))
    assert (found.in_force, found.unticked) == (("consent!=yes", "straight"), ("seconds<60",))


def test_the_command_line_counts_each_person_once_and_writes_up_where(tmp_path, capsys):
    study().to_csv(path := tmp_path / "study.csv", index=False)
    flags = ["report", str(path), "--only", "alpha", "--reverse", ",".join(REVERSE), "--exclude", "seconds<24"]
    assert main([*flags, "--exclude-careless", "straight", "--format", "json"]) == 0
    report = json.loads(capsys.readouterr().out)
    people = report["people"]
    assert people["excluded"] == [{"rule": "seconds<24", "n": 5}, {"rule": "straight", "n": 10}]
    assert (people["read"], people["flagged"]["straight"], report["n"]) == (300, 15, 285)
    assert people["with_everyone"]["alpha"]["estimate"] == pytest.approx(alpha(study()))
    assert main([*flags, "--where", "consent=yes", "--format", "markdown"]) == 0
    assert "Of 300 rows, we took the 290 in which “consent” was “yes”. Of 290 respondents, 5" in capsys.readouterr().out


def test_a_questionnaire_tells_of_its_careless_people_once():
    frame, reverse = simulated(3, 6, reversed_each=2)(200, np.random.default_rng(4))
    frame.iloc[:10] = 4
    found = dataset.read(dataset.Source(kind="frame", name="three scales", content=frame))
    work = replace(Work.start(found.responses).keyed(dict.fromkeys(reverse, True), "Keys"), cards=("alpha",))
    said = Manuscript.of(report_of(found, work, cards_only=True)).plain
    assert said.count("the same") == 1
    assert "We kept 10 respondents whose answers were nearly all the same" in said
