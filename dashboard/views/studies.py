"""One codebook applied to several files: the table of studies by scales, and a forest plot."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import param

import core
from core.coefficients import COEFFICIENTS, HEADLINE
from core.common.phrases import counted
from core.results.studies import Studies
from dashboard import markup
from dashboard.plots.studies import forest
from dashboard.report import studies as report
from dashboard.serving.shared_folder import Version
from dashboard.state import server_files
from dashboard.state.state import OUT_OF_DATE, Message
from dashboard.state.studies import StudyFiles, is_named_as_codebook
from dashboard.state.tasks import Task
from dashboard.ui.upload import Upload
from dashboard.views.base import Computed, busy
from dashboard.views.pages import page
from dashboard.words.explanations import Explanation
from dashboard.work import codebooks
from dashboard.work.places import STUDIES, WORKBENCH
from dashboard.work.studies import Study, compared

MOST_SHARED = 100  # the newest versions, among which the menu looks for codebooks
_ON_SCREEN = "screen/"


class _Outcome(NamedTuple):
    studies: dict[str, Study]
    result: Studies | None
    blocks: list[Any]


@page("scales", "studies", "Several studies")
class StudiesPage(Computed):
    about = Explanation(
        "Apply one codebook to several data files, to see each scale's reliability in each study. The summary is the "
        "typical value across studies; “a further study” is the range in which the next one's true value is expected.",
        (
            "Each estimate ρ becomes y = −log(1 − ρ), with variance v = (SE / (1 − ρ))².",
            "The summary is the mean of the y's with weights 1 / (v + τ²), turned back. τ², the variance between the "
            "studies' true values, is estimated by REML. The intervals use t with one less than the number of studies.",
            "Where studies differ only a little, the range for a further study tends to be too narrow.",
            "The studies are taken to be of different people. One that lacks an item is left out of that summary.",
        ),
        "Bonett (2002); Knapp and Hartung (2003). It agrees with R's metafor.",
    )
    needs_results = False

    from_folder = param.Parameter(label="From the server's folder")
    codebook = param.Parameter(label="Codebook")
    coefficient = param.Parameter(HEADLINE[0], label="Coefficient")

    def controls(self) -> list[Any]:
        self._chosen = StudyFiles(self.context.loader.folders.data)
        self._outcome = _Outcome({}, None, [])
        self._plotted = ""
        self._writing = Task(self.state.host, "Writing the file")
        self._look_at_the_server()
        self.follow(self._chosen, "files", "codebook")
        chosen = self._chosen
        attempt = self.state.attempt
        # A coefficient that a scale brings along needs a total or factors, which a codebook does not have.
        coefficients = {each.name: key for key, each in COEFFICIENTS.items() if each.headline and not each.brought_by}
        row = self.form(
            Upload(chosen.add_upload, attempt, "Add data files…", multiple=True),
            self.button(
                "Add the folder's files", lambda: chosen.add_from_folder(self._not_added()), shown=self._not_added
            ),
            self.field(
                "from_folder",
                choices=lambda: {"Add one…": ""} | {name: name for name in self._not_added()},
                read=lambda: "",
                write=lambda name: chosen.add_from_folder([name] if name else []),
                shown=self._not_added,
            ),
            self.field("codebook", choices=self._codebooks, read=lambda: "", write=self._choose_codebook, width=270),
            Upload(chosen.load_codebook, attempt, "Load a codebook…", primary=False),
            self.field("coefficient", choices=coefficients),
        )
        return [row, busy(self._writing)]

    def set_shown(self, shown: bool) -> None:
        if shown:
            self._look_at_the_server()
        super().set_shown(shown)

    def _look_at_the_server(self) -> None:
        folders = self.context.loader.folders
        self._in_folder = self._chosen.in_folder()
        self._folder_codebooks = list(filter(is_named_as_codebook, folders.data.names()))
        versions = folders.shared.versions(MOST_SHARED) if folders.shared else []
        self._shared_codebooks = [version for version in versions if version.is_codebook]

    def _not_added(self) -> list[str]:
        return [name for name in self._in_folder if name not in self._chosen.files]

    def _codebooks(self) -> dict[str, str]:
        chosen = self._chosen.codebook
        options = {chosen.name if chosen else "Choose one…": ""}
        options[f"The scales of {self.state.dataset.title}, as they are now"] = _ON_SCREEN
        options |= {f"Folder: {name}": f"folder/{name}" for name in self._folder_codebooks}
        return options | {f"Shared: {_title(each)}": f"shared/{each.file_name}" for each in self._shared_codebooks}

    def _choose_codebook(self, choice: str) -> None:
        state = self.state
        loader = self.context.loader
        kind, _, name = choice.partition("/")
        if choice == _ON_SCREEN:
            self._chosen.use_codebook(f"From {state.dataset.title}", codebooks.codebook_in(state.work, state.everyone))
        elif kind == "folder":
            self._chosen.load_codebook(name, loader.folders.data.read(name))
        elif kind == "shared":
            folder = server_files.shared_folder(loader)
            self._chosen.load_codebook(_title(folder.version(name)), folder.read(name))

    def actions(self) -> Mapping[str, Callable[..., None]]:
        return {
            "open": self._open,
            "plot": self._plot,
            "remove": lambda name: self._chosen.remove([name]),
            "clear": lambda _: self._chosen.remove(self._chosen.files),
            "report": lambda _: self._download("studies-report.html", _report),
            "tables": lambda _: self._download("studies-tables.zip", _tables),
            "scores": lambda _: self._download("studies-scored.zip", _scores),
        }

    def key(self) -> tuple[Any, ...]:
        return self._chosen.files, self._chosen.codebook, self.coefficient, self.state.work.level, self._plotted

    def job(self, analysis: None) -> Callable[[], _Outcome]:
        files, codebook, key, level, plotted = self.key()
        if not (files and codebook):
            return lambda: _Outcome({}, None, [markup.part("answer", _next_step(list(files), bool(codebook)))])
        open_studies = self._chosen.opener()
        known = self._chosen.remembered.analyses

        def outcome() -> _Outcome:
            opened, failed = open_studies()
            studies = {
                name: Study(dataset, replace(work, level=level, cards=(key,)))
                for name, (dataset, work) in opened.items()
            }
            if not studies:
                return _Outcome({}, None, [markup.render("studies", failed=failed, grid=None)])
            result = compared(studies, failed, known)
            return _Outcome(studies, result, _blocks(result, key, level, plotted))

        return outcome

    def present(self, outcome: Any) -> None:
        self._outcome = outcome
        self.body.show(outcome.blocks)

    def _plot(self, scale: str) -> None:
        self._plotted = scale
        self.refresh()

    def _open(self, cell: list[str]) -> None:
        """Coming back to the study that is open keeps what was done to it."""
        state = self.state
        name, scale = cell
        if name not in self._outcome.studies:
            raise core.InputError(OUT_OF_DATE)
        dataset, work = self._outcome.studies[name]
        if state.dataset is dataset and scale in [history.name for history in state.work.scales]:
            state.change(state.work.about(scale, alone=False))
            state.open(WORKBENCH.tab, WORKBENCH.page)
            way_back = None
        else:
            work = replace(work.about(scale, alone=False), cards=tuple(dict.fromkeys([*HEADLINE, *work.cards])))
            pages = {STUDIES.tab: STUDIES.page, WORKBENCH.tab: WORKBENCH.page}
            self.context.loader.task.clear()
            self.context.loader.show(dataset, work, tab=WORKBENCH.tab, pages=pages)
            way_back = state.message  # to unsaved work on other data
        text = f"This is {name}. What you change here stays in this study."
        state.message = Message(text, False, "Back to the studies", self._come_back, also=way_back)

    def _come_back(self) -> None:
        self.state.message = self.state.message and self.state.message.also
        self.state.open(STUDIES.tab, STUDIES.page)

    def _download(self, name: str, write: Callable[[dict[str, Study], Studies], bytes]) -> None:
        studies, result, _ = self._outcome
        if result is None or self.task.status != "idle":
            raise core.InputError("The table is not ready yet. Try again when it is.")
        self._writing.start(partial(write, studies, result), partial(self.context.browser.download, name))


def _title(version: Version) -> str:
    return ", ".join(filter(None, [version.title, version.author, server_files.when(version)]))


def _next_step(files: list[str], has_codebook: bool) -> str:
    if files:
        return f"{counted(len(files), 'file')} added: {', '.join(files)}. Now choose or load the codebook."
    return "Add the data files, one for each study." + ("" if has_codebook else " Then choose or load the codebook.")


def _blocks(result: Studies, key: str, level: float, plotted: str) -> list[Any]:
    plotted = plotted if plotted in result.scales else result.scales[0]
    table = markup.render(
        "studies",
        failed=result.failed,
        grid=report.grid(result, key),
        level=level,
        notes=result.notes[len(result.failed) :],  # the failures come first, and stand above the table
        problems=report.problems(result),
        plotted=plotted,
    )
    return [table, forest(result, plotted, key)]


def _report(studies: dict[str, Study], result: Studies) -> bytes:
    return report.as_html(result, next(iter(studies.values())).work.level).encode()


def _tables(studies: dict[str, Study], result: Studies) -> bytes:
    return report.as_archive(report.tables(result))


def _scores(studies: dict[str, Study], result: Studies) -> bytes:
    files, failed = report.scores({name: studies[name] for name in result.analyses})
    reasons = [f"{name} has no scores. {reason}\n" for name, reason in {**result.failed, **failed}.items()]
    if reasons:
        files["left-out.txt"] = "".join(reasons).encode()
    return report.as_archive(files)
