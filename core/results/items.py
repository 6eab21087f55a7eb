"""What each item contributes, and what switching it would do."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.data.moments import ScoreMoments
from core.inference.estimate import Estimate, check_level
from core.models.factor.one_factor import components, one_factor
from core.models.factor.total import standardized_loadings
from core.results.alpha_previews import alpha_changes
from core.results.analysis import Analysis, estimated, samples_of
from core.results.pairing import samples
from core.runtime.progress import steps
from core.runtime.threads import one_blas_thread


def pool_of(analysis: Analysis) -> tuple[str, ...]:
    """The items of the baseline and of the revision."""
    revised, baseline = samples_of(analysis)
    return revised.data.in_file_order(revised.scale.items + baseline.scale.items)


def item_statistics(analysis: Analysis, pool: tuple[str, ...]) -> pd.DataFrame:
    """Mean, SD and correlation with the rest of the score, after reversal; and the standardised loading."""
    kept, baseline = samples_of(analysis)
    whole = kept.scale.with_items(pool)
    every = next((each for each in (kept, baseline) if each.scale == whole), None)
    every = every or Sample(kept.data, whole, kept.options, kept.rows)
    moments = every.moments
    variances = np.diag(moments.covariance)
    columns = {
        "answers": np.diag(moments.counts),
        "mean": moments.means if isinstance(moments, ScoreMoments) else np.full(len(variances), np.nan),
        "sd": np.sqrt(variances),
        "item_rest": _with_the_rest(every, kept),
    }
    if every.items != pool:  # an item that does not vary has no statistics
        places = [every.items.index(item) if item in every.items else -1 for item in pool]
        columns = {name: np.append(column, np.nan)[places] for name, column in columns.items()}
    loadings = _loadings(analysis)
    columns["loading"] = np.array([loadings.get(item, np.nan) for item in pool])
    chosen = {"kept": kept.scale.items, "reversed": kept.scale.reverse}
    switches = {name: np.array([item in items for item in pool]) for name, items in chosen.items()}
    return pd.DataFrame(switches | columns, index=pd.Index(pool, name="item"))


def _with_the_rest(every: Sample, kept: Sample) -> np.ndarray:
    """The correlation of each item of `every` with the sum of the other kept items."""
    try:
        by_item = dict(zip(kept.items, kept.weights, strict=True))
    except Unavailable:
        by_item = dict.fromkeys(kept.items, 1.0)
    weights = np.array([by_item.get(item, 0.0) for item in every.items])
    variances = np.diag(every.moments.covariance)
    with_score = every.moments.covariance @ weights
    rest_variances = weights @ with_score - 2 * weights * with_score + weights**2 * variances
    rest_variances[rest_variances <= 1e-10 * (weights**2 @ variances)] = np.nan
    return (with_score - weights * variances) / np.sqrt(variances * rest_variances)


def _loadings(analysis: Analysis) -> dict[str, float]:
    """From ω's fit, if there is one: in a total, each on its own subscale. An item within a parcel has none."""
    kept = analysis.sample
    if analysis.coefficients.get("omega", Estimate()).value is None:
        return {}
    if kept.scale.subscales:
        return dict(zip(kept.items, standardized_loadings(kept), strict=True))
    if kept.scale.factors:
        return {}
    fitted = zip(components(kept), one_factor(kept).standardized_loadings, strict=True)
    return {component[0]: loading for component, loading in fitted if len(component) == 1}


def toggled_sample(analysis: Analysis, item: str, known: Iterable[Sample] = ()) -> Sample:
    """The sample that toggling the item would give, by the very route that the toggle would take."""
    current, baseline = samples_of(analysis)
    known = [current, baseline, *filter(None, [current.calibration]), *known]
    scale = current.scale.with_items(current.data.in_file_order(set(current.scale.items) ^ {item}))
    return samples(current.data, scale, baseline.scale, current.options, current.among, known, preview=True)[0]


def effects_of(analysis: Analysis, toggled: Sample, keys: Iterable[str], choices: int) -> dict[str, Estimate]:
    """The changes that one of so many `choices` would make, with intervals from paired influences."""
    changes = {key: estimated(key, toggled, hurry=True) - estimated(key, analysis.sample, hurry=True) for key in keys}
    return {key: change.picked_from(choices) for key, change in changes.items()}


def alpha_effects(analysis: Analysis, choices: int) -> dict[str, Estimate]:
    """Most items' `effects_of` on α, for about the price of one."""
    found = alpha_changes(*samples_of(analysis)) if "alpha" in analysis.headline else {}
    return {item: change.picked_from(choices) for item, change in found.items()}


def toggle_effects(analysis: Analysis, pool: tuple[str, ...]) -> Iterator[tuple[str, Mapping[str, Estimate]]]:
    """For each item, the change in each headline coefficient if it were dropped, or added back."""
    with one_blas_thread():
        on_alpha = alpha_effects(analysis, len(pool))
    for item in steps(pool):
        effects = {"alpha": on_alpha[item]} if item in on_alpha else {}
        with one_blas_thread():
            keys = [key for key in analysis.headline if key not in effects]
            effects |= effects_of(analysis, toggled_sample(analysis, item), keys, len(pool))
        yield item, {key: effects[key] for key in analysis.headline}


def effect_columns(effects: Mapping[str, Estimate], confidence_level: float) -> dict[str, float]:
    rows = {key: effect.to_row(confidence_level) for key, effect in effects.items()}
    names = {"estimate": "change", "low": "low", "high": "high"}
    return {f"{key}_{name}": row[part] for key, row in rows.items() for part, name in names.items()}


def item_table(analysis: Analysis, confidence_level: float = 0.95) -> pd.DataFrame:
    """A row for each item: its statistics, and each coefficient's change with its interval if it were toggled.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("lsat7"))
    >>> core.item_table(result)["alpha_change"].idxmin()
    'Q3'
    """
    pool = pool_of(analysis)
    check_level(confidence_level)
    effects = {item: effect_columns(each, confidence_level) for item, each in toggle_effects(analysis, pool)}
    return item_statistics(analysis, pool).join(pd.DataFrame.from_dict(effects, orient="index"))
