"""The server's half of keeping work in the browser."""

from base64 import b64decode
from dataclasses import replace

import pytest

import core
from dashboard.serving.folders import Folders
from dashboard.state import keeping as module
from dashboard.state.keeping import Keeping
from dashboard.state.loader import Loader
from dashboard.state.state import State
from dashboard.work import links, saving
from dashboard.work.confirming import looking
from dashboard.work.work import Holdout

CSV = core.example("lsat7").to_frame().to_csv(index=False)


@pytest.fixture
def keeping(state, loader):
    return Keeping(state, loader)


def restored(record, content, as_copy=False):
    state, done = State(links.read({})), []
    keeping = Keeping(state, Loader(state, Folders()))
    keeping.restore(record, content, lambda: done.append(True), "tab=revise&page=confirm", as_copy)
    assert done == [True]
    return state, keeping


def test_the_data_are_packed_once_and_the_latest_work_comes_back(state, keeping, upload, switch):
    upload("mine.csv", CSV)
    first = keeping.edition
    content = keeping.data(first["data"])
    switch("Q1", "Q2")
    state.set(holdout=Holdout(0.3, 4, late=True))
    state.change(looking(state.work))
    record = keeping.edition
    assert (record["id"], keeping.data(record["data"]) is content) == (first["id"], True)
    assert saving.load(b64decode(record["work"]), "work").dataset is None

    back, again = restored(record, content)
    assert (back.work, back.is_unsaved, back.data.fingerprint) == (state.work, True, state.data.fingerprint)
    assert back.place[:2] == ("revise", "confirm")
    assert (again.edition["id"], again.edition["data"]) == (record["id"], record["data"])
    assert restored(record, content, as_copy=True)[1].edition["id"] != record["id"]


def test_the_codebook_of_kept_work_is_offered_on_the_next_visit(keeping, upload, switch):
    upload("mine.csv", CSV)
    assert keeping.edition["codebook"] == ""
    switch("Q1")
    loader = Loader(State(links.read({})), Folders())
    Keeping(loader.state, loader).offer_codebook("mine.csv", keeping.edition["codebook"])
    loader.open_bytes("next.csv", CSV.encode)
    loader.state.message.accept()
    assert loader.state.history.scale.items == ("Q2", "Q3", "Q4", "Q5")


def test_an_example_is_kept_once_it_is_revised_and_is_never_offered(state, keeping, switch):
    state.set(level=0.9)
    assert keeping.edition == {}
    switch("hesse")
    record = keeping.edition
    assert not record["offer"]
    assert saving.load(b64decode(record["work"]), "work").dataset is None
    back, _ = restored(record, keeping.data(record["data"]))
    assert (back.work, back.dataset.source.kind) == (state.work, "example")


def test_other_data_get_their_own_record_and_another_reading_does_not(state, keeping, loader, upload, switch):
    upload("mine.csv", CSV)
    first = keeping.edition
    loader.reread(items=("Q1", "Q2", "Q3"))
    assert keeping.edition["id"] == first["id"]
    assert keeping.data(first["data"]) is None
    switch("Q1")
    upload("other.csv", CSV)
    assert keeping.edition["id"] != first["id"]
    state.message.also.accept()  # below the offer of the codebook
    assert keeping.edition["id"] == first["id"]


def test_data_that_are_too_large_say_so_when_they_are_opened(state, keeping, upload, switch, monkeypatch):
    monkeypatch.setattr(module, "MAX_BYTES", len(CSV) + 8 * 5000 - 1)
    upload("mine.csv", CSV)
    assert state.message.text == module.TOO_LARGE
    state.message = None
    switch("Q1")
    assert (state.message, set(keeping.edition)) == (None, {"id", "own", "isLarge"})


def test_a_damaged_copy_changes_nothing(state, keeping, upload):
    upload("mine.csv", CSV)
    record, content = keeping.edition, keeping.data(keeping.edition["data"])
    other = saving.save(
        state.work, replace(state.dataset, responses=core.read(core.example("lsat6").to_frame()), reading=None)
    )
    for damaged in [(record, content[:-40]), (record | {"work": "?"}, content), ({}, content), (record, other)]:
        back, _ = restored(*damaged)
        assert (back.dataset.source.name, back.message.is_error) == ("mathexam", True)
