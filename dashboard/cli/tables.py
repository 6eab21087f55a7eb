"""`reliascope score` and `reliascope codebook`, which each give one table."""

import argparse
import sys
from pathlib import Path

import pandas as pd

import core
from core.results.analysis import run
from core.runtime.threads import one_blas_thread
from dashboard.cli import output, work_flags
from dashboard.report import sheets
from dashboard.report.scored import scored
from dashboard.work import opening, saving
from dashboard.work.codebooks import codebook_in
from dashboard.work.dataset import Dataset
from dashboard.work.work import Work

_FOR_SAVED_WORK = ("output", "score", "least_answers", "level")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="item scores, or saved work")
    parser.add_argument("--output", type=Path, metavar="PATH", help="a .csv or .xlsx file; by default standard output")
    work_flags.add_arguments(parser)


@one_blas_thread()
def score(args: argparse.Namespace) -> None:
    dataset, work = _opened(args)
    _write(scored(dataset.responses, work), "Scored data", args.output)
    _warn(dataset, work)


def codebook(args: argparse.Namespace) -> None:
    dataset, work = _opened(args)
    _write(codebook_in(work, work.described(dataset.responses)).to_frame(), "Codebook", args.output)


def _opened(args: argparse.Namespace) -> tuple[Dataset, Work]:
    output.check_path(args.output, args.file, args.codebook)
    if args.output and args.output.suffix.lower() not in (".csv", ".xlsx", ".txt", ""):
        raise core.InputError(f"The name of the table ends in .csv or .xlsx; “{args.output.name}” does not.")
    if args.file.suffix.lower() != saving.SUFFIX:
        dataset, work, _ = work_flags.of_data(args, args.file)
        return dataset, opening.with_subscales_as_scales(work, work.described(dataset.responses))
    add_arguments(parser := argparse.ArgumentParser())
    return work_flags.of_saved_work(args, parser, _FOR_SAVED_WORK)


def _write(table: pd.DataFrame, title: str, path: Path | None) -> None:
    is_excel = path and path.suffix.lower() == ".xlsx"
    output.write(sheets.as_workbook([(title, table)]) if is_excel else sheets.as_csv(table), path)


def _warn(dataset: Dataset, work: Work) -> None:
    """A table has no room for notices, and scores that rest on a wrong key or a stray code must not pass in silence."""
    data = work.parts(dataset.responses)[0]
    analyses = [run(data, each.scale, each.scale, work.options, ()) for each in work.listed]
    notices = [notice for analysis in analyses for notice in analysis.notices]
    serious = [
        each for each in notices if each.severity == "problem" or (each.severity != "note" and each in data.notices)
    ]
    for sentence in dict.fromkeys(notice.sentence for notice in serious):
        print(f"reliascope: {sentence}", file=sys.stderr)
