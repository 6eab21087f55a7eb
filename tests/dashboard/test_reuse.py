"""Work that is not done twice, and the memory that this takes."""

import gc
import tracemalloc
import weakref

import numpy as np
import pytest
from pytest import approx

import core
from core.models.irt import item_response
from core.results.items import alpha_effects, effects_of, toggled_sample
from dashboard.serving.folders import Folders
from dashboard.state import memory, previews
from dashboard.state.loader import Loader
from dashboard.state.results import answer
from dashboard.state.state import State
from dashboard.work import links

RATINGS = core.Graded([0.6, 1.0, 1.5, 0.8, 0.9, 1.1], [[-1, 0, 1]] * 6)
OWN_FILE = RATINGS.sample(300, 1, gaps=0.1).to_frame().to_csv(index=False)


@pytest.fixture
def fits(monkeypatch):
    """Grows with each IRT fit."""
    made, model = [], item_response.MODELS["2pl"]
    counting = model._replace(fit=lambda *given: made.append(1) or model.fit(*given))
    monkeypatch.setitem(item_response.MODELS, "2pl", counting)
    return made


def visitor_with_own_file():
    state = State(links.read({}))
    Loader(state, Folders()).open_bytes("own.csv", OWN_FILE.encode)
    return state


def toggle(state, item):
    state.revise(state.history.switched(item, item not in state.history.scale.items, item))


@pytest.mark.parametrize("gaps", [0, 0.15])
@pytest.mark.parametrize(
    "case",
    [
        {},
        {"drop": ["Q2", "Q5"], "reverse": "Q3", "missing": "listwise"},
        {"drop": "Q1", "weights": {"Q1": 2, "Q4": -0.5}, "cluster": "class", "people_weights": "weight"},
    ],
)
def test_alpha_for_all_items_at_once_is_alpha_for_each(gaps, case):
    frame, rng = RATINGS.sample(300, 1, gaps).to_frame(), np.random.default_rng(0)
    items, frame = list(frame), frame.assign(weight=rng.integers(0, 4, 300), **{"class": rng.integers(25, size=300)})
    analysis = core.analyze(frame, items=items, only="alpha", **case)
    at_once = alpha_effects(analysis, 6)
    assert list(at_once) == items
    for item, found in at_once.items():
        expected = effects_of(analysis, toggled_sample(analysis, item), ["alpha"], 6)["alpha"]
        found, expected = found.to_dict(), expected.to_dict()
        assert found.pop("after_selection") == approx(expected.pop("after_selection"), abs=1e-13)
        assert found == approx(expected, abs=1e-13)


def test_a_toggle_takes_the_fit_of_its_preview_and_undo_takes_the_old_results(fits):
    state = visitor_with_own_file()
    first, published = state.results, []
    state.ahead.param.watch(lambda _: published.append(len(fits)), "status")
    fits.clear()
    toggle(state, "Q2")
    assert published[0] == 0
    assert state.results.analysis.to_dict() == core.analyze(state.data, drop="Q2", only=state.question.keys).to_dict()
    fits.clear()
    state.revise(state.history.at(state.history.undo_target))
    assert state.results is first
    assert not fits
    assert all(len(state.effects[item]) == 4 for item in state.history.pool)


def test_a_click_that_was_answered_ahead_equals_one_answered_afresh():
    state = visitor_with_own_file()
    list(previews.work_ahead(state.results, state.memory))
    ready = state.memory.recall(state.question.with_toggled("Q4"))
    toggle(state, "Q4")
    assert state.results is ready
    assert ready.analysis.to_dict() == answer(state.question).analysis.to_dict()


def test_a_total_that_was_previewed_equals_one_made_afresh(state, loader):
    loader.open_example("bfi")
    state.set(active=0)
    parts = {name: [f"{name}{number}" for number in (2, 3, 4, 5)] for name in "ANC"}
    items = state.data.in_file_order(item for part in parts.values() for item in part)
    whole = core.analyze(state.data, items=items, subscales=parts, only=["alpha_stratified", "omega", "irt"])
    question = state.question._replace(scale=whole.scale, baseline=whole.scale, pool=items, keys=whole.headline)
    results = answer(question, None, kept := memory.Memory())
    next(previews.fill(results, whole.headline, kept))
    toggled = answer(question.with_toggled("A2"), results, kept).analysis
    assert toggled.to_dict() == answer(question.with_toggled("A2")).analysis.to_dict()


def test_visitors_share_the_work_on_an_example_but_never_on_their_own_data(fits):
    first, second = State(links.read({"example": "lsat7"})), State(links.read({"example": "lsat7"}))
    toggle(first, "Q3")
    fits.clear()
    toggle(second, "Q3")
    assert second.results is first.results
    assert not fits

    first, shared = visitor_with_own_file(), memory.SHARED.size
    second = visitor_with_own_file()
    toggle(first, "Q3")
    fits.clear()
    toggle(second, "Q3")
    assert fits
    assert memory.SHARED.size == shared


def test_a_visitors_data_go_with_them_and_with_other_data():
    state = visitor_with_own_file()
    toggle(state, "Q1")
    data, own = weakref.ref(state.data), weakref.ref(state.memory)
    state.show((link := links.read({})).dataset, link.work)
    gc.collect()
    assert (data(), own()) == (None, None)

    data = weakref.ref(visitor_with_own_file().data)
    gc.collect()
    assert data() is None


def test_memories_together_keep_within_the_bound_and_forget_the_oldest(monkeypatch):
    monkeypatch.setattr(memory, "_memories", weakref.WeakSet())
    monkeypatch.setattr(memory, "LIMIT_BYTES", 45_000)
    mine, yours = memory.Memory(), memory.Memory()
    for key, owner in enumerate((mine, yours, mine, yours)):
        owner.keep(key, np.zeros(1250))
    assert mine.recall(0) is not None
    mine.keep(4, np.zeros(1250))
    mine.keep("too large", np.zeros(5000))
    assert (yours.recall(1), mine.recall("too large")) == (None, None)
    assert mine.size + yours.size == approx(40_000, rel=0.05)


def test_the_size_of_a_fit_is_what_it_allocates():
    data = core.Graded([1.0] * 12, [[-1, 0, 1]] * 12).sample(3000, 1, gaps=0.05)
    analysis = core.analyze(data)
    effects_of(analysis, toggled_sample(analysis, "Q1"), analysis.headline, 12)
    tracemalloc.start()
    effects_of(analysis, toggled := toggled_sample(analysis, "Q2"), analysis.headline, 12)
    gc.collect()
    allocated = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert memory.size_of(toggled) == approx(allocated, rel=0.1)


def test_only_the_column_on_the_screen_is_worked_out_when_there_is_no_room_to_work_ahead(monkeypatch):
    monkeypatch.setattr(memory, "LIMIT_BYTES", 0)
    state = visitor_with_own_file()
    assert set(state.effects["Q6"]) == {"alpha"}
    state.previewed = "irt"
    assert set(state.effects["Q6"]) == {"alpha", "irt"}
    state.open("items", "table")
    assert set(state.effects["Q6"]) == {"alpha", "omega", "l4", "irt"}
