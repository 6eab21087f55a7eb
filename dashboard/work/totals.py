"""A total is a list of scales, and follows them: their items, their names and their deletion."""

from collections.abc import Iterable
from dataclasses import replace

from core import InputError, Responses, Scale
from core.common.limits import check_items
from core.common.phrases import quoted
from dashboard.work.history import History

Scales = tuple[History, ...]


def follows(history: History) -> bool:
    return history.is_total and not history.own_items


def subscales_of(total: History, scales: Scales) -> list[History]:
    """Those of its subscales that are still there."""
    named = {each.name: each for each in scales if not each.is_total}
    return [named[name] for name, _ in total.scale.subscales if name in named]


def switched_on(parts: Iterable[History]) -> set[str]:
    return {item for part in parts for item in part.scale.items}


def matches(total: History, scales: Scales) -> bool:
    """Whether the total is the sum of its subscales as they stand."""
    parts = subscales_of(total, scales)
    pools = {part.name: set(part.pool) for part in parts}
    same_pools = pools == {name: set(items) for name, items in total.scale.subscales}
    return same_pools and switched_on(parts) == set(total.scale.items)


def marked_if_apart(scales: Scales) -> Scales:
    """Older work and links may hold a total that differs from its subscales. It keeps its items, and so its figures."""
    return tuple(replace(each, own_items=not matches(each, scales)) if each.is_total else each for each in scales)


def pool_of(parts: list[History], data: Responses) -> tuple[str, ...]:
    seen: set[str] = set()
    for part in parts:
        if shared := [data.label(item) for item in part.pool if item in seen]:
            raise InputError(
                f"In a total each item counts once, and {quoted(shared)} would count twice. Keep each in one of its "
                "scales, or do without the total."
            )
        seen.update(part.pool)
    check_items(len(seen))
    return data.in_file_order(seen)


def in_step(total: History, scales: Scales, data: Responses, keys: Scale) -> History | None:
    """The total after a change to the scales themselves; None if fewer than two of its subscales are left."""
    parts = subscales_of(total, scales)
    if len(parts) < 2:
        return None
    total = total.on(pool_of(parts, data), keys).with_subscales(tuple((part.name, part.pool) for part in parts))
    return total.becoming(total.with_only(switched_on(parts)), "The items kept in each scale")
