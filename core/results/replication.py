"""Whether factors that were found on some people come back on others."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.common.phrases import counted
from core.data.responses import Responses
from core.data.scale import Scale
from core.factors.solution import solution
from core.results.analysis import run
from core.results.pairing import samples
from core.results.tables import Tables

SIMILAR = 0.85  # Tucker's congruence, from which two factors count as similar


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Replication(Tables):
    """`replication` has a row for each factor: how many of its items load highest on it again, Tucker's `congruence`
    of its loadings in the two samples, and α of its items where it was found and, with limits, on the new people.

    Examples
    --------
    >>> import core
    >>> explore, held_out = core.set_aside(core.example("bfi"))
    >>> found = core.structure(core.analyze(explore, only="alpha"), 5)
    >>> bool(found.tested_on(held_out).replication["congruence"].min() > 0.9)
    True
    """

    replication: pd.DataFrame = field(default_factory=pd.DataFrame)


def replication(ours: Sample, parts: Mapping[str, Scale], data: Responses, confidence_level: float) -> Replication:
    """`parts` has each of our factors' placed items, keyed."""
    scale = ours.scale.with_items(ours.items)
    try:
        found = solution(ours, len(parts))
        again = solution(samples(data, scale, scale, ours.options)[0], len(parts))
        if again.items != found.items:
            raise Unavailable("An item does not vary among them.")
        congruence, match = _matched(found.rotation.pattern, again.rotation.pattern)
    except Unavailable as error:
        return Replication(notes=(f"The factors cannot be fitted to these people. {error}",))
    rows = {}
    for index, (name, part) in enumerate(parts.items()):
        before, after = (run(each, part, part, ours.options, ["alpha"]).alpha for each in (ours.data, data))
        limits = after.to_row(confidence_level)
        rows[name] = {
            "length": len(part.items),
            "found_again": sum(again.home[found.items.index(item)] == match[index] for item in part.items),
            "congruence": congruence[index],
            "alpha_where_found": before.to_row()["estimate"],
            "alpha_on_new_people": limits["estimate"],
            "low": limits["low"],
            "high": limits["high"],
        }
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("factor")
    return Replication(replication=table, notes=(_verdict(table),))


def _matched(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each of the first factors' congruence with its partner among the second, and that partner."""
    congruences = np.abs((first / np.linalg.norm(first, axis=0)).T @ (second / np.linalg.norm(second, axis=0)))
    rows, partners = linear_sum_assignment(congruences, maximize=True)
    return congruences[rows, partners], partners


def _verdict(table: pd.DataFrame) -> str:
    weak = list(table.index[table["congruence"] < SIMILAR])
    factors = f"{', '.join(weak)} did not come back" if weak else "Every factor came back"
    items = f"{table['found_again'].sum()} of {counted(table['length'].sum(), 'placed item')}"
    return (
        f"{factors}, and {items} loaded highest on the same factor again. Congruence says how alike a factor's "
        "loadings are in the two samples; from .85 they count as similar."
    )
