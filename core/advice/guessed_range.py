"""Reversed items whose range is only a guess."""

from core.coefficients.sample import Sample
from core.common.notice import Cure, Notice
from core.common.phrases import quoted


def notices(sample: Sample) -> list[Notice]:
    """Reversal mirrors a score in its range. A wrong end shifts means and sums, though no reliability."""
    data = sample.data
    guessed = [item for item in sample.scale.reverse if item in data.guessed_ranges and item in sample.items]
    if not guessed:
        return []
    low, high = data.ranges[guessed[0]]
    alike = [item for item in guessed if data.ranges[item] == (low, high)]
    names = quoted(map(data.label, alike), 3)
    return [
        Notice(
            "guessed_range",
            "caution",
            f"To reverse {names}, the answers were taken to run from {low:g} to {high:g}. That is a guess, as an end "
            "of the scale may have gone unused. If it is wrong, so are the means and sums: give the lowest and the "
            "highest possible answer.",
            tuple(alike),
            Cure("Check the range", "open", {"tab": "data", "page": "file"}),
            "--scale-range LOW,HIGH",
            "range guessed",
            f"To reverse {names}, the range of the answers was assumed to be {low:g} to {high:g}.",
        )
    ]
