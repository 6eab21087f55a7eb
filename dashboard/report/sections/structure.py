"""The exploratory factor analysis."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from core.coefficients.base import Source
from core.common.lazy import lazy
from core.common.phrases import counted
from core.data.scale import Options
from core.results.analysis import run
from core.results.structure import Replication, Structure, factor_names, structure
from dashboard.report.request import AFFORDABLE_ITEMS
from dashboard.report.section import Section
from dashboard.words.apa_table import ApaTable
from dashboard.words.model_fit import chi_square_test
from dashboard.words.prose import Italic, Prose, Sentence, listed
from dashboard.words.structure import adequacy, item_cell, opinions
from dashboard.words.terms import term
from dashboard.work.confirming import is_tested
from dashboard.work.factors import look_at, scale_names, scales_holding
from dashboard.work.history import History
from dashboard.work.work import WHOLE_FILE

HORN = Source(
    "Horn, 1965",
    "Horn, J. L. (1965). A rationale and test for the number of factors in factor analysis. *Psychometrika, 30*, "
    "179–185.",
)
VELICER = Source(
    "Velicer, 1976",
    "Velicer, W. F. (1976). Determining the number of components from the matrix of partial correlations. "
    "*Psychometrika, 41*, 321–327.",
)


class FactorStructure(Section):
    """Essential if ω comes from the factors. For other work it is on offer, and is written up once it is chosen."""

    key = "structure"
    title = "Factor structure"
    place = 45
    has_figures = for_each_scale = True
    sources = (HORN, VELICER)

    @property
    def essential(self) -> bool:  # type: ignore[override]
        return bool(self.analysis.scale.factors)

    def applies(self) -> bool:
        return self.essential or bool(self.request.work and self.request.affordable and len(self.analysis.items) >= 3)

    @property
    def _factors(self) -> int | None:
        """The number on the Structure page, which is of the scale shown, unless the scale has its own."""
        work = self.request.work
        return work.factors if work and not self.essential and not self.request.is_of_all_scales else None

    @property
    def _is_written_up(self) -> bool:
        return self.essential or self.key in (self.request.write_up.sections or ())

    def compute(self) -> Structure:
        return structure(self.analysis, self._factors)

    @property
    def _history(self) -> History:
        assert self.request.work
        return self.request.work.history

    @lazy
    def _tested(self) -> Replication:
        """Empty unless the user has looked at the held-out people for these very factors."""
        work = self.request.work
        dataset = self.request.dataset
        if work and dataset and look_at(work, self._history, self.result.factors) in work.looks:
            return self.result.tested_on(work.parts(dataset.responses)[1], self.level)
        return Replication()

    def tables(self) -> Mapping[str, pd.DataFrame]:
        tables = self.result.tables() | self._tested.tables()
        if "loadings" in tables:
            tables["loadings"] = tables["loadings"].drop(columns="loading")
            tables["eigenvalues"] = tables["eigenvalues"].head(self.result.factors + 2)
        if self.result.factors == 1:
            del tables["factor_correlations"]
        return {term(name): table for name, table in tables.items()}

    def notes(self) -> Sequence[str]:
        found = self.result
        label = self.request.data.label
        notes = [f"{opinions(found)}."] if found.opinions else []
        if found.kmo is not None:
            notes.append(adequacy(found))
        if found.reverse:
            notes.append(f"Running against their factor, and so to be reversed: {listed(map(label, found.reverse))}.")
        if found.factors and found.factors > 1 and not self._tested.notes:
            notes.append("Scales found and scored on the same people look better than they are: test them on others.")
        return [*notes, *found.notes, *(f"On the held-out people: {note}" for note in self._tested.notes)]

    def add_to(self, report: dict[str, Any]) -> None:
        report[self.key] = self.result.to_dict()
        if self._tested.notes:
            report[self.key]["held_out"] = self._tested.to_dict()

    @property
    def _scale_of(self) -> dict[str, str]:
        """The scale that each item went to, if scales were made of these factors."""
        work = self.request.work
        if work is None or self.request.is_one_off:
            return {}
        return scales_holding(work.about(self._history.name), self.result)

    @property
    def _names(self) -> list[str]:
        """Each factor's: that of its scale, or else its number."""
        work = self.request.work
        if work and self._scale_of:
            return scale_names(work.about(self._history.name), self.result)
        return factor_names(self.result.factors)

    def sentences(self) -> Iterator[Sentence]:
        if not self._is_written_up or not self.result.factors:
            return
        found = self.result
        several = found.factors > 1
        if found.kmo is not None:
            test = chi_square_test(found.bartlett["chi_square"], found.bartlett["df"], found.bartlett["p"])
            kmo = f"The Kaiser–Meyer–Olkin measure was {self.request.number(found.kmo)}"
            yield (f"{kmo}, and Bartlett's test of sphericity gave ", *test, ".")
        yield f"{opinions(found, 'suggested')} ({HORN.citation}; {VELICER.citation})."
        source = "pairwise correlations" if found.sample.moments.has_gaps else "correlations"
        model = counted(found.factors, "factor")
        rule = "a loading of at least .30"
        if several:
            model += " and an oblimin rotation"
            rule += " that was .10 above the next"
        yield (
            f"An exploratory maximum likelihood analysis of the {source} with {model} placed "
            f"{sum(map(len, found.groups))} of {len(found.loadings)} items, by {rule}."
        )
        yield from self._placements()
        work = self.request.work
        if not self._tested.replication.empty:
            least = self.request.number(self._tested.replication["congruence"].min())
            yield f"On the held-out people, Tucker's congruence of the loadings was at least {least} for each factor."
        elif several and not (work and (is_tested(work) or work.second_sample.file)):
            yield "The structure was found in the same sample, and awaits confirmation in another."

    def _placements(self) -> Iterator[str]:
        """Where the items stand that are not where the rule alone would have them."""
        found = self.result
        label = self.request.data.label
        scale_of = self._scale_of
        by_hand = [f"{label(item)} to {scale_of[item]}" for item in found.unclear if item in scale_of]
        if by_hand:
            yield f"Of the items that loaded on no factor clearly, we assigned {listed(by_hand)} by judgment."
        left = [label(item) for item in found.unclear if item not in scale_of]
        if left:
            yield f"{listed(left)} could not be placed."
        by_rule = {item: name for name, items in zip(self._names, found.groups, strict=True) for item in items}
        moved = [
            f"{label(item)} to {scale_of[item]}" for item, name in by_rule.items() if scale_of.get(item, name) != name
        ]
        if moved:
            yield f"Against the loadings, we assigned {listed(moved)}."

    def apa_tables(self) -> Iterator[ApaTable]:
        if not self._is_written_up or not self.result.factors:
            return
        found = self.result
        number = self.request.number
        reverse = found.sample.scale.reverse
        rows = [
            [item_cell(self.request.data, item, item in reverse), *map(number, loadings), number(communality)]
            for (item, loadings), communality in zip(
                found.pattern.iterrows(), found.loadings["communality"], strict=True
            )
        ]
        note = "Standardized maximum likelihood loadings."
        if found.factors > 1:
            note = (
                "Pattern loadings, by maximum likelihood with an oblimin rotation, and then the factors' correlations."
            )
            for place, values in enumerate(found.factor_correlations.to_numpy()[1:], 1):
                blanks = [""] * (found.factors - place + 1)
                rows.append([f"Correlation with {self._names[place]}", *map(number, values[:place]), *blanks])
        note += " h² = communality."
        if set(reverse) & set(found.loadings.index):
            note += " (R) = reverse-scored."
        headings: list[Prose] = [("Item",), *((name,) for name in self._names), (Italic("h"), "²")]
        yield ApaTable("Loadings of the Exploratory Factor Analysis", headings, rows, note, "the exploratory loadings")

    def code(self) -> Iterator[str]:
        if self._is_written_up:
            yield f"print(core.structure(result{f', {self._factors}' if self._factors else ''}))"


class QuestionnaireStructure(FactorStructure):
    """In a report on all the scales, the factors of all the items. It is essential if the scales were made of them."""

    key = "questionnaire_structure"
    title = "Factor structure of all the items"
    place = 6
    of_questionnaire = True

    @property
    def _history(self) -> History:
        assert self.request.work
        return self.request.work.named(WHOLE_FILE)

    @property
    def essential(self) -> bool:  # type: ignore[override]
        return bool(self._history.scale.factors)

    def applies(self) -> bool:
        work = self.request.work
        # If all the items are listed as a scale, they have their own part of the report.
        if not (work and self.request.is_of_all_scales and any(each not in work.listed for each in work.scales)):
            return False
        return self.essential or len(self._history.pool) <= AFFORDABLE_ITEMS

    def compute(self) -> Structure:
        scale = self._history.scale
        return structure(run(self.request.data, scale, scale, self.analysis.options, ()))

    def code(self) -> Iterator[str]:
        if self._is_written_up:
            scale = self._history.scale
            usual = Options().to_dict()
            chosen = {name: value for name, value in self.analysis.options.to_dict().items() if value != usual[name]}
            chosen |= {name: value for name, value in scale.to_dict().items() if value and name != "general"}
            yield f"print(core.structure(core.analyze(data, only=[], **{chosen!r})))"
