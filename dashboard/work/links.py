"""The page's address as a description of what is on it, for data that everyone can get: examples and simulations.

A link names each setting that differs from the work that its data open with. Those of the scale shown go by their
keys, as in `drop=A1`; those of another scale have its name before them, as in `O.drop=O4`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, get_type_hints
from urllib.parse import urlencode

from core import InputError, Responses, Scale
from core.common.settings import settings_of
from core.data.scale import Options
from core.reading.examples import example_path
from core.results.api import resolve, resolve_answers
from dashboard.learn.lesson import Lesson
from dashboard.learn.lessons import our_lesson
from dashboard.learn.setup import Setup
from dashboard.work import dataset, places, totals
from dashboard.work.dataset import Dataset
from dashboard.work.history import History, Step, keyed_like
from dashboard.work.link_text import as_text, from_text
from dashboard.work.places import QUESTIONNAIRE, WORKBENCH, Place
from dashboard.work.questionnaire import TOTAL
from dashboard.work.saving import missing_items
from dashboard.work.settings import HISTORY, HOMES, SCALE, SETTINGS, value_of, with_settings
from dashboard.work.work import Work

DEFAULT_EXAMPLE = "mathexam"
Query = Mapping[str, str]
Names = tuple[str, ...]
_KEYS = ("reverse", "answers")  # an item has one key in all its scales, so a link gives these once
_OF_THE_WORK = [key for key, home in HOMES.items() if home.owner not in (HISTORY, SCALE)]
_OF_A_SCALE: dict[str, Any] = {"items": Names, "drop": Names, "baseline": Names} | {
    key: home.setting.kind for key, home in HOMES.items() if home.owner in (HISTORY, SCALE)
}
# A link that names no scale and has one of these is about one scale alone.
_ABOUT_ONE_SCALE = {"items", "drop", "baseline", "weights", "correlate", "parcels", "half", "subscales", "factors"}


@dataclass(frozen=True)
class Link:
    dataset: Dataset
    work: Work
    tab: str | None = None  # None for where this work opens by itself
    lesson: Lesson | None = None
    simulator: Setup | None = None
    page: str | None = None  # within the tab
    fold: str | None = None

    @property
    def place(self) -> Place:
        return Place(self.tab, self.page, self.fold) if self.tab else opening_place(self.work)


def opening_place(work: Work) -> Place:
    return QUESTIONNAIRE if work.has_several_scales and not work.history.is_revised else WORKBENCH


def place(query: Query) -> Place | None:
    """Where a link asks to be, if it says."""
    if "tab" in query:
        return places.find(query["tab"], query.get("page"))
    if "page" in query:
        return places.find("compare", query["page"])
    return Place("learn") if "lesson" in query or "simulator" in query else None


def _implied_place(query: Query, work: Work) -> Place:
    """A link that says more than which data and which keys is about one scale."""
    about_one = query.keys() & {*_ABOUT_ONE_SCALE, *Options.__dataclass_fields__}
    return QUESTIONNAIRE if work.has_several_scales and not about_one else WORKBENCH


def write(link: Link) -> str:
    """The query string. For a user's own data it has only the place: not even item names belong in an address."""
    source = link.dataset.source
    tab, page, _ = link.place
    page = page or ("compare" if tab == "revise" else None)
    where = {"tab": tab} | ({"page": page} if page else {})
    if source.kind not in ("example", "simulation") and not link.lesson:
        return "&".join(filter(None, [source.link, urlencode(where)]))
    lesson = link.lesson
    query = lesson.pairs() if lesson else {}
    if source.setup is None and not lesson:
        query["example"] = source.name
    elif source.setup and (not lesson or source.setup != lesson.own_setup):
        query |= _setup_pairs(source.setup, "sample")
    if link.simulator and link.tab == "learn":
        query |= _setup_pairs(link.simulator, "simulator")
    work = pairs_of(link.work, link.dataset.responses)
    query |= lesson.without_start(work) if lesson else work
    is_implied = Place(tab, page) == _implied_place(query, link.work) and not link.lesson
    return urlencode(query if is_implied else query | where, safe=",:")


def pairs_of(work: Work, data: Responses) -> dict[str, str]:
    """What `work_in` needs to make this work again, less the steps that led to it."""
    start = Work.start(data)
    keys = replace(
        work.keys, reverse=work.described(data).in_file_order(work.keys.reverse) if work.keys.reverse else ()
    )
    values: dict[str, Any] = {}
    for history in work.scales:
        prefix = "" if history is work.history else f"{history.name}."
        usual = _values_of(_usual(history.name, history.pool, start, keys))
        own = _values_of(history)
        own = {key: value for key, value in own.items() if value != usual[key] and (prefix or key not in _KEYS)}
        if history.pool not in [each.pool for each in start.scales if each.name == history.name]:
            own = {"items": history.pool} | own
        values |= {prefix + key: value for key, value in own.items()}
    names = tuple(each.name for each in work.scales)
    if names != tuple(each.name for each in start.scales):
        values = {"scales": names} | values
    if work.active != start.active or (values and len(names) > 1) or values.keys() & {"items", "scales"}:
        values = {"scale": work.history.name} | values
    values |= {key: getattr(keys, key) for key in _KEYS if getattr(keys, key)}
    values |= {key: value_of(work, key) for key in _OF_THE_WORK if value_of(work, key) != value_of(start, key)}
    return {key: as_text(value) for key, value in values.items()}


def _usual(name: str, pool: Names, start: Work, keys: Scale) -> History:
    """The scale of a link that says no more of it than its name and items."""
    known = [each for each in start.scales if (each.name, each.pool) == (name, pool)]
    return History.start(name, pool, keys, off=set(pool) - set(known[0].scale.items) if known else ())


def _values_of(history: History) -> dict[str, Any]:
    values = {each.key: getattr(history, each.name) for each in settings_of(History)}
    values |= {each.key: getattr(history.scale, each.name) for each in settings_of(Scale)}
    dropped = tuple(item for item in history.pool if item not in history.scale.items)
    return {"drop": dropped, "baseline": history.baseline.items} | values


def read(query: Query, find_lesson: Callable[[str], Lesson] = our_lesson) -> Link:
    """Raises InputError for a link that cannot be followed. Names that are not ours are passed over."""
    try:
        return _read(query, find_lesson)
    except InputError:
        raise
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise InputError("One of its values is not of the kind that its name calls for.") from None


def _read(query: Query, find_lesson: Callable[[str], Lesson]) -> Link:
    setup = _setup(query, "sample")
    lesson = find_lesson(query["lesson"]).as_linked(query) if "lesson" in query else None
    if lesson and not lesson.fits(setup, query.get("example")):
        lesson = None
    query = lesson.with_start(query) if lesson else query
    where = place(query)
    if setup:
        loaded = dataset.simulation(setup)
    elif lesson:
        loaded = lesson.dataset()
    else:
        example_path(name := query.get("example", DEFAULT_EXAMPLE))
        loaded = dataset.example(name)
    work = work_in(query, loaded.responses)
    tab, page, fold = where or _implied_place(query, work)
    fold = "own" if page == "splits" and work.history.own_half else fold
    return Link(loaded, work, tab, lesson, _setup(query, "simulator"), page, fold)


def work_in(query: Query, reading: Responses) -> Work:
    """The work that a query describes, on these data."""
    query = _in_todays_words(query)
    values = {key: from_text(SETTINGS[key].kind, query[key]) for key in _OF_THE_WORK if key in query}
    start = Work.start(reading)
    work = replace(start, codebook=values.pop("codebook", start.codebook))
    data = work.described(reading)
    if "scale" not in query:
        query, values = _with_its_scale_named(query, values, start, data)
    names = from_text(Names, query["scales"]) if "scales" in query else [each.name for each in start.scales]
    shown = from_text(str, query["scale"])
    if shown not in names or len(set(names)) < len(names):
        raise InputError(f"“{shown}” is not one of its scales, or a scale is named twice.")
    keys = _keys_in(query, data)
    scales = tuple(_history(name, query, "" if name == shown else f"{name}.", start, keys, data) for name in names)
    work = replace(work, scales=totals.marked_if_apart(scales), active=list(names).index(shown))
    holdout = values.pop("holdout", None)
    work = with_settings(work, data, **values)
    work = replace(work, holdout=holdout and replace(holdout, cluster=holdout.cluster or work.options.cluster))
    if not work.is_sound or missing_items(work, data):
        raise InputError("It names an item that is not in its scale.")
    work.parts(data)
    return work


def _in_todays_words(query: Query) -> Query:
    return {**query, "cut": query["cut"].replace(":share", ",1")} if "cut" in query else query


def _with_its_scale_named(
    query: Query, values: dict[str, Any], start: Work, data: Responses
) -> tuple[Query, dict[str, Any]]:
    """A short link, as earlier releases wrote them all, knows its one scale by the items."""
    if start.has_several_scales and query.keys() & _ABOUT_ONE_SCALE:
        values = {"all_scales": False} | values
    names = [each.name for each in start.scales]
    pool = (
        data.in_file_order(resolve(data, from_text(Names, query["items"]))) if "items" in query else start.history.pool
    )
    alike = [each.name for each in start.scales if each.pool == pool and "subscales" not in query]
    shown = alike[0] if alike else TOTAL if "subscales" in query else "Linked scale"
    named = {"scale": shown, "scales": tuple(dict.fromkeys([*names, shown])), "items": pool}
    return {**query, **{key: as_text(value) for key, value in named.items()}}, values


def _keys_in(query: Query, data: Responses, prefix: str = "") -> Scale:
    reverse, answers = (from_text(_OF_A_SCALE[key], query.get(prefix + key, "")) for key in _KEYS)
    return Scale(items=(), reverse=resolve(data, reverse), answers=resolve_answers(data, dict(answers)))


def _history(name: str, query: Query, prefix: str, start: Work, keys: Scale, data: Responses) -> History:
    values = {key: from_text(kind, query[prefix + key]) for key, kind in _OF_A_SCALE.items() if prefix + key in query}
    pools = [each.pool for each in start.scales if each.name == name]
    pool = data.in_file_order(resolve(data, values.pop("items", None) or next(iter(pools), ())))
    if not pool:
        raise InputError(f"Its scale “{name}” has no items.")
    first = _usual(name, pool, start, keys)
    values = _values_of(first) | values
    if strays := {*values["drop"], *values["baseline"]}.difference(pool):
        raise InputError(f"“{min(strays)}” is not one of the scale's items.")
    if values["subscales"] and set(pool) != {item for _, members in values["subscales"] for item in members}:
        raise InputError("Each item of a total must be in one of its subscales.")
    kept = tuple(item for item in pool if item not in values["drop"])
    scale = Scale(items=kept, **{each.name: values[each.key] for each in settings_of(Scale)})
    scale = keyed_like(scale, scale, pool, pool)  # the keys of items in other scales are not ours
    history = replace(first, steps=(Step(replace(first.scale, subscales=scale.subscales), "All items"),))
    history = history.revised(history.with_only(values["baseline"]), "The link's baseline")
    history = history.pinning(history.position).revised(scale, "As in the link")
    return replace(history, **{each.name: values[each.key] for each in settings_of(History)})


def _setup_pairs(setup: Setup, name: str) -> dict[str, str]:
    usual = Setup(kind=setup.kind)
    changed = [each.name for each in fields(setup) if getattr(setup, each.name) != getattr(usual, each.name)]
    return {name: setup.kind} | {f"{name}_{field}": as_text(getattr(setup, field)) for field in changed}


def _setup(query: Query, name: str) -> Setup | None:
    if name not in query:
        return None
    kinds = get_type_hints(Setup)
    given = {field: from_text(kind, query[key]) for field, kind in kinds.items() if (key := f"{name}_{field}") in query}
    return Setup(kind=query[name], **given)
