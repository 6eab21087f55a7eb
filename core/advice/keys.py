"""Items that run against the rest of their own scale."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from core.advice.fixed_sum import has_fixed_sum, is_fixed
from core.advice.unrelated import FEWEST_PEOPLE, pair_sizes, share_something
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.notice import Cure, Notice
from core.common.phrases import counted, quoted
from core.data.moments import ScoreMoments, correlation
from core.data.scores import remembered
from core.factors.counting import parallel_analysis, suggested_count
from core.factors.general import has_general_dimension
from core.factors.solution import LEAST_LOADING, solution

# Positively and negatively worded items of one scale often make two factors, which then correlate at least this much.
RELATED = 0.4
CLEAR = 2.0  # standard errors, for an item's correlation with the others
CLEAR_IF_WEAK = 3.0
NEGLIGIBLE = 0.1

Items = tuple[str, ...]


class _Opposed(NamedTuple):
    reverse: Items = ()
    instead: Items = ()  # reversing these gives the same scales, pointing the other way
    weak: Items = ()  # these run against the others too weakly to be reversed


def suggested_reverse(sample: Sample) -> Items:
    """The items that run against most others of their scale, subscale, block or group of related factors."""
    return _opposed(sample).reverse


def reversed_instead(sample: Sample) -> Items:
    """The items to reverse in place of `suggested_reverse`, if high scores are to mean the opposite."""
    return _opposed(sample).instead


def other_way(notice: Notice) -> Notice:
    """A notice whose cure reverses some items, with the items that the cure offers `instead`."""
    return replace(notice, items=tuple(notice.cure.values.get("instead", ()))) if notice.cure else notice


@remembered
def _opposed(sample: Sample) -> _Opposed:
    # Estimated weights take each item's direction into account.
    if sample.n < FEWEST_PEOPLE or sample.scale.has_estimated_weights or has_fixed_sum(sample):
        return _Opposed()
    signs = np.sign(sample.given_weights)
    matrix = np.clip(correlation(sample.moments.covariance), -1, 1) * np.outer(signs, signs)
    if not (matrix < 0).any():
        return _Opposed()
    # A question's key may be wrong, but not reversed.
    reversible = ~np.isin(sample.items, list(sample.data.options))
    reverse, instead, weak = np.zeros((3, len(signs)), bool)
    for items in _scales(sample, matrix):
        places = np.flatnonzero(np.isin(sample.items, items))
        loadings, evidence = _within(sample, matrix, places) * reversible[places]
        # A general dimension leaves no doubt that the items belong together, so a small loading shows a direction.
        least = NEGLIGIBLE if has_general_dimension(matrix[np.ix_(places, places)]) else LEAST_LOADING
        against = (loadings <= -least) & (evidence < -CLEAR)
        reverse[places] = against
        weak[places] = ~against & (loadings < -NEGLIGIBLE) & (evidence < -CLEAR_IF_WEAK)
        if against.any() and reversible[places].all():
            instead[places] = ~against
    return _Opposed(*(tuple(compress(sample.items, marked)) for marked in (reverse, instead, weak)))


def _scales(sample: Sample, matrix: np.ndarray) -> list[Items]:
    """The sets of items within which directions can be compared."""
    subscales = dict(sample.scale.subscales)
    if not subscales and has_general_dimension(matrix):
        return [sample.items]
    named = subscales or sample.data.blocks
    sets = [tuple(item for item in sample.items if item in members) for members in named.values()]
    sets = [items for items in sets if len(items) > 1]
    if len(sets) < 2 and not subscales:
        return _by_factors(sample)
    rest = set(sample.items).difference(*sets)
    if len(rest) > 1:
        sets += _by_factors(replace(sample, scale=sample.scale.part(rest), near=None))
    return sets


def _by_factors(sample: Sample) -> list[Items]:
    try:
        parallel = parallel_analysis(sample)
        if not parallel or parallel[2] < 2:
            return [sample.items]
        found = solution(sample, suggested_count(sample))
    except Unavailable:
        return [sample.items]
    count, family = connected_components(np.abs(found.rotation.correlations) >= RELATED, directed=False)
    homes = np.where(found.placed | (count == 1), family[found.home], -1)
    return [tuple(sample.items[place] for place in np.flatnonzero(homes == each)) for each in range(count)]


def _within(sample: Sample, matrix: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Each item's loading on the set's one factor, and the z of its correlation with that factor's other items."""
    cells = np.ix_(places, places)
    matrix = matrix[cells]
    sizes = pair_sizes(sample)[cells]
    if not share_something(matrix, sizes) or is_fixed(sample.moments.covariance[cells], sample.n):
        return np.zeros((2, len(places)))
    loadings = _one_factor(matrix, sizes)
    with_all = matrix @ loadings
    others = np.maximum(loadings @ with_all - 2 * loadings * with_all + loadings**2, 1e-12)
    with_others = np.clip((with_all - loadings) / np.sqrt(others), -0.999, 0.999)
    people = np.sqrt(np.diag(sizes) * sizes.mean(axis=1))  # with missing answers, between an item's and a pair's
    evidence = np.arctanh(with_others) * np.sqrt(np.maximum(people - 3, 0))
    return _direction(sample, places, loadings) * np.array([loadings, evidence])


def _one_factor(matrix: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Least-squares loadings. Unlike ML's, they exist for two items, few people, and pairs that never meet."""
    values, vectors = np.linalg.eigh(matrix)
    loadings = vectors[:, -1] * np.sqrt(values[-1])
    weights = sizes - np.diag(np.diag(sizes))
    weighted = weights * matrix
    for _ in range(20):
        loadings = np.clip((loadings + weighted @ loadings / np.maximum(weights @ loadings**2, 1e-12)) / 2, -1, 1)
    return loadings


def _direction(sample: Sample, places: np.ndarray, loadings: np.ndarray) -> float:
    """The way of most placed items; then of the higher means, the larger loadings, the first name. Never of order."""
    moments = sample.moments
    sides = np.sign(loadings) * (np.abs(loadings) >= LEAST_LOADING)
    means = moments.means[places] if isinstance(moments, ScoreMoments) else 0 * sides
    by_name = loadings[np.argmin(np.array(sample.items)[places])]
    votes = (sides.sum(), sides @ means, loadings.sum(), by_name)
    return next((float(np.sign(vote)) for vote in votes if abs(vote) > 1e-9), 1.0)


def notices(sample: Sample) -> Iterator[Notice]:
    reverse, instead, weak = _opposed(sample)
    if reverse:
        names = quoted(map(sample.data.label, reverse), len(reverse))
        it = "it" if len(reverse) == 1 else "them"
        advice = f"reverse {it}"
        if instead:
            advice += f", or the other {counted(len(instead), 'item')} if high scores are to mean the opposite"
        yield Notice(
            "mis_keyed",
            "problem",
            f"Probably reverse-scored: {names}. Scores run against the rest of the scale, so {advice}.",
            reverse,
            Cure(f"Reverse {it}", "reverse", {"instead": list(instead)} if instead else {}),
            brief="needs reversing",
            statement=f"Scores on {names} ran against the other items of the same scale, and were not reversed.",
        )
    if weak:
        yield Notice(
            "opposed_item",
            "caution",
            f"Scores on {quoted(map(sample.data.label, weak), len(weak))} run weakly against the other items, so "
            "reversing would gain little. Check the wording and the scoring.",
            weak,
            brief="runs against the rest",
        )
