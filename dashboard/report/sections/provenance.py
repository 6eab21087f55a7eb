"""How the figures were got."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from core import Analysis
from dashboard.report.section import Section
from dashboard.report.sections.reliability import coefficient_table


class Provenance(Section):
    key = "provenance"
    title = "Methods and settings"
    place = 1000
    always = True
    of_questionnaire = True

    def tables(self) -> Mapping[str, pd.DataFrame]:
        settings = pd.DataFrame(self._settings(), columns=["setting", "value"])
        return {"Methods": coefficient_table(self.analysis, self.level)[["method"]], "Settings": settings}

    def _settings(self) -> Iterator[tuple[str, str]]:
        request = self.request
        provenance = self.analysis.provenance
        data = self.analysis.data
        yield "Version", f"Reliascope {provenance.version}"
        yield "Data", f"{data.name} (SHA-256 {provenance.fingerprint[:16]})"
        options = provenance.options.to_dict() | {
            "proctor_order": " < ".join(map(data.label, provenance.options.proctor_order))
        }
        yield "Options", ", ".join(f"{name} = {value}" for name, value in options.items() if value or name == "seed")
        if not request.is_of_all_scales:
            yield from _scoring(self.analysis).items()
        for history, analysis in request.scales if request.is_of_all_scales else ():
            facts = {"Items": ", ".join(map(data.label, analysis.items))} | _scoring(analysis)
            yield history.name, " ".join(f"{name}: {value}." for name, value in facts.items())

    def add_to(self, report: dict[str, Any]) -> None:
        """The analysis has written `provenance` itself."""


def _scoring(analysis: Analysis) -> dict[str, str]:
    scale = analysis.scale
    data = analysis.data

    def names(items: Iterable[str], between: str = ", ") -> str:
        return between.join(map(data.label, items))

    weights = ", ".join(f"{data.label(item)} = {weight:.4g}" for item, weight in analysis.weights.items())
    rule = f"{scale.weights}: " if scale.has_estimated_weights else ""
    keys = {item: right for item, right in {**data.key, **dict(scale.answers)}.items() if item in scale.items}
    facts = {
        "Reverse-scored": names(item for item in scale.reverse if item in scale.items) or "none",
        "Item weights": rule + weights if scale.weights or analysis.options.z_scores else "equal",
        "Answer key": ", ".join(
            f"{data.label(item)} = {'|'.join(filter(None, right))}" for item, right in keys.items()
        ),
        "Correlated errors": "; ".join(names(pair, " with ") for pair in scale.correlate),
        "Parcels": "; ".join(names(parcel, " + ") for parcel in scale.parcels if parcel),
        "Subscales": "; ".join(f"{name} ({names(items)})" for name, items in scale.subscales),
        "General factor": scale.general if scale.subscales else "",
        "Factors": str(scale.factors or ""),
    }
    return {name: value for name, value in facts.items() if value}
