"""The graded model with guessing: a right/wrong question is right with chance P = g + (1 − g) L.

L = expit(slope θ + intercept), and one lower asymptote g is common to all questions that can be guessed. Any other
item, such as an essay, is graded. Each slope has a normal prior, without which slopes run away in small classes.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.data.scale import MOST_GUESSING
from core.data.scores import Scores, remembered
from core.models.irt.curves import Derivatives, Quantity, expit
from core.models.irt.fit import IrtModel, need_few_parameters
from core.models.irt.graded.answer_sums import answers
from core.models.irt.graded.curves import ItemCurves
from core.models.irt.graded.fit import GradedFit, climb, slope_bounds
from core.models.irt.graded.information import projections, single
from core.models.irt.graded.likelihood import GradedPoint, Likelihood
from core.models.irt.graded.start import matching_curves, shares_passing
from core.models.irt.grid import Grid
from core.models.irt.patterns import Patterns, patterns_of

PRIOR_MEAN = 1.0
PRIOR_SD = 1.5
FIRST_GUESS = 0.15  # where the climb starts
MOST_OPTIONS = 8  # a question that got more different answers is taken to be a short-answer one


@dataclass(frozen=True, kw_only=True)
class GuessingCurves(ItemCurves):
    """The parameters are the slopes, the intercepts and then `guessing`."""

    guessing: float
    guessable: np.ndarray  # for each item

    @property
    def parameters(self) -> np.ndarray:
        return np.append(super().parameters, self.guessing)

    def at(self, parameters: np.ndarray) -> Self:
        return replace(super().at(parameters), guessing=float(parameters[-1]))

    def subset(self, items: Sequence[int]) -> Self:
        return replace(super().subset(items), guessable=self.guessable[list(items)])

    @lazy
    def _floors(self) -> np.ndarray:
        return self.guessing * self.guessable[self.item_of, None]

    def passing(self, trait: np.ndarray) -> np.ndarray:
        return self._floors + (1 - self._floors) * self.logistic(trait)

    def _by_logit(self, trait: np.ndarray) -> np.ndarray:
        return (1 - self._floors) * super()._by_logit(trait)

    def derivatives(self, trait: np.ndarray) -> list[Derivatives]:
        last = np.full(len(self.item_of), len(self.parameters) - 1)
        by_guessing = self.guessable[self.item_of, None] * (1 - self.logistic(trait))
        return [*super().derivatives(trait), Derivatives(last, by_guessing)]

    def information(self, trait: np.ndarray) -> np.ndarray:
        """That of the 2PL, times (1 − g) L / P."""
        kept = (1 - self._floors) * self.logistic(trait) / self.passing(trait)
        return super().information(trait) * kept[self.first_thresholds]

    def named_parameters(self, item: int) -> Iterator[tuple[str, Quantity]]:
        yield from super().named_parameters(item)
        if self.guessable[item]:
            size = len(self.parameters)
            yield "guessing", Quantity(self.guessing, np.eye(1, size, size - 1)[0])


class GuessingLikelihood(Likelihood):
    """At a known trait, an answer's score in the logit is passed × L / P − met × L, and its score in g is
    (passed / P − met) / (1 − g). L / P is the chance that a right answer was known; at g = 0 it is 1."""

    step_precision = 0.01  # the answers hold little of the information about g, so its step is easily thrown
    is_information_cheap = False

    def __init__(self, patterns: Patterns, guessable: np.ndarray) -> None:
        super().__init__(patterns, one_slope=False)
        self._guessable = guessable[self.item_of, None]

    def _chances(self, parameters: np.ndarray, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """L and P. The floor keeps 1 / P² within single precision."""
        logistic = np.maximum(expit(self.logits(parameters, nodes)), 1e-15)
        floors = parameters[-1] * self._guessable
        return logistic, floors + (1 - floors) * logistic

    def _log_terms(self, parameters: np.ndarray, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if_passed, if_met = super()._log_terms(parameters, nodes)
        logistic, chance = self._chances(parameters, nodes)
        not_lucky = np.log1p(-parameters[-1]) * self._guessable
        return if_passed + np.log(chance / logistic) - not_lucky, if_met + not_lucky

    def _along(self, direction: np.ndarray, parameters: np.ndarray, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
        if_passed, if_met = super()._along(direction, parameters, grid)
        logistic, chance = self._chances(parameters, grid.nodes)
        in_guessing = direction[-1] / (1 - parameters[-1]) * self._guessable
        if_passed += (logistic / chance - 1) * self.logits(direction, grid.nodes) + in_guessing / chance
        return if_passed, if_met - in_guessing

    def scores(self, parameters: np.ndarray, grid: Grid) -> Iterator[np.ndarray]:
        logistic, chance = self._chances(parameters, grid.nodes)
        lucky = 1 - logistic / chance
        graded_scores = super().scores(parameters, grid)
        for chunk, graded in zip(self._posteriors(parameters, grid), graded_scores, strict=True):
            passed, met = answers(chunk.codes, self._sizes)
            by_slope = self.by_slope((passed * (lucky * grid.nodes @ chunk.posterior)).T)
            by_intercept = (passed * (lucky @ chunk.posterior)).T
            by_guessing = self._guessable.T @ (passed * (1 / chance @ chunk.posterior) - met) / (1 - parameters[-1])
            yield np.hstack([graded - np.hstack([by_slope, by_intercept]), by_guessing.T])

    def prior(self, parameters: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        """The log density of the slopes' prior, less a constant; its gradient; and its information."""
        precision = (np.arange(len(parameters)) < self.slope_count) / PRIOR_SD**2
        gradient = precision * (PRIOR_MEAN - parameters)
        return float(gradient @ (parameters - PRIOR_MEAN)) / 2, gradient, np.diag(precision)

    def point(self, grid: Grid, precision: float, parameters: np.ndarray) -> GradedPoint | None:
        """The log-likelihood plus the log prior."""
        widths = self._widths(parameters)
        if (widths <= 0).any():
            return None
        nodes = grid.nodes
        loglik, passed, met = self._expected_counts(parameters, grid)
        logistic, chance = self._chances(parameters, nodes)
        log_prior, prior_gradient, prior_information = self.prior(parameters)
        guessing = parameters[-1]
        spread = logistic * (1 - logistic)
        by_width = passed[self.inner].sum(axis=1) / np.expm1(widths)
        gradient = self._gradient(passed * logistic / chance - met * logistic, by_width, nodes)
        by_guessing = (self._guessable * (passed / chance - met)).sum() / (1 - guessing)

        def with_known_traits(passed: np.ndarray) -> np.ndarray:
            """The information if these had passed at each node."""
            in_logit = spread * (met - passed * guessing * self._guessable / chance**2)
            crossed = self._guessable * passed * spread / chance**2
            in_guessing = passed * ((1 - logistic) / chance) ** 2 + (met - passed) / (1 - guessing) ** 2
            total = prior_information.copy()
            total[:-1, :-1] += self._with_known_traits(nodes, in_logit, by_width / -np.expm1(-widths))
            total[-1, :-1] = total[:-1, -1] = self._gradient(crossed, np.zeros(len(widths)), nodes)
            total[-1, -1] = (self._guessable * in_guessing).sum()
            return total

        def as_expected() -> np.ndarray:
            return with_known_traits(met * chance)  # which is positive definite

        def information(precision: float) -> np.ndarray:
            """Louis's identity."""
            small = precision * np.diag(as_expected()) / len(self._parts)
            return with_known_traits(passed) - self._missing_information(parameters, grid, small)

        gradient = np.append(gradient, by_guessing) + prior_gradient
        return GradedPoint(loglik + log_prior, gradient, precision, information, as_expected)

    def _missing_information(self, parameters: np.ndarray, grid: Grid, small: np.ndarray) -> np.ndarray:
        """The posterior covariance of the scores, as in `missing_by_expansion`."""
        logistic, chance = self._chances(parameters, grid.nodes)
        known = logistic / chance
        if_passed = single([known * grid.nodes, known])
        if_met = single([logistic * grid.nodes, logistic])
        in_guessing = single(self._guessable / chance / (1 - parameters[-1]))
        total = np.zeros((len(parameters), len(parameters)))
        for chunk in self._posteriors(parameters, grid):
            passed, met = map(single, answers(chunk.codes, self._sizes))
            guessing_scores = in_guessing.T @ passed
            for degree, projection in enumerate(projections(chunk.posterior, chunk.counts, grid.nodes), start=1):
                by_slope, by_intercept = passed * (if_passed @ projection) - met * (if_met @ projection)
                by_guessing = np.einsum("qi,qi->i", guessing_scores, projection)
                term = np.vstack([self.by_slope(by_slope.T).T, by_intercept, by_guessing])
                added = term @ term.T
                total += added
                if degree > 1 and (np.diag(added) <= small).all():
                    break
        return total


@dataclass(frozen=True, eq=False)
class GuessingFit(GradedFit):
    """The prior's curvature is part of the information. At the peak the scores add up to minus the prior's gradient,
    and not to 0, so they are centred."""

    curves: GuessingCurves
    likelihood: GuessingLikelihood
    is_fixed: bool = False  # the user gave g

    @property
    def name(self) -> str:
        fixed = f" fixed at {self.curves.guessing:g}" if self.is_fixed else ""
        return f"{super().name} with guessing{fixed}"

    @property
    def loglik(self) -> float:
        return self.maximum.point.loglik - self.likelihood.prior(self.maximum.parameters)[0]

    @property
    def details(self) -> Mapping[str, float]:
        return {"loglik": self.loglik, "guessing": self.curves.guessing}

    @property
    def estimated(self) -> np.ndarray:
        return np.append(super().estimated[:-1], not self.is_fixed)

    @lazy
    def _mean_score(self) -> np.ndarray:
        prior_gradient = self.likelihood.prior(self.maximum.parameters)[1]
        return (self.maximum.point.gradient - prior_gradient) / self.patterns.counts.sum()

    def scores(self) -> Iterator[np.ndarray]:
        return (chunk - self._mean_score for chunk in super().scores())

    def scores_along(self, direction: np.ndarray) -> np.ndarray:
        return super().scores_along(direction) - self._mean_score @ direction


@remembered
def guessable_items(scores: Scores) -> np.ndarray:
    """The right/wrong items. Where the options are known, only the questions that offer a few."""
    options = scores.data.options

    def offers_few(item: str) -> bool:
        if item not in options:
            return False
        # With versions of an exam, an option is written "version: option".
        offered = {str(option).rpartition(": ")[2] for option in pd.unique(options[item])}
        return len(offered - {""}) <= MOST_OPTIONS

    right_or_wrong = np.array([len(levels) == 2 for levels in patterns_of(scores).levels])
    multiple_choice = right_or_wrong & np.array([offers_few(item) for item in scores.items])
    is_asked_for = scores.options.irt_model == "guessing" or scores.options.guessing is not None
    return right_or_wrong if is_asked_for and not multiple_choice.any() else multiple_choice


def cold_start(scores: Scores, loadings: np.ndarray) -> GuessingCurves:
    guessable = guessable_items(scores)
    if not guessable.any():
        raise Unavailable("Guessing is for right/wrong items, and this scale has none. Choose the 2PL (graded) model.")
    patterns = patterns_of(scores)
    guessing = FIRST_GUESS if scores.options.guessing is None else scores.options.guessing
    sizes = [len(levels) - 1 for levels in patterns.levels]
    floors = np.repeat(guessing * guessable, sizes)
    # Take out the lucky answers, which raise the share who are right and weaken the loading.
    right = shares_passing(patterns)
    known = np.maximum((right - floors) / (1 - floors), right / 4)
    weakening = np.sqrt((1 - floors) * known / right)[np.cumsum(sizes) - 1]
    plain = matching_curves(known, loadings / weakening, patterns.levels)
    return GuessingCurves(plain.slopes, plain.intercepts, plain.levels, guessing=guessing, guessable=guessable)


def fit_guessing(scores: Scores, curves: GuessingCurves, guide: np.ndarray | None) -> GuessingFit:
    """Newton's method on the log-likelihood plus the log prior. A g on one of its bounds counts as known."""
    need_few_parameters(curves)
    patterns = patterns_of(scores)
    likelihood = GuessingLikelihood(patterns, curves.guessable)
    fixed = scores.options.guessing
    lower, upper = slope_bounds(curves)
    lower[-1], upper[-1] = (0, MOST_GUESSING) if fixed is None else (fixed, fixed)
    curves, grid, maximum = climb(likelihood, curves, lower, upper, guide)
    return GuessingFit(curves, patterns, grid, maximum, likelihood, is_fixed=fixed is not None)


GUESSING = IrtModel(cold_start, fit_guessing)
