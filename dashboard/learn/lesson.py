"""A lesson, as its file describes it and as a visitor has it open."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from dashboard.learn.homework import Homework
from dashboard.learn.setup import Setup
from dashboard.work import dataset as datasets
from dashboard.work.dataset import Dataset, Source

Query = Mapping[str, str]
PLOTS = ("coefficients", "samples", "twice", "outcome")
_NO_START = {"start": "none"}  # in a link whose work owes nothing to the lesson's `start`


class Change(NamedTuple):
    """What a step's button does, or what a homework task is about."""

    settings: Query  # in the words of a link
    simulation: Mapping[str, Any]  # fields of `Setup`


class Step(NamedTuple):
    text: str
    button: str
    change: Change


class Task(NamedTuple):
    ask: str
    answer: str  # with quotes
    change: Change


@dataclass(frozen=True, eq=False, kw_only=True)
class Lesson:
    key: str
    title: str
    question: str
    setup: Setup | None = None  # either the people are simulated,
    people: Dataset | None = None  # or these are all of them
    n: int | None = None  # how many of `people` make a sample
    start: Query = field(default_factory=dict)  # the work that it opens with, in the words of a link
    plot: str = "coefficients"
    page: tuple[str, str] | None = None  # a tab and its page, to show in place of the plots
    watch: str = "alpha"  # the coefficient whose hundred intervals make the point
    choices: tuple[str, ...] = ()  # of the prediction
    right: int = 0  # the place of the right one
    steps: tuple[Step, ...] = ()
    explanation: str = ""
    tasks: tuple[Task, ...] = ()
    # What the visitor adds.
    predicted: int | None = None
    homework: Homework | None = None

    @property
    def awaits_a_name(self) -> bool:
        return self.homework is not None and self.homework.sample is None

    @property
    def own_setup(self) -> Setup | None:
        """With the student's seed, in homework."""
        if self.setup and self.homework and self.homework.sample is not None:
            return replace(self.setup, seed=self.homework.sample)
        return self.setup

    def fits(self, setup: Setup | None, example: str | None) -> bool:
        """Whether a link's data, if it names any, are of the kind that the lesson is about."""
        if setup:
            return self.setup is not None and self.setup.kind == setup.kind
        return example is None

    def dataset(self) -> Dataset:
        if self.own_setup:
            return datasets.simulation(self.own_setup)
        assert self.people
        everyone = self.people.responses
        seed = self.homework.sample if self.homework else None
        if seed is None and self.n is None:
            return self.people
        size = self.n or everyone.n // 2
        rows = np.random.default_rng(seed or 0).choice(everyone.n, size, replace=False)
        name = f"{self.people.title}: a sample"
        return Dataset(Source(kind="frame", name=name), replace(everyone.take(np.sort(rows)), name=name))

    def as_linked(self, query: Query) -> "Lesson":
        return replace(self, homework=Homework.in_link(query) if self.tasks else None)

    def pairs(self) -> dict[str, str]:
        """What names it in a link. A prediction stays out, so that a class does not get the teacher's."""
        return {"lesson": self.key} | (self.homework.pairs() if self.homework else {})

    def without_start(self, work: Query) -> dict[str, str]:
        """A link's work, less what goes without saying in this lesson."""
        if self.start.keys() - work.keys():
            return {**_NO_START, **work}
        return {key: text for key, text in work.items() if self.start.get(key) != text}

    def with_start(self, query: Query) -> Query:
        return query if _NO_START.items() <= query.items() else {**self.start, **query}
