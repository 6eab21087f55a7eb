"""The Python interface, as a notebook's user meets it."""

import inspect
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import core
import reliascope
from core.common.former_paths import FOLDERS
from core.reading import Choices

ROOT = Path(__file__).parent.parent
LSAT = core.example("lsat7")


def python(*arguments, folder):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True, timeout=200)


@pytest.fixture(scope="module")
def result():
    return core.analyze(LSAT)


@pytest.mark.parametrize("name", reliascope.__all__)
def test_each_public_name_has_an_example(name):
    """pytest runs them all as doctests."""
    assert ">>> " in getattr(reliascope, name).__doc__


def test_one_module_has_every_public_name_and_runs_as_a_command():
    assert (reliascope.analyze, reliascope.__version__) == (core.analyze, core.__version__)
    assert python("-m", "reliascope", "--version", folder=ROOT).stdout == f"reliascope {core.__version__}\n"


@pytest.mark.parametrize("name", ["core", "dashboard"])
def test_a_users_own_module_of_our_name_is_named_and_not_run(name, tmp_path):
    (tmp_path / f"{name}.py").write_text("print('the user’s own')", encoding="utf-8")
    found = python("-c", f"import sys; sys.path.insert(1, {str(ROOT)!r}); import reliascope", folder=tmp_path)
    assert f"{name}.py hides Reliascope" in found.stderr
    assert not found.stdout


def test_moved_modules_can_still_be_imported():
    for folder, names in FOLDERS.items():
        for name in names.split():
            assert __import__(f"core.{name}", fromlist=["_"]).__name__ == f"core.{folder}.{name}"


def test_keywords_are_spelled_out_with_their_defaults():
    assert set(Choices.__dataclass_fields__) <= set(inspect.signature(core.read).parameters)
    parameters = inspect.signature(core.analyze).parameters
    for name in core.Options.__dataclass_fields__:
        assert (parameters[name].default or None) == (getattr(core.Options(), name) or None)


@pytest.mark.parametrize(
    ("call", "meant"),
    [
        (lambda: core.analyze(LSAT, reversed="Q1"), "reverse"),
        (lambda: core.analyze(LSAT, equal_loading=True), "equal_loadings"),
        (lambda: core.analyze(LSAT, only="omgea"), "omega"),
        (lambda: core.analyze(LSAT, only="alpha").omgea, "omega"),
        (lambda: core.repeated_samples(core.Congeneric([0.5] * 3), 50, sample=3), "samples"),
        (lambda: core.read(LSAT.to_frame(), missing_code=[9]), "missing_codes"),
        (lambda: core.example("bif"), "bfi"),
    ],
)
def test_a_typing_error_gets_a_suggestion(call, meant):
    with pytest.raises((TypeError, AttributeError, core.InputError), match=f"Did you mean “{meant}”"):
        call()


def test_completion_offers_the_coefficients_and_an_estimate_is_a_number(result):
    assert {"omega", "proctor_sr", "scale", "options", "provenance"} <= set(dir(result))
    assert float(result.omega) == result.omega.value
    assert np.isnan(float(core.Estimate(reason="None.")))


@pytest.mark.parametrize(
    "keywords",
    [
        {"equal_loadings": "no"},
        {"z_scores": 2},
        {"seed": 1.5},
        {"seed": True},
        {"resamples": "many"},
        {"interval": ["robust"]},
        {"weights": [1e308] * 5},
        {"weights": [1e-300] * 5},
        {"weights": ["a"] * 5},
        {"weights": 3},
        {"drop": 1.5},
        {"correlate": "Q1"},
        {"parcels": 2.5},
        {"subscales": ["Q1", "Q2"]},
        {"subscales": {"a": ["Q1", "Q2"], "b": ["Q2", "Q3"]}},
        {"answers": {"Q1": "A"}},
        {"factors": 0},
        {"general": "third-order"},
        {"cluster": "school"},
        {"executor": 2},
    ],
    ids=str,
)
def test_a_wrong_keyword_value_is_refused(keywords):
    with pytest.raises(core.InputError):
        core.analyze(LSAT, **keywords)


@pytest.mark.parametrize(
    "call",
    [
        lambda result: core.classical_details(result, length=-3),
        lambda result: core.item_table(result, 95),
        lambda result: core.irt_details(result, "0.9"),
        lambda result: core.short_forms(result, ["alpha"]),
        lambda result: result.alpha.p_above("high"),
        lambda result: core.scale_scores(result, "median"),
        lambda result: core.set_aside(LSAT, "half"),
        lambda result: core.set_aside(LSAT, seed=0.5),
        lambda result: core.spearman_brown("high", 2),
        lambda result: core.irt_from_parameters(["a"], [0]),
        lambda result: core.guttman_from_parameters([0.5, 0.5], 0.1, error_rate_se=-1),
        lambda result: core.Congeneric([]),
        lambda result: core.Congeneric([0.5, float("nan")]),
        lambda result: core.Congeneric([0.5] * 3).sample(10.5),
        lambda result: core.Congeneric([0.5] * 3).sample(10, seed=-1),
        lambda result: core.repeated_samples(LSAT, 100),
        lambda result: core.repeated_samples(core.Congeneric([0.5] * 3), 100, samples=0),
    ],
)
def test_other_wrong_input_is_refused(call, result):
    with pytest.raises(core.InputError):
        call(result)


TAKE_AN_ANALYSIS = [
    each
    for each in map(core.__dict__.get, core.__all__)
    if inspect.isfunction(each) and next(iter(inspect.signature(each).parameters)) == "analysis"
]


@pytest.mark.parametrize("function", TAKE_AN_ANALYSIS, ids=lambda each: each.__name__)
def test_a_frame_in_place_of_an_analysis_is_told_what_to_call_first(function):
    needed = [each for each in inspect.signature(function).parameters.values() if each.default is each.empty]
    with pytest.raises(core.InputError, match=r"core\.analyze"):
        function(LSAT.to_frame(), *[1] * (len(needed) - 1))


def test_numpy_values_frames_and_no_coefficients_are_taken(result):
    found = core.analyze(LSAT, parcels=np.int64(3), seed=np.int32(4), equal_halves=np.True_, weights=np.ones(5))
    assert found.to_dict() == core.analyze(LSAT, parcels=3, seed=4, equal_halves=True, weights=[1] * 5).to_dict()
    assert [part.n for part in core.set_aside(LSAT.to_frame(), seed=np.int64(1))] == [700, 300]
    empty = core.analyze(LSAT, only=[])
    assert empty.to_frame().empty
    assert "5 items" in repr(empty) + empty._repr_html_()
    assert empty.alpha.value == result.alpha.value


@pytest.mark.parametrize(
    "keywords", [{"reverse": "Q5"}, {"weights": {"Q5": 2}}, {"correlate": [("Q1", "Q5")]}], ids=str
)
def test_a_choice_about_an_item_that_is_not_in_play_gets_a_notice(keywords):
    def noticed(**scale):
        return [each.items for each in core.analyze(LSAT, **scale, **keywords).notices if each.code == "not_in_scale"]

    assert noticed(items=["Q1", "Q2", "Q3", "Q4"]) == [("Q5",)]
    assert noticed(drop="Q5") == []  # it counts in the baseline


def test_a_baselines_doubts_outlast_a_revision():
    result = core.analyze(core.Congeneric([0.95, 0.5, 0.4, 0.3]).sample(80, 7), drop="Q1")
    assert [each for each in result.notices if each.code == "on_bound" and each.text.startswith("In the baseline")]
    assert "on_bound" in [each.code for each in result.change["omega"].notices]


def test_one_dropped_name_is_not_read_as_its_letters():
    population = core.Congeneric(np.linspace(0.9, 0.2, 10).tolist())
    study = core.repeated_samples(population, 50, samples=1, drop="Q10", only="alpha")
    expected = population.coefficients(population.items[:9])["alpha"] - population.coefficients()["alpha"]
    assert study.summary.loc[("alpha", "change"), "target"] == pytest.approx(expected)


def test_a_coefficient_asked_for_later_is_bootstrapped_like_the_others():
    settings = {"interval": "bootstrap", "resamples": 50, "drop": "Q5"}
    late, early = core.analyze(LSAT, only="alpha", **settings), core.analyze(LSAT, only="omega", **settings)
    assert late.omega.to_dict() == early.omega.to_dict()
    change = late.omega - late.baseline.omega
    assert change.confidence_interval() == pytest.approx(early.change["omega"].confidence_interval())
    assert "bootstrap" in change.method


@pytest.mark.slow
def test_results_plot_and_core_loads_no_plotting_library_before(result):
    loaded = "import sys, reliascope; print({'panel', 'bokeh', 'holoviews', 'param'} & set(sys.modules))"
    assert python("-c", loaded, folder=ROOT).stdout == "set()\n"
    grouped = core.by_group(core.analyze(core.example("bfi"), items=["N1", "N2", "N3"], only="alpha"), "gender")
    repeated = core.repeated_samples(core.Congeneric([0.6] * 3), 50, samples=2, only="alpha")
    details = [core.factor_details, core.irt_details, core.guttman_details, core.split_details, core.l4_bias]
    for each in (result, grouped, repeated, core.short_forms(result), *(make(result) for make in details)):
        assert each.plot()[1].object.references(), type(each)


NEW_COEFFICIENT = """
import core, dashboard
from dashboard.report import text
from dashboard.report.manuscript import Manuscript
from dashboard.report.of_work import report_of
from dashboard.report.script import script
from dashboard.ui.fragment import Fragment

assert core.__file__.startswith({folder!r})
data = core.example("bfi").take(slice(300))
result = core.analyze(data, items=["N1", "N2", "N3"], drop="N3", interval="bootstrap", resamples=50, only="lambda1")
assert "bootstrap" in result.change["lambda1"].method
app = dashboard.explore(data)
state = app._state
state.change(state.work.about("N"))
state.set(group="gender")
state.open("items", "table")
page = "".join(each.markup for each in app.__panel__().select(Fragment))
assert "coefficient-lambda1" in page and "Δ λ1" in page
report = report_of(state.dataset, state.work)
found = report.to_dict()
assert found["item_table"][0]["lambda1_change"] < 0
assert found["groups"]["1"]["coefficients"]["lambda1"]["se"] > 0
assert "Guttman's λ1 (raw scores" in Manuscript.of(report).plain
assert "'lambda1'" in script(report)
assert "Guttman's λ1" in text.as_text(report)
"""


@pytest.mark.slow
def test_a_coefficient_added_as_the_architecture_page_says_reaches_everything(tmp_path):
    for folder in ("core", "dashboard", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    source = re.search(r"^```python\n(.*?)^```", page, re.S | re.M)[1]
    (tmp_path / "core" / "coefficients" / "new.py").write_text(source, encoding="utf-8")
    found = python("-c", NEW_COEFFICIENT.format(folder=str(tmp_path)), folder=tmp_path)
    assert found.returncode == 0, found.stderr
