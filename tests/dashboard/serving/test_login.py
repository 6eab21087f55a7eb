import json
import re
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest
from bokeh.util.token import get_session_id

from dashboard.serving import attempts, visitors
from tests.dashboard.serving.relay import serving
from tests.dashboard.serving.visitor import PASSWORD, Visitor, stand_in_server


@pytest.fixture(scope="module")
def server():
    with stand_in_server(RELIASCOPE_PASSWORD=PASSWORD, PANEL_OAUTH_OPTIONAL="True") as server:
        yield server


def test_a_stranger_gets_only_the_form_and_the_health(server):
    stranger = Visitor(server)
    assert 'type="password"' in stranger.open("?example=stranger").text
    assert json.loads(stranger.open("health").text) == {"status": "ok"}
    assert "stranger is here" not in server.log


@pytest.mark.parametrize("password", ["", "wrong", PASSWORD.upper()])
def test_a_wrong_password_is_refused(server, password):
    stranger = Visitor(server)
    assert stranger.open("login", form={"password": password}).status == 403
    assert "/login" in stranger.open().url


def test_a_token_is_no_use_without_the_login(server):
    member, stranger = Visitor(server), Visitor(server)
    token = member.log_in().token
    assert not stranger.can_connect(token)
    assert stranger.open("session", method="DELETE", headers={"Bokeh-Session-Id": get_session_id(token)}).status == 403
    assert member.can_connect(token)
    assert "logged out" in member.open("logout").text
    assert not member.can_connect(token)


def test_a_login_does_not_come_back_when_its_logout_is_forgotten():
    logouts = visitors.Logouts(remembered=3)
    ended = visitors.Login(1, time.time() - 1, "visitor")
    staying = ended._replace(browser=99)
    for browser in (1, 2, 2, 2, 3):  # logging out again with a copy takes no further room
        logouts.add(browser)
    assert logouts.has_ended(ended) and not logouts.has_ended(staying)
    logouts.add(4)
    assert 1 not in logouts.browsers()
    assert logouts.has_ended(ended)
    assert not logouts.has_ended(visitors.Login(5, time.time() + 1, "visitor"))


def test_the_login_leads_only_to_the_app(server):
    elsewhere = urlencode({"next": f"//localhost:{server.port}/health?example=a"})
    assert Visitor(server).open(f"login?{elsewhere}", form={"password": PASSWORD}).url == f"{server.url}?example=a"


def test_guessing_is_held_to_a_steady_trickle_and_forgiven_with_time():
    now, guesses = 0.0, 0
    limit = attempts.Attempts(lambda: now)
    for tenth in range(36_000):
        now, address = tenth / 10, f"2001:db8::{tenth:x}"  # one computer, with a new address each time
        if not limit.wait(address):
            limit.note_mistake(address)
            guesses += 1
    assert guesses == 10 + 3600 / 5 - 1
    assert limit.wait("2001:db8::1") and not limit.wait("2001:db8:0:1::1")
    now += 5
    assert not limit.wait("2001:db8::1")


def test_only_a_proxy_on_this_computer_may_speak_for_others():
    assert attempts.source("127.0.0.1", "192.0.2.1") == attempts.source("::ffff:127.0.0.1", "192.0.2.1") == "192.0.2.1"
    assert attempts.source("192.0.2.9", "192.0.2.1") == "192.0.2.9"


class Provider(BaseHTTPRequestHandler):
    """An OAuth provider at which `server.user` is logged in. With no user, it denies the request."""

    def do_GET(self):
        query = dict(parse_qsl(urlsplit(self.path).query))
        if self.path.startswith("/authorize"):
            answer = {"code": "the-code"} if self.server.user else {"error": "access_denied"}
            self.server.redirect_uri = query["redirect_uri"]
            self.send_response(302)
            self.send_header("Location", f"{query['redirect_uri']}?{urlencode(answer | {'state': query['state']})}")
            self.end_headers()
        else:
            self.answer(self.headers["Authorization"] == "Bearer the-token", {"email": self.server.user})

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        self.answer((form["code"], form["client_secret"]) == ("the-code", "the-secret"), {"access_token": "the-token"})

    def answer(self, is_valid, body):
        self.send_response(200 if is_valid else 401)
        self.end_headers()
        self.wfile.write(json.dumps(body if is_valid else {"error": "invalid"}).encode())


@pytest.fixture(scope="module")
def provider():
    with serving(ThreadingHTTPServer(("127.0.0.1", 0), Provider)) as provider:
        yield provider


@pytest.fixture(scope="module")
def oauth_server(provider):
    base = f"http://127.0.0.1:{provider.server_port}"
    urls = {"AUTHORIZE_URL": f"{base}/authorize", "TOKEN_URL": f"{base}/token", "USER_URL": f"{base}/user"}
    with stand_in_server(
        "--prefix=/lab",
        RELIASCOPE_USERS="ada@example.org,*@lab.example.org",
        PANEL_OAUTH_PROVIDER="generic",
        PANEL_OAUTH_KEY="the-key",
        PANEL_OAUTH_SECRET="the-secret",
        PANEL_OAUTH_EXTRA_PARAMS=json.dumps(urls),
    ) as server:
        yield server


def test_oauth_admits_listed_users_each_to_their_own_session(provider, oauth_server):
    ada, bo = Visitor(oauth_server), Visitor(oauth_server)
    provider.user = "Ada@example.org"
    reply = ada.open("?example=lsat7")
    assert reply.url == f"{oauth_server.url}?example=lsat7"
    assert provider.redirect_uri == oauth_server.url.rstrip("/")
    assert ada.can_connect(reply.token)
    provider.user = "bo@lab.example.org"
    other = bo.open()
    assert bo.can_connect(other.token)
    assert len({re.search(r'data-person="(\w+)"', each.text)[1] for each in (reply, other, ada.open())}) == 2
    assert not bo.can_connect(reply.token)
    assert not Visitor(oauth_server).can_connect(reply.token)


def test_an_oauth_login_ends_on_the_server_too(provider, oauth_server):
    ada, bo = Visitor(oauth_server), Visitor(oauth_server)
    provider.user = "ada@example.org"
    ada.open()
    provider.user = "bo@lab.example.org"
    bo.open()
    provider.user = None  # from now on the provider logs nobody in
    copy = ada.with_copied_cookies()
    assert copy.open().status == 200
    bo.take_cookies(ada, "user")
    ada.open("logout")
    assert copy.open().status == bo.open().status == 401


def test_a_link_cannot_log_its_reader_in(provider, oauth_server):
    provider.user = "ada@example.org"
    assert Visitor(oauth_server).open("login?code=the-code&state=").status == 401


@pytest.mark.parametrize(("user", "status", "heading"), [("eve@example.org", 403, "No access"), (None, 401, "did not")])
def test_oauth_turns_others_away_with_our_own_page(provider, oauth_server, user, status, heading):
    provider.user = user
    reply = Visitor(oauth_server).open()
    assert reply.status == status
    assert heading in reply.text
    assert not re.search(r'(src|href)="(https?:)?//', reply.text)
