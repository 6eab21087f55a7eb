"""The flag of a retest that is no setting, and the flags that must come together."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from core import InputError, Responses
from dashboard.serving.data_folder import DataFolder
from dashboard.work.outside import keyed_alike, with_retest
from dashboard.work.retest import Retest
from dashboard.work.second_file import SecondFile
from dashboard.work.work import Work


def add_arguments(group: Any) -> None:
    group.add_argument("--second-file", type=Path, metavar="FILE", help="for a retest: the second occasion, by --id")


def applied(args: argparse.Namespace, work: Work, data: Responses) -> Work:
    """On the screen a half-made choice waits for the rest; here it would silently do nothing."""
    retest = work.retest
    path = args.second_file
    if path:
        second = SecondFile.of(path.name, DataFolder(path).read(path.name))
        retest = replace(retest, second_file=second)
    if retest != Retest() and not retest.is_chosen:
        raise InputError("A retest needs --id with --occasion, --id with --second-file, or --side-by-side.")
    if retest.side_by_side:
        return keyed_alike(work, work, retest.joined(data))
    return with_retest(work, data, retest) if path else work
