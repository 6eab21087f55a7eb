"""Items that one group of people was never asked."""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from core.coefficients.sample import Sample
from core.common.notice import Notice
from core.common.phrases import quoted
from core.data.responses import Responses

CHANCE = 0.001
FEWEST = 5

_known: WeakKeyDictionary[Responses, dict[str, tuple[np.ndarray, np.ndarray]]] = WeakKeyDictionary()


def not_asked(sample: Sample, names: np.ndarray, group_of: np.ndarray) -> dict[str, tuple[str, ...]]:
    """For each group, the items that none of it answered, where chance would not do that. `group_of` is by row."""
    data = sample.data
    found = dict[str, tuple[str, ...]]()
    groups = group_of[sample.rows]
    sizes = np.bincount(groups, minlength=len(names))
    lacking = sample.n - np.diag(sample.moments.counts)
    for place in np.flatnonzero(lacking >= FEWEST).tolist() if data.scores is not None else ():
        item = sample.items[place]
        missing = np.isnan(data.scores[sample.rows, data.positions([item])[0]])  # type: ignore[index]
        none = (np.bincount(groups[missing], minlength=len(names)) == sizes) & (sizes >= FEWEST) & (names != "")
        for name in names[none & (missing.mean() ** sizes < CHANCE)].tolist():
            found[name] = (*found.get(name, ()), item)
    return found


def notices(sample: Sample) -> Iterator[Notice]:
    """One notice at most: columns that group people often say the same thing."""
    data = sample.data
    known = _known.setdefault(sample.data, {})
    for column in data.groups if sample.moments.has_gaps else ():
        if column not in known:
            known[column] = np.unique(np.asarray(data.groups[column], dtype=str), return_inverse=True)
        if found := not_asked(sample, *known[column]):
            name, items = next(iter(found.items()))
            finding = f"Nobody with “{name}” as “{column}” answered {quoted(map(data.label, items))}"
            finding += ", and other groups lack items too" * (len(found) > 1)
            yield Notice(
                "item_not_asked",
                "caution",
                f"{finding}. The estimates take the items to work alike in all groups. Groups are compared on the "
                "items that all were asked.",
                data.in_file_order(item for each in found.values() for item in each),
                brief="item not asked",
                statement=f"{finding}.",
            )
            return
