"""The data on the screen, with where they came from."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Literal

import core
from core.reading import Choices, Reading, inspect
from core.reading.examples import EXAMPLES
from dashboard.learn.setup import Setup


@dataclass(frozen=True, eq=False, kw_only=True)
class Source:
    """`content` is what the reader can read again: a file's bytes or a DataFrame."""

    kind: Literal["example", "simulation", "file", "frame"]
    name: str
    content: Any = None
    choices: Choices = field(default_factory=Choices)
    setup: Setup | None = None
    link: str = ""  # the query that opens it, if it is on the server


@dataclass(frozen=True, eq=False)
class Dataset:
    source: Source
    responses: core.Responses
    reading: Reading | None = None

    @property
    def title(self) -> str:
        return EXAMPLES[self.source.name].title if self.source.kind == "example" else self.source.name

    @property
    def credit(self) -> str:
        if self.source.kind != "example":
            return ""
        example = EXAMPLES[self.source.name]
        return f"{example.about}. Data: {example.credit}"


@dataclass(frozen=True, eq=False)
class Pending:
    """A table that gives no scores until the user has made a choice, such as the order of its labels."""

    source: Source
    reading: Reading


def read(source: Source) -> Dataset | Pending:
    reading = inspect(source.content, source.choices, name=source.name)
    return Dataset(source, reading.responses, reading) if reading.responses else Pending(source, reading)


def example(name: str) -> Dataset:
    return Dataset(Source(kind="example", name=name), core.example(name))


@lru_cache(maxsize=16)  # A class on one lesson gets one sample, and so shares its fits.
def simulation(setup: Setup) -> Dataset:
    responses = replace(setup.population.sample(setup.n, setup.seed), name="Simulated sample")
    return Dataset(Source(kind="simulation", name=responses.name, setup=setup), responses)
