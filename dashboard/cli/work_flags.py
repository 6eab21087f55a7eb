"""From a file and flags to the work that the screen would hold."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import core
from core.coefficients import COEFFICIENTS
from core.data.codebook import NO_CODEBOOK
from dashboard.cli import flags, reading_flags, retest_flags
from dashboard.cli.flags import comma_list
from dashboard.serving.data_folder import DataFolder
from dashboard.work import opening, saving
from dashboard.work.dataset import Dataset, Source
from dashboard.work.extras import PassMark
from dashboard.work.settings import HISTORY, HOMES, SCALE, SETTINGS, with_settings
from dashboard.work.work import Work

_TITLES = {SCALE: "the scale", HISTORY: "the scale", "options": "estimation", "people": "people"}
_OTHER_TITLE = "further results"
_OF_THE_SCALE = [home.setting for home in HOMES.values() if home.owner == SCALE]
_OF_THE_WORK = [home.setting for home in HOMES.values() if home.owner != SCALE]
# With any of these, a questionnaire's report is about all its items as one scale, after its table of scales.
_ABOUT_THE_POOL = ("half", "cut", "short_forms", "above", "loss_under")


class Asked(NamedTuple):
    dataset: Dataset
    work: Work
    plan: core.Analysis  # without coefficients: the scale and its baseline as the flags give them


def add_arguments(parser: argparse.ArgumentParser) -> Any:
    """Gives the group for further results."""
    scale = parser.add_argument_group("the scale", """Put double quotes around a name with a comma: '"a, b",c'""")
    add = scale.add_argument
    listing: dict[str, Any] = {"type": comma_list, "action": "extend", "metavar": "A,B"}
    add("--items", help="the baseline; by default the columns that look like items", **listing)
    add("--drop", help="items that the revision removes", **listing)
    add("--add", help="items that the revision adds", **listing)
    add("--weights", type=_weights, metavar="1,1,2", help="in the baseline's order; or loadings, or maximal")
    add(
        "--subscale",
        dest="subscales",
        type=_subscale,
        action="append",
        metavar="NAME=A,B",
        help="one part of a total (repeatable)",
    )
    parcels = scale.add_mutually_exclusive_group().add_argument
    parcels("--parcel", dest="parcels", type=comma_list, action="append", metavar="A,B", help="for omega (repeatable)")
    parcels("--random-parcels", dest="parcels", type=int, metavar="N", help="a seeded random split, for omega")

    groups = {"the scale": scale}
    groups |= {title: parser.add_argument_group(title) for title in ("people", "estimation", _OTHER_TITLE)}
    groups["estimation"].add_argument(
        "--only", type=comma_list, metavar="alpha,l4", help=f"some of: {', '.join(COEFFICIENTS)}"
    )
    for owner, declared in HOMES.values():
        flags.add_flags(groups[_TITLES.get(owner, _OTHER_TITLE)], [declared])
    add = groups[_OTHER_TITLE].add_argument
    add("--cut", type=flags.number, metavar="SCORE", help="a pass mark: how consistent and accurate its decisions are")
    add("--cut-is-share", action="store_true", help="the mark is a share of the highest score, such as 0.6")
    retest_flags.add_arguments(groups[_OTHER_TITLE])
    reading_flags.add_arguments(parser)
    return groups[_OTHER_TITLE]


def of_saved_work(
    args: argparse.Namespace, parser: argparse.ArgumentParser, free: tuple[str, ...]
) -> tuple[Dataset, Work]:
    """`free` are the flags that may come with it, by key."""
    usual = vars(parser.parse_args(["FILE", "--output", "PATH"]))
    if any(getattr(args, name) != usual[name] for name in usual.keys() - {"file", "more_files", *free}):
        allowed = ", ".join(f"--{name.replace('_', '-')}" for name in free)
        raise core.InputError(f"Saved work has its own scale and options. Give it only {allowed}.")
    saved = saving.load(DataFolder(args.file).read(args.file.name), args.file.name)
    if saved.dataset is None:
        raise core.InputError(
            f"{args.file.name} was saved without its data. Open it in the dashboard, and save it with them."
        )
    values = flags.given(args, [SETTINGS[key] for key in free if key in SETTINGS])
    return saved.dataset, with_settings(saved.work, saved.work.described(saved.dataset.responses), **values)


def of_data(args: argparse.Namespace, file: Path) -> Asked:
    if args.cut_is_share and args.cut is None:
        raise core.InputError("--cut-is-share describes a pass mark. Give one with --cut.")
    subscales = dict(args.subscales or ())
    if len(subscales) < len(args.subscales or ()):
        raise core.InputError("Two subscales have the same name. Give each its own.")
    named = args.items or [item for members in subscales.values() for item in members]
    book = core.read_codebook(args.codebook) if args.codebook else NO_CODEBOOK
    # A codebook may be what gives the named items their scores, so with one the reader is not asked for them.
    choices = replace(reading_flags.choices(args), items=(*named, *(args.add or ())) if named and not book else None)
    dataset, work = opening.opened(Source(kind="file", name=file.name, content=file, choices=choices), book)
    data = work.described(dataset.responses)
    values = flags.given(args, _OF_THE_WORK)
    keywords = flags.given(args, _OF_THE_SCALE)
    keywords |= {name: getattr(args, name) for name in ("items", "drop", "add", "weights", "parcels")}
    keywords |= {name: values.get(name) for name in ("seed", "cluster", "people_weights")}
    work, plan = opening.as_analysed(work, data, subscales=subscales, **keywords)
    if any(getattr(args, name, None) is not None for name in _ABOUT_THE_POOL):
        work = work.about(work.history.name)
    if args.cut is not None:
        values["cut"] = PassMark(args.cut, args.cut_is_share)
    if args.only is not None:
        work = work.showing(args.only)
        values["every_card"] = True
    work = with_settings(work, data, **values)
    return Asked(dataset, retest_flags.applied(args, work, data), plan)


def _subscale(words: str) -> tuple[str, list[str]]:
    name, _, items = words.partition("=")
    if not name.strip() or not comma_list(items):
        raise argparse.ArgumentTypeError("write a name and its items, such as Warmth=q1,q2,q3")
    return name.strip(), comma_list(items)


def _weights(words: str) -> str | list[float]:
    return words if words in ("loadings", "maximal") else [flags.number(word) for word in comma_list(words)]
