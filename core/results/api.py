"""`analyze`: from names and keywords to a checked scale, and on to its analysis."""

import inspect
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from numbers import Integral
from typing import Any, Literal

from core.advice.no_effect import idle_choices
from core.coefficients import COEFFICIENTS, USUAL, keys_for
from core.common import checks
from core.common.checks import Names
from core.common.errors import InputError
from core.common.notice import Notice
from core.common.phrases import quoted
from core.data.responses import Responses
from core.data.sampling import Sampling
from core.data.scale import General, Named, Options, Scale, WeightRule, random_parcels
from core.reading import read
from core.results.analysis import Analysis, run
from core.results.bootstrap import bootstrapped
from core.runtime.progress import steps

Weights = Sequence[float] | Mapping[str, float] | WeightRule


def analyze(
    data: Any,
    *,
    items: Names | None = None,
    drop: Names = (),
    add: Names = (),
    reverse: Names = (),
    weights: Weights | None = None,
    correlate: Iterable[Sequence[str]] = (),
    parcels: Iterable[Names] | int = (),
    only: Names | None = None,
    executor: Executor | None = None,
    answers: Mapping[str, Names] | None = None,
    subscales: Mapping[str, Names] | None = None,
    general: General | None = "second-order",
    factors: int | Literal["auto"] | None = None,
    missing: Literal["available", "listwise"] | None = "available",
    interval: Literal["robust", "model", "bootstrap"] | None = "robust",
    seed: int | None = 0,
    resamples: int | None = 1000,
    bootstrap_limits: Literal["bca", "percentile"] | None = "bca",
    irt_model: Literal["auto", "2pl", "1pl", "guessing"] | None = "auto",
    guessing: float | None = None,
    common_calibration: bool | None = False,
    equal_loadings: bool | None = False,
    equal_halves: bool | None = False,
    standardized_halves: bool | None = False,
    proctor_order: Names | None = (),
    z_scores: bool | None = False,
    cluster: str | None = None,
    people_weights: str | None = None,
    codebook: Any = None,
    **options: Any,
) -> Analysis:
    """Estimate the reliability of a sum score, and the effect of revising it. None stands for a keyword's default.

    Parameters
    ----------
    data : `Responses`, or anything that `core.read` takes
    items : the baseline; by default the subscales' items, or else the columns that look like items
    drop, add : the revision; both scales are then analysed on the same people
    reverse : items to mirror in their scale's range, in the baseline and the revision alike
    weights : numbers in the order of `items` then `add`, or by name; or "loadings"; or "maximal" (reliability)
    correlate : pairs of items whose errors covary, for omega
    parcels : lists of items that form omega's components, or a number of random parcels
    only : keys of the coefficients to compute; by default the usual seven, and those that a total brings
    executor : where to run the bootstrap
    answers : the right option, or options, of multiple-choice questions whose key is to change
    subscales : the items of each subscale, by its name; the coefficients are then those of their total
    general : the model behind omega hierarchical: "second-order" or "bifactor"
    factors : take omega from this many exploratory factors, or from as many as "auto" finds
    missing : "available" or "listwise"
    interval : "robust", "model" or "bootstrap"; a matrix always gets "model"
    seed : for the bootstrap, L4's folds and search, and random parcels
    resamples, bootstrap_limits : of the bootstrap
    irt_model : "2pl", "1pl" (one slope) or "guessing"; "auto" is guessing where the options are known, else "2pl".
        Items with more than two scores are graded
    guessing : fix the guessing model's lower asymptote, which is otherwise estimated
    common_calibration : take both scales' IRT reliability from one fit of all their items
    equal_loadings : fit omega with one loading, which also allows two components
    equal_halves, standardized_halves : restrict L4 to equal halves; compute it from correlations
    proctor_order : the items from easiest to hardest; by default by endorsement
    z_scores : make every coefficient one of the sum of standardised items
    cluster : the column that says which rows belong together, such as a person's days or a class's pupils
    people_weights : the column of survey weights
    codebook : a `Codebook`, or its file; its items are the default baseline, and its directions join `reverse`

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("bfi"), items=["A1", "A2", "A3", "A4", "A5"], reverse="A1")
    >>> round(result.alpha.value, 3), [round(limit, 3) for limit in result.alpha.confidence_interval()]
    (0.703, [0.682, 0.723])
    """
    given = locals()
    checks.no_strays(options, [name for name in inspect.signature(analyze).parameters if name != "options"])
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError("executor is a concurrent.futures.Executor, such as a ProcessPoolExecutor.")
    parts = {str(name): checks.names("A subscale", each) for name, each in _mapping("subscales", subscales).items()}
    if items is None and parts:
        added = checks.names("add", _or_none(add))
        items = [item for each in parts.values() for item in each if item not in added]
    chosen = None if items is None or isinstance(data, Responses) else checks.names("items", items)
    data = read(data, items=chosen, codebook=codebook)
    settings = resolve_options(data, {name: given[name] for name in Options.__dataclass_fields__})
    first = [item for item in data.items if item not in settings.design_columns] if items is None else items
    before = resolve(data, first)
    new = resolve(data, add)
    dropped = resolve(data, drop)
    if strays := [item for item in dropped if item not in before]:
        raise InputError(f"“{data.label(strays[0])}” cannot be dropped: it is not among the baseline's items.")
    pool = tuple(dict.fromkeys(before + new))
    reversed_by_codebook = set(data.given.reverse).intersection(pool)
    scale = Scale(
        items=data.in_file_order(set(pool) - set(dropped)),
        reverse=data.in_file_order(reversed_by_codebook.union(resolve(data, reverse))),
        weights=_weights(data, pool, weights),
        correlate=tuple(_pair(data, pair) for pair in checks.listed("correlate", _or_none(correlate))),
        parcels=random_parcels(data.in_file_order(pool), int(parcels), settings.seed)
        if isinstance(parcels, Integral)
        else tuple(resolve(data, parcel) for parcel in checks.listed("parcels", _or_none(parcels))),
        answers=resolve_answers(data, _mapping("answers", answers)),
        subscales=tuple((name, data.in_file_order(resolve(data, each))) for name, each in parts.items()),
        general=general or "second-order",
        factors=factors,
    )
    _check(data, scale, pool, settings)
    keys = keys_for(scale) if only is None else coefficient_keys(only)
    result = bootstrapped(run(data, scale, scale.with_items(data.in_file_order(before)), settings, keys), executor)
    idle = idle_choices(result.sample, settings, keys, result.baseline is not None)
    return replace(result, remarks=(*_unused(data, scale, pool), *idle))


def analyze_scales(data: Any, *, codebook: Any = None, **keywords: Any) -> dict[str, Analysis]:
    """The `Analysis` of each scale that the codebook names, or else that the reader finds, by name.

    The keywords are those of `analyze`. `drop` and `reverse` may name the items of any scale.

    Examples
    --------
    >>> import core
    >>> results = core.analyze_scales(core.example("bfi"), reverse=["A1"], drop=["N5"], only="alpha")
    >>> list(results), round(results["A"].alpha.value, 3), len(results["N"].items)
    (['A', 'C', 'E', 'N', 'O'], 0.703, 4)
    """
    data = read(data, codebook=codebook)
    if "items" in keywords:
        raise InputError("The scales say which items to take. For other items, use core.analyze, or a codebook.")
    named = {name: resolve(data, keywords.pop(name, None)) for name in ("drop", "reverse")}
    results = {}
    for name, items in steps(list((data.scales or {data.name: data.items}).items())):
        own = {keyword: [item for item in each if item in items] for keyword, each in named.items()}
        results[name] = analyze(data, items=items, **{**own, **keywords})
    return results


def _or_none(values: Any) -> Any:
    return () if values is None else values


def _mapping(name: str, values: Any) -> dict[Any, Any]:
    if values is not None and not hasattr(values, "items"):
        raise InputError(f"{name} is a dictionary from names to lists, not a {type(values).__name__}.")
    return dict(_or_none(values))


def resolve(data: Responses, names: Names | None) -> tuple[str, ...]:
    """Full headers, without repeats, in the order given."""
    return tuple(dict.fromkeys(data.resolve(name) for name in checks.names("A choice of items", _or_none(names))))


def coefficient_keys(only: Names | None) -> tuple[str, ...]:
    wanted = USUAL if only is None else checks.names("only", only)
    for key in wanted:
        if key not in COEFFICIENTS:
            raise InputError(f"There is no coefficient “{key}”. {checks.suggestion(key, COEFFICIENTS)}")
    return tuple(key for key in COEFFICIENTS if key in wanted)


def resolve_options(data: Responses, options: Mapping[str, Any]) -> Options:
    values = {name: value for name, value in options.items() if value is not None}
    values["proctor_order"] = resolve(data, values.get("proctor_order"))
    values |= {name: data.column(str(values[name])) for name in ("cluster", "people_weights") if values.get(name)}
    settings = Options(**values)
    sampling = Sampling.of(data, settings.cluster, settings.people_weights)
    if settings.cluster and sampling.units == sampling.n:
        raise InputError(
            f"Every row has its own value of “{settings.cluster}”, so these are clusters of one, and there is nothing "
            "to allow for. Choose a column whose values repeat, or none."
        )
    return settings


def _check(data: Responses, scale: Scale, pool: tuple[str, ...], options: Options) -> None:
    if not scale.items:
        raise InputError("No items are left to analyse. Keep at least two.")
    if both := options.design_columns.intersection(pool):
        raise InputError(f"“{data.label(min(both))}” says how people were sampled, so it cannot be an item too.")
    placed = {item for _, members in scale.subscales for item in members}
    if scale.subscales and (homeless := [data.label(item) for item in pool if item not in placed]):
        raise InputError(f"No subscale holds {quoted(homeless)}. Put each item of a total in one, or leave it out.")


def _unused(data: Responses, scale: Scale, pool: tuple[str, ...]) -> tuple[Notice, ...]:
    """Not an error, as a program may give one key for a whole questionnaire and analyse each scale with it."""
    named = {
        "reverse": scale.reverse,
        "weights": () if isinstance(scale.weights, str) else dict(scale.weights),
        "correlate": [item for pair in scale.correlate for item in pair],
        "parcels": [item for parcel in scale.parcels for item in parcel],
        "answers": dict(scale.answers),
    }
    return tuple(
        Notice(
            "not_in_scale",
            "caution",
            f"“{name}” has no effect on {quoted(map(data.label, unused))}: not among the items analysed.",
            unused,
        )
        for name, items in named.items()
        if (unused := data.in_file_order(set(items) - set(pool)))
    )


def _pair(data: Responses, pair: Sequence[str]) -> tuple[str, str]:
    items = resolve(data, pair)
    if len(items) != 2:
        shown = ", ".join(checks.names("A pair", pair))
        raise InputError(f"A correlated error needs two different items, not “{shown}”.")
    return items[0], items[1]


def _weights(data: Responses, pool: tuple[str, ...], weights: Any) -> tuple[tuple[str, float], ...] | WeightRule:
    if weights is None or isinstance(weights, str):
        return weights or ()  # type: ignore[return-value]
    if hasattr(weights, "items"):
        return tuple((data.resolve(str(name)), checks.number("A weight", weight)) for name, weight in weights.items())
    numbers = checks.numbers("the weights", weights)
    if len(numbers) != len(pool):
        raise InputError(f"There are {len(numbers)} weights for {len(pool)} items. Give one for each, in their order.")
    return tuple(zip(pool, numbers, strict=True))


def resolve_answers(data: Responses, answers: Mapping[Any, Names]) -> Named:
    found = {data.resolve(str(name)): tuple(checks.names("A key", right)) for name, right in answers.items()}
    offered = {str(option) for chosen in data.options.values() for option in set(chosen)} if found else set()
    for item, right in found.items():
        if item not in data.options:
            raise InputError(f"“{data.label(item)}” is not a multiple-choice question, so it has no key to change.")
        if not right or set(right) - offered - {"", *data.key.get(item, ())}:
            choices = ", ".join(sorted(offered - {""})[:12])
            raise InputError(f"The key of “{data.label(item)}” is one or more of the options: {choices}.")
    return tuple((item, found[item]) for item in data.in_file_order(found))
