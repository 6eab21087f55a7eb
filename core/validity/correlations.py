"""The correlation of a scale's sum with another sum: an outside measure, or the baseline."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.data.scale import Scale
from core.data.scoring import choose_people
from core.inference import intervals
from core.inference.estimate import Estimate
from core.validity.estimates import estimate_of, for_every_row, pool_for

FEWEST_PEOPLE = 4  # Fisher's z has a variance of 1 / (n − 3)


@dataclass(frozen=True)
class Measure:
    """Something to check a scale against: one column, or the sum of another scale."""

    name: str
    scale: Scale

    def __call__(self, sample: Sample) -> Estimate:
        """Pearson's r = w'Su / √(w'Sw × u'Su), for the two sums' weights w and u, among those who have the measure.

        With missing answers S is pairwise, as it is for α, so r is that of the complete sums. The interval is on
        Fisher's z.
        """
        sample.need_items(1, "A correlation")
        other, both = pool_for(sample).once(_Joining(self))
        ours = _weights_in(both, sample)
        theirs = _weights_in(both, other)
        value, gradient = _correlation(both, ours, theirs, _product(ours, theirs))
        influence = for_every_row(sample, both.rows, both.moments.influence(gradient))
        influence = influence + _through_weights(sample, both, ours, theirs, value)
        influence = influence + _through_weights(other, both, theirs, ours, value)
        found = estimate_of(sample, f"r with {self.name}", value, influence, intervals.fisher, "Pearson")
        return replace(found, details={"n": both.n})

    def on(self, sample: Sample) -> Estimate:
        """The estimate, or the reason why there is none."""
        try:
            return sample.once(self)
        except Unavailable as error:
            return Estimate(reason=str(error))

    def beside(self, sample: Sample) -> Sample:
        """The measure's own scores, for those of the sample's people who have it."""
        rows = sample.rows
        if not sample.is_matrix:
            among = np.zeros(sample.data.n, bool)
            among[rows] = True
            rows = choose_people(sample.data, self.scale.items, sample.options.missing, among)
        other = Sample(sample.data, self.scale, sample.options, rows)
        if other.n < FEWEST_PEOPLE:
            raise Unavailable(f"Only {other.n} of these people have a value of “{self.name}”. Choose another measure.")
        if not other.items:
            raise Unavailable(f"“{self.name}” does not vary among these people. Choose another measure.")
        return other


@dataclass(frozen=True)
class _Joining:
    """Works out a measure's scores, alone and together with a sample's."""

    measure: Measure

    def __call__(self, sample: Sample) -> tuple[Sample, Sample]:
        other = self.measure.beside(sample)
        return other, _together(sample, other)


def correlations_of(forms: Sequence[Sample], pool: Sample, other: Sample) -> list[float]:
    """The bare correlation of each form from one pool of items with another sum; NaN where there is none."""
    both = _together(pool, other)
    found = []
    for form in forms:
        try:
            ours = _weights_in(both, form)
            theirs = _weights_in(both, other)
            found.append(_correlation(both, ours, theirs, _product(ours, theirs))[0])
        except Unavailable:
            found.append(np.nan)
    return found


def between_forms(revised: Sample, baseline: Sample, corrected: bool = False) -> Estimate:
    """The correlation of two sums of the same items, on the same people.

    Items that both have put their error into both sums. The `corrected` figure takes that error, (1 − α) times the
    variance of the shared items' sum, out of the covariance. For a short form within a full one this is Levy's
    correction, r − (1 − α_short) SD_short / SD_full. It assumes what α does.
    """
    if (revised.scale.reverse, revised.scale.answers) != (baseline.scale.reverse, baseline.scale.answers):
        raise Unavailable("The two forms score their items differently.")
    revised.need_items(1, "A correlation")
    baseline.need_items(1, "A correlation")
    both = _together(revised, baseline)
    ours = _weights_in(both, revised)
    theirs = _weights_in(both, baseline)
    shared = _product(ours, theirs)
    if corrected:
        shared = shared - _shared_error(ours, theirs)
    value, gradient = _correlation(both, ours, theirs, shared, bounded=not corrected)
    influence = for_every_row(revised, both.rows, both.moments.influence(gradient))
    if not corrected:
        influence = influence + _through_weights(revised, both, ours, theirs, value)
        influence = influence + _through_weights(baseline, both, theirs, ours, value)
    elif revised.options.z_scores:  # the correction has the weights in it too
        influence = influence + for_every_row(revised, both.rows, _through_variances(both, gradient))
    variant = "less the shared items' error" if corrected else "Pearson"
    return estimate_of(revised, variant, value, influence, intervals.fisher, variant)


def _together(first: Sample, second: Sample) -> Sample:
    """The items of both, on the second's people. Mostly one of them has them all, and its covariances serve."""
    for each in (second, first):
        if {*first.items, *second.items} <= set(each.items) and len(each.rows) == len(second.rows):
            return each
    own = set(first.scale.items)
    scale = Scale(
        items=tuple(dict.fromkeys(first.scale.items + second.scale.items)),
        reverse=(*(item for item in first.scale.reverse if item in own), *(set(second.scale.reverse) - own)),
        answers=tuple((dict(second.scale.answers) | dict(first.scale.answers)).items()),
    )
    return Sample(first.data, scale, first.options, second.rows)


def _weights_in(both: Sample, part: Sample) -> np.ndarray:
    """A sum's weight for each of the items of `both`."""
    weights = dict(zip(part.items, part.weights, strict=True))
    opposed = set(both.scale.reverse) ^ set(part.scale.reverse)
    return np.array([weights.get(item, 0.0) * (-1 if item in opposed else 1) for item in both.items])


def _product(ours: np.ndarray, theirs: np.ndarray) -> np.ndarray:
    """The symmetric G for which the covariance of two sums is the sum of G × S."""
    crossed = np.outer(ours, theirs)
    return (crossed + crossed.T) / 2


def _shared_error(ours: np.ndarray, theirs: np.ndarray) -> np.ndarray:
    """As a G of that kind: (1 − α) × variance = (k tr S − 1'S1) / (k − 1), for the k items that both sums have."""
    weights = np.where(theirs != 0, ours, 0)
    count = np.count_nonzero(weights)
    if count == 1:
        raise Unavailable("The two forms share one item, and its error cannot be estimated.")
    if not np.allclose(weights, np.where(ours != 0, theirs, 0)):
        raise Unavailable("The correction needs the same weights in both forms. Use equal weights or your own.")
    return (count * np.diag(weights**2) - np.outer(weights, weights)) / (count - 1)


def _correlation(
    both: Sample, ours: np.ndarray, theirs: np.ndarray, shared: np.ndarray, bounded: bool = True
) -> tuple[float, np.ndarray]:
    """The correlation whose covariance is the sum of `shared` × S, and its gradient in S."""
    covariance = both.moments.covariance
    used = (ours != 0) | (theirs != 0)
    counts = np.where(np.outer(used, used), both.moments.counts, np.inf)
    if counts.size and counts.min() < 2:
        first, second = np.unravel_index(counts.argmin(), counts.shape)
        raise Unavailable(f"Fewer than two people answered both “{both.labels[first]}” and “{both.labels[second]}”.")
    our_variance = ours @ covariance @ ours
    their_variance = theirs @ covariance @ theirs
    for weights, variance in ((ours, our_variance), (theirs, their_variance)):
        if variance <= 1e-10 * (weights**2 @ np.diag(covariance)):
            raise Unavailable("A sum score does not vary among these people. Check which items need reversing.")
    spread = np.sqrt(our_variance * their_variance)
    value = float(np.vdot(shared, covariance) / spread)
    if bounded and abs(value) > 1 + 1e-9:
        raise Unavailable("With these missing answers the pairwise covariances put r beyond 1. Use listwise deletion.")
    own = np.outer(ours, ours) / our_variance + np.outer(theirs, theirs) / their_variance
    return min(max(value, -1.0), 1.0), shared / spread - value * own / 2


def _through_weights(part: Sample, both: Sample, ours: np.ndarray, theirs: np.ndarray, r: float) -> np.ndarray | float:
    """Each person's influence on r by way of the weights of `part`, if those come from the data."""
    if not (part.scale.has_estimated_weights or part.options.z_scores):
        return 0.0
    with_ours = both.moments.covariance @ ours
    with_theirs = both.moments.covariance @ theirs
    our_variance = ours @ with_ours
    slopes = with_theirs / np.sqrt(our_variance * (theirs @ with_theirs)) - r * with_ours / our_variance
    by_item = dict(zip(both.items, slopes * ours, strict=True))  # times the weight, which cancels a reversal
    weights = np.where(part.weights == 0, 1, part.weights)
    by_weight = np.array([by_item.get(item, 0.0) for item in part.items]) / weights
    return for_every_row(part, part.rows, part.with_weights(np.zeros(1), lambda: by_weight))


def _through_variances(both: Sample, gradient: np.ndarray) -> np.ndarray:
    """Each person's influence on a function of standardised items by way of the SDs that they are divided by."""
    covariance = both.moments.covariance
    return both.moments.influence(-np.diag((gradient * covariance).sum(axis=1) / np.diag(covariance)))
