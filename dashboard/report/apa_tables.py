"""The tables of a write-up, as words and numbers that each format then lays out."""

from core import Estimate
from core.coefficients import COEFFICIENTS
from core.results.items import item_statistics
from core.results.scores import score_summary
from dashboard.report.content import Report
from dashboard.words import numbers
from dashboard.words.apa_table import ApaTable
from dashboard.words.prose import Italic, Prose
from dashboard.words.terms import term

_M, _SD, _N = (Italic("M"),), (Italic("SD"),), (Italic("n"),)


def tables(report: Report) -> list[ApaTable]:
    parts = report.parts
    found = [_scales(report)] if len(parts) > 1 else [_coefficients(parts[0]), _items(parts[0])]
    sections = [*report.shared_sections, *(section for part in parts for section in part.own_sections)]
    return found + [table for section in sections for table in section.apa_tables()]


def _limits(report: Report, estimate: Estimate, signed: bool = False) -> str:
    limits = estimate.confidence_interval(report.level)
    return f"[{report.number(limits.low, signed)}, {report.number(limits.high, signed)}]" if limits else ""


def _plain(report: Report, value: float) -> str:
    return numbers.number(value, decimals=min(report.write_up.decimals, 2))


def _scales(report: Report) -> ApaTable:
    keys, rule, rows = (
        list(dict.fromkeys(key for part in report.parts for key in part.analysis.headline)),
        report.scoring,
        [],
    )
    for part in report.parts:
        analysis, summary = part.analysis, score_summary(part.analysis, rule.kind, rule.least)
        estimates = [analysis.coefficients.get(key, Estimate()) for key in keys]
        facts = [part.scale_name, str(len(analysis.items)), f"{analysis.n:,}"]
        facts += [_plain(report, summary[name]) for name in ("mean", "sd")]
        rows.append(facts + [f"{report.number(each.value)} {_limits(report, each)}".strip() for each in estimates])
    headings: list[Prose] = [("Scale",), ("Items",), _N, _M, _SD, *((COEFFICIENTS[key].symbol,) for key in keys)]
    who = "all its items" if rule.least is None else f"at least {rule.least} of its items"
    symbols = "; ".join(f"{COEFFICIENTS[key].symbol} = {term(key)}" for key in keys)
    note = (
        f"Brackets give {numbers.percent(report.level)} confidence intervals. Means and standard deviations are of "
        f"each scale's {rule.kind}, among respondents who answered {who}. {symbols}."
    )
    return ApaTable("Descriptive Statistics and Reliability of the Scales", headings, rows, note)


def _coefficients(report: Report) -> ApaTable:
    analysis, interval, rows = report.analysis, (f"{numbers.percent(report.level)} CI",), []
    for key in analysis.headline:
        estimate = analysis.coefficients[key]
        rows.append([term(key), report.number(estimate.value), _limits(report, estimate)])
        if analysis.baseline:
            change, before = analysis.change[key], analysis.baseline.coefficients[key]
            rows[-1] += [report.number(before.value), report.number(change.value, True), _limits(report, change, True)]
    headings: list[Prose] = [("Coefficient",), ("Estimate",), interval]
    who = numbers.people(analysis, "respondent", "respondents")
    note = f"Based on {len(analysis.items)} items and {who}. CI = confidence interval."
    if analysis.baseline:
        headings += [("Baseline",), ("Change",), interval]
        note += f" The baseline has {len(analysis.baseline.items)} items."
    return ApaTable(f"Reliability of {report.scale_name or report.instrument}", headings, rows, note)


def _items(report: Report) -> ApaTable:
    analysis = report.analysis
    statistics = item_statistics(analysis, analysis.items)
    columns = {"mean": _M, "sd": _SD, "item_rest": ("Item–rest ", Italic("r")), "loading": ("Loading",)}
    shown = [name for name in columns if statistics[name].notna().any()]
    rows = [
        [report.data.label(item) + " (R)" * row["reversed"]]
        + [_plain(report, row[name]) if name in ("mean", "sd") else report.number(row[name]) for name in shown]
        for item, row in statistics.iterrows()
    ]
    note = "Each item is correlated with the sum of the others."
    note += " Loadings are standardized, from the one-factor model." * ("loading" in shown)
    note += " (R) = reverse-scored." * bool(statistics["reversed"].any())
    return ApaTable("Item Statistics", [("Item",), *(columns[name] for name in shown)], rows, note)
