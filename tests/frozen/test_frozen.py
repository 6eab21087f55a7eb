"""What a release gave, this one gives: its JSON keys and figures, its links, its scripts and its readings."""

import json
from pathlib import Path

import pytest
from pytest import approx

from tests.frozen import freeze

HERE = Path(__file__).parent
FROZEN = json.loads((HERE / "6993ba3.json").read_text(encoding="utf-8"))

# On a bound of its model, the released interval of ω hierarchical was far too short.
CORRECTED = ("/coefficients/omega_h/low", "/details/total/general_share/low")


@pytest.fixture(autouse=True)
def _in_the_checkout(monkeypatch):
    monkeypatch.chdir(HERE.parents[1])


def moved(now, then):
    """Fits stop within a tolerance, so a faster one may end a little elsewhere."""
    return {
        path: (value, now.get(path, "gone"))
        for path, value in then.items()
        if now.get(path, "gone") != (approx(value, rel=1e-4, abs=1e-5) if isinstance(value, float) else value)
    }


@pytest.mark.parametrize("arguments", FROZEN["reports"])
def test_a_report_keeps_every_key_and_figure(arguments):
    found = moved(freeze.report(arguments), FROZEN["reports"][arguments])
    is_on_a_bound = "format-2" in arguments or "--subscale" in arguments
    assert not {path: each for path, each in found.items() if not (is_on_a_bound and path in CORRECTED)}


@pytest.mark.slow
@pytest.mark.parametrize("query", FROZEN["links"])
def test_a_link_and_its_script_give_what_they_gave(query, capsys):
    now, then = freeze.link(query), FROZEN["links"][query]
    assert now["place"] == then["place"]
    for ours, theirs in zip(now["figures"], then["figures"], strict=True):
        assert not moved(ours, theirs)
    exec(then["script"], names := {})
    assert not moved(freeze.flat(names["result"].to_dict(then["figures"][-1]["/level"])), then["figures"][-1])


@pytest.mark.parametrize("name", FROZEN["readings"])
def test_a_file_is_read_as_it_was(name):
    assert freeze.reading(name) == FROZEN["readings"][name]
