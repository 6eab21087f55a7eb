"""The paragraph of a write-up, in APA style, and the references that it cites."""

from collections.abc import Iterator

from core import Analysis, Notice
from core.coefficients import COEFFICIENTS
from core.coefficients.base import Source
from core.common.phrases import counted
from core.results.items import pool_of
from dashboard.report import apa_people, apa_tables
from dashboard.report.apa_facts import Facts, ScaleFacts, estimated
from dashboard.report.content import Report
from dashboard.report.sections.confirmation import ModelFit
from dashboard.words import verdict
from dashboard.words.apa_table import ApaTable
from dashboard.words.prose import PAUSE, Italic, Prose, Sentence, joined, listed, set_off, starred
from dashboard.words.terms import term
from dashboard.work.work import WHOLE_FILE

_SPELLED = dict(enumerate(["two", "three", "four", "five", "six", "seven", "eight", "nine"], start=2))  # APA style
_WEIGHT_RULES = {"loadings": "by their factor loadings", "maximal": "for maximal reliability"}


def paragraph(report: Report) -> Prose:
    facts = Facts(report)
    return paragraph_of(facts, apa_tables.tables(facts))


def paragraph_of(facts: Facts, tables: list[ApaTable]) -> Prose:
    """It points to each of the `tables`."""
    if not any(estimated(scale.analysis) for scale in facts.scales):
        return ("No coefficient could be estimated, so there is nothing to report.",)
    sentences = [_opening(facts), *apa_people.flow(facts), *_keys(facts)]
    # How the scales were found comes before their reliabilities, and how they were confirmed after.
    shared = facts.report.shared_sections
    sentences += [sentence for each in shared if not isinstance(each, ModelFit) for sentence in each.sentences()]
    sentences += _ranges(facts) if facts.has_several_scales else _estimates(facts)
    sentences += [*apa_people.with_careless(facts), *apa_people.careless_but_kept(facts)]
    for scale in facts.scales:
        own = list(_of_scale(facts, scale))
        sentences.append(PAUSE)
        if own and facts.has_several_scales:
            sentences.append((Italic(f"{scale.report.scale_name}:"),))
        sentences += own
    sentences.append(PAUSE)
    sentences += [sentence for each in shared if isinstance(each, ModelFit) for sentence in each.sentences()]
    return joined([*sentences, *apa_people.looks(facts), *_pointers(facts, tables), *_methods(facts)])


def references(facts: Facts) -> list[Prose]:
    cited: set[Source] = set()
    for scale in facts.scales:
        cited.update(source for key in estimated(scale.analysis) for source in COEFFICIENTS[key].sources)
        cited.update(_model_sources(scale.analysis))
    cited.update(source for section in facts.sections if any(section.sentences()) for source in section.sources)
    return [starred(source.reference) for source in sorted(cited, key=lambda source: source.reference)]


def _cited(key: str, analysis: Analysis | None = None) -> str:
    """A coefficient's name with its sources and, for one analysis, its variant."""
    inside = sorted(source.citation for source in COEFFICIENTS[key].sources)
    if analysis:
        estimate = analysis.coefficients[key]
        inside.insert(0, ", ".join(filter(None, [estimate.details.get("also_called"), estimate.how.variant])))
    return f"{term(key)} ({'; '.join(filter(None, inside))})" if any(inside) else term(key)


def _opening(facts: Facts) -> Sentence:
    size = apa_people.sample_size(facts)
    if facts.has_several_scales:
        count = len(facts.scales)
        kind = "scores" if any(scale.analysis.scale.subscales for scale in facts.scales) else "scales"
        names = listed(scale.report.scale_name for scale in facts.scales)
        return (f"We estimated the reliability of {_SPELLED.get(count, count)} {kind}", *size, f": {names}.")
    report = facts.scales[0].report
    items = counted(len(report.analysis.items), "item")
    return (
        f"We estimated the reliability of {_name(report)}, scored as the {report.scoring.kind} of {items}",
        *size,
        ".",
    )


def _name(report: Report) -> str:
    if report.scale_name in ("", WHOLE_FILE):
        return report.instrument
    return f"“{report.scale_name}”" if "scale" in report.scale_name.lower() else f"the {report.scale_name} scale"


def _keys(facts: Facts) -> Iterator[Sentence]:
    data = facts.report.data
    scales = [scale.analysis.scale for scale in facts.scales]
    keys = data.in_file_order(item for scale in scales for item in scale.reverse if item in scale.items)
    if keys:
        yield f"We reverse-scored {listed(set_off(data.label(item)) for item in keys)}."


def _estimates(facts: Facts) -> Iterator[Sentence]:
    scale = facts.scales[0]
    analysis = scale.analysis
    keys = estimated(analysis)
    if facts.has_table_of_estimates:
        yield f"Table 1 gives {listed(_cited(key, analysis) for key in keys)}."
    else:
        yield from (f"{_cited(key, analysis)} was {scale.report.figure(analysis.coefficients[key])}." for key in keys)
    absent = [term(key) for key in analysis.headline if key not in keys]
    if absent:
        yield f"{listed(absent)} could not be estimated."


def _ranges(facts: Facts) -> Iterator[Sentence]:
    number = facts.report.number
    for key in dict.fromkeys(key for scale in facts.scales for key in estimated(scale.analysis)):
        asked = [scale for scale in facts.scales if key in scale.analysis.headline]
        having = [scale for scale in asked if key in estimated(scale.analysis)]
        values = [float(scale.analysis.coefficients[key]) for scale in having]
        if number(min(values)) == number(max(values)):
            names = listed(scale.report.scale_name for scale in having)
            yield f"{_cited(key)} was {number(values[0])} for {names}."
        else:
            yield f"{_cited(key)} ranged from {number(min(values))} to {number(max(values))}."
        lacking = [scale.report.scale_name for scale in asked if scale not in having]
        if lacking:
            yield f"It could not be estimated for {listed(lacking)}."
    yield "Table 1 gives each estimate with its interval."


def _of_scale(facts: Facts, scale: ScaleFacts) -> Iterator[Sentence]:
    yield from _scoring(scale.analysis)
    yield from _revision(facts, scale)
    yield from _selection(scale, facts.is_of_held_out)
    for section in scale.report.own_sections:
        yield from section.sentences()
    for notice in scale.analysis.notices:
        is_told_once = notice.code == apa_people.CARELESS and facts.has_several_scales
        if notice not in scale.analysis.data.notices and not is_told_once:
            yield from _stated(notice)


def _scoring(analysis: Analysis) -> Iterator[Sentence]:
    scale = analysis.scale
    names = {item: set_off(analysis.data.label(item)) for item in scale.items}
    if isinstance(scale.weights, str):
        yield f"The items were weighted {_WEIGHT_RULES[scale.weights]}."
    else:
        weights = [f"{names[item]} by {weight:g}" for item, weight in scale.weights if item in scale.items]
        others = ", and any other item by 1" if len(weights) < len(scale.items) else ""
        if weights:
            yield f"We weighted {listed(weights)}{others}."
    pairs = [" with ".join(names[item] for item in pair) for pair in scale.correlate if set(pair) <= set(scale.items)]
    if pairs:
        yield f"For ω, we let errors correlate: {listed(pairs)}."


def _revision(facts: Facts, scale: ScaleFacts) -> Iterator[Sentence]:
    analysis = scale.analysis
    report = scale.report
    baseline = analysis.baseline
    if not baseline:
        return
    revision = verdict.revision(analysis, most=None)
    if facts.has_table_of_estimates and not facts.has_several_scales:
        yield f"Table 1 also gives each change from the {len(baseline.items)}-item baseline after {revision}."
    else:
        before = ", ".join(
            f"{COEFFICIENTS[key].symbol} = {report.number(baseline.coefficients[key].value)}"
            for key in estimated(baseline)
        )
        start = f"Compared with the {len(baseline.items)}-item baseline" + (f" ({before})" if before else "")
        yield f"{start}, {revision} changed {_changes(report, analysis)}."
    yield verdict.allowance(analysis, report.level, report.planned, report.number)


def _changes(report: Report, analysis: Analysis) -> str:
    found = [key for key in analysis.headline if analysis.change[key].value is not None]
    figures = (f"{COEFFICIENTS[key].symbol} by {report.figure(analysis.change[key], True)}" for key in found)
    return listed(figures, between="; ") or "the scale"


def _selection(scale: ScaleFacts, is_held_out: bool) -> Iterator[Sentence]:
    """How far the figures can be trusted, given how the items were chosen."""
    analysis = scale.analysis
    report = scale.report
    confirmation = scale.confirmation
    steps = report.work.history.steps[: report.work.history.position + 1] if report.work else ()
    pool = len(set(pool_of(analysis)).union(*(step.scale.items for step in steps)))  # not those that were never on
    if confirmation:
        figures = [
            f"{term(key)} was {report.figure(confirmation.coefficients[key])}" for key in estimated(confirmation)
        ]
        who = "observations" if confirmation.options.cluster else "respondents"
        yield f"In {confirmation.n:,} held-out {who}, {'; '.join(figures) or 'nothing could be estimated'}."
        if confirmation.baseline:
            yield f"There the revision changed {_changes(report, confirmation)}."
    elif is_held_out:
        yield "These respondents had been held out from the exploration."
    elif report.planned and analysis.baseline:
        yield "The revision was planned before the data were seen."
    elif verdict.shows_gain(analysis):
        yield "The revision was chosen and tested on the same respondents, so any gain is likely to be overstated."
    elif pool > len(analysis.items):
        yield f"The items were selected from {pool} on the same respondents, so the estimates may be overstated."


def _stated(notice: Notice) -> Iterator[str]:
    """Every problem, and each other notice that has a statement for readers."""
    if notice.statement or notice.severity == "problem":
        yield notice.statement or notice.text


def _pointers(facts: Facts, tables: list[ApaTable]) -> Iterator[Sentence]:
    """The table of estimates has been pointed to with them."""
    numbered = list(enumerate(tables, start=1))[1 if facts.has_table_of_estimates else 0 :]
    yield from (f"Table {number} gives {table.about or f'“{table.title}”'}." for number, table in numbered)


def _model_sources(analysis: Analysis) -> list[Source]:
    if analysis.options.interval != "model":
        return []
    sources = dict.fromkeys(COEFFICIENTS[key].model_source for key in estimated(analysis))
    return [source for source in sources if source]


def _methods(facts: Facts) -> Iterator[Sentence]:
    analysis = facts.scales[0].analysis
    options = analysis.options
    data = analysis.data
    for notice in facts.file_notices:
        if notice.code not in apa_people.ROWS_LEFT_BY_READER:
            yield from _stated(notice)
    if options.z_scores:
        yield "The items were standardized before they were summed."
    if options.people_weights:
        yield f"Respondents were weighted by “{data.label(options.people_weights)}”."
    if data.scores is None:
        yield "The analysis was based on a covariance or correlation matrix."
    elif options.missing == "listwise":
        yield "Respondents with a missing answer were excluded (listwise deletion)."
    elif any(scale.analysis.sample.moments.has_gaps for scale in facts.scales):
        yield (
            "Missing answers were handled by pairwise covariances, and in models by full-information maximum "
            "likelihood."
        )
    yield from _intervals(facts)
    yield f"The analyses were run in Reliascope {analysis.provenance.version}."


def _intervals(facts: Facts) -> Iterator[Sentence]:
    analyses = [scale.analysis for scale in facts.scales]
    options = analyses[0].options
    sentence = f"Intervals are {_kind_of_interval(analyses[0])}"
    if any(analysis.baseline for analysis in analyses):
        sentence += "; those of changes are paired"
    yield f"{sentence}."
    if facts.clusters_are_people:
        yield f"They allow for the repeated observations of {counted(facts.clusters, 'respondent')}."
    elif options.cluster:
        yield f"They allow for the {facts.clusters:,} clusters of “{facts.report.data.label(options.cluster)}”."
    maxima = dict.fromkeys(
        COEFFICIENTS[key].symbol
        for analysis in analyses
        for key, estimate in analysis.coefficients.items()
        if estimate.se and "cross_fitted" in estimate.details
    )
    if maxima:
        yield f"A maximum capitalizes on chance, so the interval of {listed(maxima)} is based on cross-fitting."


def _kind_of_interval(analysis: Analysis) -> str:
    options = analysis.options
    if options.interval == "robust":
        return "based on sandwich standard errors, which do not assume normality"
    if options.interval == "model":
        published = "; ".join(source.citation for source in _model_sources(analysis))
        return f"model-based ({published})" if published else "model-based"
    kind = "bias-corrected and accelerated" if options.bootstrap_limits == "bca" else "percentile"
    return f"{kind} bootstrap intervals ({options.resamples:,} resamples, seed {options.seed})"
