"""Another file with the same items, on which the scales are tested."""

from dataclasses import dataclass

from core import Scale
from dashboard.work.second_file import SecondFile


@dataclass(frozen=True)
class SecondSample:
    file: SecondFile | None = None
    model: Scale | None = None  # the scales when it was opened; others may have been chosen to suit it
