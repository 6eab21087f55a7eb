"""All that the user has decided about one data set."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from core import Analysis, Codebook, InputError, Responses, set_aside
from core.coefficients import COEFFICIENTS, HEADLINE, keys_for
from core.common import checks
from core.common.limits import MAX_ITEMS
from core.common.settings import check_settings, setting
from core.data.codebook import NO_CODEBOOK
from core.data.sampling import Sampling
from core.data.scale import MOST_FACTORS, Options, Scale
from core.reading.codebook.applying import applied
from core.results.api import resolve_options
from core.shortening.forms import CRITERIA
from dashboard.work import totals
from dashboard.work.extras import Known, Scoring, Thresholds, WriteUp
from dashboard.work.history import History, Step, differently_keyed, keyed_like
from dashboard.work.people import People
from dashboard.work.retest import Retest
from dashboard.work.second_sample import SecondSample

WHOLE_FILE = "All items"
# A survey with more items than this is not one scale, so it opens on its first fair-sized block of like items.
MOST_ITEMS_AT_FIRST = 100
FAIR_SIZE = 5
_WITH_A_CARD = [key for key, each in COEFFICIENTS.items() if each.headline]
FOUND = "Found by factor analysis"  # the step which records that the data chose a scale's items


@dataclass(frozen=True)
class Holdout:
    share: float
    seed: int
    late: bool = False  # these people had already been seen when they were set aside
    reading: int = 0  # goes up when the file is read anew, after which a test on them is another look
    cluster: str = ""  # the column whose clusters were kept whole

    def __post_init__(self) -> None:
        checks.share("The share to set aside", self.share, 0.3)
        checks.whole("The seed", self.seed, 0, 2**32 - 1)


@dataclass(frozen=True)
class Look:
    """One test on the held-out people."""

    scale_name: str
    scale: Scale
    baseline: Scale
    holdout: Holdout
    exclusions: tuple[str, ...] = ()  # with other rules, other people are tested
    model: Scale | None = None  # all the scales that were tested together; `scale` alone if None


@dataclass(frozen=True, kw_only=True)
class Work:
    scales: tuple[History, ...]
    active: int = 0
    codebook: Codebook = setting(
        NO_CODEBOOK, "what the user has said of the columns, but for scales and keys", flag=False
    )
    options: Options = field(default_factory=Options)
    level: float = setting(
        0.95, "the confidence level", label="Confidence", low=0, high=1, between=True, example="0.95"
    )
    people: People = field(default_factory=People)
    holdout: Holdout | None = setting(None, "the people who are set aside", flag=False)
    looks: tuple[Look, ...] = setting((), "the tests that were made on them", flag=False)
    second_sample: SecondSample = field(default_factory=SecondSample)
    group: str | None = setting(None, "each coefficient by this column's values", label="Group by", example="COLUMN")
    against: tuple[str, ...] = setting(
        (), "an outside measure to correlate the scale with: a column, or a scale", example="COLUMN", repeatable=True
    )
    retest: Retest = field(default_factory=Retest)
    short_form_coefficient: str = setting("full", "what short forms are chosen by", label="Best by", flag=False)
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
        checks.one_of("What short forms are chosen by", self.short_form_coefficient, CRITERIA)
        for key in self.cards or ("",):
            checks.one_of("A card", key, _WITH_A_CARD)

    @classmethod
    def start(cls, data: Responses) -> "Work":
        """The scales that the data come with, after all their items as one. Unsure columns stand there switched off."""
        keys = Scale(items=(), reverse=data.given.reverse)
        scales = [History.start(name, items, keys) for name, items in data.scales.items()]
        if not scales or (len(scales) > 1 and len(data.items) <= MAX_ITEMS and WHOLE_FILE not in data.scales):
            unsure = set(data.maybe_items[: max(MAX_ITEMS - len(data.items), 0)]).difference(data.items)
            scales.insert(0, History.start(WHOLE_FILE, data.in_file_order(unsure.union(data.items)), keys, unsure))
        is_survey = len(scales) > 1 and len(data.items) > MOST_ITEMS_AT_FIRST
        likely = (place for place, each in enumerate(scales) if is_survey and _is_fair_sized_block(each, data))
        return cls(scales=tuple(scales), active=next(likely, 0), write_up=WriteUp(all_scales=True))

    @classmethod
    def of(cls, analysis: Analysis, name: str = WHOLE_FILE) -> "Work":
        """The work that has this analysis on the screen."""
        before = (analysis.baseline or analysis).scale
        pool = analysis.data.in_file_order(before.items + analysis.items)
        steps = (Step(before, "All items"),)
        history = History(name=name, pool=pool, steps=steps, own_items=bool(before.subscales))
        history = history.revised(analysis.scale, "The revision").on(pool)
        work = cls(scales=(history,), options=analysis.options, level=analysis.level)
        return work.showing(analysis.headline)

    def showing(self, keys: Iterable[str]) -> "Work":
        """With a card for those of these coefficients that can have one. A total brings its own anyway."""
        cards = tuple(key for key in _WITH_A_CARD if key in keys and key not in keys_for(self.history.scale, ()))
        return replace(self, cards=cards or self.cards[:1])

    @property
    def history(self) -> History:
        return self.scales[self.active]

    def named(self, name: str) -> History:
        found = [history for history in self.scales if history.name == name]
        if not found:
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
    def scales_proper(self) -> tuple[History, ...]:
        """The parts of the questionnaire or, if it has none, the one scale that it is."""
        return self.parts_of_questionnaire or self.scales[:1]

    @property
    def offered(self) -> tuple[History, ...]:
        """The scales that the user can turn to. Beside one real scale, all the items are not another."""
        return self.scales if self.has_several_scales else tuple(each for each in self.scales if each in self.listed)

    @property
    def listed(self) -> tuple[History, ...]:
        """The rows of the table of scales. The items of a questionnaire are not a scale, unless revised as one."""
        parts = len(self.parts_of_questionnaire)

        def is_listed(history: History) -> bool:
            if history.name != WHOLE_FILE or not parts or history.is_changed:
                return True
            return parts == 1 and history is self.history  # as older work may be

        shown = filter(is_listed, self.scales)
        return tuple(sorted(shown, key=lambda each: each.is_total or (parts > 1 and each.name == WHOLE_FILE)))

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
        """Whether items were chosen on these data. Putting a key right is a correction."""
        return any(history.is_revised or FOUND in [step.action for step in history.steps] for history in self.scales)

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

    def described(self, data: Responses) -> Responses:
        """The data as they were read, under our codebook."""
        return applied(data, self.codebook)

    def parts(self, data: Responses) -> tuple[Responses, Responses | None]:
        """The people to explore on, and those held out; both without the excluded."""
        kept = self.people.kept(self.described(data), self.keys.reverse)
        kept = self.retest.joined(kept)
        Sampling.of(kept, self.options.cluster, self.options.people_weights)  # refuses what these people cannot serve
        held = self.holdout
        return set_aside(kept, held.share, held.seed, cluster=held.cluster) if held else (kept, None)

    @property
    def choice_of_people(self) -> tuple[Any, ...]:
        """All that `parts` depends on."""
        keys = self.keys.reverse if "straight" in self.people.careless else ()
        return self.codebook, self.holdout, self.people.in_force, keys, self.retest

    def replacing(self, name: str, history: History) -> "Work":
        return replace(self, scales=tuple(history if each.name == name else each for each in self.scales))

    def with_history(self, history: History) -> "Work":
        """Revise the scale shown. A key changes in every scale, and a total and its subscales keep the same items."""
        before = self.history
        rekeyed = differently_keyed(history.scale, before.scale)
        switched = set(history.scale.items) ^ set(before.scale.items)
        action = history.steps[history.position].action if len(history.steps) > len(before.steps) else ""
        action = f"{action or 'As'} in {history.name}"
        linked = self._linked_to(before, switched)

        def followed(other: History) -> History:
            if other is before:
                return history
            if other.name not in linked and rekeyed.isdisjoint(other.pool):
                return other
            wanted = keyed_like(other.scale, history.scale, rekeyed, other.pool)
            if other.name in linked:
                wanted = wanted.with_items(other.with_only(linked[other.name] ^ set(other.scale.items)).items)
            return other.becoming(wanted, action)

        return replace(self, scales=tuple(map(followed, self.scales)))

    def _linked_to(self, source: History, switched: set[str]) -> dict[str, set[str]]:
        """The items to switch in each subscale and total, by name, when these are switched in `source`."""
        parts = totals.subscales_of(source, self.scales) if totals.follows(source) else [source]
        linked = {part.name: switched.intersection(part.pool) for part in parts}
        for total in filter(totals.follows, self.scales):
            names = [name for name, _ in total.scale.subscales]
            linked[total.name] = {item for part in parts if part.name in names for item in linked[part.name]}
        return {name: items for name, items in linked.items() if items}

    def keyed(self, reverse: Mapping[str, bool], action: str) -> "Work":
        """Set whether each of these items is reversed, in every scale."""
        keys = replace(self.keys, reverse=tuple(item for item, on in reverse.items() if on))
        return self._following(keys, set(reverse), action)

    def marked(self, answers: Mapping[str, tuple[str, ...] | None], action: str) -> "Work":
        """Set the right options of these questions, in every scale. None goes back to the file's."""
        keys = replace(self.keys, answers=tuple((item, right) for item, right in answers.items() if right))
        return self._following(keys, set(answers), action)

    def _following(self, keys: Scale, items: set[str], action: str) -> "Work":
        scales = (each.following(keys, items.intersection(each.pool), action) for each in self.scales)
        return replace(self, scales=tuple(scales))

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
        name = history.name
        taken = {each.name for each in self.scales}
        copy = 1
        while name in taken:
            copy += 1
            name = f"{history.name} ({copy})"
        return replace(self, scales=(*self.scales, replace(history, name=name)), active=len(self.scales))


def _is_fair_sized_block(history: History, data: Responses) -> bool:
    return len(history.pool) >= FAIR_SIZE and len(set(map(data.ranges.get, history.pool))) == 1
