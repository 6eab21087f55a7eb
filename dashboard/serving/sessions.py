"""How long a visitor's session lives."""

from datetime import timedelta
from typing import Any

from bokeh.server.contexts import ApplicationContext
from bokeh.server.session import ServerSession
from bokeh.server.views.auth_request_handler import AuthRequestHandler

KEPT_WHILE_DISCONNECTED = timedelta(minutes=15)
MAX_DISCONNECTED = 100

# A page presents its first token at every reconnection, however long it has been open. The long life grants
# nothing more: a token names one session, is checked after the login, and is void once the server stops.
TOKEN_LIFE = timedelta(days=365)


class SessionHandler(AuthRequestHandler):
    """Lets a page ask why it cannot connect, which a failed websocket does not tell it, and say that it is closing."""

    def initialize(self, context: ApplicationContext) -> None:
        self._context = context

    def get(self) -> None:
        self._own_session()

    def delete(self) -> None:
        if session := self._own_session():
            session.request_expiration()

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
        session.request_expiration()


async def end_all(context: ApplicationContext) -> None:
    """Run every session's clean-up, which Bokeh skips at a stop. A job left running would hold the process."""
    for session in list(context.sessions):
        session_context: Any = session.document.session_context
        await context.application.on_session_destroyed(session_context)
