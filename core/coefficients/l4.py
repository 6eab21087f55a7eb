"""Guttman's L4."""

from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

import numpy as np

from core.coefficients.alpha import alpha_gradient, alpha_of
from core.coefficients.base import Coefficient, Source, covariance_influence, with_interval
from core.coefficients.sample import Sample
from core.common import limits
from core.common.errors import Unavailable
from core.common.notice import Notice
from core.data.moments import MatrixMoments, Parts, ScoreMoments
from core.inference import intervals
from core.inference.estimate import Estimate, Method
from core.splits import exact
from core.splits.best import CrossFit, Split, best_split, cross_fitted, improved, split_gradient

GUTTMAN = Source(
    "Guttman, 1945", "Guttman, L. (1945). A basis for analyzing test-retest reliability. *Psychometrika, 10*, 255–282."
)
NOTABLE_BIAS = 0.01
NOTABLE_LEAD = 0.02
FEW_ITEMS, LEAD_IF_FEW = 6, 0.03  # with few splits, more of the lead is noise
# Each fold's split was chosen on the other folds, which makes their errors correlate, so influences with the splits
# held fixed understate the SE of the cross-fitted value. Without this factor the bracket covers as little as .926.
FOLD_DEPENDENCE = 1.2


def parts(sample: Sample) -> Parts:
    return sample.parts("L4", standardized=sample.options.standardized_halves)


def quick_split(sample: Sample) -> Split:
    return best_split(parts(sample).matrix, sample.options.equal_halves, sample.options.seed)


def has_longer_search(sample: Sample) -> bool:
    return len(sample.items) > exact.TRIED_UP_TO and not sample.preview


def split(sample: Sample) -> Split:
    first = sample.once(quick_split)
    options = sample.options
    if not has_longer_search(sample):
        return first
    return improved(parts(sample).matrix, first, options.equal_halves, options.seed)


def people(sample: Sample) -> ScoreMoments:
    """The people to hold out or to subsample: for a matrix, normal scores that have exactly that matrix."""
    moments = sample.moments
    k = len(sample.items)
    if not isinstance(moments, MatrixMoments):
        return moments
    if moments.n <= k or moments.n * k > limits.MAX_CELLS:
        raise Unavailable(f"Stand-in scores for a matrix need N above {k} and up to {limits.MAX_CELLS // k:,}.")
    return moments.normal_scores(sample.options.seed)


def value(sample: Sample) -> float:
    return sample.once(split).value


def estimate(sample: Sample) -> Estimate:
    """L4 = the largest 1 − s'Ss / 1'S1 = 4 cov(half 1, half 2) / var(total) over all splits into two halves.

    Each split gives a lower bound on reliability if the errors are uncorrelated, but the largest in a sample
    capitalises on chance. So the interval is a bracket: from the low limit of a cross-fitted L4, which errs
    downward, to the high limit of the maximum. The best split is at least the mean of the near-equal ones, which is
    α, or α (1 − 1 / k²) for an odd k; so the bracket starts no lower than the low limit of that. Guttman (1945);
    Benton (2013).
    """
    return _estimate(sample, sample.once(split))


def quick_estimate(sample: Sample) -> Estimate:
    """What stands on the screen while the longer search runs."""
    found = _estimate(sample, sample.once(quick_split))
    return replace(found, details={**found.details, "provisional": True})


def _estimate(sample: Sample, best: Split) -> Estimate:
    options = sample.options
    weighted = parts(sample)
    if best.value > 1 + 1e-9:
        raise Unavailable("With these missing answers, the pairwise covariances give an L4 above 1. Use ω.")
    features = {"best split" if best.proven else "best split found": True}
    features |= {"equal halves": options.equal_halves, "standardised": options.standardized_halves}
    variant = ", ".join(feature for feature, present in features.items() if present)
    halves = [list(compress(sample.items, best.signs == sign)) for sign in (1, -1)]
    gradient = split_gradient(weighted.matrix, best.signs)
    details = {"halves": halves, "proven": best.proven}

    def with_gradient(found: float, gradient: np.ndarray, **fields: Any) -> Estimate:
        return with_interval(sample, found, covariance_influence(sample, weighted, gradient), variant, **fields)

    in_sample = with_gradient(best.value, gradient, details=details, _difference_note=" of the best splits")
    # A preview needs the folds too, or its change would have another interval than the toggle's. Where its split is
    # only the quick search's, it is approximate anyway.
    is_rough = sample.preview and len(sample.items) > exact.TRIED_UP_TO
    if is_rough or in_sample.se is None or in_sample._limits is None:
        return in_sample
    alpha = alpha_of(weighted.matrix)
    try:
        crossed = sample.once(cross_fit)
    except Unavailable as error:
        notices = _inflation(best, alpha)
        return Estimate(
            value=best.value, how=Method(variant), reason=f"No interval. {error}", details=details, notices=notices
        )

    sampling = sample.sampling
    df = sampling.degrees_of_freedom(crossed.influence)
    se = FOLD_DEPENDENCE * sampling.se(crossed.influence)
    if sample.scale.has_estimated_weights or options.z_scores:  # they change this side's SE as they do the other's
        se *= in_sample.se / sampling.se(sample.moments.influence(weighted.item_gradient(gradient)))
    limits = partial(intervals.bracket, partial(intervals.below_one, crossed.value, se, df), in_sample._limits)
    k = len(best.signs)
    if floor := with_gradient(alpha, alpha_gradient(weighted.matrix))._limits:
        limits = partial(intervals.raised, limits, floor, 1 - k % 2 / k**2)
    # Where splits nearly tie, another takes over as the data move, so the maximum varies less than any one of them.
    rivals = np.mean([split_gradient(weighted.matrix, signs) for signs in (best.signs, *crossed.splits)], axis=0)
    return replace(
        in_sample,
        how=Method(variant, "bracket interval"),
        details={**details, "cross_fitted": crossed.value},
        notices=_inflation(best, alpha, crossed.value),
        _limits=limits,
        _difference_influence=with_gradient(best.value, rivals).influence,
    )


def cross_fit(sample: Sample) -> CrossFit:
    options = sample.options
    return cross_fitted(sample.once(people), sample.sampling, parts(sample), options.equal_halves, options.seed)


def _inflation(best: Split, alpha: float, crossed: float | None = None) -> tuple[Notice, ...]:
    """α and the cross-fitted L4 both err downward, so L4 can be too high only by what it has over each of them."""
    nearest = alpha if crossed is None else max(alpha, crossed)
    if best.value - nearest <= (NOTABLE_LEAD if len(best.signs) > FEW_ITEMS else LEAD_IF_FEW):
        return ()
    evidence = (
        f"{'α is' if nearest == alpha else 'on people who had no part in choosing the split, it is'} {nearest:.3f}"
    )
    finding = f"L4 is probably too high, as the best split profits from chance: {evidence}."
    return (Notice("l4_inflated", "caution", finding, brief="likely too high"),)


# Resampling a maximum would add its bias a second time.
L4 = Coefficient(
    "l4",
    "Guttman's L4",
    "L4",
    value,
    estimate,
    bootstrap=False,
    about="The best split of the items into halves. It needs no model, but runs high in small samples.",
    sources=(
        Source(
            "Benton, 2013",
            "Benton, T. (2013, July). *An empirical assessment of Guttman's Lambda 4 reliability coefficient* "
            "[Paper presentation]. International Meeting of the Psychometric Society, Arnhem, The Netherlands.",
        ),
        GUTTMAN,
    ),
    place=30,
)
