"""What to serve, where, and to whom."""

import ipaddress
import re
import socket
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from core.common.errors import InputError

DEFAULT_ADDRESS = "127.0.0.1"
DEFAULT_PORT = 5006
_ALL_INTERFACES = ("0.0.0.0", "::")


@dataclass(frozen=True)
class PasswordLogin:
    """One password, shared by all visitors."""

    password: str = field(repr=False)


@dataclass(frozen=True)
class OAuthLogin:
    """An identity provider. Panel reads its name, key and secret from the environment."""

    users: tuple[str, ...]  # who may enter: names, or patterns such as *@example.org


@dataclass(frozen=True, kw_only=True)
class Settings:
    path: Path | None = None
    shared_work: Path | None = None
    lessons: Path | None = None
    address: str = DEFAULT_ADDRESS
    port: int = DEFAULT_PORT
    allow_origins: tuple[str, ...] = ()
    prefix: str = ""
    workers: int = 1
    login: PasswordLogin | OAuthLogin | None = None
    no_login: bool = False  # consent to serve beyond this computer without a login
    open_browser: bool = False

    def __post_init__(self) -> None:
        if not 0 <= self.port <= 65535:
            raise InputError(f"--port must be between 0 and 65535, not {self.port}.")
        if self.workers < 1:
            raise InputError(f"--workers must be at least 1, not {self.workers}.")
        if self.workers > 1 and not hasattr(socket, "send_fds"):
            raise InputError("Several workers need Linux or macOS. Leave out --workers.")
        if not re.fullmatch(r"(/[A-Za-z0-9_-]+)*", self.root):
            raise InputError(f"--prefix takes letters, digits, - and _, as in /lab/reliascope, not {self.prefix!r}.")
        for origin in self.allow_origins:
            _host_and_port(origin)
        if self.login and self.no_login:
            raise InputError("--no-login was given, but the environment sets up a login. Remove one of them.")
        if not (self.login or self.no_login or _is_loopback(self.address)):
            raise InputError(
                f"Other computers can reach the address {self.address!r}, and there is no login. "
                "Set RELIASCOPE_PASSWORD, or add --no-login to let everybody in."
            )

    @property
    def root(self) -> str:
        """The prefix as routes use it: empty, or with a slash before it and none after."""
        return f"/{self.prefix.strip('/')}".rstrip("/")

    @property
    def url(self) -> str:
        return f"http://{self._host}:{self.port}{self.root}/"

    @property
    def origins(self) -> list[str]:
        """Each HOST:PORT whose pages may open the websocket."""
        own = [f"{host}:{self.port}" for host in ("localhost", "127.0.0.1", self._host)]
        return own + [_host_and_port(origin) for origin in self.allow_origins]

    def answers_to(self, host: str) -> bool:
        """Whether a request may name this host: any IP address, or a name that we were given."""
        names = [origin.rpartition(":")[0] for origin in self.origins]
        return host in names or _ip_address(host.strip("[]")) is not None

    @property
    def _host(self) -> str:
        return _url_host(socket.gethostname() if self.address in _ALL_INTERFACES else self.address)


def _ip_address(text: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(text)
    except ValueError:
        return None


def _is_loopback(address: str) -> bool:
    ip = _ip_address(address)
    return ip.is_loopback if ip else address == "localhost"


def _url_host(host: str) -> str:
    return f"[{host}]" if ":" in host else host.lower()


def _host_and_port(origin: str) -> str:
    problem = InputError(f"--allow-origin takes a host, as in lab.example.org or lab.example.org:5006, not {origin!r}.")
    try:
        parts = urlsplit(origin if "//" in origin else f"//{origin}")
        port = parts.port
    except ValueError:
        raise problem from None
    if not parts.hostname or "*" in parts.hostname:
        raise problem
    # Browsers leave the default port out of an origin, and Bokeh reads that as 80, under https too.
    return f"{_url_host(parts.hostname)}:{80 if port in (None, 443) else port}"
