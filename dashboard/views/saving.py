"""Saving the work as a file, for the header's button and for the Write up tab."""

import re
from functools import partial
from pathlib import PurePath

from core.common import limits
from dashboard.state.tasks import Task
from dashboard.ui.keeper import Keeper
from dashboard.views.base import Context
from dashboard.work import saving
from dashboard.work.dataset import Dataset
from dashboard.work.work import Work


def file_name(dataset: Dataset, ending: str) -> str:
    return (re.sub(r"[^\w.-]+", "-", PurePath(dataset.source.name).stem).strip("-.")[:80] or "scale") + ending


def kept(context: Context) -> list[Keeper]:
    """On a served page, the line that says whether the browser has kept the work. Show it once."""
    return [context.browser.keeper] if context.browser.keeper else []


def packed(work: Work, dataset: Dataset, with_data: bool) -> bytes:
    content = saving.save(work, dataset, with_data)
    limits.check_bytes(len(content), "With its data, the saved work could not be opened again: it")
    return content


class Saver:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.task = Task(context.state.host, "Saving")

    def save(self, with_data: bool = True) -> None:
        state = self._context.state
        work = state.work
        dataset = state.dataset

        def arrived() -> None:
            if state.dataset is dataset:
                state.saved = work

        download = partial(self._context.browser.download, file_name(dataset, saving.SUFFIX), arrived=arrived)
        self.task.start(partial(packed, work, dataset, with_data), download)
