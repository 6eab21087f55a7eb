"""The tables of a write-up: the estimates, the items, and those that the report's sections add."""

from core import Estimate, InputError
from core.coefficients import COEFFICIENTS
from core.results.items import item_statistics
from core.results.scores import scale_scores, score_summary
from dashboard.report.apa_facts import Facts, ScaleFacts
from dashboard.report.content import Report
from dashboard.words import numbers
from dashboard.words.apa_table import ApaTable
from dashboard.words.prose import Italic, Prose
from dashboard.words.terms import term

_M = (Italic("M"),)
_SD = (Italic("SD"),)
_N = (Italic("n"),)

Columns = dict[Prose, list[str]]  # the cells under each heading


def tables(facts: Facts) -> list[ApaTable]:
    found = of_estimates(facts)
    if not facts.has_several_scales:
        found.append(_items(facts.scales[0]))
    for section in facts.sections:
        name = section.request.scale_name if facts.has_several_scales and not section.of_questionnaire else ""
        found += [_of_scale(table, name) if name else table for table in section.apa_tables()]
    return found


def of_estimates(facts: Facts) -> list[ApaTable]:
    """Table 1, unless the paragraph has the estimates."""
    if facts.has_several_scales:
        return [_scales(facts)]
    return [_coefficients(facts.scales[0])] if facts.has_table_of_estimates else []


def _of_scale(table: ApaTable, name: str) -> ApaTable:
    return table._replace(title=f"{name}: {table.title}", about=table.about and f"{table.about} of {name}")


def _table(title: str, columns: Columns, notes: list[str], about: str = "", text_columns: int = 1) -> ApaTable:
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    return ApaTable(title, list(columns), rows, " ".join(notes), about, text_columns)


def _limits(report: Report, estimate: Estimate, signed: bool = False) -> str:
    limits = estimate.confidence_interval(report.level)
    return f"[{report.number(limits.low, signed)}, {report.number(limits.high, signed)}]" if limits else ""


def _with_limits(report: Report, estimate: Estimate | None) -> str:
    if estimate is None:
        return numbers.MISSING
    return f"{report.number(estimate.value)} {_limits(report, estimate)}".strip()


def _plain(report: Report, value: float) -> str:
    return numbers.number(value, decimals=min(report.write_up.decimals, 2))


def _scored(scale: ScaleFacts) -> int:
    """The people behind a scale's mean, who are fewer than those analysed if some have too few answers for a score."""
    analysis = scale.analysis
    rule = scale.report.scoring
    try:
        return int(scale_scores(analysis, rule.kind, rule.least)["score"].iloc[analysis.sample.rows].notna().sum())
    except InputError:  # a matrix, or weights that no model gives
        return analysis.n


def _who_has_a_score(least: float | None) -> str:
    if least is None:
        return "all its items"
    return f"at least {numbers.percent(least) if least < 1 else f'{least:g}'} of its items"


def _scales(facts: Facts) -> ApaTable:
    report = facts.report
    scales = facts.scales
    rule = report.scoring
    summaries = [score_summary(scale.analysis, rule.kind, rule.least) for scale in scales]
    scored = [f"{_scored(scale):,}" for scale in scales]
    analysed = [f"{scale.analysis.n:,}" for scale in scales]
    columns: Columns = {
        ("Scale",): [scale.report.scale_name for scale in scales],
        ("Items",): [str(len(scale.analysis.items)) for scale in scales],
        _N: scored,
        _M: [_plain(report, summary["mean"]) for summary in summaries],
        _SD: [_plain(report, summary["sd"]) for summary in summaries],
    }
    notes = [
        f"Brackets give {numbers.percent(report.level)} confidence intervals.",
        f"Means and standard deviations are of each scale's {rule.kind}, among the n respondents who answered "
        f"{_who_has_a_score(rule.least)}.",
    ]
    if scored != analysed:
        columns[(Italic("N"),)] = analysed
        who = "complete answers" if report.analysis.options.missing == "listwise" else "any answer"
        notes.append(f"Reliability is estimated from the N with {who}.")
    keys = dict.fromkeys(key for scale in scales for key in scale.analysis.headline)
    for key in keys:
        estimates = [scale.analysis.coefficients.get(key) for scale in scales]
        columns[(COEFFICIENTS[key].symbol,)] = [_with_limits(report, estimate) for estimate in estimates]
    if any(scale.alpha_with_careless for scale in scales):
        columns[("α with flagged respondents",)] = [_with_limits(report, each.alpha_with_careless) for each in scales]
    notes.append("; ".join(f"{COEFFICIENTS[key].symbol} = {term(key)}" for key in keys) + ".")
    return _table("Descriptive Statistics and Reliability of the Scales", columns, notes)


def _coefficients(scale: ScaleFacts) -> ApaTable:
    analysis = scale.analysis
    report = scale.report
    interval = (f"{numbers.percent(report.level)} CI",)
    headings: list[Prose] = [("Coefficient",), ("Estimate",), interval]
    rows = []
    for key in analysis.headline:
        estimate = analysis.coefficients[key]
        rows.append([term(key), report.number(estimate.value), _limits(report, estimate)])
        if analysis.baseline:
            before = analysis.baseline.coefficients[key]
            change = analysis.change[key]
            rows[-1] += [report.number(before.value), report.number(change.value, True), _limits(report, change, True)]
    who = numbers.people(analysis, "respondent", "respondents")
    note = f"Based on {len(analysis.items)} items and {who}. CI = confidence interval."
    if analysis.baseline:
        headings += [("Baseline",), ("Change",), interval]
        note += f" The baseline has {len(analysis.baseline.items)} items."
    return ApaTable(f"Reliability of {report.scale_name or report.instrument}", headings, rows, note)


def _items(scale: ScaleFacts) -> ApaTable:
    analysis = scale.analysis
    report = scale.report
    statistics = item_statistics(analysis, analysis.items)
    # A header that is the item's wording stands once, in full.
    wordings = [analysis.data.descriptions.get(item, "") for item in analysis.items]
    wordings = ["" if text in item else text for item, text in zip(analysis.items, wordings, strict=True)]
    names = [analysis.data.label(item) if text else item for item, text in zip(analysis.items, wordings, strict=True)]
    marks = [" (R)" if is_reversed else "" for is_reversed in statistics["reversed"]]
    columns: Columns = {("Item",): [name + mark for name, mark in zip(names, marks, strict=True)]}
    if any(wordings):
        columns[("Wording",)] = wordings
    text_columns = len(columns)
    if (statistics["answers"] < analysis.n).any():
        columns[_N] = [numbers.number(count, decimals=0) for count in statistics["answers"]]
    for name, heading in (("mean", _M), ("sd", _SD)):
        if statistics[name].notna().any():
            columns[heading] = [_plain(report, value) for value in statistics[name]]
    notes = []
    if statistics["item_rest"].notna().any():
        columns[("Item–rest ", Italic("r"))] = [report.number(value) for value in statistics["item_rest"]]
        notes.append("Each item is correlated with the sum of the others.")
    if statistics["loading"].notna().any():
        columns[("Loading",)] = [report.number(value) for value in statistics["loading"]]
        model = "each on its own subscale's factor" if analysis.scale.subscales else "from the one-factor model"
        notes.append(f"Loadings are standardized, {model}.")
    if any(marks):
        notes.append("(R) = reverse-scored.")
    return _table("Item Statistics", columns, notes, "the item statistics", text_columns)
