"""The paragraph and its tables, to paste or to download."""

from collections.abc import Callable
from functools import partial
from typing import Any

import param

import core
from core.coefficients import HEADLINE
from dashboard import markup
from dashboard.report.content import Report
from dashboard.report.manuscript import Manuscript, as_docx, as_latex, as_markdown
from dashboard.report.of_work import report_of
from dashboard.report.script import script
from dashboard.state.state import State
from dashboard.state.tasks import Task
from dashboard.views.base import Computed, View, busy
from dashboard.views.pages import page
from dashboard.views.saving import file_name

CODE_HIDDEN = "The Python code names somebody whom you excluded. To see it, show names under Data › People."


def reporter(state: State, cards_only: bool = False) -> Callable[[], Report]:
    """A way for any thread to get the report of the work as it is now."""
    dataset = state.dataset
    work = state.work
    short_forms = state.current_short_forms
    if work.is_written_up_whole and work.history not in work.listed:  # any of its scales will do to start from
        work = work.about(work.listed[0].name, alone=False)
        short_forms = None
    analysis = state.settled() if work.active == state.work.active else lambda: None
    return lambda: report_of(dataset, work, analysis(), short_forms, cards_only=cards_only)


def download(view: View, task: Task, ending: str, make: Callable[[], bytes]) -> None:
    name = file_name(view.state.dataset, ending)
    task.start(make, lambda content: view.context.browser.download(name, content))


class Scope(View):
    """Whether the write-up and the files are of every scale, or of one."""

    follows = ("work",)

    scope = param.Parameter(label="Of")

    def build(self) -> Any:
        return self.field(
            "scope",
            choices=self._choices,
            read=lambda: "" if self.state.work.is_written_up_whole else self.state.history.name,
            write=self._choose,
            shown=lambda: self.state.work.has_several_scales,
            width=220,
        )

    def _choices(self) -> dict[str, str]:
        return {"All the scales": "", **{f"{each.name} alone": each.name for each in self.state.work.scales}}

    def _choose(self, name: str) -> None:
        if name:
            self.state.change(self.state.work.about(name))
        else:
            self.state.choose(all_scales=True)


@page("write", "text", "Paragraph and tables")
class WriteUp(Computed):
    about = "write_up"
    needs_results = False

    def controls(self) -> list[Any]:
        state = self.state
        self._writing = Task(state.host, "Writing the file")
        form = self.form(
            self.adopt(Scope),
            self.field("digits", label="Decimals", choices={"2": 2, "3": 3, "4": 4}, width=80),
            self.field("every_card", shown=lambda: set(HEADLINE) <= set(state.work.cards), width=120),
            self.button("Choose the cards", partial(state.open, "methods", "coefficients")),
            self.button("Download for Word", partial(self._download, ".docx", as_docx), primary=True),
            self.button("Markdown", partial(self._download, ".md", lambda text: as_markdown(text).encode())),
            self.button("LaTeX", partial(self._download, ".tex", lambda text: as_latex(text).encode())),
        )
        return [form, busy(self._writing)]

    def _download(self, suffix: str, write: Callable[[Manuscript], bytes]) -> None:
        report = reporter(self.state, cards_only=True)
        download(self, self._writing, f"-write-up{suffix}", lambda: write(Manuscript.of(report())))

    def key(self) -> tuple[Any, ...]:
        return self.state.dataset, self.state.work, self.state.names_shown

    def job(self, analysis: core.Analysis | None) -> Callable[[], Any]:
        state = self.state
        make = reporter(state, cards_only=True)
        hides_code = state.work.people.names_somebody(state.everyone) and not state.names_shown

        def blocks() -> list[Any]:
            report = make()
            code = markup.part("copyable", "Python code for these estimates", script(report), "code")
            if hides_code:
                code = markup.part("notes", [CODE_HIDDEN])
            return [markup.render("manuscript", manuscript=Manuscript.of(report), copyable=True) + code]

        return blocks
