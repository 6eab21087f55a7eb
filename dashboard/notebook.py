"""The app in a notebook cell."""

import os
import sys
from dataclasses import fields
from pathlib import Path
from typing import Any

import panel as pn

import core
from core.common import checks
from core.reading import Choices
from dashboard.app import App
from dashboard.serving.data_folder import DataFolder
from dashboard.ui import hosts
from dashboard.work import dataset, links, saving
from dashboard.work.dataset import Dataset, Pending, Source
from dashboard.work.saving import Saved
from dashboard.work.work import Work


def open_app(data: Any = None, name: str | None = None, **choices: Any) -> App:
    checks.no_strays(choices, ["name", *(field.name for field in fields(Choices))])
    if "ipykernel" in sys.modules or "marimo" in sys.modules:
        pn.extension(inline=True)  # so that it works without a network
    found = dataset.example(links.DEFAULT_EXAMPLE) if data is None else _interpret(data, name, choices)
    if isinstance(found, Dataset):
        return App(links.Link(found, Work.start(found.responses)), hosts.here())
    app = App(links.read({}), hosts.here())
    app._loader.take(found)
    return app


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
