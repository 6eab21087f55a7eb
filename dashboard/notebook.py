"""The app in a notebook cell."""

import os
import sys
from pathlib import Path
from typing import Any

import panel as pn

import core
from core.reading import Choices
from dashboard.app import App
from dashboard.serving.shelf import Shelf
from dashboard.ui import hosts
from dashboard.work import dataset, links, saving
from dashboard.work.dataset import Dataset, Pending, Source
from dashboard.work.saving import Saved
from dashboard.work.work import Work


def open_app(data: Any, choices: dict[str, Any]) -> App:
    if "ipykernel" in sys.modules:
        pn.extension(inline=True)  # so that it works without a network
    found = dataset.example(links.DEFAULT_EXAMPLE) if data is None else _interpret(data, choices)
    if isinstance(found, Dataset):
        return App(links.Link(found, Work.start(found.responses)), hosts.here())
    app = App(links.read({}), hosts.here())
    app._loader.take(found)
    return app


def _interpret(data: Any, choices: dict[str, Any]) -> Dataset | Pending | Saved:
    if isinstance(data, core.Responses):
        return Dataset(Source(kind="frame", name=data.name), core.read(data, **choices))
    if not isinstance(data, str | os.PathLike):
        # A copy, so that reading it again later gives the same data whatever the notebook has done since.
        content = data.copy() if hasattr(data, "copy") else data
        return dataset.read(Source(kind="frame", name="Your data", content=content, choices=Choices.from_dict(choices)))
    path = Path(data)
    content = Shelf(path).read(path.name)
    if saving.is_saved_work(path.name, content):
        return saving.load(content, path.name)
    return dataset.read(Source(kind="file", name=str(path), content=content, choices=Choices.from_dict(choices)))
