"""Every setting of the work by its key, wherever it is declared. Forms, links and flags all go through here.

A setting is a field of `Work`, of one of its groups (such as `Options`), or of the scale shown. A group may have a
method `checked(data)`, which gives it with full column names or raises an `InputError`.
"""

from dataclasses import fields, is_dataclass, replace
from typing import Any, NamedTuple, get_type_hints

from core import InputError, Responses, Scale
from core.common.settings import Setting, settings_of
from core.results.api import resolve
from core.results.groups import group_labels
from dashboard.work.history import History
from dashboard.work.outside import check_measures, with_retest
from dashboard.work.work import Work

WORK = "work"
HISTORY = "history"
SCALE = "scale"


class Home(NamedTuple):
    owner: str  # WORK, HISTORY, SCALE, or the name of a group in `Work`
    setting: Setting


def _homes() -> dict[str, Home]:
    kinds = get_type_hints(Work)
    owners: dict[str, Any] = {WORK: Work, HISTORY: History, SCALE: Scale}
    owners |= {each.name: kinds[each.name] for each in fields(Work) if is_dataclass(kinds[each.name])}
    homes: dict[str, Home] = {}
    for owner, kind in owners.items():
        for declared in settings_of(kind):
            assert declared.key not in homes, f"Two settings have the key {declared.key}"
            homes[declared.key] = Home(owner, declared)
    return homes


HOMES = _homes()
SETTINGS = {key: home.setting for key, home in HOMES.items()}


def value_of(work: Work, key: str) -> Any:
    owner, declared = HOMES[key]
    holders = {WORK: work, HISTORY: work.history, SCALE: work.history.scale}
    holder = holders[owner] if owner in holders else getattr(work, owner)
    return getattr(holder, declared.name)


def with_settings(work: Work, data: Responses, **values: Any) -> Work:
    """The work with these values, by key, checked against the data. A change to the scale is a step of its history."""
    by_owner: dict[str, dict[str, Any]] = {}
    for key, value in values.items():
        owner, declared = HOMES[key]
        by_owner.setdefault(owner, {})[declared.name] = declared.checked(value)
    # Clusters and weights are checked on the people who are left, so those are settled first.
    for owner in sorted(by_owner, key=lambda owner: owner != "people"):
        work = _changed(work, data, owner, by_owner[owner])
    return work


def _changed(work: Work, data: Responses, owner: str, changes: dict[str, Any]) -> Work:
    history = work.history
    if owner == WORK:
        if changes.get("group"):
            group_labels(data, changes["group"])  # refuses an unknown column, or one with too many values
        if "against" in changes:
            changes["against"] = check_measures(work, data, changes["against"])
        return replace(work, **changes)
    if owner == HISTORY:
        named = {name: _items_of(history, data, value) for name, value in changes.items() if isinstance(value, tuple)}
        changes.update(named)
        return work.with_history(replace(history, **changes))
    if owner == SCALE:
        action = f"Change the {' and '.join(SETTINGS[key].label.lower() for key in changes)}"
        return work.with_history(history.revised(replace(history.scale, **changes), action))
    if owner == "options":
        return work.with_options(data, **changes)
    group = replace(getattr(work, owner), **changes)
    if owner == "retest":
        return with_retest(work, data, group)
    if hasattr(group, "checked"):
        group = group.checked(data)
    return replace(work, **{owner: group})


def _items_of(history: History, data: Responses, names: tuple[str, ...]) -> tuple[str, ...]:
    items = data.in_file_order(resolve(data, names))
    if strays := [item for item in items if item not in history.pool]:
        raise InputError(f"“{data.label(strays[0])}” is not one of the scale's items.")
    return items
