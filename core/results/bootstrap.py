"""The slow steps that follow `run`: L4's longer search and the bootstrap. The dashboard shows the figures before."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace

from core.inference.estimate import Estimate
from core.results.analysis import Analysis, estimated, run
from core.results.resampling import resampled
from core.runtime.threads import one_blas_thread


def pending(analysis: Analysis) -> str:
    """What `finished` has yet to do, as a label for its progress; "" if the analysis is final."""
    if analysis.options.interval == "bootstrap" and not analysis.is_resampled:
        return "Bootstrapping"
    return "Searching for a better split" * any(map(_was_hurried, (analysis, analysis.baseline or analysis)))


def finished(analysis: Analysis, executor: Executor | None = None) -> Analysis:
    """The analysis as `core.analyze` gives it."""
    if not pending(analysis):
        return analysis
    searched = replace(_searched(analysis), baseline=analysis.baseline and _searched(analysis.baseline))
    return searched if analysis.is_resampled else bootstrapped(searched, executor)


def _was_hurried(analysis: Analysis) -> bool:
    return bool(analysis.coefficients.get("l4", Estimate()).details.get("provisional"))


@one_blas_thread()
def _searched(analysis: Analysis) -> Analysis:
    better = {"l4": estimated("l4", analysis.sample)} if _was_hurried(analysis) else {}
    return replace(analysis, coefficients={**analysis.coefficients, **better})


def bootstrapped(analysis: Analysis, executor: Executor | None = None) -> Analysis:
    """The same analysis with bootstrap intervals, if its options ask for them."""
    if analysis.options.interval != "bootstrap":
        return analysis
    first = analysis.baseline or analysis
    after, before = resampled(analysis.sample, first.sample, analysis.coefficients, first.coefficients, executor)
    baseline = analysis.baseline and replace(first, coefficients=before, is_resampled=True)
    return replace(analysis, coefficients=after, baseline=baseline, is_resampled=True)


def extended(analysis: Analysis, keys: Iterable[str]) -> Analysis:
    """The analysis with these coefficients too, under the same interval method."""
    new = [key for key in keys if key not in analysis.coefficients]
    first = analysis.baseline or analysis
    more = bootstrapped(
        run(analysis.data, analysis.scale, first.scale, analysis.options, new, analysis.sample.among, analysis)
    )

    def joined(first: Analysis, second: Analysis) -> Analysis:
        return replace(first, coefficients={**first.coefficients, **second.coefficients})

    baseline = joined(analysis.baseline, more.baseline) if analysis.baseline and more.baseline else None
    return replace(joined(analysis, more), baseline=baseline)
