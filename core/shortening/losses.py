"""The subscales that a short form leaves out altogether."""

import pandas as pd

from core.coefficients.sample import Sample
from core.common.phrases import quoted


def with_losses(forms: pd.DataFrame, sample: Sample, pool: tuple[str, ...]) -> tuple[pd.DataFrame, list[str]]:
    """The forms with the column `without`, and a note, if any lacks a subscale; or a block, where there are none."""
    named = dict(sample.scale.subscales) or sample.data.blocks
    fewest = 1 if sample.scale.subscales else 2  # a single item from another block is no part of this scale
    parts = {name: set(items) for name, items in named.items() if len(set(items) & set(pool)) >= fewest}
    lost = [[name for name, own in parts.items() if own.isdisjoint(items)] for items in forms["items"]]
    if len(parts) < 2 or not any(lost):
        return forms, []
    longest = max(length for length, names in zip(forms.index, lost, strict=True) if names)
    cure = (
        "To keep them all, ask for at least one item per subscale, and lock none out altogether."
        if sample.scale.subscales
        else "To keep them all, shorten a total of these blocks as subscales."
    )
    names = quoted(name for name in parts if any(name in each for each in lost))
    note = f"Some forms of up to {longest} items have no item of {names}, and so measure something narrower. {cure}"
    return forms.assign(without=[", ".join(each) for each in lost]), [note]
