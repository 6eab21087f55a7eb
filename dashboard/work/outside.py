"""What the work checks its scales against: columns, other scales, and later occasions."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from core import InputError, Responses
from core.validity.correlations import Measure
from core.validity.outside import column_measure
from core.validity.waves import occasions_behind
from dashboard.work.retest import Retest
from dashboard.work.work import Work


def as_scale(name: str) -> str:
    """How the work names a scale among its outside measures, since a column may have the same name."""
    return f"{name} (scale)"


def measure_named(work: Work, data: Responses, name: str) -> Measure:
    """A column of that name, or else the scale as it now stands."""
    for history in work.scales:
        is_a_column_too = history.name in data.columns
        if name == as_scale(history.name) or (name == history.name and not is_a_column_too):
            return Measure(name if is_a_column_too else history.name, history.scale)
    return Measure(data.label(name), column_measure(data, name).scale)


def measures_in(work: Work, data: Responses) -> tuple[Measure, ...]:
    """Those for the scale shown: not itself, and no scale or column that has gone since it was chosen."""
    found = {}
    for name in work.against:
        with suppress(InputError):
            measure = measure_named(work, data, name)
            if measure.scale is not work.history.scale:
                found[measure.name] = measure
    return tuple(found.values())


def check_measures(work: Work, data: Responses, names: Iterable[str]) -> tuple[str, ...]:
    """The names as the work keeps them. A new one that is neither a scale nor a column of numbers is refused."""
    scales = {history.name for history in work.scales}.difference(data.columns)
    kept = tuple(dict.fromkeys(as_scale(name) if name in scales else name for name in names))
    for name in kept:
        if name not in work.against:
            measure_named(work, data, name)
    return kept


def with_retest(work: Work, data: Responses, retest: Retest) -> Work:
    """Checked against the data. With other rows the same seed holds out other people, some of whom have been seen."""
    retest = retest.checked(data)
    holdout = work.holdout
    if holdout and retest.choice_of_rows != work.retest.choice_of_rows:
        holdout = replace(holdout, late=holdout.late or work.is_revised, reading=holdout.reading + 1)
    return replace(work, retest=retest, holdout=holdout)


def keyed_alike(work: Work, before: Work, data: Responses) -> Work:
    """Where occasions stand side by side, an item has one direction on all of them.

    A direction that has changed since `before` decides. Otherwise an item is reversed if it is on any occasion.
    """
    source = occasions_behind(data)
    if not source or not source.twins:
        return work
    reverse = set(work.keys.reverse)
    changed = reverse ^ set(before.keys.reverse)
    decided = {source.twins[item]: True for item in reverse if item in source.twins}
    decided |= {source.twins[item]: item in reverse for item in changed if item in source.twins}
    wanted = {item: decided[first] for item, first in source.twins.items() if first in decided}
    wanted = {item: on for item, on in wanted.items() if on != (item in reverse)}
    return work.keyed(wanted, "Directions as on the other occasion") if wanted else work
