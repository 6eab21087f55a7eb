"""The Tornado application of one worker: its routes, and a fresh app for each visitor."""

import hashlib
import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from bokeh.document import Document
from bokeh.resources import Resources
from bokeh.server.session import ServerSession
from bokeh.server.tornado import BokehTornado
from bokeh.server.views.static_handler import StaticHandler
from bokeh.settings import settings as bokeh_settings
from panel import config
from panel.viewable import Viewable
from tornado.web import HTTPError, RedirectHandler, RequestHandler

from dashboard.serving import internals, presence, sessions
from dashboard.serving.folders import Folders
from dashboard.serving.login import auth_provider
from dashboard.serving.pages import TEMPLATES, NotFound, Page
from dashboard.serving.settings import OAuthLogin, Settings
from dashboard.serving.visitors import Logouts, Visitor, browser_of, owners

PING_SECONDS = 30

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Site:
    """All that a worker needs. It is pickled, so the functions must be at module level."""

    page: Callable[[Folders], Viewable]
    warm_up: Callable[[], object] | None
    folders: Folders
    settings: Settings
    secret: str = field(repr=False)  # signs logins and sessions; the same in every worker
    logouts: Logouts = field(default_factory=Logouts)


class Application(BokehTornado):
    def __init__(self, site: Site, worker: int) -> None:
        self._site = site
        self._worker = worker
        root = site.settings.root
        # Neither is of use to us, and between them they cost an eighth of the time that a page takes to build.
        bokeh_settings.perform_document_validation.set_value(False)
        config.browser_info = False
        super().__init__(
            internals.PanelApplication(internals.FunctionHandler(self._build_page)),
            prefix=root,
            extra_patterns=internals.get_static_routes({}),
            extra_websocket_origins=site.settings.origins,
            default_handler_class=NotFound,
            use_index=False,
            ico_path="none",
            auth_provider=auth_provider(site.settings, site.secret),
            cookie_secret=site.secret,
            # Only a page that we served can name a session, and its token repeats no cookie or header.
            sign_sessions=True,
            secret_key=site.secret.encode(),
            include_cookies=[],
            include_headers=[],
            session_token_expiration=int(sessions.TOKEN_LIFE.total_seconds()),
            unused_session_lifetime_milliseconds=int(sessions.KEPT_WHILE_DISCONNECTED.total_seconds() * 1000),
            check_unused_sessions_milliseconds=1000,
            # Tornado's pings, unlike Bokeh's, close a connection that has gone silent.
            keep_alive_milliseconds=0,
            websocket_ping_interval=PING_SECONDS,
            websocket_ping_timeout=PING_SECONDS,
            reliascope=site.settings,  # Tornado passes these on to our handlers
            logouts=site.logouts,
        )
        self.context = self.applications["/"]
        wiring = {"application_context": self.context, "bokeh_websocket_path": f"{root}/ws"}
        routes: list[Any] = [  # tried before Bokeh's
            (f"{root}/", _AppPage, wiring),
            (f"{root}/ws", sessions.Socket, wiring),
            (f"{root}/health", _Health),
            (f"{root}/session", sessions.SessionHandler, {"context": self.context}),
            (f"{root}/(?:autoload.js|metadata)", NotFound),  # Bokeh's routes for embedding in other sites
        ]
        if root:
            routes.append((root, RedirectHandler, {"url": f"{root}/", "permanent": False}))
        self.add_handlers(".*", routes)

    def resources(self, absolute_url: str | bool | None = None) -> Resources:
        """Always our own copies, without MathJax and WebGL (2 MB). Panel's script needs the tables."""
        return Resources(
            mode="server",
            root_url=f"{self.prefix}/",
            path_versioner=StaticHandler.append_version,
            components=["bokeh", "bokeh-widgets", "bokeh-tables"],
            log_level="warn",
        )

    def _build_page(self, doc: Document) -> None:
        doc.template = TEMPLATES.get_template("app.html")
        doc.template_variables["worker"] = self._worker
        presence.watch(doc)
        sessions.end_surplus(self.context)
        try:
            self._site.page(self._site.folders).server_doc(doc, title="Reliascope", location=False)
        except Exception:  # Panel would show the traceback to the visitor
            log.exception("The app could not be built.")
            doc.template_variables["failed"] = True


class _AppPage(Page, internals.DocHandler):
    """Panel's page. It alone gives out the token that opens a websocket."""

    async def prepare(self) -> None:
        # Another site can point its own name at this server (DNS rebinding), and then passes for the same origin.
        if self.served.answers_to(self.request.host_name):
            await super().prepare()
        else:
            self.set_status(403)
            text = f"To be reached by this name, the server must be started with --allow-origin {self.request.host}."
            self.show("notice.html", heading="Unknown address", text=text)

    async def get_session(self) -> ServerSession:  # type: ignore[override]
        session = await super().get_session()  # type: ignore[misc]
        if session.document.template_variables.get("failed"):
            internals.expire(session)
            raise HTTPError(500)
        name = self.current_user if isinstance(self.served.login, OAuthLogin) else ""
        home = f"{self.request.protocol}://{self.request.host}{self.home}"
        owners[session] = Visitor(browser_of(self), self.current_user, name, home)
        session.document.template_variables["person"] = self._person()
        return session

    def _person(self) -> str:
        """Whose work the browser keeps; empty if the server cannot tell one person from the next."""
        if isinstance(self.served.login, OAuthLogin):
            return hashlib.sha256(self.current_user.lower().encode()).hexdigest()
        return "desktop" if self.served.open_browser else ""


class _Health(RequestHandler):
    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.write({"status": "ok"})

    head = get
