"""Several workers behind one port.

A session lives in one worker's memory, and with a shared listening socket the kernel would send a reconnecting
visitor to any of them. So this process accepts each connection, looks at the request without consuming it, and
hands the socket itself to the right worker. No traffic passes through here.
"""

import asyncio
import itertools
import logging
import multiprocessing
import random
import re
import socket
import time
from collections import deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from tornado.netutil import add_accept_handler

from dashboard.serving import worker
from dashboard.serving.application import Site
from dashboard.serving.settings import Settings

REQUEST_SECONDS = 30
STOP_SECONDS = 5
_PEEK_BYTES = 16 * 1024

log = logging.getLogger(__name__)


@asynccontextmanager
async def running(site: Site, listeners: list[socket.socket]) -> AsyncIterator[None]:
    """Entered once every worker is warm. On leaving, none remains."""
    workers = [_Worker(site, number) for number in range(site.settings.workers)]
    router = Router(site.settings)
    tasks: set[asyncio.Task[None]] = set()

    async def hand_over(connection: socket.socket) -> None:
        with connection, suppress(OSError):  # the visitor hung up or said nothing, or the worker has just died
            request = await asyncio.wait_for(_peek(connection), REQUEST_SECONDS)
            await workers[router.choose(request)].give(connection)

    def accept(connection: socket.socket, address: object) -> None:
        task = asyncio.create_task(hand_over(connection))
        tasks.add(task)
        task.add_done_callback(tasks.discard)

    try:
        await asyncio.gather(*(each.until_ready() for each in workers))
        tasks.update(asyncio.create_task(each.keep_alive()) for each in workers)
        for listener in listeners:
            add_accept_handler(listener, accept)
        yield
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
        for each in workers:
            each.channel.close()
        deadline = time.monotonic() + STOP_SECONDS
        for each in workers:
            each.reap(deadline)


class Router:
    """Which worker answers a request."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._turns = itertools.cycle(range(settings.workers))

    def choose(self, request: bytes) -> int:
        root = self._settings.root.encode()
        count = self._settings.workers
        if named := re.match(rb"\w+ %b/(?:ws|session)\?worker=(\d{1,4}) " % root, request):
            return int(named[1]) % count
        # One worker counts all the wrong passwords, and notes all the logouts.
        if re.match(rb"\w+ %b/log(?:in|out)[? ]" % root, request):
            return 0
        # Only a request that opens a session takes a turn. If the one sent on to the login took a turn as well,
        # one of two workers would get every visitor.
        is_page = re.match(rb"GET %b/[? ]" % root, request)
        if is_page and (self._settings.login is None or b"user=" in request):
            return next(self._turns)
        return random.randrange(count)


class _Worker:
    def __init__(self, site: Site, number: int) -> None:
        self._site = site
        self._number = number
        self._under_way: deque[asyncio.Event] = deque()
        self._start()

    def _start(self) -> None:
        self.channel, far_end = socket.socketpair()
        self.channel.setblocking(False)
        # Not a fork: that is unsafe once BLAS has started its threads.
        self._process = multiprocessing.get_context("spawn").Process(
            target=worker.run_behind_dispatcher, args=(self._site, self._number, far_end)
        )
        with far_end:
            self._process.start()

    async def give(self, connection: socket.socket) -> None:
        """Returns once the worker has the socket. On macOS, one that is closed here before then may arrive dead."""
        socket.send_fds(self.channel, [b"!"], [connection.fileno()])
        received = asyncio.Event()
        self._under_way.append(received)
        await received.wait()

    async def _listen(self) -> bytes:
        """A worker sends a byte when it is ready, and one for each socket. An empty answer means that it has ended."""
        try:
            return await asyncio.get_running_loop().sock_recv(self.channel, 1)
        except ConnectionError:
            return b""

    async def until_ready(self) -> None:
        if not await self._listen():
            raise RuntimeError(f"Worker {self._number} could not start.")

    async def keep_alive(self) -> None:
        while True:
            answer = await self._listen()
            if answer == worker.RECEIVED:
                self._under_way.popleft().set()
            if answer:
                continue
            while self._under_way:
                self._under_way.popleft().set()
            log.error("Worker %d has ended, and its sessions with it. Starting another.", self._number)
            self.channel.close()
            await asyncio.sleep(1)  # do not spin if it dies at every start
            self.reap(deadline=0)
            self._start()

    def reap(self, deadline: float) -> None:
        self._process.join(max(0, deadline - time.monotonic()))
        self._process.kill()
        self._process.join()


async def _peek(connection: socket.socket) -> bytes:
    """The start of the request, at least its first line, left in the socket for the worker to read."""
    connection.setblocking(False)
    pause = 0.001
    while True:
        with suppress(BlockingIOError):
            start = connection.recv(_PEEK_BYTES, socket.MSG_PEEK)
            if b"\n" in start or len(start) in (0, _PEEK_BYTES):
                return start
        # Waiting until the socket is readable would spin on half a line, which a peek leaves readable.
        await asyncio.sleep(pause)
        pause = min(2 * pause, 0.05)
