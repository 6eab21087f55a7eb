from dataclasses import replace
from urllib.parse import parse_qsl

import pytest

import core
from dashboard.app import App
from dashboard.learn.setup import MODELS, PRESETS, Setup
from dashboard.state import lessons
from dashboard.state.state import State
from dashboard.work import links
from dashboard.work.places import PAGES
from dashboard.work.work import Holdout


def followed(state):
    return State(links.read(dict(parse_qsl(links.write(state.link)))))


def test_a_link_gives_everyone_the_same_figures(state, loader, switch):
    loader.open_example("bfi")
    state.set(active=1, level=0.9, holdout=Holdout(0.25, 4, late=False))
    state.set_options(missing="listwise", seed=5, equal_halves=True)
    switch("A5")
    state.revise(state.history.pinning(1))
    state.rescore(
        "Model", items=("A1", "A2", "A3", "A5"), reverse=("A1",), weights=(("A2", 0.3),), correlate=(("A1", "A2"),)
    )
    state.revise(replace(state.history, own_half=("A1", "A3")))
    state.set(group="gender")
    state.param.update(tab="splits", pages={"splits": "own", "models": "irt"})
    other = followed(state)
    assert (other.pages, other.history.own_half, other.work.group) == ({"methods": "splits"}, ("A1", "A3"), "gender")
    assert (other.tab, other.history.name, other.work.level) == ("methods", "A", 0.9)
    assert other.results.analysis.to_dict() == state.results.analysis.to_dict()


@pytest.mark.parametrize("kind", [*MODELS, *PRESETS])
def test_a_link_redraws_the_same_simulated_people(state, loader, kind):
    loader.open_simulation(Setup(kind=kind, seed=9, n=60, k=4, loadings=(0.3, 0.65), tilt=0.5))
    assert followed(state).data.fingerprint == state.data.fingerprint


def test_a_lesson_has_a_short_link_that_follows_a_new_draw(state, loader):
    state.tab = "learn"
    lessons.start(loader, "best-split")
    assert links.write(state.link) == "lesson=best-split&tab=learn"
    lessons.draw_again(loader)
    assert (followed(state).lesson.key, followed(state).data.fingerprint) == ("best-split", state.data.fingerprint)


def test_a_link_opens_the_simulator_as_it_was_set(state):
    state.param.update(tab="learn", simulator=Setup(kind="graded", categories=3, seed=8))
    assert followed(state).simulator == state.simulator


def test_there_are_no_more_than_27_pages():
    assert sum(map(len, PAGES.values())) + len(("lessons", "simulator")) <= 27


RELEASED = {
    ("compare", None): "Comparison",
    ("items", None): "ItemTable",
    ("revise", None): "Steps",
    ("revise", "history"): "Steps",
    ("revise", "versions"): "Versions",
    ("revise", "short"): "Shortening",
    ("revise", "confirm"): "Confirm",
    ("revise", "scales"): "Scales",
    ("revise", "groups"): "Groups",
    ("splits", None): "BestSplit",
    ("splits", "best"): "BestSplit",
    ("splits", "own"): "OwnSplit",
    ("splits", "searches"): "Searches",
    ("splits", "bias"): "Bias",
    ("models", None): "FactorModel",
    ("models", "factor"): "FactorModel",
    ("models", "irt"): "Irt",
    ("models", "guttman"): "Guttman",
    ("models", "classical"): "Classical",
    ("models", "weights"): "Weights",
    ("models", "known"): "KnownItems",
    ("data", None): "Answers",
    ("data", "file"): "FileReading",
    ("data", "answers"): "Answers",
    ("data", "correlations"): "Correlations",
    ("data", "paste"): "Paste",
    ("learn", None): "Lessons",
    ("export", None): "Files",
    ("export", "files"): "Files",
    ("export", "text"): "WriteUp",
    ("export", "images"): "Images",
}


@pytest.mark.parametrize(("tab", "page"), RELEASED)
def test_a_released_link_opens_what_it_opened(tab, page):
    def shown(view):
        return {type(view).__name__}.union(*map(shown, view.children))

    app = App(links.read({"example": "lsat7", "tab": tab} | ({"page": page} if page else {})))
    assert RELEASED[tab, page] in shown(app._page)


def test_a_users_own_data_never_reach_the_address(state, upload, awkward_file):
    upload("private.csv", awkward_file)
    assert links.write(state.link) == "tab=revise&page=compare"


@pytest.mark.parametrize(
    "query",
    [
        "example=nothing",
        "lesson=nothing",
        "tab=nothing",
        "tab=models&page=nothing",
        "page=irt",
        "group=nothing",
        "drop=nothing",
        "level=95",
        "level=nan",
        "seed=x",
        "holdout=0.5",
        "weights=quad",
        "items=quad,deriv&drop=hesse",
        "items=quad,deriv&weights=hesse:2",
        "sample=nothing",
        "sample=binary&sample_n=99999999",
        "sample=congeneric&sample_loadings=0.5",
        "sample=congeneric&sample_loadings=0.9,0.9&sample_second_factor=0.7",
    ],
)
def test_a_bad_link_is_refused_with_a_message(query):
    with pytest.raises(core.InputError):
        links.read(dict(parse_qsl(query)))
