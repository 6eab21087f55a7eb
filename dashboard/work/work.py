"""All that the user has decided about one data set."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from core import InputError, Responses, set_aside
from core.coefficients import HEADLINE, keys_for
from core.common.limits import MAX_ITEMS
from core.common.settings import check_settings, setting
from core.data.sampling import Sampling
from core.data.scale import MOST_FACTORS, Options, Scale
from core.results.api import resolve_options
from dashboard.work.extras import Known, Scoring, Thresholds, WriteUp
from dashboard.work.history import History, differently_keyed
from dashboard.work.people import People

WHOLE_FILE = "All items"
# A survey with more items than this is not one scale, so it opens on its first fair-sized block of like items.
MOST_ITEMS_AT_FIRST = 100


@dataclass(frozen=True)
class Holdout:
    share: float
    seed: int
    late: bool = False  # these people had already been seen when they were set aside
    reading: int = 0  # goes up when the file is read anew, after which a test on them is another look
    cluster: str = ""  # the column whose clusters were kept whole


@dataclass(frozen=True)
class Look:
    """One test on the held-out people."""

    scale_name: str
    scale: Scale
    baseline: Scale
    holdout: Holdout
    exclusions: tuple[str, ...] = ()  # with other rules, other people are tested


@dataclass(frozen=True, kw_only=True)
class Work:
    scales: tuple[History, ...]
    active: int = 0
    options: Options = field(default_factory=Options)
    level: float = setting(
        0.95, "the confidence level", label="Confidence", low=0, high=1, between=True, example="0.95"
    )
    people: People = field(default_factory=People)
    holdout: Holdout | None = setting(None, "the people who are set aside", flag=False)
    looks: tuple[Look, ...] = setting((), "the tests that were made on them", flag=False)
    group: str | None = setting(None, "each coefficient by this column's values", label="Group by", example="COLUMN")
    short_form_coefficient: str = setting("alpha", "what short forms are chosen by", label="Best by", flag=False)
    short_form_target: float = setting(
        0.8,
        "how many items would this reliability take?",
        label="Target",
        key="target",
        low=0,
        high=1,
        between=True,
        step=0.05,
        example="0.8",
    )
    other_length: int | None = setting(
        None,
        "items in the test that Spearman-Brown predicts; by default twice as many",
        label="Items in a longer or shorter test",
        key="length",
        low=1,
        high=1_000_000,
        placeholder="twice as many",
    )
    thresholds: Thresholds = field(default_factory=Thresholds)
    known: Known = field(default_factory=Known)
    cards: tuple[str, ...] = setting(HEADLINE, "the coefficients that are shown", flag=False)
    factors: int | None = setting(
        None,
        "the number of factors on the Structure page",
        key="factors_shown",
        low=1,
        high=MOST_FACTORS,
        placeholder="as the data suggest",
        flag=False,
    )
    least_per_subscale: int = setting(
        1, "items that a short form keeps of each subscale", label="Least items per subscale", low=0, high=MAX_ITEMS
    )
    scoring: Scoring = field(default_factory=Scoring)
    write_up: WriteUp = field(default_factory=WriteUp)

    def __post_init__(self) -> None:
        check_settings(self)

    @classmethod
    def start(cls, data: Responses) -> "Work":
        """The detected items as one scale, and each block among them as another."""
        work = cls(scales=(History.start(WHOLE_FILE, data.in_file_order(data.items)),))
        for name, items in data.blocks.items():
            if set(items) < set(data.items):
                work = work.adding(History.start(name, data.in_file_order(items)))
        pools = [each.pool for each in work.scales]
        likely = [
            place for place, pool in enumerate(pools) if len(pool) > 4 and len(set(map(data.ranges.get, pool))) == 1
        ]
        active = likely[0] if likely and len(data.items) > MOST_ITEMS_AT_FIRST else 0
        return replace(work, active=active, write_up=WriteUp(all_scales=True))

    @property
    def history(self) -> History:
        return self.scales[self.active]

    def named(self, name: str) -> History:
        if not (found := [history for history in self.scales if history.name == name]):
            raise InputError(f"There is no scale “{name}” any more, so nothing was changed.")
        return found[0]

    @property
    def parts_of_questionnaire(self) -> tuple[History, ...]:
        """The scales proper: neither a total nor the whole file."""
        return tuple(each for each in self.scales if each.name != WHOLE_FILE and not each.is_total)

    @property
    def has_several_scales(self) -> bool:
        return len(self.parts_of_questionnaire) > 1

    @property
    def listed(self) -> tuple[History, ...]:
        """The rows of the table of scales. All the items of several scales are not a scale, unless revised as one."""
        several = self.has_several_scales
        shown = (each for each in self.scales if each.name != WHOLE_FILE or not several or each.is_revised)
        return tuple(sorted(shown, key=lambda each: each.is_total or (several and each.name == WHOLE_FILE)))

    @property
    def is_written_up_whole(self) -> bool:
        return self.write_up.all_scales and self.has_several_scales

    def about(self, name: str, alone: bool = True) -> "Work":
        """Turn to this scale. With `alone`, or if it is not among those `listed`, it is also all that is written up."""
        history = self.named(name)
        whole = self.write_up.all_scales and not alone and history in self.listed
        return replace(self, active=self.scales.index(history), write_up=replace(self.write_up, all_scales=whole))

    @property
    def keys(self) -> Scale:
        """Every item's key, as `reverse` and `answers`. Where scales from format 1 disagree, the one shown wins."""
        owner = {item: each.scale for each in (*self.scales, *self.scales[self.active :][:1]) for item in each.pool}
        answers = ((item, right) for item, scale in owner.items() if (right := dict(scale.answers).get(item)))
        reverse = tuple(item for item, scale in owner.items() if item in scale.reverse)
        return Scale(items=(), reverse=reverse, answers=tuple(answers))

    @property
    def disputed(self) -> set[str]:
        """The items that two scales key differently, as work saved in format 1 may."""
        keys = self.keys
        return {item for each in self.scales for item in differently_keyed(each.scale, keys) if item in each.pool}

    def coefficients_for(self, scale: Scale) -> tuple[str, ...]:
        return keys_for(scale, self.cards)

    @property
    def is_sound(self) -> bool:
        return 0 <= self.active < len(self.scales) and all(history.is_sound for history in self.scales)

    @property
    def is_revised(self) -> bool:
        return any(len(history.steps) > 1 for history in self.scales)

    @property
    def confirmation(self) -> Look | None:
        """The latest look, if it is of the very revision on the screen."""
        history = self.history
        wanted = (history.scale, history.baseline, self.holdout, self.people.in_force)
        for look in reversed(self.looks):
            if (look.scale, look.baseline, look.holdout, look.exclusions) == wanted:
                return look
        return None

    def title(self, data_title: str) -> str:
        """The data's title, with the scale's name unless the scale is the whole file."""
        return data_title if self.history.name == WHOLE_FILE else f"{data_title}: {self.history.name}"

    def parts(self, data: Responses) -> tuple[Responses, Responses | None]:
        """The people to explore on, and those held out; both without the excluded."""
        kept = self.people.kept(data, self.keys.reverse)
        Sampling.of(kept, self.options.cluster, self.options.people_weights)  # refuses what these people cannot serve
        held = self.holdout
        return set_aside(kept, held.share, held.seed, cluster=held.cluster) if held else (kept, None)

    @property
    def choice_of_people(self) -> tuple[Any, ...]:
        """All that `parts` depends on."""
        keys = self.keys.reverse if "straight" in self.people.careless else ()
        return self.holdout, self.people.in_force, keys

    def replacing(self, name: str, history: History) -> "Work":
        return replace(self, scales=tuple(history if each.name == name else each for each in self.scales))

    def with_history(self, history: History) -> "Work":
        """Revise the scale shown. An item is keyed once, so a key that this changes is changed in every scale."""
        before = self.history
        changed = differently_keyed(history.scale, before.scale)
        action = history.steps[history.position].action if len(history.steps) > len(before.steps) else ""
        action = f"{action or 'Keys as'} in {history.name}"
        scales = (history if each is before else each.following(history.scale, changed, action) for each in self.scales)
        return replace(self, scales=tuple(scales))

    def keyed(self, reverse: Mapping[str, bool], action: str) -> "Work":
        """Set whether each of these items is reversed, in every scale."""
        keys = replace(self.keys, reverse=tuple(item for item, on in reverse.items() if on))
        return replace(self, scales=tuple(each.following(keys, reverse, action) for each in self.scales))

    def with_options(self, data: Responses, **changes: Any) -> "Work":
        """Checked against the data. A column that says how people were sampled stops being an item."""
        options = resolve_options(self.people.kept(data, self.keys.reverse), self.options.to_dict() | changes)
        scales = tuple(
            each.on(pool) if len(pool) < len(each.pool) else each
            for each in self.scales
            if (pool := tuple(item for item in each.pool if item not in options.design_columns))
        )
        holdout = self.holdout
        if holdout and options.cluster and holdout.cluster != options.cluster:  # other people are drawn
            holdout = replace(holdout, cluster=options.cluster, late=holdout.late or self.is_revised)
        return replace(self, options=options, scales=scales, active=min(self.active, len(scales) - 1), holdout=holdout)

    def adding(self, history: History) -> "Work":
        """Add a scale, under a name that no other has, and turn to it."""
        name, taken, copy = history.name, {each.name for each in self.scales}, 1
        while name in taken:
            copy += 1
            name = f"{history.name} ({copy})"
        return replace(self, scales=(*self.scales, replace(history, name=name)), active=len(self.scales))

    def looking(self) -> "Work":
        """Count a look at the held-out people. Seeing the same result again is not another one."""
        if self.holdout is None or self.confirmation:
            return self
        look = Look(self.history.name, self.history.scale, self.history.baseline, self.holdout, self.people.in_force)
        return replace(self, looks=(*self.looks, look))

    def carried_to(self, data: Responses, before: Responses) -> "Work":
        """This work on a new reading of the same file. A scale that has lost all its columns is left behind."""
        fresh, untouched = Work.start(data), Work.start(before).scales
        people = self.people.carried_to(data, same_rows=data.index.equals(before.index))
        moved = replace(self, scales=(), people=people)
        options = self._options_for(people.kept(data))
        for history in self.scales:
            pool: Iterable[str] = (
                data.items if set(history.pool) == set(before.items) else set(history.pool) & set(data.columns)
            )
            if history.is_total:
                pool = set(history.pool) & set(data.columns)
            pool = set(pool) - options.design_columns
            if pool & set(history.pool) and (history not in untouched or history is self.history):
                moved = moved.adding(history.on(data.in_file_order(pool)).unmarked(data))
        for history in fresh.scales:
            pool = tuple(item for item in history.pool if item not in options.design_columns)
            if pool and pool not in [each.pool for each in moved.scales]:
                moved = moved.adding(History.start(history.name, pool, moved.keys))
        places = {history.name: place for place, history in enumerate(self.scales)}
        scales = tuple(sorted(moved.scales, key=lambda history: places.get(history.name, len(places))))
        names = [history.name for history in scales]
        holdout = self.holdout
        if holdout and data.fingerprint != before.fingerprint:
            # With other rows, the same seed picks other people, some of whom have been seen.
            late = holdout.late or (data.n != before.n and self.is_revised)
            cluster = holdout.cluster if holdout.cluster in (*data.identifiers, *data.groups, *data.columns) else ""
            holdout = replace(holdout, late=late, reading=holdout.reading + 1, cluster=cluster)
        return replace(
            moved,
            scales=scales,
            active=names.index(self.history.name) if self.history.name in names else 0,
            options=options,
            group=self.group if self.group in (*data.groups, *data.columns) else None,
            holdout=holdout,
        )

    def _options_for(self, data: Responses) -> Options:
        """Ours, less what these data cannot serve."""
        order = tuple(item for item in self.options.proctor_order if item in data.columns)
        options = replace(self.options, proctor_order=order, cluster="", people_weights="")
        for name in ("cluster", "people_weights"):
            with suppress(InputError):
                options = resolve_options(data, options.to_dict() | {name: getattr(self.options, name)})
        return options
