"""The command-line flags that say how a file is read."""

import argparse
from pathlib import Path

from core.common.settings import settings_of
from core.reading import Choices
from dashboard.cli.flags import add_flags
from dashboard.cli.flags import comma_list as comma_list


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file", "What is not given is guessed, or off.")
    group.add_argument("--codebook", type=Path, metavar="FILE", help="what each column is, as CSV or Excel")
    add_flags(group, settings_of(Choices))


def choices(args: argparse.Namespace) -> Choices:
    """What the flags of `add_arguments` ask for. The items are left to the caller."""
    return Choices(**{each.name: getattr(args, each.key) for each in settings_of(Choices) if each.flag})
