"""One process that holds sessions and answers requests."""

import asyncio
import gc
import signal
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any

from bokeh.server.server import BaseServer
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPHeaders
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.iostream import IOStream
from tornado.web import OutputTransform
from tornado.websocket import WebSocketClosedError

from dashboard.serving import sessions
from dashboard.serving.application import Application, Site

MAX_REQUEST_BYTES = 64 * 1024  # uploads travel over the websocket; the largest body is the login form
SWEEP_MILLISECONDS = 500
READY, RECEIVED = b"!", b"A"  # what a worker tells the dispatcher


@asynccontextmanager
async def running(site: Site, number: int = 0) -> AsyncIterator[HTTPServer]:
    """A warm server that has no connections yet."""
    if site.warm_up:
        site.warm_up()
    application = Application(site, number)
    if site.settings.workers > 1:
        application.add_transform(_OneRequestPerConnection)
    http = HTTPServer(application, xheaders=True, max_body_size=MAX_REQUEST_BYTES)
    server = BaseServer(IOLoop.current(), application, http)
    server.start()
    sweep = PeriodicCallback(lambda: sessions.end_logged_out(site.logouts), SWEEP_MILLISECONDS)
    sweep.start()
    asyncio.get_running_loop().set_exception_handler(_report_unless_closed)
    # Panel collects garbage after a session ends, which pauses everybody. Spare it all that has been imported.
    gc.collect()
    gc.freeze()
    try:
        yield http
    finally:
        sweep.stop()
        server.stop()
        await sessions.end_all(application.context)


def _report_unless_closed(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """A tab that closes while an update is on its way is no fault."""
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)


class _OneRequestPerConnection(OutputTransform):
    """The next request may belong to another worker. Tornado's own `no_keep_alive` would break websockets."""

    def transform_first_chunk(
        self, status_code: int, headers: HTTPHeaders, chunk: bytes, finishing: bool
    ) -> tuple[int, HTTPHeaders, bytes]:
        headers.setdefault("Connection", "close")
        return status_code, headers, chunk


def run_behind_dispatcher(site: Site, number: int, channel: socket.socket) -> None:
    """Serve the connections that arrive through `channel`. It closes when the dispatcher stops, or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches the whole process group; the dispatcher acts on it
    asyncio.run(_serve_channel(site, number, channel))


async def _serve_channel(site: Site, number: int, channel: socket.socket) -> None:
    loop = asyncio.get_running_loop()
    stop = asyncio.Event()

    def receive(http: HTTPServer) -> None:
        try:
            message, descriptors, _, _ = socket.recv_fds(channel, 1, 1)
        except ConnectionError:  # the dispatcher ended with an acknowledgement unread
            message = b""
            descriptors = []
        if not message:
            loop.remove_reader(channel)
            stop.set()
            return
        with suppress(OSError):  # the dispatcher has just ended
            channel.send(RECEIVED)
        for descriptor in descriptors:
            connection = socket.socket(fileno=descriptor)
            with suppress(OSError):  # the visitor has hung up already
                address = connection.getpeername()
                http.handle_stream(IOStream(connection), address)

    async with running(site, number) as http:
        loop.add_signal_handler(signal.SIGTERM, stop.set)
        loop.add_reader(channel, receive, http)
        channel.send(READY)
        await stop.wait()
