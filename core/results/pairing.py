"""A scale and its baseline, on the same people."""

from collections.abc import Iterable
from dataclasses import replace
from inspect import unwrap

import numpy as np

from core.coefficients.l4 import cross_fit, quick_split
from core.coefficients.sample import Sample
from core.common import limits
from core.data.responses import Responses
from core.data.sampling import Sampling
from core.data.scale import Options, Scale
from core.data.scoring import choose_people
from core.models.factor.total import subscale_scores


def samples(
    data: Responses,
    scale: Scale,
    baseline: Scale,
    options: Options,
    among: np.ndarray | None = None,
    known: Iterable[Sample] = (),
    preview: bool = False,
) -> tuple[Sample, Sample]:
    """The revised and the baseline sample. Fits in `known` samples are not repeated."""
    union = scale.with_items(data.in_file_order(scale.items + baseline.items))
    limits.check_items(len(union.items))
    weights = Sampling.of(data, options.cluster, options.people_weights).weights
    if weights is not None:
        among = weights > 0 if among is None else among & (weights > 0)
    options = replace(options, interval="model") if data.scores is None else options
    rows = choose_people(data, union.items, options.missing, among)
    known = list(known)

    def sample_of(wanted: Scale, near: Sample | None = None, calibration: Sample | None = None) -> Sample:
        if calibration and calibration.scale == wanted:
            return calibration
        fresh = Sample(data, wanted, options, rows, among, near, calibration, preview)
        if found := next((sample for sample in known if sample.can_stand_for(fresh)), None):
            return found
        as_preview = replace(fresh, preview=True)
        return next((_in_full(sample) for sample in known if sample.can_stand_for(as_preview)), fresh)

    # One scale's IRT fit is of use to the other only if both score the items in the same way.
    same_keys = (scale.reverse, scale.answers) == (baseline.reverse, baseline.answers)
    whole = sample_of(union) if options.common_calibration and same_keys else None
    before = sample_of(baseline, calibration=whole)
    return before if scale == baseline else sample_of(scale, before if same_keys else None, whole), before


def _in_full(sample: Sample) -> Sample:
    """A preview's sample with its scores and fits, which are the toggle's own, but without its abridged estimates."""
    if not sample.preview:
        return sample
    full = replace(sample, preview=False)
    vars(full).update(vars(sample) | vars(full))
    for compute, outcome in sample._outcomes.copy().items():
        if compute is unwrap(subscale_scores) and isinstance(outcome, dict):
            full._outcomes[compute] = {name: _in_full(part) for name, part in outcome.items()}
        elif compute in (quick_split, cross_fit) or compute.__module__.startswith(("core.models.", "core.factors.")):
            full._outcomes[compute] = outcome
    return full
