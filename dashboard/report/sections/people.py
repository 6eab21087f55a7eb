"""Who was read, excluded and set aside. The write-up tells this in its opening: see `apa_people`."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from core.common.phrases import counted
from core.people.selection import origin_of
from core.results.people import FlowOfPeople, flow_of_people, with_everyone
from dashboard.report.section import Section
from dashboard.words.terms import term


class People(Section):
    key = "people"
    title = "People"
    place = 22
    of_questionnaire = True

    @property
    def essential(self) -> bool:  # type: ignore[override]
        return self._has_rules

    @property
    def _has_rules(self) -> bool:
        return bool(origin_of(self.analysis.data).flow.exclusions)

    def compute(self) -> FlowOfPeople:
        return flow_of_people(self.analysis, self.level)

    def tables(self) -> Mapping[str, pd.DataFrame]:
        tables = {term("excluded"): self.result.excluded} if self._has_rules else {}
        if self.result.coefficients is None:
            return tables
        if not self.request.is_of_all_scales:
            return tables | {"With and without them": self.result.coefficients}
        rows = [
            (history.name, float(with_everyone(analysis, ["alpha"])["alpha"]), float(analysis.alpha))
            for history, analysis in self.request.scales
        ]
        columns = ["scale", "with_everyone", "after_exclusions"]
        return tables | {"α with and without them": pd.DataFrame(rows, columns=columns)}

    def notes(self) -> Sequence[str]:
        if self.analysis.data.scores is None:
            return ["The data are a matrix, with nobody's answers."]
        found = self.result
        counts = (
            f"Of {counted(found.read, 'row')} read, {found.excluded['n'].sum():,.0f} excluded and {found.set_aside:,} "
            f"set aside. Flagged: {found.flagged['straight']:,} for one answer throughout, and "
            f"{found.flagged['random']:,} for answers that look random."
        )
        return [counts, *found.notes]

    def add_to(self, report: dict[str, Any]) -> None:
        report["people"] = self.result.to_dict()
