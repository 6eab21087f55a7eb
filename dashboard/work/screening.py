"""What the list of rules shows: each rule's people and its effect on α, and the answers of those who are flagged."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import core
from core.people.careless import KINDS, flags, rated_items
from core.people.identity import is_personal
from core.people.offers import offers
from core.people.rules import ROW, Rule, parse, row_numbers
from core.people.selection import Flow, origin_of
from core.results.people import estimates_without
from core.runtime.progress import steps
from dashboard.work.people import People

MOST_ANSWERS_SHOWN = 3000  # of the flagged people of each kind; more would slow each tick


class Line(NamedTuple):
    key: str  # as `People` has it
    rule: Rule | None = None  # None for a kind of careless answering, and for a rule that cannot be read
    offered_as: str = ""  # what its column looks like
    why_not: str = ""  # it can be applied
    fits: int = 0
    removes: int = 0  # of those, the people whom no earlier rule does; if it is unticked, no ticked one
    alpha_with: float | None = None
    alpha_without: float | None = None


class Flagged(NamedTuple):
    row: int  # among all who were read, from 0
    rule: str  # that singles this person out
    answers: list[float]


def lines(analysis: core.Analysis, people: People, reverse: tuple[str, ...]) -> list[Line]:
    """A column's place does not depend on what is ticked, so no line moves from under the pointer."""
    flow = origin_of(analysis.data).flow
    found = []
    for line in steps(list(_listed(flow.read, people))):
        if line.why_not:
            found.append(line)
        elif line.rule:
            found.append(_with_figures(line, line.rule.fits(flow.read), flow, analysis))
        else:
            rows, why_not = flags(flow.read, line.key, reverse)
            found.append(line._replace(why_not=why_not) if why_not else _with_figures(line, rows, flow, analysis))
    return found


def _listed(data: core.Responses, people: People) -> Iterator[Line]:
    own = [_read(text, data) for text in people.rules]
    for rule, why in offers(data):
        same = [line for line in own if line.rule and line.rule.column == rule.column]
        own = [line for line in own if line not in same]
        yield from same or [Line(str(rule), rule, offered_as=why)]
    yield from own
    yield from map(Line, KINDS)


def _read(text: str, data: core.Responses) -> Line:
    try:
        rule = parse(text, data)
        rule.fits(data)
    except core.InputError as error:
        return Line(text, why_not=error.text)
    return Line(text, rule)


def _with_figures(line: Line, fits: np.ndarray, flow: Flow, analysis: core.Analysis) -> Line:
    in_force = {str(each.rule): each.fits for each in flow.exclusions}
    name = str(line.rule or line.key)
    now = analysis.alpha.value

    def alpha_under(exclusions: list[np.ndarray]) -> float | None:
        return estimates_without(analysis, exclusions, ["alpha"])["alpha"].value

    if name in in_force:
        removes = flow.counts[list(in_force).index(name)]
        others = [rows for other, rows in in_force.items() if other != name]
        line = line._replace(alpha_with=now, alpha_without=alpha_under(others) if removes else now)
    else:
        removes = int((fits & flow.kept).sum())
        line = line._replace(alpha_with=alpha_under([*in_force.values(), fits]) if removes else now, alpha_without=now)
    return line._replace(fits=int(fits.sum()), removes=removes)


def flagged(data: core.Responses, kind: str, reverse: tuple[str, ...]) -> list[Flagged]:
    """The first few, with their answers as they gave them."""
    most = max(MOST_ANSWERS_SHOWN // max(len(rated_items(data)), 1), 10)
    rows = np.flatnonzero(flags(data, kind, reverse).rows)[:most]
    places = np.array(list(rated_items(data).values()), dtype=int)
    answers = np.asarray(data.scores)[np.ix_(rows, places)]
    column = _code_column(data) if len(rows) else None
    codes = data.texts(column) if column else row_numbers(data)
    return [
        Flagged(int(row), str(Rule(column or ROW, "=", str(codes[row]))), given.tolist())
        for row, given in zip(rows, answers, strict=True)
    ]


def _code_column(data: core.Responses) -> str | None:
    """A code outlasts a new order of the rows. A name would go into saved work and scripts, so it does not serve."""
    for column in data.identifiers:
        texts = data.texts(column)
        if len({text.casefold() for text in texts} - {""}) == data.n and not is_personal(data, column):
            return column
    return None
