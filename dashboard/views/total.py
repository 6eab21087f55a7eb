"""A total of several scales: making one, and whether to report it or its subscales."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import core
from core.details.subscales import subscale_details
from dashboard import markup
from dashboard.ui.layout import column
from dashboard.views.base import Computed, Context, View
from dashboard.views.pages import page
from dashboard.words.explanations import Explanation
from dashboard.words.prose import listed
from dashboard.work import questionnaire
from dashboard.work.places import WORKBENCH

MODELS = {"second-order": "Second-order", "bifactor": "Bifactor"}


def _has_parts(context: Context) -> bool:
    work = context.state.work
    return work.has_several_scales or any(history.is_total for history in work.scales)


class Findings(Computed):
    about = Explanation(
        "ω total is the total's reliability. ω hierarchical counts only what all the subscales have in common. "
        "The nearer the two are, the more the total is one thing.",
        (
            "ω total = 1'ΛΦΛ'1 / 1'Σ1, with a factor for each subscale and free correlations Φ.",
            "ω hierarchical = (Σ g)² / 1'Σ1, where g are the items' loadings on a general factor. In the second-order "
            "model it reaches them through their subscales; in the bifactor model directly, which fits better and "
            "fails more often.",
            "Stratified α = 1 − Σ var(subscale) × (1 − its α) / var(total).",
            "We call a total mostly one thing if the interval of ω hierarchical / ω total lies above .80. That line "
            "is a convention.",
        ),
        "McDonald (1999); Zinbarg, Revelle, Yovel and Li (2005); Cronbach, Schönemann and McKie (1965).",
    )

    def actions(self) -> Mapping[str, Callable[..., None]]:
        return {"model": lambda _, model: self.state.rescore(f"{MODELS[model]} model", general=model)}

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        level = self.state.work.level
        tables = self.tables()

        def blocks() -> list[Any]:
            if not analysis.scale.subscales:
                return []
            # Resampling each subscale as well would keep the page waiting for minutes.
            plain = replace(analysis, is_resampled=False)
            details = subscale_details(plain, level)
            notes = list(details.notes[1:])
            if analysis.is_resampled:
                notes.append("The intervals on this page are the robust ones.")
            below = tables(details, fit="Fit of the models") + markup.part("notes", notes)
            if not details.correlations.empty:
                pairs = tables(details, "correlations")
                below += markup.part("folded", "Each correlation and HTMT with its interval", [pairs])
            shown = {"details": details, "analysis": plain, "level": level, "models": MODELS}
            return [markup.render("total", **shown) + below]

        return blocks


@page("scales", "total", "Total", _has_parts)
class Total(View):
    """The choice of a total, above the findings on the one that is shown."""

    follows = ("work",)

    def build(self) -> Any:
        self._left_out: set[str] = set()
        self._findings = Findings(self.context)
        self._choice = self.fragment(
            tick=self._tick,
            make=self._make,
            show=lambda name: self.state.change(self.state.work.about(name, alone=False)),
            revise=lambda _: self.state.open(*WORKBENCH[:2]),
        )
        return column(self._choice, self._findings.layout, gap=4)

    def _chosen(self) -> list[str]:
        return [each.name for each in self.state.work.parts_of_questionnaire if each.name not in self._left_out]

    def _tick(self, name: str, on: bool) -> None:
        self._left_out = self._left_out - {name} if on else self._left_out | {name}
        self.draw()

    def _make(self, _: None) -> None:
        state = self.state
        names = self._chosen()
        for history in state.work.scales:
            if [name for name, _ in history.scale.subscales] == names and names:
                return state.change(state.work.about(history.name, alone=False))
        whole = len(names) == len(state.work.parts_of_questionnaire)
        name = questionnaire.TOTAL if whole else f"{questionnaire.TOTAL} of {listed(names, most=4)}"
        return state.edit(questionnaire.with_total(state.work, state.data, names, name), "adding the total")

    def set_shown(self, shown: bool) -> None:
        super().set_shown(shown)
        if not shown:
            self._findings.set_shown(False)

    def draw(self) -> None:
        work = self.state.work
        others = [each for each in work.scales if each.is_total and each is not work.history]
        shown = {"others": others, "chosen": self._chosen(), "in_lesson": self.state.tab == "learn"}
        self._choice.fill(markup.render("total_choice", work=work, **shown))
        self._findings.layout.visible = work.history.is_total
        self._findings.set_shown(work.history.is_total)
