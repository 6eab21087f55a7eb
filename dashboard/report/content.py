"""What a report holds."""

from dataclasses import dataclass, replace
from typing import Any

from core import ShortForms
from core.common.lazy import lazy
from core.common.phrases import counted
from core.runtime.progress import steps
from dashboard.report.request import Request
from dashboard.report.section import Section
from dashboard.report.sections import SECTIONS
from dashboard.words import numbers

# Sections that retell what was done on the screen. A report from flags has them only where a flag asks.
_OF_THE_SCREEN = ("work", "structure", "questionnaire_structure")
LEFT_OUT = "For data this large each item's effect and the model tables are left out; `report --full` adds them."


@dataclass(frozen=True, eq=False, kw_only=True)
class Report(Request):
    @lazy
    def sections(self) -> list[Section]:
        """All that apply. Each computes its figures when they are first wanted."""
        made = [kind(self) for kind in SECTIONS.values() if self.affordable or not kind.costly]
        applying = [section for section in made if section.applies()]
        if self.is_one_off:
            return [section for section in applying if section.essential or section.key not in _OF_THE_SCREEN]
        return applying

    @lazy
    def parts(self) -> list["Report"]:
        """A report on each scale if we are about them all; else just this one."""
        if not (self.is_of_all_scales and self.work):
            return [self]
        return [
            replace(
                self,
                analysis=analysis,
                is_part=True,
                short_forms=self._short_forms_of(history.name),
                **self.asked_in(self.work.about(history.name)),
            )
            for history, analysis in self.scales
        ]

    @property
    def shared_sections(self) -> list[Section]:
        """Those about the questionnaire as a whole, which a write-up has once."""
        return [section for section in self.sections if section.of_questionnaire]

    @property
    def own_sections(self) -> list[Section]:
        return [section for section in self.sections if not section.of_questionnaire]

    def _short_forms_of(self, name: str) -> ShortForms | None:
        return self.short_forms if self.work and self.work.history.name == name else None

    def chosen(self, everything: bool = False) -> list[tuple[str, Section]]:
        """The sections for a person to read, each with its heading: the user's choice, or else the essential ones."""
        wanted = self.write_up.sections
        everything = everything or self.full

        def is_wanted(section: Section) -> bool:
            essential = section.essential and (section.request is self or section.for_each_scale)
            return everything or (essential if wanted is None else section.key in wanted)

        found = [(each.heading, each) for each in (self.shared_sections if self.is_of_all_scales else self.sections)]
        for part in self.parts if self.is_of_all_scales else ():
            found += [(f"{part.scale_name}: {each.heading}", each) for each in part.own_sections]
        found.sort(key=lambda entry: entry[1].always)
        return [(heading, section) for heading, section in found if section.always or is_wanted(section)]

    @property
    def size(self) -> str:
        items = {item for part in self.parts for item in part.analysis.items}
        people = numbers.people(max((part.analysis for part in self.parts), key=lambda each: each.n))
        return f"{len(self.parts)} scales, " * (len(self.parts) > 1) + f"{counted(len(items), 'item')}, {people}"

    @property
    def omissions(self) -> tuple[str, ...]:
        return () if all(part.affordable for part in self.parts) else (LEFT_OUT,)

    def to_dict(self) -> dict[str, Any]:
        report: dict[str, Any] = self.analysis.to_dict(self.level) | {"details": {}}
        report["warnings"] += () if self.affordable else (LEFT_OUT,)
        for section in steps(self.sections):
            section.add_to(report)
        return report
