"""Choices that were made, and change nothing. They are no error, as a program may give the same ones to every call."""

from collections.abc import Collection, Iterator

from core.coefficients.sample import Sample
from core.common.notice import Notice
from core.data.scale import Options

# For each choice that serves some coefficients alone: how their keys begin, and their name.
_SERVES = {
    "irt_model": ("irt", "IRT reliability"),
    "guessing": ("irt", "IRT reliability"),
    "common_calibration": ("irt", "IRT reliability"),
    "equal_loadings": ("omega", "ω"),
    "correlate": ("omega", "ω"),
    "parcels": ("omega", "ω"),
    "equal_halves": ("l4", "L4"),
    "standardized_halves": ("l4", "L4"),
    "proctor_order": ("proctor", "Proctor's model"),
}


def no_effect(choice: str, reason: str) -> Notice:
    return Notice("no_effect", "caution", f"{choice} has no effect: {reason}.", brief="no effect")


def idle_choices(sample: Sample, asked: Options, keys: Collection[str], is_revised: bool) -> tuple[Notice, ...]:
    """`asked` are the options before a matrix overrules any, and `keys` the coefficients that were asked for."""
    usual = Options().to_dict()
    chosen = {name for name, value in asked.to_dict().items() if value != usual[name]}
    chosen |= {name for name in ("correlate", "parcels") if getattr(sample.scale, name)}
    found = dict(_of_the_model(sample)) | dict(_of_the_interval(sample, asked, chosen))
    if "common_calibration" in chosen and not is_revised:
        found["“common_calibration”"] = "it is for comparing a revision with its baseline, and there is none"
    for name, (start, served) in _SERVES.items():
        is_used = any(key.startswith(start) for key in keys) or (
            start == "omega" and sample.scale.has_estimated_weights
        )
        if name in chosen and keys and not is_used:
            found[f"“{name}”"] = f"it is for {served}, which is not among the coefficients asked for"
    return tuple(no_effect(choice, reason) for choice, reason in found.items())


def _of_the_model(sample: Sample) -> Iterator[tuple[str, str]]:
    scale = sample.scale
    if scale.general == "bifactor" and not scale.subscales:
        yield "The bifactor model", "it needs named subscales. ω hierarchical of exploratory factors is second-order"
    if scale.factors and scale.subscales:
        yield "On ω, the number of factors", "a total's ω has one factor for each of its subscales"


def _of_the_interval(sample: Sample, asked: Options, chosen: set[str]) -> Iterator[tuple[str, str]]:
    if sample.is_matrix and asked.interval == "bootstrap":
        yield "The bootstrap", "a matrix has no people to resample, so its intervals are model-based"
    elif asked.interval != "bootstrap":
        for name in sorted(chosen & {"resamples", "bootstrap_limits"}):
            yield f"“{name}”", "the intervals are not from the bootstrap"
    if sample.is_matrix and "missing" in chosen:
        yield "Listwise deletion", "a matrix has no missing answers"
