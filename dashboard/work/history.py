"""One scale and every version that it has had."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, replace

from core import Responses
from core.common.settings import setting
from core.data.scale import Named, Scale
from dashboard.work.extras import PassMark

NO_KEYS = Scale(items=())


def keyed_like(scale: Scale, keys: Scale, items: Iterable[str], pool: tuple[str, ...]) -> Scale:
    """`scale`, with these items reversed and marked as they are in `keys`."""
    items = set(items)
    reverse = tuple(item for item in pool if item in (keys if item in items else scale).reverse)
    theirs = dict(keys.answers)
    ours = dict(scale.answers)
    answers = tuple((item, right) for item in pool if (right := (theirs if item in items else ours).get(item)))
    return replace(scale, reverse=reverse, answers=answers)


def differently_keyed(first: Scale, second: Scale) -> set[str]:
    return set(first.reverse) ^ set(second.reverse) | {item for item, _ in set(first.answers) ^ set(second.answers)}


@dataclass(frozen=True)
class Step:
    scale: Scale
    action: str
    parent: int | None = None
    name: str = ""
    reason: str = ""  # why the user took this step, for the report


@dataclass(frozen=True, kw_only=True)
class History:
    """Steps are only ever added, so going back and revising again loses none of them."""

    name: str
    pool: tuple[str, ...]
    steps: tuple[Step, ...]
    position: int = 0
    pinned: int = 0
    locked_in: tuple[str, ...] = setting((), "items that every short form keeps", key="lock_in", example="A,B")
    locked_out: tuple[str, ...] = setting((), "items that no short form uses", key="lock_out", example="A,B")
    own_half: tuple[str, ...] | None = setting(None, "one half of a split of your own", key="half", example="A,B")
    planned: bool = setting(False, "the revision was decided before the data were seen")
    pass_mark: PassMark | None = setting(None, "the lowest score that passes", key="cut", flag=False)
    own_items: bool = setting(False, "a total that does not follow its subscales, as older work may hold", flag=False)

    @classmethod
    def start(cls, name: str, pool: tuple[str, ...], keys: Scale = NO_KEYS, off: Container[str] = ()) -> "History":
        scale = Scale(items=tuple(item for item in pool if item not in off))
        return cls(name=name, pool=pool, steps=(Step(keyed_like(scale, keys, pool, pool), "All items"),))

    @property
    def is_total(self) -> bool:
        return bool(self.scale.subscales)

    @property
    def is_revised(self) -> bool:
        """Whether any step has other items than the first. Putting a key right is no revision."""
        return any(step.scale.items != self.steps[0].scale.items for step in self.steps)

    @property
    def is_changed(self) -> bool:
        """Whether it has other items now than at first."""
        return self.scale.items != self.steps[0].scale.items

    def with_only(self, items: Iterable[str]) -> Scale:
        """The scale with just those of our items switched on that are among these."""
        wanted = set(items)
        return self.scale.with_items(item for item in self.pool if item in wanted)

    def counting(self, items: Iterable[str]) -> "History":
        """Switch these on. One that was off from the start was not counted by mistake, so it is on in every step."""
        items = set(items)
        never = items.intersection(self.pool).difference(*(step.scale.items for step in self.steps))
        steps = []
        for step in self.steps:
            counted = (item for item in self.pool if item in never or item in step.scale.items)
            steps.append(replace(step, scale=step.scale.with_items(counted)))
        history = replace(self, steps=tuple(steps)) if never else self
        return history.revised(history.with_only(items.union(history.scale.items)), "Count as items")

    def with_subscales(self, subscales: Named) -> "History":
        return replace(
            self, steps=tuple(replace(each, scale=replace(each.scale, subscales=subscales)) for each in self.steps)
        )

    @property
    def scale(self) -> Scale:
        return self.steps[self.position].scale

    @property
    def baseline(self) -> Scale:
        return self.baseline_for(self.scale)

    def baseline_for(self, scale: Scale) -> Scale:
        """The pinned items, scored as `scale` is: putting a key right is a correction, not a gain."""
        return scale.with_items(self.steps[self.pinned].scale.items)

    @property
    def baseline_note(self) -> str:
        if self.baseline == self.steps[self.pinned].scale:
            return ""
        return (
            f"Changes are measured from the items of step {self.pinned + 1} under the current keys, weights and model, "
            "so not from the figures in its row."
        )

    @property
    def is_sound(self) -> bool:
        """Whether it refers only to its own steps and items."""
        places = [self.position, self.pinned, *(step.parent or 0 for step in self.steps)]
        named = {*self.locked_in, *self.locked_out, *(self.own_half or ())}.union(
            *(step.scale.named for step in self.steps)
        )
        return all(0 <= place < len(self.steps) for place in places) and named <= set(self.pool)

    def title(self, index: int) -> str:
        return f"{index + 1}. {self.steps[index].name or self.steps[index].action}"

    def revised(self, scale: Scale, action: str) -> "History":
        if scale == self.scale:
            return self
        return replace(self, steps=(*self.steps, Step(scale, action, self.position)), position=len(self.steps))

    def switched(self, item: str, on: bool, label: str) -> "History":
        items = (each for each in self.pool if (on if each == item else each in self.scale.items))
        return self.revised(self.scale.with_items(items), f"{'Add' if on else 'Drop'} {label}")

    def keyed(self, items: tuple[str, ...], reverse: bool, label: str) -> "History":
        keys = tuple(each for each in self.pool if (reverse if each in items else each in self.scale.reverse))
        return self.revised(replace(self.scale, reverse=keys), f"{'Reverse' if reverse else 'Unreverse'} {label}")

    def marked(self, item: str, right: tuple[str, ...] | None, action: str) -> "History":
        """Change a question's key; None goes back to the file's."""
        keys = Scale(items=(), reverse=self.scale.reverse, answers=((item, right),) if right else ())
        return self.revised(keyed_like(self.scale, keys, [item], self.pool), action)

    def following(self, keys: Scale, items: Iterable[str], action: str) -> "History":
        """Take over keys that were changed elsewhere."""
        return self.becoming(keyed_like(self.scale, keys, items, self.pool), action)

    def becoming(self, wanted: Scale, action: str) -> "History":
        """Take over a change that was made elsewhere. If that undoes or redoes our last step, do just that."""
        if wanted == self.scale:
            return self
        near = [index for index in (self.undo_target, self.redo_target) if index is not None]
        same = [index for index in near if self.steps[index].scale == wanted]
        return self.at(same[0]) if same else self.revised(wanted, action)

    @property
    def undo_target(self) -> int | None:
        return self.steps[self.position].parent

    @property
    def redo_target(self) -> int | None:
        return max((index for index, step in enumerate(self.steps) if step.parent == self.position), default=None)

    def at(self, index: int | None) -> "History":
        return self if index is None or not 0 <= index < len(self.steps) else replace(self, position=index)

    def pinning(self, index: int) -> "History":
        return replace(self, pinned=index) if 0 <= index < len(self.steps) else self

    def naming(self, index: int, name: str) -> "History":
        steps = (replace(step, name=name.strip()) if place == index else step for place, step in enumerate(self.steps))
        return replace(self, steps=tuple(steps))

    def explaining(self, index: int, reason: str) -> "History":
        steps = list(self.steps)
        if 0 <= index < len(steps):
            steps[index] = replace(steps[index], reason=reason.strip())
        return replace(self, steps=tuple(steps))

    def on(self, pool: tuple[str, ...], keys: Scale = NO_KEYS) -> "History":
        """The same steps on another pool: items that have left it vanish from each, and new ones are on in each,
        with their `keys`."""

        def moved(scale: Scale) -> Scale:
            items = tuple(item for item in pool if item in scale.items or item not in self.pool)
            pairs = tuple(pair for pair in scale.correlate if set(pair) <= set(pool))
            parcels = tuple(map(kept, scale.parcels))
            weights = (
                scale.weights
                if isinstance(scale.weights, str)
                else tuple(each for each in scale.weights if each[0] in pool)
            )
            subscales = tuple((name, kept(members)) for name, members in scale.subscales if kept(members))
            scale = replace(scale, items=items, weights=weights, correlate=pairs, parcels=parcels, subscales=subscales)
            return keyed_like(scale, keys, set(pool) - set(self.pool), pool)

        def kept(items: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(item for item in items if item in pool)

        steps = tuple(replace(step, scale=moved(step.scale)) for step in self.steps)
        return replace(
            self,
            pool=pool,
            steps=steps,
            locked_in=kept(self.locked_in),
            locked_out=kept(self.locked_out),
            own_half=self.own_half and kept(self.own_half),
        )

    def unmarked(self, data: Responses) -> "History":
        """Less the changed keys of questions that these data no longer hold as options."""

        def marked(scale: Scale) -> Scale:
            return replace(scale, answers=tuple(each for each in scale.answers if each[0] in data.options))

        return replace(self, steps=tuple(replace(step, scale=marked(step.scale)) for step in self.steps))

    @property
    def kept_half(self) -> tuple[str, ...] | None:
        """The items of `own_half` that are switched on."""
        return None if self.own_half is None else tuple(item for item in self.scale.items if item in self.own_half)

    def locking(self, item: str, lock: str) -> "History":
        """`lock` is "in", "out" or anything else for neither."""

        def among(items: tuple[str, ...], wanted: str) -> tuple[str, ...]:
            return tuple(each for each in self.pool if (lock == wanted if each == item else each in items))

        return replace(self, locked_in=among(self.locked_in, "in"), locked_out=among(self.locked_out, "out"))
