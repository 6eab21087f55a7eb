"""Goodness of fit of an item response model."""

import math
from itertools import combinations
from typing import Any

import numpy as np

from core.common.errors import Unavailable
from core.details.fit_tests import chi_square_row
from core.models.irt.graded import GradedFit
from core.models.irt.patterns import GAP, Patterns

M2_MOST_ITEMS = 50


def pattern_tests(counts: np.ndarray, logliks: np.ndarray, cells: float, parameters: int) -> list[dict[str, Any]]:
    """Pearson's χ² and G² on the table of all response patterns, of which those given were seen."""
    n = float(counts.sum())
    if cells > n / 5:
        raise Unavailable(f"χ² and G² are left out: {n:,.0f} people are too few for the table of all patterns.")
    expected, df = n * np.exp(logliks), int(cells) - 1 - parameters
    return [
        chi_square_row("pearson", float((counts**2 / expected).sum() - n), df),
        chi_square_row("g2", float(2 * counts @ np.log(counts / expected)), df),
    ]


def need_complete(patterns: Patterns) -> None:
    if not (complete := (patterns.codes != GAP).all(axis=1)).all():
        enough = patterns.counts[complete].sum() > patterns.codes.shape[1]
        cure = "; choose listwise deletion to see them" if enough else ", and too few people gave them"
        raise Unavailable(f"χ² and G² need complete answers{cure}.")


def table_tests(fit: GradedFit) -> list[dict[str, Any]]:
    need_complete(fit.patterns)
    cells = math.prod(len(levels) for levels in fit.patterns.levels)
    logliks = fit.likelihood.logliks(fit.maximum.parameters, fit.grid)
    return pattern_tests(fit.patterns.counts, logliks, cells, len(fit.maximum.parameters))


def m2(fit: GradedFit) -> dict[str, Any]:
    """Maydeu-Olivares and Joe's limited-information test, on people with complete answers.

    M2 = n e'(Ξ⁻¹ − Ξ⁻¹Δ(Δ'Ξ⁻¹Δ)⁻¹Δ'Ξ⁻¹)e, where e holds the residuals of the share past each threshold and of the
    mean product of each two items' ranks. For ordered items this is Cai and Monroe's C2.
    """
    curves, (nodes, mass), k = fit.curves, fit.grid, len(fit.curves.slopes)
    complete = (fit.patterns.codes != GAP).all(axis=1)
    ranks, counts = fit.patterns.codes[complete].astype(float), fit.patterns.counts[complete]
    df = len(curves.item_of) + k * (k - 1) // 2 - len(fit.maximum.parameters)
    if k > M2_MOST_ITEMS or counts.sum() <= 2 * k or df <= 0:
        raise Unavailable(f"M2 needs 4 to {M2_MOST_ITEMS} items and enough people with complete answers.")
    item_of, passing = curves.item_of, curves.passing(nodes)
    rank_of = np.concatenate([np.arange(1, len(steps) + 1) for steps in curves.intercepts])
    first, second = np.array(list(combinations(range(k), 2))).T
    means = curves.by_item(passing)
    conditional = np.vstack([passing, means[first] * means[second]])
    products = (ranks * counts[:, None]).T @ ranks
    observed = np.concatenate([counts @ (ranks[:, item_of] >= rank_of), products[first, second]]) / counts.sum()
    expected = conditional @ mass

    # Given the trait, items are independent, so two moments covary further only through an item that they share.
    covariance = (conditional * mass) @ conditional.T - np.outer(expected, expected)
    by_slope, by_intercept = np.zeros((k, len(expected))), np.zeros((len(item_of), len(expected)))
    for item in range(k):
        own, pairs = np.flatnonzero(item_of == item), np.flatnonzero((first == item) | (second == item))
        moments, steps = np.concatenate([own, len(item_of) + pairs]), np.arange(len(own))
        # How each of these moments rises when one of this item's thresholds is passed, at each node.
        rises = np.zeros((len(moments), len(own), len(nodes)))
        rises[steps, steps] = 1
        rises[len(own) :] = means[first[pairs] + second[pairs] - item][:, None]
        p = passing[own]
        within = p[np.maximum.outer(steps, steps)] - p[:, None] * p
        carried = np.einsum("msq,stq->mtq", rises, within * mass).reshape(len(moments), -1)
        covariance[np.ix_(moments, moments)] += carried @ rises.reshape(len(moments), -1).T
        by_intercept[np.ix_(own, moments)] = np.einsum("msq,sq->sm", rises, p * (1 - p) * mass)
        by_slope[item, moments] = np.einsum("msq,sq->m", rises, p * (1 - p) * mass * nodes)
    spreads = curves.by_item((2 * rank_of - 1)[:, None] * passing) - means**2
    both = len(item_of) + np.arange(len(first))
    covariance[both, both] += (spreads[first] * spreads[second]) @ mass

    try:
        root = np.linalg.cholesky(covariance)
    except np.linalg.LinAlgError:
        raise Unavailable("M2 cannot be computed: an item's curve is too extreme.") from None
    whitened = np.linalg.solve(root, np.column_stack([fit.gradient(by_slope, by_intercept).T, observed - expected]))
    residual = whitened[:, -1] - whitened[:, :-1] @ np.linalg.lstsq(whitened[:, :-1], whitened[:, -1])[0]
    return chi_square_row("m2", float(counts.sum() * residual @ residual), df, counts.sum() - 1)
