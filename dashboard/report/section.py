"""One part of a report. A subclass in `sections/` reaches every form: text, JSON, HTML, Word, sheets and plots."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

import core
from core.coefficients.base import Source
from core.common.lazy import lazy
from dashboard.report.request import Request
from dashboard.words.apa_table import ApaTable
from dashboard.words.prose import Sentence
from dashboard.words.terms import term

if TYPE_CHECKING:
    from dashboard.plots.style import Figure


class Section:
    """Most subclasses need only `applies` and `compute`: the rest follows from a result that is `core.Tables`."""

    key: ClassVar[str]
    title: ClassVar[str]
    place: ClassVar[int]  # its order in the report
    essential: ClassVar[bool] = True  # in the short report, which is the default
    for_each_scale: ClassVar[bool] = False  # essential even in a report on all of a questionnaire's scales
    of_questionnaire: ClassVar[bool] = False  # about all the scales, so a report on them all has it once
    always: ClassVar[bool] = False  # at the end of every report, whatever the user chose
    has_figures: ClassVar[bool] = False  # which are then offered as images too
    costly: ClassVar[bool] = False  # left out for large data, unless the report is to be full
    sources: ClassVar[tuple[Source, ...]] = ()  # that `sentences` cite

    def __init__(self, request: Request) -> None:
        self.request = request
        self.analysis = request.analysis
        self.level = request.level

    def applies(self) -> bool:
        """Decide this without computing anything."""
        return True

    def compute(self) -> Any:
        return core.Tables()

    @lazy
    def result(self) -> Any:
        try:
            return self.compute()
        except core.InputError as error:
            if self.request.work is None or self.request.is_one_off:
                raise
            return core.Tables(notes=(error.text,))  # a choice that a later revision outdated must not cost the report

    @property
    def heading(self) -> str:
        return self.title

    def tables(self) -> Mapping[str, pd.DataFrame]:
        """By caption."""
        return {term(name): table for name, table in self.result.tables().items()}

    def notes(self) -> Sequence[str]:
        return self.result.notes

    def figures(self) -> Sequence["Figure"]:
        from dashboard.plots.showing import figures_of  # plotting libraries are slow to load

        return figures_of(self.result, self.request.data.label) if self.has_figures else ()

    def add_to(self, report: dict[str, Any]) -> None:
        """Write our keys into the JSON report."""
        report["details"][self.key] = self.result.to_dict()

    def sentences(self) -> Iterable[Sentence]:
        """For the write-up's paragraph. `request.figure` writes an estimate."""
        return ()

    def apa_tables(self) -> Iterable[ApaTable]:
        """For the write-up, which numbers them and points to each. `request.number` writes a cell."""
        return ()

    def code(self) -> Iterable[str]:
        """Lines of the script that gives our figures again. It has `core`, `data` and `result`; use `repr` on names."""
        return ()
