"""Goodness of fit of an item response model."""

import math
from typing import Any

import numpy as np

from core.common.errors import Unavailable
from core.details.fit_tests import chi_square_row
from core.models.irt.curves import Curves
from core.models.irt.fit import IrtFit
from core.models.irt.grid import Grid
from core.models.irt.patterns import GAP, Patterns

M2_MOST_ITEMS = 50


def pattern_tests(counts: np.ndarray, logliks: np.ndarray, cells: float, parameters: int) -> list[dict[str, Any]]:
    """Pearson's χ² and G² on the table of all response patterns, of which those given were seen."""
    n = float(counts.sum())
    if cells > n / 5:
        raise Unavailable(f"χ² and G² are left out: {n:,.0f} people are too few for the table of all patterns.")
    expected = n * np.exp(logliks)
    df = int(cells) - 1 - parameters
    return [
        chi_square_row("pearson", float((counts**2 / expected).sum() - n), df),
        chi_square_row("g2", float(2 * counts @ np.log(counts / expected)), df),
    ]


def need_complete(patterns: Patterns) -> None:
    complete = (patterns.codes != GAP).all(axis=1)
    if not complete.all():
        enough = patterns.counts[complete].sum() > patterns.codes.shape[1]
        cure = "; choose listwise deletion to see them" if enough else ", and too few people gave them"
        raise Unavailable(f"χ² and G² need complete answers{cure}.")


def table_tests(fit: IrtFit) -> list[dict[str, Any]]:
    need_complete(fit.patterns)
    cells = math.prod(len(levels) for levels in fit.patterns.levels)
    return pattern_tests(fit.patterns.counts, fit.logliks(), cells, int(fit.estimated.sum()))


def m2(fit: IrtFit) -> dict[str, Any]:
    """Maydeu-Olivares and Joe's limited-information test, on people with complete answers.

    M2 = n e'(Ξ⁻¹ − Ξ⁻¹Δ(Δ'Ξ⁻¹Δ)⁻¹Δ'Ξ⁻¹)e, where e holds the residuals of the share past each threshold and of the
    mean product of each two items' ranks. For ordered items this is Cai and Monroe's C2.
    """
    curves = fit.curves
    k = len(curves.slopes)
    complete = (fit.patterns.codes != GAP).all(axis=1)
    ranks = fit.patterns.codes[complete].astype(float)
    counts = fit.patterns.counts[complete]
    df = len(curves.item_of) + k * (k - 1) // 2 - int(fit.estimated.sum())
    if k > M2_MOST_ITEMS or counts.sum() <= 2 * k or df <= 0:
        raise Unavailable(f"M2 needs 4 to {M2_MOST_ITEMS} items and enough people with complete answers.")
    products = (ranks * counts[:, None]).T @ ranks
    passed = counts @ (ranks[:, curves.item_of] >= _ranks_of_thresholds(curves))
    observed = np.concatenate([passed, products[np.triu_indices(k, 1)]]) / counts.sum()
    expected, covariance, derivatives = low_order_moments(curves, fit.grid)
    try:
        root = np.linalg.cholesky(covariance)
    except np.linalg.LinAlgError:
        raise Unavailable("M2 cannot be computed: an item's curve is too extreme.") from None
    whitened = np.linalg.solve(root, np.column_stack([derivatives[:, fit.estimated], observed - expected]))
    residual = whitened[:, -1] - whitened[:, :-1] @ np.linalg.lstsq(whitened[:, :-1], whitened[:, -1])[0]
    return chi_square_row("m2", float(counts.sum() * residual @ residual), df, counts.sum() - 1)


def _ranks_of_thresholds(curves: Curves) -> np.ndarray:
    return np.concatenate([np.arange(1, len(steps) + 1) for steps in curves.intercepts])


def low_order_moments(curves: Curves, grid: Grid) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The moments that M2 tests, by the model; their covariance Ξ in one person; and Δ, moments × parameters."""
    nodes, mass = grid
    item_of = curves.item_of
    first, second = np.triu_indices(len(curves.slopes), 1)
    passing = curves.passing(nodes)
    kinds = curves.derivatives(nodes)
    means = curves.by_item(passing)
    conditional = np.vstack([passing, means[first] * means[second]])
    expected = conditional @ mass

    # Given the trait, items are independent, so two moments covary further only through an item that they share.
    covariance = (conditional * mass) @ conditional.T - np.outer(expected, expected)
    derivatives = np.zeros((len(expected), len(curves.parameters)))
    for item in range(len(curves.slopes)):
        own = np.flatnonzero(item_of == item)
        pairs = np.flatnonzero((first == item) | (second == item))
        moments = np.concatenate([own, len(item_of) + pairs])
        steps = np.arange(len(own))
        # How each of these moments rises when one of this item's thresholds is passed, at each node.
        rises = np.zeros((len(moments), len(own), len(nodes)))
        rises[steps, steps] = 1
        rises[len(own) :] = means[first[pairs] + second[pairs] - item][:, None]
        p = passing[own]
        within = p[np.maximum.outer(steps, steps)] - p[:, None] * p
        carried = np.einsum("msq,stq->mtq", rises, within * mass).reshape(len(moments), -1)
        covariance[np.ix_(moments, moments)] += carried @ rises.reshape(len(moments), -1).T
        for places, values in kinds:
            np.add.at(derivatives, np.ix_(moments, places[own]), np.einsum("msq,sq->ms", rises, values[own] * mass))
    spreads = curves.by_item((2 * _ranks_of_thresholds(curves) - 1)[:, None] * passing) - means**2
    both = len(item_of) + np.arange(len(first))
    covariance[both, both] += (spreads[first] * spreads[second]) @ mass
    return expected, covariance, derivatives
