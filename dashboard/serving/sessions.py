"""Who may connect to a session, and how long it lives."""

from contextlib import suppress
from datetime import timedelta
from typing import Any, ClassVar
from urllib.parse import urlsplit
from weakref import WeakKeyDictionary

from bokeh.server.contexts import ApplicationContext
from bokeh.server.session import ServerSession
from bokeh.server.views.auth_request_handler import AuthRequestHandler
from bokeh.util.token import get_session_id

from dashboard.serving import internals
from dashboard.serving.visitors import Logouts, browser_of, owners

KEPT_WHILE_DISCONNECTED = timedelta(minutes=15)
MAX_DISCONNECTED = 100

# A page presents its first token at every reconnection, however long it has been open. The long life grants
# nothing more: a token names one session, is checked after the login, and is void once the server stops.
TOKEN_LIFE = timedelta(days=365)


class Socket(internals.WSHandler):
    """The websocket, which only the session's own user may open."""

    browsers: ClassVar[WeakKeyDictionary["Socket", int]] = WeakKeyDictionary()

    async def prepare(self) -> None:
        await super().prepare()
        wanted = None
        with suppress(ValueError, LookupError, TypeError):  # a bad token is refused once the socket is open
            wanted = get_session_id(self.request.headers["Sec-WebSocket-Protocol"].split(",")[1].strip())
        is_foreign = any(each.id == wanted and owner.user != self.current_user for each, owner in owners.items())
        is_known = self.settings["reliascope"].answers_to(self.request.host_name)
        if (is_foreign or not is_known) and self.get_status() == 200:
            self.send_error(403)

    def check_origin(self, origin: str) -> bool:
        """A page may connect to the address that it came from. Tornado sees to that itself from 6.6 on."""
        return urlsplit(origin).netloc.lower() == self.request.host.lower() or super().check_origin(origin)

    def open(self, *arguments: Any, **options: Any) -> Any:
        self.browsers[self] = browser_of(self)
        self.set_nodelay(True)  # a message is several small frames, and each answer would wait 40 ms for an ACK
        return super().open(*arguments, **options)

    def on_close(self) -> None:
        self.browsers.pop(self, None)
        super().on_close()


class SessionHandler(AuthRequestHandler):
    """Lets a page ask why it cannot connect, which a failed websocket does not tell it, and say that it is closing."""

    def initialize(self, context: ApplicationContext) -> None:
        self._context = context

    def get(self) -> None:
        self._own_session()

    def delete(self) -> None:
        if session := self._own_session():
            internals.expire(session)

    def _own_session(self) -> ServerSession | None:
        """The caller's session, or None with the reason in the status."""
        self.set_header("Cache-Control", "no-store")
        wanted = self.request.headers.get("Bokeh-Session-Id")
        session = next((session for session in self._context.sessions if session.id == wanted), None)
        if session is None:
            self.set_status(410)
        elif self.current_user is None:
            self.set_status(403)
        else:
            return session
        return None


def end_surplus(context: ApplicationContext) -> None:
    """Bound the memory held for visitors who may never return: those away longest go first."""
    waiting = [session for session in context.sessions if session.connection_count == 0]
    waiting.sort(key=lambda session: session.milliseconds_since_last_unsubscribe)
    for session in waiting[MAX_DISCONNECTED:]:
        internals.expire(session)


def end_logged_out(logouts: Logouts) -> None:
    """Close the tabs of those who have logged out, and free their data."""
    gone = logouts.browsers()
    for socket, browser in list(Socket.browsers.items()):
        if browser in gone:
            socket.close()
    for session, owner in list(owners.items()):
        if owner.browser in gone:
            internals.expire(session)


async def end_all(context: ApplicationContext) -> None:
    """Run every session's clean-up, which Bokeh skips at a stop. A job left running would hold the process."""
    for session in list(context.sessions):
        await internals.clean_up(context, session.document)
