"""`reliascope report`."""

import argparse
from dataclasses import replace
from pathlib import Path

import core
from core.advice.no_effect import idle_choices
from core.coefficients import keys_for
from core.common import checks
from core.results import analysis as analyses
from core.results.api import coefficient_keys
from core.results.bootstrap import bootstrapped
from core.runtime.threads import one_blas_thread
from core.shortening.forms import CRITERIA
from dashboard.cli import flags, output, work_flags
from dashboard.cli.idle_flags import idle_flags
from dashboard.report.content import Report
from dashboard.report.forms import FORMS
from dashboard.report.of_work import report_of
from dashboard.report.sections import SECTIONS
from dashboard.work import saving
from dashboard.work.outside import measures_in

_FOR_SAVED_WORK = ("format", "output", "full", "sections", "digits", "every_card")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="item scores, saved work, or a matrix with --matrix")
    add("more_files", nargs="*", type=Path, metavar="FILE", help="further studies, under the same --codebook")
    add(
        "--format",
        choices=tuple(FORMS),
        default="text",
        help="docx, markdown and latex hold the write-up alone; r is a script",
    )
    add("--output", type=Path, metavar="PATH", help="where to write; by default standard output")
    add("--full", action="store_true", help="every section, even the slow ones of large data")
    add = work_flags.add_arguments(parser).add_argument
    add("--above", type=flags.number, metavar="0.70", help="test whether each coefficient is above this")
    add("--loss-under", type=flags.number, metavar="0.02", help="test whether the revision loses less than this")
    add("--short-forms", choices=tuple(CRITERIA), help="the best items at each length")
    parser.epilog = f"The sections are: {', '.join(SECTIONS)}."


@one_blas_thread()
def run(args: argparse.Namespace) -> None:
    output.check_path(args.output, args.file, args.codebook)
    if args.format == "docx" and not args.output:
        raise core.InputError("A Word file cannot be shown here. Name one with --output.")
    for key in args.sections or ():
        if key not in SECTIONS:
            raise core.InputError(f"There is no section “{key}”. {checks.suggestion(key, SECTIONS)}")
    report = _of_saved_work(args) if args.file.suffix.lower() == saving.SUFFIX else _of_data(args)
    output.write(FORMS[args.format].write(report), args.output)


def _of_saved_work(args: argparse.Namespace) -> Report:
    add_arguments(parser := argparse.ArgumentParser())
    return report_of(*work_flags.of_saved_work(args, parser, _FOR_SAVED_WORK), full=args.full)


def _of_data(args: argparse.Namespace) -> Report:
    if args.loss_under is not None and not (args.drop or args.add):
        raise core.InputError("--loss-under tests a revision. Give one with --drop or --add.")
    dataset, work, plan = work_flags.of_data(args, args.file)
    data = work.parts(dataset.responses)[0]
    keys = keys_for(plan.scale) if args.only is None else coefficient_keys(args.only)
    analysis = bootstrapped(analyses.run(data, plan.scale, (plan.baseline or plan).scale, work.options, keys))
    idle = idle_choices(analysis.sample, work.options, keys, analysis.baseline is not None)
    analysis = replace(analysis, remarks=(*plan.remarks, *idle, *idle_flags(args)))
    short_forms = None
    if args.short_forms:
        history = work.history
        short_forms = core.short_forms(
            analysis,
            args.short_forms,
            keep=history.locked_in,
            exclude=history.locked_out,
            least_per_subscale=work.least_per_subscale,
            against=measures_in(work, data),
        )
    asked = Report.asked_in(work)
    asked.update(above=args.above, loss_under=args.loss_under, half=work.history.own_half)
    return Report(
        analysis=analysis,
        title=dataset.title,
        dataset=dataset,
        full=args.full,
        is_one_off=True,
        short_forms=short_forms,
        **asked,
    )
