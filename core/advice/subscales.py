"""Whether a total's subscales are all there, and all point the same way."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.notice import Cure, Notice
from core.common.phrases import quoted
from core.models.factor.total import membership

BEYOND_CHANCE = 3.0  # standard errors


def notices(sample: Sample) -> Iterator[Notice]:
    if not sample.scale.subscales:
        return
    subscales = dict(sample.scale.subscales)
    if gone := [name for name in subscales if name not in membership(sample)]:
        yield Notice(
            "empty_subscale",
            "caution",
            f"No item of {quoted(gone)} is left, so this total no longer measures all that it did.",
            brief="a subscale is gone",
            statement=f"The total held no items of {quoted(gone)}.",
        )
    if opposed := _opposed(sample):
        runs, it, its = ("runs", "it", "its") if len(opposed) == 1 else ("run", "them", "their")
        others = [item for name, items in subscales.items() if name not in opposed for item in items]
        yield Notice(
            "opposed_subscale",
            "problem",
            f"{quoted(opposed)} {runs} against the other subscales, so they partly cancel. Leave {it} out, or reverse "
            f"{it} (in {its} own score too).",
            tuple(item for name in opposed for item in subscales[name]),
            Cure(f"Reverse {it}", "reverse", {"instead": others}),
            brief="opposed subscales",
            statement=f"{quoted(opposed)} correlated negatively with the rest of the total.",
        )


def _opposed(sample: Sample) -> list[str]:
    """Turn round the subscale that runs most against the rest, until none does so beyond chance."""
    members = membership(sample)
    if len(members) < 2:
        return []
    try:
        pattern = np.array(list(members.values()), float)
        covariance = pattern @ sample.parts("A total").matrix @ pattern.T
    except Unavailable:
        return []
    signs = np.ones(len(members))
    own = np.diag(covariance)
    # A correlation's error goes by the independent units, and by the people who answered both subscales.
    people = sample.sampling.units * np.median(sample.moments.counts) / sample.n
    for _ in members:
        with_rest = signs * (covariance @ signs) - own
        r = with_rest / np.sqrt(np.maximum(own * (signs @ covariance @ signs - 2 * with_rest - own), 1e-300))
        worst = len(r) - 1 - r.round(12)[::-1].argmin()  # of two, the second
        if r[worst] > -BEYOND_CHANCE / np.sqrt(people):
            break
        signs[worst] *= -1
    return list(compress(members, signs * (-1 if signs.sum() < 0 else 1) < 0))
