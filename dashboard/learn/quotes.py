"""The figures that a lesson's text can quote, such as {alpha} or {truth}. A name is looked up, never evaluated."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

import core
from core.coefficients import COEFFICIENTS
from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.results.bootstrap import extended
from core.simulation.populations import Variances
from core.simulation.sittings import OUTCOME_CORRELATION, Sittings, sittings
from dashboard.learn.setup import Setup
from dashboard.words.numbers import MISSING, interval, number, percent
from dashboard.work.work import Work

QUOTE = re.compile(r"\{([A-Za-z][\w.]*)\}")
NEW_PEOPLE = 2000  # on whom a revision is tried again


@dataclass(frozen=True, eq=False)
class Screen:
    """What is on the screen. `fill` writes its figures into a text, and notes why any are missing."""

    analysis: core.Analysis
    work: Work
    setup: Setup | None
    reasons: list[str] = field(default_factory=list)

    def fill(self, text: str) -> str:
        return QUOTE.sub(lambda found: self._quote(found[1]), text)

    def _quote(self, name: str) -> str:
        if name not in QUOTES:
            return f"{{{name}}}"
        try:
            if not self.analysis.items:
                raise Unavailable("Switch some items on first.")
            if QUOTES[name].needs and not self.setup:
                raise Unavailable("The truth is known only for simulated people.")
            return QUOTES[name].write(self)
        except (Unavailable, core.InputError) as reason:
            if str(reason) not in self.reasons:
                self.reasons.append(str(reason))
            return MISSING

    @property
    def simulation(self) -> Setup:
        assert self.setup
        return self.setup

    def having(self, key: str) -> core.Analysis:
        return self.analysis if key in self.analysis.coefficients else extended(self.analysis, [key])

    def variances(self, analysis: core.Analysis | None = None) -> Variances:
        analysis = analysis or self.analysis
        return self.simulation.population.variances(analysis.scale, analysis.options)

    @lazy
    def sittings(self) -> Sittings:
        setup = self.simulation
        return sittings(setup.population, setup.n, setup.seed, self.analysis.scale, self.analysis.options)

    @lazy
    def decisions(self) -> core.PassDecisions:
        mark = self.work.history.pass_mark
        if mark is None:
            raise Unavailable("Set a pass mark first.")
        return core.pass_decisions(self.analysis, mark.mark, self.work.level, cut_is_share=mark.is_share)


def _known(estimate: core.Estimate) -> float:
    if estimate.value is None:
        raise Unavailable(estimate.reason)
    return estimate.value


def _baseline(analysis: core.Analysis) -> core.Analysis:
    if analysis.baseline is None:
        raise Unavailable("Switch an item off or on first. Then this has all its figures.")
    return analysis.baseline


def _estimate(key: str, screen: Screen) -> str:
    return number(_known(screen.having(key).coefficients[key]))


def _interval(key: str, screen: Screen) -> str:
    estimate = screen.having(key).coefficients[key]
    if estimate.confidence_interval(screen.work.level) is None:
        raise Unavailable(estimate.reason)
    return interval(estimate, screen.work.level)


def _at_baseline(key: str, screen: Screen) -> str:
    analysis = screen.having(key)
    return number(_known((analysis.baseline or analysis).coefficients[key]))


def _change(key: str, screen: Screen) -> str:
    _baseline(screen.analysis)
    return number(_known(screen.having(key).change[key]), signed=True)


def _in_population(key: str, screen: Screen) -> str:
    analysis = screen.analysis
    values = screen.simulation.population.coefficients_of(analysis.scale, analysis.options, [key])
    if key not in values:
        raise Unavailable(f"{COEFFICIENTS[key].name} has no population value for these items.")
    return number(values[key])


def _replicated(key: str, screen: Screen) -> str:
    before = _baseline(screen.analysis)
    people = screen.simulation.population.sample(NEW_PEOPLE, seed=0)
    old, new = (core.analyze(people, only=key, **each.scale.to_dict()) for each in (before, screen.analysis))
    return number(_known(new.coefficients[key]) - _known(old.coefficients[key]), signed=True)


def _cross_fitted(screen: Screen) -> str:
    value = screen.having("l4").coefficients["l4"].details.get("cross_fitted")
    if value is None:
        raise Unavailable("L4 cannot be tried on other people here.")
    return number(value)


def _correlation(first: str, second: str, screen: Screen) -> str:
    x = getattr(screen.sittings, first)
    y = getattr(screen.sittings, second)
    if not x.std():
        raise Unavailable("These items have no true score.")
    return number(np.corrcoef(x, y)[0, 1])


def _missed(figure: str, screen: Screen) -> str:
    return f"{1 - _known(screen.decisions.figures[figure]):.0%}"


class Quote(NamedTuple):
    write: Callable[[Screen], str]
    needs: str = ""  # "simulation", or "continuous" for one of continuous items


def _of_coefficient(key: str) -> dict[str, Quote]:
    return {
        key: Quote(partial(_estimate, key)),
        f"{key}.interval": Quote(partial(_interval, key)),
        f"{key}.baseline": Quote(partial(_at_baseline, key)),
        f"{key}.change": Quote(partial(_change, key)),
        f"{key}.population": Quote(partial(_in_population, key), "simulation"),
        f"{key}.replicated": Quote(partial(_replicated, key), "simulation"),
    }


QUOTES = {
    "n": Quote(lambda screen: f"{screen.analysis.n:,}"),
    "items": Quote(lambda screen: str(len(screen.analysis.items))),
    "items.baseline": Quote(lambda screen: str(len((screen.analysis.baseline or screen.analysis).items))),
    "level": Quote(lambda screen: percent(screen.work.level)),
    "l4.cross_fitted": Quote(_cross_fitted),
    "pass.inconsistent": Quote(partial(_missed, "consistency")),
    "pass.wrong": Quote(partial(_missed, "accuracy")),
    "truth": Quote(lambda screen: number(screen.variances().reliability), "simulation"),
    "truth.baseline": Quote(
        lambda screen: number(screen.variances(screen.analysis.baseline).reliability), "simulation"
    ),
    "true_sd": Quote(lambda screen: number(screen.variances().true ** 0.5, decimals=2), "simulation"),
    "error_sd": Quote(lambda screen: number(screen.variances().error ** 0.5, decimals=2), "simulation"),
    "retest": Quote(partial(_correlation, "first", "second"), "continuous"),
    "outcome": Quote(partial(_correlation, "first", "outcome"), "continuous"),
    "outcome.true": Quote(partial(_correlation, "true", "outcome"), "continuous"),
    "outcome.expected": Quote(
        lambda screen: number(OUTCOME_CORRELATION * screen.variances().reliability ** 0.5), "continuous"
    ),
}
for _key in COEFFICIENTS:
    QUOTES |= _of_coefficient(_key)
