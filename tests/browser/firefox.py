"""A stock Firefox, driven by its own Marionette protocol: Playwright can drive only a build of its own."""

import json
import socket
import subprocess
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tests.servers import wait_until

BLOCK_COOKIES = {"network.cookie.cookieBehavior": 2}
_ELEMENT = "element-6066-11e4-a52e-4f735466cecf"  # WebDriver's name for a reference to an element
# The app's parts live in shadow roots, which no one selector reaches.
_ALL_ELEMENTS = """
const within = (root) => [...root.querySelectorAll("*")].flatMap((e) => [e, ...(e.shadowRoot ? within(e.shadowRoot) : [])]);
const all = within(document.body);
"""  # noqa: E501


class Firefox:
    def __init__(self, connection: socket.socket, downloads: Path) -> None:
        self._stream = connection.makefile("rwb")
        self.downloads = downloads
        self._receive()  # its greeting
        self.call("WebDriver:NewSession")
        self.call("WebDriver:SetWindowRect", width=1366, height=850)

    def call(self, command: str, **parameters: Any) -> Any:
        message = json.dumps([0, 0, command, parameters]).encode()
        self._stream.write(b"%d:%b" % (len(message), message))
        self._stream.flush()
        _, _, error, result = self._receive()
        assert error is None, f"{command}: {error['message']}"
        return result and result.get("value")

    def _receive(self) -> Any:
        length = b""
        while not length.endswith(b":"):
            digit = self._stream.read(1)
            assert digit, "Firefox has closed the connection."
            length += digit
        return json.loads(self._stream.read(int(length[:-1])))

    def run(self, script: str, *arguments: Any) -> Any:
        """The script has the page's elements as `all`."""
        return self.call("WebDriver:ExecuteScript", script=_ALL_ELEMENTS + script, args=arguments)

    def go(self, url: str) -> None:
        self.call("WebDriver:Navigate", url=url)

    def find(self, selector: str, text: str = "", visible: bool = True) -> str:
        """Wait for an element that holds this text."""
        script = """const [selector, text, visible] = arguments;
            return all.find((e) => e.matches(selector) && e.textContent.includes(text)
              && (!visible || e.checkVisibility({ opacityProperty: true })));"""
        return wait_until(lambda: self.run(script, selector, text, visible), seconds=60)[_ELEMENT]

    def says(self, text: str) -> None:
        self.find("p, span, .card", text)

    def click(self, selector: str, text: str = "") -> None:
        self.call("WebDriver:ElementClick", id=self.find(selector, text))

    def upload(self, path: Path) -> None:
        self.call("WebDriver:ElementSendKeys", id=self.find("input[type=file]", visible=False), text=str(path))


@contextmanager
def running_firefox(program: str, preferences: Mapping[str, Any] | None = None) -> Iterator[Firefox]:
    with tempfile.TemporaryDirectory() as folder, socket.socket() as dead_end:
        profile, downloads = Path(folder, "profile"), Path(folder, "downloads")
        profile.mkdir()
        downloads.mkdir()
        dead_end.bind(("127.0.0.1", 0))  # it never listens
        chosen = _offline(dead_end.getsockname()[1]) | dict(preferences or {})
        chosen |= {"marionette.port": 0, "browser.download.folderList": 2, "browser.download.dir": str(downloads)}
        lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});" for name, value in chosen.items()]
        (profile / "user.js").write_text("\n".join(lines))
        command = [program, "--headless", "--marionette", "--no-remote", "--profile", str(profile)]
        environment = {"HOME": folder, "PATH": "/usr/bin:/bin", "MOZ_CRASHREPORTER_DISABLE": "1"}
        process = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        try:
            announced = profile / "MarionetteActivePort"
            port = int(wait_until(lambda: announced.exists() and announced.read_text(), seconds=90))
            with socket.create_connection(("127.0.0.1", port), timeout=90) as connection:
                yield Firefox(connection, downloads)
        finally:
            process.terminate()
            try:
                process.wait(30)
            finally:
                process.kill()


def _offline(port: int) -> dict[str, Any]:
    """Everything but loopback goes to a proxy that refuses it, and no name is looked up."""
    return {
        "network.proxy.type": 1,
        "network.proxy.socks": "127.0.0.1",
        "network.proxy.socks_port": port,
        "network.proxy.socks5_remote_dns": True,
        "network.proxy.failover_direct": False,
        "network.proxy.allow_bypass": False,
        "network.dns.disabled": True,
        "network.trr.mode": 5,
        "network.captive-portal-service.enabled": False,
        "network.connectivity-service.enabled": False,
    }
