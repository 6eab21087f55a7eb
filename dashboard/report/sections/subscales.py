"""A total's subscales."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from core.coefficients import COEFFICIENTS
from core.coefficients.base import Source
from core.details.subscales import SubscaleDetails, subscale_details
from core.results.tables import records
from dashboard.report.section import Section
from dashboard.words import model_fit
from dashboard.words.prose import Sentence, listed

_MODELS = {"correlated_factors": "correlated-factors", "second_order": "second-order", "bifactor": "bifactor"}
_MEANING = {
    "total": "so the total mostly reflects one construct",
    "subscales": "so the subscales should be interpreted separately",
    "both": "which leaves open whether the total mostly reflects one construct",
}


class Subscales(Section):
    key = "subscales"
    title = "The total and its subscales"
    place = 15
    for_each_scale = True
    has_figures = True

    def applies(self) -> bool:
        return bool(self.analysis.scale.subscales)

    def compute(self) -> SubscaleDetails:
        return subscale_details(self.analysis, self.level)

    def tables(self) -> Mapping[str, pd.DataFrame]:
        found = self.result
        tables = {"Subscales": found.subscales, "Correlations of the subscales": found.correlations, "Fit": found.fit}
        return {caption: table for caption, table in tables.items() if not table.empty}

    def add_to(self, report: dict[str, Any]) -> None:
        found = self.result
        wanted = ("n", "items", "coefficients", "notices")
        parts = {name: each.to_dict(self.level) for name, each in found.analyses.items()}
        report["subscales"] = {name: {key: each[key] for key in wanted} for name, each in parts.items()}
        for row in records(found.subscales):
            report["subscales"][row["subscale"]] |= {key: row.get(key) for key in ("ave", "ave_low", "ave_high")}
        report["fit"] = next((row for row in records(found.fit) if row["test"] == "correlated_factors"), None)
        report["subscale_correlations"] = records(found.correlations)
        report["details"]["total"] = {
            "verdict": found.verdict,
            "general_share": found.general_share.to_dict(self.level),
            "fit": records(found.fit),
            "loadings": [] if found.loadings is None else records(found.loadings),
            "notes": list(found.notes),
        }

    @property
    def sources(self) -> tuple[Source, ...]:  # type: ignore[override]
        return model_fit.distinctness(self.result.subscales, self.result.correlations, str)[1]

    def sentences(self) -> Iterator[Sentence]:
        found = self.result
        number = self.request.number
        facts = {f"{COEFFICIENTS[key].symbol} was": found.subscales.get(key) for key in ("alpha", "omega")}
        facts["their scores correlated"] = found.correlations.get("observed")
        told = [
            f"{fact} {model_fit.span(values, number)}"
            for fact, values in facts.items()
            if values is not None and values.notna().all()
        ]
        opening = f"The total comprised the subscales {listed(found.analyses)}"
        yield f"{opening}; {listed(told)}." if told else f"{opening}."
        for row in found.fit.to_dict("records"):
            if row["df"] > 0:
                yield (f"The {_MODELS[row['test']]} model gave ", *model_fit.fit_figures(row, number), ".")
        yield model_fit.distinctness(found.subscales, found.correlations, number)[0]
        if found.verdict:
            share = self.request.figure(found.general_share)
            yield f"The general factor's share of the reliable variance was {share}, {_MEANING[found.verdict]}."

    def code(self) -> Iterator[str]:
        yield f"print(core.subscale_details(result, {self.level!r}))"
