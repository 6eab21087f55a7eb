"""The Export tab."""

from collections.abc import Callable
from typing import Any, ClassVar

import core
from dashboard import markup
from dashboard.plots.style import as_vector
from dashboard.report import apa, html, sheets
from dashboard.report.content import Report
from dashboard.report.figures import figures_of
from dashboard.report.of_work import report_of
from dashboard.report.script import script
from dashboard.state.state import State
from dashboard.state.tasks import Task
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import column, row
from dashboard.views.base import Computed, View, busy
from dashboard.views.containers import Tabs
from dashboard.views.saving import Saver, file_name
from dashboard.work import review

PLOTS = {
    "Coefficients and changes": "reliability",
    "History": "work",
    "Short forms": "short_forms",
    "Groups": "groups",
    "Equal splits": "splits",
    "Bias of L4": "l4_bias",
    "Residual correlations": "factor",
    "Item curves and information": "irt",
    "Scalogram": "guttman",
}


def _reporter(state: State) -> Callable[[], Report]:
    dataset, work, analysis, short_forms = state.dataset, state.work, state.settled(), state.current_short_forms
    return lambda: report_of(dataset, work, analysis(), short_forms)


class Files(View):
    follows = ()

    def build(self) -> Any:
        self._task, saver = Task(self.state.host, "Writing the file"), Saver(self.context)
        actions = {
            "html": lambda _: self._report("-report.html", lambda report: html.as_html(report).encode()),
            "excel": lambda _: self._report("-tables.xlsx", sheets.as_excel),
            "csv": lambda _: self._report("-tables.zip", sheets.as_csv_archive),
            "scores": self._scores,
            "save": saver.save,
        }
        files = Fragment(markup.explanation("export") + markup.render("files"), self.guarded(actions))
        return column(files, busy(self._task), busy(saver.task))

    def _report(self, ending: str, write: Callable[[Report], bytes]) -> None:
        report = _reporter(self.state)
        self._download(ending, lambda: write(report()))

    def _scores(self, _: None) -> None:
        data, work = self.state.dataset.responses, self.state.work
        self._download("-scored.csv", lambda: sheets.as_csv(sheets.scored(data, work)))

    def _download(self, ending: str, make: Callable[[], bytes]) -> None:
        name = file_name(self.state.dataset, ending)
        self._task.start(make, lambda content: self.context.browser.download(name, content))


class WriteUp(Computed):
    about = "export"

    def key(self) -> tuple[Any, ...]:
        return self.state.results, self.state.work

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        work, held_out, source = self.state.work, self.state.held_out, self.state.dataset.source
        if self.state.results and not self.state.results.final:
            return lambda: [markup.part("notes", ["The paragraph follows when the bootstrap has finished."])]

        def blocks() -> list[Any]:
            text = apa.paragraph(analysis, work.level, review.confirmation(work, held_out), review.provenance(work))
            code = markup.part("copyable", "Python code for these figures", script(source, work), "code")
            return [markup.part("copyable", "A paragraph in APA style", text, "prose") + code]

        return blocks


class Images(Computed):
    about = "images"

    def controls(self) -> list[Any]:
        self._made: tuple[Any, Report] | None = None
        self._section = self.ui.select("Plot", PLOTS, lambda _: self.draw(), width=250)
        self._format = self.ui.select("Format", {"PNG": False, "SVG": True}, lambda _: self.draw(), width=100)
        return [row(self._section, self._format)]

    def key(self) -> tuple[Any, ...]:
        return (self.state.results, self.state.work, self.state.short_forms), self._section.value, self._format.value

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        (basis, section, vector), made, reporter = self.key(), self._made, _reporter(self.state)

        def blocks() -> Any:
            report = made[1] if made and made[0] == basis else reporter()
            figures = figures_of(report, section) if section in [each.key for each in report.sections()] else []
            for figure in figures if vector else []:
                as_vector(figure.plot)
            absent = "There is no such plot yet. Its own tab shows how to make it, or why it does not apply."
            return (basis, report), [
                *([figure] for figure in figures),
                markup.part("notes", [] if figures else [absent]),
            ]

        return blocks

    def present(self, outcome: Any) -> None:
        self._made, blocks = outcome
        self.body.show(blocks)


class ExportTab(Tabs):
    title = "Export"
    pages: ClassVar = {"files": ("Files", Files), "text": ("Paragraph and code", WriteUp), "images": ("Plots", Images)}
