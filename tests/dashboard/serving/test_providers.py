"""What we ask of each OAuth provider, against what its documentation allows. No request leaves this process."""

import asyncio
import base64
import io
import json
from unittest.mock import Mock
from urllib.parse import parse_qsl, urlsplit

import pytest
from tornado.httpclient import HTTPRequest, HTTPResponse
from tornado.httputil import HTTPHeaders, HTTPServerRequest, RequestStartLine
from tornado.web import Application

from dashboard.serving import login

OPENID = "openid email profile"
# The scopes to ask for; where the name comes from, if not from the ID token; and its key there.
DOCUMENTED = {
    "auth0": (OPENID, None, "email"),
    "azure": (OPENID, None, "unique_name"),
    "azurev2": (OPENID, None, "email"),
    "bitbucket": ("account", "https://api.bitbucket.org/2.0/user", "username"),
    "github": (None, "https://api.github.com/user", "login"),
    "gitlab": ("read_user", "https://gitlab.com/api/v4/user", "username"),
    "google": (OPENID, None, "email"),
    "okta": (OPENID, None, "email"),
}


def handler_for(provider):
    line = RequestStartLine("GET", "/login", "HTTP/1.1")
    request = HTTPServerRequest(start_line=line, headers=HTTPHeaders(Host="localhost"), connection=Mock())
    application = Application(cookie_secret="secret", reliascope=Mock(root=""))
    handler = login.oauth_page(provider)(application, request)
    handler.redirect = Mock()
    return handler


def scope_asked_of(provider):
    handler = handler_for(provider)
    asyncio.run(handler.get_authenticated_user("http://localhost", "key", "state"))
    return dict(parse_qsl(urlsplit(handler.redirect.call_args[0][0]).query)).get("scope")


def test_every_named_provider_is_checked():
    assert {*DOCUMENTED, "generic"} == set(login.SCOPES)


@pytest.mark.parametrize("provider", DOCUMENTED)
def test_a_login_asks_for_no_more_than_the_name_and_finds_it(provider):
    scope, user_url, key = DOCUMENTED[provider]
    assert scope_asked_of(provider) == scope

    async def fetch(request, headers=None):
        if isinstance(request, HTTPRequest):
            claims = base64.urlsafe_b64encode(json.dumps({key: "ada"}).encode()).decode()
            body = {"access_token": "the-token"} | ({} if user_url else {"id_token": f"head.{claims}.signature"})
        else:
            assert (request, headers["Authorization"].split()[1]) == (user_url, "the-token")
            body = {key: "ada"}
        return HTTPResponse(HTTPRequest("http://localhost"), 200, buffer=io.BytesIO(json.dumps(body).encode()))

    handler = handler_for(provider)
    handler.get_auth_http_client = lambda: Mock(fetch=fetch)
    assert asyncio.run(handler.get_authenticated_user("http://localhost", "key", "state", "secret", "code")) == "ada"


def test_the_scopes_can_still_be_chosen(monkeypatch):
    monkeypatch.setenv("PANEL_OAUTH_SCOPE", "openid,read_user")
    assert scope_asked_of("gitlab") == "openid read_user"
