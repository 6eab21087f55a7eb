"""The undocumented names that we rely on. A failure here says which one a new release has changed."""

import inspect
import re
from pathlib import Path

import bokeh
import pytest
from bokeh.application import Application
from bokeh.server.session import ServerSession
from panel import auth
from panel.custom import JSComponent
from panel.io import server, state
from panel.io.application import Application as PanelApplication
from panel.widgets import FloatInput, Select
from tornado import httpserver

from dashboard.serving import internals

DASHBOARD = Path(internals.__file__).parents[1]
ATTRIBUTES = [
    (auth.BasicAuthProvider, "_allow_guest login_handler logout_handler"),
    (auth.OAuthProvider, "get_user_async"),
    (auth.BasicLoginHandler, "set_current_user"),
    (auth.OAuthLoginHandler, "_DEFAULT_SCOPES _access_token_header get_state_cookie"),
    (auth.BitbucketLoginHandler, "_OAUTH_USER_URL"),
    (server.DocHandler, "get_session"),
    (server.WSHandler, "check_origin"),
    (state, "base_url"),
    (JSComponent, "_update_properties _process_param_change _update_model _set_on_model _handle_msg"),
    (JSComponent, "_process_bokeh_event _process_event _linked_properties"),
    (Select, "_priority_changes _init_params"),
    (FloatInput, "_process_param_change"),
    (ServerSession, "request_expiration connection_count milliseconds_since_last_unsubscribe"),
    (PanelApplication, "on_session_destroyed"),
    (Application, "on_session_destroyed"),
]


@pytest.mark.parametrize(("owner", "name"), [(owner, name) for owner, names in ATTRIBUTES for name in names.split()])
def test_what_we_call_or_override_is_still_there(owner, name):
    assert hasattr(owner, name), f"{name} is gone: adapt serving/internals.py, ui/fragment.py or ui/forms.py"


def test_we_clear_every_cookie_that_a_login_sets():
    named = set(re.findall(r"set_secure_cookie\(\s*['\"](\w+)", inspect.getsource(auth)))
    assert named == set(internals.LOGIN_COOKIES)


def test_tornado_still_keeps_the_peers_address_apart():
    assert "self.address = address" in inspect.getsource(httpserver._HTTPRequestContext), "adapt peer_address"


@pytest.mark.parametrize(
    "name",
    ['"client/connection"', ".ClientConnection=", ".parse_token=", "force_roundtrip(", '"core/view"', "*children()"],
)
def test_bokehjs_still_has_what_the_page_connects_with(name):
    script = (Path(bokeh.__file__).parent / "server/static/js/bokeh.min.js").read_text(encoding="utf-8")
    assert name in script, "adapt connection.js or browser.js"


def test_the_undocumented_modules_are_imported_in_these_places_only():
    hidden = re.compile(
        r"^from panel\.(io\.(?!state import set_curdoc$)|util|auth)|^from panel import .*\bauth\b|Bokeh\.require", re.M
    )
    files = [path for ending in ("py", "js") for path in DASHBOARD.rglob(f"*.{ending}")]
    found = {path.name for path in files if hidden.search(path.read_text(encoding="utf-8"))}
    assert found == {"internals.py", "connection.js", "browser.js"}
