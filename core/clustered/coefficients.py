"""α and ω at each level (Lai, 2021)."""

from collections.abc import Callable
from functools import partial
from itertools import compress

import numpy as np

from core.clustered.covariances import WithinMoments, decomposition
from core.coefficients import COEFFICIENTS
from core.coefficients.alpha import alpha_of
from core.coefficients.base import Coefficient, correlated_pairs, with_interval
from core.coefficients.sample import Sample
from core.coefficients.weak_general import bracketed, is_weak
from core.common.errors import Unavailable
from core.common.notice import Notice
from core.common.phrases import quoted
from core.data.moments import correlation
from core.inference.estimate import Estimate
from core.models.factor.least_squares import fit_least_squares
from core.models.factor.one_factor_fit import fit_factor

# α between clusters divides by the variance of their means. Below this, that is so small that the figure is noise.
LOWEST_BETWEEN_ALPHA = -1.0


def _within(sample: Sample) -> np.ndarray:
    """W, for the coefficients of a row's deviations, which every item must have."""
    within = decomposition(sample).within
    fixed = np.diag(within) <= 1e-10 * np.diag(sample.moments.covariance)
    if fixed.any():
        raise Unavailable(f"{quoted(compress(sample.labels, fixed))} never varies within a cluster. Switch it off.")
    if sample.weights @ within @ sample.weights <= 1e-10 * sample.weights**2 @ np.diag(within):
        raise Unavailable("The sum score does not vary within clusters. Check which items need reversing.")
    return within


def within_alpha(sample: Sample) -> Estimate:
    """α of W: the reliability of a row's deviation from its own cluster's mean."""
    within = _within(sample)
    weights = sample.weights
    products = np.outer(weights, weights)
    matrix = within * products
    k = len(within)
    gradient = k / (k - 1) * (np.trace(matrix) / matrix.sum() - np.eye(k)) / matrix.sum()
    direct = decomposition(sample).influence(gradient * products)
    influence = sample.with_weights(direct, lambda: 2 * (gradient * within) @ weights)
    return with_interval(sample, alpha_of(matrix), influence, "within clusters")


def within_omega(sample: Sample) -> Estimate:
    """ω of one factor that is fitted to W by maximum likelihood."""
    _need_one_factor(sample)
    if np.linalg.eigvalsh(correlation(_within(sample)))[0] < 1e-9:
        raise Unavailable("ω within clusters needs more repeated rows than these, and no item that others determine.")
    fit = fit_factor(WithinMoments(decomposition(sample)), correlated_pairs(sample))
    weights = sample.weights
    signal = weights @ fit.loadings
    total = weights @ fit.implied @ weights
    omega = signal**2 / total
    slope = -omega * fit.structure.traces(np.outer(weights, weights), fit.loadings)
    slope[: len(weights)] += 2 * signal * weights
    by_weight = 2 * (signal * fit.loadings - omega * fit.implied @ weights) / total
    influence = sample.with_weights(fit.influence(slope / total), lambda: by_weight)
    notices = _on_bound(sample, fit.on_bound, "within")
    found = with_interval(sample, omega, influence, "within clusters", share=True, notices=notices)
    # In noise the "factor" is just one of the items. α is a lower bound on ω that no such fit can mislead.
    if notices or is_weak(correlation(fit.moments.covariance), fit.moments.n):
        return bracketed(found, LEVELS["within"]["alpha"].on(sample))
    return found


def _of_means(sample: Sample) -> np.ndarray:
    """B + W / ñ: the covariances of a typical cluster's observed means."""
    found = decomposition(sample)
    matrix = found.between + found.inverse_size * found.within
    weights = sample.weights
    if weights @ matrix @ weights <= 1e-10 * weights**2 @ np.diag(sample.moments.covariance):
        raise Unavailable("The clusters' mean scores do not differ, so they have no reliability.")
    return matrix


def _share_of_means(
    sample: Sample, true: float, by_between: np.ndarray, by_weight: np.ndarray, **fields: object
) -> Estimate:
    """A true variance, given with its gradients in B and in the weights, over that of the clusters' mean scores."""
    found = decomposition(sample)
    means = _of_means(sample)
    weights = sample.weights
    total = weights @ means @ weights
    products = np.outer(weights, weights)
    share = true / total
    direct = found.influence(
        -share * found.inverse_size * products, by_between - share * products, -share * np.vdot(products, found.within)
    )
    influence = sample.with_weights(direct / total, lambda: (by_weight - 2 * share * means @ weights) / total)
    return with_interval(sample, share, influence, "between clusters", **fields)  # type: ignore[arg-type]


def between_alpha(sample: Sample) -> Estimate:
    """k / (k − 1) × (1'B1 − tr B) / (1'B1 + 1'W1 / ñ): the reliability of a cluster's observed mean."""
    between = decomposition(sample).between
    weights = sample.weights
    apart = (1 - np.eye(len(weights))) * len(weights) / (len(weights) - 1)
    by_between = apart * np.outer(weights, weights)
    found = _share_of_means(sample, np.vdot(by_between, between), by_between, 2 * (apart * between) @ weights)
    if float(found) < LOWEST_BETWEEN_ALPHA:
        raise Unavailable(
            "The clusters' mean scores differ even less than chance would make them, so they have no reliability. "
            "That is so if the scores were centred within clusters."
        )
    return found


def between_omega(sample: Sample) -> Estimate:
    """(Σλ)² / (1'B1 + 1'W1 / ñ), for one factor fitted to B.

    B is often not positive definite, so the fit is by least squares, in units of the SDs of the clusters' means.
    """
    _need_one_factor(sample)
    between = decomposition(sample).between
    variances = np.diag(_of_means(sample))
    weights = sample.weights
    if variances.min() <= 0 or weights @ between @ weights <= 0:
        raise Unavailable("The clusters differ no more than chance would make them, so ω has no factor to find.")
    sd = np.sqrt(variances)
    scaled = between / np.outer(sd, sd)
    np.fill_diagonal(scaled, 1)
    fit = fit_least_squares(scaled, np.ones_like(scaled), correlated_pairs(sample))
    signal = weights @ (loadings := fit.loadings * sd)
    by_between = fit.matrix_gradient(2 * signal * weights * sd) / np.outer(sd, sd)
    notices = _on_bound(sample, fit.on_bound, "between")
    found = _share_of_means(sample, signal**2, by_between, 2 * signal * loadings, share=True, notices=notices)
    if notices or is_weak(correlation(_of_means(sample)), sample.sampling.units):
        return bracketed(found, LEVELS["between"]["alpha"].on(sample))
    return found


def cluster_share(sample: Sample) -> float:
    """The intraclass correlation of the sum score: 1'B1 / (1'B1 + 1'W1)."""
    found = decomposition(sample)
    weights = sample.weights
    return float(weights @ found.between @ weights / (weights @ (found.between + found.within) @ weights))


def _need_one_factor(sample: Sample) -> None:
    if sample.scale.subscales or sample.scale.factors:
        raise Unavailable("ω within and between clusters is not offered for a total. See each subscale's own.")
    sample.need_items(3, "ω within and between clusters")


def _on_bound(sample: Sample, marked: np.ndarray, level: str) -> tuple[Notice, ...]:
    text = (
        f"The error variance of {quoted(compress(sample.labels, marked))} {level} clusters is on its bound of zero (a "
        "Heywood case), so that ω is doubtful."
    )
    held = tuple(compress(sample.items, marked))
    return (Notice("on_bound", "caution", text, held, brief="doubtful fit"),) if held else ()


def _value(estimate: Callable[[Sample], Estimate], sample: Sample) -> float:
    return float(estimate(sample))


def _at(level: str, key: str, estimate: Callable[[Sample], Estimate]) -> Coefficient:
    name, symbol = (f"{words} {level}" for words in (COEFFICIENTS[key].name, COEFFICIENTS[key].symbol))
    return Coefficient(f"{level}_{key}", name, symbol, partial(_value, estimate), estimate)


LEVELS = {
    "within": {"alpha": _at("within", "alpha", within_alpha), "omega": _at("within", "omega", within_omega)},
    "between": {"alpha": _at("between", "alpha", between_alpha), "omega": _at("between", "omega", between_omega)},
}
