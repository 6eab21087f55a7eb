"""One figure with its uncertainty, and the difference of two."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from core.common import checks
from core.common.errors import InputError
from core.common.notice import Notice, merged
from core.data.responses import Responses
from core.data.sampling import Sampling
from core.inference import intervals

NO_SPREAD = "No interval: the figure does not vary with the people in these data."
DIFFERENT_COEFFICIENTS = "No interval: the errors of two different coefficients nearly cancel, and it would not cover."


class Interval(NamedTuple):
    """The limits of a confidence interval.

    Examples
    --------
    >>> import core
    >>> low, high = core.analyze(core.example("lsat7")).alpha.confidence_interval()
    >>> round(low, 2), round(high, 2)
    (0.4, 0.51)
    """

    low: float
    high: float


class Method(NamedTuple):
    """How a figure was got: its `variant`, its kind of `interval`, and whether that is only `approximate`.

    Examples
    --------
    >>> import core
    >>> core.analyze(core.example("lsat7")).omega.how
    Method(variant='one-factor ML', interval='robust interval', approximate=False)
    """

    variant: str = ""
    interval: str = ""
    approximate: bool = False

    def __str__(self) -> str:
        text = "; ".join(filter(None, [self.variant, self.interval]))
        return f"{text} (approximate)" if self.approximate else text


class Resamples(NamedTuple):
    """Bootstrap replicates (NaN for a failed one). Two with the same `draw` came from the same resamples."""

    values: np.ndarray
    draw: tuple[Any, ...]
    limits: str


class SharedFit(NamedTuple):
    """A figure's gradient in the parameters of a fit that another figure may share, and their covariance."""

    gradient: np.ndarray
    covariance: np.ndarray


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Estimate:
    """A coefficient, or a difference of two. Subtract estimates from the same data to get a paired interval.

    Attributes
    ----------
    value : the figure at full precision; None if it cannot be computed
    se : its standard error; None if it has no interval
    how : the variant and the kind of interval
    method : the same, in words
    reason : why the value or the interval is missing
    notices : what could make the figure misleading
    cautions : the same, as sentences
    details : facts that belong to one coefficient, such as L4's halves
    influence : one number a person, scaled so that value − truth ≈ influence.sum()
    choices : for a revision's change, how many revisions of its size there were to pick from; 0 for other estimates

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("lsat7"), drop="Q5")
    >>> change = result.omega - result.baseline.omega
    >>> change.confidence_interval().low < float(change) < 0
    True
    """

    value: float | None = None
    se: float | None = None
    method: str = ""
    reason: str | None = None
    cautions: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    influence: np.ndarray | None = None
    how: Method = field(default_factory=Method)
    notices: tuple[Notice, ...] = ()
    choices: int = 0
    _key: str = ""
    _data: Responses | None = None
    _sampling: Sampling | None = None  # of the rows of `_data`
    _limits: intervals.Limits | None = None
    _resamples: Resamples | None = None
    _shared_fit: SharedFit | None = None
    _difference_note: str = ""  # why the interval of a difference is only approximate
    _no_change_interval: str = ""  # why a difference on the same people gets none
    _difference_influence: np.ndarray | None = None  # used for a difference if both figures have one
    _df: float = math.inf  # of a difference

    def __post_init__(self) -> None:
        notices, cautions = merged(self.notices, self.cautions, "caution", "caution")
        vars(self).update(notices=notices, cautions=cautions, method=str(self.how) or self.method)

    def __float__(self) -> float:
        """The value; NaN if there is none."""
        return math.nan if self.value is None else self.value

    def confidence_interval(self, confidence_level: float = 0.95) -> Interval | None:
        """The two-sided interval, or None if there is none (`reason` says why)."""
        check_level(confidence_level)
        return Interval(*self._limits(confidence_level)) if self._limits else None

    def picked_from(self, choices: int) -> "Estimate":
        """The same change, as one of so many that could have been picked."""
        return replace(self, choices=choices)

    def after_selection(self, confidence_level: float = 0.95) -> Interval | None:
        """An interval for a change that still holds if it was picked as the best-looking of its `choices`.

        Examples
        --------
        >>> import core
        >>> change = core.analyze(core.example("lsat7"), drop="Q5").change["alpha"]
        >>> change.choices, change.after_selection().low < change.confidence_interval().low
        (5, True)
        """
        limits = self.confidence_interval(confidence_level)
        if limits is None or self.value is None:
            return None
        if self.choices < 2:
            return limits
        return Interval(*intervals.after_selection(self.value, limits, self.choices, self._df, confidence_level))

    def p_above(self, threshold: float) -> float | None:
        """The one-sided p value of a minimum-effect test: small if the population value is above `threshold`.

        It inverts the interval: p < .025 exactly when the 95% interval lies above the threshold. To ask whether a
        revision loses less than .02, use `change.p_above(-0.02)`.
        """
        threshold = checks.number("The threshold", threshold)
        if self._limits is None:
            return None
        above = self._limits(1e-9)[0] > threshold
        clear, unclear = 0.0, 1 - 1e-12  # levels, halved in on the one at which a limit meets the threshold
        for _ in range(45):
            level = (clear + unclear) / 2
            low, high = self._limits(level)
            leaves_it_out = low > threshold if above else high < threshold
            if leaves_it_out:
                clear = level
            else:
                unclear = level
        return (1 - clear) / 2 if above else (1 + clear) / 2

    def __sub__(self, other: "Estimate") -> "Estimate":
        """A doubt about either figure is a doubt about their difference, so it keeps the notices of both."""
        if not isinstance(other, Estimate):
            return NotImplemented
        if self.value is None or other.value is None:
            return Estimate(reason=self.reason if self.value is None else other.reason)
        bare = Estimate(value=self.value - other.value, notices=(*self.notices, *other.notices))
        if not (self._data and other._data and self._sampling) or self.influence is None or other.influence is None:
            return replace(bare, reason=self.reason or other.reason)
        if self._data is not other._data and self._data.fingerprint != other._data.fingerprint:
            raise InputError("These estimates come from different data. Read the data once, and use drop= or items=.")
        if self._key != other._key:
            return replace(bare, reason=DIFFERENT_COEFFICIENTS)
        refusal = self._no_change_interval or other._no_change_interval
        if refusal and self.influence @ other.influence:  # which is 0 for two groups of different people
            return replace(bare, reason=refusal)

        influence = self.influence - other.influence
        if self._difference_influence is not None and other._difference_influence is not None:
            influence = self._difference_influence - other._difference_influence
        sampling = self._sampling
        if sampling.clusters is None and other._sampling:  # if either allows for clusters, so must the difference
            sampling = other._sampling
        difference = self._paired(other, bare, influence, sampling)
        first = self._resamples
        second = other._resamples
        if first and second and first.draw == second.draw:
            return with_resamples(difference, first._replace(values=first.values - second.values), "paired ")
        return difference

    def _paired(self, other: "Estimate", bare: "Estimate", influence: np.ndarray, sampling: Sampling) -> "Estimate":
        """The `bare` difference with its interval: from the fit that both figures share, or else from influences."""
        mine = self._shared_fit
        theirs = other._shared_fit
        if mine and theirs and mine.covariance is theirs.covariance:
            gradient = mine.gradient - theirs.gradient
            se = math.sqrt(max(gradient @ mine.covariance @ gradient, 0))
            df = math.inf
            kind = "common calibration, observed information"
        else:
            se = sampling.se(influence)
            df = sampling.degrees_of_freedom(influence)
            kind = "normal theory" if sampling.is_matrix else "paired influences"
        if se < 1e-12:
            return replace(bare, how=Method(interval=kind), reason="No interval: both figures are of the same score.")
        return Estimate(
            value=bare.value,
            notices=bare.notices,
            se=se,
            how=Method(interval=kind + self._difference_note, approximate=bool(self._difference_note)),
            influence=influence,
            _key=self._key,
            _data=self._data,
            _sampling=sampling,
            _df=df,
            _limits=partial(intervals.wald, float(bare), se, df),
            _difference_note=self._difference_note,
        )

    def to_dict(self, confidence_level: float = 0.95) -> dict[str, Any]:
        """The figure as it stands in the JSON report."""
        if self.value is None:
            return {"estimate": None, "reason": self.reason}
        low, high = self.confidence_interval(confidence_level) or (None, None)
        entry: dict[str, Any] = {"estimate": self.value, "se": self.se, "low": low, "high": high, "method": self.method}
        if self.choices:
            low, high = self.after_selection(confidence_level) or (None, None)
            entry["after_selection"] = {"low": low, "high": high}
        return entry | ({"reason": self.reason} if self.reason else {}) | dict(self.details)

    def to_row(self, confidence_level: float = 0.95) -> dict[str, float]:
        """The four numbers that a table shows, NaN where one is missing."""
        low, high = self.confidence_interval(confidence_level) or (None, None)
        numbers = {"estimate": self.value, "se": self.se, "low": low, "high": high}
        return {name: math.nan if number is None else number for name, number in numbers.items()}

    def to_frame(self, confidence_level: float = 0.95) -> pd.DataFrame:
        return pd.DataFrame([self.to_row(confidence_level) | {"method": self.method or self.reason}])

    def __repr__(self) -> str:
        if self.value is None:
            return f"Estimate(unavailable: {self.reason})"
        limits = self.confidence_interval()
        spread = f"95% CI [{limits.low:.4f}, {limits.high:.4f}]; {self.method}" if limits else self.reason
        return f"Estimate({self.value:.4f}, {spread})"


def check_level(confidence_level: float) -> None:
    checks.share("The confidence level", confidence_level, 0.95)


def with_resamples(estimate: Estimate, resamples: Resamples, prefix: str = "") -> Estimate:
    """The same figure with a bootstrap interval in place of its own."""
    if estimate.value is None or estimate.influence is None or estimate.se is None:
        return estimate
    value = estimate.value
    use_bca = resamples.limits == "bca"
    influence = estimate._sampling.by_unit(estimate.influence) if estimate._sampling else estimate.influence
    good = resamples.values[np.isfinite(resamples.values)]
    total = len(resamples.values)
    failed = total - len(good)
    estimate = replace(estimate, details={**estimate.details, "resamples": total, "failed_resamples": failed})
    if failed > total / 2:
        return replace(estimate, se=None, reason=f"No interval: {failed} of {total} resamples failed.", _limits=None)
    name = f"{prefix}{'BCa' if use_bca else 'percentile'} bootstrap, {total} resamples"
    text = f"{failed} of {total} bootstrap resamples failed; the interval rests on the others."
    caution = (Notice("failed_resamples", "caution", text, brief="resamples failed"),) if failed else ()
    return replace(
        estimate,
        se=float(good.std(ddof=1)),
        how=Method(estimate.how.variant, name),
        notices=estimate.notices + caution,
        _limits=partial(intervals.bca, value, good, influence) if use_bca else partial(intervals.percentile, good),
        _resamples=resamples,
    )
