"""How many items a target reliability would take."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from core.common import checks
from core.inference.estimate import check_level
from core.results.analysis import Analysis, sample_of
from core.results.tables import Tables

# The reliabilities of the sum itself, which rise with its length as Spearman and Brown say.
LENGTHENED = ("alpha", "alpha_stratified", "omega", "l4", "irt")
LONGEST = 1_000_000
ASSUMPTION = "This assumes that new items are as good as the present ones, and that a longer test tires nobody."


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ItemsNeeded(Tables):
    """`needed` has, by each coefficient, the `length` that reaches the `target`, its interval from `fewest` to `most`,
    and how many `more` items that is (negative if fewer would do). `curve` has the reliability at other lengths.

    Examples
    --------
    >>> import core
    >>> core.items_needed(core.analyze(core.example("mathexam"), only="alpha")).needed["more"].tolist()
    [5]
    """

    needed: pd.DataFrame = None
    curve: pd.DataFrame = field(default=None, repr=False)
    target: float = 0.8


def items_needed(analysis: Analysis, target: float = 0.8, confidence_level: float = 0.95) -> ItemsNeeded:
    """k × target (1 − ρ) / (ρ (1 − target)), rounded up: Spearman-Brown, solved for the length.

    The interval is that of ρ, put through the same formula. It has no upper end if ρ's reaches down to 0.

    Examples
    --------
    >>> import core
    >>> found = core.items_needed(core.analyze(core.example("mathexam")), target=0.8)
    >>> found.needed.loc["alpha", ["fewest", "length", "most"]].tolist()
    [16, 18, 21]
    """
    k = len(sample_of(analysis).items)
    target = checks.share("The target", target, 0.8)
    check_level(confidence_level)
    keys = [key for key in analysis.coefficients if key in LENGTHENED] or ["alpha"]
    found = {key: getattr(analysis, key).to_row(confidence_level) for key in keys}
    found = {key: row for key, row in found.items() if row["estimate"] > 0}
    if not found:
        return ItemsNeeded(target=target, notes=("The number of items needed takes a reliability above 0.",))

    def length(reliability: float) -> int | None:
        exact = k * target * (1 - reliability) / (reliability * (1 - target)) if reliability > 0 else math.inf
        return max(math.ceil(exact - 1e-9), 1) if exact < LONGEST else None

    ends = {"length": "estimate", "fewest": "high", "most": "low"}
    lengths = {name: [length(row[end]) for row in found.values()] for name, end in ends.items()}
    needed = pd.DataFrame(lengths, index=pd.Index(list(found), name="coefficient"), dtype="Int64")
    needed["more"] = needed["length"] - k
    longest = min(1.3 * max([k, *filter(None, lengths["length"])]), 20 * k)
    at = np.unique(np.linspace(1, longest, 80).round())
    curves = [
        pd.DataFrame({"coefficient": key, "length": at}).assign(
            **{end: _at_length(row[end], at / k) for end in ("estimate", "low", "high")}
        )
        for key, row in found.items()
    ]
    return ItemsNeeded(needed=needed, curve=pd.concat(curves, ignore_index=True), target=target, notes=(ASSUMPTION,))


def _at_length(reliability: float, factors: np.ndarray) -> np.ndarray:
    bounded = np.clip(reliability, 0, 1)
    return factors * bounded / (1 + (factors - 1) * bounded)
