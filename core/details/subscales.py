"""A total's subscales: their reliabilities and correlations, and whether the total can stand for them."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import compress
from typing import Literal

import numpy as np
import pandas as pd

from core.coefficients import COEFFICIENTS
from core.coefficients.base import with_interval
from core.coefficients.sample import Sample
from core.coefficients.weak_general import BRACKET, bracketed
from core.common.errors import InputError, Unavailable
from core.details.distinctness import correlations, pair_matrix, variance_extracted
from core.details.total_models import fit_notes, fit_row, loading_table, residual_tables
from core.inference import intervals
from core.inference.estimate import Estimate, check_level
from core.models.factor.total import correlated_factors, general_factor
from core.results.analysis import Analysis, run, sample_of
from core.results.bootstrap import bootstrapped
from core.results.tables import Tables
from core.runtime.progress import steps
from core.runtime.threads import one_blas_thread

# The least share of a total's reliable variance that the general factor has in a total that is "mostly one thing".
MOSTLY = 0.8
Verdict = Literal["total", "subscales", "both"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SubscaleDetails(Tables):
    """The result of `core.subscale_details`.

    Attributes
    ----------
    subscales : a row for each, with its coefficients and its `ave`; `analyses` has each one's whole `Analysis`
    correlations : a row for each pair, `observed` between their sums, `disattenuated` between their factors, `htmt`
    fit, loadings, residuals, largest_residuals : of the models behind ω total and ω hierarchical
    general_share : ω hierarchical over ω total, which is the general factor's part in the reliable variance
    verdict : what to report: the "total", the "subscales", or "both" if the data cannot tell; None without a share
    sentence : the same in plain words, with the reason. It is also the first of the `notes`

    Examples
    --------
    >>> import core
    >>> traits = {name: [f"{name}{number}" for number in range(1, 6)] for name in "ACE"}
    >>> result = core.analyze(core.example("bfi"), subscales=traits, reverse=["A1", "C4", "C5", "E1", "E2"])
    >>> core.subscale_details(result).subscales["alpha"].round(3).tolist()
    [0.703, 0.727, 0.762]
    """

    subscales: pd.DataFrame
    correlations: pd.DataFrame
    fit: pd.DataFrame
    loadings: pd.DataFrame = None
    largest_residuals: pd.DataFrame = field(default=None, repr=False)
    residuals: pd.DataFrame = field(default=None, repr=False)
    analyses: Mapping[str, Analysis]
    general_share: Estimate
    verdict: Verdict | None
    sentence: str

    def correlation_matrix(self) -> pd.DataFrame:
        """Observed correlations below the diagonal, and those corrected for unreliability above it."""
        return pair_matrix(self.correlations, list(self.analyses), "observed", "disattenuated")


@one_blas_thread()
def subscale_details(analysis: Analysis, confidence_level: float = 0.95) -> SubscaleDetails:
    """Each subscale's coefficients, their correlations, the models' fit, and which scores to report.

    The total is mostly one thing if the interval of ω hierarchical / ω total lies above .80, and the subscales should
    be reported apart if it lies below. That line is a convention; the share is there for those who draw another.

    Examples
    --------
    >>> import core
    >>> traits = {name: [f"{name}{number}" for number in range(1, 6)] for name in "ACE"}
    >>> result = core.analyze(core.example("bfi"), subscales=traits, reverse=["A1", "C4", "C5", "E1", "E2"])
    >>> details = core.subscale_details(result)
    >>> details.verdict, round(details.general_share.value, 2)
    ('subscales', 0.75)
    """
    sample = sample_of(analysis)
    check_level(confidence_level)
    if not sample.scale.subscales:
        raise InputError("This score has no subscales. Name them with core.analyze(data, subscales={...}).")
    analyses = subscale_analyses(analysis)
    share = general_share(sample)
    verdict = verdict_on(share, confidence_level)
    sentence = _sentence(share, verdict)
    models, notes = _models(sample)
    return SubscaleDetails(
        subscales=subscale_table(sample, analyses, confidence_level),
        correlations=pd.DataFrame(correlations(sample, confidence_level)),
        analyses=analyses,
        general_share=share,
        verdict=verdict,
        sentence=sentence,
        notes=tuple(dict.fromkeys([sentence, *(note for note in notes if note not in sentence)])),
        **models,
    )


def subscale_analyses(analysis: Analysis) -> dict[str, Analysis]:
    """Each on those of the total's people who answered any of its items."""
    sample = analysis.sample
    among = None if sample.is_matrix else np.isin(np.arange(sample.data.n), sample.rows)
    keys = [key for key in analysis.coefficients if key not in ("omega_h", "alpha_stratified")] or ["alpha", "omega"]
    analyses = {}
    for name, own in steps(sample.scale.subscales):
        scale = sample.scale.part(own)
        if scale.items:
            found = run(sample.data, scale, scale, sample.options, keys, among)
            analyses[name] = bootstrapped(found) if analysis.is_resampled else found
    return analyses


def subscale_table(sample: Sample, analyses: Mapping[str, Analysis], level: float) -> pd.DataFrame:
    extracted = variance_extracted(sample, level)
    rows = {
        name: {"length": len(each.sample.items), "n": each.n}
        | _columns({key: each.coefficients[key] for key in each.headline}, level)
        | extracted.get(name, {})
        for name, each in analyses.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("subscale")


def _columns(estimates: Mapping[str, Estimate], level: float) -> dict[str, float]:
    rows = {key: estimate.to_row(level) for key, estimate in estimates.items()}
    parts = {"estimate": "", "low": "_low", "high": "_high"}
    return {key + suffix: row[part] for key, row in rows.items() for part, suffix in parts.items()}


def general_share(sample: Sample) -> Estimate:
    general, total = (COEFFICIENTS[key].on(sample) for key in ("omega_h", "omega"))
    if general.value is None or not total.value:
        return Estimate(reason=general.reason if general.value is None else total.reason)
    share = general.value / total.value
    if general.influence is None or total.influence is None:
        return Estimate(value=share, reason=general.reason or total.reason)
    influence = (general.influence - share * total.influence) / total.value
    # The two are of different models, so by chance the part can just exceed the whole.
    own = influence if sample.is_matrix else influence[sample.rows]
    found = with_interval(sample, min(share, 1.0), own, "ω hierarchical / ω total", share=True)
    return bracketed(found, general, total.value) if general.how.interval == BRACKET else found


def verdict_on(share: Estimate, level: float) -> Verdict | None:
    if share.value is None:
        return None
    # Near 1 the logit's limits grow wide, so the test is a plain Wald test.
    low, high = intervals.wald(share.value, share.se or 0, np.inf, level)
    return "total" if low >= MOSTLY else "subscales" if high < MOSTLY else "both"


def _sentence(share: Estimate, verdict: Verdict | None) -> str:
    if verdict is None:
        return f"The models cannot say whether to report the total or the subscales. {share.reason}"
    part = f"{share.value:.0%} of its reliable variance (ωh / ω total) is common to all the subscales"
    return {
        "total": f"Report the total, which is mostly one thing: {part}.",
        "subscales": f"Report the subscales, as the total mixes different things: only {part}.",
        "both": f"Report the subscales as well as the total: {part}, which these data cannot tell from the "
        f"{MOSTLY:.0%} at which a total is mostly one thing.",
    }[verdict]


def _models(sample: Sample) -> tuple[dict[str, pd.DataFrame], list[str]]:
    fitters = {"correlated_factors": correlated_factors, sample.scale.general.replace("-", "_"): general_factor}
    fits = []
    rows = []
    notes = []
    tables = {}
    for name, fitter in fitters.items():
        try:
            fits.append(fit := fitter(sample))
            rows.append(fit_row(sample, name, fit))
        except Unavailable as error:
            notes.append(str(error))
    with suppress(Unavailable):
        tables["loadings"] = loading_table(sample, fits[1] if len(fits) > 1 else None)
        tables |= residual_tables(sample)
    if poor := list(compress(("ω total", "ω hierarchical"), (row.get("rmsea_low", 0) > 0.05 for row in rows))):
        subject = f"The model behind {poor[0]} fits" if len(poor) == 1 else "Both models fit"
        notes.append(
            f"{subject} poorly (RMSEA is clearly above .05). Some items may belong "
            "to two subscales, or share their wording."
        )
    if rows and rows[0]["test"] == "correlated_factors":
        notes += fit_notes(sample, rows[0])
    return tables | {"fit": pd.DataFrame(rows)}, notes
