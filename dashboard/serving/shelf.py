"""The former name of `Folders`."""

from pathlib import Path

from dashboard.serving.data_folder import DataFolder
from dashboard.serving.folders import Folders


class Shelf(Folders):
    def __init__(self, path: Path | None) -> None:
        super().__init__(DataFolder(path))
