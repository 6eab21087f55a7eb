"""The HTML that the server writes itself: the document around the app, the login form and notices."""

from typing import Any

from jinja2 import Environment, PackageLoader
from tornado.web import HTTPError, RequestHandler

from dashboard.serving.settings import Settings

TEMPLATES = Environment(loader=PackageLoader("dashboard.serving"), autoescape=True)

_ERRORS = {
    401: ("The login did not succeed", "The identity provider did not confirm who you are."),
    403: ("No access", "You may not open this page. Ask whoever runs this server."),
    404: ("Page not found", "There is nothing at this address."),
}
_OTHER_ERROR = ("Something went wrong", "The server could not answer this request. Its log has the details.")


class Page(RequestHandler):
    """A handler that renders our templates, for its errors too. Panel's own pages load files from other hosts."""

    @property
    def served(self) -> Settings:
        return self.settings["reliascope"]

    @property
    def home(self) -> str:
        return f"{self.served.root}/"

    def show(self, template: str, **values: object) -> None:
        self.set_header("Cache-Control", "no-store")
        self.finish(TEMPLATES.get_template(template).render(home=self.home, **values))

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        heading, text = _ERRORS.get(status_code, _OTHER_ERROR)
        self.show("notice.html", heading=heading, text=text, action="Open Reliascope")


class NotFound(Page):
    def prepare(self) -> None:
        raise HTTPError(404)
