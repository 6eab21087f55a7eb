"""Reliability within and between clusters."""

from collections.abc import Iterator
from typing import Any

from core.coefficients import COEFFICIENTS
from core.coefficients.base import Source
from core.results.levels import ByLevel, Levels, levels
from dashboard.report.section import Section
from dashboard.words.prose import listed

LAI = Source(
    "Lai, 2021",
    "Lai, M. H. C. (2021). Composite reliability of multilevel data: It's about observed scores and construct "
    "meanings. *Psychological Methods, 26*(1), 90–102.",
)


class WithinAndBetween(Section):
    key = "levels"
    title = "Within and between clusters"
    place = 15
    sources = (LAI,)
    has_figures = for_each_scale = True

    def applies(self) -> bool:
        return bool(self.analysis.options.cluster)

    def compute(self) -> Levels:
        return levels(self.analysis, self.level, toggles=self.request.affordable)

    def add_to(self, report: dict[str, Any]) -> None:
        report["levels"] = self.result.to_dict()

    def sentences(self) -> Iterator[str]:
        found = self.result
        column = self.request.data.label(self.analysis.options.cluster)
        if within := self._listed(found.estimates, "within"):
            yield f"Within the clusters of “{column}”, the reliability of deviations from the mean was {within}."
        if between := self._listed(found.estimates, "between"):
            size = f"{found.clusters['harmonic_size'].iloc[0]:.1f}"
            yield (
                f"Between clusters, the reliability of a cluster's observed mean ({LAI.citation}; harmonic mean of "
                f"{size} observations) was {between}."
            )
        for level in found.change:
            if changes := self._listed(found.change, level, changed=True):
                yield f"{level.capitalize()} clusters, the revision changed {changes}."

    def _listed(self, estimates: ByLevel, level: str, changed: bool = False) -> str:
        figures = [
            f"{COEFFICIENTS[key].symbol} {'by' if changed else '='} {self.request.figure(each, changed)}"
            for key, each in estimates[level].items()
            if each.value is not None
        ]
        return listed(figures, between="; ")

    def code(self) -> Iterator[str]:
        yield f"print(core.levels(result, {self.level!r}))"
