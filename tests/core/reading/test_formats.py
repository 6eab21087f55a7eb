"""One small table, saved in each way that people save it, gives the same scores."""

import gzip
import io

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import xlwt
from numpy.testing import assert_array_equal

from core.common.errors import Cancelled, InputError
from core.reading import Choices, inspect, read
from core.reading.formats import labelled
from core.runtime.progress import watching
from tests.core.reading.packing import zipped

SCORES = np.array([[1, 2.5, 3], [2, 3, np.nan], [4, 4.5, 5], [3, 1, 2], [5, 5, 4], [2, 2, 1.5], [3, 4, 4], [1, 1, 2]])
ITEMS = ("Größe", "q 2", "q3")
FRAME = pd.DataFrame(SCORES, columns=ITEMS)
CSV = FRAME.to_csv(index=False)


def workbook(sheets, engine="openpyxl", **options):
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine=engine) as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False, **options)
    return file.getvalue()


def old_workbook():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Scores")
    for (row, column), cell in np.ndenumerate(np.array([ITEMS, *SCORES.tolist()], dtype=object)):
        sheet.write(row, column, None if pd.isna(cell) else cell)
    book.save(file)
    return file.getvalue()


SAVED = {
    **{name: CSV.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    **{f"separator {mark!r}": FRAME.to_csv(index=False, sep=mark).encode() for mark in ";\t|"},
    **{f"comma {mark!r}": FRAME.to_csv(index=False, sep=mark, decimal=",").encode() for mark in ";\t,"},
    **{f"gap {mark}": FRAME.to_csv(index=False, na_rep=mark).encode() for mark in ("NA", "n/a", ".", "-", "#N/A", " ")},
    "spaces": FRAME.to_csv(index=False, sep=" ", na_rep=".").encode(),
    "xls": old_workbook(),
    "padded": CSV.replace(",", " , ").encode(),
    "windows": CSV.replace("\n", "\r\n").encode(),
    "old mac": CSV.replace("\n", "\r").encode(),
    "all quoted": FRAME.to_csv(index=False, quoting=1).encode(),
    "declared separator": ("sep=;\n" + FRAME.to_csv(index=False, sep=";")).encode(),
    "trailing separators": CSV.replace("\n", ",,\n").encode(),
    "empty first column": "".join(f",{line}\n" for line in CSV.splitlines()).encode(),
    "empty lines": CSV.replace("\n", "\n\n").encode(),
    "title": ("Pilot\n\n" + CSV).encode(),
    "title with a comma": ("Pilot, spring\n\n" + CSV).encode(),
    "title in two cells": ("Course:,Psychology\n" + CSV).encode(),
    "comments": ("# made by hand\n# in May, 2024\n" + CSV).encode(),
    "footnote": (CSV + "\nSource: our survey\n").encode(),
    "pandas index": FRAME.to_csv().encode(),
    "R row names": FRAME.to_csv(index_label=False).encode(),
    "gzip": gzip.compress(CSV.encode()),
    "zip": zipped({"data.csv": CSV, "__MACOSX/._data.csv": "x"}),
    "xlsx": workbook({"Data": FRAME}),
    "xlsx, away from the corner": workbook({"Data": FRAME}, startrow=3, startcol=2),
    "xlsx, numbers as text": workbook({"Data": FRAME.map(lambda value: str(value).replace(".", ","))}),
    "ods": workbook({"Data": FRAME}, engine="odf"),
    "frame": FRAME,
    "nullable frame": FRAME.convert_dtypes(),
    "text frame": FRAME.astype(str),
    "object frame": FRAME.astype(object),
    "categorical frame": FRAME.astype("category"),
    "frame with an index": FRAME.rename_axis("person"),
}


@pytest.mark.parametrize("way", SAVED)
def test_same_table_same_scores(way):
    data = read(SAVED[way])
    assert data.items == ITEMS
    assert_array_equal(data.to_frame()[list(ITEMS)], SCORES)


@pytest.mark.parametrize(("separator", "decimal"), [(",", "."), (";", ","), ("\t", ","), (" ", "."), (" ", ",")])
def test_no_header(separator, decimal):
    data = read(FRAME.to_csv(index=False, header=False, sep=separator, decimal=decimal, na_rep="NA").encode())
    assert data.items == ("V1", "V2", "V3")
    assert_array_equal(data.scores, SCORES)


def test_array_and_path(tmp_path):
    assert_array_equal(read(SCORES).scores, SCORES)
    path = tmp_path / "really text.xlsx"
    path.write_text(CSV, encoding="utf-8")
    data = read(path)
    assert (data.name, data.items) == ("really text.xlsx", ITEMS)
    assert read(data) is data


def test_other_scripts_are_detected_and_the_encoding_can_be_set():
    names = ("Я доволен своей работой", "Мне нравится учиться", "Я часто устаю вечером")
    assert read(FRAME.set_axis(names, axis=1).to_csv(index=False).encode("cp1251")).items == names
    assert read(CSV.encode("mac_roman"), encoding="mac_roman").items == ITEMS


def test_a_doubtful_decimal_mark_is_reported_and_can_be_set():
    text = b"a;b\n1,250;2,500\n3,125;4,000\n2,000;1,000\n"
    assert read(text).scores[0].tolist() == [1.25, 2.5]
    assert "decimal mark" in read(text).warnings[0]
    assert read(text, decimal=".").scores[0].tolist() == [1250, 2500]


def test_a_decimal_comma_far_down_is_still_a_number():
    assert read(b"a;b\n" + b"1;2\n3;1\n" * 400 + b"1,5;2\n").scores[-1].tolist() == [1.5, 2]


def test_frames_of_booleans_and_ordered_categories():
    size = pd.CategoricalDtype(["small", "medium", "large"], ordered=True)
    assert read(pd.DataFrame({"a": ["large", "small"], "b": ["medium", "large"]}, dtype=size)).scores.tolist() == [
        [3, 2],
        [1, 3],
    ]
    frame = pd.DataFrame({"a": [True, False, True], "b": pd.array([False, None, True], dtype="boolean")})
    frame["when"] = pd.date_range("2024-01-01", periods=3)
    assert_array_equal(read(frame).scores, [[1, 0], [0, np.nan], [1, 1]])


def test_sheets():
    file = workbook({"Notes": pd.DataFrame({"Read me": ["Collected in May"]}), "Wave 1": FRAME, "Wave 2": FRAME + 1})
    reading = inspect(file)
    assert reading.sheets == ("Notes", "Wave 1", "Wave 2")
    assert_array_equal(reading.responses.scores, SCORES)
    assert "Wave 1" in reading.responses.warnings[0]
    assert_array_equal(read(file, sheet="wave 2").scores, SCORES + 1)
    assert "“Wave 2”" in inspect(file, Choices(sheet="Wave 3")).problem


def test_spss_missing_codes_and_labels(tmp_path):
    frame = pd.DataFrame(
        {"q1": [1, 2, 9, 3], "q2": [2, 98, 3, 3], "q3": [2, 3, 8, 1], "sex": [1, 2, 2, 1]}, dtype=float
    )
    scale = {1: "Never", 2: "Rarely", 3: "Often", 4: "Always"}
    pyreadstat.write_sav(
        frame,
        tmp_path / "a.sav",
        column_labels={"q1": "I sleep well"},
        variable_value_labels={
            "q1": scale | {9: "Refused"},
            "q2": scale,
            "q3": scale | {8: "Don't know"},
            "sex": {1: "Girl", 2: "Boy"},
        },
        missing_ranges={"q1": [9], "q2": [{"lo": 97, "hi": 99}]},
    )
    reading = inspect(tmp_path / "a.sav")
    data = reading.responses
    assert data.items == ("q1", "q2", "q3")
    assert_array_equal(data.scores[:, :3], [[1, 2, 2], [2, np.nan, 3], [np.nan, 3, 8], [3, 3, 1]])
    assert data.ranges["q1"] == (1, 4)
    assert data.descriptions["q1"] == "I sleep well"
    assert data.groups["sex"].tolist() == ["Girl", "Boy", "Boy", "Girl"]
    assert reading.suspected_codes == {8: 1}


def test_a_crash_of_the_spss_library_is_survived(monkeypatch, tmp_path):
    (tmp_path / "worker.py").write_text("import os; os._exit(139)")
    monkeypatch.setattr(labelled, "_WORKER", tmp_path / "worker.py")
    with pytest.raises(InputError, match="SPSS file cannot be read"):
        read(b"$FL2" + bytes(500_000))


@pytest.mark.parametrize("version", [114, 118])
def test_stata(version):
    file = io.BytesIO()
    FRAME.set_axis(["a", "b", "c"], axis=1).to_stata(file, write_index=False, version=version)
    assert_array_equal(read(file.getvalue()).scores, SCORES)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (b"", "empty"),
        (b"a,b\n", "no answers"),
        (b"a\n1\n2\n", "one column"),
        (b"a,b\n1,2\n", "two people"),
        (b"a,b\n1,2\n3,4,5\n2,1\n", "Line 3 has 3 cells"),
        (b"a,b\n" + b"1,2\n" * 700 + b"3,4,5\n", "Line 702 has 3 cells"),
        (b'a,b\n1,2\n"3,4\n2,1\n', "quotation mark"),
        (b"%PDF-1.7", "PDF"),
        (b"<html><table></table></html>", "web page"),
        (bytes(range(256)), "not text"),
        (SAVED["xlsx"][:900], "damaged"),
        (zipped({"a.csv": CSV, "b.csv": CSV}), "one data file"),
        ("no/such/file.csv", "no file"),
        (np.zeros(3), "two dimensions"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(source, cause):
    with pytest.raises(InputError, match=cause):
        read(source)


def test_short_rows_and_stray_quotation_marks_are_reported():
    assert "line 3" in read(b"a b c\n1 2 3\n2 3\n3 1 2\n2 2 1\n").warnings[0]
    text = b'a,b,c,note\n1,2,3,ok\n2,3,1,"odd\n3,1,2,fine\n2,2,1,"odd\n3,3,3,ok\n'
    assert "line 3 seems to hold whole rows" in read(text).warnings[0]


@pytest.mark.parametrize("way", ["utf-8", "xlsx"])
def test_progress_rises_and_can_cancel(way):
    seen = []
    with watching(seen.append):
        read(SAVED[way])
    shares = [share for share in seen if share is not None]
    assert len(shares) > 2 and shares == sorted(shares)

    def cancel(_):
        raise Cancelled

    with watching(cancel), pytest.raises(Cancelled):
        read(SAVED[way])
