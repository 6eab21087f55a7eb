"""The app as a notebook's later cells use it."""

import asyncio
import inspect
import json
from dataclasses import fields

import docx
import pytest

import core
import dashboard
from core.reading import Choices
from dashboard.ui import hosts

FRAME = core.example("lsat7").to_frame()


@pytest.fixture
def app():
    app = dashboard.explore(FRAME, name="Pilot")
    app._state.revise(app._state.history.switched("Q5", False, "Q5"))
    return app


def test_the_keywords_are_the_readers_and_a_typing_error_gets_a_suggestion():
    assert set(inspect.signature(dashboard.explore).parameters) == {
        *("data", "name", "choices"),
        *(field.name for field in fields(Choices)),
    }
    with pytest.raises(TypeError, match="Did you mean “missing_codes”"):
        dashboard.explore(FRAME, missing_code=9)
    assert dashboard.explore(data=core.read(FRAME), name="Renamed").results.n == 1000


def test_results_wait_until_the_page_is_drawn():
    async def run():
        host, shown = hosts.Notebook(), []
        host.page_queue()(lambda: shown.append("early"))
        await asyncio.sleep(0)
        assert not shown
        host.drawn()
        host.page_queue()(lambda: shown.append("late"))
        await asyncio.sleep(0)
        assert shown == ["early", "late"]

    asyncio.run(run())


def test_saved_work_opens_again(app, tmp_path):
    path = app.save(tmp_path / "wave.2")
    assert (path.name, app._state.is_unsaved) == ("wave.2.reliascope", False)
    assert dashboard.explore(path).results.to_dict() == app.results.to_dict()
    assert app.save(tmp_path / "bare.reliascope", with_data=False).stat().st_size < path.stat().st_size


def test_a_report_is_of_the_kind_that_its_name_says(app, tmp_path):
    alpha = core.analyze(FRAME, drop="Q5").alpha.value
    assert json.loads(app.report(tmp_path / "a.json").read_bytes())["coefficients"]["alpha"]["estimate"] == alpha
    for name, start in [("a.HTML", "<!doctype html"), ("a.txt", "reliascope report on pilot")]:
        text = app.report(tmp_path / name).read_text(encoding="utf-8")
        assert text.lower().startswith(start) and f"{alpha:.3f}" in text
    paragraphs = [each.text for each in docx.Document(app.report(tmp_path / "a.docx")).paragraphs]
    for text in [" ".join(paragraphs), *(app.report(tmp_path / name).read_text("utf-8") for name in ("a.md", "a.tex"))]:
        assert f"{alpha:.2f}".lstrip("0") in text


def test_a_bad_path_is_explained_and_the_data_file_is_safe(app, tmp_path):
    with pytest.raises(core.InputError, match=r"ends in \.html"):
        app.report(tmp_path / "a.pdf")
    with pytest.raises(core.InputError, match="Cannot write"):
        app.save(tmp_path / "no folder" / "a")
    assert app._state.is_unsaved
    FRAME.to_csv(data := tmp_path / "data.txt", index=False)
    with pytest.raises(core.InputError, match="is the data file"):
        dashboard.explore(data).report(data)
