"""The report, the tables, the scored data and the plots, as files."""

from collections.abc import Callable
from typing import Any

import param

import core
from dashboard import markup
from dashboard.plots.style import as_vector
from dashboard.report import html, sheets
from dashboard.report.content import Report
from dashboard.report.r_script import as_r
from dashboard.report.scored import scored
from dashboard.report.sections import SECTIONS
from dashboard.state.tasks import Task
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import column
from dashboard.views.base import Computed, View, busy
from dashboard.views.containers import folded
from dashboard.views.pages import page
from dashboard.views.saving import Saver
from dashboard.views.write_up import Scope, download, reporter


class Contents(Computed):
    about = "contents"
    needs_results = False

    def actions(self) -> dict[str, Callable[..., None]]:
        return {"include": self._include, "usual": lambda _: self._choose(None)}

    def _choose(self, sections: tuple[str, ...] | None) -> None:
        self.state.choose(sections=sections)
        if sections is not None:  # at once, or the tick would vanish until the report has been put together again
            self.body.show([markup.render("contents", offered=self._offered, chosen=sections, usual=False)])

    def _include(self, key: str, on: bool) -> None:
        sections = self.state.work.write_up.sections
        chosen = self._shown if sections is None else sections
        self._choose(tuple(each for each in SECTIONS if (on if each == key else each in chosen)))

    def key(self) -> tuple[Any, ...]:
        return self.state.dataset, self.state.work, self.state.short_forms

    def job(self, analysis: core.Analysis | None) -> Callable[[], Any]:
        make = reporter(self.state)

        def blocks() -> Any:
            report = make()
            offered = {
                section.key: section.title for _, section in report.chosen(everything=True) if not section.always
            }
            chosen = sorted({section.key for _, section in report.chosen()})
            usual = report.write_up.sections is None
            return offered, chosen, [markup.render("contents", offered=offered, chosen=chosen, usual=usual)]

        return blocks

    def present(self, outcome: Any) -> None:
        self._offered: dict[str, str] = outcome[0]
        self._shown: list[str] = outcome[1]
        self.body.show(outcome[2])


class Images(Computed):
    about = "images"
    needs_results = False

    heading = param.Parameter("Reliability", label="Plots of")
    is_vector: Any = param.Selector(objects={"PNG": False, "SVG": True}, label="Format")

    def controls(self) -> list[Any]:
        self._made: tuple[Any, Report] | None = None
        self._headings = [self.heading]
        menu = self.field("heading", choices=lambda: {each: each for each in self._headings}, width=290)
        return [self.form(menu, self.field("is_vector", width=100))]

    def key(self) -> tuple[Any, ...]:
        return (self.state.dataset, self.state.work, self.state.short_forms), self.heading, self.is_vector

    def job(self, analysis: core.Analysis | None) -> Callable[[], Any]:
        basis, heading, vector = self.key()
        made = self._made
        make = reporter(self.state)

        def blocks() -> Any:
            report = made[1] if made and made[0] == basis else make()
            offered = {title: section for title, section in report.chosen(everything=True) if section.has_figures}
            shown = heading if heading in offered else next(iter(offered))
            figures = offered[shown].figures()
            for figure in figures if vector else []:
                as_vector(figure.plot)
            absent = markup.part("notes", [] if figures else ["This part of the report has no plot for these data."])
            return (basis, report), list(offered), [*([figure] for figure in figures), absent]

        return blocks

    def present(self, outcome: Any) -> None:
        self._made, self._headings, blocks = outcome
        self.body.show(blocks)
        self.refresh()


@page("write", "files", "Report and data files")
class Files(View):
    follows = ()

    def build(self) -> Any:
        self._task = Task(self.state.host, "Writing the file")
        saver = Saver(self.context)
        actions = {
            "html": lambda _: self._report("-report.html", lambda report: html.as_html(report).encode()),
            "excel": lambda _: self._report("-tables.xlsx", sheets.as_excel),
            "csv": lambda _: self._report("-tables.zip", sheets.as_csv_archive),
            "r": lambda _: self._report("-script.R", lambda report: as_r(report).encode()),
            "scores": self._scores,
            "save": saver.save,
        }
        files = Fragment(markup.render("files"), self.guarded(actions))
        scoring = self.form(self.adopt(Scope), self.field("score", width=150), "least_answers")
        folds = (folded("Choose the report's sections", Contents), folded("Save a plot as an image", Images, "images"))
        return column(scoring, files, busy(self._task), busy(saver.task), *map(self.adopt, folds))

    def _report(self, ending: str, write: Callable[[Report], bytes]) -> None:
        report = reporter(self.state)
        download(self, self._task, ending, lambda: write(report()))

    def _scores(self, _: None) -> None:
        data = self.state.dataset.responses
        work = self.state.work
        download(self, self._task, "-scored.csv", lambda: sheets.as_csv(scored(data, work)))
