"""How well a scale's scores agree between occasions, or between raters."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from core.coefficients.sample import Sample
from core.common.errors import InputError, Unavailable
from core.common.notice import Notice
from core.common.phrases import counted
from core.data.sampling import Sampling
from core.inference import intervals
from core.inference.estimate import Estimate, check_level
from core.results.analysis import Analysis, run, sample_of, samples_of
from core.results.bootstrap import bootstrapped
from core.results.items import pool_of
from core.results.resampling import pinned
from core.results.scores import score_terms
from core.results.tables import Tables, records
from core.runtime.progress import steps
from core.runtime.threads import one_blas_thread
from core.validity.estimates import Compared, compared
from core.validity.retest_figures import FIGURES, Figure, RetestFigure, pairs_of
from core.validity.retest_moments import Stages, answers_by_occasion, influence_of
from core.validity.waves import Occasions, Wave, occasions_behind, waves_of


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Retest(Tables):
    """The result of `core.retest`. Each estimate is also an attribute: `found.icc_agreement`, `found.sem`, ...

    Attributes
    ----------
    agreement : a row for each estimate
    pairs : with more than two occasions, r and the shift of each pair
    by_occasion : each occasion's own coefficients
    n : the people who answered on every occasion
    estimates : `r`, `icc_agreement`, `icc_consistency`, `sem`, `smallest_change` and `shift`; the first and the last
        are of the first two occasions
    baseline, change : the same for the baseline, and revised − baseline; empty before a revision
    analyses : the analysis of each occasion
    scores : each person's sum on each occasion, prorated where answers are missing

    Examples
    --------
    >>> import core
    >>> people = core.Congeneric([0.7] * 4).sample(200, seed=1).to_frame()
    >>> again = people + core.Congeneric([0.0] * 4).sample(200, seed=2).to_frame()
    >>> data = core.occasions(people.assign(id=range(200)), again.assign(id=range(200)), id="id")
    >>> found = core.retest(core.analyze(data, only="alpha"))
    >>> found.n, list(found.analyses)
    (200, ['1', '2'])
    """

    agreement: pd.DataFrame
    pairs: pd.DataFrame
    by_occasion: pd.DataFrame
    n: int
    estimates: Mapping[str, Estimate]
    baseline: Mapping[str, Estimate]
    change: Mapping[str, Estimate]
    analyses: Mapping[str, Analysis]
    scores: pd.DataFrame = field(repr=False)
    notices: tuple[Notice, ...] = ()
    level: float = 0.95

    def __getattr__(self, key: str) -> Estimate:
        if key not in FIGURES:
            raise AttributeError(f"A retest has no attribute “{key}”.")
        return self.estimates[key]

    def to_dict(self) -> dict[str, Any]:
        def written(estimates: Mapping[str, Estimate]) -> dict[str, Any]:
            return {key: estimate.to_dict(self.level) for key, estimate in estimates.items()}

        found = {"n": self.n, **written(self.estimates)}
        if self.change:
            found |= {"baseline": written(self.baseline), "change": written(self.change)}
        return found | {"pairs": records(self.pairs), "notes": list(self.notes)}


@one_blas_thread()
def retest(analysis: Analysis, confidence_level: float = 0.95) -> Retest:
    """The agreement of the scale's sum between occasions, and each occasion's own reliability.

    The analysis must be of data from `core.occasions`. People who dropped out count for the occasions that they
    attended, unless the analysis uses listwise deletion. Weights that come from the data are those of the analysis on
    every occasion, and are taken as given.

    Examples
    --------
    >>> import core
    >>> people = core.Congeneric([0.7] * 4).sample(200, seed=1).to_frame()
    >>> data = core.occasions(people.assign(id=range(200)), (people + 0.5).assign(id=range(200)), id="id")
    >>> found = core.retest(core.analyze(data, only="alpha"))
    >>> round(float(found.shift), 3), round(float(found.icc_consistency), 3), float(found.icc_agreement) < 0.9
    (2.0, 1.0, True)
    """
    sample = sample_of(analysis)
    check_level(confidence_level)
    source = occasions_behind(sample.data)
    if source is None:
        raise InputError("These data have one occasion. Analyse the result of core.occasions(data, ...) instead.")
    names = list(source.waves)
    found = {key: retest_figure(analysis, Figure(key)) for key in FIGURES}
    pairs = [
        {"figure": pair.key, "earlier": names[pair.earlier], "later": names[pair.later]}
        | retest_figure(analysis, pair).to_row(confidence_level)
        for pair in (pairs_of(len(names)) if len(names) > 2 else ())
    ]
    analyses, notes = _own_analyses(analysis, source)
    by_occasion = [
        {"coefficient": key, "occasion": name, "n": own.n, **own.coefficients[key].to_row(confidence_level)}
        for key in analysis.headline
        for name, own in analyses.items()
        if own.coefficients[key].value is not None
    ]
    rows = {key: each.to_row(confidence_level) for key, each in found.items() if each.estimate.value is not None}
    notices = retest_notices(analysis)
    reasons = dict.fromkeys(each.estimate.reason for each in found.values() if each.estimate.reason)
    return Retest(
        agreement=pd.DataFrame.from_dict(rows, orient="index").rename_axis("figure"),
        pairs=pd.DataFrame(pairs if rows else []),
        by_occasion=pd.DataFrame(by_occasion),
        n=completers(analysis),
        estimates={key: each.estimate for key, each in found.items()},
        baseline={key: each.baseline for key, each in found.items() if each.baseline},
        change={key: each.change for key, each in found.items() if each.change},
        analyses=analyses,
        scores=_scores(sample) if rows else pd.DataFrame(),
        notices=notices,
        level=confidence_level,
        notes=(*source.matching, *_narrowing(sample, source), *reasons, *(notice.text for notice in notices), *notes),
    )


def _narrowing(sample: Sample, source: Occasions) -> list[str]:
    """Why the retest has fewer people than were matched."""
    left_out = source.n - sample.data.n
    if not left_out or source.twins:
        return []
    return [f"Those counts include {counted(left_out, 'person', 'people')} whom you excluded or held out."]


def stages_for(analysis: Analysis) -> Stages:
    """Under listwise deletion, the revision and its baseline need the same people."""
    if analysis.options.missing != "listwise":
        return Stages()
    lacking = set().union(*(wave.lacking for wave in waves_of(analysis.data).values()))
    return Stages(tuple(item for item in pool_of(analysis) if item not in lacking))


def retest_figure(analysis: Analysis, figure: Figure) -> Compared:
    return compared(analysis, RetestFigure(figure, stages_for(analysis)).on)


def completers(analysis: Analysis) -> int:
    try:
        return len(analysis.sample.once(stages_for(analysis))[-1].rows)
    except Unavailable:
        return 0


def retest_notices(analysis: Analysis) -> tuple[Notice, ...]:
    source = occasions_behind(analysis.data)
    return (*(source.doubts if source else ()), *selective_dropout(analysis))


def selective_dropout(analysis: Analysis) -> Iterator[Notice]:
    """A caution if those who stayed had begun with other scores than those who left, at the 5% level."""
    try:
        stages = analysis.sample.once(stages_for(analysis))
    except Unavailable:
        return
    first = stages[0]
    last = stages[-1]
    leavers = len(first.rows) - len(last.rows)
    if leavers < 2:
        return
    gradient = np.zeros(len(first.values) + len(last.values))  # of everyone's first mean, less that of those who stayed
    gradient[[0, len(first.values)]] = 1, -1
    se = analysis.sample.everyone.se(influence_of(analysis.sample, [first, last], gradient))
    low, high = intervals.wald(first.values[0] - last.values[0], se, leavers - 1, 0.95)
    if low > 0 or high < 0:
        finding = (
            f"The {counted(leavers, 'person', 'people')} who did not return had {'higher' if low > 0 else 'lower'} "
            "scores at first than those who did"
        )
        yield Notice(
            "selective_dropout",
            "caution",
            f"{finding}. The retest allows for that by regression, which can fall short if scores pile up at one end.",
            brief="those who left differ",
            statement=f"{finding}.",
        )


def _own_analyses(analysis: Analysis, source: Occasions) -> tuple[dict[str, Analysis], list[str]]:
    revised, baseline = samples_of(analysis)
    analyses = {}
    notes = []
    # Side by side, the scale may be that of any occasion.
    dated = {source.occasions.get(item) for item in pool_of(analysis)} if source.twins else {next(iter(source.waves))}
    own_name = dated.pop() if len(dated) == 1 else None
    for name, wave in steps(list(waves_of(analysis.data).items())):
        if wave.lacking.intersection(revised.scale.items):
            continue
        if name == own_name:
            analyses[name] = analysis
            continue
        options = revised.options
        try:
            Sampling.of(wave.data, options.cluster, options.people_weights)
        except InputError as error:
            options = replace(options, cluster="", people_weights="")
            notes.append(f"The coefficients of occasion “{name}” do not allow for clusters or weights. {error.text}")
        before = revised if wave.lacking.intersection(baseline.scale.items) else baseline
        people = _people_of(wave, revised.among)
        own = run(wave.data, pinned(revised), pinned(before), options, analysis.coefficients, people)
        analyses[name] = bootstrapped(own)
    return analyses, notes


def _people_of(wave: Wave, among: np.ndarray | None) -> np.ndarray:
    rows = wave.rows if among is None else wave.rows[among]
    chosen = np.zeros(wave.data.n, bool)
    chosen[rows[rows >= 0]] = True
    chosen[wave.others] = True
    return chosen


def _scores(sample: Sample) -> pd.DataFrame:
    sizes, factors, centres = score_terms(sample)
    sums = {}
    for name, answers in answers_by_occasion(sample, sample.scale.items).items():
        answers = answers[sample.rows]
        given = ~np.isnan(answers) @ sizes
        total = np.nansum((answers - centres) * factors, axis=1)
        sums[name] = total * sizes.sum() / np.where(given > 0, given, np.nan)
    return pd.DataFrame(sums, index=sample.rows)
