"""Several studies with one codebook. tests/validation/studies.R prints the figures from R's metafor."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import core
from core.results.pooling import pool
from core.results.studies import analyze_studies

BFI = core.example("bfi").to_frame().dropna(subset=["A1", "A2", "A3", "N1", "N2", "N3"])
BOOK = b"column,scale,direction,low,high\n" + b"".join(
    f"{scale[0]}{number},{scale},{'-' if (scale, number) == ('Agreeable', 1) else '+'},1,6\n".encode()
    for scale in ("Agreeable", "Neurotic")
    for number in (1, 2, 3)
)
NAN = float("nan")


def plain_alpha(frame):
    k = frame.shape[1]
    return k / (k - 1) * (1 - frame.var().sum() / frame.sum(axis=1).var())


@pytest.mark.parametrize(
    ("values", "errors", "expected"),
    [
        (
            [0.81, 0.74, 0.88, 0.79, 0.62, 0.85, 0.83],
            [0.015, 0.03, 0.008, 0.022, 0.05, 0.011, 0.02],
            [0.80356851, 0.72206855, 0.86116961, 0.49435193, 0.92369133, 0.35944431, 0.93891682, 86.9735121, 0],
        ),
        (
            [0.80, 0.81, 0.79, 0.805],
            [0.02, 0.03, 0.025, 0.015],
            [0.80151842, 0.76630356, 0.83142689, 0.76630356, 0.83142689, 0, 0, 0.35977497, 0.94842075],
        ),
        (
            [0.70, 0.78],
            [0.03, 0.02],
            [0.74381313, -0.83726337, 0.96427746, NAN, NAN, 0.19739759, 0.81013298, 5.26684417, 0.02173538],
        ),
        (
            [-0.2, 0.35, 0.6],
            [0.25, 0.1, 0.03],
            [0.33717827, -1.58962581, 0.83034898, -8.2881672, 0.95269975, 0.52550553, 0.93461109, 29.12800354, 4.7e-7],
        ),
    ],
)
def test_the_summary_is_that_of_metafor(values, errors, expected):
    assert pool(values, errors) == approx(expected, abs=1e-6, nan_ok=True)


def test_a_summary_lies_among_its_studies_whatever_their_order():
    rng = np.random.default_rng(1)
    for count in rng.integers(3, 15, 40):
        values, errors = rng.uniform(-0.3, 0.99, count), rng.uniform(0.002, 0.2, count)
        found = pool(values, errors)
        assert values.min() <= found.estimate <= values.max()
        assert found.predicted_low <= found.low < found.estimate < found.high <= found.predicted_high <= 1
        assert pool(values[::-1], errors[::-1]) == approx(found, rel=1e-5, abs=1e-6)


def test_each_study_gets_its_own_figures_and_scores():
    parts = {"first": BFI[:300], "lower case": BFI[300:700].rename(columns=str.lower), "third": BFI[700:900]}
    studies = analyze_studies(parts, codebook=BOOK, only=["alpha", "lambda2"], confidence_level=0.9)
    for name, part in parts.items():
        keyed = part.rename(columns=str.upper).assign(A1=lambda frame: 7 - frame["A1"])
        for scale in ("Agreeable", "Neurotic"):
            items = keyed[[f"{scale[0]}{number}" for number in (1, 2, 3)]]
            assert studies.table().loc[name, scale] == approx(plain_alpha(items), abs=1e-12)
            pd.testing.assert_series_equal(studies.scores(name)[scale], items.sum(axis=1), check_names=False)
    own = [study["Neurotic"].alpha for study in studies.analyses.values()]
    summary = studies.summary.set_index(["scale_name", "coefficient"]).loc["Neurotic", "alpha"]
    assert list(summary) == approx([3, 900, *pool([each.value for each in own], [each.se for each in own], 0.9)])


def test_what_is_not_the_same_scale_in_other_people_stays_out_of_the_summary():
    parts = {"short": BFI[:200].drop(columns="N2"), "a": BFI[200:400], "b": BFI[400:600], "copy": BFI[400:600]}
    studies = analyze_studies(parts | {"half": BFI[600:800][["A1", "A2", "A3"]]}, codebook=BOOK, only="alpha")
    pooled = studies.estimates[studies.estimates["pooled"]].groupby("scale_name")["study"].agg(list).to_dict()
    assert pooled == {"Agreeable": ["short", "a", "b", "half"], "Neurotic": ["a", "b"]}
    assert studies.summary["studies"].tolist() == [4, 2]
    assert "leaves out short: it lacks “N2”" in studies.notes[0]
    assert "leaves out copy: it has the same answers as b" in studies.notes[1]
    assert studies.table().isna().sum().to_dict() == {"Agreeable": 0, "Neurotic": 1}
    assert analyze_studies(parts, codebook=BOOK, drop="n2", only="alpha").summary["studies"].tolist() == [3, 3]


def test_reversing_on_each_files_own_range_is_pointed_out():
    parts = {"all answers": BFI[:200], "no sixes": BFI[200:400].clip(upper=5)}
    without_ranges = BOOK.replace(b",1,6", b",,")
    for book, is_said in ((without_ranges, True), (BOOK, False)):
        notes = analyze_studies(parts, codebook=book, only="alpha").notes
        assert any("reverse “A1” on different ranges" in note for note in notes) == is_said


def test_a_file_that_fails_is_named_and_stops_no_other(tmp_path):
    for folder, part in (("one", BFI[:200]), ("two", BFI[200:400].assign(N1=lambda frame: 7 - frame["N1"]))):
        (tmp_path / folder).mkdir()
        part.to_csv(tmp_path / folder / "data.csv", index=False)
    (tmp_path / "empty.csv").touch()
    core.example("lsat7").to_frame().to_csv(tmp_path / "other.csv", index=False)
    paths = [tmp_path / name for name in ("empty.csv", "one/data.csv", "other.csv", "two/data.csv", "lost.csv")]
    studies = analyze_studies(paths, codebook=BOOK, only="alpha")
    assert list(studies.analyses) == [str(paths[1]), str(paths[3])]
    assert list(studies.failed) == ["empty.csv", "other.csv", "lost.csv"]
    assert "none of the codebook's columns" in studies.failed["other.csv"]
    assert [str(paths[3]), "Neurotic"] in studies.problems[["study", "scale_name"]].to_numpy().tolist()
    with pytest.raises(core.InputError, match=r"No study could be analysed\. empty\.csv"):
        analyze_studies(paths[:1], codebook=BOOK)
    with pytest.raises(core.InputError, match="name each study"):
        analyze_studies([BFI, BFI], codebook=BOOK)
