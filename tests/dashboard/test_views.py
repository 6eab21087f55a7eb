"""Every page of every tab, drawn without a browser, on each kind of data."""

import gc
import html
import json
import re
import weakref

import pandas as pd
import pytest

import core
import dashboard
from dashboard.app import App
from dashboard.learn.lessons import LESSONS
from dashboard.ui.fragment import Fragment
from dashboard.views.base import Computed
from dashboard.views.containers import Fold, Tabs
from dashboard.views.sampling import Sampling
from dashboard.work import links

EMPTY_UNTIL_A_COLUMN_IS_CHOSEN = ("Levels", "Outside", "Occasions")


def shown(view):
    return [view, *(each for child in view.children for each in shown(child))]


def visit(view):
    """Open every tab and fold in turn, and yield each view while it is shown."""
    if isinstance(view, Fold) and not view.children:
        view._flip(None)
    for key in view.pages if isinstance(view, Tabs) else [None]:
        if key:
            view.open(key)
        for child in view.children:
            yield from visit(child)
    yield view


@pytest.mark.slow
@pytest.mark.parametrize("kept", [5, 2, 0])
@pytest.mark.parametrize("kind", ["binary", "likert", "matrix"])
def test_every_page_draws_and_names_stay_text(kind, kept, awkward_file, awkward_names, neuroticism, tmp_path):
    likert = neuroticism.head(120).set_axis(awkward_names, axis=1)
    (tmp_path / "a.csv").write_bytes(awkward_file)
    data, choices = {
        "binary": (tmp_path / "a.csv", {}),
        "likert": (likert, {}),
        "matrix": (likert.cov(), {"matrix": 120}),
    }[kind]
    app = dashboard.explore(data, **choices)
    app._state.rescore("Keep some", items=tuple(awkward_names[:kept]))
    app._state.set(group="group" if kind == "binary" else None)
    seen = 0
    for view in visit(app._page):
        if isinstance(view, Computed):
            seen += 1
            assert (view.task.status, view.task.error) == ("idle", ""), view
            has_body = any(fragment.markup for fragment in view.body.layout.select(Fragment))
            assert has_body or type(view).__name__ in EMPTY_UNTIL_A_COLUMN_IS_CHOSEN, view
        assert not [
            each for each in view.layout.select(Fragment) if "<b>x" in each.markup or "</script>" in each.markup
        ]
    assert seen > 15
    assert app._state.message is None


def clicks_on_offer(view):
    """One message for each kind of control in the view's fragments, as the browser would send it."""
    found = {}
    for fragment in view.layout.select(Fragment):
        for tag, attributes in re.findall(r"<(button|input|select) ([^>]*data-action[^>]*)>", fragment.markup):
            action = re.search(r'data-action="(\w+)"', attributes)[1]
            argument = json.loads(html.unescape(re.search(r"data-argument=(['\"])(.*?)\1", attributes)[2]))
            values = [] if tag == "button" else [True] if "checkbox" in attributes else ["1"]
            found[fragment, action] = {"action": action, "arguments": [argument, *values], "serial": 1}
    return found


@pytest.mark.slow
@pytest.mark.parametrize(
    "query", [{"lesson": "correlated-errors"}, {"example": "bfi", "items": "N1,N2,N3,N4,N5", "drop": "N1"}], ids=str
)
def test_a_click_on_a_table_of_the_data_before_does_no_harm(query):
    app = App(links.read(query))
    clicks = {key: message for view in visit(app._page) for key, message in clicks_on_offer(view).items()}
    assert {"apply", "link", "move", "switch"} <= {action for _, action in clicks}
    for (fragment, action), message in clicks.items():
        if action not in ("open", "flip", "html", "excel", "csv"):
            app._loader.open_example("stouffer_toby")
            fragment._handle_msg(message)
            assert (app._state.work.is_sound, app._state.figures.status) == (True, "idle"), message


def test_hidden_tabs_compute_nothing(monkeypatch):
    calls, details = [], core.split_details
    monkeypatch.setattr(core, "split_details", lambda analysis: calls.append(analysis.items) or details(analysis))
    state = (app := dashboard.explore(core.example("lsat7")))._state
    state.open("methods", "splits")
    state.open("revise", "compare")
    for item in ("Q1", "Q2"):
        state.revise(state.history.switched(item, False, item))
    assert len(calls) == 1
    state.open("methods", "splits")
    assert calls[1:] == [app.results.items]


@pytest.mark.parametrize("lesson", ["unequal-loadings", "best-split", "irt-approximation", "what-95-means"])
def test_a_lesson_draws_its_samples_on_the_items_that_are_on(lesson, monkeypatch):
    monkeypatch.setattr("dashboard.views.sampling.SAMPLES", 3)
    app = App(links.read({"lesson": lesson, "drop": "Q1"}))
    sampling = next(view for view in shown(app._page) if isinstance(view, Sampling))
    sampling._start()
    assert sampling.coefficient == LESSONS[lesson].watch
    assert f"in 3 samples of {app.results.n:,} people, on {len(app.results.items)} items" in sampling._summary.markup


def test_explore_takes_a_frame_and_gives_results_back(neuroticism):
    assert dashboard.explore(neuroticism).results.omega.value == core.analyze(neuroticism).omega.value
    with pytest.raises(core.InputError, match=r"nowhere\.csv"):
        dashboard.explore("nowhere.csv")


def test_results_are_refused_while_the_users_data_await_a_choice():
    """The example that is still on the screen must not pass for them."""
    app = dashboard.explore(
        pd.DataFrame([["meh", "fine", "grand"], ["fine", "meh", "meh"], ["grand", "grand", "fine"]] * 6)
    )
    with pytest.raises(core.InputError, match="order"):
        app.results  # noqa: B018


@pytest.mark.slow
def test_nothing_keeps_a_closed_app_alive(neuroticism):
    app = dashboard.explore(neuroticism.head(100))
    list(visit(app._page))
    data = weakref.ref(app._state.data)
    del app
    gc.collect()
    assert data() is None
