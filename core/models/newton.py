"""Newton's method within bounds, for every likelihood in this package."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from core.common.errors import Unavailable
from core.common.lazy import lazy
from core.runtime.progress import checkpoint

MAX_STEPS = 200
# Twice the log-likelihood still to be gained: the parameters are within a ten-thousandth of a standard error.
TOLERANCE = 1e-8
MAX_COASTING_STEPS = 15

Matrix = np.ndarray | Callable[[], np.ndarray]


class Point:
    """A log-likelihood at some parameters. `fallback` is a positive definite stand-in for `information`.

    Either matrix may be given as a function, which is called if the matrix is needed.
    """

    def __init__(self, loglik: float, gradient: np.ndarray, information: Matrix, fallback: Matrix) -> None:
        self.loglik = loglik
        self.gradient = gradient
        self._information = information
        self._fallback = fallback

    @lazy
    def information(self) -> np.ndarray:
        return self._information() if callable(self._information) else self._information

    @lazy
    def fallback(self) -> np.ndarray:
        return self._fallback() if callable(self._fallback) else self._fallback


@dataclass(frozen=True)
class Maximum:
    parameters: np.ndarray
    point: Point
    free: np.ndarray  # False for a parameter that is held on its bound
    guide: np.ndarray | None = None  # that of the last steps, if they coasted


def maximize(
    evaluate: Callable[[np.ndarray], Point | None],
    start: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    model: str,
    longest_step: float,
    give_way: Callable[[np.ndarray], bool] = lambda _: False,
    coast: bool = False,
    guide: np.ndarray | None = None,
) -> Maximum:
    """Climb from `start`. `evaluate` gives None for parameters outside the model; `model` names it in messages.

    Stop early, short of the peak, at parameters for which `give_way` is true.

    Where the information costs far more than the gradient, `coast`: once a step gains what it promised, its matrix
    serves the steps that follow. A `guide`, roughly the covariance of the parameters, serves so from the start.
    It has zeros for those that are held on a bound.
    """
    parameters = np.clip(start, lower, upper)
    point = evaluate(parameters)

    def inside(trial: np.ndarray) -> Point | None:
        near = np.abs(trial - parameters).max() <= longest_step
        allowed = (lower < trial) & (trial < upper) | (trial == parameters)
        return evaluate(trial) if near and allowed.all() and not give_way(trial) else None

    def pressing(point: Point) -> np.ndarray:
        """The parameters that lie on a bound and would pass it."""
        return (parameters <= lower) & (point.gradient <= 0) | (parameters >= upper) & (point.gradient >= 0)

    for _ in range(MAX_STEPS):
        checkpoint()
        if point is None:
            break
        if guide is not None:
            parameters, point, arrived = quasi_newton(inside, parameters, point, guide)
            free = np.diag(guide) > 0
            if arrived and (free | pressing(point)).all():
                return Maximum(parameters, point, free, guide)
            guide = None
        at_lower = parameters <= lower
        at_upper = parameters >= upper
        free = ~pressing(point)
        step = _step(point, free)
        while (outward := at_lower & (step < 0) | at_upper & (step > 0)).any():
            free &= ~outward
            step = _step(point, free)
        if point.gradient @ step < TOLERANCE or give_way(parameters):
            return Maximum(parameters, point, free)

        step *= min(1, longest_step / np.abs(step).max())
        floor = point.loglik - 1e-13 * abs(point.loglik)
        for length in _lengths(step, np.where(step < 0, lower, upper) - parameters):
            trial = np.clip(parameters + length * step, lower, upper)
            found = evaluate(trial)
            if found is not None and found.loglik >= floor:
                promised = point.gradient @ step / 2
                if coast and length == 1 and abs(found.loglik - point.loglik - promised) < promised / 4:
                    with suppress(Unavailable):
                        guide = invert(point.information, free, model)
                parameters = trial
                point = found
                break
        else:
            break
    raise Unavailable(f"The {model} did not converge. Look for items that are near-copies or unrelated, or add people.")


def quasi_newton(
    evaluate: Callable[[np.ndarray], Point | None], parameters: np.ndarray, point: Point, guide: np.ndarray
) -> tuple[np.ndarray, Point, bool]:
    """Quasi-Newton steps (BFGS) for as long as whole ones go uphill, and whether they reached the peak.

    The guide is only roughly the inverse information, so the tolerance is a tenth of Newton's.
    """
    moves: list[tuple[np.ndarray, np.ndarray, float]] = []
    for _ in range(MAX_COASTING_STEPS):
        rest = point.gradient
        shares = []
        for moved, turned, bend in reversed(moves):
            shares.append(moved @ rest / bend)
            rest = rest - shares[-1] * turned
        step = guide @ rest
        for (moved, turned, bend), share in zip(moves, reversed(shares), strict=True):
            step += (share - turned @ step / bend) * moved
        if point.gradient @ step < TOLERANCE / 10:
            return parameters, point, True
        found = evaluate(parameters + step)
        if found is None or not found.loglik >= point.loglik - 1e-13 * abs(point.loglik):
            break
        turned = point.gradient - found.gradient
        parameters = parameters + step
        point = found
        if turned @ step <= 0:
            break
        moves.append((step, turned, float(turned @ step)))
    return parameters, point, False


def _step(point: Point, free: np.ndarray) -> np.ndarray:
    """Newton's step, blended with the fallback as far as it takes to go uphill."""
    block = (slice(None),) * 2 if free.all() else np.ix_(free, free)
    step = np.zeros(len(free))
    for share in (0.0, 0.03, 0.15, 0.5, 1.0):
        matrix = point.information[block]
        if share:
            fallback = point.fallback[block]
            matrix = (1 - share) * matrix + share * (fallback + np.diag(1e-9 * np.diag(fallback) + 1e-12))
        _, solution, failed = lapack.dposv(matrix, point.gradient[free]) if free.any() else (None, 0.0, False)
        if not failed:
            step[free] = solution
            break
    return step


def _lengths(step: np.ndarray, room: np.ndarray) -> Iterator[float]:
    """Ever shorter steps, among them the one that lands on the nearest bound, which halving would only approach."""
    yield 1.0
    crossing = np.abs(step) > np.abs(room)
    landing = [float((room[crossing] / step[crossing]).min()) * (1 + 1e-9)] if crossing.any() else []
    yield from sorted([0.5**halvings for halvings in range(1, 25)] + landing, reverse=True)


def solve(
    times: Callable[[np.ndarray], np.ndarray], target: np.ndarray, guide: np.ndarray, precision: float
) -> np.ndarray | None:
    """information⁻¹ target by conjugate gradients, to this relative precision; None if the guide is too poor."""
    solution = np.zeros_like(target)
    rest = target
    step = guide @ target
    first = size = rest @ step
    for _ in range(MAX_COASTING_STEPS):
        if size <= precision**2 * first:
            return solution + guide @ rest
        product = times(step)
        bend = step @ product
        if bend <= 0:
            break
        solution = solution + size / bend * step
        rest = rest - size / bend * product
        guided = guide @ rest
        step = guided + rest @ guided / size * step
        size = rest @ guided
    return None


def invert(information: np.ndarray, free: np.ndarray, model: str) -> np.ndarray:
    """The covariance of the parameters, with zeros for those that are held."""
    block = (slice(None),) * 2 if free.all() else np.ix_(free, free)
    covariance = np.zeros_like(information)
    if free.any():
        root, failed = lapack.dpotrf(information[block])
        if failed or (np.diag(root) ** 2 < 1e-10 * np.diag(information[block])).any():
            raise Unavailable(
                f"The data do not pin down the {model}: many solutions fit equally well. "
                "Look for items that are unrelated to the rest, or add people."
            )
        upper_triangle, _ = lapack.dpotri(root)
        covariance[block] = upper_triangle + np.triu(upper_triangle, 1).T
    return covariance
