"""The codebook in Python: proposing it, reading it as people save it, and what it does to the scores."""

import io

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import core
from core.reading.codebook.sheet import CodebookQuestion

CALM, JOY = [f"Q{number}" for number in range(1, 7)], [f"Q{number}" for number in range(7, 13)]
WORDS = ["Zilch", "A smidge; no more", "A dollop", "Heaps"]


@pytest.fixture(scope="module")
def frame():
    calm = core.Graded([1.0] * 6, [[-1.5, -0.5, 0.5, 1.5]] * 6).sample(200, 1).scores
    joy = core.Graded([1.0] * 6, [[-2, -1.2, -0.4, 0.4, 1.2, 2]] * 6).sample(200, 2).scores
    scores = np.hstack([calm - calm.min() + 1, joy - joy.min() + 1]).astype(int)
    return pd.DataFrame(scores, columns=CALM + JOY).assign(id=[f"{row:04}" for row in range(200)], age=range(20, 220))


@pytest.fixture(scope="module")
def book():
    calm = [core.Entry(item, scales="Calm", reverse=item == "Q2", low=1, high=5) for item in CALM]
    return core.Codebook(calm + [core.Entry(item, scales="Joy", reverse=False, low=1, high=7) for item in JOY])


def as_file(frame):
    return frame.to_csv(index=False).encode()


def test_each_item_is_reversed_in_its_own_range(frame, book):
    results = core.analyze_scales(as_file(frame), codebook=book, only="alpha")
    by_hand = frame[CALM].assign(Q2=6 - frame["Q2"]).sum(axis=1)
    assert list(results) == ["Calm", "Joy"]
    assert core.scale_scores(results["Calm"])["score"].tolist() == by_hand.tolist()


def test_the_range_is_the_codebooks_whoever_is_left(frame, book):
    some = frame[(frame[CALM] > 1).all(axis=1)]
    scores = core.scale_scores(core.analyze_scales(some, codebook=book, only="alpha")["Calm"])["score"]
    pd.testing.assert_series_equal(scores, some[CALM].assign(Q2=6 - some["Q2"]).sum(axis=1) * 1.0, check_names=False)


def test_where_changes_no_kept_persons_score(frame):
    content = as_file(frame.assign(never_one=np.where((frame[CALM] > 1).all(axis=1), "yes", "no")))
    everyone, some = (
        core.scale_scores(core.analyze(core.read(content, items=CALM, where=where), reverse="Q2", only="alpha"))
        for where in (None, {"never_one": "yes"})
    )
    assert 0 < len(some) < len(everyone)
    pd.testing.assert_frame_equal(some, everyone.loc[some.index])


@pytest.mark.parametrize("labels", [lambda n: range(1000, 1000 - n, -1), lambda n: [f"p{row}" for row in range(n)]])
def test_scores_keep_the_index_of_the_frame(frame, labels):
    some = frame.set_axis(labels(len(frame)))[lambda each: each["age"] % 3 > 0]
    result = core.analyze(some, items=CALM, only="alpha")
    for table in (core.scale_scores(result), core.score_bands(result)):
        assert (table["score"] - some[CALM].sum(axis=1)).abs().max(skipna=False) == 0
    held_out = core.set_aside(result.data, seed=1)[1]
    assert (core.scale_scores(result, data=held_out)["score"] == some.loc[held_out.index, CALM].sum(axis=1)).all()


def test_a_missing_code_belongs_to_its_columns(frame):
    coded = frame.assign(Q1=frame["Q1"].mask(frame.index < 9, 99))
    before = core.read(as_file(coded), items=CALM)
    data = core.read(before, codebook=core.Codebook([core.Entry("q1", missing=[99])]))
    assert "missing_code" in [notice.code for notice in before.notices]
    assert "missing_code" not in [notice.code for notice in data.notices]
    assert data.to_frame()[["Q1", "age"]].isna().sum().tolist() == [9, 0]
    assert (99 in data.to_frame()["age"].values, data.ranges["Q1"]) == (True, (1, 5))


def test_a_value_outside_the_stated_range_is_named_and_still_counts(frame, book):
    data = core.read(as_file(frame.assign(Q1=frame["Q1"].mask(frame.index == 0, 6))), codebook=book)
    (notice,) = [each for each in data.notices if each.code == "missing_code"]
    assert (notice.items, notice.cure.values, data.scores[0, 0]) == (("Q1",), {"missing_codes": [6.0]}, 6)


def test_a_coding_answers_the_readers_question_and_carries_to_the_next_study(frame):
    worded = frame[CALM].clip(upper=4).map(lambda score: WORDS[score - 1])
    with pytest.raises(core.InputError, match="order"):
        core.read(as_file(worded))
    coding = dict(zip(WORDS, [0, 1, 3, 7], strict=True))
    data = core.read(as_file(worded), codebook=core.Codebook([core.Entry(q, role="item", coding=coding) for q in CALM]))
    expected = worded.map(coding.get).to_numpy()
    np.testing.assert_array_equal(data.scores, expected)
    saved = core.codebook_of(data).to_frame().to_csv(index=False).encode()
    again = core.read(as_file(worded.rename(columns=str.lower).map(str.upper).iloc[:, ::-1]), codebook=saved)
    np.testing.assert_array_equal(again.scores[:, ::-1], expected)
    assert set(again.ranges.values()) == {(0, 7)}


def test_an_answer_that_the_coding_lacks_is_never_scored_in_silence(frame):
    worded = frame[CALM].clip(upper=4).map(lambda score: WORDS[score - 1])
    short = dict(zip(WORDS[:3], [1, 2, 3], strict=True))
    data = core.read(as_file(worded), codebook=core.Codebook([core.Entry(q, role="item", coding=short) for q in CALM]))
    np.testing.assert_array_equal(data.scores, worded.map(short.get).to_numpy(dtype=float))
    assert "Heaps" in next(notice.text for notice in data.notices if notice.code == "uncoded_answers")


def test_a_key_marks_letters(frame):
    letters = frame[CALM].clip(upper=4).map(lambda score: "ABCD"[score - 1])
    data = core.read(
        as_file(letters), codebook=b"column,role,key\n" + b"".join(f"{q},item,c|D\n".encode() for q in CALM)
    )
    np.testing.assert_array_equal(data.scores, letters.isin(["C", "D"]))
    assert data.key["Q1"] == ("C", "D")


def test_an_absent_item_gives_a_notice_and_a_shorter_scale(frame, book):
    data = core.read(as_file(frame.drop(columns="Q11")), codebook=book)
    assert len(data.scales["Joy"]) == 5
    assert "Q11" in next(notice.text for notice in data.notices if notice.code == "item_absent")
    with pytest.raises(core.InputError, match="none of the codebook's columns"):
        core.read(core.example("bfi"), codebook=book)


def test_the_proposal_changes_nothing_when_it_is_applied():
    for name in ("bfi", "simulated_exam", "ability", "raykov2004_cov"):
        data = core.example(name)
        again = core.read(data, codebook=core.read_codebook(core.codebook_of(data).to_frame()))
        assert (again.fingerprint, again.items, again.ranges) == (data.fingerprint, data.items, data.ranges)
        assert core.codebook_of(again) == core.codebook_of(data)


def workbook(rows):
    with pd.ExcelWriter(packed := io.BytesIO(), engine="xlsxwriter") as writer:
        pd.DataFrame([["Some notes", "on the study"]] * 30).to_excel(writer, sheet_name="Notes", index=False)
        pd.DataFrame(rows).to_excel(writer, sheet_name="Items", index=False, header=False)
    return packed.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        b"X\tA1\t-\nX\tA2\t+",
        b"Item;Direction;Scale\r\nA1;R;X\r\n\r\nA2;;X\r\n",
        b"X, A1, -1\nX, A2",
        b"X A1 reversed\nX A2 1",
        b"sep=,\r\nCOLUMN,SCALE,DIRECTION\r\nA1,X,REVERSED\r\nA2,X,Forward\r\n",
        "Our study, spring; draft\n\ncolumn|scale|reversed|notes\nA1|X|1|a, b\nA2|X|0|é\n".encode("cp1252"),
        "scale\titem\nX\tA1\t-\nX\tA2\n".encode("utf-16"),
        workbook([["Codebook", None, None], ["Column", "Scale", "Direction"], ["A1", "X", -1], ["A2", "X", 1]]),
    ],
    ids=range(8),
)
def test_a_codebook_may_be_saved_in_the_usual_ways(content):
    book = core.read_codebook(content)
    assert (book.scales, book.reverse) == ({"X": ("A1", "A2")}, ("A1",))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("X,A1,up\nX,A2", "Line 1.*not “up”"),
        ("X,A1,-\nX,A2\nY,A1,+\nY,A3", "Line 3.*both directions"),
        ("column,low,high\nA1,5,1", "Line 2.*lowest first"),
        ("column,coding\nA1,Never", "Line 2.*Never=1"),
        ("column,scale,drection\nA1,X,-", "Did you mean “direction”"),
        ("column,role,scale\nA1,id,X", "not an item"),
    ],
)
def test_a_faulty_codebook_names_the_line_and_the_cure(text, message):
    with pytest.raises(core.InputError, match=message):
        core.read_codebook(text.encode())


@pytest.mark.parametrize(
    ("text", "message"), [("X,A1\nX,A2\nx,A2b", "“X” and.*“x”"), ("X,A1\nX,A2\nX,A2b\nX,A1", "twice")]
)
def test_a_likely_slip_gets_a_question(text, message):
    with pytest.raises(CodebookQuestion, match=message):
        core.read_codebook(text.encode())
    assert core.read_codebook(text.encode(), merge=True).scales == {"X": ("A1", "A2", "A2b")}


def test_prorating_goes_by_points_and_needs_a_share_of_the_answers():
    marks = pd.DataFrame({"a": [1, 0, 1, np.nan, 1], "b": [2, 1, np.nan, np.nan, 0], "c": [10, 3, 10, 10, 5]})
    book = core.Codebook(
        [core.Entry(q, role="item", low=0, high=most) for q, most in zip("abc", (1, 2, 10), strict=True)]
    )
    result = core.analyze(marks, codebook=book, only="alpha")
    assert core.scale_scores(result, least=0.6)["score"].tolist() == approx([13, 4, 13, np.nan, 6], nan_ok=True)
    assert core.scale_scores(result, least=1)["score"][3] == approx(13)
