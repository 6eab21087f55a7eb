"""The choice of coefficients, clusters and weights: on their pages, in saved work, in the report and in its code."""

import json
from types import SimpleNamespace

import pytest
from pytest import approx

import core
from core.coefficients import COEFFICIENTS, HEADLINE
from dashboard.cli import main
from dashboard.plots.showing import figures_of
from dashboard.report.manuscript import Manuscript
from dashboard.report.of_work import report_of
from dashboard.report.script import script
from dashboard.theme import COLOUR
from dashboard.views.base import Context
from dashboard.views.coefficients import Coefficients
from dashboard.views.people import Design
from dashboard.words.guidance import guidance
from dashboard.words.numbers import apa
from dashboard.work import saving
from tests.core.test_levels import ITEMS, diary

FRAME = diary(40).drop(columns="trait").round(2).rename(columns={"person": "<b>id</b>"})
DESIGN = {"cluster": "<b>id</b>", "people_weights": "weight"}


@pytest.fixture
def shown(state, loader):
    def show(view):
        made = view(Context(state, loader, SimpleNamespace()))
        made.set_shown(True)
        return made

    return show


@pytest.fixture
def work(state, upload, switch):
    upload("diary.csv", FRAME.to_csv(index=False))
    state.set_options(**DESIGN, z_scores=True)
    state.set(cards=("alpha", "lambda2", "glb"))
    switch("q4")
    return state.work


def expected():
    return core.analyze(FRAME, items=ITEMS, drop="q4", z_scores=True, **DESIGN)


def test_only_the_chosen_coefficients_are_computed_and_one_must_stay(state, shown):
    choose = shown(Coefficients)._choices._actions["card"]
    choose("lambda2", True)
    for key in (*HEADLINE, "lambda2"):
        choose(key, False)
    assert tuple(state.results.analysis.coefficients) == ("lambda2",)
    assert "At least one" in state.message.text


def test_each_coefficient_on_offer_has_its_own_colour_words_and_sources():
    offered = [each for each in COEFFICIENTS.values() if each.headline]
    assert len({COLOUR[each.key] for each in offered}) == len({each.symbol for each in offered}) == len(offered)
    assert all(each.about and each.sources for each in offered)


@pytest.mark.parametrize(
    ("data", "items", "suited", "impossible"),
    [
        (core.example("lsat7"), 5, "omega_ordinal", None),
        (core.example("lsat7"), 2, "spearman_brown", "omega"),
        (core.example("raykov2004_cov"), 4, "omega", "alpha_ordinal"),
        (core.Congeneric([0.7] * 4).sample(60, 1), 4, "lambda2", "omega_ordinal"),
    ],
)
def test_the_guidance_agrees_with_what_can_be_computed(data, items, suited, impossible):
    result = core.analyze(data, items=data.items[:items], only=[])
    found = guidance(data, result.scale)
    assert suited in found.suited and (impossible in found.impossible if impossible else not found.impossible)
    assert all(getattr(result, key).value is not None for key in found.suited)
    assert all(getattr(result, key).value is None for key in found.impossible)


def test_a_column_that_cannot_serve_is_refused_and_the_choice_is_put_back(state, work, shown):
    select = shown(Design).menus["people_weights"]
    select.value = "q1"
    assert "negative" in state.message.text
    assert (select.value, state.work) == ("weight", work)


def test_an_item_that_is_chosen_for_clusters_leaves_the_scale_openly_and_can_come_back(state, shown):
    before = state.work
    shown(Design).menus["cluster"].value = (item := state.history.pool[0])
    assert item not in state.history.pool and "no longer an item" in state.message.text
    state.message.accept()
    assert state.work == before


def test_the_paragraph_and_the_code_give_the_levels(state, work, tmp_path, monkeypatch, capsys):
    report, found = report_of(state.dataset, work, cards_only=True), core.levels(expected())
    text, decimals = Manuscript.of(report).plain, work.write_up.decimals
    for both in found.estimates.values():
        assert f"α = {apa(both['alpha'].value, decimals)}, 95% CI" in text
    assert "Between clusters, the revision changed α by" in text and "Lai, M. H. C. (2021)" in text
    monkeypatch.chdir(tmp_path)
    FRAME.to_csv("diary.csv", index=False)
    exec(script(report), {})
    assert repr(found) in capsys.readouterr().out


def test_saved_work_gives_the_same_report(state, work, tmp_path, capsys):
    (path := tmp_path / "diary.reliascope").write_bytes(saving.save(work, state.dataset))
    main(["report", str(path), "--format", "json"])
    report = json.loads(capsys.readouterr().out)
    assert report["coefficients"]["glb"]["low"] == approx(expected().glb.confidence_interval().low)
    assert report["levels"]["between"] == core.levels(expected()).to_dict()["between"]


def test_the_levels_have_a_plot_with_the_baseline():
    [figure] = figures_of(found := core.levels(expected(), toggles=False))
    plotted = set(figure.plot.select_one({"name": "levels-points"}).data["value"])
    assert plotted == {*found.coefficients["estimate"], *found.coefficients["baseline"]}
