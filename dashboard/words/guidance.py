"""Which coefficients suit a scale, judged by its size and its kind of answers alone: nothing is fitted for it."""

from typing import NamedTuple

import numpy as np

from core import Responses, Scale
from core.models.ordinal.ordered_answers import MAX_CATEGORIES

ROWS_LOOKED_AT = 2000
FEW_CATEGORIES = 7
PEOPLE_FOR_MODELS = 100
PEOPLE_FOR_MAXIMA = 1000
ORDINAL_ALPHA = (
    "If a reviewer asks for ordinal α, give an ω beside it. Ordinal α describes continuous answers that nobody "
    "gave. The sum of the real, coarser answers is less reliable."
)


class Guidance(NamedTuple):
    lines: list[str]
    suited: set[str]
    impossible: dict[str, str]  # why, in a few words


def guidance(data: Responses, scale: Scale) -> Guidance:
    categories = _most_categories(data, scale)
    k = len(scale.items)
    is_ordered = 0 < categories <= MAX_CATEGORIES
    impossible: dict[str, str] = {}
    if not is_ordered:
        why = "not for continuous items" if categories else "needs raw data"
        impossible |= dict.fromkeys(("irt", "alpha_ordinal", "omega_ordinal"), why)
    if k < 3:
        impossible |= dict.fromkeys(("omega", "irt", "omega_ordinal"), "needs three items")
    if scale.subscales or scale.factors:
        impossible |= {"omega_ordinal": "not for a total"}
    first, suited = _first_choice(data, scale, categories)
    lines = [first, *[ORDINAL_ALPHA] * is_ordered]
    if k > 2 and data.n < PEOPLE_FOR_MAXIMA:
        lines.append(
            f"L4 and the greatest lower bound pick the best of many solutions, so with {data.n:,} people they run "
            "high. Judge them by their intervals, which allow for that."
        )
    return Guidance(lines, suited - set(impossible), impossible)


def _first_choice(data: Responses, scale: Scale, categories: int) -> tuple[str, set[str]]:
    if len(scale.items) < 3:
        return "For two items, report Spearman-Brown: α is too low if their variances differ.", {"spearman_brown"}
    if scale.subscales or scale.factors:
        text = (
            "For a total of several parts, report ω with ω hierarchical. α takes the items to be alike, and runs low."
        )
        return text, {"omega"}
    if data.n < PEOPLE_FOR_MODELS:
        text = (
            f"With {data.n:,} people a fitted model is unsteady. Report α, or λ2, which is a little nearer the truth."
        )
        return text, {"alpha", "lambda2"}
    if 0 < categories <= FEW_CATEGORIES:
        kind = "have two scores each" if categories == 2 else f"have up to {categories} ordered answers"
        text = (
            f"These items {kind}. Ordinal ω and IRT reliability model such answers, and both are about the sum that "
            "people get. Report one of them, or ω, with α for readers who expect it."
        )
        return text, {"omega_ordinal", "irt"} | ({"omega"} if categories > 4 else set())
    kind = "These scores are as good as continuous" if categories else "A matrix holds no single answers"
    return f"{kind}. Report ω if one factor fits, with α for readers who expect it.", {"omega", "alpha"}


def _most_categories(data: Responses, scale: Scale) -> int:
    """0 for a matrix."""
    if data.scores is None:
        return 0
    some = data.scores[:: 1 + data.n // ROWS_LOOKED_AT, data.positions(scale.items)]
    return max((len(np.unique(column[~np.isnan(column)])) for column in some.T), default=2)
