"""Start a server as a process of its own on loopback, for tests and benchmarks."""

import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar
from urllib.parse import urlsplit

REPOSITORY = Path(__file__).parent.parent
RELIASCOPE = (sys.executable, "-m", "dashboard.cli", "serve")

T = TypeVar("T")


@dataclass(frozen=True)
class Server:
    url: str  # of the app, with the prefix and a final slash
    process: subprocess.Popen
    log_file: Path

    @property
    def port(self) -> int:
        return urlsplit(self.url).port or 80

    @property
    def log(self) -> str:
        """All that the server has printed so far."""
        return self.log_file.read_text()


@contextmanager
def running_server(
    *arguments: object, command: Sequence[str] = RELIASCOPE, env: Mapping[str, str] | None = None
) -> Iterator[Server]:
    """Run `command --port 0 *arguments`, wait until it is healthy, and stop it afterwards."""
    with tempfile.TemporaryDirectory() as folder:
        log_file = Path(folder, "server.log")
        with log_file.open("w") as log:
            process = subprocess.Popen(
                [*command, "--port", "0", *map(str, arguments)],
                cwd=REPOSITORY,
                env=environment(env),
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )

        def announced_url() -> re.Match[str] | None:
            assert process.poll() is None, f"The server ended with {process.returncode}:\n{log_file.read_text()}"
            return re.search(r"Reliascope is at (\S+) ", log_file.read_text())

        try:
            url = wait_until(announced_url, seconds=90)[1]
            urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{url}health", timeout=30).close()
            yield Server(url, process, log_file)
        finally:
            print(log_file.read_text())  # pytest shows it beside a failure
            _stop(process)


def environment(extra: Mapping[str, str] | None = None) -> dict[str, str]:
    """Ours, without any login or server settings that the developer has exported."""
    settings = ("RELIASCOPE_", "PANEL_", "BOKEH_")
    return {name: value for name, value in os.environ.items() if not name.startswith(settings)} | dict(extra or {})


def wait_until(condition: Callable[[], T | None], seconds: float = 20) -> T:
    """The first true value of `condition`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Still waiting after {seconds} s."
        time.sleep(0.05)
    return value


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def _stop(process: subprocess.Popen) -> None:
    process.terminate()
    try:
        process.wait(15)
    except subprocess.TimeoutExpired:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        raise
