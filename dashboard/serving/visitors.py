"""Who is who behind a login, so that logging out ends one visitor's login and tabs on every worker."""

import multiprocessing
import secrets
import time
from typing import NamedTuple
from weakref import WeakKeyDictionary

import panel as pn
from bokeh.server.session import ServerSession
from tornado.web import RequestHandler

COOKIE = "reliascope_visitor"
REMEMBERED = 4096  # logouts; far more than a lab has in the day that a login lasts


class Visitor(NamedTuple):
    """A shared password makes everybody the same user, so a cookie tells their browsers apart."""

    browser: int
    user: str | None
    name: str  # empty unless the login tells one person from the next
    home: str  # the app's address, as this visitor reaches it


owners: WeakKeyDictionary[ServerSession, Visitor] = WeakKeyDictionary()


def current() -> Visitor | None:
    """Whose page is being changed now. None outside a server, and while the page is being built."""
    context = pn.state.curdoc and pn.state.curdoc.session_context
    session = getattr(context, "session", None)
    return owners.get(session) if session else None


class Login(NamedTuple):
    """What our signed cookie says. Only a successful login sets it."""

    browser: int
    time: float
    user: str


class Logouts:
    """The browsers that logged out last, in memory that all workers share. Only the first worker writes to it."""

    def __init__(self, remembered: int = REMEMBERED) -> None:
        context = multiprocessing.get_context("spawn")
        self._browsers = context.RawArray("Q", remembered)
        self._times = context.RawArray("d", remembered)
        self._count = context.RawValue("Q")
        self._forgotten_until = context.RawValue("d")

    def add(self, browser: int) -> None:
        if browser in self.browsers():
            return
        oldest = self._count.value % len(self._browsers)
        self._forgotten_until.value = self._times[oldest]
        self._times[oldest] = time.time()
        self._browsers[oldest] = browser
        self._count.value += 1

    def browsers(self) -> set[int]:
        return set(self._browsers[: self._count.value])

    def has_ended(self, login: Login) -> bool:
        """A login that is older than a forgotten logout counts as ended, since that logout may have been its own."""
        return login.time <= self._forgotten_until.value or login.browser in self.browsers()


def login_of(handler: RequestHandler) -> Login | None:
    cookie = handler.get_signed_cookie(COOKIE)
    if not cookie:
        return None
    browser, moment, user = cookie.decode().split(" ", 2)
    return Login(int(browser), float(moment), user)


def browser_of(handler: RequestHandler) -> int:
    """0 if it has never logged in."""
    login = login_of(handler)
    return login.browser if login else 0


def note_login(handler: RequestHandler, user: str, path: str) -> None:
    """The browser's number stays when a login runs out and is renewed, and so it still covers the older tabs."""
    browser = browser_of(handler)
    if not browser or browser in handler.settings["logouts"].browsers():
        browser = 1 + secrets.randbits(63)
    handler.set_signed_cookie(COOKIE, f"{browser} {time.time()!r} {user}", path=path)


def is_logged_in(handler: RequestHandler, user: str | None) -> bool:
    """Panel's cookie names the `user`, but a copy of it would outlast a logout. So it counts only beside ours."""
    login = login_of(handler)
    return login is not None and login.user == user and not handler.settings["logouts"].has_ended(login)
