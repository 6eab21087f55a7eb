"""The interface behind which every coefficient stands."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.notice import Cure, Notice
from core.data.moments import Parts, correlation
from core.data.scale import Scale
from core.inference import intervals
from core.inference.estimate import NO_SPREAD, Estimate, Method
from core.runtime.progress import checkpoint

Published = tuple[str, float, intervals.Limits]  # an interval's name, SE and limits

ONE_CLUSTER = "No interval: these rows are all from one cluster."
MODEL_INTERVAL_SHORT = Notice(
    "model_interval_short",
    "caution",
    "These data are not what the model-based intervals assume, so some are too short. Use robust ones.",
    cure=Cure("Use robust intervals", "options", {"interval": "robust"}),
    brief="interval too short",
)


class Source(NamedTuple):
    """A work as it is cited in the text and as it is listed, in APA style. *Stars* mark the italics."""

    citation: str
    reference: str


@dataclass(frozen=True)
class Coefficient:
    """All that the product knows about one coefficient. `value` and `estimate` raise `Unavailable` where it fails.

    Attributes
    ----------
    value : the figure alone, which is all that a resample needs
    headline : whether it gets a card, previews, and a place in every table and in the write-up
    bootstrap : whether resampling gives it a sound interval
    optional : whether it is computed only when asked for
    brought_by : whether a scale calls for it although it is optional
    gives_sem : whether 1 less it is the share of error in the sum that people get, as a standard error needs
    about : what it is and when it suits, in a plain sentence or two
    sources : what a write-up cites for it; `model_source` is for its model-based interval
    colour, marker : for a coefficient of your own, a look to ask of whatever draws it. Ours leave that to the drawer
    place : its order among the coefficients
    """

    key: str
    name: str
    symbol: str
    value: Callable[[Sample], float]
    estimate: Callable[[Sample], Estimate]
    headline: bool = True
    bootstrap: bool = True
    _: KW_ONLY
    optional: bool = False
    brought_by: Callable[[Scale], bool] | None = None
    gives_sem: bool = True
    about: str = ""
    sources: tuple[Source, ...] = ()
    model_source: Source | None = None
    colour: str = ""
    marker: str = ""
    place: int = 100

    def on(self, sample: Sample) -> Estimate:
        """The estimate, or the reason why there is none."""
        checkpoint()
        try:
            return replace(sample.once(self.estimate), _key=self.key)
        except Unavailable as error:
            return Estimate(reason=str(error), notices=error.notices)


def covariance_influence(sample: Sample, parts: Parts, gradient: np.ndarray) -> np.ndarray:
    """Each person's influence on a function of `parts.matrix`, from its symmetric gradient there."""
    direct = sample.moments.influence(parts.item_gradient(gradient))
    return sample.with_weights(direct, partial(parts.weight_gradient, gradient))


def correlated_pairs(sample: Sample) -> tuple[tuple[int, int], ...]:
    """The places of the pairs of kept items whose errors covary."""
    place = {item: index for index, item in enumerate(sample.items)}
    found = [(place[a], place[b]) for a, b in sample.scale.correlate if a in place and b in place]
    return tuple(sorted({(min(pair), max(pair)) for pair in found}))


def kind_of_scores(sample: Sample) -> str:
    return "standardised items" if sample.options.z_scores else "raw scores"


def need_possible(value: float, what: str) -> float:
    """Covariances of complete answers cannot give a reliability above 1, but pairwise ones can."""
    if value > 1 + 1e-9:
        raise Unavailable(f"With these missing answers the pairwise covariances put {what} above 1. Use ω.")
    return value


def need_full_rank(sample: Sample, matrix: np.ndarray, what: str) -> None:
    if np.linalg.eigvalsh(correlation(matrix))[0] > 1e-9:
        return
    if sample.moments.has_gaps and sample.n > len(matrix) and not sample.copies:
        raise Unavailable(
            f"{what} needs covariances that complete answers could have, and these pairwise ones are not. Use ω."
        )
    raise Unavailable(f"{what} needs more people than items, and no item that the others determine.")


def with_interval(
    sample: Sample,
    value: float,
    influence: np.ndarray,
    variant: str,
    published: Published | None = None,
    share: bool = False,
    **fields: Any,
) -> Estimate:
    """An estimate with the robust interval, or with the `published` name, SE and limits if there are any.

    A `share` of variance cannot leave [0, 1], so neither do its limits.
    """
    sampling = sample.sampling
    se = sampling.se(influence)
    df = math.inf if sample.preview else sampling.degrees_of_freedom(influence)
    if published and not sample.is_matrix and se > 1.1 * published[1] > 0:
        fields["notices"] = (*fields.get("notices", ()), MODEL_INTERVAL_SHORT)
    kind, se, limits = published or (
        f"{sampling.interval_name} interval",
        se,
        partial(intervals.below_one, value, se, df),
    )
    if share:
        limits = partial(intervals.within_unit, limits)
    if not sample.is_matrix:
        of_everyone = np.zeros(sample.data.n)
        of_everyone[sample.rows] = influence
        influence = of_everyone
    if sampling.units < 2 or not se > 1e-12:
        reason = ONE_CLUSTER if sampling.units < 2 else NO_SPREAD
        return Estimate(value=float(value), how=Method(variant), reason=reason, **fields)
    fields |= {"influence": influence, "_data": sample.data, "_sampling": sample.everyone, "_limits": limits}
    return Estimate(value=float(value), se=se, how=Method(variant, kind), **fields)


def wants_published(sample: Sample) -> bool:
    """The papers' intervals take the weights as known, which those of standardised items are not."""
    return sample.options.interval == "model" and not sample.options.z_scores


def model_wald(sample: Sample, value: float, gradient: np.ndarray, covariance: np.ndarray) -> Published | None:
    """The delta method on a fit's own covariance, if the model-based interval is asked for."""
    if not wants_published(sample):
        return None
    se = math.sqrt(max(gradient @ covariance @ gradient, 0))
    return "Wald interval", se, partial(intervals.wald, value, se, math.inf)
