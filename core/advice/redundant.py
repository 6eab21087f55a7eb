"""Pairs of items that say nearly the same thing."""

from collections.abc import Iterator

import numpy as np

from core.coefficients.sample import Sample
from core.common.notice import Notice
from core.common.phrases import counted
from core.data.moments import Parts, correlation
from core.inference import intervals

LEAST_CORRELATION = 0.6  # below it two items may share something of their own, but are no near-duplicates
# By simulation (tests/validation/redundant.py), the lowest with under 10% false alarms from 100 people up.
LEAST_EXCESS = 0.3
CERTAINTY = 0.9  # the level of the interval whose low end must pass it
NEAR = 2 / 3  # of the correlation that the closest third item has with both
FEWEST_ITEMS = 4  # one factor fits any three
MOST_NAMED = 3


def _expected(apart: np.ndarray, first: int, second: int) -> tuple[float, np.ndarray]:
    """The size of correlation that one factor gives a pair, fitted without it; and its gradient in the correlations.

    That is Σ r(i,k) r(k,l) r(l,j) / Σ r(k,l)², over the items that are near the pair, so that among several groups of
    items it is judged by its own. With only one such item there is nothing to judge by, and anything is expected.
    """
    ours = apart[first]
    theirs = apart[second] * np.sign(apart[first, second])
    with_both = np.minimum(np.abs(ours), np.abs(theirs))  # 0 for the pair itself
    is_near = with_both > NEAR * with_both.max()
    if is_near.sum() < 2:
        return 1.0, np.zeros_like(apart)
    weights = np.outer(is_near, is_near) * (1 - np.eye(len(apart)))
    weights /= max(np.vdot(weights, apart**2), 1e-100)
    among = weights * apart
    expected = ours @ among @ theirs
    gradient = weights * np.outer(ours, theirs) - 2 * expected * among
    gradient[first] += among @ theirs
    gradient[second] += among @ ours * np.sign(apart[first, second])
    return expected, gradient


def _stands_out(sample: Sample, apart: np.ndarray, pair: tuple[int, int], least_excess: float) -> bool:
    """Whether the correlation clearly lies `least_excess` of the way from what is expected to 1."""
    expected, by_expected = _expected(apart, *pair)
    beyond = abs(apart[pair]) - least_excess - (1 - least_excess) * expected
    if beyond <= 0:
        return False
    gradient = -(1 - least_excess) * by_expected
    gradient[pair] += np.sign(apart[pair])
    parts = Parts(sample.moments.covariance, np.ones(len(apart)), standardized=True)
    influence = sample.moments.influence(parts.item_gradient((gradient + gradient.T) / 2))
    sampling = sample.sampling
    return beyond > intervals.quantile(CERTAINTY, sampling.degrees_of_freedom(influence)) * sampling.se(influence)


def redundant_pairs(sample: Sample, least_excess: float = LEAST_EXCESS) -> list[tuple[int, int]]:
    """The places of the pairs, closest first. Those that the scale's model already sets apart are left out."""
    if len(sample.items) < FEWEST_ITEMS:
        return []
    apart = correlation(sample.moments.covariance)
    np.fill_diagonal(apart, 0)
    sizes = np.abs(apart)
    # The two items of a pair that stands out are each other's closest.
    closest = sizes.argmax(axis=1).tolist()
    pairs = [(first, second) for first, second in enumerate(closest) if first < second and closest[second] == first]
    pairs = [pair for pair in pairs if sizes[pair] >= LEAST_CORRELATION and not _is_known(sample, pair)]
    found = [pair for pair in pairs if _stands_out(sample, apart, pair, least_excess)]
    return sorted(found, key=lambda pair: -sizes[pair])


def _is_known(sample: Sample, pair: tuple[int, int]) -> bool:
    scale = sample.scale
    items = {sample.items[place] for place in pair}
    is_subscale = any(items == set(members).intersection(sample.items) for _, members in scale.subscales)
    is_modelled = any(items <= set(each) for each in (*scale.correlate, *scale.parcels))
    return is_subscale or is_modelled or pair in sample.copies


def notices(sample: Sample) -> Iterator[Notice]:
    pairs = redundant_pairs(sample)
    if not pairs:
        return
    correlations = correlation(sample.moments.covariance)

    def name(place: int, worded: bool) -> str:
        label = sample.labels[place]
        wording = sample.data.descriptions.get(sample.items[place], "")
        return f"“{label}” ({wording[:80].rstrip('.')})" if worded and wording not in ("", label) else f"“{label}”"

    def named(worded: bool) -> str:
        phrases = [
            f"{name(first, worded)} and {name(second, worded)}, r = {abs(correlations[first, second]):.2f}"
            for first, second in pairs[:MOST_NAMED]
        ]
        if len(pairs) > MOST_NAMED:
            phrases.append(f"and {counted(len(pairs) - MOST_NAMED, 'more pair')}")
        return "; ".join(phrases)

    yield Notice(
        "redundant_items",
        "caution",
        f"Some items may be near-duplicates: {named(worded=True)}. That is far more than the rest of the scale "
        "explains, and it raises α and ω without measuring more. If a pair asks the same thing, keep one.",
        tuple(sample.items[place] for pair in pairs for place in pair),
        brief="near-duplicates",
        statement=f"Some items correlated far more than the rest of the scale explains ({named(worded=False)}).",
    )
