"""What a report is asked to hold, from the command line or from the work on the screen."""

import re
from dataclasses import dataclass, field
from typing import Any

import core
from core.common.lazy import lazy
from core.results.items import pool_of
from dashboard.words import numbers
from dashboard.work import review
from dashboard.work.dataset import Dataset
from dashboard.work.extras import Known, PassMark, Scoring, WriteUp
from dashboard.work.history import History
from dashboard.work.work import WHOLE_FILE, Work

# Past this many answers, the tables that need further fits wait until they are asked for.
AFFORDABLE_CELLS = 300_000
AFFORDABLE_ITEMS = 100


@dataclass(frozen=True, eq=False, kw_only=True)
class Request:
    analysis: core.Analysis
    level: float = 0.95
    title: str = ""
    credit: str = ""
    full: bool = False  # every section, however slow
    write_up: WriteUp = field(default_factory=WriteUp)
    scoring: Scoring = field(default_factory=Scoring)
    planned: bool = False  # the revision was decided before the data were seen
    length: int | None = None  # for Spearman-Brown
    target: float = 0.8  # the reliability that the user is after
    above: float | None = None
    loss_under: float | None = None
    half: tuple[str, ...] | None = None
    group: str | None = None
    pass_mark: PassMark | None = None
    short_forms: core.ShortForms | None = None
    known: Known | None = None
    is_part: bool = False  # of a report on all the scales
    is_one_off: bool = False  # the work was made for this report, from flags or an analysis, so it has no past
    work: Work | None = None
    dataset: Dataset | None = None

    @property
    def data(self) -> core.Responses:
        return self.analysis.data

    @staticmethod
    def asked_in(work: Work) -> dict[str, Any]:
        """The fields that follow from the work, for the scale shown."""
        history = work.history
        thresholds = work.thresholds
        return {
            "work": work,
            "level": work.level,
            "write_up": work.write_up,
            "scoring": work.scoring,
            "planned": history.planned,
            "length": work.other_length,
            "target": work.short_form_target,
            "above": thresholds.above if thresholds.reported else None,
            "loss_under": thresholds.loss_under if thresholds.reported else None,
            "half": history.kept_half,
            "group": work.group,
            "pass_mark": history.pass_mark,
            "known": work.known if work.known.reported else None,
        }

    @property
    def is_of_all_scales(self) -> bool:
        return bool(self.work and self.work.is_written_up_whole)

    @property
    def scale_name(self) -> str:
        """Empty for a file that is one scale."""
        work = self.work
        return work.history.name if work and (work.history.name != WHOLE_FILE or work.has_several_scales) else ""

    @property
    def instrument(self) -> str:
        """The title, as a manuscript would have it: a file's name without its folder and ending."""
        return re.sub(r"^.*[/\\]|\.[A-Za-z]\w{1,9}$", "", self.title) or "the scale"

    @property
    def subject(self) -> str:
        return f"{self.title}: {self.scale_name}" if self.scale_name and not self.is_of_all_scales else self.title

    @lazy
    def scales(self) -> list[tuple[History, core.Analysis]]:
        return review.scale_overview(self.data, self.work) if self.work else []

    @lazy
    def affordable(self) -> bool:
        items = len(pool_of(self.analysis))
        is_matrix = self.data.scores is None
        return self.full or (items <= AFFORDABLE_ITEMS and (is_matrix or self.analysis.n * items <= AFFORDABLE_CELLS))

    @lazy
    def confirmation(self) -> core.Analysis | None:
        if not (self.work and self.dataset and self.work.confirmation):
            return None
        return review.confirmation(self.work, self.work.parts(self.dataset.responses)[1])

    def number(self, value: float | None, signed: bool = False) -> str:
        """A reliability, share or correlation as APA style writes it."""
        return numbers.apa(value, self.write_up.decimals, signed)

    def figure(self, estimate: core.Estimate, signed: bool = False) -> str:
        """Such as ".74, 95% CI [.71, .77]"."""
        value = self.number(estimate.value, signed)
        limits = estimate.confidence_interval(self.level)
        if not limits:
            return value
        low, high = (self.number(limit, signed) for limit in limits)
        return f"{value}, {numbers.percent(self.level)} CI [{low}, {high}]"
