"""The server's folders, as each visitor's page gets them."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from core.common.errors import InputError
from dashboard.serving.data_folder import DataFolder
from dashboard.serving.settings import Settings
from dashboard.serving.shared_folder import SharedFolder


@dataclass(frozen=True)
class Folders:
    """By default there are none, as in a notebook."""

    data: DataFolder = field(default_factory=DataFolder)
    shared: SharedFolder | None = None
    lessons: Path | None = None  # a teacher's own

    @classmethod
    def of(cls, settings: Settings) -> "Folders":
        if settings.lessons and not os.path.isdir(settings.lessons):
            raise InputError(f"There is no folder {settings.lessons}. Give --lessons the folder of the lessons' files.")
        return cls(
            data=DataFolder(settings.path),
            shared=SharedFolder(settings.shared_work) if settings.shared_work else None,
            lessons=settings.lessons.resolve() if settings.lessons else None,
        )
