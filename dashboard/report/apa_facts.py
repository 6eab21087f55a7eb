"""What a write-up is about: its scales with the coefficients that it reports, and its people."""

from dataclasses import dataclass, replace

import numpy as np

from core import Analysis, Estimate, Notice
from core.common.lazy import lazy
from core.people.selection import Flow, origin_of
from core.results.people import estimates_without
from dashboard.report.content import Report
from dashboard.report.section import Section
from dashboard.report.written import written_keys

MOST_IN_A_SENTENCE = 3  # coefficients; more go into a table


@dataclass(frozen=True, eq=False)
class ScaleFacts:
    report: Report

    @lazy
    def analysis(self) -> Analysis:
        """Without the other coefficients, and so without the notices on their fits."""
        return self._narrowed(self.report.analysis)

    @lazy
    def confirmation(self) -> Analysis | None:
        found = self.report.confirmation
        return self._narrowed(found) if found else None

    def _narrowed(self, analysis: Analysis) -> Analysis:
        keys = written_keys(analysis, self.report.write_up)
        baseline = self._narrowed(analysis.baseline) if analysis.baseline else None
        return replace(analysis, coefficients={key: analysis.coefficients[key] for key in keys}, baseline=baseline)

    @lazy
    def alpha_with_careless(self) -> Estimate | None:
        """If any were excluded. The other rules hold: somebody who gave no consent is in no figure."""
        flow = origin_of(self.analysis.data).flow
        counts = zip(flow.exclusions, flow.counts, strict=True)
        if not any(count and exclusion.is_careless for exclusion, count in counts):
            return None
        others = [exclusion.fits for exclusion in flow.exclusions if not exclusion.is_careless]
        return estimates_without(self.analysis, others, ["alpha"], self.analysis.is_resampled)["alpha"]


@dataclass(frozen=True, eq=False)
class Facts:
    report: Report

    @lazy
    def scales(self) -> list[ScaleFacts]:
        return [ScaleFacts(part) for part in self.report.parts]

    @property
    def has_several_scales(self) -> bool:
        return len(self.scales) > 1

    @property
    def has_table_of_estimates(self) -> bool:
        """Each estimate stands once: in Table 1 if there are many, and else in the paragraph."""
        return self.has_several_scales or len(self.scales[0].analysis.headline) > MOST_IN_A_SENTENCE

    @property
    def sections(self) -> list[Section]:
        return [*self.report.shared_sections, *(each for scale in self.scales for each in scale.report.own_sections)]

    @property
    def flow(self) -> Flow:
        return origin_of(self.report.data).flow

    @property
    def is_of_held_out(self) -> bool:
        """As when a program writes up the second part that `core.set_aside` gave it."""
        return bool(self.flow.set_aside[origin_of(self.report.data).rows_read].any())

    @lazy
    def rows(self) -> np.ndarray:
        """Those that count for any of the scales."""
        return np.unique(np.concatenate([scale.analysis.sample.rows for scale in self.scales]))

    @property
    def n(self) -> int:
        return self.report.data.n if self.report.data.scores is None else len(self.rows)

    @property
    def clusters(self) -> int:
        return self.report.analysis.sample.everyone.take(self.rows).units

    @property
    def clusters_are_people(self) -> bool:
        """As in a diary: the reader found repeated people, and we allow for just those."""
        cluster = self.report.analysis.options.cluster
        repeats = (notice for notice in self.report.data.notices if notice.code == "repeated_people")
        return any(each.cure and cluster in map(each.cure.values.get, ("cluster", "id")) for each in repeats)

    @lazy
    def file_notices(self) -> list[Notice]:
        """The reader's, less those that the work has cured."""
        notices = self.report.data.notices
        return [notice for notice in notices if all(notice in scale.analysis.notices for scale in self.scales)]


def estimated(analysis: Analysis) -> list[str]:
    return [key for key in analysis.headline if analysis.coefficients[key].value is not None]
