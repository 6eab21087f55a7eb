"""Blocks, derived columns, each item's own range and codes, and the checks that need no platform."""

import numpy as np
import pandas as pd
import pytest

import core
from core.common.errors import InputError
from core.reading import inspect, read
from core.reading.names import find_blocks
from tests.validation.reading import answers


def scale(names, top=5, people=150, seed=0):
    names = names.split() if isinstance(names, str) else names
    return answers(np.random.default_rng(seed), people, len(names), top).set_axis(names, axis=1)


def coded(top, people=150, seed=1):
    return np.random.default_rng(seed).integers(1, top + 1, people)


def codes(data):
    return [notice.code for notice in data.notices]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("MA1E MA2E MA3E", "QANX1E QANX2E"),
        ("x_1_Time1 x_2_Time1 x_3_Time1", "y_1_Time1 y_2_Time1 y_3_Time1"),
        ("id1_dom_result id2_dom_result id3_dom_result", "id1_aff_result id2_aff_result id3_aff_result"),
        ("q1_anx q2_anx q3_anx", "q4_dep q5_dep q6_dep"),
        ("4、甲 4、乙 4、丙", "5、丁 5、戊 5、己"),
        ("Q1a Q1b Q1c", "Q2a Q2b Q2c"),
        ("IS1G04A IS1G04B IS1G04C", "IS1G05A IS1G05B IS1G05C"),
        ("Q6_Row1 Q6_Row2 Q6_Row3", "Q8_Row1 Q8_Row2"),
        ("SA_1_Joy SA_2_Joy SA_3_Joy SA_4_Use SA_5_Use SA_6_Use_R", "i01 i02r i03"),
        ("G1[VV01] G1[VV02] G2[VV03] G2[VV04]", "G3[SQ001] G3[SQ002]"),
        ("anx_worry anx_fear anx_panic", "dep_sad dep_tired dep_empty"),
    ],
)
def test_the_varying_part_may_be_anywhere_in_a_name(first, second):
    data = read(scale(first).join(scale(second, seed=1)))
    assert list(data.blocks.values()) == [tuple(first.split()), tuple(second.split())]
    assert not data.occasions


def test_any_names_give_blocks_that_do_not_overlap():
    rng = np.random.default_rng(0)
    pieces = ["Q", "a", "b", "_", ".", " ", "1", "2", "3", "10", "T1", "_pre", "r", "、"]
    for _ in range(200):
        names = dict.fromkeys(("".join(rng.choice(pieces, rng.integers(1, 5))) for _ in range(25)), "")
        blocks = find_blocks(names).values()
        members = [name for block in blocks for name in block]
        assert len(members) == len(set(members)) and set(members) <= set(names) and all(len(b) > 1 for b in blocks)


@pytest.mark.parametrize("pattern", ["a{item}_{wave}", "{wave}_a{item}", "{word}.{wave}"])
@pytest.mark.parametrize("waves", [("T1", "T2", "T3"), ("pre", "post")])
def test_blocks_that_differ_by_a_wave_are_occasions(pattern, waves):
    words = ["calm", "glad", "keen", "warm"]
    wave_of = {pattern.format(item=i + 1, word=words[i], wave=wave): wave for i in range(4) for wave in waves}
    data = read(scale(list(wave_of)))
    assert data.occasions == wave_of
    assert [{wave_of[name] for name in block} for block in data.blocks.values()] == [{wave} for wave in waves]


def test_a_column_outside_the_blocks_is_offered_and_not_counted():
    data = read(scale("Q1 Q2 Q3 Q4 overall").assign(floor=coded(3), cm=coded(60) + 140))
    assert (data.items, data.maybe_items) == (("Q1", "Q2", "Q3", "Q4"), ("overall", "floor"))


def test_numbered_background_questions_are_no_block():
    frame = pd.DataFrame({"Q1": coded(2), "Q2": coded(4, seed=2) + 2, "Q3": coded(2, seed=3)})
    frame = frame.join(scale("Q4_1 Q4_2 Q4_3")).assign(Q5=coded(2, seed=4)).join(scale("Q6_1 Q6_2 Q6_3", seed=1))
    assert list(read(frame).blocks) == ["Q4", "Q6"]


@pytest.mark.parametrize(
    "names", [[f"q{item}" for item in range(12)], [f"word {chr(97 + item)}" for item in range(12)]]
)
def test_a_block_keeps_its_members_in_a_small_sample(names):
    for seed in range(30):
        assert read(scale(names, people=9, seed=seed)).items == tuple(names)


def test_a_symptom_that_nobody_rated_highest_stays():
    frame = scale("tense dull calm glad keen", top=4, people=500) - 1
    data = read(frame.assign(dull=np.digitize(frame.sum(axis=1).rank(method="first"), [300, 450])))
    assert data.items == tuple(frame) and data.ranges["dull"] == (0, 3)


def test_a_test_with_parts_is_one_scale():
    tops = {"Q1": 1, "Q2a": 2, "Q2b": 2, "Q2c": 1, "Q3": 6, "Q4a": 1, "Q4b": 3}
    data = read(pd.DataFrame({name: coded(top + 1, seed=len(name) + top) - 1 for name, top in tops.items()}))
    assert list(data.blocks.values()) == [tuple(tops)]
    assert data.ranges == {name: (0, top) for name, top in tops.items()}


@pytest.mark.parametrize(
    "summary",
    [
        lambda frame: frame.mean(axis=1).round(),
        lambda frame: frame.median(axis=1),
        lambda frame: frame.mode(axis=1)[0],
        lambda frame: frame.sum(axis=1),
    ],
)
def test_summaries_are_known_by_their_values(summary):
    frame = scale("calm glad keen warm bold")
    reading = inspect(frame.assign(mood=summary(frame)))
    assert (reading.responses.items, reading.responses.maybe_items) == (tuple(frame), ())


def test_recoded_copies_are_left_out():
    frame = scale("q1 q2 q3 q4")
    unknown = frame.map("level {}x".format).add_suffix(".factor")
    reading = inspect(frame.assign(q2_r=6 - frame.q2).join(unknown))
    assert reading.responses.items == tuple(frame) and "needs_order" not in codes(reading.responses)
    assert set(reading.left_out.values()) == {"a recoded copy of another column"}
    by_hand = (frame - 1).mask(np.eye(150, 4, dtype=bool), 2)
    assert read(pd.concat([frame, by_hand], axis=1)).items == tuple(frame)
    again = frame.mask(np.random.default_rng(0).random(frame.shape) < 0.2, 3)
    assert len(read(pd.concat([frame, again], axis=1)).items) == 8


def test_changes_between_waves_are_no_scale():
    before, after = scale("PreMood1 PreMood2 PreMood3"), scale("PostMood1 PostMood2 PostMood3", seed=1)
    data = read(before.join(after).join(pd.DataFrame(after.to_numpy() - before.to_numpy()).add_prefix("gain")))
    assert (list(data.blocks), set(data.occasions.values())) == (["Mood Pre", "Mood Post"], {"Pre", "Post"})


def test_unnamed_scales_are_told_apart_by_format_and_position():
    parts = [scale("calm glad keen warm"), scale("sad low dull flat", top=7, seed=1), scale("fit hale spry", seed=2)]
    assert list(read(pd.concat(parts, axis=1)).blocks.values()) == [tuple(part) for part in parts]


def test_a_scale_without_a_name_among_named_ones_is_pointed_out():
    loose = scale("calm glad keen warm", seed=1)
    (notice,) = read(scale("anx1 anx2 anx3").join(loose)).notices
    assert (notice.code, notice.items) == ("unsure_scale", tuple(loose))
    assert not read(loose).notices


def test_numbered_labels_that_nobody_chose_are_in_the_range():
    frame = scale("q1 q2 q3").assign(q3=lambda frame: frame.q3.clip(2, 4))
    assert read(frame.map("{0} - level".format)).ranges["q3"] == (1, 5)


def test_each_item_has_its_own_range():
    data = read(scale("Q1 Q2 Q3 Q4").join(scale("Q5 Q6 Q7 Q8", top=7)))
    assert list(data.ranges.values()) == [(1, 5)] * 4 + [(1, 7)] * 4
    assert list(data.blocks) == ["Q1 to Q4", "Q5 to Q8"]


@pytest.mark.parametrize("stray", [0, 6, 44, 99])
def test_a_stray_value_is_named_and_stretches_no_range(stray):
    frame = scale("w1 w2 w3 w4")
    frame.loc[0, "w4"] = stray
    data = read(frame)
    assert set(data.ranges.values()) == {(1, 5)}
    assert [(notice.code, notice.items) for notice in data.notices] == [("missing_code", ("w4",))]
    assert "“w4”" in data.notices[0].text


@pytest.mark.parametrize("long", [False, True])
def test_a_range_is_not_taken_from_the_people_who_are_left(long):
    frame = scale("w1 w2 w3 w4")
    frame["kept"] = (frame < 5).all(axis=1).astype(int)
    if long:
        frame = frame.reset_index().melt(["index", "kept"])
    data = read(frame, where={"kept": 1}, long=["index", "variable", "value"] if long else None)
    assert data.to_frame()["w1"].max() == 4 and data.ranges["w1"] == (1, 5)


def test_reversing_in_a_guessed_range_is_pointed_out():
    def doubts(frame, **choices):
        result = core.analyze(read(frame, **choices), reverse=["w2"], only="alpha")
        return [notice for notice in result.notices if notice.code == "guessed_range"]

    frame = scale("w1 w2 w3 w4")
    (notice,) = doubts(frame.clip(2, 5))
    assert "from 1 to 5" in notice.text and "--scale-range" in notice.sentence
    assert not doubts(frame) and not doubts(frame.clip(2, 5), scale_range=(1, 5))


def test_a_missing_code_belongs_to_the_items_that_it_stands_apart_in():
    frame = scale("a1 a2 a3").join(scale("b1 b2 b3", top=11, seed=1) - 1).assign(age=coded(30) + 17, sex=coded(2))
    frame.loc[:4, ["a1", "a2", "age", "sex"]] = [9, 99, 99, 99]
    data = read(frame, missing_codes=[9, 99])
    gaps = data.to_frame().isna().sum()
    assert gaps[gaps > 0].to_dict() == {"a1": 5, "a2": 5, "sex": 5}
    assert next(notice for notice in data.notices if notice.code == "code_kept").items == ("b1", "b2", "b3", "age")
    assert read(frame.replace({"age": {99: 999}}), missing_codes=[999]).to_frame()["age"].isna().sum() == 5


def test_the_limit_on_items_is_a_scales():
    scores = np.random.default_rng(0).integers(1, 6, (30, 600))
    data = read(pd.DataFrame(scores, columns=[f"s{block}_{item}" for block in range(60) for item in range(10)]))
    assert (len(data.items), len(data.blocks)) == (600, 60)
    with pytest.raises(InputError, match="limit is 500"):
        read(pd.DataFrame(scores).add_prefix("q"))


def test_a_row_of_ids_above_people_in_columns():
    frame = scale([f"V{person}" for person in range(1, 31)], people=20)
    frame.iloc[0] = np.arange(30) * 7 + 4000
    assert {"people_in_columns", "too_consistent"} <= set(codes(core.analyze(frame, only="alpha")))
    assert "too_consistent" not in codes(core.analyze(frame.iloc[1:], only="alpha"))


def test_a_long_log_is_known_by_its_grid_and_a_diary_is_not():
    rng = np.random.default_rng(0)
    grid = pd.MultiIndex.from_product([[f"n{n}x" for n in range(20)], list("uvwxyz")], names=["nick", "card"])
    rows = grid.to_frame(index=False)
    log = rows.assign(hit=rng.integers(0, 2, 120), bonus=rng.integers(0, 900, 120), speed=rng.random(120))
    question = inspect(log.assign(pace=rng.random(120), lag=rng.random(120))).question
    assert (question.code, question.items) == ("long_format", ("nick", "card"))
    assert read(rows.join(scale("q1 q2 q3 q4", people=120))).n == 120


def test_a_code_on_exactly_two_rows_marks_repeated_people():
    frame = scale("q1 q2 q3 q4", people=24)
    assert "repeated_people" in codes(read(frame.assign(sigla=[f"U{row // 2}x" for row in range(24)])))
    assert "repeated_people" not in codes(read(frame.assign(sigla=[f"U{row // 6}x" for row in range(24)])))


def test_a_consent_does_not_make_drop_outs_count():
    frame = scale("Q2 Q3 Q4 Q5").reindex(range(170))
    frame.insert(0, "Q1", 1)
    assert core.analyze(frame, only="alpha").n == 150


def test_a_column_named_n_refuses_only_a_list_of_patterns():
    frame = scale("j1 j2 j3 j4 j5 j6 j7 j8", people=40).drop_duplicates()
    assert read(frame.assign(N=coded(30, len(frame)))).items == tuple(frame)
    patterns = scale("a b c d", top=2).value_counts().reset_index(name="N")
    assert inspect(patterns).question.code == "pattern_counts"
    mostly_one = np.maximum(coded(5, len(frame)) - 3, 1)
    assert codes(read(frame.assign(N=mostly_one)))[-1] == "pattern_counts"
    assert inspect(frame.assign(freq=mostly_one)).question.code == "pattern_counts"
