"""Whether the rules for the number of factors agreed, when that number was left to them."""

from collections.abc import Iterator

from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.notice import Notice
from core.common.phrases import counted
from core.factors.counting import factor_count, opinions


def notices(sample: Sample) -> Iterator[Notice]:
    if sample.scale.factors != "auto" or sample.scale.subscales:
        return
    # A revision keeps its baseline's number.
    counted_on = sample.near if sample.near and sample.near.scale.factors == "auto" else sample
    try:
        numbers = [max(number, 1) for number in opinions(counted_on).values()]
        chosen = factor_count(sample)
    except Unavailable:
        return
    if len(set(numbers)) > 1:
        by_parallel, by_map = numbers
        yield Notice(
            "factor_rules_disagree",
            "caution",
            f"The rules disagree on the number of factors: parallel analysis gives {by_parallel}, and Velicer's MAP "
            f"test {by_map}. The estimates are from {counted(chosen, 'factor')}; compare them with another number.",
            brief="number of factors unsure",
        )
