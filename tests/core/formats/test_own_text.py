"""Cells come back as they stood in the file, and codes that look like numbers stay apart."""

import io
import json

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import core
from core.reading.choices import Choices
from core.reading.formats.sources import load

CELLS = {
    "id": ["000700", "1.10", "1.1", "7"],
    "long": ["20240000000000001", "20240000000000002", "", "20240000000000003"],
    "when": ["2024-03-01 09:00", "1/3/24", "", "NA"],
    "remark": ["Yes", "yes", "two  spaces, a comma\nand a line", "n/a"],
    "mark": ["0.50", "NA", "1.00", "-"],
    "q1": ["1", "2", "", "3"],
}


def cells_of(source):
    return {column.name: column.cells().tolist() for column in load(source, Choices())[0].columns}


def written(kind, folder):
    frame = pd.DataFrame(CELLS)
    path = folder / f"data.{kind}"
    if kind == "csv":
        frame.to_csv(path, index=False)
    elif kind == "xlsx":
        frame.to_excel(path, index=False)
    elif kind == "json":
        path.write_text(json.dumps(frame.to_dict("records")))
    else:
        pyreadstat.write_sav(frame, path)
    return path


@pytest.mark.parametrize("kind", ["csv", "xlsx", "json", "sav"])
def test_every_cell_comes_back(kind, tmp_path):
    assert cells_of(written(kind, tmp_path)) == CELLS


def test_numbers_in_json_and_frames_keep_their_digits():
    text = b'[{"class": 1.1, "n": 20240000000000001}, {"class": 1.10, "n": 20240000000000002}]'
    assert cells_of(text) == {"class": ["1.1", "1.10"], "n": ["20240000000000001", "20240000000000002"]}
    frame = pd.DataFrame({"a": [20240000000000001, 20240000000000002], "b": [1234567890123456.0, np.nan]})
    assert cells_of(frame) == {"a": ["20240000000000001", "20240000000000002"], "b": ["1234567890123456", ""]}


def test_taking_rows_carries_the_text():
    mark, plain = load(b"mark,q\n0.50,1\nNA,2.5\n1.00,\n", Choices())[0].columns
    assert mark.take(np.array([2, -1, 1])).cells().tolist() == ["1.00", "", "NA"]
    assert plain.cells().tolist() == ["1", "2.5", ""]


@pytest.mark.parametrize("ids", [["1.1", "1.10", "1.100", "2.1"], [f"2024000000000000{last}" for last in range(4)]])
def test_ids_that_are_equal_as_numbers_are_different_people(ids):
    rows = [f"{who},{place},{place % 3},{place + 1}" for place, who in enumerate(ids)]
    data = core.read("\n".join(["id,q1,q2,q3", *rows]).encode())
    assert "repeated_people" not in [notice.code for notice in data.notices]
    assert data.texts("id").tolist() == ids


def test_classes_stay_apart_but_marks_spelled_twice_stay_numbers():
    text = b"room,q1,q2\n1.1,0.5,1\n1.10,0.50,0\n1.1,1.0,1\n1.10,1,0.5\n"
    room, marks, _ = load(text, Choices())[0].columns
    assert room.texts().tolist() == ["1.1", "1.10", "1.1", "1.10"]
    assert marks.numbers.tolist() == [0.5, 0.5, 1, 1]


def test_a_large_file_of_measurements_keeps_its_codes():
    values = np.random.default_rng(1).normal(size=(5000, 45))
    frame = pd.DataFrame(values).add_prefix("x").assign(tag=[f"{row:06}" for row in range(5000)])
    file = io.BytesIO()
    frame.to_csv(file, index=False, float_format="%.3f")
    columns = load(file.getvalue(), Choices())[0].columns
    assert columns[-1].cells()[700] == "000700"
    assert all(column.source is column.numbers for column in columns[:-1])
    np.testing.assert_allclose(columns[0].numbers, values[:, 0], atol=5e-4)


def test_a_long_or_padded_cell_far_down_is_kept_whole():
    text = "a,b,c\n" + "1,2,3\n" * 700 + "007,Übergrößenträger,1234567890\n"
    assert [cells[-1] for cells in cells_of(text.encode()).values()] == ["007", "Übergrößenträger", "1234567890"]
