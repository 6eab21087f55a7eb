"""People whose answers look careless, if the estimate depends on them."""

from collections.abc import Iterator

import numpy as np

from core.coefficients import alpha
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.notice import Cure, Notice
from core.common.phrases import counted
from core.data.moments import Parts
from core.people.careless import flags
from core.people.selection import origin_of

NOTABLE_FOR_LINES = 0.005  # in α
SOME_LINES = 0.01  # of the people. Fewer move α that far only while its items lack their keys
MANY_LINES = 0.03  # so many bias the keys and the models, even where their effects on α cancel
NOTABLE_FOR_RANDOM = 0.02  # larger, as leaving out honest people who fit badly raises α by up to .01


def notices(sample: Sample) -> Iterator[Notice]:
    if sample.is_matrix or len(sample.items) < 2:
        return
    flow, _, rows_read = origin_of(sample.data)
    rows = rows_read[sample.rows]
    straight = flags(flow.read, "straight", sample.scale.reverse).rows[rows]
    random = flags(flow.read, "random").rows[rows] & ~straight
    if not (straight | random).any():
        return
    try:
        with_them = alpha.value(sample)
        without_lines = _alpha_without(sample, straight)
        without_both = _alpha_without(sample, straight | random)
    except Unavailable:
        return
    moves_alpha = abs(without_lines - with_them) >= NOTABLE_FOR_LINES
    lines_matter = straight.mean() >= (SOME_LINES if moves_alpha else MANY_LINES)
    random_matters = without_both > 0 and without_both - without_lines >= NOTABLE_FOR_RANDOM
    if not (lines_matter or random_matters):
        return
    found = []
    if straight.any():
        found.append(f"{_people(straight)} gave nearly the same answer throughout, although the items run both ways")
    if random_matters:
        found.append(f"{_people(random)} gave answers that look random")
    who = ", and ".join(found)
    without = without_both if random_matters else without_lines
    effect = f"{with_them:.3f} with them and {without:.3f} without".replace("-", "−")
    warning = " Leaving out people who fit badly raises α by construction, so report both." if random_matters else ""
    yield Notice(
        "careless_rows",
        "caution",
        f"{who}: α is {effect}. Look at their answers before you decide.{warning}",
        cure=Cure("See their answers", "open", {"tab": "data", "page": "people"}),
        brief="careless answers",
        statement=f"{who}, and were kept; α was {effect.replace('0.', '.')}.",
    )


def _people(flagged: np.ndarray) -> str:
    return counted(int(flagged.sum()), "person", "people")


def _alpha_without(sample: Sample, flagged: np.ndarray) -> float:
    covariance = sample.need_scores("α").covariance_without(np.flatnonzero(flagged))
    z_scores = sample.options.z_scores
    matrix = Parts(covariance, sample.given_weights if z_scores else sample.weights, z_scores).matrix
    if (~flagged).sum() < 2 or matrix.sum() <= 1e-10 * np.trace(matrix):
        raise Unavailable("The other people's scores do not vary.")
    return alpha.alpha_of(matrix)
