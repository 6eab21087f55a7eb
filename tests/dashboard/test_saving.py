import base64
import contextlib
import functools
import io
import json
import operator
import random
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import core
from core.reading import Choices
from dashboard.cli import main
from dashboard.report import text
from dashboard.report.of_work import report_of
from dashboard.work import dataset, questionnaire, review, saving
from dashboard.work.confirming import looking
from dashboard.work.extras import Known, PassMark, Scoring, Thresholds, WriteUp
from dashboard.work.work import Holdout, Work
from tests.dashboard import by_hand

FORMAT_1 = Path(__file__).parent / "saved" / "format-1.reliascope"
FORMAT_2 = FORMAT_1.with_name("format-2.reliascope")
FORMAT_3 = FORMAT_1.with_name("format-3.reliascope")


def survey():
    frame = core.Graded([0.9] * 8, [[-1, 0, 1]] * 8).sample(150, 1, gaps=0.03).to_frame().fillna(-99)
    frame.columns = [f"{scale}{number}" for scale in "AB" for number in range(1, 5)]
    return frame.assign(id=range(150), gender=["f", "m"] * 75).to_csv(index=False).encode()


@pytest.fixture
def worked(state, loader, upload, switch):
    """Work that uses every field of format 1."""
    upload("survey.csv", survey())
    loader.reread(missing_codes=[-99])
    state.set(
        holdout=Holdout(0.3, 7, late=False),
        level=0.9,
        group="gender",
        short_form_coefficient="omega",
        short_form_target=0.7,
        other_length=12,
        thresholds=Thresholds(above=0.5, loss_under=0.1, reported=True),
        known=Known(a="1, 2", b="0, -1 1", metric=1.0, reported=True),
    )
    state.set_options(seed=3, irt_model="1pl", proctor_order=("A2", "A1"))
    state.set(active=1)
    state.revise(state.history.keyed(("A1",), True, "A1"))
    state.set(active=0)
    switch("B4")
    state.revise(state.history.naming(1, "Pilot").pinning(1).locking("A1", "in").locking("B3", "out"))
    state.rescore("Model", weights=(("A2", 2.0),), correlate=(("A1", "A2"),), parcels=(("B1", "B2"),))
    switch("B3")
    state.revise(replace(state.history, own_half=("A1", "B1", "B3")))
    state.change(looking(state.work))
    return state


def repacked(content, name, change):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w") as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return packed.getvalue()


def test_work_opens_whole(worked, loader, upload):
    work, figures, source = worked.work, worked.settled()().to_dict(), worked.dataset.source
    content = saving.save(work, worked.dataset)
    loader.open_example("lsat6")
    upload("renamed.zip", content)
    assert (worked.work, worked.settled()().to_dict(), worked.is_unsaved) == (work, figures, False)
    assert (worked.dataset.source.content, worked.dataset.reading.choices) == (source.content, source.choices)
    assert worked.dataset.responses.identifiers["id"][:2].tolist() == ["0", "1"]


def test_work_without_data_holds_no_answers_and_waits_for_its_file(worked, loader, upload):
    work, figures = worked.work, worked.settled()().to_dict()
    content = saving.save(work, worked.dataset, with_data=False)
    assert zipfile.ZipFile(io.BytesIO(content)).namelist() == ["work.json"]
    loader.open_example("lsat6")
    upload("work.reliascope", content)
    assert "Now open survey.csv" in worked.message.text
    upload("other.csv", core.example("lsat7").to_frame().to_csv(index=False))
    assert "does not have the items" in worked.message.text
    upload("survey.csv", survey())
    assert (worked.work, worked.settled()().to_dict()) == (work, figures)


@pytest.mark.parametrize("name", ["raykov2004_cov", "bfi"])
def test_examples_and_matrices_open_again(state, loader, name):
    loader.open_example(name)
    saved = saving.load(saving.save(state.work, state.dataset, with_data=False), "work")
    assert (saved.work, saved.dataset.responses.fingerprint) == (state.work, state.data.fingerprint)


def test_a_file_of_format_1_still_opens(state, upload):
    """Never write this file again: it stands for what users have saved."""
    upload(FORMAT_1.name, FORMAT_1.read_bytes())
    work, result = state.work, state.settled()()
    assert [(history.name, len(history.steps)) for history in work.scales] == [("All items", 4), ("A", 2), ("B", 1)]
    assert (work.history.steps[1].name, work.history.pinned, work.history.locked_in) == ("Pilot", 1, ("A1",))
    assert (work.level, work.group, work.options.seed, work.scales[1].scale.reverse) == (0.9, "gender", 3, ("A1",))
    assert (work.other_length, work.thresholds.above, work.known.b, work.history.kept_half) == (
        12,
        0.5,
        "0, -1 1",
        ("A1", "B1"),
    )
    explored, held_out = (
        part.to_frame()[["A1", "A2", "A3", "A4", "B1", "B2"]] * [1, 2, 1, 1, 1, 1]
        for part in (state.data, state.held_out)
    )
    for found, scores in ((result, explored), (review.confirmation(work, state.held_out), held_out)):
        assert found.alpha.value == approx(1.2 * (1 - scores.var().sum() / scores.cov().sum().sum()))
    assert (result.n, result.alpha.value, result.omega.value) == approx((105, 0.649834, 0.696496), abs=1e-5)


def test_the_command_line_reports_saved_work_with_all_that_was_asked_for(worked, tmp_path, capsys):
    (path := tmp_path / "work.reliascope").write_bytes(saving.save(worked.work, worked.dataset))
    assert main(["report", str(path), "--format", "json"]) == 0
    found, analysis = json.loads(capsys.readouterr().out), worked.settled()()
    details = found["details"]
    assert found["change"]["omega"] == analysis.change["omega"].to_dict(0.9)
    assert {(test["figure"], test["threshold"]) for test in found["minimum_effect"]} == {
        ("value", 0.5),
        ("change", -0.1),
    }
    assert details["classical"]["measurement"][0]["length"] == 12
    assert details["own_split"]["splits"][0]["raju"] == approx(core.split_half(analysis, ["A1", "B1"])["raju"])
    known = core.irt_from_parameters([1, 2], [0, [-1, 1]], metric=1)
    assert details["known"]["scale"][0]["estimate"] == approx(known.scale["estimate"]["irt"])


def test_the_command_line_refuses_what_it_cannot_report_from_saved_work(worked, tmp_path, capsys):
    (path := tmp_path / "work.reliascope").write_bytes(saving.save(worked.work, worked.dataset, with_data=False))
    assert main(["report", str(path)]) == main(["report", str(FORMAT_1), "--drop", "A1"]) == 2
    without_data, with_flag = capsys.readouterr().err.splitlines()
    assert "without its data" in without_data
    assert "its own scale" in with_flag


def test_a_newer_file_says_so():
    newer = repacked(FORMAT_1.read_bytes(), "work.json", lambda _: json.dumps({"format": saving.FORMAT + 1}))
    with pytest.raises(core.InputError, match="newer Reliascope"):
        saving.load(newer, "work")


@pytest.mark.parametrize(
    ("member", "old", "new"),
    [
        ("work.json", b'"active": 0', b'"active": 9'),
        ("work.json", b'"level": 0.9', b'"level": "high"'),
        ("work.json", b'"A3"', b'"Z9"'),
        ("work.json", b'"1pl"', b'"3pl"'),
        ("data.json", b'"n": 150', b'"n": 150000000'),
        ("numbers.bin", b"\xf0\x3f", b"\xf1\x3f"),
    ],
)
def test_an_edited_file_is_called_damaged(member, old, new):
    with pytest.raises(core.InputError, match="damaged"):
        saving.load(repacked(FORMAT_1.read_bytes(), member, lambda content: content.replace(old, new)), "work")


def test_a_corrupted_file_opens_unchanged_or_is_refused():
    content, rng, refused = FORMAT_1.read_bytes(), random.Random(0), 0
    whole = saving.load(content, "work")
    for _ in range(150):
        place = rng.randrange(len(content))
        try:
            found = saving.load(
                content[:place] + bytes([rng.randrange(256)]) + content[place + rng.choice([1, 1, 9999]) :], "work"
            )
            assert (found.work, found.fingerprint) == (whole.work, whole.fingerprint)
        except core.InputError:
            refused += 1
    assert refused > 100


def exam_work():
    """Work that uses every field that format 2 added, and its data."""
    rng = np.random.default_rng(2)
    right = core.Graded([1.0] * 8, [0.0] * 8).sample(120, 2).scores
    letters = np.where(right == 1, "A", rng.choice(list("BCD"), right.shape))
    frame = pd.DataFrame(letters, columns=[f"{part}{number}" for part in "XY" for number in range(1, 5)])
    content = frame.assign(school=[f"s{row % 40}" for row in range(120)], wt=rng.integers(1, 4, 120)).to_csv(
        index=False
    )
    choices = Choices(key="BAAAAAAA", items=tuple(frame.columns))
    loaded = dataset.read(dataset.Source(kind="file", name="exam.csv", content=content.encode(), choices=choices))
    data = loaded.responses
    work = Work.start(data).with_options(data, irt_model="2pl", z_scores=True, cluster="school", people_weights="wt")
    work = questionnaire.with_total(work.with_history(work.history.marked("X1", ("A",), "Key X1 as A")), data, "XY")
    history = work.history.revised(replace(work.history.scale, general="bifactor", factors=2), "Model")
    history = replace(history.switched("Y4", False, "Y4"), planned=True, pass_mark=PassMark(0.6, is_share=True))
    return loaded, replace(
        work.replacing("Total", replace(history, own_items=True)),  # Y4 was dropped from the total alone
        short_form_coefficient="alpha",
        holdout=Holdout(0.25, 5, late=False, cluster="school"),
        cards=("alpha", "lambda2"),
        factors=2,
        least_per_subscale=2,
        scoring=Scoring(kind="mean", least=3),
        write_up=WriteUp(all_scales=True, decimals=2, sections=("items",)),
    )


def test_format_2_opens_whole():
    saved, (loaded, work) = saving.load(FORMAT_2.read_bytes(), "work"), exam_work()
    data = saved.dataset.responses
    assert saved.work == work
    assert (data.key["X1"], data.options["X1"].tolist()) == (("B",), loaded.responses.options["X1"].tolist())
    assert "note" in [notice.severity for notice in data.notices]
    explored, held_out = work.parts(data)
    assert not set(explored.texts("school")) & set(held_out.texts("school"))
    right = np.column_stack([explored.options[item] == "A" for item in work.history.scale.items])
    weighted = np.cov(right.T, aweights=explored.to_frame()["wt"])
    total = (weighted / np.sqrt(np.outer(np.diag(weighted), np.diag(weighted)))).sum()
    assert review.compare(explored, work.history.scale, work.history.baseline, work).alpha.value == approx(
        7 / 6 * (1 - 7 / total)
    )


def test_format_3_opens_whole():
    saved = saving.load(FORMAT_3.read_bytes(), "work")
    work, history = saved.work, saved.work.history
    assert [each.name for each in work.listed] == ["Calm", "Joy", "Total"]
    assert (history.steps[-1].reason, work.named("Total").own_items, len(work.looks)) == ("It was misread", False, 1)
    assert (work.people.in_force, work.scoring.least) == (("seconds<120", "straight"), 0.75)
    assert (work.retest.second_file.name, work.second_sample.file.name) == ("later.csv", "other.csv")

    file = pd.read_csv(io.BytesIO(saved.dataset.source.content), dtype={"id": str})
    explored = file.drop(np.random.RandomState(2).permutation(120)[:30]).query("seconds >= 120")
    items = explored[["calm1", "calm2", "calm3"]].assign(calm2=6 - explored["calm2"])
    report = report_of(saved.dataset, work).to_dict()
    assert report["coefficients"]["alpha"]["estimate"] == approx(by_hand.alpha(items))
    assert report["against"]["health"]["r"]["estimate"] == approx(items.sum(axis=1).corr(explored["health"]))
    later = pd.read_csv(io.BytesIO(base64.b64decode(work.retest.second_file.content)), dtype={"id": str})
    assert report["retest"]["n"] == len(explored.merge(later.query("seconds >= 120"), on="id"))
    assert report["codebook"][5]["wording"] == "Statement 1 on joy"
    assert saved.dataset.responses.cells["id"].tolist() == file["id"].tolist()


def test_work_saved_without_its_data_holds_no_further_file():
    saved = saving.load(FORMAT_3.read_bytes(), "work")
    work = saving.load(saving.save(saved.work, saved.dataset, with_data=False), "work").work
    assert (work.retest.second_file, work.second_sample.file, work.scales) == (None, None, saved.work.scales)


def test_notices_keep_their_cures_through_saving():
    loaded = dataset.read(dataset.Source(kind="file", name="survey.csv", content=survey()))
    again = saving.load(saving.save(Work.start(loaded.responses), loaded), "work").dataset.responses
    assert [notice for notice in again.notices if notice.cure]
    assert json.dumps([each.to_dict() for each in again.notices]) == json.dumps(
        [each.to_dict() for each in loaded.responses.notices]
    )


def numbers_in(value, path=()):
    if isinstance(value, dict | list):
        for key, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers_in(part, (*path, key))
    elif type(value) in (int, float):
        yield path


@pytest.mark.slow
@pytest.mark.parametrize("number", [-1, 0, 1e308, 10**400], ids=["negative", "zero", "huge", "beyond a float"])
@pytest.mark.parametrize("fixture", [FORMAT_1, FORMAT_2], ids=lambda path: path.stem)
def test_an_edited_number_gives_a_message_or_a_report(fixture, number):
    manifest = zipfile.ZipFile(fixture).read("work.json")
    paths = {tuple(key for key in path if isinstance(key, str)): path for path in numbers_in(json.loads(manifest))}
    for *parents, last in paths.values():
        functools.reduce(operator.getitem, parents, edited := json.loads(manifest))[last] = number
        with contextlib.suppress(core.InputError):
            saved = saving.load(repacked(fixture.read_bytes(), "work.json", lambda _: json.dumps(edited)), "work")
            work = replace(saved.work, cards=("alpha",))
            assert text.as_text(report_of(saved.dataset, work, cards_only=True)), (parents, last)
