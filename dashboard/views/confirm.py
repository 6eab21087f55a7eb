"""Testing the revision and the scales' factor model on held-out people, or on a second sample."""

from collections.abc import Callable, Mapping
from typing import Any

import param
from markupsafe import Markup

import core
from core.common.phrases import counted
from core.results.confirmation import AT_LEAST, AT_MOST, HIGHEST_HTMT, misses
from core.validity.checks import checks_of
from dashboard import markup
from dashboard.ui.upload import Upload
from dashboard.views.base import Computed
from dashboard.views.history import comparison_blocks
from dashboard.views.pages import has_scores, page
from dashboard.words import numbers, verdict
from dashboard.words.explanations import Explanation
from dashboard.words.structure import wording
from dashboard.work import confirming, review
from dashboard.work.outside import measures_in
from dashboard.work.second_file import SecondFile
from dashboard.work.second_sample import SecondSample
from dashboard.work.work import Work

ABOUT = Explanation(
    "Scales that are made and tested on the same people look better than they are. Set people aside before you "
    "explore, and test the final scales once on them; or test them on a second sample.",
    (
        "The model has a factor for each scale, and the factors may correlate. It is fitted by maximum likelihood.",
        "χ² tests whether it fits exactly, which large samples nearly always reject. The scaled χ² allows for skewed "
        "answers, clusters and people's weights.",
        "CFI and TLI say how much better it fits than unrelated items would; RMSEA and SRMR how large its misfit is. "
        "Their marks are conventions, which a true model often misses with under 200 people.",
        "AVE = Σλ² / (Σλ² + Σθ) is the share of its items' variance that a factor explains; .50 is the usual mark.",
        "HTMT is the mean correlation between two scales' items, over that within them. Above .85, the two may measure "
        "one thing.",
    ),
    "Hu and Bentler (1999); Yuan and Bentler (2000); Fornell and Larcker (1981); Henseler, Ringle and Sarstedt (2015).",
)


@page("revise", "confirm", "Confirm", has_scores)
class Confirm(Computed):
    about = ABOUT

    share = param.Integer(30, bounds=(1, 99), step=5, label="Share, in percent")
    seed = param.Integer(1, bounds=(0, 2**32 - 1), label="Seed")

    def controls(self) -> list[Any]:
        state = self.state

        def none_aside() -> bool:
            return not state.work.holdout

        def some_aside() -> bool:
            return bool(state.work.holdout)

        def has_test() -> bool:
            return bool(state.work.holdout or state.work.second_sample.file)

        return [
            self.form(
                self.field("share", shown=none_aside),
                self.field("seed", shown=none_aside, width=80),
                self.button("Set people aside", self._set_aside, primary=True, shown=none_aside),
                self.button(
                    "Test this revision on them",
                    lambda: state.change(confirming.looking(state.work)),
                    primary=True,
                    shown=some_aside,
                    enabled=lambda: confirming.can_look(state.work),
                ),
                self.button("Bring them back", lambda: state.set(holdout=None), shown=some_aside),
                Upload(self._open_second_sample, state.attempt, label="Open a second sample…", primary=False),
                self.field("target", label="Target reliability", shown=has_test),
            )
        ]

    def actions(self) -> Mapping[str, Callable[..., None]]:
        return {"close": lambda _: self.state.set(second_sample=SecondSample())}

    def _set_aside(self) -> None:
        self.state.change(confirming.setting_aside(self.state.work, self.share / 100, self.seed))

    def _open_second_sample(self, name: str, content: bytes) -> None:
        state = self.state
        state.change(confirming.with_second_sample(state.work, state.data, SecondFile.of(name, content)))

    def key(self) -> tuple[Any, ...]:
        return self.state.work, self.state.data, self.state.held_out

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        work, explored, held_out = self.key()

        def blocks() -> list[Any]:
            found = _on_second_sample(work, explored) if work.second_sample.file else []
            if held_out:
                found += _on_held_out(work, explored, held_out)
            elif not found:
                status = "No one is set aside: every estimate rests on the people whom you are revising on."
                found = [markup.part("finding", status) + markup.part("notes", review.confirmation_notes(work, None))]
            if not (work.second_sample.file or confirming.is_tested(work)):
                found.append(_model(work, explored, explored, "the people whom you are revising on", "own"))
            return found

        return blocks


def _on_held_out(work: Work, explored: core.Responses, held_out: core.Responses) -> list[Any]:
    result = review.confirmation(work, held_out)
    notes = review.confirmation_notes(work, result)
    model = _model(work, held_out, explored, "the held-out people", "held") if confirming.is_tested(work) else Markup()
    if result is None:
        assert work.holdout
        status = (
            f"{confirming.held_out_people(work, held_out):,} people are set aside (seed {work.holdout.seed}). "
            "The cards and the other pages do not use them."
        )
        return [markup.part("finding", status) + markup.part("notes", notes) + model]
    finding = f"{notes[0]} {confirming.against_target(work, result)}"
    return _blocks(work, result, finding, markup.part("notes", notes[1:]) + model)


def _on_second_sample(work: Work, explored: core.Responses) -> list[Any]:
    assert work.second_sample.file
    name = work.second_sample.file.name
    head = markup.render("second_sample", name=name)
    try:
        second = confirming.second_sample(work, explored)
        people = second.people
        result = confirming.on_second_sample(work, second)
    except core.InputError as error:
        return [head + markup.part("finding", error.text)]
    is_changed = confirming.is_changed_since_second_sample(work)
    checks = checks_of(result, measures_in(work, result.data))
    said = [*verdict.conclusion(result, work.level, planned=not is_changed, checks=checks)]
    said.append(confirming.against_target(work, result))
    finding = f"On the {counted(result.n, 'person', 'people')} of {name}: {' '.join(said)}"
    notes = [notice.text for notice in people.notices if notice.severity == "problem" and not _is_a_scale(work)]
    notes += confirming.second_sample_notes(work, second)
    model = _model(work, people, explored, name, "second", second.options)
    first, *plots = _blocks(work, result, finding, markup.part("notes", notes) + model, planned=not is_changed)
    return [head + first, *plots]


def _is_a_scale(work: Work) -> bool:
    """Whether the scale shown is one, and not just all the items of several."""
    return work.history in work.listed


def _blocks(work: Work, result: core.Analysis, finding: str, model: Markup, planned: bool = True) -> list[Any]:
    """The scale shown on other people, and then the model. Without a revision, a plot would only repeat the table."""
    if not _is_a_scale(work):
        return [model]
    first, *plots = comparison_blocks(result, work.level, finding, planned)
    return [first + model, *(plots if result.baseline else ())]


def _model(
    work: Work,
    people: core.Responses,
    explored: core.Responses,
    who: str,
    key: str,
    options: core.Options | None = None,
) -> Markup:
    try:
        found = confirming.fit_on(people, work, explored, options)
    except core.InputError as error:
        return markup.part("notes", [error.text])
    fit = None if found.fit.empty else found.fit.iloc[0].to_dict()
    return markup.render(
        "confirmation",
        found=found,
        fit=fit,
        missed=misses(fit) if fit else [],
        at_least=AT_LEAST,
        at_most=AT_MOST,
        highest_htmt=HIGHEST_HTMT,
        why_alone=confirming.model_for(work).why_alone,
        who=who,
        key=key,
        level=work.level,
        label=explored.label,
        wording=lambda item: wording(explored, item),
        pairs=markup.table(found.correlations, "Each pair of scales", work.level),
        limits=numbers.limits,
        p_value=numbers.p_value,
    )
