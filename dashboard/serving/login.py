"""Panel's authentication, with our pages and our rule about who may enter."""

import hmac
import math
from collections.abc import Awaitable, Callable
from fnmatch import fnmatchcase
from typing import Any
from urllib.parse import urlsplit

from bokeh.server.auth_provider import AuthProvider, NullAuth
from panel import config
from tornado.web import HTTPError, RequestHandler

from core.common.errors import InputError
from dashboard.serving import attempts, internals, visitors
from dashboard.serving.pages import Page
from dashboard.serving.settings import OAuthLogin, PasswordLogin, Settings

# Just enough to learn the user's name. Panel would ask every provider for OpenID's scopes and `offline_access`.
_OPENID = ("openid", "email", "profile")
SCOPES = {
    "auth0": _OPENID,
    "azure": _OPENID,
    "azurev2": _OPENID,
    "bitbucket": ("account",),
    "generic": _OPENID,
    "github": (),
    "gitlab": ("read_user",),
    "google": _OPENID,
    "okta": _OPENID,
}
# Panel puts the token in the query here, and Bitbucket takes it only in a header.
_USER_URLS = {"bitbucket": "https://api.bitbucket.org/2.0/user"}


def check_oauth_environment() -> None:
    """Panel would find these faults only when the first visitor logs in."""
    if config.oauth_provider not in SCOPES:
        raise InputError(f"PANEL_OAUTH_PROVIDER must be one of {', '.join(SCOPES)}.")
    if not (config.oauth_key and config.oauth_secret):
        raise InputError("OAuth needs the client's id in PANEL_OAUTH_KEY and its secret in PANEL_OAUTH_SECRET.")
    try:
        dict(config.oauth_extra_params)
    except (SyntaxError, TypeError, ValueError):
        raise InputError('PANEL_OAUTH_EXTRA_PARAMS must be a dictionary, as in {"tenant": "example"}.') from None


def auth_provider(settings: Settings, secret: str) -> AuthProvider:
    if settings.login is None:
        return NullAuth()
    internals.set_up_logins(secret, f"{settings.root}/")
    return _PasswordProvider() if isinstance(settings.login, PasswordLogin) else _OAuthProvider(settings.login)


def oauth_page(provider: str) -> type[RequestHandler]:
    handler = internals.oauth_handler(provider, SCOPES[provider], _USER_URLS.get(provider))
    return type("OAuthPage", (_LoginPage, handler), {})


class _LoginPage(Page):
    def prepare(self) -> None:
        # The app has one page, so only the query of a link is kept; a login can then never lead to another site.
        query = urlsplit(self.get_argument("next", "")).query
        self.request.arguments["next"] = [f"{self.home}?{query}".removesuffix("?").encode()]

    def set_secure_cookie(self, name: str, value: Any, *arguments: Any, **options: Any) -> None:
        """Every kind of login ends with Panel setting its cookie for the user."""
        super().set_secure_cookie(name, value, *arguments, **options)
        if name == internals.USER_COOKIE:
            visitors.note_login(self, value, self.home)

    def set_cookie(self, *arguments: Any, **options: Any) -> None:
        """Panel guards its cookies like this only in its later releases."""
        guards: dict[str, Any] = {"httponly": True, "samesite": "Lax", "secure": self.request.protocol == "https"}
        super().set_cookie(*arguments, **options | guards)


class _PasswordPage(_LoginPage, internals.PasswordHandler):
    _attempts = attempts.Attempts()  # the first worker alone answers logins

    def get(self) -> None:
        self.show("login.html")

    def post(self) -> None:
        assert isinstance(self.served.login, PasswordLogin)
        given = self.get_body_argument("password", "")
        address = attempts.source(internals.peer_address(self), self.request.remote_ip or "")
        if seconds := math.ceil(self._attempts.wait(address)):  # the right password too, or guessing would go on
            self.set_status(429)
            self.set_header("Retry-After", seconds)
            self.show("login.html", refusal=f"Too many wrong passwords. Wait {seconds} s, then try again.")
        elif hmac.compare_digest(given.encode(), self.served.login.password.encode()):
            self.set_current_user("visitor")
            self.redirect(self.get_argument("next"), status=303)
        else:
            self._attempts.note_mistake(address)
            self.set_status(403)
            self.show("login.html", refusal="That is not the password. Try again.")


class _LogoutPage(Page):
    def get(self) -> None:
        if self.request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):  # a link must not cost the work
            text = "That closes your Reliascope tabs, and clears the work that this browser has kept."
            self.show("notice.html", heading="Log out?", text=text, action="Log out", target="logout")
            return
        if browser := visitors.browser_of(self):
            self.settings["logouts"].add(browser)
        for cookie in (*internals.LOGIN_COOKIES, visitors.COOKIE):
            self.clear_cookie(cookie, path=self.home)
        self.show("logout.html")


class _Provider(internals.LoginProvider):
    @property
    def logout_handler(self) -> type[RequestHandler]:
        return _LogoutPage


class _PasswordProvider(_Provider):
    @property
    def login_handler(self) -> type[RequestHandler]:
        return _PasswordPage

    @property
    def get_user(self) -> Callable[..., Any]:
        identify = super().get_user

        def admit(handler: RequestHandler) -> str | None:
            user = identify(handler)
            return user if visitors.is_logged_in(handler, user) else None

        return admit


class _OAuthProvider(_Provider, internals.OAuthProvider):
    def __init__(self, login: OAuthLogin) -> None:
        super().__init__()
        self._users = login.users

    @property
    def login_handler(self) -> type[RequestHandler]:
        return oauth_page(config.oauth_provider)

    @property
    def get_user_async(self) -> Callable[..., Awaitable[Any]]:
        identify = super().get_user_async

        async def admit(handler: RequestHandler) -> str | None:
            user = await identify(handler)
            if not visitors.is_logged_in(handler, user):
                return None
            if not any(fnmatchcase(user.lower(), pattern.lower()) for pattern in self._users):
                raise HTTPError(403, "%r is not in RELIASCOPE_USERS", user)
            return user

        return admit
