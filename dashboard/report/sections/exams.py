"""Options and keys, the scores, the length needed, and decisions at a pass mark."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

import core
from core.coefficients.base import Source
from core.common.phrases import counted
from core.exams.choices import BLANK, key_in_words
from core.exams.decisions import PassDecisions
from core.results.items import pool_of
from core.results.tables import records
from dashboard.report.request import Request
from dashboard.report.section import Section
from dashboard.words import exams
from dashboard.words.prose import Sentence, listed

MOST_DOUBTFUL = 4  # in the short report


class Options(Section):
    key = "options"
    title = "Options of every question"
    place = 56
    essential = False
    has_figures = True

    def applies(self) -> bool:
        return any(item in self.analysis.data.options for item in pool_of(self.analysis))

    def compute(self) -> core.Tables:
        return core.option_statistics(self.analysis)

    def tables(self) -> Mapping[str, pd.DataFrame]:
        options = self.result.options
        return {
            "Keys": self.result.questions,
            "Options": options.assign(option=options["option"].map(exams.option_name)),
        }

    def add_to(self, report: dict[str, Any]) -> None:
        report["options"] = {}
        for row in records(self.result.options):
            report["options"].setdefault(row.pop("item"), {})[row.pop("option")] = row

    def code(self) -> Iterator[str]:
        yield "print(core.option_statistics(result))"


class DoubtfulKeys(Options):
    key = "keys"
    title = "Doubtful and changed keys"
    place = 55
    essential = True

    def _changed(self) -> dict[str, tuple[str, ...]]:
        key = self.analysis.data.key
        pool = pool_of(self.analysis)
        answers = self.analysis.scale.answers
        return {item: right for item, right in answers if item in pool and set(right) != set(key.get(item, ()))}

    def _questions(self) -> list[str]:
        doubtful = [item for notice in self.analysis.notices if notice.code == "wrong_key" for item in notice.items]
        return list(dict.fromkeys([*doubtful, *self._changed()]))

    def applies(self) -> bool:
        return super().applies() and bool(self._questions())

    def compute(self) -> core.Tables:
        return core.option_statistics(self.analysis, self._questions()[:MOST_DOUBTFUL])

    def tables(self) -> Mapping[str, pd.DataFrame]:
        return {"Options of these questions": super().tables()["Options"]}

    def notes(self) -> Sequence[str]:
        others = len(self._questions()) - MOST_DOUBTFUL
        notes = [*self.sentences()]
        if others > 0:
            notes.append(f"The section on every question's options has the other {others}.")
        return notes

    def add_to(self, report: dict[str, Any]) -> None:
        """The notices, the options and the provenance hold all of this."""

    def sentences(self) -> Iterator[str]:
        data = self.analysis.data
        changed = self._changed()
        rekeyed = [
            f"of {data.label(item)} from {key_in_words(data.key.get(item, ())) or 'none'} to {key_in_words(right)}"
            for item, right in changed.items()
            if BLANK not in right
        ]
        if rekeyed:
            yield f"We changed the key {listed(rekeyed)}."
        if free := [data.label(item) for item, right in changed.items() if BLANK in right]:
            yield f"Everyone was given credit for {listed(free)}."

    def code(self) -> Iterator[str]:
        yield from ()


class Scores(Section):
    key = "scores"
    title = "Scores and their error"
    place = 100
    essential = False
    costly = True
    has_figures = True

    def applies(self) -> bool:
        return self.analysis.data.scores is not None and (self._is_named or "irt" in self.analysis.coefficients)

    @property
    def _is_named(self) -> bool:
        return self.key in (self.request.write_up.sections or ())

    def compute(self) -> core.Tables:
        return core.score_distribution(self.analysis, self.level, least=self.request.scoring.least)

    def tables(self) -> Mapping[str, pd.DataFrame]:
        scores = self.result.scores
        by_sum = {} if scores is None else {"Each sum and its band": exams.bands_table(scores, self.level)}
        return {"The sum": self.result.summary} | by_sum if len(self.result.summary) else {}

    def code(self) -> Iterator[str]:
        if self._is_named:
            yield f"print(core.score_distribution(result, {self.level!r}, least={self.request.scoring.least!r}))"


class Needed(Section):
    """Only a target other than the default shows that the user has asked the question."""

    key = "items_needed"
    title = "Items needed for a target"
    place = 105
    has_figures = True

    @property
    def essential(self) -> bool:  # type: ignore[override]
        return self.request.target != Request.target

    def compute(self) -> core.Tables:
        return core.items_needed(self.analysis, self.request.target, self.level)

    def applies(self) -> bool:
        return any(each.value is not None for each in self.analysis.coefficients.values())

    def notes(self) -> Sequence[str]:
        return [*filter(None, [exams.length_needed(self.result, self.level)]), *self.result.notes]

    def add_to(self, report: dict[str, Any]) -> None:
        report["details"][self.key] = {"target": self.request.target} | self.result.to_dict()

    def sentences(self) -> Iterator[Sentence]:
        if self.essential:
            yield exams.length_needed(self.result, self.level)

    def code(self) -> Iterator[str]:
        if self.essential:
            yield f"print(core.items_needed(result, {self.request.target!r}, {self.level!r}))"


class Decisions(Section):
    key = "decisions"
    title = "Decisions at the pass mark"
    place = 110
    for_each_scale = True
    has_figures = True
    sources = (
        Source(
            "Lee, 2010",
            "Lee, W.-C. (2010). Classification consistency and accuracy for complex assessments using item response "
            "theory. *Journal of Educational Measurement, 47*(1), 1–17.",
        ),
    )

    def applies(self) -> bool:
        return self.request.pass_mark is not None

    def _keywords(self) -> dict[str, Any]:
        mark = self.request.pass_mark
        least = self.request.scoring.least
        assert mark
        optional = {"cut_is_share": mark.is_share, "least": least}
        return {"cut": mark.mark, "confidence_level": self.level} | {k: v for k, v in optional.items() if v}

    def compute(self) -> core.Tables:
        return core.pass_decisions(self.analysis, **self._keywords())

    def notes(self) -> Sequence[str]:
        result = self.result
        if not isinstance(result, PassDecisions):
            return result.notes
        return [*exams.people_at_the_mark(result), *exams.turned_by_the_revision(result), *result.notes]

    def add_to(self, report: dict[str, Any]) -> None:
        report["decisions"] = self.result.to_dict()
        report["warnings"] += self.result.notes

    def sentences(self) -> Iterator[Sentence]:
        result = self.result
        if not isinstance(result, PassDecisions) or not result.people:
            return
        yield from self._who_passed(result)
        if result.figures["consistency"].value is None:
            return
        figure = self.request.figure
        names = {"consistency": "Classification consistency", "accuracy": "accuracy", "kappa": "κ"}
        found = [
            f"{name} was {figure(result.figures[key])}"
            for key, name in names.items()
            if result.figures[key].value is not None
        ]
        model = result.figures["consistency"].how.variant
        yield f"{listed(found, between='; ')} ({model}; {self.sources[0].citation})."
        change = result.change.get("consistency")
        if change and change.value is not None:
            yield f"The revision changed consistency by {figure(change, True)}."
        yield from (notice.statement for notice in result.notices if notice.statement)

    def _who_passed(self, result: PassDecisions) -> Iterator[str]:
        people = result.people
        share = exams.share(result.figures["pass_share"].value)
        if self.analysis.options.people_weights:
            share += ", weighted"
        among = counted(people["n"], "respondent")
        if people["no_score"]:
            among += " with a score"
        if people["n"]:
            yield (
                f"Of the {among}, {people['passed']:,} ({share}) reached the pass mark of "
                f"{exams.mark_in_words(result)}."
            )
        if people["no_score"]:
            yield f"Missing answers left {counted(people['no_score'], 'respondent')} without a score."

    def code(self) -> Iterator[str]:
        if isinstance(self.result, PassDecisions):
            keywords = ", ".join(f"{name}={value!r}" for name, value in self._keywords().items())
            yield f"print(core.pass_decisions(result, {keywords}))"
