"""A visitor without a browser, and the server that it visits."""

import asyncio
import re
import sys
import urllib.request
from copy import copy
from dataclasses import dataclass
from email.message import Message
from http.cookiejar import CookieJar
from urllib.error import HTTPError
from urllib.parse import urlencode

from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from tests.servers import running_server

STAND_IN = (sys.executable, "-m", "tests.dashboard.serving.stand_in")
PASSWORD = "grüne Äpfel"


def stand_in_server(*arguments, **env):
    return running_server(*arguments, command=STAND_IN, env=env)


@dataclass
class Reply:
    status: int
    url: str
    headers: Message
    text: str

    @property
    def token(self):
        return re.search(r'data-token="(.+?)"', self.text)[1]

    @property
    def worker(self):
        return int(re.search(r'data-worker="(\d+)"', self.text)[1])


class Visitor:
    def __init__(self, server):
        self._server = server
        self._cookies = CookieJar()
        self._opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(self._cookies)
        )

    def open(self, path="", form=None, **options):
        url = path if path.startswith("http") else self._server.url + path
        request = urllib.request.Request(url, urlencode(form).encode() if form else None, **options)
        try:
            reply = self._opener.open(request, timeout=30)
        except HTTPError as error:
            reply = error
        with reply:
            return Reply(reply.status, reply.url, reply.headers, reply.read().decode())

    def with_copied_cookies(self, *names):
        """Another browser, which has been given these of our cookies, or all of them."""
        other = Visitor(self._server)
        other.take_cookies(self, *names)
        return other

    def take_cookies(self, owner, *names):
        for cookie in owner._cookies:
            if not names or cookie.name in names:
                self._cookies.set_cookie(copy(cookie))

    def log_in(self, path=""):
        return self.open(self.open(path).url, form={"password": PASSWORD})

    def _request(self, worker, origin=None, host=None):
        headers = {
            "Cookie": "; ".join(f"{cookie.name}={cookie.value}" for cookie in self._cookies),
            "Origin": origin or f"http://127.0.0.1:{self._server.port}",
        } | ({"Host": host} if host else {})
        return HTTPRequest(f"ws{self._server.url.removeprefix('http')}ws?worker={worker}", headers=headers)

    async def connect(self, reply):
        websocket = await websocket_connect(self._request(reply.worker), subprotocols=["bokeh", reply.token])
        for _ in range(3):  # the parts of the greeting
            await websocket.read_message()
        return websocket

    def can_connect(self, token, worker=0, origin=None, host=None):
        """Whether the websocket opens and the server acknowledges the session."""
        request = self._request(worker, origin, host)

        async def connect():
            try:
                websocket = await websocket_connect(request, subprotocols=["bokeh", token])
            except HTTPClientError:
                return False
            greeting = await websocket.read_message()
            websocket.close()
            while greeting and await websocket.read_message():
                pass
            return "ACK" in (greeting or "")

        return asyncio.run(connect())
