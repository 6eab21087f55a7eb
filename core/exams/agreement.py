"""How well pass/fail decisions agree with a second sitting and with the truth, under a model of the sum."""

import math
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq
from scipy.special import roots_legendre

from core.exams.sums import TRAIT, SumModel
from core.models.irt.curves import Quantity

FIGURES = ("consistency", "accuracy", "kappa", "false_pass", "false_fail")
_legendre = cache(roots_legendre)  # which takes longer than the integral itself


def agreement(model: SumModel, mark: float) -> dict[str, Quantity]:
    """With p = P(sum ≥ mark | θ), consistency is E[p² + (1 − p)²], and κ corrects it for chance (Lee, 2010).

    False passes are E[p] over true scores below the mark, false fails E[1 − p] over the others, and accuracy is the
    rest. κ is left out if all but nobody passes, or fails.
    """
    curves = model.curves
    borders = _borders(model, mark)
    nodes, mass = _nodes(model, borders)
    trait = np.append(nodes, borders)
    mass = np.append(mass, np.zeros(len(borders)))
    p, p_by_passing = model.reaching(mark, trait)
    deserving = model.true_score(trait) >= mark

    # Raising the true score moves each border, and the people at it come to deserve a pass.
    points = model.weights[curves.item_of] * curves.steps[0]
    crossing = np.zeros(len(trait))
    crossing[len(nodes) :] = _density(borders) / np.abs(points @ curves.rise(borders))

    def quantity(value: float, by_p: np.ndarray, at_border: np.ndarray | float = 0.0) -> Quantity:
        by_passing = by_p * mass * p_by_passing + at_border * crossing * points[:, None]
        return Quantity(float(value), curves.chain(by_passing, trait))

    share = mass @ p
    split = 2 * mass @ (p * (1 - p))  # the chance of one pass and one fail
    false_pass = mass @ (p * ~deserving)
    false_fail = mass @ ((1 - p) * deserving)
    found = {
        "consistency": quantity(1 - split, 4 * p - 2),
        "accuracy": quantity(1 - false_pass - false_fail, 2.0 * deserving - 1, 2 * p - 1),
        "false_pass": quantity(false_pass, 1.0 * ~deserving, -p),
        "false_fail": quantity(false_fail, -1.0 * deserving, 1 - p),
    }
    by_chance = 2 * share * (1 - share)
    if by_chance > 1e-9:
        found["kappa"] = quantity(1 - split / by_chance, (4 * p - 2 + split / by_chance * (2 - 4 * share)) / by_chance)
    return found


def _density(trait: np.ndarray) -> np.ndarray:
    return np.exp(-(trait**2) / 2) / math.sqrt(2 * math.pi)


def _borders(model: SumModel, mark: float) -> np.ndarray:
    """The trait values whose true score is the mark: one, unless items run against the trait or the mark is extreme."""
    if not model.scores[0] < mark < model.scores[-1]:
        return np.zeros(0)
    places = np.flatnonzero(np.diff(model.true_score(TRAIT) >= mark))
    return np.array([brentq(lambda at: model.true_score(np.array([at]))[0] - mark, *TRAIT[i : i + 2]) for i in places])


def _nodes(model: SumModel, borders: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Accuracy jumps at each border, so every stretch between them gets a Gauss-Legendre rule of its own."""
    spacing = np.diff(model.curves.grid().nodes)[0]
    nodes = []
    mass = []
    for start, end in pairwise([TRAIT[0], *borders, TRAIT[-1]]):
        places, weights = _legendre(8 + math.ceil(2 * (end - start) / spacing))
        nodes.append(start + (places + 1) * (end - start) / 2)
        mass.append(weights * (end - start) * _density(nodes[-1]))
    return np.concatenate(nodes), np.concatenate(mass) / np.concatenate(mass).sum()
