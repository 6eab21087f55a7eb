"""From the factors that were found to the questionnaire's scales, and their test on held-out people."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from core import InputError, Responses
from core.results.structure import Structure, factor_names
from dashboard.work import questionnaire
from dashboard.work.history import History, Step
from dashboard.work.work import FOUND, WHOLE_FILE, Look, Work


def scale_names(work: Work, found: Structure) -> list[str]:
    """A factor that is mostly a scale that we have takes its name, and so keeps its history. Others are numbered."""
    pools = {each.name: set(each.pool) for each in work.parts_of_questionnaire}
    names: list[str] = []
    for items in found.groups:
        alike = (name for name, pool in pools.items() if 2 * len(pool & set(items)) > max(len(pool), len(items)))
        names.append(next((name for name in alike if len(found.groups) == 1 or name != work.history.name), ""))
    prefix = f"{work.history.name}: " if work.history.name in pools else ""
    staying = {each.name for each in work.scales if each.is_revised or set(each.pool).isdisjoint(found.sample.items)}
    numbered = [prefix + name for name in factor_names(2 * len(names) + len(work.scales))]
    for at in [at for at, name in enumerate(names) if not name]:
        names[at] = next(name for name in numbered[at:] if name not in staying and name not in names)
    return names


def homes(work: Work, found: Structure, included: Mapping[str, int]) -> dict[str, int]:
    """The index of each item's factor. An unclear item goes where the user has `included` it, which is nowhere for −1;
    failing that, it stays in its scale if that is one of the factors."""
    names = scale_names(work, found)
    alike = [each for each in work.parts_of_questionnaire if each.name in names]
    staying = {
        item: at
        for each in alike
        for at in [names.index(each.name)]
        if 2 * len(set(each.pool) & set(found.groups[at])) > len(each.pool)
        for item in each.pool
    }
    chosen = {item: included.get(item, staying.get(item, -1)) for item in found.unclear}
    placed = {item: at for at, items in enumerate(found.groups) for item in items}
    return placed | {item: at for item, at in chosen.items() if at in range(len(names))}


def keys(found: Structure, homes: Mapping[str, int], turned: Collection[int] = ()) -> tuple[str, ...]:
    """The items to reverse from the file's scores, if the factors in `turned` are to point the other way."""
    usual = found.keys(homes)
    return tuple(item for item, home in homes.items() if (item in usual) != (home in turned))


def scales_holding(work: Work, found: Structure) -> dict[str, str]:
    """The name of the scale that each item is in now, among the scales that stand for these factors."""
    names = scale_names(work, found)
    alike = [each for each in work.parts_of_questionnaire if each.name in names and each is not work.history]
    return {item: each.name for each in alike for item in each.pool}


def scales_of(work: Work, found: Structure, included: Mapping[str, int]) -> dict[str, list[str]]:
    """By name. A factor with fewer than two items makes no scale."""
    home = homes(work, found, included)
    members = {name: [item for item in home if home[item] == at] for at, name in enumerate(scale_names(work, found))}
    return {name: items for name, items in members.items() if len(items) > 1}


def with_factors_as_scales(
    work: Work, data: Responses, found: Structure, included: Mapping[str, int], turned: Collection[int] = ()
) -> Work:
    scales = scales_of(work, found, included)
    if not scales:
        raise InputError("No factor has two items, so there is no scale to make. Place some unclear items first.")
    reverse = keys(found, homes(work, found, included), turned)
    if work.history.name == WHOLE_FILE and len(scales) > 1:  # so that the write-up can tell how they were found
        whole = replace(work.history.scale, factors=found.factors)
        work = work.with_history(work.history.revised(whole, f"ω from {found.factors} factors"))
    work = questionnaire.with_scales(work, data, scales, reverse)
    for history in map(work.named, scales):
        # The step records that the data chose these items: people who are set aside after it have been seen.
        if FOUND not in [step.action for step in history.steps]:
            steps = (*history.steps, Step(history.scale, FOUND, history.position))
            work = work.replacing(history.name, replace(history, steps=steps, position=len(history.steps)))
    return replace(work, factors=None, write_up=replace(work.write_up, all_scales=True))


def look_at(work: Work, history: History, factors: int | None) -> Look | None:
    """The test of this many factors on the held-out people. It has been made if it is among `work.looks`."""
    if not work.holdout or not factors:
        return None
    scale = replace(history.scale, factors=factors, reverse=())  # reversing an item changes no factor
    return Look(history.name, scale, scale, work.holdout, work.people.in_force)
