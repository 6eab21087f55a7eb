"""The confirmatory factor model of the scales: on the people at hand, on those held out, and on a second sample."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

import core
from core.coefficients import COEFFICIENTS
from core.coefficients.base import Source
from core.common.lazy import lazy
from core.results.confirmation import Confirmation
from dashboard.report.section import Section
from dashboard.words import model_fit, numbers
from dashboard.words.apa_table import ApaTable
from dashboard.words.prose import Italic, Prose, Sentence, listed
from dashboard.words.terms import term
from dashboard.work import confirming
from dashboard.work.work import Work

CAPTIONS = {"fit": "Fit", "scales": "The scales", "correlations": "Each pair of scales"}


class ModelFit(Section):
    """On the people at hand it is on offer for several scales, and is written up once it is chosen."""

    key = "model_fit"
    title = "Factor model of the scales"
    place = 41
    of_questionnaire = costly = True
    essential = False
    sample_name = "the same sample"  # in a sentence
    where = ""  # in a table's title
    variable = "data"  # in the script

    def applies(self) -> bool:
        if not (self.request.work and self.request.is_of_all_scales):
            return False
        return not confirming.model_for(self.request.work).why_alone

    @property
    def _work(self) -> Work:
        assert self.request.work
        return self.request.work

    @lazy
    def people(self) -> core.Responses:
        return self.request.data

    def compute(self) -> Confirmation:
        return confirming.fit_on(self.people, self._work, self.request.data)

    @property
    def written(self) -> Confirmation | None:
        """The result, if there is one and it belongs in the write-up."""
        is_wanted = self.essential or self.key in (self.request.write_up.sections or ())
        return self.result if is_wanted and isinstance(self.result, Confirmation) else None

    @property
    def sources(self) -> tuple[Source, ...]:  # type: ignore[override]
        found = self.written
        return model_fit.distinctness(found.scales, found.correlations, str)[1] if found else ()

    def tables(self) -> Mapping[str, pd.DataFrame]:
        return {CAPTIONS.get(name) or term(name): table for name, table in self.result.tables().items()}

    def add_to(self, report: dict[str, Any]) -> None:
        report[self.key] = self.result.to_dict()

    def sentences(self) -> Iterator[Sentence]:
        found = self.written
        if found is None:
            return
        number = self.request.number
        names = list(found.scales.index)
        model = f"a model with correlated factors for {listed(names)}" if len(names) > 1 else "a one-factor model"
        opening = (f"In {self.sample_name} (", Italic("n"), f" = {found.n:,}), {model} ")
        if found.fit.empty:
            yield (*opening, "could not be fitted.")
        elif found.fit["df"].iloc[0] <= 0:
            yield (*opening, "was just identified, so its fit could not be tested.")
        else:
            yield (*opening, "gave ", *model_fit.fit_figures(found.fit.iloc[0], number), ".")
        yield model_fit.distinctness(found.scales, found.correlations, number)[0]

    def apa_tables(self) -> Iterator[ApaTable]:
        found = self.written
        if found is None:
            return
        if len(found.scales) > 1:
            yield self._scales_table(found)
        if not found.loadings.empty:
            table = found.loadings
            yield model_fit.loadings_table(
                found.sample, table["scale_name"], table["loading"], self.request.number, self.where
            )

    def _scales_table(self, found: Confirmation) -> ApaTable:
        number = self.request.number
        matrix = found.correlation_matrix()
        rows = []
        for place, (name, row) in enumerate(found.scales.iterrows()):
            reliabilities = [self._with_limits(row, key) for key in ("alpha", "omega")]
            pairs = ["—" if other == name else number(matrix.loc[name, other]) for other in matrix]
            rows.append([f"{place + 1}. {name}", *reliabilities, number(row.get("ave")), *pairs])
        headings: list[Prose] = [("Scale",), ("α",), ("ω",), ("AVE",), *((str(at + 1),) for at in range(len(rows)))]
        note = (
            f"Brackets give {numbers.percent(self.level)} confidence intervals. AVE = average variance extracted. The "
            "factors' correlations are below the diagonal, and heterotrait–monotrait ratios above it."
        )
        about = f"the scales' reliabilities and correlations{self.where.lower()}"
        return ApaTable(f"Reliability and Correlations of the Scales{self.where}", headings, rows, note, about)

    def _with_limits(self, row: pd.Series, key: str) -> str:
        value, low, high = (self.request.number(row[key + ending]) for ending in ("", "_low", "_high"))
        return value if pd.isna(row[f"{key}_low"]) else f"{value} [{low}, {high}]"

    def code(self) -> Iterator[str]:
        found = self.written
        if found is None:
            return
        usual = core.Options().to_dict() | core.Scale(items=()).to_dict()
        chosen = found.sample.options.to_dict() | found.sample.scale.to_dict()
        keywords = {name: value for name, value in chosen.items() if value != usual[name]}
        yield f"model = core.analyze(data, only=[], **{keywords!r})"
        yield f"print(core.confirm(model, {self.variable}, confidence_level={self.level!r}))"


class HeldOutFit(ModelFit):
    key = "held_out_fit"
    title = "Factor model on the held-out people"
    place = 42
    costly = False
    essential = True
    sample_name = "the held-out sample"
    where = " in the Held-Out Sample"
    variable = "held_out"

    def applies(self) -> bool:
        return bool(self.request.work and self.request.dataset and confirming.is_tested(self.request.work))

    @lazy
    def people(self) -> core.Responses:
        assert self.request.dataset
        held_out = self._work.parts(self.request.dataset.responses)[1]
        assert held_out
        return held_out


class SecondSampleFit(ModelFit):
    key = "second_sample"
    title = "The scales on a second sample"
    place = 43
    costly = False
    essential = True
    sample_name = "a second sample"
    where = " in the Second Sample"

    def applies(self) -> bool:
        return bool(self.request.work and self.request.work.second_sample.file)

    @property
    def variable(self) -> str:  # type: ignore[override]
        assert self._work.second_sample.file
        name = repr(self._work.second_sample.file.name)
        rules = self._second.rules
        if not rules.in_force:
            return name
        how = f"{list(rules.ticked)!r}, careless={list(rules.careless)!r}, reverse={list(self._work.keys.reverse)!r}"
        return f"core.exclude(core.read({name}, codebook=core.codebook_of(data)), {how})"

    @lazy
    def _second(self) -> confirming.Second:
        return confirming.second_sample(self._work, self.request.data)

    def compute(self) -> Confirmation:
        return confirming.fit_on(self._second.people, self._work, self.request.data, self._second.options)

    def notes(self) -> Sequence[str]:
        return [*self.result.notes, *(confirming.second_sample_notes(self._work, self._second) if self.written else ())]

    def sentences(self) -> Iterator[Sentence]:
        yield from super().sentences()
        if self.written:
            yield from self._of_the_scale_shown()
            yield from confirming.second_sample_notes(self._work, self._second)
        else:
            yield "A second sample was opened, but the scales could not be tested on it."

    def _of_the_scale_shown(self) -> Iterator[str]:
        """One scale has no table of scales, and a revision's change is in none."""
        assert self.written
        history = self._work.history
        is_alone = len(self.written.scales) == 1
        if not is_alone and history.scale == self._second.baseline:
            return
        result = confirming.on_second_sample(self._work, self._second)
        keys = [key for key in ("alpha", "omega") if result.coefficients.get(key, core.Estimate()).value is not None]
        symbols = {key: COEFFICIENTS[key].symbol for key in keys}
        if is_alone and keys:
            values = (f"{symbols[key]} was {self.request.figure(result.coefficients[key])}" for key in keys)
            yield f"There, {'; '.join(values)}."
        changes = {key: result.change[key] for key in keys if result.baseline and result.change[key].value is not None}
        if changes:
            figures = "; ".join(f"{symbols[key]} by {self.request.figure(each, True)}" for key, each in changes.items())
            yield f"In that sample the revision{'' if is_alone else f' of {history.name}'} changed {figures}."
