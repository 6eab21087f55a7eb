"""From a lesson's file to a `Lesson`. The file is only ever data: docs/teaching.md describes it."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_type_hints

from core import InputError
from core.coefficients import COEFFICIENTS
from core.common.checks import suggestion
from core.reading.examples import example_path
from dashboard.learn.lesson import PLOTS, Change, Lesson, Step, Task
from dashboard.learn.quotes import QUOTE, QUOTES
from dashboard.learn.setup import CONTINUOUS_CARDS, MODELS, PRESETS, SLIDERS, Setup
from dashboard.learn.toml_file import Table
from dashboard.work import dataset, places
from dashboard.work.dataset import Dataset, Source
from dashboard.work.link_text import as_text, from_text

LEAST_PEOPLE = 20  # in a sample of real people, as in the simulator
ReadFile = Callable[[str], bytes]
_TOP = ("title", "question", "explanation", "show", "watch", "data", "start", "prediction", "steps", "homework")
_SOURCES = ("simulation", "example", "file")
_PAGES = [f"{tab}/{page}" for tab in ("scales", "items", "revise", "scores", "methods") for page in places.PAGES[tab]]
_WITHOUT_A_SCALE = ("scales/table", "scales/studies")


def key_of(file_name: str) -> str:
    """A lesson's name in links. A number in front only puts the files in order.

    >>> key_of("03-reversed-item.toml")
    'reversed-item'
    """
    return re.sub(r"^\d+[-_ ]+(?=.)", "", file_name[: -len(".toml")])


def read_lesson(top: Table, read_file: ReadFile) -> Lesson:
    """`read_file` gives a data file by its name. Raises `Fault`."""
    top.allow(_TOP)
    texts = {key: top.get(key, str) for key in ("title", "question")}
    data = top.table("data", required=True)
    setup, people = _data(data, read_file)
    show = _show(top, setup)
    watch = top.get("watch", str, "alpha")
    if watch not in COEFFICIENTS:
        raise top.fault("watch", f"There is no coefficient “{watch}”. {suggestion(watch, COEFFICIENTS)}")
    start = _settings(top.table("start"))
    if setup and setup.is_continuous:
        start = {"cards": as_text(CONTINUOUS_CARDS)} | start
    choices, right = _prediction(top.table("prediction"))
    tasks = tuple(_task(each, setup) for each in top.tables("homework"))
    if tasks and people and people.responses.scores is None:
        raise top.fault("homework", "Homework needs people to draw from, and these data are a matrix.")
    return Lesson(
        key=key_of(top.file_name),
        setup=setup,
        people=people,
        n=_sample_size(data, people) if people else None,
        start=start,
        plot=show if show in PLOTS else PLOTS[0],
        page=None if show in PLOTS else tuple(show.split("/")),  # type: ignore[arg-type]
        watch=watch,
        choices=choices,
        right=right,
        steps=tuple(_step(each, setup) for each in top.tables("steps")),
        explanation=_with_quotes(top, "explanation", setup),
        tasks=tasks,
        **texts,
    )


def _data(data: Table, read_file: ReadFile) -> tuple[Setup | None, Dataset | None]:
    named = [key for key in _SOURCES if key in data.values]
    if len(named) != 1:
        raise data.fault(None, "[data] needs exactly one of simulation, example and file.")
    source = named[0]
    name = data.get(source, str)
    if source == "simulation":
        if name not in MODELS | PRESETS:
            raise data.fault(source, f"There is no simulation “{name}”. {suggestion(name, [*MODELS, *PRESETS])}")
        setup = Setup(kind=name, n=PRESETS[name].n) if name in PRESETS else Setup(kind=name)
        return replace(setup, **_simulation(data, setup, also=("simulation", "seed"))), None
    data.allow([source, "n"])
    with data.blaming(source):
        if source == "example":
            example_path(name)
            return None, dataset.example(name)
        found = dataset.read(Source(kind="file", name=name, content=read_file(name)))
        if not isinstance(found, Dataset):
            raise InputError(f"{name} cannot be read without a choice. {found.reading.problem}")
        return None, Dataset(Source(kind="frame", name=name), found.responses)


def _sample_size(data: Table, people: Dataset) -> int | None:
    n = data.get("n", int, None)
    everyone = people.responses
    if n is not None and everyone.scores is None:
        raise data.fault("n", "A matrix has no people to draw from. Remove n.")
    if n is not None and not LEAST_PEOPLE <= n < everyone.n:
        raise data.fault(
            "n", f"A sample has from {LEAST_PEOPLE} people to fewer than the {everyone.n:,} that there are."
        )
    return n


def _simulation(table: Table, setup: Setup, also: tuple[str, ...] = ()) -> dict[str, Any]:
    """The fields of `setup` that this table changes."""
    table.allow([*also, *(name for name, slider in SLIDERS.items() if setup.kind in slider.kinds)])
    kinds = get_type_hints(Setup)
    changes = {}
    for key in table.values:
        if key == "simulation":
            continue
        try:
            changes[key] = from_text(kinds[key], _link_text(table, key))
        except (TypeError, ValueError, OverflowError, RecursionError):
            usual = getattr(setup, key)
            example = list(usual) if isinstance(usual, tuple) else usual
            raise table.fault(key, f"“{key}” takes a value such as {example}.") from None
        with table.blaming(key):
            Setup.check(key, changes[key])
    with table.blaming(None):
        replace(setup, **changes)
    return changes


def _link_text(table: Table, key: str) -> str:
    """Text is taken as a link has it. Numbers, switches and lists are written that way."""

    def plain(value: Any) -> Any:
        if isinstance(value, list):
            return tuple(map(plain, value))
        if not isinstance(value, str | int | float):
            raise table.fault(key, f"“{key}” must be text, a number or a list.")
        return value

    value = table.values[key]
    if isinstance(value, str):
        return value
    return as_text(plain(value))


def _settings(table: Table) -> dict[str, str]:
    return {key: _link_text(table, key) for key in table.values}


def _show(top: Table, setup: Setup | None) -> str:
    show = top.get("show", str, PLOTS[0])
    known = [*PLOTS, *(each for each in _PAGES if each not in _WITHOUT_A_SCALE)]
    if show not in known:
        raise top.fault("show", f"There is no “{show}” to show. {suggestion(show, known)}")
    needs = {"samples": "simulation", "twice": "continuous", "outcome": "continuous"}.get(show, "")
    if lack := _lack(needs, setup):
        raise top.fault("show", f"“{show}” needs {lack}.")
    return show


def _lack(needs: str, setup: Setup | None) -> str:
    if needs == "continuous" and not (setup and setup.is_continuous):
        return "a simulation of continuous items, such as “congeneric”"
    return "a simulation, since only there is the truth known" if needs and not setup else ""


def _prediction(table: Table) -> tuple[tuple[str, ...], int]:
    if not table.values:
        return (), 0
    table.allow(["choices", "right"])
    choices = table.get("choices", list)
    if len(choices) < 2 or not all(isinstance(each, str) and each.strip() for each in choices):
        raise table.fault("choices", "Give at least two choices, each as text in quotes.")
    right = table.get("right", int)
    if not 1 <= right <= len(choices):
        raise table.fault("right", f"“right” is the number of the right choice, from 1 to {len(choices)}.")
    return tuple(choices), right - 1


def _change(table: Table, setup: Setup | None) -> Change:
    data = table.table("data")
    if data.values and not setup:
        raise table.fault("data", "Only a simulation's data can be changed.")
    return Change(_settings(table.table("set")), _simulation(data, setup) if setup else {})


def _step(table: Table, setup: Setup | None) -> Step:
    table.allow(["text", "button", "set", "data"])
    change = _change(table, setup)
    if "button" in table.values and not any(change):
        raise table.fault("button", "This button does nothing. Give the step a “set” or a “data”.")
    return Step(table.get("text", str), table.get("button", str, "Do it") if any(change) else "", change)


def _task(table: Table, setup: Setup | None) -> Task:
    table.allow(["ask", "answer", "set", "data"])
    return Task(table.get("ask", str), _with_quotes(table, "answer", setup), _change(table, setup))


def _with_quotes(table: Table, key: str, setup: Setup | None) -> str:
    text = table.get(key, str)
    for found in QUOTE.finditer(text):
        quote = found[0]
        name = found[1]
        if name not in QUOTES:
            hint = suggestion(name, QUOTES)
            hint = hint if hint.endswith("?") else "The manual on teaching lists them."
            raise table.fault(key, f"There is no figure {quote} to quote. {hint}", quoting=quote)
        if lack := _lack(QUOTES[name].needs, setup):
            raise table.fault(key, f"{quote} needs {lack}.", quoting=quote)
    return text
