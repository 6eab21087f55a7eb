"""Intervals from resampling people."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from core.analysis import Analysis, samples, samples_of
from core.coefficients import COEFFICIENTS
from core.errors import Unavailable
from core.estimate import Resamples, with_resamples
from core.parallel import run_all
from core.progress import checkpoint
from core.responses import Responses
from core.sample import Sample
from core.scale import Options, Scale

BATCH = 20


@dataclass(frozen=True)
class _Resampler:
    """All that a worker needs. Each resample has its own seed, so results do not depend on who computes them."""

    data: Responses
    scale: Scale
    options: Options
    baseline_items: tuple[str, ...]
    keys: tuple[str, ...]
    sizes: tuple[int, int]

    def __call__(self, numbers: range) -> np.ndarray:
        values = np.empty((len(numbers), 2, len(self.keys)))
        for place, number in enumerate(numbers):
            checkpoint()
            rows = np.random.default_rng([self.options.seed, number]).integers(self.data.n, size=self.data.n)
            revised, baseline = samples(self.data.take(rows), self.scale, self.options, self.baseline_items)
            values[place] = self._values(revised, self.sizes[0])
            if baseline is not revised:
                values[place, 1] = self._values(baseline, self.sizes[1])
        return values

    def _values(self, sample: Sample, size: int) -> list[float]:
        # A resample in which an item is constant would be of another scale.
        return [_value(sample, key) if len(sample.items) == size else np.nan for key in self.keys]


def _value(sample: Sample, key: str) -> float:
    try:
        return COEFFICIENTS[key].value(sample)
    except Unavailable:
        return np.nan


def bootstrapped(analysis: Analysis, executor: Executor | None = None) -> Analysis:
    """The same analysis with bootstrap intervals, if its options ask for them. Both scales share each resample."""
    revised, baseline = samples_of(analysis)
    options, results = revised.options, [analysis, analysis.baseline or analysis]
    keys = tuple(
        key
        for key in analysis.coefficients
        if COEFFICIENTS[key].bootstrap and any(result.coefficients[key].se for result in results)
    )
    if options.interval != "bootstrap" or not keys:
        return analysis
    people = replace(revised.data, groups={}).take(revised.rows)
    sizes = (len(revised.items), len(baseline.items))
    work = _Resampler(people, revised.scale, options, baseline.scale.items, keys, sizes)
    numbers = range(options.resamples)
    values = np.concatenate(
        list(run_all(work, [numbers[first : first + BATCH] for first in numbers[::BATCH]], executor))
    )
    draw = (options.seed, options.resamples, hash(revised.rows.tobytes()))

    def resampled(result: Analysis, replicates: np.ndarray) -> Analysis:
        changed = {
            key: with_resamples(result.coefficients[key], Resamples(column, draw, options.bootstrap_limits))
            for key, column in zip(keys, replicates.T, strict=True)
        }
        return replace(result, coefficients={**result.coefficients, **changed})

    before = resampled(analysis.baseline, values[:, 1]) if analysis.baseline else None
    return replace(resampled(analysis, values[:, 0]), baseline=before)
