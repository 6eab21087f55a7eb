"""`reliascope report` and `reliascope score` on several files, each of which is a study."""

import argparse
import sys
from collections.abc import Mapping

import core
from core.common.settings import settings_of
from core.reading import Choices
from core.results.studies import named_files, revised_codebook
from core.runtime.threads import one_blas_thread
from dashboard.cli import output, work_flags
from dashboard.report import studies as writing
from dashboard.work import saving
from dashboard.work.settings import HOMES
from dashboard.work.studies import SAVED_WORK, Study, compared

_WRITERS = {"text": writing.as_text, "json": writing.as_json, "html": writing.as_html}
# What can be asked of every study alike: how to read and score it, whom to count, and how to estimate.
_SHARED_FLAGS = {
    *("file", "more_files", "format", "output", "codebook", "drop", "reverse", "only", "level"),
    *(each.key for each in settings_of(Choices)),
    *(key for key, home in HOMES.items() if home.owner in ("options", "people", "scoring")),
}


@one_blas_thread()
def report(args: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    if args.format not in _WRITERS:
        raise core.InputError(f"A report on several files is written as {', '.join(_WRITERS)}; not as {args.format}.")
    studies, failed = _opened(args, parser)
    result = compared(studies, failed)
    output.write(_WRITERS[args.format](result, next(iter(studies.values())).work.level), args.output)
    _name(result.failed)


@one_blas_thread()
def score(args: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    folder = args.output
    if folder is None or not folder.is_dir():
        raise core.InputError("Each file gets a table of its own. Give --output a folder that exists.")
    studies, failed = _opened(args, parser)
    result = compared(
        {name: study._replace(work=study.work.showing(["alpha"])) for name, study in studies.items()}, failed
    )
    files, unscored = writing.scores({name: studies[name] for name in result.analyses})
    for name in files:
        output.check_path(folder / name, args.file, *args.more_files, args.codebook)
    for name, content in files.items():
        output.write(content, folder / name)
    _name({**result.failed, **unscored})
    for sentence in writing.doubts(result):  # a table has no room for them
        print(f"reliascope: {sentence}", file=sys.stderr)


def _opened(args: argparse.Namespace, parser: argparse.ArgumentParser) -> tuple[dict[str, Study], dict[str, str]]:
    _check_flags(args, parser)
    paths = [args.file, *args.more_files]
    output.check_path(args.output, *paths, args.codebook)
    book = revised_codebook(core.read_codebook(args.codebook), args.drop, args.reverse)
    for_each = argparse.Namespace(**vars(args) | {"codebook": book, "drop": None, "reverse": None})
    studies = {}
    failed = {}
    for name, path in named_files(paths).items():
        try:
            if path.suffix.lower() == saving.SUFFIX:
                raise core.InputError(SAVED_WORK)
            if path.resolve() != args.codebook.resolve():  # as *.csv may include it
                studies[name] = Study(*work_flags.of_data(for_each, path)[:2])
        except core.InputError as error:
            failed[name] = str(error)
    return studies, failed


def _check_flags(args: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    if not args.codebook:
        raise core.InputError(
            "Several files need one --codebook, which says what their scales are. "
            "“reliascope codebook FILE” proposes one."
        )
    for name, value in vars(args).items():
        if name not in _SHARED_FLAGS and value != parser.get_default(name):
            flag = {"subscales": "subscale", "parcels": "parcel"}.get(name, name).replace("_", "-")
            raise core.InputError(f"--{flag} is for one file at a time. Leave it out.")


def _name(failed: Mapping[str, str]) -> None:
    for name, reason in failed.items():
        print(f"reliascope: {name} is left out. {reason}", file=sys.stderr)
