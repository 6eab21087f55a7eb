"""Who was read, excluded, set aside and analysed, and what the exclusions did to the estimates."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from core.common import checks
from core.common.checks import Names
from core.common.errors import InputError
from core.data.responses import Responses
from core.inference.estimate import Estimate, check_level
from core.people.careless import KINDS, flags
from core.people.selection import Flow, origin_of
from core.reading import read
from core.results.analysis import Analysis, estimated, sample_of, samples_of
from core.results.bootstrap import bootstrapped
from core.results.pairing import samples
from core.results.tables import Tables, records
from core.runtime.progress import steps
from core.runtime.threads import one_blas_thread

BY_CONSTRUCTION = (
    "Leaving out people whose answers fit badly raises α by construction, so report it with and without them."
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FlowOfPeople(Tables):
    """The result of `core.flow_of_people`. `read` is the sum of the excluded, `set_aside`, `without_answers` and `n`.

    Attributes
    ----------
    excluded : each `rule`, and the number `n` of people whom it is the first to fit
    coefficients : each estimate with everyone, and after the exclusions; None if nobody was excluded
    read, set_aside, n : the rows read, the people in the hold-out, and those analysed
    without_answers : those left who lack the answers, or the weight, to count for this scale
    flagged : how many of the rows read look "straight" or "random", whether or not they were excluded
    with_everyone : each coefficient's `Estimate` without any exclusion; the hold-out stays aside

    Examples
    --------
    >>> import core
    >>> adults = core.exclude(core.example("bfi"), "age<18")
    >>> flow = core.flow_of_people(core.analyze(adults, items=["N1", "N2", "N3", "N4", "N5"], only="alpha"))
    >>> flow.read, flow.excluded["n"].tolist(), flow.n, round(flow.with_everyone["alpha"].value, 3)
    (2800, [248], 2552, 0.814)
    """

    excluded: pd.DataFrame
    coefficients: pd.DataFrame = None
    read: int
    set_aside: int
    without_answers: int
    n: int
    flagged: Mapping[str, int]
    with_everyone: Mapping[str, Estimate]
    confidence_level: float

    def to_dict(self) -> dict[str, Any]:
        """As it stands under `people` in the JSON report."""
        return {
            "read": self.read,
            "excluded": records(self.excluded),
            "set_aside": self.set_aside,
            "without_answers": self.without_answers,
            "flagged": dict(self.flagged),
            "with_everyone": {key: each.to_dict(self.confidence_level) for key, each in self.with_everyone.items()},
        }


def flow_of_people(analysis: Analysis, confidence_level: float = 0.95) -> FlowOfPeople:
    """What became of the rows that were read, for an analysis of people from `core.exclude` or `core.set_aside`.

    Examples
    --------
    >>> import core
    >>> core.flow_of_people(core.analyze(core.example("bfi"), only="alpha")).flagged["straight"]
    5
    """
    sample = sample_of(analysis)
    check_level(confidence_level)
    flow = origin_of(sample.data).flow
    everyone = dict(analysis.coefficients)
    table = None
    if not flow.kept.all():
        everyone = with_everyone(analysis, analysis.coefficients, resample=analysis.is_resampled)
        rows = {
            key: each.to_row(confidence_level) | {"after_exclusions": float(analysis.coefficients[key])}
            for key, each in everyone.items()
            if each.value is not None
        }
        table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("coefficient")
        table = table.rename(columns={"estimate": "with_everyone"})
    notes = [
        f"Nobody was excluded as “{kind}”. {why_not}"
        for kind in careless_kinds(flow)
        if (why_not := flags(flow.read, kind, sample.scale.reverse).why_not) and not _fits_any(flow, kind)
    ]
    if any(_fits_any(flow, kind) for kind in careless_kinds(flow)):
        notes.append(BY_CONSTRUCTION)
    return FlowOfPeople(
        excluded=pd.DataFrame({"rule": [str(each.rule) for each in flow.exclusions], "n": flow.counts}),
        coefficients=table,
        read=flow.read.n,
        set_aside=int(flow.set_aside.sum()),
        without_answers=sample.data.n - sample.n,
        n=sample.n,
        flagged={kind: int(flags(flow.read, kind, sample.scale.reverse).rows.sum()) for kind in KINDS},
        with_everyone=everyone,
        confidence_level=confidence_level,
        notes=tuple(notes),
    )


def careless_flags(data: Responses, reverse: Names = ()) -> pd.DataFrame:
    """For each person, whether their answers to all the data's items are a `straight` line, and whether `random`.

    *Straight*: one answer on at least 90% of ten or more items, of which three or more run each way, by `reverse` or
    by the other people's answers. *Random*: the answers are over 100 times likelier from uniform choices than from a
    graded response model of each scale, −Σ log(categories) − log L > log 100. That also catches honest but erratic
    people, and on a short scale it misses most who did answer at random.

    Examples
    --------
    >>> import core
    >>> flagged = core.careless_flags(core.example("bfi"))
    >>> list(flagged), int(flagged["straight"].sum())
    (['straight', 'random'], 5)
    """
    data = read(data)
    if data.scores is None:
        raise InputError("Flagging people needs raw data, and this is a matrix. Load the item scores.")
    keys = [data.resolve(name) for name in checks.names("reverse", reverse)]
    flow, _, rows_read = origin_of(data)
    return pd.DataFrame({kind: flags(flow.read, kind, keys).rows[rows_read] for kind in KINDS}, index=data.index)


def careless_kinds(flow: Flow) -> list[str]:
    """The kinds of careless answering that exclude people here."""
    return [each.rule for each in flow.exclusions if isinstance(each.rule, str)]


def _fits_any(flow: Flow, kind: str) -> bool:
    return any(each.fits.any() for each in flow.exclusions if each.rule == kind)


def with_everyone(analysis: Analysis, keys: Iterable[str], resample: bool = False) -> dict[str, Estimate]:
    """The estimates if nobody were excluded."""
    return estimates_without(analysis, [], keys, resample)


@one_blas_thread()
def estimates_without(
    analysis: Analysis, excluded: Iterable[np.ndarray], keys: Iterable[str], resample: bool = False
) -> dict[str, Estimate]:
    """The estimates under other exclusions than the analysis's own, each given as the rows read that it fits."""
    revised, baseline = samples_of(analysis)
    flow, among, _ = origin_of(revised.data)
    for fits in excluded:
        among = among & ~fits
    try:
        sample, _ = samples(Flow(flow.read).people(among), revised.scale, baseline.scale, revised.options)
    except InputError as error:  # such as a weight that only the excluded people lack
        return dict.fromkeys(keys, Estimate(reason=error.text))
    found = Analysis(sample, {key: estimated(key, sample) for key in steps(list(keys))})
    return dict((bootstrapped(found) if resample else found).coefficients)
