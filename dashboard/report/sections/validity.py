"""Outside measures, the correlation with the baseline, and the retest."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

import core
from core.coefficients import COEFFICIENTS
from core.common.lazy import lazy
from core.common.phrases import counted
from core.validity.checks import checks_of
from core.validity.correlations import Measure
from core.validity.outside import overlap
from core.validity.waves import occasions_behind
from dashboard.report.section import Section
from dashboard.report.written import written_keys
from dashboard.words import numbers, verdict
from dashboard.words.prose import Italic, Sentence, listed
from dashboard.words.retest import OTHER_UNITS
from dashboard.words.terms import term
from dashboard.work.outside import measures_in

R = Italic("r")
N = Italic("n")


class OutsideMeasures(Section):
    key = "against"
    title = "Outside measures"
    place = 16
    for_each_scale = True

    @lazy
    def _measures(self) -> tuple[Measure, ...]:
        return measures_in(self.request.work, self.analysis.data) if self.request.work else ()

    def applies(self) -> bool:
        return bool(self._measures)

    def compute(self) -> core.Against:
        return core.against(self.analysis, self._measures, self.level)

    @lazy
    def _held_out(self) -> core.Against | None:
        confirmation = self.request.confirmation
        return core.against(confirmation, self._measures, self.level) if confirmation else None

    def tables(self) -> Mapping[str, pd.DataFrame]:
        held = {"The same on the held-out people": self._held_out.outside} if self._held_out else {}
        return {**super().tables(), **held}

    def add_to(self, report: dict[str, Any]) -> None:
        report["against"] = self.result.to_dict()
        report["warnings"] += self.result.notes
        work = self.request.work
        if work and self.request.is_of_all_scales:
            report["against_by_scale"] = {
                each.name: core.against(own, measures_in(work.about(each.name), own.data), self.level).to_dict()
                for each, own in self.request.scales
            }
        if self._held_out:
            report["against_held_out"] = self._held_out.to_dict()

    def sentences(self) -> Iterator[Sentence]:
        yield from self._correlations(self.result, "The sum score correlated")
        checks = [check for check in checks_of(self.analysis, self._measures) if check.measure]
        yield verdict.losses(self.analysis, checks, self.level, self.request.number, "the revision")
        yield from (overlap(self.analysis, each) for each in self._measures)
        if self._held_out:
            yield from self._correlations(self._held_out, "In the held-out sample it correlated")

    def _correlations(self, found: core.Against, opening: str) -> Iterator[Sentence]:
        figure = self.request.figure
        pieces = list[str]()
        for name, r in found.r.items():
            if r.value is None:
                continue
            lead = "; and" if pieces else opening
            pieces += [f"{lead} with “{name}”, ", R, f" = {figure(r)} (", N, f" = {r.details['n']:,}"]
            change = found.change.get(name)
            if change and change.value is not None:
                pieces.append(f"; change from the baseline {figure(change, True)}")
            pieces.append(")")
        if pieces:
            yield (*pieces, ".")

    def code(self) -> Iterator[str]:
        yield "measures = {"
        yield from (f"    {measure.name!r}: {_spelled(measure.scale)}," for measure in self._measures)
        yield "}"
        yield f"print(core.against(result, measures, {self.level!r}))"
        if self.request.work and self.request.work.confirmation:
            yield f"print(core.against(core.analyze(held_out, **scale), measures, {self.level!r}))"


def _spelled(scale: core.Scale) -> str:
    """As Python: a column by its name, and a scale by those of its parts that are set."""
    if len(scale.items) == 1 and scale == core.Scale(items=scale.items):
        return repr(scale.items[0])
    plain = vars(core.Scale(items=()))
    parts = (f"{name}={getattr(scale, name)!r}" for name in plain if getattr(scale, name) != plain[name])
    return f"core.Scale({', '.join(parts)})"


class WithBaseline(Section):
    key = "with_baseline"
    title = "Likeness to the baseline"
    place = 17

    def applies(self) -> bool:
        return self.analysis.baseline is not None

    def compute(self) -> core.WithBaseline:
        return core.with_baseline(self.analysis, self.level)

    def add_to(self, report: dict[str, Any]) -> None:
        report["with_baseline"] = self.result.to_dict()

    def sentences(self) -> Iterator[Sentence]:
        r = self.result.r
        corrected = self.result.corrected
        if r.value is None:
            return
        without = ""
        if corrected.value is not None:
            without = f" ({self.request.number(corrected.value)} without the error of the items that they share)"
        yield "The revised and the baseline score correlated at ", R, f" = {self.request.figure(r)}{without}."

    def code(self) -> Iterator[str]:
        yield f"print(core.with_baseline(result, {self.level!r}))"


class Retest(Section):
    key = "retest"
    title = "Retest"
    place = 18
    has_figures = for_each_scale = True

    def applies(self) -> bool:
        return occasions_behind(self.analysis.data) is not None and not self._repeats_another()

    def _repeats_another(self) -> bool:
        """Side by side, each occasion has a scale of its own. A report on them all tells their retest once."""
        source = occasions_behind(self.analysis.data)
        work = self.request.work
        items = set(self.analysis.items)
        if not (source and work and self.request.is_part):
            return False
        at_first = {source.twins.get(item, item) for item in items}
        return at_first != items and any(set(each.scale.items) == at_first for each in work.listed)

    def compute(self) -> core.Retest:
        return core.retest(self.analysis, self.level)

    def tables(self) -> Mapping[str, pd.DataFrame]:
        names = {"pairs": "occasion_pairs"}
        return {term(names.get(name, name)): table for name, table in self.result.tables().items()}

    def notes(self) -> Sequence[str]:
        return [*self.result.notes, *([OTHER_UNITS] if self.result.change and self.result.n else [])]

    def add_to(self, report: dict[str, Any]) -> None:
        wanted = ("n", "coefficients", "baseline", "change")
        report["retest"] = self.result.to_dict()
        report["occasions"] = {
            name: {key: value for key, value in own.to_dict(self.level).items() if key in wanted}
            for name, own in self.result.analyses.items()
        }
        report["notices"] += [notice.to_dict() for notice in self.result.notices]
        report["warnings"] += [notice.sentence for notice in self.result.notices]
        if self.request.is_of_all_scales:
            scales = self.request.scales
            report["retest_by_scale"] = {each.name: core.retest(own, self.level).to_dict() for each, own in scales}

    def sentences(self) -> Iterator[Sentence]:
        found = self.result
        figure = self.request.figure
        if found.icc_agreement.value is None:
            return
        names = list(found.scores.columns)
        if self.request.is_part:
            yield from self._in_brief(names)
            return
        yield self._design(names)
        between = f" between “{names[0]}” and “{names[1]}”" if len(names) > 2 else ""
        yield (
            f"Test–retest agreement of the sum score was ICC(A,1) = {figure(found.icc_agreement)}, with "
            f"ICC(C,1) = {figure(found.icc_consistency)} and{between} ",
            R,
            f" = {figure(found.r)}.",
        )
        yield (
            f"The standard error of measurement was {self._points(found.sem)}, the smallest detectable change "
            f"{self._points(found.smallest_change)}, and the mean shift{between} {self._points(found.shift)}."
        )
        change = found.change.get("icc_agreement")
        if change and change.value is not None:
            yield f"The revision changed ICC(A,1) by {figure(change, True)}."
        yield from self._other_occasions()
        stated = [each for each in found.notices if each.statement or each.severity == "problem"]
        yield from (each.statement or each.text for each in stated)

    def _in_brief(self, names: list[str]) -> Iterator[Sentence]:
        """For one of several scales. The first of them also tells what holds for all."""
        found = self.result
        work = self.request.work
        figure = self.request.figure
        if work and work.history.name == work.listed[0].name:
            yield self._design(names)
            yield from (each.text for each in found.notices if each.severity == "problem")
        change = found.change.get("icc_agreement")
        changed = f"; change from the baseline {figure(change, True)}" if change and change.value is not None else ""
        yield (
            f"Test–retest agreement was ICC(A,1) = {figure(found.icc_agreement)} (",
            N,
            f" = {found.n:,}{changed}), with a standard error of measurement of {self._points(found.sem)}.",
        )
        yield from (each.statement for each in found.notices)

    def _design(self, names: list[str]) -> str:
        found = self.result
        quoted = listed(f"“{name}”" for name in names)
        sentence = f"{counted(found.n, 'respondent')} answered on each of the occasions {quoted}"
        if found.icc_agreement.how.variant == "full information":
            sentence += "; those who left earlier counted for the occasions that they attended (full information)"
        own = [name for name, analysis in found.analyses.items() if analysis is self.analysis]
        source = occasions_behind(self.analysis.data)
        is_named = bool(source and source.twins)  # side by side, the scale's items say which occasion it is
        first = f"Internal consistency is that of occasion “{own[0]}”. " if own and not is_named else ""
        return f"{first}In all, {sentence}."

    def _other_occasions(self) -> Iterator[Sentence]:
        keys = written_keys(self.analysis, self.request.write_up)
        for name, own in self.result.analyses.items():
            figures = [
                f"{COEFFICIENTS[key].symbol} = {self.request.figure(own.coefficients[key])}"
                for key in keys
                if own.coefficients[key].value is not None
            ]
            if own is not self.analysis and figures:
                yield f"On occasion “{name}” (", N, f" = {own.n:,}), {listed(figures, between='; ')}."

    def _points(self, estimate: core.Estimate) -> str:
        """Points of the sum can pass 1, so they keep their leading zero."""
        limits = estimate.confidence_interval(self.level)
        value, *ends = (numbers.number(each, decimals=2) for each in (estimate.value, *(limits or ())))
        return f"{value}, {numbers.percent(self.level)} CI [{', '.join(ends)}]" if ends else value

    def code(self) -> Iterator[str]:
        yield f"print(core.retest(result, {self.level!r}))"
