"""`reliascope report`."""

import argparse
import math
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import core
from core.coefficients import COEFFICIENTS
from core.common import checks
from core.data.scale import Options
from core.inference.estimate import check_level
from core.runtime.threads import one_blas_thread
from core.shortening.forms import CRITERIA
from dashboard.cli import reading_flags
from dashboard.cli.reading_flags import comma_list
from dashboard.report import content, manuscript, text
from dashboard.report.of_work import report_of
from dashboard.report.sections import SECTIONS
from dashboard.serving.shelf import Shelf
from dashboard.work import saving
from dashboard.work.extras import PassMark, WriteUp

FORMATS = ("text", "json", "html", "docx", "markdown", "latex")
_FOR_SAVED_WORK = {"file", "format", "output", "full", "sections", "digits"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="item scores, saved work, or a matrix with --matrix")
    add("--format", choices=FORMATS, default="text", help="the last three hold the write-up alone")
    add("--output", type=Path, metavar="PATH", help="where to write; by default standard output")
    add("--full", action="store_true", help="every section, even the slow ones of large data")
    add("--sections", type=comma_list, metavar="A,B", help=f"for text and HTML, some of: {', '.join(SECTIONS)}")
    add("--digits", type=int, metavar="N", help="decimals in the write-up; default: 3")

    scale = parser.add_argument_group("the scale", """Put double quotes around a name with a comma: '"a, b",c'""")
    add = scale.add_argument
    listing: dict[str, Any] = {"type": comma_list, "action": "extend", "metavar": "A,B"}
    add("--items", help="the baseline; by default the columns that look like items", **listing)
    add("--drop", help="items that the revision removes", default=[], **listing)
    add("--add", help="items that the revision adds", default=[], **listing)
    add("--reverse", help="items to reverse, in both scales", default=[], **listing)
    add("--weights", type=_weights, metavar="1,1,2", help="in the baseline's order; or loadings, or maximal")
    add(
        "--correlate",
        type=comma_list,
        action="append",
        default=[],
        metavar="A,B",
        help="a correlated error (repeatable)",
    )
    add("--planned", action="store_true", help="the revision was decided before the data were seen")
    add(
        "--subscale",
        dest="subscales",
        type=_subscale,
        action="append",
        metavar="NAME=A,B",
        help="one part of a total (repeatable)",
    )
    add("--general", choices=("second-order", "bifactor"), help="the model behind omega_h; default: second-order")
    add("--factors", type=_factors, metavar="M", help="find the structure with M factors, or auto")
    parcels = scale.add_mutually_exclusive_group().add_argument
    parcels("--parcel", dest="parcels", type=comma_list, action="append", metavar="A,B", help="for omega (repeatable)")
    parcels("--random-parcels", dest="parcels", type=int, metavar="N", help="a seeded random split, for omega")

    add = parser.add_argument_group("estimation").add_argument
    add("--only", type=comma_list, metavar="alpha,l4", help=f"some of: {', '.join(COEFFICIENTS)}")
    add("--missing", choices=("available", "listwise"), help="default: available")
    add("--interval", choices=("robust", "model", "bootstrap"), help="default: robust; model for a matrix")
    add("--level", type=_number, default=0.95, metavar="0.95", help="the confidence level")
    add("--seed", type=int, metavar="N", help="default: 0")
    add("--resamples", type=int, metavar="N", help="of the bootstrap; default: 1000")
    add("--bootstrap-limits", choices=("bca", "percentile"), help="default: bca")
    add("--irt-model", choices=("auto", "2pl", "1pl", "guessing"), help="auto: guessing where options are known")
    add("--guessing", type=float, help="fix the guessing model's chance of a lucky answer")
    add("--common-calibration", action="store_true", help="take both scales' IRT reliability from one fit")
    add("--equal-loadings", action="store_true", help="fit omega with one loading; allows two components")
    add("--equal-halves", action="store_true", help="restrict L4 to equal halves")
    add("--standardized-halves", action="store_true", help="compute L4 from correlations")
    add("--proctor-order", help="the items from easiest to hardest", **listing)
    add("--z-scores", action="store_true", help="every coefficient is of the sum of standardised items")
    add("--cluster", metavar="COLUMN", help="rows with the same value belong together, as a person's days do")
    add("--people-weights", metavar="COLUMN", help="survey weights")

    add = parser.add_argument_group("further results").add_argument
    add("--above", type=_number, metavar="0.70", help="test whether each coefficient is above this")
    add("--loss-under", type=_number, metavar="0.02", help="test whether the revision loses less than this")
    add("--half", help="one half of a split of your own", **listing)
    add(
        "--length", type=int, metavar="N", help="items in the test that Spearman-Brown predicts; default: twice as many"
    )
    add("--short-forms", choices=tuple(CRITERIA), help="the best items at each length")
    add("--lock-in", help="items that every short form keeps", default=[], **listing)
    add("--lock-out", help="items that no short form uses", default=[], **listing)
    add(
        "--least-per-subscale",
        type=int,
        default=1,
        metavar="N",
        help="items that a short form keeps of each; default: 1",
    )
    add("--cut", type=_number, metavar="SCORE", help="a pass mark: how consistent and accurate its decisions are")
    add("--cut-is-share", action="store_true", help="the mark is a share of the highest score, such as 0.6")
    add("--target", type=_number, default=0.8, metavar="0.80", help="how many items would this reliability take?")
    add("--group", metavar="COLUMN", help="each coefficient by this column's values")
    reading_flags.add_arguments(parser)


@one_blas_thread()
def run(args: argparse.Namespace) -> None:
    if args.output and args.output.exists() and args.file.exists() and args.output.samefile(args.file):
        raise core.InputError("--output names the data file, which would be overwritten. Choose another path.")
    if args.format == "docx" and not args.output:
        raise core.InputError("A Word file cannot be shown here. Name one with --output.")
    for key in args.sections or ():
        if key not in SECTIONS:
            raise core.InputError(f"There is no section “{key}”. {checks.suggestion(key, SECTIONS)}")
    report = _of_saved_work(args) if args.file.suffix.lower() == saving.SUFFIX else _of_data(args)
    _write(_render(report, args.format), args.output)


def _write_up(args: argparse.Namespace, saved: WriteUp) -> WriteUp:
    sections = saved.sections if args.sections is None else tuple(args.sections)
    return replace(saved, sections=sections, decimals=saved.decimals if args.digits is None else args.digits)


def _of_saved_work(args: argparse.Namespace) -> content.Report:
    add_arguments(parser := argparse.ArgumentParser())
    plain = vars(parser.parse_args(["FILE"]))
    if any(getattr(args, name) != plain[name] for name in plain.keys() - _FOR_SAVED_WORK):
        raise core.InputError(
            "Saved work has its own scale and options. Give it only --format, --output and --full, "
            "--sections or --digits."
        )
    saved = saving.load(Shelf(args.file).read(args.file.name), args.file.name)
    if saved.dataset is None:
        raise core.InputError(
            f"{args.file.name} was saved without its data. Open it in the dashboard, and save it with them."
        )
    return report_of(saved.dataset, replace(saved.work, write_up=_write_up(args, saved.work.write_up)), full=args.full)


def _of_data(args: argparse.Namespace) -> content.Report:
    check_level(args.level)
    if args.loss_under is not None and not (args.drop or args.add):
        raise core.InputError("--loss-under tests a revision. Give one with --drop or --add.")
    if args.length is not None and args.length < 1:
        raise core.InputError(f"--length is a number of items, from 1 up; not {args.length}.")
    if args.cut_is_share and args.cut is None:
        raise core.InputError("--cut-is-share describes a pass mark. Give one with --cut.")
    if len(subscales := dict(args.subscales or ())) < len(args.subscales or ()):
        raise core.InputError("Two subscales have the same name. Give each its own.")
    items = args.items or [item for members in subscales.values() for item in members]
    data = core.read(args.file, **reading_flags.choices(args).to_dict(), items=items and items + args.add)
    names = ("items", "drop", "add", "reverse", "weights", "correlate", "parcels", "only", "general", "factors")
    keywords = {name: getattr(args, name) for name in (*names, *Options.__dataclass_fields__)}
    analysis = core.analyze(data, subscales=subscales, **keywords)
    locks = {"keep": args.lock_in, "exclude": args.lock_out, "least_per_subscale": args.least_per_subscale}
    return content.Report(
        analysis=analysis,
        title=data.name,
        write_up=_write_up(args, WriteUp()),
        half=tuple(args.half) if args.half else None,
        target=checks.share("--target", args.target, 0.8),
        pass_mark=None if args.cut is None else PassMark(args.cut, args.cut_is_share),
        short_forms=core.short_forms(analysis, args.short_forms, **locks) if args.short_forms else None,
        **{
            name: getattr(args, name) for name in ("level", "full", "planned", "length", "above", "loss_under", "group")
        },
    )


def _render(report: content.Report, form: str) -> str | bytes:
    if form in ("text", "json"):
        return text.as_json(report) if form == "json" else text.as_text(report)
    if form == "html":
        from dashboard.report.html import as_html  # plotting libraries are slow to load

        return as_html(report)
    written = manuscript.Manuscript.of(report)
    if form == "docx":
        return manuscript.as_docx(written)
    return manuscript.as_markdown(written) if form == "markdown" else manuscript.as_latex(written)


def _write(report: str | bytes, path: Path | None) -> None:
    if path is None:
        sys.stdout.write(str(report))
        sys.stdout.flush()
        return
    try:
        path.write_bytes(report if isinstance(report, bytes) else report.encode())
    except OSError as error:
        raise core.InputError(f"Cannot write to {path}: {error.strerror}. Choose another --output.") from None


def _subscale(words: str) -> tuple[str, list[str]]:
    name, _, items = words.partition("=")
    if not name.strip() or not comma_list(items):
        raise argparse.ArgumentTypeError("write a name and its items, such as Warmth=q1,q2,q3")
    return name.strip(), comma_list(items)


def _factors(word: str) -> str | int:
    if word != "auto" and not word.isdecimal():
        raise argparse.ArgumentTypeError(f"give a number of factors or auto, not “{word}”")
    return word if word == "auto" else int(word)


def _number(word: str) -> float:
    try:
        if math.isfinite(value := float(word)):
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"“{word}” is not a number")


def _weights(words: str) -> str | list[float]:
    return words if words in ("loadings", "maximal") else [_number(word) for word in comma_list(words)]
