"""Where a command's result goes."""

import sys
from pathlib import Path

from core import InputError
from dashboard.report.forms import write_bytes


def check_path(output: Path | None, *inputs: Path | None) -> None:
    for path in filter(None, inputs):
        if output and output.exists() and path.exists() and output.samefile(path):
            raise InputError(f"--output names {path.name}, which would be overwritten. Choose another path.")


def write(content: str | bytes, path: Path | None) -> None:
    if path is None:
        sys.stdout.write(content if isinstance(content, str) else content.decode("utf-8-sig"))
        sys.stdout.flush()
    else:
        write_bytes(content, path)
