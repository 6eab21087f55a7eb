"""Too few people for an interval, or none at all but a matrix."""

from collections.abc import Iterator

from core.coefficients.sample import Sample
from core.common.notice import Notice

FEW = 30
VERY_FEW = 10


def notices(sample: Sample) -> Iterator[Notice]:
    if sample.is_matrix:
        text = "The data are a matrix, so intervals rest on normal theory; robust and bootstrap need raw data."
        yield Notice("matrix", "note", text, brief="a matrix")
    n = sample.moments.n if sample.items else sample.n
    if n < FEW:
        very = n < VERY_FEW
        meaning = (
            "say almost nothing, and no interval can be trusted" if very else "are rough, and so are the intervals"
        )
        yield Notice(
            "few_people",
            "problem" if very else "caution",
            f"With only {n} people, the estimates {meaning}. Collect more before you judge the scale.",
            brief="few people",
            statement=f"With only {n} respondents, the estimates and their intervals are approximate at best.",
        )
