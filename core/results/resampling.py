"""Intervals from resampling people."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from core.coefficients import COEFFICIENTS
from core.coefficients.sample import Sample
from core.coefficients.weak_general import BRACKET
from core.common.errors import Unavailable
from core.common.notice import Notice
from core.data.responses import Responses
from core.data.sampling import Sampling
from core.data.scale import Options, Scale
from core.data.scoring import keyed_scores
from core.factors.counting import factor_count
from core.inference.estimate import Estimate, Resamples, with_resamples
from core.results.pairing import samples
from core.runtime.parallel import run_all
from core.runtime.progress import checkpoint

BATCH = 20
CHECKED_FOR_BOUNDS = 200  # resamples; the check costs more than the value
SURVIVE_A_CONSTANT = ("alpha", "omega", "omega_h", "omega_ordinal", "irt", "lambda6")
Estimates = Mapping[str, Estimate]


@dataclass(frozen=True)
class _Resampler:
    """All that a worker needs. Each resample has its own seed, so results do not depend on who computes them."""

    data: Responses
    sampling: Sampling
    scale: Scale
    baseline: Scale
    options: Options
    keys: tuple[str, ...]
    items: tuple[tuple[str, ...], tuple[str, ...]]  # those that vary in the whole sample, for each scale

    def __call__(self, numbers: range) -> np.ndarray:
        """For each resample, scale and coefficient: the value, and whether its fit ended on a bound."""
        found = np.full((len(numbers), 2, len(self.keys), 2), np.nan)
        for place, number in enumerate(numbers):
            checkpoint()
            rows = self.sampling.resample(self.options.seed, number)
            pair = samples(self.data.take(rows), self.scale, self.baseline, self.options, preview=True)
            for side, sample in enumerate(dict.fromkeys(pair)):
                found[place, side, :, 0] = [_value(sample, key, self.items[side]) for key in self.keys]
                if number < CHECKED_FOR_BOUNDS:
                    found[place, side, :, 1] = [key != "alpha" and _is_on_bound(sample, key) for key in self.keys]
        return found


def _value(sample: Sample, key: str, items: tuple[str, ...]) -> float:
    """A rare item can be constant in a resample. It then adds nothing to the sum, but still counts in α's k."""
    k = len(items)
    varying = len(sample.items)
    if varying < k and (key not in SURVIVE_A_CONSTANT or sample.options.z_scores or _lacks_answers(sample, items)):
        return np.nan
    if key == "alpha" and varying == 1 < k:
        return 0.0
    try:
        value = COEFFICIENTS[key].value(sample)
    except Unavailable:
        return np.nan
    return value * (1 - 1 / varying) / (1 - 1 / k) if key == "alpha" else value


def _lacks_answers(sample: Sample, items: tuple[str, ...]) -> bool:
    return bool(np.isnan(keyed_scores(sample.data, items, (), sample.rows)).all(axis=0).any())


def _is_on_bound(sample: Sample, key: str) -> bool:
    return any(notice.code == "on_bound" for notice in COEFFICIENTS[key].on(sample).notices)


def _with_bounds(estimate: Estimate, key: str, on_bound: np.ndarray) -> Estimate:
    """Once they fill a tail of the replicates, fits on a bound set a limit of the interval."""
    share = on_bound[:CHECKED_FOR_BOUNDS].mean()
    if share < 0.025 or estimate.value is None:
        return estimate
    finding = (
        f"In about {share:.0%} of the bootstrap resamples, the fit behind {COEFFICIENTS[key].symbol} ended on a bound"
    )
    text = (
        f"{finding} (such as an error variance of zero), so its interval is doubtful. More people or items would help."
    )
    notice = Notice("on_bound", "caution", text, brief="doubtful interval", statement=f"{finding}.")
    return replace(estimate, notices=(*estimate.notices, notice))


def resampled(
    revised: Sample, baseline: Sample, after: Estimates, before: Estimates, executor: Executor | None = None
) -> tuple[Estimates, Estimates]:
    """The two samples' estimates with bootstrap intervals. Both scales share each resample."""
    options = revised.options
    keys = tuple(key for key in after if COEFFICIENTS[key].bootstrap and (after[key].se or before[key].se))
    if not keys:
        return after, before
    people = replace(revised.data, groups={}, identifiers={}).take(revised.rows)
    items = (revised.items, baseline.items)
    unclustered = replace(options, cluster="")  # values need none
    work = _Resampler(people, revised.sampling, pinned(revised), pinned(baseline), unclustered, keys, items)
    numbers = range(options.resamples)
    batches = [numbers[first : first + BATCH] for first in numbers[::BATCH]]
    values = np.concatenate(list(run_all(work, batches, executor)))
    draw = (options.seed, options.resamples, hash(revised.rows.tobytes()))
    limits = options.bootstrap_limits

    def with_intervals(estimates: Estimates, replicates: np.ndarray) -> Estimates:
        # Resamples of a fit that the data do not pin down would miss the truth as its own interval does.
        return {**estimates} | {
            key: _with_bounds(with_resamples(estimates[key], Resamples(column, draw, limits)), key, on_bound)
            for key, (column, on_bound) in zip(keys, replicates.transpose(1, 2, 0), strict=True)
            if estimates[key].how.interval != BRACKET
        }

    return with_intervals(after, values[:, 0]), with_intervals(before, values[:, int(work.scale != work.baseline)])


def pinned(sample: Sample) -> Scale:
    """Its scale with the number of factors that was found for it, so that resamples and groups share one model."""
    try:
        return replace(sample.scale, factors=factor_count(sample)) if sample.scale.factors else sample.scale
    except Unavailable:
        return sample.scale
