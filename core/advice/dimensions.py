"""Whether the items have more dimensions than the scale's model, and how much that matters."""

from collections.abc import Iterator

import numpy as np

from core.advice.fixed_sum import has_fixed_sum
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.notice import Cure, Notice, Severity
from core.data.moments import Parts, correlation
from core.factors.counting import parallel_analysis, suggested_count

# Shares of the common variance beyond the model. Two equal factors reach them when they correlate .6 and .2.
WORTH_A_CAUTION = 0.2
WORTH_A_PROBLEM = 0.4
MOST_ITEMS_TO_FIT = 60  # past this, choosing between the rules' numbers would slow every click
TO_STRUCTURE = Cure("See the structure", "open", {"tab": "scales", "page": "structure"})
TO_SCALES = Cure("See the scales", "open", {"tab": "scales", "page": "table"})


def _firm_count(sample: Sample, chance: np.ndarray, count: int) -> int:
    """How many of the `count` leading eigenvalues are ahead of chance by more than a few people could make them.

    Chance is that of normal scores. Rare answers make an eigenvalue far less steady, since two people who share two
    of them can lift it; so it must lead by three times the part of its standard error that normal scores lack.
    The first is tested too: it may be the accident, and the second the one real trait.
    """
    if sample.is_matrix:
        return count
    moments = sample.moments
    sampling = sample.sampling
    parts = Parts(moments.covariance, np.ones(len(chance)), standardized=True)
    values, vectors = np.linalg.eigh(parts.matrix)
    people = 1 / np.mean(1 / moments.counts)
    firm = 0
    for place in range(count):
        value = values[-1 - place]
        vector = vectors[:, -1 - place]
        gradient = parts.item_gradient(np.outer(vector, vector))
        product = gradient @ moments.covariance
        excess = sampling.se(moments.influence(gradient)) ** 2 - 2 * np.vdot(product, product.T) / people
        firm += bool(value - chance[place] >= 3 * np.sqrt(max(excess, 0)))
    return firm


def _share_beyond(observed: np.ndarray, chance: np.ndarray, count: int, modelled: int) -> float:
    """The further dimensions' share of the common variance. The last eigenvalues tell how much of each is error."""
    error = observed[count:].mean()
    beyond = (observed - error * chance)[modelled:count].sum()
    return float(beyond / (beyond + (observed[:modelled] - error).sum()))


def _blocks_explain(sample: Sample) -> bool:
    """Whether the file's blocks hold most of the items, and share twice as much variance within as between them."""
    home = {item: place for place, items in enumerate(sample.data.blocks.values()) for item in items}
    places = np.array([home.get(item, np.nan) for item in sample.items])
    apart = np.abs(places - places[:, None])
    squares = correlation(sample.moments.covariance) ** 2
    within = squares[np.triu(apart == 0, 1)]
    between = squares[apart > 0]
    return bool(np.isnan(places).mean() < 0.25 and within.size and between.size and within.mean() > 2 * between.mean())


def _stated_count(sample: Sample, count: int) -> int:
    """The number that the structure will open on, if that is cheap to know."""
    try:
        return suggested_count(sample) if count > 2 and len(sample.items) <= MOST_ITEMS_TO_FIT else count
    except Unavailable:
        return count


def notices(sample: Sample) -> Iterator[Notice]:
    scale = sample.scale
    if scale.factors == "auto" or not (parallel := parallel_analysis(sample)):
        return
    observed, chance, count = parallel
    subscales = sum(not set(items).isdisjoint(sample.items) for _, items in scale.subscales)
    modelled = max(int(scale.factors or 1), subscales)
    if count <= modelled or has_fixed_sum(sample):
        return
    count = _firm_count(sample, chance, count)
    if count <= modelled:
        return
    share = _share_beyond(observed, chance, count, modelled)
    if share < WORTH_A_CAUTION:
        if modelled == 1:
            text = (
                f"The items have {count} dimensions, but the first holds {1 - share:.0%} of what they share. "
                "That is enough to treat them as one scale."
            )
            yield Notice("several_dimensions", "note", text, cure=TO_STRUCTURE, brief="a minor further dimension")
        return
    severity: Severity = "problem" if share >= WORTH_A_PROBLEM else "caution"
    count = max(_stated_count(sample, count), modelled + 1)
    cure = TO_STRUCTURE
    if modelled > 1:
        finding = f"{count} dimensions, more than the {modelled} in the model"
        advice = "so ω and ω hierarchical may mislead."
    else:
        finding = f"{count} dimensions, not one"
        advice = "so one score mixes different things, however high α is, and ω and IRT reliability may mislead."
        if _blocks_explain(sample):
            advice = f"{advice} They follow the file's blocks of items: score each as a scale."
            cure = TO_SCALES
    yield Notice(
        "several_dimensions",
        severity,
        f"The items have {finding}, {advice}",
        cure=cure,
        brief="several dimensions",
        statement=f"The eigenvalues of the items' correlations indicated {finding}.",
    )
