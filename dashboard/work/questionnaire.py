"""Changes to which items form which scales. Each gives new work, in which every total still matches its parts."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from core import InputError, Responses
from core.common.limits import MAX_ITEMS, check_items
from core.data.scale import Named
from dashboard.work import totals
from dashboard.work.history import History
from dashboard.work.outside import as_scale
from dashboard.work.work import WHOLE_FILE, Work

TOTAL = "Total"


def with_scale(work: Work, data: Responses, name: str, items: Iterable[str]) -> Work:
    """Add a scale, with the keys that its items already have, and turn to it."""
    pool = data.in_file_order(items)
    if len(pool) < 2:
        raise InputError("A scale needs at least two items. Tick some more.")
    check_items(len(pool))
    return work.adding(History.start(name.strip() or "New scale", pool, work.keys))


def with_scales(work: Work, data: Responses, scales: Mapping[str, Iterable[str]], reverse: Iterable[str]) -> Work:
    """Make these the questionnaire's scales, with just `reverse` reversed among their items.

    A scale of the same name keeps its history. Any other that shares their items goes, unless it was revised.
    """
    pools = {name: set(items) for name, items in scales.items()}
    placed = set().union(*pools.values())
    others = [each for each in work.parts_of_questionnaire if each.name not in pools]
    leaving = [each.name for each in others if placed.intersection(each.pool) and not each.is_revised]
    work = _with_named_scales(work, data, pools, leaving)
    reverse = set(reverse)
    return work.keyed({item: item in reverse for item in placed}, "Apply the scoring key")


def with_only_scales(work: Work, data: Responses, scales: Mapping[str, Iterable[str]]) -> Work:
    """Make these the only scales, with just these items switched on. A scale of the same name keeps its history."""
    wanted = {name: set(items) - work.options.design_columns for name, items in scales.items()}
    pools = dict(wanted)
    for history in work.scales_proper:
        if history.name in wanted:
            pools[history.name] = wanted[history.name] | (set(history.pool) - set(history.scale.items))
    everything = set().union(*pools.values())
    leaving = [each.name for each in work.parts_of_questionnaire if each.name not in wanted]
    if WHOLE_FILE not in wanted and len(wanted) > 1 and len(everything) <= MAX_ITEMS:
        pools = {WHOLE_FILE: everything} | pools
    elif WHOLE_FILE not in wanted:
        leaving.append(WHOLE_FILE)
    work = _with_named_scales(work, data, pools, leaving)
    kept = []
    for each in work.scales:
        is_wanted = each.name in wanted and not each.is_total
        kept.append(each.revised(each.with_only(wanted[each.name]), "As in the codebook") if is_wanted else each)
    return tidied(replace(work, scales=tuple(kept)), data)


def _with_named_scales(work: Work, data: Responses, pools: Mapping[str, set[str]], leaving: list[str]) -> Work:
    keys = work.keys
    known = {each.name: each for each in work.scales if each.name not in leaving}
    for name, items in pools.items():
        pool = data.in_file_order(items)
        check_items(len(pool))
        is_there = name in known and not known[name].is_total
        known[name] = known[name].on(pool, keys) if is_there else History.start(name, pool, keys)
    ordered = sorted(known.values(), key=lambda each: each.name != WHOLE_FILE)
    return tidied(_keeping(work, ordered), data)


def with_items(work: Work, data: Responses, name: str, items: Iterable[str]) -> Work:
    """Give a scale another set of items. Its history carries over."""
    items = set(items)
    if not items:
        raise InputError(f"That would leave “{name}” without items. Delete the scale instead.")
    return with_pools(work, data, {work.named(name).name: items})


def with_pools(work: Work, data: Responses, pools: Mapping[str, set[str]], on: Iterable[str] = ()) -> Work:
    """Give scales other sets of items, and switch these items `on` in all. A scale that is left with none goes."""
    keys = work.keys
    on = set(on)
    kept = []
    for history in work.scales:
        if history.name in pools and pools[history.name] != set(history.pool):
            check_items(len(pools[history.name]))
            history = history.on(data.in_file_order(pools[history.name]), keys)
        if not totals.follows(history) and on.intersection(history.pool):
            history = history.counting(on)
        if history.pool:
            kept.append(history)
    return tidied(_keeping(work, kept), data)


def moved(work: Work, data: Responses, items: Iterable[str], source: str | None, target: str | None) -> Work:
    """Take items out of one scale and put them in another. None stands for no scale."""
    if source == target:
        return work
    pools = {}
    if source:
        pools[source] = set(work.named(source).pool).difference(items)
        if not pools[source]:
            raise InputError(f"That would leave “{source}” without items. Delete the scale instead.")
    if target:
        pools[target] = set(work.named(target).pool).union(items)
    return with_pools(work, data, pools)


def renamed(work: Work, name: str, new: str) -> Work:
    new = new.strip()
    if new == name:
        return work
    taken = [WHOLE_FILE, *(history.name for history in work.scales if history.name != name)]
    if not new or new.casefold() in map(str.casefold, taken):
        raise InputError("Each scale needs a name of its own. Choose another.")
    work = work.replacing(name, replace(work.named(name), name=new))
    scales = (
        each.with_subscales(tuple((new if part == name else part, items) for part, items in each.scale.subscales))
        if each.is_total
        else each
        for each in work.scales
    )
    against = tuple(as_scale(new) if each == as_scale(name) else each for each in work.against)
    return replace(work, scales=tuple(scales), against=against)


def without(work: Work, data: Responses, name: str) -> Work:
    """Delete a scale. Its items leave any total too, and a total of one scale goes with it."""
    gone = work.named(name)
    return tidied(_keeping(work, [each for each in work.scales if each is not gone]), data)


def with_total(work: Work, data: Responses, names: Iterable[str], name: str = TOTAL) -> Work:
    """Add the total of these scales, with the items that are switched on in each, and turn to it."""
    parts = [work.named(each) for each in names]
    if len(parts) < 2:
        raise InputError("A total needs at least two scales. Choose some more.")
    at_first = {item for part in parts for item in part.steps[0].scale.items}
    pool = totals.pool_of(parts, data)
    history = History.start(name, pool, work.keys, off=set(pool) - at_first)
    history = history.with_subscales(tuple((part.name, part.pool) for part in parts))
    return work.adding(history.revised(history.with_only(totals.switched_on(parts)), "The items kept in each scale"))


def with_totals(work: Work, data: Responses, wanted: Named) -> Work:
    """Add those of these totals whose scales are all here, and stay on the scale shown."""
    for name, parts in wanted:
        names = [each.name for each in work.scales]
        if name not in names and set(parts) <= set(names):
            work = replace(with_total(work, data, parts, name), active=work.active)
    return work


def with_total_following(work: Work, data: Responses, name: str) -> Work:
    """Let a total from older work follow its subscales. One that is not among the scales becomes one, as it stands."""
    total = work.named(name)
    active = work.active
    subscales = []
    for part, items in total.scale.subscales:
        if part not in [each.name for each in work.parts_of_questionnaire]:
            history = History.start(part, data.in_file_order(items), work.keys)
            work = work.adding(history.revised(history.with_only(total.scale.items), f"As in {name}"))
            part = work.history.name
        subscales.append((part, items))
    total = replace(total.with_subscales(tuple(subscales)), own_items=False)
    return tidied(replace(work.replacing(name, total), active=active), data)


def tidied(work: Work, data: Responses) -> Work:
    """With every total in step with its subscales, and a scale on the screen that is on offer."""
    keys = work.keys
    kept = (totals.in_step(each, work.scales, data, keys) if totals.follows(each) else each for each in work.scales)
    work = _keeping(work, filter(None, kept))
    parts = work.parts_of_questionnaire
    if len(parts) == 1 and work.history.name == WHOLE_FILE and not work.history.is_changed:
        return replace(work, active=work.scales.index(parts[0]))
    return work


def _keeping(work: Work, scales: Iterable[History]) -> Work:
    """The work with these scales, still on the same one if that is among them."""
    scales = tuple(scales)
    if not scales:
        raise InputError("That would leave no scale. Add another one first.")
    names = [each.name for each in scales]
    return replace(work, scales=scales, active=names.index(work.history.name) if work.history.name in names else 0)
