"""What the two ordinal coefficients say about their polychoric correlations."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from core.coefficients.sample import Sample
from core.common.notice import Notice
from core.common.phrases import counted, quoted
from core.models.ordinal.polychoric import polychorics
from core.models.ordinal.polychoric_pairs import LARGEST


def polychoric_notices(sample: Sample) -> Iterator[Notice]:
    found = polychorics(sample)
    extreme = np.abs(found.correlations) >= LARGEST
    if extreme.any():
        items, pairs = _pairs(sample, extreme)
        yield Notice(
            "polychoric_on_bound",
            "caution",
            f"Nobody's answers disagree in order on {pairs}. The polychoric correlation is held at its bound of "
            f"±{LARGEST}, so the ordinal coefficients are probably too high. Look for near-copies or rare answers.",
            items,
            brief="likely too high",
            statement=f"For {counted(int(extreme.sum()), 'pair')} of items, the polychoric correlation was at ±1.",
        )
    if found.filled.any():
        items, pairs = _pairs(sample, found.filled)
        yield Notice(
            "empty_cells",
            "caution",
            f"One of the four combinations of answers never occurs for {pairs}. For the ordinal coefficients, half a "
            "person was moved into it, as lavaan does. They rest on few people there, so prefer α or ω.",
            items,
            brief="empty cells",
            statement="For the tetrachoric correlations, 0.5 was added to empty cells, with the margins kept.",
        )
    if np.linalg.eigvalsh(found.matrix)[0] <= 0:
        yield Notice(
            "polychorics_not_definite",
            "caution",
            "No set of continuous answers could have all these polychoric correlations (the matrix is not positive "
            "definite), which points to too few people or rare answers. They are used as they are, without smoothing.",
            brief="too few answers",
            statement="The polychoric correlation matrix was not positive definite, and was not smoothed.",
        )
    levels = [set(each[np.isfinite(each)]) for each in found.answers.levels]
    used = set().union(*levels)
    skips = [any(min(own) < score < max(own) for score in used - own) for own in levels]
    if any(skips) and len(used) == max(map(len, levels)):  # the items share one scale of answers
        yield Notice(
            "unused_category",
            "note",
            f"Nobody chose one of the middle answers to {quoted(compress(sample.labels, skips))}. The ordinal "
            "coefficients give it no threshold, and the other answers keep their scores.",
            tuple(compress(sample.items, skips)),
            brief="unused answer",
        )


def _pairs(sample: Sample, marked: np.ndarray) -> tuple[tuple[str, ...], str]:
    """The items of the marked pairs, and words for those pairs."""
    first, second = (items[marked].tolist() for items in polychorics(sample).pairs)
    words = f"“{sample.labels[first[0]]}” and “{sample.labels[second[0]]}”"
    others = f", and {counted(len(first) - 1, 'other pair')}" * (len(first) > 1)
    return tuple(sample.items[place] for place in sorted({*first, *second})), words + others
