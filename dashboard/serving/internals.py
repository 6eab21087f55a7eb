"""Every undocumented name of Panel, Bokeh and Tornado that the server uses.

tests/dashboard/test_internals.py says which of them a new release has changed.
"""

import secrets
from collections.abc import Awaitable
from typing import Any

from bokeh.document import Document
from bokeh.server.contexts import ApplicationContext
from bokeh.server.session import ServerSession
from panel import auth, config
from panel.io.application import Application as PanelApplication
from panel.io.handlers import FunctionHandler
from panel.io.server import DocHandler, WSHandler, get_static_routes
from panel.io.state import state
from panel.util import edit_readonly
from tornado.web import RequestHandler

__all__ = ["DocHandler", "FunctionHandler", "PanelApplication", "WSHandler", "get_static_routes"]

USER_COOKIE = "user"
LOGIN_COOKIES = (USER_COOKIE, "id_token", "access_token", "refresh_token", "oauth_expiry")
PasswordHandler = auth.BasicLoginHandler
OAuthProvider = auth.OAuthProvider


class LoginProvider(auth.BasicAuthProvider):
    def _allow_guest(self, uri: str) -> bool:
        """A PANEL_OAUTH_OPTIONAL that was set for some other app must not open this one."""
        return False


def set_up_logins(secret: str, home: str) -> None:
    """Panel's login handlers read these from process-wide state."""
    config.cookie_secret = secret  # type: ignore[misc]
    config.cookie_path = home  # type: ignore[misc]
    with edit_readonly(state):
        state.base_url = home


def oauth_handler(provider: str, scopes: tuple[str, ...], user_url: str | None) -> type[RequestHandler]:
    """Panel's handler with other default scopes and, if given, another address at which to ask who the user is."""
    changes: dict[str, Any] = {"_DEFAULT_SCOPES": list(scopes)}
    if user_url:
        changes |= {"_OAUTH_USER_URL": user_url, "_access_token_header": "Bearer {}"}
    return type("OAuthHandler", (_StrictState, auth.AUTH_PROVIDERS[provider]), changes)


class _StrictState:
    def get_state_cookie(self) -> str:
        """Panel 1.9.4 lets an empty `state` match a missing cookie, so that a link could log its reader in."""
        return super().get_state_cookie() or secrets.token_hex()  # type: ignore[misc]


def peer_address(handler: RequestHandler) -> str:
    """The other end of the socket. `remote_ip` believes a header that anybody can send."""
    connection: Any = handler.request.connection
    return connection.context.address[0]


def expire(session: ServerSession) -> None:
    """End the session at the next sweep that finds it without a connection."""
    session.request_expiration()


def clean_up(context: ApplicationContext, document: Document) -> Awaitable[None]:
    session_context: Any = document.session_context
    return context.application.on_session_destroyed(session_context)
