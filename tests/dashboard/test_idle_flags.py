"""A flag that changes nothing says so."""

import json

import pytest

from dashboard.cli import main


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--general bifactor", "bifactor"),
        ("--resamples 200", "resamples"),
        ("--equal-halves", "equal_halves"),
        ("--correlate Q1,Q2", "correlate"),
        ("--lock-in Q1", "--lock-in"),
        ("--planned", "--planned"),
        ("--digits 2", "--digits"),
        ("--drop Q1 --planned --short-forms alpha --lock-in Q2 --interval bootstrap --resamples 50", None),
        ("", None),
    ],
)
def test_a_flag_without_effect_is_named_once(flags, named, capsys):
    main(["report", "data/lsat7.csv", "--only", "alpha", "--format", "json", *flags.split()])
    said = [each["text"] for each in json.loads(capsys.readouterr().out)["notices"] if each["code"] == "no_effect"]
    assert [named in text for text in said] == ([True] if named else [])
