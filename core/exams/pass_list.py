"""Who passed."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from core.common import checks
from core.common.errors import InputError, Unavailable
from core.data.responses import Responses
from core.exams.bands import score_bands
from core.exams.marks import is_too_near, mark_of
from core.exams.score_range import range_of
from core.exams.sums import reaches
from core.results.analysis import Analysis, run, sample_of
from core.results.scores import scale_scores
from core.results.tables import Tables
from core.runtime.threads import one_blas_thread

PASS = "pass"
FAIL = "fail"
NO_SCORE = "no score"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PassList(Tables):
    """`results` has a row for each person, with the data's index: `score`, `percentage` (of `highest`), the band from
    `low` to `high`, `result` ("pass", "fail" or "no score"), `too_near` the `mark` to call, and the items `answered`.
    `who` has the same rows, with the columns that identify people. If somebody has several rows, as with repeated
    attempts, `results` counts each person's `rows`.

    Once a key is changed or an item dropped or added, `results` also has the `first_score` and the `first_result`,
    by the baseline's items and the file's own key, and whether the result has `changed` since.

    Examples
    --------
    >>> import core
    >>> mended = core.analyze(core.example("simulated_exam"), answers={"Q7": "D"}, only="alpha")
    >>> int(core.pass_list(mended, cut=12).results["changed"].sum())
    10
    """

    results: pd.DataFrame = None
    who: pd.DataFrame = field(default=None, repr=False)
    mark: float = math.nan
    highest: float = math.nan

    def to_frame(self) -> pd.DataFrame:
        """`who` and `results`, side by side."""
        return pd.concat([self.who, self.results], axis=1)


@one_blas_thread()
def pass_list(
    analysis: Analysis,
    cut: float,
    confidence_level: float = 0.95,
    *,
    cut_is_share: bool = False,
    least: float | None = None,
    data: Responses | None = None,
) -> PassList:
    """Each person's score, its band, and whether it reaches `cut`; and whose result a change to the exam has turned.

    `cut_is_share` is as in `core.pass_decisions`, and `least` and `data` as in `core.scale_scores`.

    Examples
    --------
    >>> import core
    >>> found = core.pass_list(core.analyze(core.example("mathexam"), only="alpha"), cut=7)
    >>> found.results[["score", "result", "too_near"]].to_dict("records")[0]
    {'score': 9.0, 'result': 'pass', 'too_near': True}
    """
    sample = sample_of(analysis)
    data = data or sample.data
    cut = checks.number("The pass mark", cut)
    try:
        mark = mark_of(sample, cut, checks.switch("cut_is_share", cut_is_share))
    except Unavailable as error:
        raise InputError(str(error)) from None
    highest = range_of(sample).highest
    bands = score_bands(analysis, confidence_level, least=least, data=data)
    scores, low, high = bands[["score", "low", "high"]].to_numpy().T
    columns = {
        "score": scores,
        "percentage": 100 * scores / (highest if highest > 0 else np.nan),
        "low": low,
        "high": high,
        "result": _results(scores, mark),
        "too_near": is_too_near(low, high, mark),
        "answered": bands["answered"].to_numpy(),
    }
    who = pd.DataFrame({column: data.texts(column) for column in data.identifiers}, index=bands.index)
    rows = _rows_of_each(who)
    if (rows > 1).any():
        columns["rows"] = rows
    first_scale = replace((analysis.baseline or analysis).scale, answers=())
    if first_scale != analysis.scale:
        first = run(sample.data, first_scale, first_scale, sample.options, ())
        with suppress(InputError, Unavailable):  # the mark may have been out of that exam's reach
            first_mark = mark_of(first.sample, cut, cut_is_share)
            columns["first_score"] = scale_scores(first, least=least, data=data)["score"].to_numpy()
            columns["first_result"] = _results(columns["first_score"], first_mark)
            columns["changed"] = columns["first_result"] != columns["result"]
    return PassList(results=pd.DataFrame(columns, index=bands.index), who=who, mark=mark, highest=highest)


def _rows_of_each(who: pd.DataFrame) -> np.ndarray:
    """How many rows have the same name and ID as each one. Rows with neither belong to nobody in particular."""
    if who.empty:
        return np.ones(len(who), dtype=int)
    person = who.groupby(list(who.columns), sort=False).ngroup().to_numpy()
    return np.where((who != "").any(axis=1), np.bincount(person)[person], 1)


def _results(scores: np.ndarray, mark: float) -> np.ndarray:
    return np.where(np.isnan(scores), NO_SCORE, np.where(reaches(scores, mark), PASS, FAIL))
