"""What statistics programs declare in their files, and files that are cut off or nearly empty."""

import io
import json
import sqlite3
import struct
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import python_calamine
import xlwt
from numpy.testing import assert_array_equal

import core
from core.common.errors import InputError
from core.reading.formats.old_excel import closed_xls
from core.reading.formats.programs import jamovi
from tests.core.reading.packing import zipped

SCORES = np.array([[1, 2, 3], [2, 3, np.nan], [4, 4, 5], [3, 1, 0]])
FRAME = pd.DataFrame(SCORES, columns=["q1", "q2", "q3"])


def scores(data):
    return data.to_frame()[list(data.items)].to_numpy()


def notice(data, code):
    return next(each for each in data.notices if each.code == code)


def test_jasp_with_one_column_for_codes_or_values():
    base = sqlite3.connect(":memory:")
    cells = {"Column_1": [1, 2, 4, 3], "Column_2": [2.0, 3.0, 4.0, 1.0], "Column_3": [1, -(2**31), 2, 3]}
    labels = {"columnId": 3, "value": [1, 2, 3], "ordering": [1, 2, 0], "label": ["Often", "Always", "Never"]}
    tables = {
        "DataSets": {"id": [1]},
        "Columns": {"id": [1, 2, 3], "colIdx": range(3), "name": [*FRAME], "columnType": "ordinal"}
        | {"hasLabels": [0, 0, 1]},
        "Labels": labels | {"originalValueJson": ["3", "5", "0"]},
        "DataSet_1": {"rowNumber": range(4), **cells},
    }
    for name, columns in tables.items():
        pd.DataFrame(columns).to_sql(name, base)
    content = base.serialize()
    base.close()
    assert_array_equal(scores(core.read(zipped({"internal.sqlite": content}))), SCORES)


def omv(rules, **about):
    fields = [{"name": name, "type": "integer", "dataType": "Integer"} for name in ("q1", "q2", "factor")]
    fields[0]["missingValues"] = rules
    levels = [[1, "Never", "1"], [2, "Often", "2"], [3, "Skipped", "skip"]]
    return zipped(
        {
            "metadata.json": json.dumps({"dataSet": {"rowCount": 4, "fields": fields, **about}}),
            "xdata.json": json.dumps({"q1": {"labels": levels}}),
            "data.bin": np.array([[1, 2, 3, 2], [1, 2, 2, 3], [1, 2, 1, 2]], "<i4").tobytes(),
        }
    )


@pytest.mark.parametrize(
    ("rule", "missing"),
    [("== 'Skipped'", [3]), ('== "skip"', [3]), ("!= 2", [1, 3]), ("!= 'Never'", [2, 3]), ("> 1.5", [2, 3])],
)
def test_jamovis_rules_for_missing_values(rule, missing):
    assert sorted(span["lo"] for span in jamovi.load(omv([rule]), {})["missing"]["q1"]) == missing


def test_jamovis_weight_is_offered_and_a_rule_not_applied_is_named():
    data = core.read(omv(["== 'Skipped'", "is odd"], weights="factor"))
    assert_array_equal(scores(data), [[1, 1], [2, 2], [np.nan, 2], [2, 3]])
    assert "q1 is odd" in notice(data, "missing_rule_ignored").text
    assert notice(data, "declared_weight").cure.values == {"people_weights": "factor"}


def test_the_weight_of_an_spss_file_is_offered(tmp_path):
    frame = FRAME.assign(remark="twenty letters long.", Adjustment_factor=[0.5, 1.5, 1.0, 2.0])
    pyreadstat.write_sav(frame, tmp_path / "file", column_labels={"q1": "I sleep"}, missing_ranges={"q2": [9, 99]})
    content = bytearray((tmp_path / "file").read_bytes())
    struct.pack_into("<i", content, 76, 7)  # The remark takes three places.
    data = core.read(content)
    assert data.items == ("q1", "q2", "q3")
    weighted = core.analyze(data, only="alpha", **notice(data, "declared_weight").cure.values)
    assert weighted.options.people_weights == "Adjustment_factor"
    assert "declared_weight" not in [each.code for each in weighted.notices]


@pytest.mark.slow
def test_an_r_workspace_with_a_model_and_nested_columns():
    data = core.read(Path(__file__).with_name("models.RData"))  # Written by models.R, beside it.
    assert_array_equal(scores(data), SCORES)
    assert data.cells["seen"][0] == "2025-03-01"
    assert "“notes”, “place”" in notice(data, "nested_columns").text.replace(" and", ",")


@pytest.mark.parametrize("lost", [30, 80])
def test_a_transport_file_that_is_cut_off_is_refused(lost, tmp_path):
    pyreadstat.write_xport(pd.concat([FRAME] * 10), tmp_path / "file")
    with pytest.raises(InputError, match="cut off"):
        core.read((tmp_path / "file").read_bytes()[:-lost])


def test_json_that_is_cut_off_is_refused():
    with pytest.raises(InputError, match="cut off"):
        core.read(FRAME.to_json(orient="records").encode()[:-20])


def test_a_stray_cell_in_an_old_workbook_is_moved_near():
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for row, cells in enumerate([["q1", "q2", "q3"], *SCORES.tolist()]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell if cell == cell else None)
    sheet.write(65_000, 255, "x")
    file = io.BytesIO()
    book.save(file)
    closed = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(closed_xls(file.getvalue())))
    assert closed.get_sheet_by_index(0).height < 60
    assert_array_equal(scores(core.read(file.getvalue())), SCORES)
