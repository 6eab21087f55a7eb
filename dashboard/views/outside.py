"""Whether the scale still measures the same thing: outside measures, the baseline, and the retest."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import param

import core
from core.validity.ordering import in_order
from core.validity.waves import occasions_behind, waves_of
from dashboard import markup
from dashboard.plots.retest import differences
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import column
from dashboard.ui.upload import Upload
from dashboard.views.base import Computed, View
from dashboard.views.pages import has_scores, page
from dashboard.words import retest as words
from dashboard.words.explanations import Explanation
from dashboard.words.terms import term
from dashboard.work.outside import as_scale, measure_named, with_retest
from dashboard.work.retest import Retest
from dashboard.work.second_file import SecondFile
from dashboard.work.work import WHOLE_FILE

LAYOUTS = {
    "(no retest)": "",
    "in rows: a row for each time": "rows",
    "side by side: pre_1 … post_1": "columns",
    "in a second file": "file",
}


class Outside(Computed):
    about = Explanation(
        "A more reliable scale may measure something narrower. Choose what it should go with, such as an outcome or "
        "another scale: each gets a card, and a revision that weakens it is named in the verdict.",
        (
            "r is Pearson's correlation of the sum score, among the people who have that measure.",
            "With the baseline, the corrected r leaves out the error of the shared items: for a short form, "
            "r − (1 − α of the short form) × its SD / the full form's SD.",
        ),
    )

    measure = param.Parameter("", label="Check against")

    def controls(self) -> list[Any]:
        self._chosen = self.fragment(remove=self._remove)
        adding = self.field("measure", choices=self._offered, read=str, write=self._add, width=290)
        return [adding, self._chosen]

    def _offered(self) -> dict[str, str]:
        work = self.state.work
        data = self.state.data
        scales = [each.name for each in work.listed if each.name not in (WHOLE_FILE, work.history.name)]
        design = {*work.options.design_columns, *data.identifiers, work.retest.id, work.retest.occasion}
        taken = {*work.history.scale.items, *work.history.baseline.items, *design}
        columns = sorted((each for each in data.columns if each not in taken), key=set(data.items).__contains__)
        offered = {as_scale(name): as_scale(name) for name in scales} | self.labelled(columns)
        offered = {text: name for text, name in offered.items() if name not in work.against}
        return {"Add a column or a scale…" if offered else "(no other column of numbers)": ""} | offered

    def _add(self, name: str) -> None:
        if name and name not in self.state.work.against:
            self.state.choose(against=(*self.state.work.against, name))

    def _remove(self, name: str) -> None:
        self.state.choose(against=tuple(each for each in self.state.work.against if each != name))

    def draw(self) -> None:
        work = self.state.work
        data = self.state.data
        chosen = [(name, data.label(name), self._why_unused(name)) for name in work.against]
        self._chosen.fill(markup.render("outside_measures", chosen=chosen))
        super().draw()

    def _why_unused(self, name: str) -> str:
        try:
            measure = measure_named(self.state.work, self.state.data, name)
        except core.InputError:
            return "no longer in the data"
        return "the one shown" if measure.scale is self.state.history.scale else ""

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        measures = self.state.question.measures
        level = self.state.work.level
        tables = self.tables()

        def blocks() -> list[Any]:
            shown = [tables(core.against(analysis, measures, level), "outside", notes=True)] if measures else []
            if analysis.baseline:
                shown.append(tables(core.with_baseline(analysis, level), "with_baseline", notes=True))
            return shown

        return blocks


class Occasions(Computed):
    about = Explanation(
        "Do people get the same score when they answer again? Raters may stand for occasions. The ICC for agreement "
        "counts a general shift as error; the ICC for consistency does not.",
        (
            "With the sum's mean variance v and mean covariance c over the occasions, e = v − c, and "
            "o = variance of the means − e / n:",
            "ICC for consistency = c / v; ICC for agreement = c / (v + o); SEM = √(e + o); smallest detectable "
            "change = 1.96 × √2 × SEM.",
        ),
    )

    layout_of_file: Any = param.Selector(objects=LAYOUTS, label="The occasions are")

    def controls(self) -> list[Any]:
        self.state.param.watch(lambda _: setattr(self, "layout_of_file", ""), "dataset", precedence=0)
        self._upload = Upload(self._join, self._enter, label="Open the second file…", primary=False)
        return [
            self.form(
                self.field("layout_of_file", read=self._layout, write=self._lay_out, width=230),
                self._column("id", self._people, ("rows", "file")),
                self._column("occasion", self._times, ("rows",)),
                self.field("first_occasion", choices=self._names, read=self._first, shown=self._has_order, width=110),
                self._upload,
            )
        ]

    def _column(self, name: str, offered: Callable[[], list[str]], layouts: tuple[str, ...]) -> Any:
        return self.field(
            name,
            choices=lambda: {"(choose)": "", **self.labelled(offered())},
            write=partial(self._name_column, name),
            shown=lambda: self._layout() in layouts,
            width=150,
        )

    def _layout(self) -> str:
        """The work's own, unless it has none yet: then the one that the user has begun to fill in."""
        retest = self.state.work.retest
        if retest.side_by_side or retest.second_file or retest.occasion:
            return "columns" if retest.side_by_side else "file" if retest.second_file else "rows"
        return self.layout_of_file if self.layout_of_file != "columns" else ""

    def _lay_out(self, layout: str) -> None:
        who = self.state.work.retest.id or next(iter(self.state.everyone.identifiers), "")
        self._set(Retest(id=who if layout in ("rows", "file") else "", side_by_side=layout == "columns"))
        self.layout_of_file = layout

    def _name_column(self, name: str, column: str) -> None:
        self.layout_of_file = self._layout()
        self._set(replace(self.state.work.retest, first_occasion="", **{name: column}))  # type: ignore[arg-type]

    def _join(self, name: str, content: bytes) -> None:
        second = SecondFile.of(name, content)
        second.read(self.state.everyone)  # refuses a file without our items, even before the IDs are chosen
        self._set(Retest(id=self.state.work.retest.id, second_file=second))

    def _set(self, retest: Retest) -> None:
        self.state.change(with_retest(self.state.work, self.state.everyone, retest))

    def _people(self) -> list[str]:
        data = self.state.everyone
        pool = set(self.state.history.baseline.items)
        return list(dict.fromkeys([*data.identifiers, *(each for each in data.headers if each not in pool)]))

    def _times(self) -> list[str]:
        data = self.state.everyone
        others = sorted(data.headers, key=set(data.items).__contains__)
        return [each for each in others if each != self.state.work.retest.id]

    def _names(self) -> dict[str, str]:
        return {name: name for name in in_order(waves_of(self.state.data))}

    def _first(self) -> str:
        return next(iter(waves_of(self.state.data)), "")

    def _has_order(self) -> bool:
        return self.state.work.retest.is_chosen and self._layout() != "file"

    def key(self) -> tuple[Any, ...]:
        return *super().key(), self._layout(), self.state.work.retest

    def draw(self) -> None:
        self._upload.visible = self._layout() == "file"
        super().draw()

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        retest = self.state.work.retest
        level = self.state.work.level
        tables = self.tables()
        prompt = words.prompt(self._layout(), retest.id, self.state.everyone.occasions.values())
        files = [f"Occasion “2” is {retest.second_file.name}."] if retest.second_file else []

        def blocks() -> list[Any]:
            if not occasions_behind(analysis.data):
                return [markup.part("notes", [*files, prompt])]
            found = core.retest(analysis, level)
            top = markup.part("finding", words.finding(found)) + markup.part("notes", [*files, *found.notes])
            units = markup.part("notes", [words.OTHER_UNITS] if found.change and found.n else [])
            return [
                top + tables(found, "agreement") + units,
                differences(found),
                tables(found, pairs=term("occasion_pairs"), by_occasion=term("by_occasion")),
            ]

        return blocks


@page("revise", "outside", "Validity and retest")
class OutsideAndRetest(View):
    follows = ("data",)

    def build(self) -> Any:
        outside = column(Fragment(markup.part("heading", "Outside measures")), self.adopt(Outside), gap=0)
        self._retest = column(Fragment(markup.part("heading", "Retest")), self.adopt(Occasions), gap=0)
        return column(outside, self._retest, gap=0)

    def set_shown(self, shown: bool) -> None:
        """Whichever the user came for stands first. That is settled on arrival, so that no form moves while in use."""
        if shown and not self.shown:
            work = self.state.work
            first = work.retest.is_chosen and not work.against
            self._retest.styles = self._retest.styles | {"order": "-1" if first else "0"}
        super().set_shown(shown)

    def draw(self) -> None:
        self._retest.visible = has_scores(self.context)
