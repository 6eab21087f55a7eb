"""The project as a whole: its public names, its imports, its documentation and its package."""

import ast
import inspect
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import fields
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import core
import dashboard
from core.data.scale import Options
from core.reading import Choices
from core.reading.examples import EXAMPLES
from dashboard.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

# What is released stays: add to these, and never take away or reorder.
FUNCTIONS = {
    core.analyze: "data items drop add reverse weights correlate parcels only executor options",
    core.by_group: "analysis column confidence_level",
    core.classical_details: "analysis length",
    core.example: "name",
    core.factor_details: "analysis",
    core.guttman_details: "analysis confidence_level",
    core.guttman_from_parameters: "proportions error_rate error_rate_se confidence_level",
    core.irt_details: "analysis confidence_level",
    core.irt_from_parameters: "a b metric",
    core.item_table: "analysis confidence_level",
    core.l4_bias: "analysis",
    core.read: "source name choices",
    core.repeated_samples: "population n settings",
    core.set_aside: "data share seed",
    core.short_forms: "analysis coefficient keep exclude",
    core.spearman_brown: "reliability factor",
    core.split_details: "analysis",
    core.split_half: "analysis half",
    core.Congeneric: "loadings error_variances error_correlations second_loadings",
    core.Graded: "a b",
    core.Guttman: "proportions error_rate",
    dashboard.explore: "data choices",
}
POSITIONAL = {function: len(names.split()) for function, names in FUNCTIONS.items()} | {
    core.analyze: 1,
    core.read: 1,
    core.repeated_samples: 2,
    core.short_forms: 2,
    dashboard.explore: 1,
}
RESULTS = {
    core.Analysis: "baseline change coefficients items n to_dict to_frame warnings",
    core.Estimate: "cautions confidence_interval details influence method p_above reason se to_dict to_frame value",
    core.Responses: "blocks columns covariance groups items n name scores to_frame warnings",
    core.InputError: "args",
}
KEYWORDS = {
    Options: "missing interval seed resamples bootstrap_limits irt_model common_calibration equal_loadings "
    "equal_halves standardized_halves proctor_order",
    Choices: "sheet encoding separator decimal skip_rows header_rows items missing_codes long counts matrix orders key "
    "blanks_wrong scale_range repeats",
}
FLAGS = {
    "report": "above add blanks-wrong bootstrap-limits common-calibration correlate counts decimal drop encoding "
    "equal-halves equal-loadings format full group half header-rows help interval irt-model items key length level "
    "lock-in lock-out long loss-under matrix missing missing-codes only order output parcel proctor-order "
    "random-parcels "
    "repeats resamples reverse scale-range seed separator sheet short-forms skip-rows standardized-halves weights",
    "serve": "address allow-origin help lessons no-login port prefix shared-work workers",
}


def test_the_public_interface_is_pinned():
    assert {each.__name__ for each in [*FUNCTIONS, *RESULTS]} <= {*core.__all__, *dashboard.__all__}
    for function, names in FUNCTIONS.items():
        remaining = iter(inspect.signature(function).parameters)
        assert all(name in remaining for name in names.split()), function  # each is there, and in this order
    for function, count in POSITIONAL.items():
        assert list(inspect.signature(function).parameters)[:count] == FUNCTIONS[function].split()[:count]
    for kind, names in RESULTS.items():
        assert set(names.split()) <= {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}
    for kind, names in KEYWORDS.items():
        assert [field.name for field in fields(kind)][: len(names.split())] == names.split()


@pytest.mark.parametrize("command", FLAGS)
def test_the_flags_are_pinned(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(re.findall(r"^  (?:-h, )?--([\w-]+)", capsys.readouterr().out, re.M)) >= set(FLAGS[command].split())


def imports():
    """Each of our modules, with those of ours that it imports."""
    paths = [path for package in ("core", "dashboard") for path in (ROOT / package).rglob("*.py")]
    modules = {".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path for path in paths}
    graph = {name: set() for name in modules}
    for name, path in modules.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                graph[name] |= {
                    full if (full := f"{node.module}.{each.name}") in modules else node.module for each in node.names
                }
            elif isinstance(node, ast.Import):
                graph[name] |= {each.name for each in node.names}
            elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(("import_module", "modules_of")):
                graph[name] |= {each.value for each in node.args if isinstance(each, ast.Constant)}
    return {name: used & set(modules) for name, used in graph.items()}


def test_no_import_runs_in_a_circle_and_data_flow_one_way():
    graph = imports()
    graph["core.results.plotting"].remove("dashboard.plots.showing")  # `.plot()`, the one stated exception
    TopologicalSorter(graph).prepare()
    assert not [
        (name, each) for name in graph if name.startswith("core") for each in graph[name] if "dashboard" in each
    ]
    below_the_page = ("dashboard.state", "dashboard.work", "dashboard.words", "dashboard.report", "dashboard.plots")
    for name, used in graph.items():
        if name.startswith(below_the_page):
            assert not [each for each in used if each.startswith(("dashboard.views", "dashboard.ui"))], name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_examples_and_links_of_the_docs_work(page, tmp_path, monkeypatch):
    text, names = page.read_text(encoding="utf-8"), {}
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "data", "data")
    for code in re.findall(r"^```python\n(.*?)^```", text, re.S | re.M):
        exec(code, names)
    for line in re.findall(r"^reliascope ((?:report|codebook|score) data/.*)", text, re.M):
        assert main(shlex.split(line, comments=True)) == 0


@pytest.mark.slow
def test_the_wheel_runs_outside_the_checkout_with_its_examples(tmp_path):
    """The wheel is built from the source archive, which holds what a git install would see."""
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT], check=True, capture_output=True
    )
    site = tmp_path / "site"
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), site, "zip")
    assert {path.name for path in site.iterdir() if not path.name.endswith("dist-info")} == {
        "core",
        "dashboard",
        "reliascope",
    }
    assert all((site / "core/reading/bundled" / name).exists() for name in ("GPL-2", "GPL-3"))
    assert all((site / package / "py.typed").exists() for package in ("core", "dashboard", "reliascope"))
    code = f"""
import sys
sys.path[:0] = [{str(site)!r}, {sysconfig.get_path("purelib")!r}]
import core, dashboard
assert core.__file__.startswith({str(site)!r})
assert all(core.example(name).n for name in {list(EXAMPLES)!r})
print(round(dashboard.explore().results.alpha.value, 6))
"""
    found = subprocess.run(
        [sys.executable, "-I", "-S", "-c", code], cwd=tmp_path, check=True, capture_output=True, text=True
    )
    assert found.stdout == "0.743037\n"
