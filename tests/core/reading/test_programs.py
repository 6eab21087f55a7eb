"""The files of statistics programs, and the formats that can only be named."""

import bz2
import gzip
import io
import json
import lzma
import sqlite3
from pathlib import Path

import arro3.core
import arro3.io
import numpy as np
import pandas as pd
import pyreadstat
import pytest
from numpy.testing import assert_array_equal

from core.common.errors import InputError
from core.reading import Choices, inspect, read
from tests.core.reading.packing import zipped

SCORES = np.array([[1, 2, 3], [2, 3, np.nan], [4, 4, 5], [3, 1, 0]])
FRAME = pd.DataFrame(SCORES, columns=["q1", "q2", "q3"])
# Written by workspace.R, beside it.
WORKSPACE = Path(__file__).with_name("workspace.RData").read_bytes()


def scores(data):
    return data.to_frame()[list(data.items)].to_numpy()


def written(kind, frame, tmp_path, **options):
    getattr(pyreadstat, f"write_{kind}")(frame, tmp_path / "file", **options)
    return (tmp_path / "file").read_bytes()


def parquet(write=arro3.io.write_parquet):
    columns = {
        name: arro3.core.Array([None if v != v else v for v in FRAME[name]], arro3.core.DataType.float64())
        for name in FRAME
    }
    file = io.BytesIO()
    write(
        arro3.core.Table.from_pydict(columns | {"group": arro3.core.Array(list("xyxy"), arro3.core.DataType.string())}),
        file,
    )
    return file.getvalue()


def jamovi():
    fields = [
        {"name": "Filter 1", "type": "integer", "columnType": "Filter"},
        {"name": "id", "type": "string", "dataType": "Text"},
        {"name": "q1", "type": "number", "dataType": "Decimal"},
        {"name": "q2", "type": "integer", "dataType": "Integer"},
        {"name": "q3", "type": "integer", "dataType": "Integer", "missingValues": [">= 9"]},
        {"name": "group", "type": "integer", "dataType": "Text"},
    ]
    columns = [[1, 1, 0, 1], [0, 2, 4, 6], SCORES[:, 0], [2, 3, 4, 1], [3, 99, 5, 0], [0, 1, 0, -(2**31)]]
    stored = [np.array(values, "<f8" if place == 2 else "<i4").tobytes() for place, values in enumerate(columns)]
    return zipped(
        {
            "metadata.json": json.dumps({"dataSet": {"rowCount": 4, "fields": fields}}),
            "xdata.json": json.dumps({"group": {"labels": [[0, "x", "x"], [1, "y", "y"]]}}),
            "data.bin": b"".join(stored),
            "strings.bin": b"a\0b\0c\0d\0",
        }
    )


def jasp():
    base = sqlite3.connect(":memory:")
    cells = {f"Column_{place + 1}_DBL": FRAME[name].fillna(99) for place, name in enumerate(FRAME)}
    cells |= {f"Column_{place}_INT": [1, 2, 1, 2] for place in (1, 2, 3, 4)} | {"Column_4_DBL": None}
    tables = {
        "DataSets": {"id": [1], "emptyValuesJson": '{"strings": ["99", "NA"]}'},
        "Columns": {"id": [1, 2, 3, 4], "colIdx": range(4), "name": [*FRAME, "group"], "columnType": "nominal"},
        "Labels": {"columnId": 4, "value": [1, 2], "ordering": [0, 1], "label": ["x", "y"]},
        "DataSet_1": {"rowNumber": range(4), **cells},
    }
    for name, columns in tables.items():
        pd.DataFrame(columns).to_sql(name, base)
    content = base.serialize()
    base.close()
    return zipped({"internal.sqlite": content, "manifest.json": "{}"})


FILES = {"parquet": parquet, "feather": lambda: parquet(arro3.io.write_ipc), "jamovi": jamovi, "jasp": jasp}


@pytest.mark.parametrize("kind", FILES)
def test_other_programs(kind):
    data = read(FILES[kind]())
    assert_array_equal(scores(data), SCORES)
    assert data.groups["group"][:3].tolist() == ["x", "y", "x"]
    assert any(notice.code == "filter_ignored" for notice in data.notices) == (kind == "jamovi")


@pytest.mark.parametrize("kind", ["xport", "por"])
def test_transport_files(kind, tmp_path):
    assert_array_equal(scores(read(written(kind, FRAME, tmp_path))), SCORES)


@pytest.mark.slow
def test_an_r_workspace():
    reading = inspect(lzma.compress(gzip.decompress(WORKSPACE)))
    data = reading.responses
    assert reading.sheets == ("survey", "marks")
    assert_array_equal(scores(data), SCORES)
    assert (data.descriptions["q1"], data.groups["gender"][0]) == ("I sleep well", "Männlich")
    assert data.to_frame()["size"].tolist() == [3, 1, 2, 1]
    marks = read(bz2.compress(gzip.decompress(WORKSPACE)), sheet="marks")
    assert (marks.items, marks.scores.tolist()) == (("a", "b"), [[0, 1], [1, 1], [0, 0]])


@pytest.mark.parametrize("kind", ["sav", "dta"])
def test_one_bad_date_and_one_bad_byte_cost_no_scores(kind, tmp_path):
    frame = FRAME.assign(seen=[1e4, 1e4, 1e4, 9e13], remark=["café", "fine", "good", "odXd"])
    content = written(kind, frame, tmp_path, variable_format={"seen": "DATE11" if kind == "sav" else "%td"})
    data = read(content.replace(b"odXd", b"od\xffd"))
    assert_array_equal(scores(data), SCORES)
    assert data.groups["remark"][0] == "café"


def test_the_encoding_of_an_spss_file_can_be_chosen_by_its_preview(tmp_path):
    content = written("sav", FRAME, tmp_path, column_labels={"q1": "XXXXXX"}).replace(
        b"XXXXXX", "Вопрос".encode("cp1251")
    )
    guess = next(guess for guess in inspect(content).guesses if guess.field == "encoding")
    assert "Вопрос" in guess.previews[guess.alternatives.index("cp1251")]
    assert inspect(content, Choices(encoding="cp1251")).responses.descriptions["q1"] == "Вопрос"


def test_a_label_that_means_no_answer_does_not_score(tmp_path):
    labels = {"q3": {0: "Never", 5: "Always", 6: "Not applicable"}}
    data = read(written("sav", FRAME.fillna(6), tmp_path, variable_value_labels=labels))
    assert_array_equal(scores(data), SCORES)
    assert "“6 = Not applicable”" in data.warnings[0]
    assert np.isnan(read(b"a,b\n1 - Low,2 - High\n2 - High,3 - Not applicable\n2 - High,1 - Low\n").scores[1, 1])


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (zipped({"analyses.json": "", "metadata.json": "", "data.bin": ""}), "JASP"),
        (zipped({"Index/Document.iwa": "", "preview.jpg": ""}), "Numbers"),
        (zipped({"word/document.xml": "", "a": ""}), "Word"),
        (b"MATLAB 5.0 MAT-file\0", "MATLAB"),
        (b"**COMPRESSED** **COMPRESSED**\0", "CPORT"),
        (bytes(12) + b"\xc2\xea\x81\x60" + bytes(300), "SAS file"),
        (b"\x89PNG\r\n", "picture"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_cannot_be_read_is_named(content, name):
    with pytest.raises(InputError, match=name):
        read(content)
