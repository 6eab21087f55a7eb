"""Every declared setting goes through every route: the screen's forms, links, saved work, flags and provenance."""

import argparse
from dataclasses import replace
from typing import Literal, get_args, get_origin
from urllib.parse import parse_qsl

import pytest

import core
from core.common.settings import settings_of
from core.reading import Choices
from core.reading.examples import example_path
from dashboard.cli import flags, reading_flags, report, work_flags
from dashboard.report.of_work import report_of
from dashboard.report.script import script
from dashboard.ui.forms import Source, make_field
from dashboard.work import dataset, links, questionnaire, saving
from dashboard.work.extras import PassMark
from dashboard.work.settings import HOMES, SETTINGS, value_of, with_settings
from dashboard.work.work import Holdout, Look, Work

BFI = dataset.example("bfi")
SCALE = core.Scale(items=("A1", "A2"), weights=(("A1", 0.5),))
# For the settings whose type does not suggest a value.
VALUES = {
    "codebook": core.Codebook([core.Entry("A1", wording="50%, “or” [so]", low=0, missing=[99], coding={"a;b": 1})]),
    "holdout": Holdout(0.25, 4, late=True),
    "looks": (Look("A", SCALE, SCALE, Holdout(0.3, 1)),),
    "group": "gender",
    "all_scales": False,
    "against": ("age",),
    "short_form_coefficient": "omega",
    "cards": ("alpha", "lambda2"),
    "lock_in": ("A1", "A2"),
    "lock_out": ("A3",),
    "half": ("A1", "A3"),
    "cut": PassMark(0.6, is_share=True),
    "reverse": ("A1", "C4"),
    "weights": (("A1", 0.5), ("A2", -2.0)),
    "correlate": (("A1", "A2"), ("C1", "C2")),
    "parcels": (("A1", "A2"), (), ("A3",)),
    "factors": "auto",
    "proctor_order": ("A2", "A1"),
    "cluster": "age",
    "people_weights": "gender",
    "exclude": ("age<20", "education=3"),
    "exclude_careless": ("straight",),
    "exclude_unticked": ("age<20",),
    "least_answers": 0.8,
    "sections": ("items", "reliability"),
    "known_a": "1, 2: -",
    "id": "age",
    "occasion": "gender",
    "first_occasion": "2",
}
# On the command line, a retest's flags come together.
COMPANIONS = {
    "id": ["--occasion=gender"],
    "occasion": ["--id=age"],
    "first_occasion": ["--id=age", "--occasion=gender"],
}
# Scales are made by their own actions, and these are tried with them below.
STRUCTURAL = {"subscales", "own_items", "answers", "side_by_side"}


@pytest.fixture(scope="module")
def waves(tmp_path_factory):
    """Forty people twice, under the column names that `VALUES` uses."""
    frame = BFI.responses.to_frame().head(80).assign(age=[row // 2 for row in range(80)], gender=[1, 2] * 40)
    frame.to_csv(path := tmp_path_factory.mktemp("settings") / "waves.csv", index=False)
    return path


def other_value(declared):
    if declared.key in VALUES:
        return VALUES[declared.key]
    kind = declared.alternatives[0]
    if declared.choices or get_origin(kind) is Literal:
        return next(value for value in declared.choices or get_args(kind) if value != declared.default)
    if kind is int:
        return (declared.default or 1) + 1
    return {bool: not declared.default, float: 0.55, str: "1, 2"}[kind]


def as_arguments(declared, value):
    flag = flags.flag_of(declared)
    if isinstance(value, bool):
        return [flag]
    members = value if declared.repeatable else [value]
    return [f"{flag}={','.join(each) if isinstance(each, tuple) else each}" for each in members]


def parsed(*arguments):
    report.add_arguments(parser := argparse.ArgumentParser())
    return parser.parse_args(arguments)


def by_link(loaded, work):
    return links.read(dict(parse_qsl(links.write(links.Link(loaded, work))))).work


@pytest.mark.parametrize("key", [key for key in SETTINGS if key not in STRUCTURAL])
def test_a_setting_arrives_by_every_route(key, waves):
    declared, start = SETTINGS[key], Work.start(BFI.responses)
    value = other_value(declared)
    assert value != value_of(start, key)
    work = with_settings(start, BFI.responses, **{key: value})
    arrived = {
        "the work": work,
        "a link": by_link(BFI, work),
        "saved work": saving.load(
            saving.save(work, replace(BFI, source=dataset.Source(kind="file", name="x")), False), "x"
        ).work,
    }
    if declared.flag:
        path = waves if key in COMPANIONS else example_path("bfi")
        arguments = [*as_arguments(declared, value), *COMPANIONS.get(key, ())]
        arrived["a flag"] = work_flags.of_data(parsed(str(path), *arguments), path).work
    assert {route: value_of(each, key) for route, each in arrived.items()} == dict.fromkeys(arrived, value)

    if declared.choices or set(declared.alternatives) <= {bool, int, float}:
        entered = []
        field = make_field(
            declared, Source(read=lambda: value_of(start, key), write=entered.append), lambda do, *a: do(*a)
        )
        field.refresh()
        field.widget.value = [declared.label] * value if declared.kind is bool and not declared.choices else value
        assert entered == [value]
    if HOMES[key].owner == "options" and key != "interval":
        written = report_of(BFI, replace(work, cards=("alpha",)).about("N"), cards_only=True)
        assert getattr(written.analysis.provenance.options, key) == value
        assert f"    {key}=" in script(written)


def test_scales_totals_and_keys_arrive_by_link():
    work = questionnaire.with_total(Work.start(BFI.responses), BFI.responses, "ACN")
    work = questionnaire.without(questionnaire.renamed(work, "A", "Warm, kind: 1.5"), BFI.responses, "E")
    for name, item in (("Warm, kind: 1.5", "A1"), ("O", "O4")):
        work = work.about(name, alone=False)
        work = work.with_history(work.history.switched(item, False, item))
    other = by_link(BFI, work)
    assert [(each.name, each.scale, each.baseline, each.own_items) for each in other.scales] == [
        (each.name, each.scale, each.baseline, False) for each in work.scales
    ]
    exam = dataset.example("simulated_exam")
    work = Work.start(exam.responses).marked({"Q1": ("A", "B", "")}, "Key")
    assert by_link(exam, work).history.scale == work.history.scale


READING_VALUES = {
    "separator": ";",
    "encoding": "cp1252",
    "decimal": ",",
    "matrix": 30,
    "missing_codes": (99.0, "n.v."),
    "long": ("a", "b", "c"),
    "orders": (("no", "yes"),),
    "key": ("A", "B"),
    "scale_range": (1.0, 5.0),
    "repeats": "last",
    "where": {"wave": "1"},
}


@pytest.mark.parametrize("declared", [each for each in settings_of(Choices) if each.flag], ids=lambda each: each.name)
def test_a_reading_choice_arrives_by_flag_and_in_saved_work(declared):
    value = READING_VALUES.get(declared.name) or other_value(declared)
    typed = "wave=1" if declared.name == "where" else value
    typed = tuple(map(str, typed)) if declared.name in ("missing_codes", "scale_range") else typed
    choices = reading_flags.choices(parsed("file", *as_arguments(declared, typed)))
    assert getattr(choices, declared.name) == value
    loaded = replace(BFI, source=dataset.Source(kind="file", name="x", choices=choices))
    assert saving.load(saving.save(Work.start(BFI.responses), loaded, False), "x").source.choices == choices
