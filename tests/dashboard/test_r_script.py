"""The R script, run in R. It is skipped without R, psych and lavaan, and fails instead when CI=true."""

import os
import re
import shutil
import subprocess

import numpy as np
import pytest
from pytest import approx

import core
from dashboard.report.content import Report
from dashboard.report.of_work import report_of
from dashboard.report.r_script import as_r
from dashboard.work import confirming, dataset
from dashboard.work.work import Work

pytestmark = pytest.mark.slow
TRAITS = {name: [f"{name}{number}" for number in range(1, 6)] for name in "AC"}
KEYS = ["A1", "C4", "C5"]
FIT = ["chi_square", "df", "cfi", "tli", "rmsea", "srmr"]
PACKAGES = "quit(status = !all(nzchar(sapply(c('psych', 'lavaan'), function(name) system.file(package = name)))))"


@pytest.fixture(scope="module")
def run_in_r(tmp_path_factory):
    """Runs some reports' scripts in one session. Gives each one's tables, as R's figures and ours by title."""
    if not shutil.which("Rscript") or subprocess.run(["Rscript", "-e", PACKAGES]).returncode:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Needs r-cran-psych and r-cran-lavaan.")
    folder = tmp_path_factory.mktemp("r")

    def run(reports):
        for number, report in enumerate(reports):
            (folder / f"{number}.R").write_text(as_r(report), encoding="ascii")
        each = f"for (number in 0:{len(reports) - 1}) {{ cat('\\n====\\n'); source(paste0(number, '.R'), new.env()) }}"
        done = subprocess.run(["Rscript", "-e", each], cwd=folder, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stderr
        assert "could not" not in done.stdout, done.stdout
        return [dict(map(_table, output.strip().split("\n\n"))) for output in done.stdout.split("====\n")[1:]]

    return run


def _table(block):
    title, _, *rows = block.splitlines()
    return title, {name: (float(theirs), float(ours)) for name, theirs, ours in map(str.split, rows)}


def assert_agreement(tables):
    for title, table in tables.items():
        for name, (theirs, ours) in table.items():
            assert theirs == approx(ours, rel=1e-4, abs=3e-5), (title, name)


def test_r_gives_our_figures_under_every_kind_of_score(run_in_r):
    frame = core.example("bfi").to_frame().iloc[:300]
    frame = frame.assign(school=np.arange(300) // 3, weight=np.arange(300) % 4)
    one = {"items": TRAITS["C"], "reverse": ["C4", "C5"]}
    matrix = core.read(frame[TRAITS["C"]].dropna().cov(), matrix=280)
    parcels = [["C1", "C2"], ["C3"], ["C4"], ["C5"]]
    cases = [
        (frame, one | {"drop": "C3", "missing": "listwise"}),
        (frame, one | {"weights": {"C1": 2}, "correlate": [("C4", "C5")], "cluster": "school"}),
        (frame, one | {"people_weights": "weight", "equal_loadings": True}),
        (frame, one | {"parcels": parcels}),
        (matrix, one | {"parcels": parcels}),
        (matrix, one | {"z_scores": True}),
        (frame, {"items": TRAITS["A"] + TRAITS["C"], "reverse": KEYS, "factors": 2}),
        (frame, {"subscales": TRAITS, "reverse": KEYS}),
    ]
    results = [core.analyze(data, only=["alpha", "omega"], **keywords) for data, keywords in cases]
    found = run_in_r([Report(analysis=result, title="scale") for result in results])
    for result, tables in zip(results, found, strict=True):
        assert_agreement(tables)
        in_r = [tables["scale"][key][0] for key in ("alpha", "omega")]
        assert in_r == approx([result.alpha.value, result.omega.value], abs=3e-5)
    assert found[0]["scale, before the revision"]["alpha"][0] == approx(results[0].baseline.alpha.value, abs=1e-5)
    fit = core.subscale_details(results[-1]).fit.iloc[0]
    names = [*FIT, "scaled_chi_square"]
    assert [found[-1]["scale"][name][0] for name in names] == approx(fit[names].tolist(), rel=1e-4, abs=1e-5)


def test_work_brings_its_held_out_people_and_names_stay_text(run_in_r):
    names = ['x"); stop("ran', "if", "тест 1", "a\\b", "item_1"]
    frame = core.example("bfi").to_frame().iloc[:300][[f"N{number}" for number in range(1, 6)]].set_axis(names, axis=1)
    source = dataset.Source(kind="frame", name='"); stop("ran', content=frame)
    loaded = dataset.Dataset(source, core.read(frame, items=names))
    report = report_of(loaded, confirming.looking(confirming.setting_aside(Work.start(loaded.responses))))
    [tables] = run_in_r([report])
    assert_agreement(tables)
    on_held_out = tables["Factor model on the held-out people"]
    fit = report.to_dict()["held_out_fit"]["fit"]
    assert [on_held_out[name][0] for name in FIT] == approx([fit[name] for name in FIT], rel=1e-4, abs=1e-5)
    assert len(re.findall(r"^# item_\d is ", as_r(report), re.MULTILINE)) == 5
