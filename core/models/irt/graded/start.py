"""Where the climb starts. The nearer that is to the peak, the fewer passes over everyone's answers it takes."""

from dataclasses import replace

import numpy as np
from scipy.special import logit

from core.models.irt.curves import NORMAL_METRIC, expit
from core.models.irt.graded.curves import ItemCurves
from core.models.irt.grid import normal_grid
from core.models.irt.patterns import GAP, Patterns

STEEPEST_START = 3.5
GRID = normal_grid(28)


def cold_start(patterns: Patterns, loadings: np.ndarray, one_slope: bool = False) -> ItemCurves:
    """From the items' standardised loadings on one factor."""
    curves = matching_curves(shares_passing(patterns), loadings, patterns.levels)
    if one_slope:
        return replace(curves, slopes=np.full(len(loadings), np.abs(curves.slopes).mean()), one_slope=True)
    return curves


def shares_passing(patterns: Patterns) -> np.ndarray:
    """The share of people past each threshold, among those who answered its item."""
    shares = []
    for codes in patterns.codes.T:
        below = np.bincount(codes - GAP, patterns.counts)[1:].cumsum()
        shares.append(1 - below[:-1] / below[-1])
    return np.concatenate(shares)


def matching_curves(shares: np.ndarray, loadings: np.ndarray, levels: tuple[np.ndarray, ...]) -> ItemCurves:
    """Curves that roughly give these shares past each threshold, and these correlations of items with the trait.

    An item's rank covaries with a normal trait by slope × Σ E[P (1 − P)], over its thresholds (Stein's lemma).
    """
    nodes, mass = GRID
    sizes = np.array([len(each) - 1 for each in levels])
    item_of = np.repeat(np.arange(len(sizes)), sizes)
    firsts = np.cumsum(sizes) - sizes
    rank = np.arange(len(item_of)) - firsts[item_of]
    sd = np.sqrt(np.bincount(item_of, (2 * rank + 1) * shares) - np.bincount(item_of, shares) ** 2)

    def intercepts_for(slopes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Those of a normal ogive, and one Newton step on the logit scale from there; also E[P (1 − P)]."""
        intercepts = logit(shares) * np.hypot(1, slopes / NORMAL_METRIC)[item_of]
        passing = expit(np.outer(slopes[item_of], nodes) + intercepts[:, None])
        found = passing @ mass
        rate = (passing * (1 - passing)) @ mass / (found * (1 - found))
        return intercepts + (logit(shares) - logit(found)) / rate, rate * shares * (1 - shares)

    # Few categories weaken a correlation, and the more so the more lopsided they are.
    weakening = np.where(sizes > 1, 0.95, 1.05 * sd**0.4)
    latent = np.clip(loadings / weakening, -0.9, 0.9)
    _, spreads = intercepts_for(NORMAL_METRIC * latent / np.sqrt(1 - latent**2))
    slopes = np.clip(loadings * sd / np.bincount(item_of, spreads), -STEEPEST_START, STEEPEST_START)
    intercepts, _ = intercepts_for(slopes)
    return ItemCurves(slopes, tuple(np.split(intercepts, firsts[1:])), levels)
