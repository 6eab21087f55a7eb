"""Forms: they show the work, change it, and put a refused entry right."""

import param
import pytest
from bokeh.document import Document

import core
from dashboard.ui.browser import Browser
from dashboard.views.base import Context, View
from dashboard.views.splits import OwnSplit


class Example(View):
    follows = ()
    count = param.Integer(3, bounds=(1, 9))
    item = param.Parameter()

    def build(self):
        self.presses = 0
        self.boxes = {
            name: self.field(name) for name in ("missing", "seed", "target", "length", "equal_halves", "count")
        }
        self.boxes["item"] = self.field("item", choices=lambda: self.labelled(self.state.history.scale.items))
        self.boxes["resamples"] = self.field("resamples", shown=lambda: self.count > 5)
        self.once = self.button("Once", self._press, enabled=lambda: not self.presses)
        return self.form(*self.boxes.values(), self.once)

    def _press(self):
        self.presses += 1


@pytest.fixture
def context(state, loader):
    return Context(state, loader, Browser())


@pytest.fixture
def view(context):
    view = Example(context)
    view.set_shown(True)
    return view


def test_a_form_shows_the_work_without_changing_it(view, state):
    state.choose(missing="listwise", seed=4, equal_halves=True)
    work = state.work
    assert [view.boxes[name].value for name in ("missing", "seed", "equal_halves")] == ["listwise", 4, ["Equal halves"]]
    view.refresh()
    assert state.work is work


def test_an_entry_changes_the_work_or_the_view(view, state):
    entries = {"missing": "listwise", "seed": 7.0, "target": 0.9, "equal_halves": ["Equal halves"], "count": 6}
    assert not view.boxes["resamples"].visible
    for name, entry in entries.items():
        view.boxes[name].value = entry
    options = state.work.options
    assert (options.missing, options.seed, options.equal_halves) == ("listwise", 7, True)
    assert (state.work.short_form_target, view.count, view.boxes["resamples"].visible) == (0.9, 6, True)


@pytest.mark.parametrize(
    ("name", "entry", "reason"),
    [
        ("seed", -1, "“Seed” is a whole number from 0 up"),
        ("seed", 1.5, "whole number"),
        ("target", 1, "between 0 and 1"),
        ("target", None, "“Target” needs a number"),
        ("count", 10, "“Count” is a whole number from 1 to 9"),
    ],
)
def test_a_refused_entry_says_why_and_is_put_right(view, state, name, entry, reason):
    box, work = view.boxes[name], state.work
    before = box.value
    box.value = entry
    assert reason in state.message.text
    assert box.value == before
    assert state.work is work


def test_an_empty_box_stays_empty(view, state):
    box = view.boxes["length"]
    model = box.get_root(Document())
    assert model.value is None
    box.value = 12
    assert state.work.other_length == 12
    state.choose(length=None)
    assert model.value is None


def test_a_menu_opens_on_its_choice_when_that_is_none(view):
    menu = view.field("group", choices={"By sex": "sex", "(nothing)": None})
    view.refresh()
    model = menu.get_root(Document())
    assert dict(model.options)[model.value] == "(nothing)"


def test_a_menu_follows_what_is_on_offer(view, switch, state):
    first, second, third, *_ = state.history.pool
    view.boxes["item"].value = third
    switch(first)
    assert (view.item, view.boxes["item"].value) == (third, third)
    assert first not in view.boxes["item"].values
    switch(third)
    assert (view.item, view.boxes["item"].value) == (second, second)


def test_a_press_that_finds_its_button_disabled_does_nothing(view):
    for _ in range(2):
        view.once.param.trigger("value")
    assert view.presses == 1


def test_the_best_split_is_found_without_the_card_of_l4(context, state):
    best = core.analyze(state.data).l4
    state.choose(cards=("alpha",))
    OwnSplit(context)._start_from_best()
    assert list(state.history.own_half) == best.details["halves"][0]
