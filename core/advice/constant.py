"""Items that do not vary, and so take no part in the estimates."""

from collections.abc import Iterator

import numpy as np

from core.coefficients.sample import Sample
from core.common.notice import Notice


def notices(sample: Sample) -> Iterator[Notice]:
    for item in sample.scale.items:
        if item in sample.items:
            continue
        code, brief, finding = _why(sample, item)
        text = f"“{sample.data.label(item)}” {finding}."
        yield Notice(code, "caution", text, (item,), brief=brief, statement=text)


def _why(sample: Sample, item: str) -> tuple[str, str, str]:
    """The notice's code, its brief form, and what it says of the item."""
    data = sample.data
    column = np.zeros(1) if data.scores is None else data.scores[:, data.positions([item])[0]]
    if not sample.is_matrix and np.isnan(column[sample.rows]).all():
        return "item_not_asked", "item not asked", "has no answers from these people, so the estimates leave it out"
    effect = "so it adds the same to every sum, and the estimates leave it out"
    if "" in dict(sample.scale.answers).get(item, ()):
        return "constant_item", "credit for all", "adds its points to every sum, and the estimates leave it out"
    if np.nanmax(column) > np.nanmin(column):
        return "constant_item", "constant item", f"is constant among the people who remain, {effect}"
    return "constant_item", "constant item", f"is constant, {effect}"
