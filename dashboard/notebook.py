"""The app in a notebook cell."""

import inspect
import os
import sys
from dataclasses import fields
from pathlib import Path
from typing import Any

import panel as pn

import core
from core.common import checks
from core.data.codebook import NO_CODEBOOK
from core.reading import Choices
from core.results.api import coefficient_keys
from dashboard.app import App
from dashboard.serving.data_folder import DataFolder
from dashboard.ui import hosts
from dashboard.work import dataset, links, opening, saving
from dashboard.work.dataset import Dataset, Pending, Source
from dashboard.work.saving import Saved
from dashboard.work.work import Work

_CHOICES = [field.name for field in fields(Choices)]
_OF_THE_ANALYSIS = [
    name for name in inspect.signature(core.analyze).parameters if name not in ("data", "executor", "options")
]


def open_app(data: Any = None, name: str | None = None, **keywords: Any) -> App:
    checks.no_strays(keywords, ["name", *_CHOICES, *_OF_THE_ANALYSIS])
    if "ipykernel" in sys.modules or "marimo" in sys.modules:
        pn.extension(inline=True)  # so that it works without a network
    if isinstance(data, core.Analysis):
        if keywords:
            raise core.InputError(f"This analysis is already made. Give “{next(iter(keywords))}” to core.analyze.")
        loaded, work = opening.of_analysis(data, name)
        return App(links.Link(loaded, work), hosts.here())
    is_read = data is None or isinstance(data, core.Responses)
    choices = {key: keywords.pop(key) for key in _CHOICES if key in keywords and not (is_read and key == "items")}
    book = core.read_codebook(keywords.pop("codebook")) if "codebook" in keywords else NO_CODEBOOK
    found = dataset.example(links.DEFAULT_EXAMPLE) if data is None else _interpret(data, name, choices)
    if isinstance(found, Pending) and (book or keywords):
        found = opening.opened(found.source, book)[0]  # which raises the reader's question, unless that is answered
    if isinstance(found, Dataset):
        return App(links.Link(found, _work_on(found, book, keywords)), hosts.here())
    if book or keywords:
        raise core.InputError("Saved work has its own scales and options. Open it without keywords.")
    app = App(links.read({}), hosts.here())
    app._loader.take(found)
    return app


def _work_on(loaded: Dataset, book: core.Codebook, keywords: dict[str, Any]) -> Work:
    work = opening.started(loaded, book)
    if not keywords:
        return work
    data = work.described(loaded.responses)
    options = {key: keywords.pop(key) for key in core.Options.__dataclass_fields__ if key in keywords}
    only = keywords.pop("only", None)
    bearing_on_the_scale = {key: options.get(key) for key in ("seed", "cluster", "people_weights")}
    work = opening.as_analysed(work, data, **keywords, **bearing_on_the_scale)[0]
    work = opening.with_subscales_as_scales(work, data).with_options(data, **options)
    return work if only is None else work.showing(coefficient_keys(only))


def _interpret(data: Any, name: str | None, choices: dict[str, Any]) -> Dataset | Pending | Saved:
    if isinstance(data, core.Responses):
        return Dataset(Source(kind="frame", name=name or data.name), core.read(data, name=name, **choices))
    if not isinstance(data, str | os.PathLike):
        # A copy, so that reading it again later gives the same data whatever the notebook has done since.
        content = data.copy() if hasattr(data, "copy") else data
        source = Source(kind="frame", name=name or "Your data", content=content, choices=Choices.from_dict(choices))
        return dataset.read(source)
    path = Path(data)
    content = DataFolder(path).read(path.name)
    if saving.is_saved_work(path.name, content):
        return saving.load(content, path.name)
    return dataset.read(Source(kind="file", name=str(path), content=content, choices=Choices.from_dict(choices)))
