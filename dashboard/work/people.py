"""The user's rules on whom to exclude."""

from dataclasses import dataclass, replace

import core
from core.common import checks
from core.common.settings import check_settings, setting
from core.people.careless import KINDS
from core.people.identity import is_personal
from core.people.rules import ROW, parse
from core.people.selection import exclude


@dataclass(frozen=True, kw_only=True)
class People:
    rules: tuple[str, ...] = setting(
        (),
        "leave out people by a column, one of = != < <= > >=, and a value; or by '(answered)<0.8' or '(row)=17'",
        key="exclude",
        example="'seconds<120'",
        repeatable=True,
    )
    careless: tuple[str, ...] = setting(
        (),
        "leave out people who gave one answer throughout, or whose answers look random",
        key="exclude_careless",
        example="straight,random",
    )
    unticked: tuple[str, ...] = setting(
        (), "the rules that stay in the list, but exclude nobody", key="exclude_unticked", repeatable=True, flag=False
    )

    def __post_init__(self) -> None:
        check_settings(self)
        for kind in self.careless:
            checks.one_of("A kind of careless answering", kind, KINDS)

    @property
    def ticked(self) -> tuple[str, ...]:
        return tuple(rule for rule in self.rules if rule not in self.unticked)

    @property
    def in_force(self) -> tuple[str, ...]:
        return (*self.ticked, *self.careless)

    def kept(self, data: core.Responses, reverse: tuple[str, ...] = ()) -> core.Responses:
        """The very `data` if no rule is in force."""
        return exclude(data, self.ticked, careless=self.careless, reverse=reverse)

    def code(self, reverse: tuple[str, ...]) -> list[str]:
        """`kept`, as lines of a script."""
        arguments = ["data", repr(list(self.ticked))]
        if self.careless:
            arguments.append(f"careless={list(self.careless)!r}")
        if "straight" in self.careless:
            arguments.append(f"reverse={list(reverse)!r}")
        return [f"data = core.exclude({', '.join(arguments)})"] if self.in_force else []

    def names_somebody(self, data: core.Responses) -> bool:
        """Whether a rule in force holds a name or an address."""
        rules = [parse(rule, data) for rule in self.ticked]
        return any(rule.column in data.headers and is_personal(data, rule.column) for rule in rules)

    def checked(self, data: core.Responses) -> "People":
        """Each rule once, with its column's full name. One that is unticked may be for other data."""
        rules = (rule if rule in self.unticked else str(parse(rule, data)) for rule in self.rules)
        careless = tuple(kind for kind in KINDS if kind in self.careless)
        people = replace(self, rules=tuple(dict.fromkeys(rules)), careless=careless)
        people.kept(data)
        return people

    def switched(self, rule: str, on: bool) -> "People":
        """Tick or untick a rule, or a kind of careless answering. A new rule joins the list."""
        if rule in KINDS:
            return replace(self, careless=_switched(self.careless, rule, on))
        return replace(self, rules=_switched(self.rules, rule, True), unticked=_switched(self.unticked, rule, not on))

    def without(self, rule: str) -> "People":
        return replace(self, rules=_switched(self.rules, rule, False), unticked=_switched(self.unticked, rule, False))

    def replacing(self, old: str, new: str) -> "People":
        """In its place, and ticked: the user who changes a rule wants to see what it does."""
        rules = tuple(new if rule == old else rule for rule in _switched(self.rules, old, True))
        return replace(self, rules=rules, unticked=_switched(self.unticked, old, False)).switched(new, True)

    def carried_to(self, data: core.Responses, same_rows: bool) -> "People":
        """For a new reading of the file. A rule that no longer applies stays in the list, unticked."""
        people = replace(self, unticked=self.rules, careless=())
        for rule in self.in_force:
            if same_rows or not rule.startswith(ROW):
                people = people._with_if_possible(rule, data)
        return people

    def for_another_study(self, data: core.Responses) -> "People":
        """The same ID is somebody else there, so the rules that single people out stay behind."""
        people = self
        for rule in self.rules:
            try:
                if parse(rule, data).singles_out(data):
                    people = people.without(rule)
            except core.InputError:
                continue
        return people.carried_to(data, same_rows=False)

    def _with_if_possible(self, rule: str, data: core.Responses) -> "People":
        try:
            return self.switched(rule, True).checked(data)
        except core.InputError:
            return self


def _switched(members: tuple[str, ...], member: str, on: bool) -> tuple[str, ...]:
    if on:
        return members if member in members else (*members, member)
    return tuple(each for each in members if each != member)
