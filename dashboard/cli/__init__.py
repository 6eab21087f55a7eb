"""The `reliascope` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from core import InputError, __version__
from dashboard.cli import homework, pipes, report, serve_flags, studies, tables
from dashboard.serving.settings import Settings

USAGE = """reliascope [FILE]                open the dashboard on this computer
       reliascope serve [FILE|FOLDER]   serve it, with no browser
       reliascope report FILE           write a report as text, JSON or HTML
       reliascope codebook FILE         list what each column is taken to be
       reliascope score FILE            add each person's scores to the file's table
       reliascope homework LESSON NAMES list each student's right answers"""
_TABLES = {
    "codebook": (tables.codebook, "Write the codebook that the reader proposes, to correct and give to --codebook."),
    "score": (tables.score, "Write every row and column of the file, and then a score for each scale."),
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit with 0 when done, and with 2 and one message for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # Windows' code pages lack α and ω
    try:
        _run(list(sys.argv[1:] if arguments is None else arguments))
    except InputError as error:
        print(f"reliascope: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _run(arguments: list[str]) -> None:
    if arguments[:1] == ["report"]:
        parser = argparse.ArgumentParser("reliascope report", description="Report the reliability of a scale.")
        report.add_arguments(parser)
        args = parser.parse_args(arguments[1:])
        with pipes.safe_output(args.format):
            if args.more_files:
                studies.report(args, parser)
            else:
                report.run(args)
    elif arguments and arguments[0] in _TABLES:
        command, description = _TABLES[arguments[0]]
        parser = argparse.ArgumentParser(f"reliascope {arguments[0]}", description=description)
        tables.add_arguments(parser)
        if arguments[0] == "score":
            parser.add_argument("more_files", nargs="*", type=Path, metavar="FILE", help="further studies")
        args = parser.parse_args(arguments[1:])
        if getattr(args, "more_files", None):
            studies.score(args, parser)
        else:
            command(args)
    elif arguments[:1] == ["homework"]:
        homework.run(arguments[1:])
    elif arguments[:1] == ["serve"]:
        parser = argparse.ArgumentParser("reliascope serve", description="Serve the dashboard, with no browser.")
        serve_flags.add_arguments(parser)
        _serve(serve_flags.settings(parser.parse_args(arguments[1:])))
    else:
        parser = argparse.ArgumentParser("reliascope", USAGE, epilog="Add --help to a command for its options.")
        parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="item scores or saved work to open")
        parser.add_argument("--version", action="version", version=f"reliascope {__version__}")
        _serve(Settings(path=parser.parse_args(arguments).file, open_browser=True))


def _serve(settings: Settings) -> None:
    from dashboard.app import page, warm_up
    from dashboard.serving.server import serve

    homework.say_faults(settings.lessons)
    serve(page, settings, warm_up)
