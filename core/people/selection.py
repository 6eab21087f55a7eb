"""Some of the people who were read, with the record of how they were chosen."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from core.common import checks
from core.common.checks import Names
from core.common.errors import InputError
from core.common.lazy import lazy
from core.data.responses import Responses
from core.data.scoring import score_range
from core.people import careless as flagging
from core.people.rules import Rule, parse, values_of
from core.reading import read

FEWEST_LEFT = 2


class Exclusion(NamedTuple):
    rule: Rule | str  # or a kind of careless answering
    fits: np.ndarray  # for each row read

    @property
    def is_careless(self) -> bool:
        return isinstance(self.rule, str)


@dataclass(frozen=True, eq=False)
class Flow:
    """What became of each row that was read. Exclusions and the hold-out are both of all rows, so neither moves the
    other."""

    read: Responses
    exclusions: tuple[Exclusion, ...] = ()
    held_out: np.ndarray | None = None  # whether each row was drawn for the hold-out

    @lazy
    def reasons(self) -> np.ndarray:
        """For each row, the place of the first exclusion that fits it; −1 if none does."""
        reasons = np.full(self.read.n, -1)
        for place, exclusion in enumerate(self.exclusions):
            reasons[exclusion.fits & (reasons < 0)] = place
        return reasons

    @property
    def kept(self) -> np.ndarray:
        return self.reasons < 0

    @property
    def counts(self) -> list[int]:
        """The people whom each exclusion is the first to fit."""
        return np.bincount(self.reasons + 1, minlength=len(self.exclusions) + 1)[1:].tolist()

    @property
    def set_aside(self) -> np.ndarray:
        return self.kept & (False if self.held_out is None else self.held_out)

    def people(self, among: np.ndarray) -> "Selected":
        """Those of these rows that no exclusion fits."""
        rows = np.flatnonzero(among & self.kept)
        taken = self.read.take(rows)
        values = {each.name: getattr(taken, each.name) for each in fields(Responses) if each.init}
        # Reversal mirrors a score in its range, which must not shrink with the people.
        values["ranges"] = {column: score_range(self.read, column) for column in self.read.columns}
        return Selected(**values, flow=self, among=among, rows_read=rows)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Selected(Responses):
    """What `exclude` and `set_aside` give. They remember their `flow`, so that any report on them can tell it."""

    flow: Flow
    among: np.ndarray  # whether each row read would be here if nobody were excluded
    rows_read: np.ndarray  # each person's place among the rows read

    def take(self, rows: np.ndarray) -> Responses:
        """The flow says nothing of a further choice, so this is a fresh start."""
        return self.flow.read.take(self.rows_read[rows])

    def redone(self, change: Callable[[Responses], Responses]) -> Responses:
        changed = change(self.flow.read)
        return self if changed is self.flow.read else replace(self.flow, read=changed).people(self.among)


class Origin(NamedTuple):
    flow: Flow
    among: np.ndarray
    rows_read: np.ndarray


def origin_of(data: Responses) -> Origin:
    """Where these people stand among all who were read, whether or not any were excluded."""
    if isinstance(data, Selected):
        return Origin(data.flow, data.among, data.rows_read)
    return Origin(Flow(data), np.ones(data.n, dtype=bool), np.arange(data.n))


def exclude(data: Responses, rules: Names = (), *, careless: Names = (), reverse: Names = ()) -> Responses:
    """The people whom no rule fits. Analyse them as any data; `core.flow_of_people` then tells who was left out.

    Parameters
    ----------
    data : `Responses`, or anything that `core.read` takes
    rules : each a column, one of = != < <= > >=, and a value: a number, a word, a date such as 2025-03-31, or
        "(empty)". An empty cell fits != only. "(answered)<80%" and "(row)=17" need no column
    careless : "straight", "random" or both: also exclude those whom `core.careless_flags` flags
    reverse : the reversed items, by which straight lines are told from honest answers

    Examples
    --------
    >>> import core
    >>> core.exclude(core.example("bfi"), ["age<18", "(answered)<90%"]).n
    2539
    """
    data = read(data)
    flow, among, _ = origin_of(data)
    found = [*flow.exclusions, *exclusions_of(flow.read, rules, careless, reverse)]
    if len(found) == len(flow.exclusions):
        return data
    flow = replace(flow, exclusions=tuple({each.rule: each for each in found}.values()))
    _need_survivors(flow, among)
    return flow.people(among)


def exclusions_of(data: Responses, rules: Names, careless: Names = (), reverse: Names = ()) -> Iterable[Exclusion]:
    for text in checks.names("rules", rules):
        rule = parse(text, data)
        yield Exclusion(rule, rule.fits(data))
    keys = [data.resolve(name) for name in checks.names("reverse", reverse)]
    wanted = [
        checks.one_of("A kind of careless answering", kind, flagging.KINDS)
        for kind in checks.names("careless", careless)
    ]
    if wanted and data.scores is None:
        raise InputError("Excluding people needs raw data, and this is a matrix. Load the item scores.")
    for kind in flagging.KINDS:
        if kind in wanted:
            yield Exclusion(kind, flagging.flags(data, kind, keys).rows)


def _need_survivors(flow: Flow, among: np.ndarray) -> None:
    scores = np.asarray(flow.read.scores)[:, flow.read.positions(flow.read.items)]
    left = among & ~np.isnan(scores).all(axis=1)
    for rule, fits in flow.exclusions:
        before = int(left.sum())
        left = left & ~fits
        if left.sum() < FEWEST_LEFT:
            values = values_of(flow.read, rule.column) if isinstance(rule, Rule) else ""
            raise InputError(
                f"The rule “{rule}” would leave {'one' if left.any() else 'none'} of {before:,} people with answers. "
                f"A rule says whom to exclude: check its direction, and the column's values{values}."
            )
