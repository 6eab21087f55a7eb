"""The models of a total of several subscales: correlated factors, a second-order factor, and a bifactor model."""

from collections.abc import Callable
from dataclasses import replace
from itertools import compress
from typing import TypeVar, cast

import numpy as np
from scipy.linalg import block_diag

from core.common.errors import Unavailable
from core.common.phrases import quoted
from core.data.moments import ScoreMoments, correlation
from core.data.scores import Scores, remembered
from core.models.factor.identification import need_linked_items
from core.models.factor.incomplete import Incomplete
from core.models.factor.several_factors import Correlated, Layout, SecondOrder
from core.models.factor.several_factors_fit import (
    MANY_PARAMETERS,
    Problem,
    SeveralFactors,
    fit_several,
    not_identified,
    refit,
)
from core.models.starts import start_loadings

S = TypeVar("S", bound=Scores)
MORE_ITEMS = "Give each subscale three or more related items, remove correlated errors, or add people."
FEWEST_TO_STAND_ALONE = 3  # items, with which a factor is identified without the others


@remembered
def membership(scores: Scores) -> dict[str, np.ndarray]:
    """Which of the items belong to each subscale, less the subscales that have none left."""
    found = {name: np.array([item in own for item in scores.items], bool) for name, own in scores.scale.subscales}
    return {name: members for name, members in found.items() if members.any()}


@remembered
def subscale_scores(scores: S) -> dict[str, S]:
    """Each subscale alone, on the same people. One that a revision leaves alone keeps its fits."""
    nearby = subscale_scores(cast(S, scores.near)) if scores.near else {}
    found: dict[str, S] = {}
    for name, members in membership(scores).items():
        scale = scores.scale.part(compress(scores.items, members))
        near = nearby.get(name)
        fresh = replace(scores, scale=scale, near=near, calibration=None)
        found[name] = near if near and near.scale == scale else fresh
    return found


def need_pairs_of_items(scores: Scores) -> None:
    for name, members in membership(scores).items():
        if members.sum() == 1:
            raise not_identified(
                f"Subscale {quoted([name])} has one item, whose error cannot be told from its true score. Switch a "
                "second item on, or this one off.",
                compress(scores.items, members),
            )


@remembered
def _problem(scores: Scores) -> Problem:
    scores.need_items(3, "Omega")
    need_linked_items(scores)
    moments = scores.moments
    k = len(scores.items)
    if scores.scale.parcels:
        raise Unavailable("The omegas of a total are not offered with parcels. Clear the parcels.")
    if scores.options.z_scores and scores.options.equal_loadings:
        raise Unavailable("Omega of standardised items is not offered with equal loadings. Choose one.")
    if moments.n <= k:
        raise Unavailable(f"Omega needs more people than items; here are {moments.n} and {k}.")
    matrix = correlation(moments.covariance)
    values, vectors = np.linalg.eigh(matrix)
    if scores.copies or (values[0] < 1e-9 and not moments.has_gaps):
        raise Unavailable("An item is an exact combination of others, such as a copy or a total. Switch it off.")
    if isinstance(moments, ScoreMoments) and moments.has_gaps:
        return Problem(moments, correlation((vectors * np.maximum(values, 0.02)) @ vectors.T), Incomplete(moments))
    return Problem(moments, matrix, None)


def _pattern(scores: Scores) -> np.ndarray:
    return np.column_stack(list(membership(scores).values()))


def _pairs(scores: Scores) -> tuple[tuple[int, int], ...]:
    place = {item: index for index, item in enumerate(scores.items)}
    linked = [(place[a], place[b]) for a, b in scores.scale.correlate if a in place and b in place]
    return tuple(sorted({(min(pair), max(pair)) for pair in linked}))


def _block_loadings(matrix: np.ndarray, pattern: np.ndarray) -> np.ndarray:
    """Rough loadings of one factor for each block of items."""
    loadings = np.zeros(pattern.shape)
    for factor, members in enumerate(pattern.T):
        values, vectors = np.linalg.eigh(matrix[np.ix_(members, members)])
        rest = values[:-1].mean() if len(values) > 1 else 0.75
        loadings[members, factor] = vectors[:, -1] * np.sqrt(max(values[-1] - rest, 0.05))
    return np.clip(loadings * np.where(loadings.sum(axis=0) < 0, -1, 1), -0.9, 0.9)


@remembered
def _rough(scores: Scores) -> tuple[np.ndarray, np.ndarray]:
    """Loadings and factor correlations to start from."""
    matrix = _problem(scores).correlations
    loadings = _block_loadings(matrix, _pattern(scores))
    phi = loadings.T @ matrix @ loadings / np.outer(*[(loadings**2).sum(axis=0)] * 2)
    np.fill_diagonal(phi, 1)
    identity = np.eye(len(phi))
    return loadings, identity + (phi - identity) * 0.9 / max(1 - np.linalg.eigvalsh(phi)[0], 0.9)


def _fit(
    scores: Scores, layout: Layout, starts: list[tuple[np.ndarray, np.ndarray]], model: str, cure: str
) -> SeveralFactors:
    """From starting loadings and links."""
    vectors = [
        np.concatenate(
            [loadings[layout.pattern], links, np.maximum(1 - (loadings**2).sum(axis=1), 0.1), [0] * len(layout.pairs)]
        )
        for loadings, links in starts
    ]
    ties = _equal_loadings(scores, layout) if scores.options.equal_loadings else None
    return fit_several(_problem(scores), layout, vectors, model, cure, ties)


def _equal_loadings(scores: Scores, layout: Layout) -> np.ndarray:
    """One loading, in the items' own units, for all of a subscale's items on a factor."""
    items, factors = layout.loading_cells
    sd = np.sqrt(np.diag(scores.moments.covariance))
    sets = _pattern(scores).argmax(axis=1)[items] * layout.pattern.shape[1] + factors
    ties = (sets[:, None] == np.unique(sets)) / sd[items, None]
    return block_diag(ties / ties.max(axis=0), np.eye(layout.size - len(items)))


def _from_neighbour(
    scores: Scores, layout: Layout, fit_of: Callable[[Scores], SeveralFactors]
) -> SeveralFactors | None:
    """A large model that differs from its neighbour's only by some dropped items need not be fitted afresh."""
    near = scores.near
    if near is None or layout.size < MANY_PARAMETERS or scores.options.equal_loadings or _pairs(near):
        return None
    kept = np.isin(near.items, scores.items)
    if near.scale.with_items(scores.scale.items) != scores.scale or not set(scores.items) <= set(near.items):
        return None
    if not np.array_equal(_pattern(near)[kept], layout.pattern):
        return None
    if layout.pattern.sum(axis=0).min() < FEWEST_TO_STAND_ALONE:
        return None
    try:
        return refit(fit_of(near), kept, _problem(scores), layout)
    except Unavailable:
        return None


def _correlated(scores: Scores, layout: Correlated, model: str) -> SeveralFactors:
    loadings, phi = _rough(scores)
    starts = [(loadings, phi[layout.link_cells])]
    if len(phi) == 1:  # the one-factor model's likelihood may have several peaks
        rivals = start_loadings(_problem(scores).correlations)[1:]
        starts += [(np.clip(each, -0.9, 0.9)[:, None], np.empty(0)) for each in rivals]
    return _fit(scores, layout, starts, model, MORE_ITEMS)


@remembered
def correlated_factors(scores: Scores) -> SeveralFactors:
    """A factor for each subscale, with free correlations."""
    need_pairs_of_items(scores)
    _problem(scores)  # for its checks
    layout = Correlated(_pattern(scores), _pairs(scores))
    known = _from_neighbour(scores, layout, correlated_factors)
    return known or _correlated(scores, layout, "model of correlated factors")


def standardized_loadings(scores: Scores) -> np.ndarray:
    """Each item's, on its own subscale's factor."""
    fit = correlated_factors(scores)
    return fit.solution.loadings @ fit.directions(scores.given_weights) / np.sqrt(np.diag(fit.solution.implied))


@remembered
def general_factor(scores: Scores) -> SeveralFactors:
    """The model that the scale asks for. With two subscales, equal second-order loadings are just one correlation."""
    scores.need_items(2, "Omega hierarchical")
    count = len(membership(scores))
    if count < 2:
        raise Unavailable("A general factor needs items from at least two subscales. Switch more on.")
    if scores.scale.general == "bifactor":
        return _bifactor(scores)
    if count == 2:
        need_pairs_of_items(scores)
        return _correlated(scores, Correlated(_pattern(scores), _pairs(scores), 1.0), "second-order model")
    loadings, phi = _rough(scores)
    layout = SecondOrder(_pattern(scores), _pairs(scores))
    starts = [
        (loadings * np.where(layout.linked | (gammas > 0), 1, -1), np.clip(gammas[layout.linked], -0.9, 0.9))
        for gammas in start_loadings(phi)
    ]
    known = _from_neighbour(scores, layout, general_factor) if len(starts) == 1 else None
    return known or _fit(scores, layout, starts, "second-order model", "Its subscales must correlate with each other.")


def _bifactor(scores: Scores) -> SeveralFactors:
    """A subscale of two items has a correlated error in place of its own factor, and one of one item has neither."""
    loadings, phi = _rough(scores)
    matrix = _problem(scores).correlations
    pattern = _pattern(scores)
    sizes = pattern.sum(axis=0)
    doubles = {(int(a), int(b)) for a, b in map(np.flatnonzero, pattern.T[sizes == 2])}
    own = pattern[:, sizes > 2]
    layout = Layout(np.column_stack([np.ones(len(own), bool), own]), tuple(sorted({*_pairs(scores), *doubles})))
    # This likelihood often has several peaks: the general factor may lean to any one subscale.
    leanings = [*start_loadings(phi)[:1], *(0.9 * phi)]
    generals = [np.clip(start_loadings(matrix)[0], -0.9, 0.9), *(loadings @ each for each in leanings)]
    starts = [
        (np.column_stack([general, _block_loadings(matrix - np.outer(general, general), own)]), np.empty(0))
        for general in generals
    ]
    return _fit(scores, layout, starts, "bifactor model", "Choose the second-order model, which asks less of the data.")
