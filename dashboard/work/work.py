"""All that the user has decided about one data set."""

from dataclasses import dataclass, field, replace

from core import InputError, Responses, set_aside
from core.scale import Options, Scale
from dashboard.work.history import History

WHOLE_FILE = "All items"
# A survey with more items than this is not one scale, so it opens on its first block.
MOST_ITEMS_AT_FIRST = 100


@dataclass(frozen=True)
class Holdout:
    share: float
    seed: int
    late: bool  # these people had already been seen when they were set aside


@dataclass(frozen=True)
class Look:
    """One test on the held-out people."""

    scale_name: str
    scale: Scale
    baseline: Scale
    holdout: Holdout


@dataclass(frozen=True, kw_only=True)
class Work:
    scales: tuple[History, ...]
    active: int = 0
    options: Options = field(default_factory=Options)
    level: float = 0.95
    holdout: Holdout | None = None
    looks: tuple[Look, ...] = ()
    group: str | None = None
    short_form_coefficient: str = "alpha"
    short_form_target: float = 0.8

    @classmethod
    def start(cls, data: Responses) -> "Work":
        """The detected items as one scale, and each block of them as another."""
        work = cls(scales=(History.start(WHOLE_FILE, data.in_file_order(data.items)),))
        for name, items in data.blocks.items():
            if set(items) != set(data.items):
                work = work.adding(History.start(name, data.in_file_order(items)))
        return replace(work, active=int(len(data.items) > MOST_ITEMS_AT_FIRST and len(work.scales) > 1))

    @property
    def history(self) -> History:
        return self.scales[self.active]

    @property
    def is_revised(self) -> bool:
        return any(len(history.steps) > 1 for history in self.scales)

    @property
    def confirmation(self) -> Look | None:
        """The latest look, if it is of the very revision on the screen."""
        history = self.history
        wanted = (history.scale, history.baseline, self.holdout)
        return next((look for look in self.looks[::-1] if (look.scale, look.baseline, look.holdout) == wanted), None)

    def parts(self, data: Responses) -> tuple[Responses, Responses | None]:
        """The people to explore on, and those held out."""
        return set_aside(data, self.holdout.share, self.holdout.seed) if self.holdout else (data, None)

    def with_history(self, history: History) -> "Work":
        return replace(self, scales=(*self.scales[: self.active], history, *self.scales[self.active + 1 :]))

    def adding(self, history: History) -> "Work":
        """Add a scale, under a name that no other has, and turn to it."""
        name, taken, copy = history.name, {each.name for each in self.scales}, 1
        while name in taken:
            copy += 1
            name = f"{history.name} ({copy})"
        return replace(self, scales=(*self.scales, replace(history, name=name)), active=len(self.scales))

    def without_active(self) -> "Work":
        if len(self.scales) == 1:
            raise InputError("This is the only scale. Add another before you remove it.")
        return replace(self, scales=self.scales[: self.active] + self.scales[self.active + 1 :], active=0)

    def looking(self) -> "Work":
        """Count a look at the held-out people. Seeing the same result again is not another one."""
        if self.holdout is None or self.confirmation:
            return self
        look = Look(self.history.name, self.history.scale, self.history.baseline, self.holdout)
        return replace(self, looks=(*self.looks, look))

    def carried_to(self, data: Responses, before: Responses) -> "Work":
        """This work on a new reading of the same file. A scale that has lost one of its columns is left behind."""
        fitting = [history for history in self.scales if set(history.pool) <= set(data.columns)]
        order = tuple(item for item in self.options.proctor_order if item in data.columns)
        moved = replace(self, options=replace(self.options, proctor_order=order))
        moved = replace(moved, group=self.group if self.group in data.groups else None)
        if self.holdout and data.n != before.n and self.is_revised:  # the same seed now picks other people
            moved = replace(moved, holdout=replace(self.holdout, late=True))
        if data.items == before.items and len(fitting) == len(self.scales):
            return moved
        fresh, untouched = Work.start(data), Work.start(before).scales
        moved = replace(moved, scales=fresh.scales)
        for history in fitting:
            moved = moved if history in untouched else moved.adding(history)
        return replace(moved, active=fresh.active)
