import json
import subprocess
import sys

import pandas as pd
import pytest
from pytest import approx

from core.reading.examples import example_path
from dashboard.cli import main

EXAM, BFI, MATRIX = (str(example_path(name)) for name in ("mathexam", "bfi", "raykov2004_cov"))


@pytest.fixture
def report(capsys):
    def run(*arguments):
        assert main(["report", *arguments, "--format", "json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_the_json_report_keeps_its_keys(report):
    """Programs rely on these: add to them, and never take one away."""
    found = report(EXAM, "--drop", "quad", "--above", "0.7", "--half", "deriv", "--short-forms", "alpha")
    assert set(found) >= {
        "format",
        "n",
        "items",
        "level",
        "baseline_items",
        "coefficients",
        "baseline",
        "change",
        "warnings",
    }
    assert set(found["coefficients"]) >= {"alpha", "omega", "l4", "irt", "irt_dimitrov", "proctor_sr", "proctor_fr"}
    assert set(found["coefficients"]["l4"]) >= {
        "estimate",
        "se",
        "low",
        "high",
        "method",
        "halves",
        "proven",
        "cross_fitted",
    }
    assert set(found["coefficients"]["proctor_sr"]) >= {"error_rate", "loglik", "order"}
    assert set(found["short_forms"]["4"]) >= {"items", "estimate", "validated", "proven"}
    assert set(found["item_table"][0]) >= {
        "item",
        "kept",
        "mean",
        "sd",
        "item_rest",
        "loading",
        "irt_change",
        "irt_low",
        "irt_high",
    }
    assert set(found["details"]) >= {"classical", "factor", "splits", "l4_bias", "irt", "guttman", "own_split"}
    assert set(found["minimum_effect"][0]) >= {"figure", "coefficient", "threshold", "p"}


def test_weights_follow_the_order_of_items_and_groups_are_reported(report):
    found = report(
        BFI,
        "--items",
        "N5,N4,N3,N2,N1",
        "--weights",
        "3,2,2,1,1",
        "--missing",
        "listwise",
        "--only",
        "omega",
        "--group",
        "gender",
    )
    assert found["items"] == ["N1", "N2", "N3", "N4", "N5"]
    assert found["coefficients"]["omega"]["estimate"] == approx(0.7214627, abs=1e-6)
    assert {name: group["n"] for name, group in found["groups"].items()} == {"1": 889, "2": 1805}


def test_a_split_and_a_length_of_ones_own(report):
    found = report(BFI, "--items", "N1,N2,N3,N4", "--missing", "listwise", "--half", "N1,N4", "--length", "12")
    scores = pd.read_csv(BFI)[["N1", "N2", "N3", "N4"]].dropna()
    first, total, alpha = scores["N1"] + scores["N4"], scores.sum(axis=1), found["coefficients"]["alpha"]["estimate"]
    assert found["details"]["own_split"]["splits"][0]["guttman"] == approx(4 * first.cov(total - first) / total.var())
    assert found["details"]["classical"]["measurement"][0]["spearman_brown"] == approx(3 * alpha / (1 + 2 * alpha))


def test_an_unavailable_coefficient_has_a_reason(report):
    irt = report(MATRIX, "--matrix", "400")["coefficients"]["irt"]
    assert irt["estimate"] is None
    assert "matrix" in irt["reason"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["nowhere.csv"], "nowhere.csv"),
        ([EXAM, "--drop", "qaud"], "Did you mean “quad”"),
        ([EXAM, "--level", "95"], "0.95"),
        ([EXAM, "--loss-under", "0.02"], "--drop"),
        ([EXAM, "--output", EXAM], "overwritten"),
        ([EXAM, "--only", "alpha", "--output", "no/such/folder/report.txt"], "Cannot write"),
        ([MATRIX], "--matrix"),
        ([EXAM, "--length", "0"], "--length"),
        ([EXAM, "--drop", "quad", "--half", "quad"], "neither half"),
    ],
)
def test_bad_input_ends_in_one_message(capsys, arguments, words):
    assert main(["report", *arguments]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert words in printed.err


@pytest.mark.parametrize(("form", "mark"), [("text", "0.735  0.015  [0.705, 0.763]"), ("html", "coefficient-alpha")])
def test_reports_go_to_a_file(tmp_path, form, mark):
    assert main(["report", EXAM, "--drop", "quad,payflow", "--format", form, "--output", str(tmp_path / "out")]) == 0
    assert mark in (tmp_path / "out").read_text(encoding="utf-8")


@pytest.mark.slow
def test_core_and_the_text_report_load_no_user_interface():
    code = f"""
import importlib, pkgutil, sys, core
for module in pkgutil.walk_packages(core.__path__, "core."):
    importlib.import_module(module.name)
assert "dashboard" not in sys.modules
from dashboard.cli import main
for form in ("text", "json"):
    assert main(["report", {EXAM!r}, "--format", form]) == 0
assert not {{"panel", "param", "holoviews", "bokeh"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True, stdout=subprocess.DEVNULL)
