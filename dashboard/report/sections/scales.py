"""The table of a questionnaire's scales, and its codebook."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from core import Codebook, codebook_of
from core.results.scores import score_summary
from core.results.tables import records
from dashboard.report.section import Section
from dashboard.work.codebooks import codebook_in


class Scales(Section):
    key = "scales"
    title = "All scales"
    place = 5
    of_questionnaire = True

    @property
    def essential(self) -> bool:  # type: ignore[override]
        """A report on all the scales opens with this table anyway."""
        return self.request.is_one_off and not self.request.is_of_all_scales

    def applies(self) -> bool:
        return bool((work := self.request.work) and len(work.listed) > 1)

    def compute(self) -> pd.DataFrame:
        rule = self.request.scoring
        rows = [
            {"scale_name": history.name, "length": len(result.items), "n": result.n, **summary, "coefficient": key}
            | result.coefficients[key].to_row(self.level)
            for history, result in self.request.scales
            for summary in [score_summary(result, rule.kind, rule.least)]
            for key in result.headline
        ]
        return pd.DataFrame(rows)

    def tables(self) -> Mapping[str, pd.DataFrame]:
        return {"All scales": self.result}

    def notes(self) -> Sequence[str]:
        return ()

    def add_to(self, report: dict[str, Any]) -> None:
        report["scales"] = records(self.result)


class Columns(Section):
    key = "codebook"
    title = "Codebook"
    place = 900
    of_questionnaire = True
    essential = False

    def compute(self) -> Codebook:
        work = self.request.work
        return codebook_in(work, self.request.data) if work else codebook_of(self.request.data)

    def tables(self) -> Mapping[str, pd.DataFrame]:
        table = self.result.to_frame()
        return {"What each column is": table.loc[:, (table != "").any()]}

    def notes(self) -> Sequence[str]:
        return ()

    def add_to(self, report: dict[str, Any]) -> None:
        report["codebook"] = [entry.to_dict() for entry in self.result]
