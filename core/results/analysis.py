"""The coefficients of a scale, and their change from a baseline."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from core.advice import scale_notices
from core.advice.keys import suggested_reverse
from core.coefficients import COEFFICIENTS, l4
from core.coefficients.sample import Sample
from core.common import checks
from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.common.notice import Notice, by_severity
from core.data.responses import Responses
from core.data.scale import Options, Scale
from core.inference.estimate import Estimate
from core.results.pairing import samples
from core.results.plotting import Plottable
from core.results.provenance import Provenance
from core.results.resampling import resampled
from core.results.tables import html_notes, html_table
from core.runtime.threads import one_blas_thread

REPORT_FORMAT = 1
NO_CHANGE_INTERVAL = "No interval: with weights from the factor model, that of a change would be too short."
WITH_ESTIMATED_WEIGHTS = Notice(
    "change_interval_short",
    "caution",
    "With weights from the factor model, a change gets no interval, as it would be too short. To test a revision, use "
    "equal weights or your own.",
    brief="change not tested",
    statement="Changes under weights from the factor model were not tested.",
)


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Plottable):
    """The result of `core.analyze`. Each coefficient is also an attribute: `result.alpha`, `result.omega`, ...

    Attributes
    ----------
    sample : the scores and their fits, for those who write a coefficient or a further result
    coefficients : the `Estimate` of each coefficient, for the kept items
    baseline : the analysis of the baseline's items on the same people; None if they are the kept items
    change : revised − baseline for each coefficient, so a gain is positive; empty without a baseline. Each has
        an interval `after_selection`, for a revision that was picked on these data

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("lsat7"), drop="Q5")
    >>> round(float(result.alpha), 3), round(float(result.change["alpha"]), 3)
    (0.438, -0.015)
    """

    sample: Sample
    coefficients: Mapping[str, Estimate]
    baseline: "Analysis | None" = None
    is_resampled: bool = False
    remarks: tuple[Notice, ...] = ()  # on what the caller asked for
    level: float = 0.95  # of our own tables; the dashboard's results have the one on the screen
    _later: dict[str, Estimate] = field(default_factory=dict, init=False)

    def __getattr__(self, key: str) -> Estimate:
        """A coefficient that was not asked for is computed now, with the same kind of interval as the others."""
        if key not in COEFFICIENTS:
            raise AttributeError(f"An analysis has no attribute “{key}”. {checks.suggestion(key, COEFFICIENTS)}")
        if key in self.coefficients:
            return self.coefficients[key]
        if key not in self._later:
            found: Mapping[str, Estimate] = {key: estimated(key, self.sample)}
            if self.is_resampled:
                found, _ = resampled(self.sample, self.sample.calibration or self.sample, found, found)
            self._later.update(found)
        return self._later[key]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *COEFFICIENTS]

    @property
    def data(self) -> Responses:
        return self.sample.data

    @property
    def scale(self) -> Scale:
        """The items, keys, weights and model."""
        return self.sample.scale

    @property
    def options(self) -> Options:
        return self.sample.options

    @property
    def provenance(self) -> Provenance:
        return Provenance(self.options, self.scale, self.data.fingerprint)

    @property
    def n(self) -> int:
        """The people with any answer in either scale or, under listwise deletion, those complete on both."""
        return self.sample.n

    @property
    def items(self) -> tuple[str, ...]:
        """The kept items, in file order."""
        return self.scale.items

    @property
    def weights(self) -> Mapping[str, float]:
        """Each item's weight in the score; empty if a model should give them and cannot."""
        try:
            return dict(zip(self.sample.items, self.sample.weights.tolist(), strict=True))
        except Unavailable:
            return {}

    @property
    def headline(self) -> tuple[str, ...]:
        """The keys of those of our coefficients that get a card."""
        return tuple(key for key in self.coefficients if COEFFICIENTS[key].headline)

    @lazy
    def change(self) -> Mapping[str, Estimate]:
        before = self.baseline.coefficients if self.baseline else {}
        choices = _choices(self.scale, (self.baseline or self).scale)
        return {key: (self.coefficients[key] - estimate).picked_from(choices) for key, estimate in before.items()}

    @property
    def suggested_reverse(self) -> tuple[str, ...]:
        """The items that, as they are scored now, run against the others of their scale."""
        return suggested_reverse(self.sample)

    @lazy
    def notices(self) -> tuple[Notice, ...]:
        """What to know about the items, the fits and the file, problems first."""
        own = list(self._own_notices())
        if self.baseline:
            known = {(notice.code, notice.items) for notice in own}
            own += [_of_baseline(each) for each in self.baseline._doubts() if (each.code, each.items) not in known]
            own += [WITH_ESTIMATED_WEIGHTS] * any(each.scale.has_estimated_weights for each in (self, self.baseline))
        return by_severity([*own, *self.remarks, *filter(self._is_uncured, self.data.notices)])

    def _is_uncured(self, notice: Notice) -> bool:
        """The reader cannot know that a key was changed, or that an option which it suggests is already set."""
        if notice.code == "key_unused" and set(notice.items) <= set(dict(self.scale.answers)):
            return False
        if notice.code == "unsure_columns" and set(notice.items) <= set(self.items):
            return False
        cure = notice.cure
        if notice.code == "repeated_people" and cure and cure.values.get("id") == self.options.cluster:
            return False  # it suggests a retest, but clusters allow for the repeats just as well
        return not (cure and cure.action == "options" and all(getattr(self.options, name) for name in cure.values))

    def _own_notices(self) -> Iterator[Notice]:
        yield from scale_notices(self.sample)
        yield from (notice for estimate in self.coefficients.values() for notice in estimate.notices)

    def _doubts(self) -> Iterator[Notice]:
        """What makes our figures, and so any change from them, doubtful."""
        yield from (notice for notice in scale_notices(self.sample) if notice.severity == "problem")
        yield from (notice for estimate in self.coefficients.values() for notice in estimate.notices)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notices, as sentences."""
        return tuple(dict.fromkeys(notice.sentence for notice in self.notices))

    def to_frame(self, confidence_level: float | None = None) -> pd.DataFrame:
        """A row for each coefficient: its estimate and interval and, after a revision, the baseline and the change."""
        confidence_level = self.level if confidence_level is None else confidence_level
        rows = {}
        for key, estimate in self.coefficients.items():
            row: dict[str, Any] = estimate.to_row(confidence_level)
            if self.baseline:
                change = self.change[key].to_row(confidence_level)
                row["baseline"] = self.baseline.coefficients[key].to_row()["estimate"]
                row |= {"change": change["estimate"], "change_low": change["low"], "change_high": change["high"]}
            rows[key] = row | {"method": ". ".join(filter(None, [estimate.method, estimate.reason]))}
        columns = None if rows else ["estimate", "se", "low", "high", "method"]
        return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("coefficient")

    def to_dict(self, confidence_level: float | None = None) -> dict[str, Any]:
        """The core of the JSON report."""
        confidence_level = self.level if confidence_level is None else confidence_level
        groups = {"coefficients": self.coefficients}
        if self.baseline:
            groups |= {"baseline": self.baseline.coefficients, "change": self.change}
        figures = {
            name: {key: estimate.to_dict(confidence_level) for key, estimate in group.items()}
            for name, group in groups.items()
        }
        header = {"format": REPORT_FORMAT, "n": self.n, "items": list(self.items), "level": float(confidence_level)}
        baseline = {"baseline_items": list(self.baseline.items)} if self.baseline else {}
        advice = {
            "warnings": list(self.warnings),
            "notices": [notice.to_dict() for notice in self.notices],
            "suggested_reverse": list(self.suggested_reverse),
        }
        return header | baseline | figures | advice | {"provenance": self.provenance.to_dict()}

    @property
    def _heading(self) -> str:
        return f"{len(self.items)} items, {self.n:,} people, {100 * self.level:g}% intervals"

    def __repr__(self) -> str:
        table = self.to_frame().drop(columns="method").round(4).to_string()
        return "\n".join([self._heading, table, *self.warnings])

    def _repr_html_(self) -> str:
        header = f"<p>{self._heading}</p>"
        return header + html_table(self.to_frame()) + html_notes(self.warnings)


def _choices(scale: Scale, baseline: Scale) -> int:
    """The number of ways to toggle as many of the two scales' items, and to score as many differently."""
    after = set(scale.items)
    before = set(baseline.items)
    pool = len(after | before)
    toggled = len(after ^ before)
    rekeyed = {item for item, _ in set(scale.answers) ^ set(baseline.answers)}
    rescored = (set(scale.reverse) ^ set(baseline.reverse) | rekeyed) & after & before
    return max(math.comb(pool, toggled), pool if toggled else 1) * math.comb(len(after & before), len(rescored))


def _of_baseline(notice: Notice) -> Notice:
    """It no longer applies to the kept items, so it needs no cure."""
    severity = "caution" if notice.severity == "problem" else notice.severity
    statement = notice.statement and f"In the baseline: {notice.statement}"
    return Notice(
        notice.code,
        severity,
        f"In the baseline: {notice.text}",
        notice.items,
        brief="doubtful baseline",
        statement=statement,
    )


@one_blas_thread()
def run(
    data: Responses,
    scale: Scale,
    baseline: Scale,
    options: Options,
    keys: Iterable[str],
    among: np.ndarray | None = None,
    previous: Analysis | None = None,
    hurry: bool = False,
) -> Analysis:
    """Analyse a scale against its baseline, short of the bootstrap. `previous` lends the fits that still apply.

    In a `hurry`, L4 of a long test is from a quick search, which `core.results.bootstrap.finished` improves on.
    """
    after, before = samples(data, scale, baseline, options, among, samples_of(previous) if previous else ())
    keys = tuple(keys)
    first = None if before is after else Analysis(before, {key: estimated(key, before, hurry) for key in keys})
    return Analysis(after, {key: estimated(key, after, hurry) for key in keys}, first)


def estimated(key: str, sample: Sample, hurry: bool = False) -> Estimate:
    coefficient = COEFFICIENTS[key]
    if hurry and coefficient is l4.L4 and l4.has_longer_search(sample):
        coefficient = replace(coefficient, estimate=l4.quick_estimate)
    estimate = coefficient.on(sample)
    # A weak item's weight is near 0, where the change from dropping it is quadratic and influences miss its error.
    return replace(estimate, _no_change_interval=NO_CHANGE_INTERVAL) if sample.scale.has_estimated_weights else estimate


def sample_of(analysis: Analysis) -> Sample:
    """For a public function, whose caller may have passed anything."""
    checks.instance(analysis, Analysis, "core.analyze(data)")
    return analysis.sample


def samples_of(analysis: Analysis) -> tuple[Sample, Sample]:
    """The revised and the baseline sample, which are one and the same before any revision."""
    return sample_of(analysis), (analysis.baseline or analysis).sample


def change_table(analysis: Analysis, keys: Iterable[str], confidence_level: float) -> pd.DataFrame:
    """The revision's effect on these coefficients, whether or not the analysis was asked for them."""
    changes = {key: getattr(analysis, key) - getattr(analysis.baseline, key) for key in keys if analysis.baseline}
    rows = {key: change.to_row(confidence_level) for key, change in changes.items() if change.value is not None}
    return (
        pd.DataFrame.from_dict(rows, orient="index").rename_axis("coefficient").rename(columns={"estimate": "change"})
    )
